"""Turns the faults of one MPS read into diagnostics, and leaves out those that follow from an earlier one."""

from functools import cached_property

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, quote
from mpsio._base.findings import Findings, StopChecking, decode_around
from mpsio._formats.mps import hints
from mpsio._formats.mps.details import Detail
from mpsio._formats.mps.excerpts import NOWHERE, Excerpt
from mpsio._formats.mps.faults import LATE_SECTIONS, VERDICTS
from mpsio._formats.mps.parser import Fault, Store
from mpsio._formats.mps.rules import Rules
from mpsio._native.report import Reporter

_KEPT_OF_LONG_LINE = 200
_UNDECLARED = {Fault.UNKNOWN_ROW, Fault.UNKNOWN_COLUMN, Fault.NEW_COLUMN, Fault.OBJECTIVE_NOT_FOUND}
# The faults of the lines that follow a header that was not recognised.
_MALFORMED = {
    Fault.BAD_ROW_TYPE,
    Fault.BAD_BOUND_TYPE,
    Fault.MISSING_FIELD,
    Fault.EXTRA_FIELD,
    Fault.NO_SECTION,
    Fault.NO_SOS_HEADER,
    Fault.OUTSIDE_FIELDS,
    Fault.CONTROL_CHARACTER,
}
# The faults that one faulty line can cause later in its section.
_CONSEQUENCES = {
    Fault.CONE_SIZE,
    Fault.STRAY_MARKER,
    Fault.NESTED_MARKER,
    Fault.OPEN_SOS_MARKER,
    Fault.NO_SOS_HEADER,
}


class FaultHandler:
    """Owns the reporter and the store. They call back here, so `release` must break the reference cycle."""

    section: str | None = None
    section_line = 0
    _lost_quadratic_term = False
    _last_error_line = 0
    _last_malformed_line = -2  # not -1, as a fault without a line counts as line 0

    def __init__(self, rules: Rules, path: str | None, is_packed: bool = False) -> None:
        self.is_packed = is_packed
        self._rules = rules
        self._path = path
        self._warned_of: list[Fault] = []
        self.reporter = Reporter(self._from_core, rules.dialect.levels)
        self.store = Store(rules, self.reporter)

    # Most reads need none of these three.

    @cached_property
    def _findings(self) -> Findings:
        return Findings(self._path, collects=self._rules.dialect.collects)

    @cached_property
    def _explained(self) -> set[bytes]:
        """The names whose absence has a known cause."""
        return set()

    @cached_property
    def _with_lost_bounds(self) -> set[bytes]:
        return set()

    def release(self) -> None:
        """Let the buffers go at once, not when the cycle collector next runs."""
        del self.reporter, self.store

    @property
    def has_errors(self) -> bool:
        return self._findings.has_errors

    def report(self, fault: Fault, excerpt: Excerpt = NOWHERE, detail: Detail = "", number: int = 0) -> None:
        """Report a fault that was found in Python."""
        if self.reporter.remark(fault):
            self._add(fault, *excerpt, detail, number)

    def diagnostics(self) -> list[Diagnostic]:
        """In the order of the file. A warning or note has the count of its kind."""
        if not self._warned_of and not self._rules.dialect.collects:
            return []
        for fault in self._warned_of:
            self._findings.set_count(fault, self.reporter.count(fault))
        return self._findings.diagnostics()

    def _from_core(self, code: int, line: int, text: bytes, start: int, length: int, number: int) -> None:
        fault = Fault(code)
        if fault == Fault.LINE_TOO_LONG:
            self._add(fault, line, text[:_KEPT_OF_LONG_LINE], slice(0, 1), "", 0)
            raise StopChecking
        if VERDICTS[fault].code == Code.NE_MPS_PACKED:  # nothing after such a fault can be decoded
            self._add(fault, line, b"", slice(0, 0), "", 0)
            raise StopChecking
        self._add(fault, line, text, slice(start, start + length), None, number)

    def _add(
        self, fault: Fault, line: int | None, raw: bytes, word: slice, detail: Detail | None, number: int
    ) -> None:
        dialect = self._rules.dialect
        severity = dialect.severity(fault) or "note"
        if dialect.collects and self._is_cascade(fault, line or 0, raw, raw[word], severity == "error"):
            return
        text, before, blamed = decode_around(raw, word)
        section = LATE_SECTIONS.get(fault, self.section) if line else None
        if detail is None:
            detail = hints.explain(fault, blamed, text, section, number, self.store, self._rules)
        if self.is_packed:  # the blamed word was decoded, and does not stand in the file's line
            text = ""
        verdict = VERDICTS[fault]
        diagnostic = Diagnostic(
            verdict.code,
            verdict.message.format(word=quote(blamed), detail=detail, number=number),
            severity=severity,
            line=line,
            column=len(before) + 1 if text else None,
            width=max(1, len(blamed)),
            section=section,
            text=text,
            path=self._findings.path,
        )
        if severity == "error" and not dialect.collects:
            raise dialect.make_error(fault, diagnostic, detail)
        if self._rules.on_warning is not None:
            self._rules.on_warning(diagnostic)
        if severity == "error":
            self._findings.add(diagnostic)
        else:
            self._warned_of.append(fault)
            self._findings.add(diagnostic, cause=fault)

    def _is_cascade(self, fault: Fault, line: int, text: bytes, word: bytes, is_error: bool) -> bool:
        """Whether a fault only follows from an error that is already listed."""
        follows = (
            (fault in _UNDECLARED and word in self._explained)
            or (fault in _CONSEQUENCES and self._last_error_line >= self.section_line > 0)
            or (LATE_SECTIONS.get(fault) == "BOUNDS" and word in self._with_lost_bounds)
            or (fault == Fault.UNSYMMETRIC and self._lost_quadratic_term)
            or (is_error and line == self._last_malformed_line + 1 and fault in _MALFORMED | _UNDECLARED)
        )
        if is_error and line:
            self._last_error_line = line
            if fault in _MALFORMED or (follows and line == self._last_malformed_line + 1):
                self._last_malformed_line = line
            if fault in _UNDECLARED:
                self._explained.add(word)
            # A faulty line declares nothing: not the row that it names, nor the column that it opens.
            words = text.split(maxsplit=3)
            if self.section == "BOUNDS":
                self._with_lost_bounds.update(words)
            self._lost_quadratic_term |= self.section in ("QMATRIX", "QCMATRIX")
            self._explained.update(
                words[:1] if self.section == "COLUMNS" else words[:3] if self._in_rows else ()
            )
        return follows

    @property
    def _in_rows(self) -> bool:
        return self.section in hints.ROW_SECTIONS
