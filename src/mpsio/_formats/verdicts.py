"""What a format's table of faults says about each: its severity, its code and its message."""

from typing import NamedTuple

from mpsio._base.codes import Code
from mpsio._base.errors import Severity


class Verdict(NamedTuple):
    severity: Severity | None  # None accepts the fault in silence
    code: Code
    message: str


def error(code: Code, message: str) -> Verdict:
    return Verdict("error", code, message)


def warning(code: Code, message: str) -> Verdict:
    return Verdict("warning", code, message)
