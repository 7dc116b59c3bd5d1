# The sections of a file and the keywords that open them. The reader seeks these words, and the writer avoids them.
#
# Uses no other file. Gives `Section` and `KEYWORD_TABLE`.

cdef enum Section:
    PREAMBLE
    OBJECTIVE
    ROWS
    LAZY_ROWS
    CUT_ROWS
    BOUNDS
    GENERAL
    BINARY
    SEMICONTINUOUS
    SEMI_INTEGER
    SOS
    REFUSED  # skipped up to the next keyword, when errors are collected
    TRAILER  # after End

# Each row has keywords, their section, and the name of the `Fault` to report when one of them is met, if any.
# The first match counts, so a keyword must stand before any shorter one that it starts with.
cdef tuple KEYWORD_TABLE = (
    (b"minimize,minimise,minimum,min,maximize,maximise,maximum,max", OBJECTIVE, None),
    (b"subject to:,such that:", ROWS, "RARE_KEYWORD"),
    (b"subject to,such that,st,s.t.,st.", ROWS, None),
    (b"lazy constraints", LAZY_ROWS, None),
    (b"delayed rows", LAZY_ROWS, "RARE_KEYWORD"),
    (b"user cuts", CUT_ROWS, None),
    (b"model cuts", CUT_ROWS, "RARE_KEYWORD"),
    (b"bounds,bound", BOUNDS, None),
    (b"general constraints,general constraint,gencons", REFUSED, "GENERAL_CONSTRAINTS"),
    (b"general,generals,gen", GENERAL, None),
    (b"integer,integers,int", GENERAL, "INTEGERS_KEYWORD"),
    (b"binary,binaries,bin", BINARY, None),
    (b"semi integers,semi integer,semi-integers,semi-integer", SEMI_INTEGER, "RARE_KEYWORD"),
    (b"semi continuous", SEMICONTINUOUS, "RARE_KEYWORD"),
    (b"semi-continuous,semi,semis", SEMICONTINUOUS, None),
    (b"sos", SOS, None),
    (b"pwlobj,pwl", REFUSED, "PIECEWISE_LINEAR"),
    (b"scenario", REFUSED, "SCENARIOS"),
    (b"end", TRAILER, None),
)
