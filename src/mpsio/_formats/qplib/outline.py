"""The grammar of QPLIB: which items a file holds, and in what order. docs/qplib.md describes it."""

import math
import re
from dataclasses import dataclass, field
from functools import partial

from mpsio._base.codes import Code
from mpsio._base.errors import decode, quote
from mpsio._formats.outlines import Lines, Steps, Syntax
from mpsio._formats.qplib.lists import Entries, Item
from mpsio._native.tables import Content, Table

SYNTAX = Syntax(
    comment_starts=b"!%#",
    allows_remarks=True,
    first_index=1,
    bad_line=Code.NE_QPLIB_SYNTAX,
    bad_number=Code.NE_QPLIB_ILLEGAL_NUMBER,
    bad_index=Code.NE_QPLIB_INDEX,
    cut_off=Code.NE_QPLIB_CUT_OFF,
)
CONTINUOUS, INTEGER, BINARY = 0, 1, 2

_TYPE = re.compile(rb"[LDCQ][CBMIG][NBLDCQ]")
_OLDER_TYPE = re.compile(rb"(?:M?I)?(?:B?[LQ]P(?:QC)?|QC[LQ]?P)")
_SENSES = {b"minimize": "min", b"maximize": "max"}
_COMMON_TYPES = {"C": CONTINUOUS, "I": INTEGER, "B": BINARY}


@dataclass
class Listed:
    """What a file has stated so far. A list is here from its start, so an error may leave it short."""

    name: bytes = b""
    remark: bytes = b""  # the rest of the name's line
    has_type: bool = False
    has_rows: bool = False  # whether its type has the items of rows, even if their number is 0
    sense: str = "min"
    columns: int = 0
    rows: int = 0
    size_line: int = 0  # that of the larger size
    offset: float = 0.0
    infinity: float = math.inf
    lists: dict[Item, Entries] = field(default_factory=dict)
    defaults: dict[Item, float] = field(default_factory=dict)  # of the vectors

    def keep(self, item: Item, table: Table) -> None:
        self.lists[item] = Entries(item, table)


class Outline:
    """Fills a `Listed` from the lines of a file."""

    def __init__(self, listed: Listed, lines: Lines) -> None:
        self._listed, self._lines = listed, lines

    def steps(self) -> Steps[None]:
        listed, lines = self._listed, self._lines
        if (line := (yield from lines.next_or_none())) is None:
            lines.findings.fail(Code.NE_NOT_READ_FILE, "the file is empty, or has only comments")
        (span,) = line.spans(1)
        listed.name, listed.remark = line.text[span], line.text[span.stop :]
        objective, variables, constraints = yield from self._type()
        listed.sense = yield from self._sense()
        has_rows = listed.has_rows = constraints not in "NB"
        yield from self._sizes(has_rows)
        row, column = {"row": listed.rows}, {"column": listed.columns}
        pair = {"first column": listed.columns, "second column": listed.columns}

        if objective != "L":
            yield from self._list(Item.QUADRATIC_OBJECTIVE, pair)
        yield from self._vector(Item.COSTS, column, Content.FINITE_VALUE)
        listed.offset = yield from lines.number("the objective's constant")
        if constraints in "DCQ":
            yield from self._list(Item.QUADRATIC_ROWS, row | pair)
        if has_rows:
            yield from self._list(Item.MATRIX, row | column)
        yield from self._infinity()
        if has_rows:
            yield from self._vector(Item.ROW_LOWER, row)
            yield from self._vector(Item.ROW_UPPER, row)
        if variables != "B":
            yield from self._vector(Item.COLUMN_LOWER, column)
            yield from self._vector(Item.COLUMN_UPPER, column)
        yield from self._column_types(variables, column)
        yield from self._vector(Item.STARTING_POINT, column)
        if has_rows:
            yield from self._vector(Item.ROW_DUALS, row)
        yield from self._vector(Item.COLUMN_DUALS, column)
        yield from self._list(Item.COLUMN_NAMES, column, Content.NAME)
        if has_rows:
            yield from self._list(Item.ROW_NAMES, row, Content.NAME)
        yield from self._end(has_rows)

    def _type(self) -> Steps[tuple[str, str, str]]:
        line, (span,) = yield from self._lines.words("the problem's type", 1)
        word, shown = line.text[span].upper(), quote(decode(line.text[span]))
        if _OLDER_TYPE.fullmatch(word):
            self._listed.has_type = True
            message = (
                f"the type {shown} belongs to GALAHAD's older form of QPLIB, which mpsio does not read; "
                "the current form has a type of three letters, such as QCL, and then a line for the sense"
            )
            self._lines.findings.fail(Code.NE_QPLIB_UNSUPPORTED, message, line, span)
        if not _TYPE.fullmatch(word):
            message = (
                f"{shown} is not a problem's type, which is three letters: one of LDCQ for the objective, "
                "one of CBMIG for the columns and one of NBLDCQ for the rows"
            )
            self._lines.findings.fail(Code.NE_QPLIB_SYNTAX, message, line, span)
        self._listed.has_type = True
        return chr(word[0]), chr(word[1]), chr(word[2])

    def _sense(self) -> Steps[str]:
        line, (span,) = yield from self._lines.words("the sense", 1)
        if (sense := _SENSES.get(line.text[span].lower())) is None:
            message = f"the sense must be minimize or maximize, not {quote(decode(line.text[span]))}"
            self._lines.findings.fail(Code.NE_QPLIB_SYNTAX, message, line, span)
        return sense

    def _sizes(self, has_rows: bool) -> Steps[None]:
        listed, lines = self._listed, self._lines
        (listed.columns,) = yield from lines.counts("the number of columns")
        listed.size_line = lines.latest.number
        if has_rows:
            (listed.rows,) = yield from lines.counts("the number of rows")
            if listed.rows > listed.columns:
                listed.size_line = lines.latest.number

    def _infinity(self) -> Steps[None]:
        self._listed.infinity = yield from self._lines.number("the value of infinity", may_be_infinite=True)
        if self._listed.infinity <= 0:
            self._refuse_number("the value of infinity must be positive")

    def _column_types(self, variables: str, limits: dict[str, int]) -> Steps[None]:
        if variables in _COMMON_TYPES:
            self._listed.defaults[Item.TYPES] = _COMMON_TYPES[variables]
            return
        default = self._listed.defaults[Item.TYPES] = yield from self._lines.number("the default column type")
        if default not in (CONTINUOUS, INTEGER, BINARY):
            self._refuse_number("the default column type must be 0, 1 or 2")
        yield from self._list(Item.TYPES, limits)

    def _refuse_number(self, message: str) -> None:
        line = self._lines.latest
        self._lines.findings.fail(Code.NE_QPLIB_ILLEGAL_NUMBER, message, line, line.spans(1)[0])

    def _list(
        self, item: Item, limits: dict[str, int], content: Content = Content.FINITE_VALUE
    ) -> Steps[None]:
        (count,) = yield from self._lines.counts(f"the number of lines of {item}")
        if count:
            yield from self._lines.table(item, count, limits, content, partial(self._listed.keep, item))

    def _vector(
        self, item: Item, limits: dict[str, int], content: Content = Content.ANY_VALUE
    ) -> Steps[None]:
        what = f"the default value of {item}"
        self._listed.defaults[item] = yield from self._lines.number(what, content == Content.ANY_VALUE)
        yield from self._list(item, limits, content)

    def _end(self, has_rows: bool) -> Steps[None]:
        line = yield from self._lines.next_or_none()
        # The library's own files count the names of rows even where their type has no rows.
        if line is not None and not has_rows and line.text[line.spans(1)[0]] == b"0":
            line = yield from self._lines.next_or_none()
        if line is not None:
            message = "this line follows the last list of names, which ends the file; are all counts right?"
            self._lines.findings.fail(Code.NE_QPLIB_SYNTAX, message, line, line.spans(1)[0])
