"""Gives each fault among the entries its message, and reads SCIP-SDP's comment blocks."""

import re

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.findings import Findings
from mpsio._formats.sdpa.header import Header
from mpsio._formats.sdpa.lines import OVERFLOW_CAUSE, NumberedLine, report_nbsp
from mpsio._formats.sdpa.parser import Fault, Store
from mpsio._formats.sdpa.records import LineFault

# SCIP-SDP looks only at the start of the line, and its own files have *INTEGERS* too.
_BLOCK_KEYWORD = re.compile(rb"(?i)\s*\*(?:(INTEGER|RANK1)|\s+(INTEGER|RANK1)S?[\s*]*$)")
_STARRED_WORD = re.compile(rb"\s*\*\s*(\S*)")
_INDEX = re.compile(rb"[+-]?\d{1,18}")
_PROSE = re.compile(rb"$|[A-Za-z*\x80-\xff]|[-=]{2}")
_OVERFLOWED_MATRIX = re.compile(rb"\s*\*{2,}(?:[\s,]+\d+){3}[\s,]+[-+]?\.?\d[-+.\dEeDd]*\s*$")
# One wrong count in the header, or one unsupported feature, makes many lines faulty. They get one diagnostic.
_SHARED_CAUSES = (Fault.BAD_MATRIX, Fault.BAD_BLOCK, Fault.INDICATOR)
_CAUSES_BY_BLOCK = (Fault.BAD_INDEX, Fault.OFF_DIAGONAL)


class FaultHandler:
    def __init__(self, findings: Findings, header: Header, nag: bool) -> None:
        self._findings = findings
        self._header = header
        self._nag = nag
        self._keyword = b""
        # The first comment that may be Fortran's asterisks. It explains a dense file that lacks numbers.
        self.asterisks: tuple[NumberedLine, slice] | None = None
        self.is_dense = False
        self.integrality = np.zeros(len(header.objective), np.uint8)

    def take(self, found: LineFault, line: NumberedLine, store: Store) -> None:
        fault, word, detail, count = found.fault, found.word, found.detail, found.occurrences
        if fault == Fault.STAR_COMMENT:
            self.take_comment(line)
        elif fault == Fault.ASTERISKS:
            self._note_asterisks(line, word)
        elif fault == Fault.NON_BREAKING_SPACE:
            report_nbsp(self._findings, line, is_error=self._nag, count=count)
        elif fault == Fault.REPEATED:
            message = f"this place already has an entry, on line {store.line_of(detail)}"
            if line.word(2) != line.word(3):
                message += " (row and column may be swapped: give one triangle only)"
            self._findings.report(Code.NE_DUPLICATE_ELEMENT, message, line, line.span(0, 4))
        else:
            cause = self._cause(fault, line, detail)
            if not self._findings.count_if_reported(cause):
                code, message = self._explain(fault, line, word, detail)
                self._findings.report(code, message, line, line.span(word), cause=cause, count=count)

    def take_comment(self, line: NumberedLine) -> None:
        """After ``*INTEGER``, each line such as ``*3`` makes a variable integer."""
        if self._nag:
            self._findings.fail(Code.NE_INVALID_FORMAT, "comments may only open the file", line, line.span(0))
        self._note_asterisks(line, 0)
        if _OVERFLOWED_MATRIX.match(line.text) and not self.is_dense:
            self._findings.report(Code.NE_INVALID_FORMAT, OVERFLOW_CAUSE, line, line.span(0))
        elif keyword := _BLOCK_KEYWORD.match(line.text):
            self._keyword = (keyword[1] or keyword[2]).upper()
            if self._keyword == b"RANK1":
                message = "SCIP-SDP's rank-one constraints are not supported"
                self._findings.report(Code.NE_SDPA_EXTENSION, message, line, line.span(0))
        elif self._keyword == b"INTEGER" and (starred := _STARRED_WORD.match(line.text)):
            word, span, variables = starred[1], slice(*starred.span(1)), len(self.integrality)
            if _INDEX.fullmatch(word) and 1 <= int(word) <= variables:
                self.integrality[int(word) - 1] = 1
            elif _INDEX.fullmatch(word):
                message = f"integer variable {int(word)} is not between 1 and {variables}"
                self._findings.report(Code.NE_OUT_OF_RANGE, message, line, span)
            elif not _PROSE.match(word):
                message = "expected the number of an integer variable, as in *1"
                self._findings.report(Code.NE_INVALID_FORMAT, message, line, span)

    def _note_asterisks(self, line: NumberedLine, word: int) -> None:
        if self.asterisks is None and line.is_overflow(word):
            self.asterisks = line, line.span(word)

    @staticmethod
    def _cause(fault: int, line: NumberedLine, block: int) -> tuple[int, int] | None:
        if fault in _SHARED_CAUSES or (fault == Fault.TOO_MANY_WORDS and line.comma_hint()):
            return fault, 0
        return (fault, block) if fault in _CAUSES_BY_BLOCK else None

    def _explain(self, fault: int, line: NumberedLine, word: int, detail: int) -> tuple[Code, str]:
        entry = "an entry is matrix, block, row, column and value"
        match fault:
            case Fault.LOWER_TRIANGLE if self._nag:
                return Code.NE_INVALID_CS, "this entry is not in the upper triangle"
            case Fault.LOWER_TRIANGLE:
                return Code.NW_SDPA_LOWER_TRIANGLE, "an entry below the diagonal is mirrored above it"
            case Fault.UNSYMMETRIC:
                return Code.NW_SDPA_UNSYMMETRIC, "this block is not symmetric: its upper triangle is used"
            case Fault.TOO_FEW_WORDS if line.is_overflow(word):
                return Code.NE_WRONG_NUM_TOKENS, OVERFLOW_CAUSE
            case Fault.TOO_FEW_WORDS:
                return Code.NE_WRONG_NUM_TOKENS, f"{entry}, but this line has {detail} of the 5"
            case Fault.TOO_MANY_WORDS:
                return Code.NE_WRONG_NUM_TOKENS, f"{entry}, but this line has more{line.comma_hint()}"
            case Fault.SURPLUS:
                message = "the dense matrices are complete before this number"
                return Code.NE_WRONG_NUM_TOKENS, message + line.comma_hint()
            case Fault.BAD_INTEGER | Fault.BAD_NUMBER:
                return Code.NE_INVALID_FORMAT, line.why_not_a_number(word, fault == Fault.BAD_INTEGER)
            case Fault.BAD_MATRIX:
                variables = len(self.integrality)
                return Code.NE_OUT_OF_RANGE, f"matrix {line.quoted(word)} is not between 0 and {variables}"
            case Fault.BAD_BLOCK:
                blocks = len(self._header.sizes)
                return Code.NE_OUT_OF_RANGE, f"block {line.quoted(word)} is not between 1 and {blocks}"
            case Fault.BAD_INDEX:
                index = f"{'row' if word == 2 else 'column'} {line.quoted(word)}"
                size = abs(int(self._header.sizes[detail - 1]))
                return Code.NE_INVALID_CS, f"{index} is not between 1 and {size}, the size of block {detail}"
            case Fault.OFF_DIAGONAL:
                return (
                    Code.NE_DIAG_ELEMENTS,
                    f"block {detail} is diagonal, but this entry is off its diagonal",
                )
        assert fault == Fault.INDICATOR
        message = "a negative matrix marks one of SCIP-SDP's indicator constraints, which are not supported"
        return Code.NE_SDPA_EXTENSION, message
