"""What follows the ENDATA of the problem that was read: more problems, or a quadratic part of this one."""

from mpsio._formats.mps.excerpts import Excerpt
from mpsio._formats.mps.fault_handler import FaultHandler
from mpsio._formats.mps.parser import Fault, Section
from mpsio._formats.mps.rules import Rules


class Trailer:
    """The warning for a NAME line waits for the next header, which shows what that line begins."""

    def __init__(self, rules: Rules, faults: FaultHandler, problem: bytes) -> None:
        self._rules = rules
        self._faults = faults
        self._problem = problem
        self._name_line: Excerpt | None = None
        self._is_other_problem = False

    def take_header(self, word: str, here: Excerpt, argument: Excerpt | None) -> None:
        section = self._rules.dialect.keywords[word].section
        if section == Section.QUADRATIC and not self._is_other_problem:
            self._faults.report(Fault.LATE_QUADRATIC_PART, self._name_line or here, word)
            self._name_line = None
            return
        self.finish()
        if section == Section.NAME:
            self._name_line = here
            has_same_name = argument is None or argument.blamed.split()[:1] == self._problem.split()[:1]
            self._is_other_problem |= self._rules.problem is not None and not has_same_name
        self._is_other_problem |= section == Section.ROWS

    def finish(self) -> None:
        name_line, self._name_line = self._name_line, None
        if name_line and self._rules.problem is None:
            self._faults.report(Fault.MORE_PROBLEMS, name_line)
