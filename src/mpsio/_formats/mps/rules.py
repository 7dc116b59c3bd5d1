"""Every choice that the one MPS parser makes. `read`'s options and the NAG and IMSL routines are presets."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from mpsio._base.errors import Diagnostic, ParseError, Severity
from mpsio._formats.mps.details import Detail
from mpsio._formats.mps.faults import VERDICTS
from mpsio._formats.mps.parser import KEYWORD_ROOM, Duplicates, Fault, Layout, NegativeUpper, Section
from mpsio._native.report import Level


class Keyword(NamedTuple):
    section: Section
    has_arguments: bool = False
    is_full: bool = False  # a quadratic section that lists both triangles


KEYWORDS: Mapping[str, Keyword] = {
    "NAME": Keyword(Section.NAME, True),
    "OBJSENSE": Keyword(Section.SETTING, True),
    "OBJNAME": Keyword(Section.SETTING, True),
    "ROWS": Keyword(Section.ROWS),
    "LAZYCONS": Keyword(Section.LAZY_ROWS),
    "DELAYEDROWS": Keyword(Section.LAZY_ROWS),
    "USERCUTS": Keyword(Section.CUT_ROWS),
    "MODELCUTS": Keyword(Section.CUT_ROWS),
    "COLUMNS": Keyword(Section.COLUMNS),
    "RHS": Keyword(Section.RHS),
    "RANGES": Keyword(Section.RANGES),
    "BOUNDS": Keyword(Section.BOUNDS),
    "QUADOBJ": Keyword(Section.QUADRATIC),
    "QUADRATIC": Keyword(Section.QUADRATIC),
    "HESSIAN": Keyword(Section.QUADRATIC),
    "QUADS": Keyword(Section.QUADRATIC),
    "QSECTION": Keyword(Section.QUADRATIC, True),
    "QMATRIX": Keyword(Section.QUADRATIC, False, True),
    "QCMATRIX": Keyword(Section.QUADRATIC, True, True),
    "CSECTION": Keyword(Section.CONE, True),
    "SOS": Keyword(Section.SOS),
    "SETS": Keyword(Section.SOS),
    "INDICATORS": Keyword(Section.INDICATORS),
    "ENDATA": Keyword(Section.TRAILER),
}

# Given a header's keyword and those before it, the fault and its detail, if there is one.
OrderCheck = Callable[[str, Mapping[str, int]], tuple[Fault, Detail] | None]


def _plain_error(fault: Fault, diagnostic: Diagnostic, detail: Detail) -> ParseError:
    return ParseError(diagnostic)


@dataclass(frozen=True, eq=False)
class Dialect:
    """Which sections there are, and how each fault is judged. Made once for each kind of reader."""

    keywords: Mapping[str, Keyword] = field(default_factory=lambda: KEYWORDS)
    # Replaces the severity in `VERDICTS`; None accepts in silence.
    severities: Mapping[Fault, Severity | None] = field(default_factory=dict)
    # Runs before the parser's own check, which asks only for rows, then columns, then the rest.
    check_order: OrderCheck | None = None
    # Makes the exception to raise.
    make_error: Callable[[Fault, Diagnostic, Detail], ParseError] = _plain_error
    # Whether messages may point to the options of `read`.
    names_options: bool = True
    strict: bool = False
    collects: bool = False  # go on after an error, and report notes too

    def severity(self, fault: Fault) -> Severity | None:
        severity = self.severities.get(fault, VERDICTS[fault].severity)
        if severity == "note" and not self.collects:
            return None
        return "error" if severity == "warning" and self.strict else severity

    @cached_property
    def levels(self) -> bytes:
        """How often the compiled parser should report each fault: never, once or always."""
        levels = bytearray(Fault.FAULT_COUNT)
        for fault in VERDICTS:
            severity = self.severity(fault)
            levels[fault] = (
                Level.SILENT if severity is None else Level.ALWAYS if severity == "error" else Level.ONCE
            )
        return bytes(levels)

    @cached_property
    def keyword_table(self) -> bytes:
        """For the core: each keyword padded with zeros, then 1 if it is bare and 2 if it has arguments."""
        return b"".join(
            word.encode().ljust(KEYWORD_ROOM, b"\0") + bytes([1 + keyword.has_arguments])
            for word, keyword in self.keywords.items()
        )


@dataclass(slots=True)
class Rules:
    dialect: Dialect
    layout: Layout = Layout.AUTO
    problem: str | None = None
    objective: str | None = None
    rhs: str | None = None
    ranges: str | None = None
    bounds: str | None = None
    # Every N row stays in the matrix, the objective too.
    keep_free_rows: bool = False
    # "min" or "max" overrides the file. "comment" lets a *SENSE comment stand in for OBJSENSE.
    sense: Literal["min", "max", "comment"] | None = None
    # In QMATRIX and QCMATRIX, a pair that only one triangle holds stands for both.
    mirrors_qmatrix: bool = False
    duplicates: Duplicates = Duplicates.REFUSE
    negative_upper: NegativeUpper = NegativeUpper.FREE_DEFAULT_LOWER
    default_lower: float = 0.0
    default_upper: float = math.inf
    marker_upper: float = 1.0
    infinity: float = 1e20
    # Lines are punched cards: column 1 always starts a header, numbers keep to their fields, and
    # columns 72 and up may hold anything.
    card_images: bool = False
    # A BOUNDS line may name a second column.
    paired_bounds: bool = False
    # On cards: $ at the start of field 3 or 5 is always a comment. Field 1 of COLUMNS, RHS and RANGES is
    # ignored, and so are fields 5 and 6 of BOUNDS.
    mpsx_fields: bool = False
    # On cards: a marker's type belongs in field 4 or 5, and not only in field 5.
    marker_in_field_4: bool = False
    # On cards, for a query: the data of NAME, RHS and RANGES is skipped, and every bound set counts.
    sizes_only: bool = False
    # The entries of the matrix are checked and counted, but not kept.
    drops_entries: bool = False
    # Called as the file is read: with the line and keyword of each header, and with each warning. A large
    # file may be read twice, which repeats the calls.
    on_header: Callable[[int, str], None] | None = None
    on_warning: Callable[[Diagnostic], None] | None = None
    # Each of these allows everything when it is empty.
    bound_types: tuple[str, ...] = ()
    cone_kinds: tuple[str, ...] = ()
    name_characters: bytes = b""
