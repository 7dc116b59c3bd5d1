"""Runs the SDPA parser over an open source. Python reads the header, and compiled code the rest."""

from typing import NamedTuple

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.findings import Findings
from mpsio._base.tuning import tuning
from mpsio._formats.sample import is_binary
from mpsio._formats.sdpa.faults import FaultHandler
from mpsio._formats.sdpa.header import Header, has_data
from mpsio._formats.sdpa.lines import OVERFLOW_CAUSE, WORD, NumberedLine, useful_length
from mpsio._formats.sdpa.parser import Driver, Shape, Store, header_line, objective_lines
from mpsio._formats.sdpa.records import LineFault
from mpsio._io.source import Source
from mpsio._model.sdp_model import SDPModel, unchecked_sdp
from mpsio._model.sparse import index_type
from mpsio._native import pipeline as _pipeline
from mpsio._native.fields import Span


class _Body(NamedTuple):
    """What reads the lines from the first entry on."""

    store: Store
    faults: FaultHandler
    first_line: int
    is_dense: bool


class Parser:
    def __init__(self, findings: Findings, *, nag: bool) -> None:
        self._findings = findings
        self._nag = nag
        self._header = Header(findings, nag)
        self._faults: FaultHandler | None = None
        self._body: _Body | None = None
        self._head = b""
        self._driver = Driver(self._read_header, self._take_faults)
        self._header_end = 0  # the number of the header's last line
        self._has_opened_bracket = False  # after the header, as a dense file does

    @property
    def has_header(self) -> bool:
        return self._header.is_complete

    def run(self, source: Source, threads: int) -> None:
        # SDPA's lines have no limit, so text that has no lines must not be buffered to its end.
        if 0 in source.head and is_binary(source.head):
            self._findings.fail(Code.NE_INVALID_FORMAT, "this is binary data", NumberedLine(1, b""))
        self._head = source.head
        source.useful_length = useful_length
        try:
            _pipeline.run(self._driver, source, threads)
        finally:
            self._driver.release()
        if self._body is None:
            self._end_without_entries(source)
        elif self._body.is_dense:
            self._check_dense_end(self._body)

    def _end_without_entries(self, source: Source) -> None:
        """A whole header is a model whose matrices are all zero, unless the file shows signs of a cut."""
        if not self.has_header and not source.head.strip(b" \t\r\n\x1a"):
            self._findings.fail(Code.NE_NOT_READ_FILE, "the file is empty")
        ends_in_objective = source.added_newline and self._driver.line == self._header_end + 1
        if self._faults is None or self._nag or ends_in_objective or self._has_opened_bracket:
            self._header.fail_at_end()
        self._start_body(self._faults, is_dense=False)

    def _check_dense_end(self, body: _Body) -> None:
        if (position := body.store.missing_position()) is None:
            return
        if body.faults.asterisks is not None:
            message = f"the dense matrices lack numbers, so this may be no comment; {OVERFLOW_CAUSE}"
            self._findings.fail(Code.NE_FILE_INCOMPLETE, message, *body.faults.asterisks)
        matrix, block, row, col = position
        self._findings.fail(
            Code.NE_FILE_INCOMPLETE,
            f"the file ends before row {row + 1}, column {col + 1} of block {block + 1} of matrix"
            f" {matrix} (it is read as dense: line {body.first_line} is not a sparse entry)",
        )

    def model(self) -> SDPModel:
        assert self._body is not None
        c, sizes = self._header.objective, self._header.sizes
        kind = index_type(len(c), len(sizes), int(abs(sizes).max()))
        entries = self._body.store.finish()
        return unchecked_sdp(
            {
                "c": c,
                "block_sizes": sizes.astype(kind),
                "matrix": entries.matrix.astype(kind, copy=False),
                "block": entries.block.astype(kind, copy=False),
                "row": entries.row.astype(kind, copy=False),
                "col": entries.col.astype(kind, copy=False),
                "value": entries.value,
                "integrality": self._body.faults.integrality,
                "warnings": tuple(self._findings.diagnostics()),
            }
        )

    # The driver's calls

    def _take_faults(self, faults: list[LineFault]) -> None:
        assert self._body is not None
        for found in faults:
            line = NumberedLine.trimmed(self._driver.line + found.line, found.text)
            self._body.faults.take(found, line, self._body.store)

    def _read_header(self, span: Span) -> int:
        """Take the lines before the first entry, and return where that starts."""
        offset = 0
        while True:
            if tuning.fast_path and self._header.missing_coefficients:
                offset = self._read_coefficients(span, offset)
            skipped, text, start, offset = header_line(span, offset, self._nag, self._header.is_in_list)
            self._driver.line += skipped
            if text is None:
                return start
            line = NumberedLine.trimmed(self._driver.line, text)
            if self._faults is None:
                self._header.take(line)
                if self._header.is_complete:
                    self._faults = FaultHandler(self._findings, self._header, self._nag)
                    self._header_end = line.number
            elif has_data(line.text):
                self._start_body(self._faults, is_dense=self._header.is_dense(line, self._head))
                return start
            elif WORD.search(line.text):
                self._faults.take_comment(line)
            else:
                self._has_opened_bracket |= b"{" in line.text or b"(" in line.text
            self._driver.line += 1

    def _read_coefficients(self, span: Span, offset: int) -> int:
        """Take a run of the objective's lines in one step, as there may be millions."""
        numbers, count, last, offset = objective_lines(span, offset, self._header.missing_coefficients)
        if count:
            self._driver.line += count
            self._header.take_coefficients(numbers, NumberedLine(self._driver.line - 1, last))
        return offset

    def _start_body(self, faults: FaultHandler, *, is_dense: bool) -> None:
        header = self._header
        faults.is_dense = is_dense
        sizes = header.sizes.astype(np.int32)
        shape = Shape(
            len(header.objective), sizes, is_dense, self._nag, tuning.instruction_set, tuning.fast_path
        )
        self._body = _Body(Store(shape), faults, self._driver.line, is_dense)
        self._driver.start_body(self._body.store)
