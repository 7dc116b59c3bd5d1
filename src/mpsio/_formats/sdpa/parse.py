"""The parser of SDPA chunks that the pipeline drives: the header in Python, the rest in the core."""

from typing import Any, NamedTuple

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.tuning import tuning
from mpsio._formats.sample import is_binary
from mpsio._formats.sdpa.findings import OVERFLOW_CAUSE, WORD, Findings, Line, useful_length
from mpsio._formats.sdpa.header import Header, has_data
from mpsio._formats.sdpa.remarks import Remarks
from mpsio._formats.sdpa.sdpa_lines import Batch, Shape, header_line, objective_lines
from mpsio._formats.sdpa.sdpa_store import Store
from mpsio._io.source import Source
from mpsio._model.sdp_model import SDPModel, unchecked_sdp
from mpsio._model.sparse import index_type
from mpsio._native import pipeline as _pipeline
from mpsio._native.fields import Span


class _Body(NamedTuple):
    """What reads the lines from the first entry on."""

    shape: Shape
    store: Store
    remarks: Remarks
    first_line: int
    is_dense: bool


class Parser:
    def __init__(self, findings: Findings, *, nag: bool) -> None:
        self._findings = findings
        self._nag = nag
        self._header = Header(findings, nag)
        self._remarks: Remarks | None = None
        self._body: _Body | None = None
        self._head = b""
        self._line = 1  # the next to be committed
        self._header_end = 0  # the number of the header's last line
        self._has_opened_bracket = False  # after the header, as a dense file does

    @property
    def has_header(self) -> bool:
        return self._header.is_complete

    def run(self, source: Source, threads: int) -> None:
        # SDPA's lines have no limit, so text that has no lines must not be buffered to its end.
        if 0 in source.head and is_binary(source.head):
            self._findings.fail(Code.NE_INVALID_FORMAT, "this is binary data", Line(1, b""))
        self._head = source.head
        source.useful_length = useful_length
        _pipeline.run(self, source, threads)
        if self._body is None:
            self._end_without_entries(source)
        elif self._body.is_dense:
            self._check_dense_end(self._body)

    def _end_without_entries(self, source: Source) -> None:
        """A whole header is a model whose matrices are all zero, unless the file shows signs of a cut."""
        if not self.has_header and not source.head.strip(b" \t\r\n\x1a"):
            self._findings.fail(Code.NE_NOT_READ_FILE, "the file is empty")
        ends_in_objective = source.added_newline and self._line == self._header_end + 1
        if self._remarks is None or self._nag or ends_in_objective or self._has_opened_bracket:
            self._header.fail_at_end()
        self._start_body(self._remarks, is_dense=False)

    def _check_dense_end(self, body: _Body) -> None:
        if (place := body.store.missing_place()) is None:
            return
        if body.remarks.asterisks is not None:
            message = f"the dense matrices lack numbers, so this may be no comment; {OVERFLOW_CAUSE}"
            self._findings.fail(Code.NE_FILE_INCOMPLETE, message, *body.remarks.asterisks)
        matrix, block, row, col = place
        self._findings.fail(
            Code.NE_FILE_INCOMPLETE,
            f"the file ends before row {row + 1}, column {col + 1} of block {block + 1} of matrix"
            f" {matrix} (it is read as dense: line {body.first_line} is not a sparse entry)",
        )

    def model(self) -> SDPModel:
        assert self._body is not None
        c, sizes = self._header.objective, self._header.sizes
        kind = index_type(len(c), len(sizes), int(abs(sizes).max()))
        *places, value = self._body.store.finish()
        fields: dict[str, Any] = {"c": c, "block_sizes": sizes.astype(kind)}
        for name, part in zip(("matrix", "block", "row", "col"), places, strict=True):
            fields[name] = part.astype(kind, copy=False)
        warnings = tuple(self._findings.diagnostics())
        fields.update(value=value, integrality=self._body.remarks.integrality, warnings=warnings)
        return unchecked_sdp(fields)

    # The pipeline's steps

    @property
    def epoch(self) -> int:
        return self._body is not None

    def new_parsed(self) -> Batch:
        return Batch()

    def prepare(self, batch: Batch, span: Span) -> int:
        if (body := self._body) is None:
            return 0
        batch.read(body.shape, span, 0)
        return 1

    def commit(self, batch: Batch, span: Span) -> None:
        offset = 0 if self._body else self._read_header(span)
        if (body := self._body) is None:
            return
        if not batch.is_read:
            batch.read(body.shape, span, offset)
        batch.is_read = False
        body.store.add(batch, self._line)
        for remark, line, word, detail, text, count in batch.remarks(span, offset):
            body.remarks.take(remark, Line.trimmed(self._line + line, text), word, detail, count, body.store)
        self._line += batch.line_count

    def deliver(self, batch: Batch) -> None:
        """Nothing is left to do: the search for repeats needs the entries in place."""

    def _read_header(self, span: Span) -> int:
        """Take the lines before the first entry, and return where that starts."""
        offset = 0
        while True:
            if tuning.fast_path and self._header.missing_coefficients:
                offset = self._read_coefficients(span, offset)
            idle, text, start, offset = header_line(span, offset, self._nag, self._header.is_in_list)
            self._line += idle
            if text is None:
                return start
            line = Line.trimmed(self._line, text)
            if self._remarks is None:
                self._header.take(line)
                if self._header.is_complete:
                    self._remarks = Remarks(self._findings, self._header, self._nag)
                    self._header_end = line.number
            elif has_data(line.text):
                self._start_body(self._remarks, is_dense=self._header.is_dense(line, self._head))
                return start
            elif WORD.search(line.text):
                self._remarks.take_comment(line)
            else:
                self._has_opened_bracket |= b"{" in line.text or b"(" in line.text
            self._line += 1

    def _read_coefficients(self, span: Span, offset: int) -> int:
        """Take a run of the objective's lines in one step, as there may be millions."""
        numbers, count, last, offset = objective_lines(span, offset, self._header.missing_coefficients)
        if count:
            self._line += count
            self._header.take_coefficients(numbers, Line(self._line - 1, last))
        return offset

    def _start_body(self, remarks: Remarks, *, is_dense: bool) -> None:
        header = self._header
        remarks.is_dense = is_dense
        sizes = header.sizes.astype(np.int32)
        shape = Shape(
            len(header.objective), sizes, is_dense, self._nag, tuning.instruction_set, tuning.fast_path
        )
        self._body = _Body(shape, Store(shape), remarks, self._line, is_dense)
