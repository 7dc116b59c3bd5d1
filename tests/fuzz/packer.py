"""Writes netlib's packed form of MPS, and the same problem as MPS, for tests, fuzzing and benchmarks.

A number is a text: an integer, or a mantissa and an exponent as in "-25e-1". Rows and columns count from 1.
"""

import random
import re
from collections import Counter
from dataclasses import dataclass, field

DIGITS = "".join(chr(code) for code in range(33, 127) if chr(code) not in ":\\")
BOUND_TYPES = ("UP", "LO", "FX", "FR", "MI", "PL")
GROUP_SIZE = 71
_VALUES = [DIGITS.index(chr(code)) if chr(code) in DIGITS else 92 for code in range(256)]


@dataclass
class Problem:
    name: str
    rows: list  # (type, name)
    columns: list  # (name, [(row, number)]), and the same for the next two
    rhs: list = field(default_factory=list)
    ranges: list = field(default_factory=list)
    bounds: list = field(default_factory=list)  # (name, [(type, column, number or None)])


def _with_tail(value, offset, starts):
    """A first digit, which is `offset` plus a value below `starts`, and its tail."""
    value, last = divmod(value, 46)
    tail = DIGITS[46 + last]
    while value >= starts:
        value, digit = divmod(value, 46)
        tail = DIGITS[digit] + tail
    return DIGITS[offset + value] + tail


def index(value):
    return DIGITS[23 + value] if value < 23 else _with_tail(value, 0, 23)


def _base_92(value):
    return (_base_92(value // 92) if value >= 92 else "") + DIGITS[value % 92]


def number(text):
    first = 69 if text.startswith("-") else 46
    mantissa, _, exponent = text.lstrip("-").partition("e")
    if not exponent:
        value = int(mantissa)
        return DIGITS[first + 17 + value] if value < 6 else _with_tail(value, first + 11, 6)
    digits = _base_92(int(mantissa[:9])) + (_base_92(int("1" + mantissa[9:])) if mantissa[9:] else "")
    return DIGITS[first + len(digits) - 1] + DIGITS[int(exponent) + 50] + digits


def _check_digit(line):
    total = 0
    for byte in line:
        total = total // 2 + total % 2 * 16384 + _VALUES[byte]
    return DIGITS[total % 92]


def with_check_lines(lines):
    checked = []
    for start in range(0, len(lines), GROUP_SIZE):
        group = lines[start : start + GROUP_SIZE]
        checked += [*group, b" " + "".join(map(_check_digit, group)).encode()]
    return b"".join(line + b"\n" for line in checked)


def with_new_check_lines(data):
    """The file with check lines that fit whatever follows its first counts."""
    if (head := re.search(rb"NAME.*\n.*\n.*\n", data)) is None:
        return data
    lines = [line for line in data[head.end() :].splitlines() if not line.startswith(b" ")]
    return data[: head.end()] + with_check_lines(lines)


def _wrapped(fields, width):
    """Lines of whole fields. A field that ends in a line break ends its line."""
    line = ""
    for text in fields:
        if line and len(line) + len(text) > width:
            yield line
            line = ""
        line += text
        if text.endswith("\n"):
            yield line[:-1]
            line = ""
    if line:
        yield line


def _fields(groups, spell):
    for name, entries in groups:
        yield f"{index(0)}{name}\n"
        for *places, value in entries:
            yield from (index(BOUND_TYPES.index(at) + 1 if at in BOUND_TYPES else at) for at in places)
            if value is not None:
                yield spell(value)


def pack(problem, width=72):
    parts = problem.columns, problem.rhs, problem.ranges, problem.bounds
    uses = Counter(entry[-1] for part in parts for _, entries in part for entry in entries)
    table = [text for text, count in uses.most_common() if count > 1 and text and len(number(text)) > 2]
    places = {text: index(place) for place, text in enumerate(table, 1)}
    lines = [*_wrapped(map(number, table), width), *(kind + name for kind, name in problem.rows)]
    for part in parts:
        lines += _wrapped(_fields(part, lambda text: places.get(text) or number(text)), width)

    columns, rhs, ranges, bounds = ((len(part), sum(len(entries) for _, entries in part)) for part in parts)
    longest = max((len(entries) for _, entries in problem.columns), default=0)
    counts = (len(problem.rows), columns[0], longest, columns[1], *rhs, *ranges), (*bounds, len(table))
    head = ["", f"NAME          {problem.name}", *("".join(f" {n:8}" for n in line) for line in counts), ""]
    return "\n".join(head).encode() + with_check_lines([line.encode() for line in lines])


def expand(problem):
    """The problem as MPS, with two entries on a line. The layout is fixed if the names and numbers fit."""
    lines = [f"NAME          {problem.name}", "ROWS", *(f" {kind}  {name}" for kind, name in problem.rows)]
    for header, part in (("COLUMNS", problem.columns), ("RHS", problem.rhs), ("RANGES", problem.ranges)):
        lines.append(header)
        for name, entries in part:
            pairs = [f"{problem.rows[row - 1][1]:8}  {value:>12}" for row, value in entries]
            lines += (f"    {name:8}  " + "   ".join(pairs[at : at + 2]) for at in range(0, len(pairs), 2))
    lines.append("BOUNDS")
    for name, entries in problem.bounds:
        for kind, column, value in entries:
            lines.append(f" {kind} {name:8}  {problem.columns[column - 1][0]:8}  {value or '':>12}".rstrip())
    return "\n".join([*lines, "ENDATA", ""]).encode()


def random_number(rng, digits=7, exponents=(-9, 3)):
    sign = rng.choice(["", "-"])
    if rng.random() < 0.5:
        return sign + str(rng.choice([1, 1, rng.randrange(9), rng.randrange(5000)]))
    return f"{sign}{rng.randrange(1, 10 ** rng.randint(1, digits))}e{rng.randint(*exponents)}"


def random_problem(seed, rows, columns):
    """It has two N rows and every part. A column has about five entries, in any order."""
    rng = random.Random(seed)

    def entries(count):
        return [(row, random_number(rng)) for row in rng.sample(range(1, rows + 1), max(1, min(count, rows)))]

    def bounds(count):
        chosen = [(rng.randrange(6), at) for at in sorted(rng.sample(range(1, columns + 1), count))]
        return [(BOUND_TYPES[kind], at, random_number(rng) if kind < 3 else None) for kind, at in chosen]

    kinds = [rng.choice("LGE") for _ in range(rows)]
    for row in rng.sample(range(rows), 2):
        kinds[row] = "N"
    return Problem(
        f"P{seed}",
        [(kind, f"R{row}") for row, kind in enumerate(kinds)],
        [(f"C{column}", entries(rng.randint(1, 9))) for column in range(columns)],
        [("B1", entries(rows // 2)), ("B2", entries(2))],
        [("G1", entries(rows // 10)), ("G2", entries(1))],
        [("D1", bounds(columns // 2)), ("D2", bounds(2))],
    )
