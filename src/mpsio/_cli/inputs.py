"""Finds the model files that the paths on a command line stand for."""

import errno
import os
import re
import sys
from collections.abc import Iterator, Sequence
from typing import IO, NamedTuple

import click

from mpsio._base.errors import ParseError
from mpsio._formats.mps.writer.kinds import kind_of
from mpsio._formats.sniff import format_of
from mpsio._io.source import open_source

STANDARD = "-"
_ROWS_HEADER = re.compile(rb"(?i)(?<![^\r\n])[ \t]*ROWS[ \t]*[\r\n]")


class Input(NamedTuple):
    """A file to work on, or why there is none."""

    path: str
    error: Exception | None = None

    @property
    def label(self) -> str:
        return "<stdin>" if self.path == STANDARD else self.path


def is_folder(path: str) -> bool:
    return path != STANDARD and os.path.isdir(path)


def source_of(path: str) -> str | IO[bytes]:
    if path != STANDARD:
        return path
    if sys.stdin is None:
        raise OSError(errno.EBADF, "standard input is closed")
    return sys.stdin.buffer


def require_one_stdin(paths: Sequence[str]) -> None:
    if paths.count(STANDARD) > 1:
        raise click.UsageError("standard input (-) can be read only once")


def find_inputs(paths: Sequence[str]) -> list[Input]:
    require_one_stdin(paths)
    return [found for path in paths for found in (search(path) if is_folder(path) else [Input(path)])]


def search(folder: str, leave_out: str | None = None) -> list[Input]:
    """The model files in and below a folder, by name. Hidden entries and links to folders are passed over."""
    return list(_walk(folder, leave_out)) or [Input(folder, ValueError("this folder holds no model files"))]


def _walk(top: str, leave_out: str | None) -> Iterator[Input]:
    unreadable: list[OSError] = []
    for folder, folders, names in os.walk(top, onerror=unreadable.append):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".") and os.path.realpath(os.path.join(folder, name)) != leave_out
        )
        paths = (os.path.join(folder, name) for name in sorted(names) if not name.startswith("."))
        yield from map(Input, filter(_is_model, paths))
    yield from (Input(error.filename, error) for error in unreadable)


def without_lzma(name: str) -> str:
    """Drop the suffix of the one compression that is read but not written, which `kind_of` does not know."""
    stem, suffix = os.path.splitext(name)
    return stem if suffix.lower() == ".lzma" else name


def _is_model(path: str) -> bool:
    """By suffix, or else by content: netlib and MIPLIB 3 have names such as "afiro" and "p0033.gz"."""
    name = without_lzma(os.path.basename(path)).lower()
    format, compression = kind_of(name) if "." in name else (None, None)
    if not os.path.isfile(path):
        return format is not None and not os.path.exists(path)  # report a broken link, but never open a pipe
    if format is not None:
        return True
    suffix = os.path.splitext(os.path.splitext(name)[0] if compression else name)[1]
    try:
        with open_source(path, memory_map=False) as source:
            head, kind = source.head, format_of(source)
    except (OSError, ParseError, ImportError):
        return not suffix and compression not in (None, "zip")  # it may be a damaged model, so let it fail
    if kind == "sdpa":
        return suffix == ".dat"  # any table of numbers looks like SDPA
    return kind == "mps" and _ROWS_HEADER.search(head) is not None
