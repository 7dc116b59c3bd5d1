"""Finds the model files that the paths on a command line stand for."""

import errno
import os
import sys
from collections.abc import Iterator, Sequence
from typing import IO, NamedTuple

import click

from mpsio._base.errors import ParseError
from mpsio._formats.file_names import format_with_suffix, split_suffixes
from mpsio._formats.identify import format_of
from mpsio._formats.table import FORMATS
from mpsio._io.codec_table import READABLE_SUFFIXES
from mpsio._io.source import open_source

STANDARD = "-"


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


def _is_model(path: str) -> bool:
    """By suffix, or else by content: netlib and MIPLIB 3 have names such as "afiro" and "p0033.gz"."""
    # Drop the stem, so that a file that is just called "mps" has no suffix.
    suffix, compression = split_suffixes(os.path.basename(path).partition(".")[2], READABLE_SUFFIXES)
    format = format_with_suffix(suffix)
    if not os.path.isfile(path):
        return format is not None and not os.path.exists(path)  # report a broken link, but never open a pipe
    if format is not None:
        return True
    try:
        with open_source(path, memory_map=False) as source:
            head, kind = source.head, format_of(source)
    except (OSError, ParseError, ImportError):
        return not suffix and compression not in (None, "zip")  # it may be a damaged model, so let it fail
    row = FORMATS.get(kind or "")
    return row is not None and row.is_unmistakable is not None and row.is_unmistakable(head, suffix)
