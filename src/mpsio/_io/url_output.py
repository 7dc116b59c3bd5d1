"""Writes to URLs through fsspec, so that a failed upload leaves the old file whole."""

import errno
import io
import os
import posixpath
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, cast

from mpsio._base.extras import require
from mpsio._io.url_text import StorageOptions, is_http, redact
from mpsio._io.urls import Place


def _writable_place(url: str, storage_options: StorageOptions) -> Place:
    if is_http(url):
        raise OSError(errno.EROFS, "an HTTP URL can only be read", redact(url))
    return Place(url, storage_options)


def make_folder_for(url: str, storage_options: StorageOptions = None) -> None:
    place = _writable_place(url, storage_options)
    place.call(lambda: place.system.makedirs(posixpath.dirname(place.path), exist_ok=True))


@contextmanager
def url_output(url: str, storage_options: StorageOptions = None) -> Iterator[IO[bytes]]:
    """A file under a hidden name, which takes the URL's place once all its bytes have arrived."""
    place = _writable_place(url, storage_options)
    system, call = place.system, place.call
    if url.endswith("/") or call(lambda: system.isdir(place.path)):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), place.name)
    temporary = posixpath.join(posixpath.dirname(place.path), f".mpsio-{os.urandom(8).hex()}.tmp")
    file = call(lambda: system.open(temporary, "wb"))
    upload = _Upload(file, call)

    def require_whole(path: str) -> None:
        system.invalidate_cache()
        if (size := system.size(path)) != upload.size:
            raise OSError(f"the transfer is incomplete: {size} of {upload.size} bytes were stored")

    try:
        yield cast(IO[bytes], upload)
        call(lambda: file.__exit__(None, None, None))
        call(lambda: require_whole(temporary))
        call(lambda: _move(system, temporary, place.path))
        call(lambda: require_whole(place.path))
    except BaseException:
        with suppress(Exception):
            file.close()
        with suppress(Exception):
            system.rm_file(temporary)
        raise


def _move(system: Any, old: str, new: str) -> None:
    """A driver's own `mv` takes names literally, but the one that fsspec supplies expands patterns."""
    driver = system
    while hasattr(getattr(driver, "fs", None), "cp_file"):  # a cache, for one, wraps another file system
        driver = driver.fs
    if type(driver).mv is require("url", "a URL").AbstractFileSystem.mv:
        system.cp_file(old, new)
        system.rm_file(old)
    else:
        system.mv(old, new)


class _Upload(io.BufferedIOBase):
    """Counts the bytes that go to a driver's file."""

    def __init__(self, file: Any, call: Callable[..., Any]) -> None:
        self._file, self._call = file, call
        self.size = 0

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        piece = bytes(data)
        self._call(lambda: self._file.write(piece))
        self.size += len(piece)
        return len(piece)
