"""Reads and lists URLs through fsspec, which is imported only when there is one.

Nothing about a URL is kept between two calls, and every size is that of the file or response that was opened.
"""

import errno
import io
import os
import posixpath
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any, Literal, TypeAlias, TypeVar

from mpsio._base.errors import escape
from mpsio._base.extras import require
from mpsio._base.interruptions import is_from_caller
from mpsio._io.remote_file import RemoteFile, Transfer
from mpsio._io.url_text import StorageOptions, is_http, is_url, join_url, redact, without_secrets

T = TypeVar("T")
Kind: TypeAlias = Literal["file", "folder", "missing"]

_ERROR_NUMBERS = {
    FileNotFoundError: errno.ENOENT,
    PermissionError: errno.EACCES,
    IsADirectoryError: errno.EISDIR,
    NotADirectoryError: errno.ENOTDIR,
    TimeoutError: errno.ETIMEDOUT,
    NotImplementedError: errno.ENOTSUP,
}


def open_url(
    url: str, storage_options: StorageOptions = None, wants_ranges: bool = False, accepts_page: bool = True
) -> RemoteFile:
    """One stream, or with `wants_ranges` a seekable file if the server allows it.

    A folder raises `IsADirectoryError`. So does a web page that stands for one, unless `accepts_page` is set.
    """
    place = Place(url, storage_options)
    return RemoteFile(place.call(lambda: place.open(wants_ranges, accepts_page)), place.name, place.call)


def url_kind(url: str, storage_options: StorageOptions = None) -> Kind:
    try:
        with open_url(url, storage_options, wants_ranges=True, accepts_page=False):
            return "file"
    except IsADirectoryError:
        return "folder"
    except (FileNotFoundError, NotADirectoryError):
        return "missing"


def list_url(url: str, storage_options: StorageOptions = None) -> list[tuple[str, str, bool]]:
    """What a folder holds, by name: each entry's name, its URL, and whether it is a folder."""
    place = Place(url, storage_options)
    slash = "/" if is_http(url) else ""  # a page has this ending, and asking without it costs a redirect
    entries = sorted(place.call(place.entries))
    return [(name, join_url(url, name + slash * is_folder), is_folder) for name, is_folder in entries]


class Place:
    """A URL with its file system. Each use of the driver goes through `call`."""

    def __init__(self, url: str, storage_options: StorageOptions) -> None:
        self._url, self._options = url, storage_options
        self.name = redact(url)
        fsspec = require("url", "a URL")
        for link in self.name.split("::"):
            if is_url(link) or link.isidentifier():
                _require_driver(fsspec, link.partition("://")[0].lower(), self.name)
        scheme, separator, rest = url.partition("://")
        spelt = scheme.lower() + separator + rest
        if is_http(url):  # its path is the whole URL, which may hold "::" without being a chain
            self.system, self.path = (
                self.call(lambda: fsspec.filesystem("http", **storage_options or {})),
                spelt,
            )
        else:
            self.system, self.path = self.call(lambda: fsspec.url_to_fs(spelt, **storage_options or {}))

    def call(self, action: Callable[[], T]) -> T:
        """Turn any failure into an `OSError` that holds no secret, and no other exception that might."""
        try:
            return action()
        except MemoryError:
            raise
        except Exception as error:
            if is_from_caller(error):
                raise
            failure = self._restated(error)
        raise failure

    def _restated(self, error: Exception) -> OSError:
        number = next((number for kind, number in _ERROR_NUMBERS.items() if isinstance(error, kind)), None)
        text = getattr(error, "strerror", None)
        if not isinstance(text, str):
            text = os.strerror(number) if number else str(error) or type(error).__name__
        return OSError(
            number or errno.EIO, escape(without_secrets(text, self._url, self._options)), self.name
        )

    def open(self, wants_ranges: bool, accepts_page: bool) -> Transfer:
        if is_http(self._url):
            from mpsio._io.http import HttpTransfer

            transfer = HttpTransfer(self.system, self.path, wants_ranges)
            if transfer.is_folder and not accepts_page:
                transfer.close()
                raise IsADirectoryError
            return transfer
        self.system.invalidate_cache(self.path)
        # At the end of a chain of caches, HTTP would fetch the whole file to tell whether it is a folder.
        if not is_http(self.path) and self.system.isdir(self.path):
            raise IsADirectoryError
        return _DriverTransfer(self._open_by_driver(), wants_ranges)

    def _open_by_driver(self) -> Any:
        if self.system.protocol == "memory":  # it may give all its readers one file, and so one position
            return io.BytesIO(self.system.cat_file(self.path))
        try:
            return self.system.open(self.path, "rb")
        except BaseException:
            with suppress(AttributeError, OSError, TypeError):  # a cache must not keep the part that arrived
                os.remove(self.system._check_file(self.path))
            raise

    def entries(self) -> set[tuple[str, bool]]:
        if is_http(self._url):
            from mpsio._io.http import HttpTransfer
            from mpsio._io.index_pages import MAX_PAGE_SIZE, entries_of

            with closing(HttpTransfer(self.system, self.path, wants_ranges=False)) as page:
                return entries_of(page.fetch(0, MAX_PAGE_SIZE + 1, 0), page.url)
        self.system.invalidate_cache(self.path)
        return {
            (posixpath.basename(entry["name"].rstrip("/")), entry["type"] == "directory")
            for entry in self.system.ls(self.path, detail=True)
            # An object store may list the folder itself, and a link to a folder may lead in a circle.
            if entry["name"].strip("/") != self.path.strip("/")
            and not (entry.get("islink") and self.system.isdir(entry["name"]))
        }


def _require_driver(fsspec: Any, scheme: str, name: str) -> None:
    try:
        fsspec.get_filesystem_class(scheme)
    except ImportError as error:  # fsspec's message names the package
        raise ImportError(f"the driver for {scheme}:// URLs is not installed: {error}") from None
    except ValueError:
        raise OSError(errno.EPROTONOSUPPORT, f"fsspec has no driver for {scheme}:// URLs", name) from None


class _DriverTransfer:
    """A file that any driver but that of HTTP has opened."""

    has_known_end = True

    def __init__(self, file: Any, wants_ranges: bool) -> None:
        self._file = file
        size = getattr(file, "size", None)
        # Other classes may seek by decompressing all that lies between.
        if not isinstance(size, int) and (wants_ranges or type(file) in (io.BufferedReader, io.BytesIO)):
            with suppress(ValueError, io.UnsupportedOperation):
                size = file.seek(0, io.SEEK_END)
        self.size = size if isinstance(size, int) else None
        self.has_ranges = wants_ranges and self.size is not None and file.seekable()

    def fetch(self, start: int, count: int, expected_end: int) -> bytes:
        if self._file.tell() != start:
            self._file.seek(start)
        return bytes(self._file.read(count))

    def close(self) -> None:
        self._file.close()
