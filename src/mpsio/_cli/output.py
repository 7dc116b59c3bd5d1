"""Prints text, tables, JSON, CSV and progress. What comes from a file stays text in each."""

import csv
import io
import json
import math
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from types import TracebackType
from typing import Any, ClassVar, Literal, Self

from mpsio._base.errors import Diagnostic, ParseError, escape
from mpsio._cli.advice import in_flags
from mpsio._io.url_text import redact, without_secrets

_FORMULA_STARTS = ("=", "+", "-", "@")
_BAR_DELAY = 0.3  # seconds; a quick read would only make the bar flicker
_COLUMN_GAP = "  "


class Bar:
    """A progress bar on standard error if that is a terminal, which leaves no trace."""

    shown: ClassVar[Any] = None  # the rich Progress that is on the screen

    def __init__(self, label: str, unit: str) -> None:
        self._label, self._unit = escape(label), unit
        self._is_wanted = sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + (_BAR_DELAY if unit == "bytes" else 0)

    def update(self, done: int, total: int | None) -> None:
        if not self._is_wanted or time.monotonic() < self._due:
            return
        if Bar.shown is None:
            Bar.shown = self._make()
            Bar.shown.add_task(self._label, completed=done, total=total)
            Bar.shown.start()
        Bar.shown.update(Bar.shown.task_ids[0], completed=done, total=total)

    def _make(self) -> Any:
        from rich import console, progress

        return progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.DownloadColumn() if self._unit == "bytes" else progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            console=(screen := console.Console(stderr=True)),
            disable=not screen.is_interactive,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        shown, Bar.shown = Bar.shown, None
        if shown is not None:
            shown.live.stop()


def say(text: str, err: bool = False) -> None:
    """Print text that is safe already, above any progress bar."""
    stream = sys.stderr if err else sys.stdout
    if stream is None:  # it was closed before the start
        return
    if Bar.shown is not None and stream.isatty():
        Bar.shown.console.out(text, highlight=False)
    else:
        print(text, file=stream, flush=True)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def worded(diagnostic: Diagnostic, path: str | None = None) -> Diagnostic:
    """With flags in the place of keywords, and the path as the user typed it."""
    return replace(diagnostic, message=in_flags(diagnostic.message), path=path or diagnostic.path)


def reason(error: BaseException, is_writing: bool = False) -> str:
    """The cause on one line, without the path of the input or the secrets of any URL."""
    if isinstance(error, ParseError):
        return f"{error.code}: {in_flags(error.message, is_writing)}"
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        text = error.strerror
    elif isinstance(error, OSError | ValueError | ImportError):
        text = in_flags(str(error), is_writing)
    else:
        text = f"{type(error).__name__}: {error}"
    return escape(without_secrets(text, "", None))


def describe(error: BaseException, path: str | None = None) -> str:
    if isinstance(error, ParseError):
        return str(worded(error.diagnostic, path))
    name = str(path or getattr(error, "filename", None) or "mpsio")
    return f"{escape(redact(name))}: {reason(error)}"


def terminal_width() -> int | None:
    """The columns of standard output, if that is a terminal."""
    if sys.stdout is None or not sys.stdout.isatty():
        return None
    import shutil

    return shutil.get_terminal_size().columns


def table_lines(rows: Sequence[Sequence[str]], text_columns: int, width: int | None = None) -> list[str]:
    """Line up the rows, whose first so many cells hold text and the rest numbers. No cell is ever cut.

    A first cell that would make the table wider than `width` gets a line to itself.
    """
    from rich.cells import cell_len

    rows = [[_printable(cell) for cell in row] for row in rows]
    sizes = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    if width is not None:
        room = width - sum(len(_COLUMN_GAP) + size for size in sizes[1:])
        sizes[0] = max((size for row in rows if (size := cell_len(row[0])) <= room), default=0)

    def padded(position: int, cell: str) -> str:
        blanks = " " * (sizes[position] - cell_len(cell))
        return cell + blanks if position < text_columns else blanks + cell

    lines = []
    for first, *rest in rows:
        if cell_len(first) > sizes[0]:
            lines.append(first)
            first = ""
        lines.append(_COLUMN_GAP.join(padded(*cell) for cell in enumerate([first, *rest])))
    return lines


def fits(lines: Iterable[str], width: int | None) -> bool:
    from rich.cells import cell_len

    return width is None or all(cell_len(line) <= width for line in lines)


def _printable(text: str) -> str:
    """As it will appear, so that the columns line up."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return escape(text).encode(encoding, "backslashreplace").decode(encoding)


def say_json(content: object) -> None:
    say(json.dumps(_finite(content), indent=2, allow_nan=False))


def _finite(content: object) -> object:
    """JSON has no infinity, so that becomes the string "inf" or "-inf"."""
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_finite(value) for value in content]
    return str(content) if isinstance(content, float) and not math.isfinite(content) else content


def say_csv(row: Iterable[object]) -> None:
    cells = [_inert(cell) if isinstance(cell, str) else cell for cell in row]
    line = io.StringIO()
    # Unquoted, a semicolon would start a new cell in a spreadsheet that splits on those.
    quoting: Literal[0, 1, 2, 3] = (
        csv.QUOTE_NONNUMERIC if any(";" in str(cell) for cell in cells) else csv.QUOTE_MINIMAL
    )
    csv.writer(line, lineterminator="", quoting=quoting).writerow(cells)
    say(line.getvalue())


def _inert(text: str) -> str:
    """A leading apostrophe makes a spreadsheet take the cell for text."""
    text = escape(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
