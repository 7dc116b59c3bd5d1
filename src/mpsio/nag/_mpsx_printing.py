"""What e04mzc and h02buc print: their settings, the lines as they are read, and a summary."""

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Self, TextIO

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import decode, escape
from mpsio._io.source import Segment, Source
from mpsio._model.model import Model
from mpsio.nag._errors import file_error
from mpsio.nag._outputs import NAME_LABELS, mps_names


class Printer:
    """Appends to a file, or else writes to standard output."""

    def __init__(self, outfile: str | os.PathLike[Any] | None) -> None:
        self._path = outfile or None
        self._file: TextIO = sys.stdout

    def __enter__(self) -> Self:
        if self._path is not None:
            try:
                self._file = open(self._path, "a", encoding="utf-8")
            except OSError as error:
                raise file_error(Code.NE_NOT_APPEND_FILE, "append to", error) from error
        return self

    def __exit__(self, kind: object, failure: object, traceback: object) -> None:
        if self._path is None:
            return
        if failure is not None:  # a later error must not hide the first one
            with suppress(OSError):
                self._file.close()
            return
        try:
            self._file.close()
        except OSError as error:
            raise file_error(Code.NE_NOT_CLOSE_FILE, "close", error, self._path) from error

    def write(self, lines: list[str]) -> None:
        try:
            self._file.write("".join(f"{escape(line)}\n" for line in lines))
            self._file.flush()
        except OSError as error:
            raise file_error(Code.NE_WRITE_ERROR, "write to", error, self._path) from error

    def settings(self, routine: str, settings: Mapping[str, object]) -> None:
        self.write([f"{routine}: settings", *(f"  {name} = {value!r}" for name, value in settings.items())])

    def summary(self, routine: str, model: Model, line_count: int) -> None:
        """Print the summary. The objective must still be a row of the model's matrix."""
        integers = np.count_nonzero(model.integrality)
        facts = {
            "Lines read": line_count,
            "Columns": f"{model.A.shape[1]} ({integers} integer)" if integers else model.A.shape[1],
            "Rows": f"{model.A.shape[0]} (with the objective)",
            **dict(zip(NAME_LABELS, mps_names(model), strict=True)),
        }
        self.write(
            [f"{routine}: MPS input", *(f"  {label}: {fact}".rstrip() for label, fact in facts.items())]
        )


class EchoedSource(Source):
    """Prints the lines of a source that one thread is reading.

    A segment is held back until the parser is past it, so that the echo can stop at the line of an error.
    """

    def __init__(self, source: Source, printer: Printer) -> None:
        self._source, self._printer = source, printer
        self.path, self.head = source.path, source.head
        self._held: list[bytes] = []
        self._printed = 0

    def next_segment(self) -> Segment | None:
        if (segment := self._source.next_segment()) is not None:
            self.echo()
            self._held = bytes(segment.buffer[segment.start : segment.end]).splitlines()
        return segment

    def release(self, segment: Segment) -> None:
        self._source.release(segment)

    def echo(self, last_line: int | None = None) -> None:
        """Print the lines that are held, up to this one of the file."""
        lines = self._held if last_line is None else self._held[: max(0, last_line - self._printed)]
        self._held = []
        self._printed += len(lines)
        self._printer.write([decode(line) for line in lines])
