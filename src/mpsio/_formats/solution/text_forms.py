"""The forms that give each column a line of plain text."""

import math
import re

from mpsio._base.codes import Code
from mpsio._base.errors import decode
from mpsio._formats.solution import qplib
from mpsio._formats.solution.lines import after_cbc_rows
from mpsio._formats.solution.state import NUMBER, Reading

CBC_HEADER = re.compile(r"(\S.*?) - objective( value)? +(\S+)")
HIGHS_IMPROVING = re.compile(rb"^Objective \S+[ \t]*\n# Columns -?\d", re.M)
_CBC_MARK = re.compile(rb"\n[ \t]*\*\*")
_STATUS = re.compile(r"(?:solution status|# Status):(.*)")
_OBJECTIVE = re.compile(r"(=obj=|objective value:|# ?Objective value(?: =|:))\s+(\S+)")
_HIGHS_COLUMNS = re.compile(r"# Columns (-?)(\d{1,18})( sparse)?")
_XPRESS_ESCAPE = re.compile(r"\* Names escaped using: *(\S)")


def read_pairs(reading: Reading) -> None:
    """The forms of MIPLIB, Gurobi, SCIP and cuOpt. Published files mix them, so they share one reader."""
    labels: set[str] = set()
    is_start = (reading.path or "").lower().removesuffix(".gz").endswith(".mst")
    for line in reading.other_lines("pair"):
        if stated := _OBJECTIVE.fullmatch(line):
            _take_objective(reading, stated[1], stated[2], labels)
        elif line.startswith("# MIP start"):
            is_start = True
        elif status := _STATUS.fullmatch(line):
            reading.status = status[1].strip()
        elif line in ("=infeas=", "no solution available"):
            reading.status = "infeasible" if line == "=infeas=" else reading.status
            raise reading.no_solution()
        else:
            _take_pair(reading, line)
    if reading.objective is None and not reading.count and not is_start:
        raise reading.no_solution()
    if "infeasible" in (reading.status or "").lower():
        if not reading.count:
            raise reading.no_solution()
        reading.call_infeasible()
    reading.is_by_solver = "=obj=" not in labels
    if reading.lists == "some" or (is_start and not labels):
        reading.lists = "some"
    elif labels & {"=obj=", "objective value:"}:
        reading.lists = "nonzero"


def _take_objective(reading: Reading, label: str, word: str, labels: set[str]) -> None:
    if label in labels:
        raise reading.error(
            Code.NE_SOL_SYNTAX, "the objective is stated twice; a file must hold one solution"
        )
    if (label, word) == ("objective value:", "unknown"):  # the head of a partial solution of SCIP
        reading.lists = "some"
    elif "=obj=" not in labels:
        reading.objective = reading.number(word)
    labels.add(label)


def _take_pair(reading: Reading, line: str) -> None:
    pair, mark, cost = line.rpartition("(obj:")
    words = (pair if mark and pair[-1:].isspace() and cost.endswith(")") else line).rsplit(None, 1)
    if line.startswith("#"):  # a comment, unless a column has that name
        if len(words) < 2 or reading.values.position(words[0].encode()) < 0:
            return
        if words[0] == "#" and not NUMBER.fullmatch(words[1]):
            return
    if len(words) < 2:
        raise reading.unexpected("a column's name and its value")
    if words[1] == "unknown":
        reading.lists = "some"
        reading.give_value(words[0], math.nan)
    else:
        reading.give(*words)


def read_qplib(reading: Reading, is_numbered: bool) -> None:
    """The QPLIB library's form. With `is_numbered`, the model had no names, so the numbers in them decide."""
    reading.lists, reading.is_by_solver, reading.is_by_position = "nonzero", False, is_numbered
    names = reading.model.col_names
    for line in reading.other_lines("pair"):
        words = line.split()
        if len(words) != 2:
            _take_pair(reading, line)
        elif words[0] == qplib.OBJECTIVE:
            if reading.count or reading.objective is not None:
                raise reading.error(
                    Code.NE_SOL_SYNTAX, "objvar must stand once, before all columns", words[0]
                )
            reading.objective = reading.number(words[1])
        elif is_numbered and (column := qplib.numbered_column(words[0], len(names))) >= 0:
            reading.give(names[column], words[1])
        else:
            _take_pair(reading, line)


def read_highs(reading: Reading) -> None:
    """The raw and sparse forms of HiGHS. Only the first block of columns holds the solution."""
    reading.status, reading.has_end_mark = _highs_line(reading), True
    if _highs_line(reading) != "# Primal solution values":
        raise reading.unexpected("'# Primal solution values'")
    if (verdict := _highs_line(reading)) == "None":
        raise reading.no_solution()
    if verdict not in ("Feasible", "Infeasible"):
        raise reading.unexpected("'Feasible', 'Infeasible' or 'None'")
    if verdict == "Infeasible":
        reading.call_infeasible()
    _read_highs_columns(reading)


def read_highs_improving(reading: Reading) -> None:
    """HiGHS's log of the solutions that it finds. The last one is the best."""
    starts = [found.start() for found in HIGHS_IMPROVING.finditer(reading.text)]
    reading.next_offset = starts[-1]
    _read_highs_columns(reading)
    if len(starts) > 1:
        message = f"the file holds {len(starts):,} improving solutions, and only the last is read"
        reading.warn(Code.NW_SOL_MORE_SOLUTIONS, message)


def _read_highs_columns(reading: Reading) -> None:
    while not (header := _HIGHS_COLUMNS.fullmatch(line := _highs_line(reading))):
        if line.startswith("Objective "):
            reading.objective = reading.number(line.split(None, 1)[1])
    is_sparse, count = bool(header[1] or header[3]), int(header[2])
    is_sparse = is_sparse or count == 0  # the count of an empty sparse block has no sign
    reading.lists = "nonzero" if is_sparse else "all"
    for line in reading.other_lines("indexed" if is_sparse else "pair", count):
        words = line.rsplit(None, 1 + is_sparse)
        if len(words) != 2 + is_sparse or line.startswith("# Rows "):
            raise reading.unexpected(f"one of the {count:,} columns that the file announces")
        reading.give(*words[:2])
    if reading.count < count:
        raise reading.cut_off(f"it has {reading.count:,} of its {count:,} columns")
    after = reading.next_line()
    reading.may_end_in_value = after is None
    if after is not None and not after.startswith("#"):
        raise reading.unexpected(f"a heading, as the file announces only {count:,} columns")


def _highs_line(reading: Reading) -> str:
    if (line := reading.next_line()) is None:
        raise reading.cut_off("it ends before the values")
    return line


def read_cbc(reading: Reading, header: re.Match[str]) -> None:
    """CBC's form, which may list the rows before the columns, and python-mip's variant of it."""
    reading.status, reading.objective = header[1], reading.number(header[3])
    if not header[2] and reading.objective == 0:  # python-mip states 0 for every solution
        reading.objective = None
    reading.lists, reading.blank = "nonzero", ""
    reading.next_offset = after_cbc_rows(reading.text, reading.next_offset)
    for line in reading.other_lines("cbc"):
        words = line.removeprefix("**").split()
        if len(words) < 4 or not words[0].isdigit():
            raise reading.unexpected("an index, a column's name, its value and its reduced cost")
        reading.give(" ".join(words[1:-2]), words[-2])
    if re.search("infeasible|no integer solution|status unknown", header[1], re.I):
        if not reading.count:
            raise reading.no_solution()
        reading.call_infeasible()
    elif _CBC_MARK.search(reading.text):
        reading.doubt = "CBC marks a row or column with **, which means that the values violate it"


def read_xpress(reading: Reading) -> None:
    """Xpress's ``.slx`` form."""
    escaped, has_name = None, False
    reading.next_offset, reading.has_end_mark, reading.may_end_in_value = 0, True, False
    for line in reading.other_lines("xpress"):
        kind, *rest = line.split(None, 1)
        if mark := _XPRESS_ESCAPE.fullmatch(line):
            escaped = re.compile(re.escape(mark[1].encode()) + rb"([0-9A-Fa-f]{2})")
        elif line == "ENDATA":
            break
        elif kind == "NAME" and not has_name:
            has_name = True
        elif kind == "C" and rest and len(words := rest[0].rsplit(None, 1)) == 2:
            name = words[0].encode()
            if escaped is not None:
                name = escaped.sub(lambda byte: bytes([int(byte[1], 16)]), name)
            reading.give(decode(name), words[1])
        elif not line.startswith("*"):
            raise reading.unexpected("C, a column's name and its value")
    else:
        raise reading.cut_off("it has no ENDATA")
    if not reading.count and len(reading.model.c):
        raise reading.no_solution()
    while (after := reading.next_line()) is not None:
        if not after.startswith("*"):
            reading.warn_on_line(Code.NW_SOL_MORE_SOLUTIONS, "the text after ENDATA is not read")
            break
