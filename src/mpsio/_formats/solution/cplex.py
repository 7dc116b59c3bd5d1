"""CPLEX's XML form. A document type is refused, so no entity is ever expanded or fetched."""

import re
import sys
from functools import cached_property
from xml.parsers import expat

from mpsio._base.codes import Code
from mpsio._formats.solution.state import Reading

_LIST_START = re.compile(rb"<(?:variables|linearConstraints)>[ \t]*\n")
_INDEX = re.compile(r"[0-9]{1,18}")
_DEFAULT_NAME = re.compile(r"x[1-9][0-9]*|Rg.+")
# The levels of writeLevel are: all columns, the integer ones, the nonzero ones, the nonzero integer ones.
_NONZERO_LEVEL, _INTEGER_LEVELS = "3", ("2", "4")


class CplexReader:
    """Reads the first solution of a document."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._parser.StartElementHandler = self._start
        self._root = ""
        self._solutions = 0
        self._has_variables = False
        self._skipped = 0  # bytes that the compiled reader took, and expat has not seen
        self._element_offset = -1

    def read(self) -> None:
        reading = self._reading
        reading.has_end_mark, reading.may_end_in_value = True, False
        try:
            self._feed()
        except expat.ExpatError as error:
            self._go_to(self._parser.ErrorByteIndex)
            message = f"the XML is cut off or damaged: {expat.ErrorString(error.code)}"
            raise reading.error(Code.NE_SOL_SYNTAX, message) from None
        if not self._has_variables:
            raise reading.no_solution()
        if self._solutions > 1:
            message = f"the file holds {self._solutions:,} solutions, and only the first is read"
            reading.warn(Code.NW_SOL_MORE_SOLUTIONS, message)

    def _feed(self) -> None:
        """Give expat all but the plain lines that open a list of columns or rows."""
        reading, text = self._reading, self._reading.text
        done = self._skipped = reading.offset + text[reading.offset : reading.next_offset].index(b"<")
        while found := _LIST_START.search(text, done):
            self._parser.Parse(text[done : found.end()], False)
            done = found.end()
            # If expat has not just met this tag, it may stand in a comment.
            if self._element_offset == found.start() and self._solutions == 1:
                done = reading.values.read_lines(text, done, "xml", sys.maxsize)
                self._skipped += done - found.end()
            else:
                break
        self._parser.Parse(text[done : reading.size], True)

    def _go_to(self, index: int) -> None:
        self._reading.offset = min(max(index, 0) + self._skipped, self._reading.size - 1)

    def _refuse_doctype(self, *_: object) -> None:
        self._go_to(self._parser.CurrentByteIndex)
        raise self._reading.error(Code.NE_WRONG_FORMAT, "a CPLEX solution has no DOCTYPE, but this file does")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        reading = self._reading
        self._go_to(self._parser.CurrentByteIndex)
        self._element_offset = reading.offset
        self._root = self._root or tag
        if self._root not in ("CPLEXSolution", "CPLEXSolutions"):
            raise reading.error(Code.NE_WRONG_FORMAT, "this is XML or HTML, but not a CPLEX solution")
        self._solutions += tag == "CPLEXSolution"
        if self._solutions != 1:
            return
        if tag == "header":
            self._take_header(attributes)
        elif tag == "variables":
            self._has_variables = True
        elif tag == "variable":
            if "value" not in attributes:
                raise reading.unexpected("a variable with a value")
            name = attributes["name"] if "name" in attributes else self._name_at(attributes.get("index", ""))
            reading.give(name, attributes["value"].strip())

    def _name_at(self, word: str) -> str:
        """The name of a column that has only an index. CPLEX's model files call index i ``x(i+1)``."""
        reading, names = self._reading, self._reading.model.col_names
        if not _INDEX.fullmatch(word):
            raise reading.unexpected("a variable with a name or an index")
        reading.is_by_position, index = True, int(word)
        return names[index] if index < len(names) and not self._has_default_names else f"x{index + 1}"

    @cached_property
    def _has_default_names(self) -> bool:
        """Whether CPLEX named the columns. An LP file may then hold them in another order."""
        return all(map(_DEFAULT_NAME.fullmatch, self._reading.model.col_names))

    def _take_header(self, attributes: dict[str, str]) -> None:
        reading, level = self._reading, attributes.get("writeLevel")
        if "objectiveValue" in attributes:
            reading.objective = reading.number(attributes["objectiveValue"].strip())
        reading.status = attributes.get("solutionStatusString")
        if attributes.get("primalFeasible") == "0":
            reading.call_infeasible()
        if level in _INTEGER_LEVELS or "MIPStartEffortLevel" in attributes:
            reading.lists = "some"
        elif level == _NONZERO_LEVEL:
            reading.lists = "nonzero"
