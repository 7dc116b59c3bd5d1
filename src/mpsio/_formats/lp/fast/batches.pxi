# The fast path: takes a run of ordinary statements, a batch at a time, and leaves all else to the grammar.
#
# Uses the other files of fast/, `ParsedChunk` from grammar/ and `ColumnNames` from store/. Gives `take_run`.
#
# A run starts and ends where the grammar is between two tokens in the same phase. It holds only what the grammar would
# read in the same way, without a fault or a note.

cdef enum:
    BATCH_GROWTH = 4
    SHORTEST_USEFUL_RUN = 64  # bytes
    LONGEST_PAUSE = 1 << 12


cdef inline RunKind run_kind(const State* state, unsigned char first) noexcept nogil:
    if state.phase == AFTER_TERM or state.phase == AFTER_PRODUCT:
        return NO_RUN if not is_sign(first) else MORE_TERMS if state.phase == AFTER_TERM else MORE_PRODUCTS
    if state.phase != START or state.needs_line_end or state.open_range != NO_COMPARISON:
        return NO_RUN
    if holds_rows(state.section):
        return WHOLE_ROWS
    return WHOLE_BOUNDS if state.section == BOUNDS else LISTED_COLUMNS if lists_columns(state.section) else NO_RUN


cdef inline Text take_run(ParsedChunk chunk, Text start, Text limit) except NULL nogil:
    """Returns the end of the run's last word, or `start` if there is no run here."""
    cdef RunKind kind = run_kind(&chunk.state, start[0])
    if kind == NO_RUN or <size_t>(start - chunk.start) < chunk.runs.next_attempt:
        return start
    return attempt_run(chunk, kind, start, limit)


cdef Text attempt_run(ParsedChunk chunk, RunKind kind, Text start, Text limit) except NULL nogil:
    cdef Run run = Run(kind=kind, has_labels=False, first=chunk.runs.counts, end=chunk.runs.counts)
    cdef size_t size = chunk.runs.batch_size
    cdef bint needs_more = True
    cdef Text end, before, place = start
    while needs_more:
        before, end = place, place + min(size, <size_t>(limit - place))
        place = take_batch(chunk, &run, place, end, &needs_more)
        needs_more &= end < limit and (place > before or size < LARGEST_BATCH)
        size = min(size * BATCH_GROWTH, <size_t>LARGEST_BATCH)
    plan_next_attempt(chunk.runs, start, place)
    if place > start:
        emit(chunk, RUN, count_of(chunk.runs.runs, sizeof(Run)), 0, word_at(start, 0))
        append(chunk.runs.runs, &run, sizeof(run))
        pass_lines(chunk, start, place)
        chunk.state.needs_line_end = kind == WHOLE_ROWS
    return place


cdef inline void plan_next_attempt(Runs runs, Text start, Text end) noexcept nogil:
    """Where runs are short, attempts get rare and cheap, so that odd text is read at the general path's speed."""
    cdef size_t length = end - start
    runs.batch_size = min(max(2 * length, <size_t>SMALLEST_BATCH), <size_t>LARGEST_BATCH)
    runs.next_attempt = end - runs.text + runs.pause
    runs.pause = min(2 * runs.pause + 1, <size_t>LONGEST_PAUSE)
    if length >= SHORTEST_USEFUL_RUN:
        runs.pause = runs.next_attempt = 0


cdef inline void pass_lines(ParsedChunk chunk, Text start, Text end) noexcept nogil:
    cdef size_t count = count_line_feeds(start, end)
    if count:
        while (end - 1)[0] != c'\n':
            end -= 1
        chunk.line_count += count - 1
        begin_line(chunk, end)
    chunk.state.is_line_start = False


cdef Text take_batch(ParsedChunk chunk, Run* run, Text start, Text end, bint* needs_more) except NULL nogil:
    """Add the statements of this text to the run, and return their end. Also tells if only its end stopped them."""
    cdef Extent* words = <Extent*>resize(chunk.runs.words, room_for_words(end - start))
    cdef size_t word_count = find_words(start, end - start, words)
    needs_more[0] = True
    if not word_count:
        return start
    close_words(words + word_count)
    cdef Batch empty, batch
    begin_batch(chunk, run, word_count, word_at(start, end - start), &empty)
    batch = empty
    split(run.kind, &batch)
    needs_more[0] = batch.word >= words + word_count
    if batch.rest == words:
        return start

    cdef Search search = search_entries(chunk, run.kind, &batch)
    cdef uint32_t doubtful = first_doubtful_entry(chunk, &search, &batch)
    if doubtful < batch.counts.entries:
        needs_more[0], word_count = False, 0
        while batch.offset + words[word_count].end <= batch.names[doubtful].offset:
            word_count += 1
        if not word_count:
            return start
        close_words(words + word_count)
        batch = empty
        split(run.kind, &batch)
    want_missing(chunk, &search, batch.counts.entries)
    run.end = chunk.runs.counts = batch.counts
    return start if batch.rest == words else start + (batch.rest - 1).end


cdef inline void* with_room(Buffer buffer, size_t count, size_t item_size) except NULL nogil:
    return resize(buffer, max(buffer.size, count * item_size))


cdef int begin_batch(ParsedChunk chunk, Run* run, size_t word_count, Word text, Batch* batch) except -1 nogil:
    cdef Counts counts = chunk.runs.counts
    cdef size_t entries = counts.entries + 2 * word_count + 1, rows = counts.rows + word_count + 2
    memset(batch, 0, sizeof(Batch))
    if not chunk.runs.numbers.size:
        chunk.runs.numbers.reset_to_zeros(sizeof(NumberCache))
    batch.text, batch.offset = text.text, text.text - chunk.start
    batch.rules, batch.splits_on_blanks = &chunk.rules, chunk.rules.splits_on_blanks
    batch.numbers, batch.counts = <NumberCache*>chunk.runs.numbers.data, counts
    batch.word = batch.rest = <Extent*>chunk.runs.words.data
    batch.names = <Field*>with_room(chunk.runs.names, entries, sizeof(Field))
    batch.values = <double*>with_room(chunk.runs.values, entries, sizeof(double))
    with_room(chunk.runs.columns, entries, sizeof(int32_t))
    with_room(chunk.runs.missing, 2 * word_count, sizeof(uint32_t))
    if run.kind == WHOLE_BOUNDS:
        batch.bounds = <Bound*>with_room(chunk.runs.bounds, counts.bounds + word_count, sizeof(Bound))
    if run.kind == WHOLE_ROWS:
        if run.end.rows == run.first.rows:
            run.has_labels = ends_in_colon(batch)
        batch.has_labels = run.has_labels
        batch.row_ends = <uint32_t*>with_room(chunk.runs.row_ends, rows, sizeof(uint32_t))
        batch.lower = <double*>with_room(chunk.runs.lower, rows, sizeof(double))
        batch.upper = <double*>with_room(chunk.runs.upper, rows, sizeof(double))
        batch.label_offsets = <uint32_t*>with_room(chunk.runs.label_offsets, rows, sizeof(uint32_t))
        batch.label_ends = <uint32_t*>with_room(chunk.runs.label_ends, rows, sizeof(uint32_t))
        batch.label_ends[0] = 0
        text.length += batch.label_ends[counts.labels] + COPIED_PIECE
        batch.label_text = <char*>with_room(chunk.runs.label_text, text.length, 1)
    return 0


cdef inline Search search_entries(ParsedChunk chunk, RunKind kind, const Batch* batch) noexcept nogil:
    cdef uint32_t first = chunk.runs.counts.entries
    cdef Search search = Search(
        text=chunk.start, names=batch.names + first, count=batch.counts.entries - first,
        positions=<int32_t*>chunk.runs.columns.data + first, missing=<uint32_t*>chunk.runs.missing.data,
        missing_count=0,
    )
    chunk.runs.needs_all_checks = chunk.names.search(&search, &chunk.runs.last_found if kind >= WHOLE_BOUNDS else NULL)
    return search


cdef int64_t first_doubtful_entry(ParsedChunk chunk, const Search* search, const Batch* batch) except -1 nogil:
    """The first entry whose word may be no plain name, or may repeat a column of its row. Otherwise their count.

    Up to there, each entry that has no column yet gets a key in its place, which is negative.
    """
    cdef size_t i, doubtful = search.count
    cdef Word name
    for i in range(search.missing_count):
        name = word_in(search.text, search.names[search.missing[i]])
        search.positions[search.missing[i]] = key_of_hash(hash_word(name, chunk.names.seed))
        if unlikely(not is_plain_name(name, &chunk.rules)):
            doubtful = search.missing[i]
            break
    for i in range(doubtful if chunk.runs.needs_all_checks or chunk.rules.takes_notes else 0):
        if not is_plain_name(word_in(search.text, search.names[i]), &chunk.rules):
            doubtful = i
            break
    return first_row_with_repeat(chunk.runs, batch.counts.rows, chunk.runs.counts.entries + doubtful)


cdef inline int32_t key_of_hash(uint32_t hash) noexcept nogil:
    """A hash is odd, so its other bits fit in a negative number."""
    return ~<int32_t>(hash >> 1)


cdef inline uint32_t hash_of_key(int32_t key) noexcept nogil:
    return <uint32_t>~key << 1 | 1U


cdef int want_missing(ParsedChunk chunk, const Search* search, uint32_t end) except -1 nogil:
    """Leave the new names before the entry `end` for the commit to number."""
    cdef Wanted* wanted = <Wanted*>room(chunk.wanted, search.missing_count * sizeof(Wanted))
    cdef uint32_t number, first = chunk.runs.counts.entries
    cdef size_t i = 0
    cdef Field name
    while i < search.missing_count and first + search.missing[i] < end:
        number = search.missing[i]
        name = search.names[number]
        wanted[i] = Wanted(
            text=search.text + name.offset, length=name.length, hash=hash_of_key(search.positions[number]),
            position=ABSENT, origin=first + number,
        )
        i += 1
    chunk.wanted.size += i * sizeof(Wanted)
    return 0
