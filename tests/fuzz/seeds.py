"""Starting inputs, which between them use every section and spelling."""

import bz2
import gzip
import io
import lzma
import re
import zipfile

import mpsio

from . import packer

EVERYTHING = b"""\
* every section
NAME demo
OBJSENSE
    MAX
OBJNAME cost
ROWS
 N cost
 L cap
 G need
 E balance_of_the_day
 N spare
LAZYCONS
 L lazy
USERCUTS
 G cut
COLUMNS
 x cost 1 cap 2.5
 x need -3e2 spare 1
 m 'MARKER' 'INTORG'
 y lazy 1 cap 1D1
 m 'MARKER' 'INTEND'
 S2 marked 'MARKER' 'SOSORG'
 z cut .5 $ note
 w balance_of_the_day 0.30000000000000004
 e 'MARKER' 'SOSEND'
RHS
 b cap 10 cost -7
 b need 1
RANGES
 r cap 4 balance_of_the_day -1
BOUNDS
 UP s x 1e30
 MI s x
 BV s y
 SC s z 8
 LO s z 2
 FR s w
SOS
 S1 first
    x 1
    y 2
 S2 SOS second_set 3
    SOS z 1
QUADOBJ
 x x 2
 x y 1
QCMATRIX cap
 x z .5
 z x .5
QSECTION need
 w w 4
CSECTION k 0.25 PPOW
 x
 z
 w
INDICATORS
 IF need y 1
ENDATA
"""

FIXED = b"""\
NAME          CARDS
ROWS
 N  COST
 L  LIM 1
 G  LIM 2
 E  EQ
COLUMNS
    X ONE     COST               1.0   LIM 1              1.0
              LIM 2              1.0
    M1        'MARKER'                 'INTORG'
    X TWO     COST               2.0   EQ                -1.0           00000110
    M2        'MARKER'                 'INTEND'
    X3        EQ                 1.0   $ a comment
RHS
              LIM 1              4.0   LIM 2              1.0
RANGES
    RNG       LIM 1              2.5
BOUNDS
 UP BND       X ONE              4.0
 LI           X TWO               -1
 UI BND       X3                  -2
QMATRIX
    X ONE     X3                   1
ENDATA
NAME          SECOND
ROWS
 N  COST
COLUMNS
    X         COST                 1
ENDATA
"""


def _counted(size):
    """Counted names in strict columns, which the fast path and the NAG and IMSL routines all take."""

    def pairs(name, first, second):
        return f"    {name:10}{first:10}{'1.5':>12}   {second:10}{'-2':>12}"

    lines = ["NAME          COUNTED", "ROWS", " N  COST", *(f" L  R{i:02}" for i in range(size)), "COLUMNS"]
    for i in range(size):
        lines += [
            pairs(f"C{i}", "COST", f"R{i:02}"),
            pairs(f"C{i}", *(f"R{(i + k) % size:02}" for k in (3, 1))),
        ]
    lines += ["RHS", *(pairs("RHS", f"R{i:02}", f"R{i + 1:02}") for i in range(0, size, 2)), "BOUNDS"]
    lines += [f" UP BND       C{i:<9}{i + 1:12}" for i in range(size)]
    lines += ["QUADOBJ", *(f"    C{i:<9}C{i:<9}{2:12}" for i in range(size)), "ENDATA", ""]
    return "\n".join(lines).encode()


COUNTED = _counted(12)


def _marked(rows, cols, set_name):
    """Fixed columns, with a pair of markers round each of the model's columns."""

    def card(kind, name, first, value="", second=""):
        last = 2 if second in rows else ""
        return f" {kind:3}{name:10}{first:10}{value:>12}   {second:10}{last:>12}".rstrip()

    lines = ["NAME", "ROWS", " N  COST", *(f" L  {row}" for row in rows), "COLUMNS"]
    for col, row in zip(cols, rows, strict=True):
        begin, end = (card("", "M", "'MARKER'", "", kind) for kind in ("'INTORG'", "'INTEND'"))
        lines += [begin, card("", col, "COST", 1, row), end]
    lines += ["RHS", card("", set_name, rows[0], 4, rows[1]), card("", set_name, rows[2], 5)]
    lines += ["RANGES", *(card("", set_name, row, 3) for row in rows[:2]), "BOUNDS"]
    lines += [
        *(card("UP", set_name, col, 9) for col in cols[1:]),
        card("FR", set_name, cols[0]),
        "ENDATA",
        "",
    ]
    return "\n".join(lines).encode()


BLANK_SET_NAMES = _marked(["R1", "R2", "R3"], ["C1", "C2", "C3"], "")
BLANKS_IN_NAMES = _marked(["R 1", "A B C", "4"], ["X 1", "Y  Z", "4"], "SET 1")

SPARSE_SDPA = b"""\
"a title
* a comment
2 = m
2 = blocks
{2, -3}
(7, +9.5)
0 1 1 1 2.0
1 1 1 2 0.5
2 1 2 1 3e0
0 2 1 1 -1
2 2 3 3 1.5
*INTEGER
*2
"""
SDPA_HEADER = b"2\n2\n2 -3\n7 9.5\n"
DENSE_SDPA = b"1\n2\n2 -2\n1\n{ {1, 2} {2, 3} } {4, 5}\n{ {0, 1} {1, 0} } {1, 0}\n"


EVERYTHING_LP = b"""\
\\Problem name: demo
Maximize
 gain: 3 x - 2.5e1 y + z[1,2] + 7 + [ 2 x ^2 - 6 x * y ] / 2
Subject To
 cap: x + 2y - w(a-b) <= 4
 -1 <= x - y <= 5
 q: x - [ y^2 + x * y ] >= -inf
 i: b = 1 -> x + y =< 3
 b = 0 <-> y = 2
 e: 0 >= -1
Lazy Constraints 2
 l: x + b <= 9
User Cuts
 u: y + b >= 0
Bounds
 -1e30 <= x <= 4
 y free
 2 <= w(a-b)
 z[1,2] = 3
Generals
 x y
Binary
 b
Semi-Continuous
 w(a-b)
SOS
 s: S1 :: x : 1 y : 2
 S2:: x:1 b:-2
End
"""
_OTHER_LP = [
    b"min\nobj:\n+1 x\n-2.0 y\ns.t.\nc0:\n+1 x\n+3 y\n<= 4\n\n"
    b"c1:\n-1 y\n+2 z\n= 0\nbounds\n0 <= x <= +inf\nend\n",
    b"\\ LP format - for model browsing\nMinimize\n a-b + 2 3a\nSubject To\n c:1: a-b - 3a >= 1\nEnd\n",
    b"min\n x\nst\n x + 2 y = S1\nDelayed rows\n d: y > 1\nSemi Integers\n x > 2\nIntegers\n y\nend\n",
    b"max x + y + x\nst\n c: x - y < 1\n c: y > 2\nbounds\n x <= -2\n 5 <= y <= 3\n y free\nbin\n y z\n",
    b"min\n x\nst\n"
    + b"".join(b" r%d: x%d + 2 x%d - y >= 1\n" % (i, i, i + 1) for i in range(20))
    + b"end\n",
]


def plain_lp():
    """The last is mpsio's own text, whose comments hold what the format lacks."""
    written = io.BytesIO()
    model = mpsio.Model(
        c=[1, 2], A=[[1, 1], [0, 0]], row_lower=[1, 0], row_upper=[4, 9], offset=7, name="demo"
    )
    mpsio.write(model, written, format="lp")
    return [EVERYTHING_LP, *_OTHER_LP, written.getvalue()]


def _saved_otherwise(text):
    return [text.replace(b"\n", b"\r\n"), text.decode().encode("utf-16"), gzip.compress(text, mtime=0)]


def _one_section_each():
    """A short model for each section after COLUMNS. A change in one of them is read in little time."""
    start = b"ROWS\n N cost\n L cap\n G need\nCOLUMNS\n x cost 1 cap 2\n y need 3\n z cap 4\n w cap 5\n"
    rest = EVERYTHING[EVERYTHING.index(b"RHS") :].replace(b"balance_of_the_day", b"need")
    return [start + section + b"ENDATA\n" for section in re.findall(rb"\S.*\n(?: .*\n)+", rest)]


def plain_mps():
    """Each is short enough for a lean harness."""
    in_free_layout = [re.sub(b" +", b" ", text) for text in (BLANK_SET_NAMES, _counted(6))]
    return [EVERYTHING, FIXED, BLANK_SET_NAMES, BLANKS_IN_NAMES, *in_free_layout, *_one_section_each()]


def packed_mps():
    problems = [packer.pack(packer.random_problem(seed, rows=4, columns=4)) for seed in range(6)]
    rows = packer.Problem(
        "LONG", [("L", f"R{row}") for row in range(75)], [("X", [(70, "1"), (2, "-25e-1")])]
    )
    return [*problems, packer.pack(rows), problems[0].replace(b"\n", b"\r\n"), problems[1] + problems[2]]


def plain_sdpa():
    entries = (b"%d 1 %d %d %d.5\n" % (m, i, j, j) for m in range(3) for i in (1, 2) for j in range(9, 13))
    return [SPARSE_SDPA, DENSE_SDPA, b"2\n1\n12\n1\n2\n" + b"".join(entries)]


def sdpa_entries():
    """What may follow SDPA_HEADER, and one whole file."""
    sparse = SPARSE_SDPA[SPARSE_SDPA.index(b"0 1 1 1") :]
    in_order = b"".join(b"%d 1 %d 2 -1.25e1\n" % (matrix, row) for matrix in range(3) for row in (1, 2))
    return [sparse, in_order, b"{ {1, 2} {2, 3} } {4, 5, 0}\n" * 3, SPARSE_SDPA]


def mps():
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a.mps"), FIXED)
    indented = b"A title\n  " + EVERYTHING.replace(b"\n", b"\n  ").replace(b"cap", "c\xe0p\xa0".encode())
    packed = [bz2.compress(FIXED), lzma.compress(FIXED, preset=0), zipped.getvalue()]
    return [*plain_mps(), COUNTED, indented, *_saved_otherwise(EVERYTHING), *packed]


def sdpa():
    return [*plain_sdpa(), *_saved_otherwise(SPARSE_SDPA)]


def npz():
    models = [
        mpsio.read(EVERYTHING),
        mpsio.Model(c=[1]),
        mpsio.read_sdpa(SPARSE_SDPA.replace(b"2 1 3e0", b"2 2 3")),
    ]
    archives = [io.BytesIO() for _ in models]
    for model, archive in zip(models, archives, strict=True):
        mpsio.write(model, archive, format="npz")
    return [archive.getvalue() for archive in archives]


EVERYTHING_QPLIB = b"""\
! every item
demo a name
QGQ
Maximize
3 # columns
2 # rows

3 # quadratic objective
1 1 2.0 a remark
2 1 -6
3 2 1D1
0.5 # costs
1
2 -4
7 # constant
3 # quadratic rows
2 1 1 4
2 3 1 8
2 3 3 -2
3 # matrix
1 1 1.5
1 3 2.5
2 2 -1
1e19 # infinity
-1e20 # row lower
1
2 1
9 # row upper
0
0 # column lower
1
1 -1e19
1.79769313486232E+308 # column upper
1
2 5
0 # types
2
2 1
3 2
0 # start
1
1 0.25
0 # row duals
0
0 # column duals
0
3 # column names
1 left
2 in between
3 right
2 # row names
1 cap
2 ball
"""


def plain_qplib():
    """Between them they have and lack each item."""
    start = b"0\n0\n0\n0\n0\n"
    binary = b"QPLIB_1\nQBN\nminimize\n2\n2\n2 1 3\n2 2 1\n1\n0\n0\n1e30\n" + start + b"0\n"
    boxed = b"box CUTEst\nCCB\nminimize\n2\n1\n1 2 3\n0\n0\n0\n1e30\n-1\n0\n1\n0\n" + start
    linear = b"lp\nLIL\nminimize\n2\n1\n1\n0\n0\n2\n1 2 3\n1 1 4\n1e30\n" + b"1\n0\n" * 5 + start + b"0\n"
    return [EVERYTHING_QPLIB, binary, boxed, linear]
