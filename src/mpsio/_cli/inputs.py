"""Finds the model files that the paths on a command line stand for."""

import errno
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any, BinaryIO

import click

from mpsio._batch.search import Found, is_collection, listed
from mpsio._batch.search import is_folder as is_folder_place
from mpsio._batch.search import search as search_place
from mpsio._formats.options import COMMON_OPTIONS, IN_BATCH
from mpsio._io.members import DEFAULT_MAX_BYTES, Access
from mpsio._io.url_text import redact

STANDARD = "-"


class Input(Found):
    """A file to work on, or why there is none."""

    @property
    def label(self) -> str:
        return "<stdin>" if self.path == STANDARD else redact(self.path)


def is_folder(path: str) -> bool:
    return path != STANDARD and is_folder_place(path)


def access_for(reading: dict[str, Any]) -> Access:
    return Access(max_bytes=reading.get("max_bytes", DEFAULT_MAX_BYTES))


@contextmanager
def repeated_access(reading: dict[str, Any]) -> Iterator[Access]:
    """Access for a command that goes through its archives several times, but fetches each only once."""
    downloads: dict[str, BinaryIO] = {}
    try:
        yield access_for(reading)._replace(downloads=downloads)
    finally:
        for file in downloads.values():
            file.close()


def holds_many(path: str, access: Access) -> bool:
    """Whether a path is a folder or an archive, rather than one model file."""
    return path != STANDARD and is_collection(path, access)


def reading_for(
    paths: Sequence[str], reading: dict[str, Any], access: Access | None = None
) -> dict[str, Any]:
    """The reading options for these paths. Among several files, each ignores what its format cannot use."""
    access = access or access_for(reading)
    is_batch = reading.keys() - COMMON_OPTIONS and (len(paths) > 1 or holds_many(paths[0], access))
    return reading | {IN_BATCH: True} if is_batch else reading


def source_of(path: str) -> str | IO[bytes]:
    if path != STANDARD:
        return path
    if sys.stdin is None:
        raise OSError(errno.EBADF, "standard input is closed")
    return sys.stdin.buffer


def require_one_stdin(paths: Sequence[str]) -> None:
    if paths.count(STANDARD) > 1:
        raise click.UsageError("standard input (-) can be read only once")


def find_inputs(paths: Sequence[str], reading: dict[str, Any]) -> list[Input] | Iterator[Input]:
    """A list, unless some inputs lie in a compressed or remote archive, and so are found as it is read."""
    require_one_stdin(paths)
    return listed(item for path in paths for item in search(path, access_for(reading)))


def search(
    path: str, access: Access, leave_out: str | None = None, lists_only: bool = False
) -> Iterator[Input]:
    """The model files that a path stands for. A folder or an archive without any is a failure."""
    is_empty = True
    for found in [Found(path)] if path == STANDARD else search_place(path, access, leave_out, lists_only):
        is_empty = False
        yield Input(*found)
    if is_empty:
        yield Input(
            path, ValueError(f"this {'folder' if is_folder(path) else 'archive'} holds no model files")
        )
