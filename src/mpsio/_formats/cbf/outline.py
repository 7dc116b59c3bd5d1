"""The items of a CBF file, and the lines that each has.

Items may come in any order after VER, as long as each index refers to something that has been declared.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NoReturn

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import decode, quote
from mpsio._base.pasted import describe_pasted
from mpsio._formats.cbf.cones import take_cones, take_weights
from mpsio._formats.cbf.contents import MAX_SIZE, Contents, Coordinates, Int32s
from mpsio._formats.outlines import Line, Lines, Steps, Syntax
from mpsio._native.tables import Content, Table

SYNTAX = Syntax(
    comment_starts=b"#",
    allows_remarks=False,
    first_index=0,
    bad_line=Code.NE_CBF_SYNTAX,
    bad_number=Code.NE_CBF_ILLEGAL_NUMBER,
    bad_index=Code.NE_CBF_INDEX,
    cut_off=Code.NE_CBF_CUT_OFF,
)
_LAST_VERSION = 4
# For each item of coordinates, the items that declare what its indices count. The row and the column within a
# matrix follow those indices.
_DECLARED_BY = {
    "INT": ("VAR",),
    "OBJACOORD": ("VAR",),
    "ACOORD": ("CON", "VAR"),
    "BCOORD": ("CON",),
    "OBJFCOORD": ("PSDVAR",),
    "FCOORD": ("CON", "PSDVAR"),
    "HCOORD": ("PSDCON", "VAR"),
    "DCOORD": ("PSDCON",),
}
_INDEX_NAMES = {"VAR": "variable", "CON": "row", "PSDVAR": "matrix variable", "PSDCON": "matrix constraint"}
_LARGEST_DOUBLED = np.finfo(np.float64).max / 2


class Outline:
    """Fills `contents`. The findings must collect their errors, as a later step may find an earlier one."""

    _lines: Lines

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._take_open_table: Callable[[], None] | None = None

    def steps(self, lines: Lines) -> Steps[None]:
        self._lines = lines
        keyword_lines = self._contents.keyword_lines
        while (line := (yield from self._lines.next_or_none())) is not None:
            keyword = decode(line.text.strip())
            if not keyword_lines and keyword != "VER":
                self._refuse_line("a CBF file must start with VER, alone on its line", line)
            if keyword in keyword_lines:
                self._refuse_line(f"{keyword} comes twice, first on line {keyword_lines[keyword]}", line)
            if keyword not in _ITEMS and keyword != "CHANGE":
                self._refuse_keyword(keyword, line)
            keyword_lines[keyword] = line.number
            if keyword == "CHANGE":
                message = "CHANGE starts another instance, and only the first is read"
                self._lines.findings.report(Code.NW_CBF_CHANGE, message, line)
                break
            yield from _ITEMS[keyword](self, keyword)
        if not keyword_lines:
            self._lines.findings.fail(Code.NE_NOT_READ_FILE, "the file is empty, or has only comments")
        if self._contents.sense is None:
            message = "the file has no OBJSENSE, which must say MIN or MAX"
            self._lines.fail_at(Code.NE_CBF_SYNTAX, message, max(keyword_lines.values()))

    def judge_open_table(self) -> None:
        """After an error within a table, look for an earlier one in the lines that it has."""
        take, self._take_open_table = self._take_open_table, None
        if take is not None:
            take()

    def _table(
        self,
        what: str,
        count: int,
        limits: Mapping[str, int],
        content: Content,
        take: Callable[[Table], None],
    ) -> Steps[None]:
        """Read a table and pass it to `take`, which `judge_open_table` does if the table breaks off."""
        steps = self._lines.table(what, count, limits, content)
        try:
            while True:
                table = next(steps)
                assert table is not None
                self._take_open_table = partial(take, table)
                yield table
        except StopIteration as end:
            whole = end.value
        self._take_open_table = None
        take(whole)

    def _refuse_line(self, message: str, line: Line, code: Code = Code.NE_CBF_SYNTAX) -> NoReturn:
        if flaw := describe_pasted(decode(line.text.strip())):
            message += f"; this line {flaw}"
        self._lines.findings.fail(code, message, line, next(iter(line.spans(1)), None))

    def _refuse_keyword(self, text: str, line: Line) -> NoReturn:
        word = next(iter(text.split()), text)
        if word.upper() in _ITEMS or word.upper() == "CHANGE":
            self._refuse_line(f"{word.upper()} must be in upper case, and alone on its line", line)
        if word == text and word.endswith("CONES"):
            message = f"{quote(word)} belongs to version 4 or an extension of CBF, and is not supported"
            self._refuse_line(message, line, Code.NE_CBF_UNSUPPORTED)
        if word != text or not word[:1].isalpha():
            previous = next(reversed(self._contents.keyword_lines))
            self._refuse_line(
                f"a keyword must come here; does {previous} have more lines than it says?", line
            )
        self._refuse_line(f"{quote(word)} is not a keyword of CBF", line)

    def _version(self, keyword: str) -> Steps[None]:
        (version,) = yield from self._lines.counts("the version")
        if not 1 <= version <= _LAST_VERSION:
            message = f"version {version} of CBF is not supported"
            self._lines.fail_at(Code.NE_CBF_UNSUPPORTED, message, self._contents.keyword_lines[keyword])

    def _sense(self, keyword: str) -> Steps[None]:
        line, (span,) = yield from self._lines.words("MIN or MAX", 1)
        if line.text[span] not in (b"MIN", b"MAX"):
            self._refuse_line(f"{keyword} must be followed by MIN or MAX, in upper case", line)
        self._contents.sense = line.text[span].decode().lower()

    def _offset(self, keyword: str) -> Steps[None]:
        self._contents.offset = yield from self._lines.number(f"the constant of {keyword}")

    def _rank_one(self, keyword: str) -> Steps[None]:
        """SCIP-SDP also writes this extension with no matrices in it, which restricts nothing."""
        (count,) = yield from self._lines.counts(f"the count of {keyword}")
        if count:
            message = f"{keyword} is an extension that asks for matrices of rank 1, and is not supported"
            self._lines.fail_at(Code.NE_CBF_UNSUPPORTED, message, self._contents.keyword_lines[keyword])

    def _weights(self, keyword: str) -> Steps[None]:
        sets, weights = yield from self._lines.counts(f"the numbers of cones and of weights in {keyword}", 2)
        take = partial(take_weights, self._contents, self._lines, keyword, sets)
        yield from self._table(keyword, sets + weights, {}, Content.FINITE_VALUE, take)

    def _cones(self, keyword: str) -> Steps[None]:
        total, count = yield from self._lines.counts(f"the size of {keyword} and its number of cones", 2)
        if total > MAX_SIZE:
            message = f"{keyword} has the size {total:,}, and the limit is {MAX_SIZE:,}"
            self._lines.fail_at(Code.NE_TOO_LARGE, message, self._contents.keyword_lines[keyword])
        take = partial(take_cones, self._contents, self._lines, keyword, total)
        yield from self._table(keyword, count, {"size": MAX_SIZE}, Content.KEYWORD, take)

    def _sides(self, keyword: str) -> Steps[None]:
        (count,) = yield from self._lines.counts(f"the count of {keyword}")
        take = partial(self._take_sides, keyword)
        yield from self._table(keyword, count, {"side": MAX_SIZE}, Content.NOTHING, take)

    def _take_sides(self, keyword: str, table: Table) -> None:
        sides = self._contents.sides[keyword] = table.take_indices()[0][: table.filled]
        if not sides.all():
            message = f"the side of a matrix in {keyword} must be at least 1"
            self._lines.fail_at(Code.NE_CBF_SYNTAX, message, table.line_of(int(sides.argmin())))

    def _coordinates(self, keyword: str) -> Steps[None]:
        contents = self._contents
        (count,) = yield from self._lines.counts(f"the count of {keyword}")
        if not count:
            return
        limits, within = {}, {}
        for item in _DECLARED_BY[keyword]:
            if item not in contents.keyword_lines:
                message = f"{keyword} refers to {item}, which must come before it"
                self._lines.fail_at(Code.NE_CBF_SYNTAX, message, contents.keyword_lines[keyword])
            if item in contents.cones:
                limits[_INDEX_NAMES[item]] = contents.cones[item].total
            else:
                limits[_INDEX_NAMES[item]] = len(contents.sides[item])
                within = dict.fromkeys(
                    ("matrix row", "matrix column"), int(contents.sides[item].max(initial=0))
                )
        content = Content.NOTHING if keyword == "INT" else Content.FINITE_VALUE
        yield from self._table(keyword, count, limits | within, content, partial(self._take_lines, keyword))

    def _take_lines(self, keyword: str, table: Table) -> None:
        indices = [index[: table.filled] for index in table.take_indices()]
        item = Coordinates(indices, table.take_values()[: table.filled], table)
        self._contents.coordinates[keyword] = item
        for declaring, index in zip(_DECLARED_BY[keyword], indices, strict=False):
            if declaring in self._contents.sides:
                indices[-2:] = np.maximum(*indices[-2:]), np.minimum(*indices[-2:])
                self._check_matrix_entries(keyword, item, self._contents.sides[declaring][index])

    def _check_matrix_entries(self, keyword: str, item: Coordinates, sides: Int32s) -> None:
        rows, cols = item.indices[-2:]
        is_faulty = rows >= sides
        if "PSDVAR" in _DECLARED_BY[keyword]:
            is_faulty |= (rows != cols) & (abs(item.values) > _LARGEST_DOUBLED)
        if not is_faulty.any():
            return
        first = int(is_faulty.argmax())
        if rows[first] >= sides[first]:
            message = (
                f"index {rows[first]} in {keyword} is out of range: this matrix has the side {sides[first]}"
            )
            self._lines.fail_at(Code.NE_CBF_INDEX, message, item.table.line_of(first))
        message = (
            f"this entry of {keyword} counts twice, as it is off the diagonal, and would then be infinite"
        )
        self._lines.fail_at(Code.NE_CBF_ILLEGAL_NUMBER, message, item.table.line_of(first))


_ITEMS: dict[str, Callable[[Outline, str], Steps[None]]] = {
    "VER": Outline._version,
    "OBJSENSE": Outline._sense,
    "OBJBCOORD": Outline._offset,
    **dict.fromkeys(("POWCONES", "POW*CONES"), Outline._weights),
    **dict.fromkeys(("VAR", "CON"), Outline._cones),
    **dict.fromkeys(("PSDVAR", "PSDCON"), Outline._sides),
    **dict.fromkeys(("PSDVARRANK1", "PSDCONRANK1"), Outline._rank_one),
    **dict.fromkeys(_DECLARED_BY, Outline._coordinates),
}
