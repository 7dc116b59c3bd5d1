# Copies from a parsed chunk to the result, which are planned in order and carried out later on any thread.
#
# Uses `Buffer`. Gives the functions that buffers.pxd declares after `Conversion`.
#
# Most of a copy's cost is the first touch of fresh pages, which need not hold up the next commit.
#
# A buffer with planned copies is pinned, and growing it waits until they are carried out. So always call
# `carry_out` after `pin_targets`, even after an error.

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

cdef extern from * nogil:
    """
    static thread_local int (*mpsio_own_deliver_one)(void *);
    static thread_local void *mpsio_own_context;
    """
    # The `Deliverer` of this thread.
    bint (*own_deliver_one "mpsio_own_deliver_one")(void*) noexcept nogil
    void* own_context "mpsio_own_context"


cdef size_t LARGEST_HELD = 1 << 16  # more bytes than this are copied at once, as a second copy would cost more


cdef enum:
    OFFSET_GROUP = 8


ctypedef fused Offset:
    uint32_t
    uint64_t


cdef struct Copy:
    void* target  # a Buffer, which outlives the list
    size_t offset
    const void* source  # NULL if the list holds the bytes itself, right after this
    size_t count
    Conversion conversion
    int64_t shift
    Scatter scatter  # if it is not NULL, it does the writing, and is given `owner`
    void* owner


cdef int postpone(
    Buffer copies, Buffer target, const void* source, size_t count, Conversion conversion=BYTES, int64_t shift=0
) except -1 nogil:
    """Set room aside at the end of `target` for `count` items, and add their copy to the list."""
    cdef Copy copy = Copy(
        target=<void*>target, offset=target.size, source=source, count=count, conversion=conversion, shift=shift,
        scatter=NULL, owner=NULL,
    )
    if count:
        extend(target, count * (1 if conversion == BYTES else 4 if conversion == SHIFTED_32 else 8))
        append(copies, &copy, sizeof(copy))
    return 0


cdef int postpone_scatter(
    Buffer copies, Buffer target, Scatter scatter, void* owner, const void* source, size_t count
) except -1 nogil:
    """Add to the list a call that writes within `target`. Any other buffer that it writes to must grow after that."""
    cdef Copy copy = Copy(
        target=<void*>target, offset=0, source=source, count=count, conversion=BYTES, shift=0, scatter=scatter,
        owner=owner,
    )
    return append(copies, &copy, sizeof(copy)) if count else 0


cdef int append_later(Buffer copies, Buffer target, const void* source, size_t size) except -1 nogil:
    """`postpone` for a few bytes that will not stay at `source`. Even one byte can cost a whole fresh page."""
    if size == 0 or size > LARGEST_HELD or not target.expects_much:
        return append(target, source, size)
    postpone(copies, target, NULL, size)
    memcpy(extend(copies, held_copies(size) * sizeof(Copy)), source, size)
    return 0


cdef inline size_t held_copies(size_t size) noexcept nogil:
    """How many items of the list it takes to hold this many bytes."""
    return (size + sizeof(Copy) - 1) // sizeof(Copy)


cdef inline const Copy* after(const Copy* copy) noexcept nogil:
    return copy + 1 + (held_copies(copy.count) if copy.source == NULL else 0)


cdef void pin_targets(Buffer copies) noexcept nogil:
    """Keep the targets from moving until `carry_out`. Only after this may the list go to another thread."""
    cdef const Copy* copy = <Copy*>copies.data
    while <char*>copy < copies.data + copies.size:
        (<Buffer>copy.target).pins.pin()
        copy = after(copy)


cdef void carry_out(Buffer copies, bint are_pinned) noexcept nogil:
    cdef const Copy* copy = <Copy*>copies.data
    while <char*>copy < copies.data + copies.size:
        convert(copy[0], copy + 1 if copy.source == NULL else copy.source)
        if are_pinned:
            (<Buffer>copy.target).pins.unpin()
        copy = after(copy)
    copies.size = 0


cdef void catch_up(Buffer copies, Buffer target) noexcept nogil:
    """Carry out this list, and wait until the other threads have made their planned copies to `target`."""
    carry_out(copies, False)
    wait_for_copies(target)


cdef Deliverer swap_deliverer(Deliverer deliverer) noexcept nogil:
    """Say how this thread can help while it waits for copies. Returns what was said before."""
    global own_deliver_one, own_context
    cdef Deliverer before = Deliverer(own_deliver_one, own_context)
    own_deliver_one, own_context = deliverer.deliver_one, deliverer.context
    return before


cdef void wait_for_copies(Buffer target) noexcept nogil:
    """The other threads may be in the middle of their chunks, so carry the copies out here if none has begun."""
    while target.pins.any():
        if own_deliver_one == NULL or not own_deliver_one(own_context):
            yield_processor()


cdef inline void convert(Copy copy, const void* source) noexcept nogil:
    cdef char* place = (<Buffer>copy.target).data + copy.offset
    cdef const uint32_t* offsets = <const uint32_t*>source
    if copy.scatter != NULL:
        copy.scatter(copy.owner, source, copy.count)
    elif copy.conversion == BYTES:
        memcpy(place, source, copy.count)
    elif copy.conversion == SHIFTED_32:
        shift_offsets(<uint32_t*>place, offsets, copy.count, copy.shift)
    else:
        shift_offsets(<uint64_t*>place, offsets, copy.count, copy.shift)


cdef inline void shift_offsets(Offset* target, const uint32_t* offsets, size_t count, int64_t shift) noexcept nogil:
    """The loop over a group has a fixed length and a private copy, so the compiler makes vector code of it."""
    cdef uint32_t[OFFSET_GROUP] group
    cdef size_t i
    while count >= OFFSET_GROUP:
        memcpy(group, offsets, sizeof(group))
        for i in range(OFFSET_GROUP):
            target[i] = <Offset>group[i] + <Offset>shift
        target, offsets, count = target + <int>OFFSET_GROUP, offsets + <int>OFFSET_GROUP, count - OFFSET_GROUP
    for i in range(count):
        target[i] = <Offset>offsets[i] + <Offset>shift
