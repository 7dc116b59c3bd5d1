"""Turns the faults of one LP read into diagnostics, in the order of the file."""

from mpsio._base.errors import Diagnostic, decode, quote
from mpsio._base.findings import Findings, StopChecking, decode_around
from mpsio._base.pasted import describe_pasted
from mpsio._formats.lp.parser import Fault, Parser
from mpsio._formats.verdicts import Verdict
from mpsio._native.report import Level, Reporter

# A line may be as long as the file. A diagnostic keeps this many bytes of it after the fault, and as many
# characters before it if the fault lies further along than _LONGEST_KEPT_START.
_WINDOW = 1000
_LONGEST_KEPT_START = 1 << 16
_FATAL = (Fault.NO_SECTION, Fault.EMPTY_FILE)
_MISPLACED_NAME = (
    Fault.EXPECTED_SIGN,
    Fault.EXPECTED_VALUE,
    Fault.BAD_BOUND,
    Fault.TEXT_AFTER_ROW,
    Fault.EXPECTED_NAME,
)


class FaultHandler:
    """The parser calls back here, so `release` must break the reference cycle."""

    parser: Parser

    def __init__(self, findings: Findings, verdicts: dict[Fault, Verdict], strict: bool) -> None:
        """A fault that has no verdict is accepted in silence."""
        self._findings, self._verdicts = findings, verdicts
        self._unsorted: list[tuple[Fault, Diagnostic]] = []
        self._counted: list[Fault] = []
        levels = bytearray(Fault.FAULT_COUNT)
        for fault, verdict in verdicts.items():
            is_error = verdict.severity == "error" or (strict and verdict.severity == "warning")
            levels[fault] = Level.ALWAYS if is_error else Level.ONCE
        self._levels = bytes(levels)
        self.reporter = Reporter(self._take, self._levels)

    def release(self) -> None:
        del self.reporter, self.parser

    def sort_faults(self) -> None:
        """The store finds a chunk's faults in several passes, so only now is the earliest known."""
        found, self._unsorted = self._unsorted, []
        for fault, diagnostic in sorted(found, key=_place):
            is_counted = self._levels[fault] == Level.ONCE
            self._findings.add(diagnostic, cause=fault if is_counted else None)
            if is_counted:
                self._counted.append(fault)
            if fault in _FATAL:
                raise StopChecking

    def set_counts(self) -> None:
        for fault in self._counted:
            self._findings.set_count(fault, self.reporter.count(fault))

    def _take(self, code: int, line: int, raw: bytes, start: int, length: int, number: int) -> None:
        fault = Fault(code)
        verdict = self._verdicts[fault]
        length = min(length, _LONGEST_KEPT_START)
        text, before, word = decode_around(raw[: start + length + _WINDOW], slice(start, start + length))
        dropped = len(before) - _WINDOW if len(before) > _LONGEST_KEPT_START else 0
        message = verdict.message
        if fault in _MISPLACED_NAME and (flaw := _pasted_near(word, before[-_WINDOW:])):
            message = flaw.replace("{", "{{").replace("}", "}}")
        column = decode(self.parser.column_name(number)) if "{column}" in verdict.message else ""
        diagnostic = Diagnostic(
            verdict.code,
            message.format(word=quote(word) if word else "the end of the file", column=quote(column)),
            severity=verdict.severity or "note",
            line=line if line and fault not in (Fault.EMPTY_FILE, Fault.NO_OBJECTIVE) else None,
            column=len(before) + 1 if text else None,
            width=max(len(word), 1),
            section=self.parser.section if text and fault < Fault.NEGATIVE_UPPER else None,
            text=text[dropped:],
            text_column=dropped + 1,
            path=self._findings.path,
        )
        self._unsorted.append((fault, diagnostic))


def _pasted_near(word: str, before: str) -> str:
    """A pasted sign is read as a name, so the fault may only show at the word after it."""
    for suspect in (word, *before.rsplit(maxsplit=1)[-1:]):
        if flaw := describe_pasted(suspect):
            return f"{quote(suspect)} {flaw}"
    return ""


def _place(found: tuple[Fault, Diagnostic]) -> tuple[bool, int, int, int]:
    fault, diagnostic = found
    return diagnostic.line is None, diagnostic.line or 0, diagnostic.column or 0, fault
