"""Reads and lists URLs through fsspec, which is imported only when there is one."""

import errno
import io
import os
import posixpath
from collections.abc import Callable
from typing import Any, Literal, TypeAlias, TypeVar

from mpsio._base.errors import escape
from mpsio._base.extras import require
from mpsio._io.remote_file import RemoteFile, Transfer
from mpsio._io.url_text import StorageOptions, is_http, is_url, join_url, redact, without_secrets

__all__ = ["StorageOptions", "is_url", "list_url", "open_url", "redact", "url_kind"]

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


def open_url(url: str, storage_options: StorageOptions = None, max_bytes: int | None = None) -> RemoteFile:
    """A binary file that fetches what is read from it. `max_bytes` limits a copy, if seeking needs one."""
    place = _Place(url, storage_options)
    return RemoteFile(place.call(place.start_transfer), place.name, place.call, max_bytes)


def url_kind(url: str, storage_options: StorageOptions = None) -> Kind:
    place = _Place(url, storage_options)
    try:
        return "folder" if place.call(place.is_folder) else "file"
    except (FileNotFoundError, NotADirectoryError):
        return "missing"


def list_url(url: str, storage_options: StorageOptions = None) -> list[tuple[str, str, bool]]:
    """What a folder holds, by name: each entry's name, its URL, and whether it is a folder."""
    place = _Place(url, storage_options)
    return [(name, join_url(url, name), is_folder) for name, is_folder in sorted(place.call(place.entries))]


class _Place:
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

    def start_transfer(self) -> Transfer:
        if is_http(self._url):
            from mpsio._io.http import HttpTransfer

            return HttpTransfer(self.system, self.path)
        details = self.system.info(self.path)
        if details["type"] == "directory":
            raise IsADirectoryError
        return _DriverTransfer(self.system, self.path, details.get("size"))

    def is_folder(self) -> bool:
        if is_http(self._url):
            from mpsio._io.http import is_index_page

            return is_index_page(self.system, self.path)
        return bool(self.system.info(self.path)["type"] == "directory")

    def entries(self) -> set[tuple[str, bool]]:
        if is_http(self._url):
            from mpsio._io.http import index_entries

            return index_entries(self.system, self.path)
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
    """A file of any file system but HTTP."""

    has_ranges = has_known_end = True

    def __init__(self, system: Any, path: str, size: int | None) -> None:
        self._system, self._path = system, path
        # The memory file system may give all its readers one file object, and so one position.
        self._file = None if system.protocol == "memory" else system.open(path, "rb", cache_type="none")
        self.size: int | None = size
        if size is None and self._file is not None:
            self.size = self._file.seek(0, io.SEEK_END)

    def fetch(self, start: int, count: int) -> bytes:
        if self._file is None:
            return bytes(self._system.cat_file(self._path, start, start + count))
        self._file.seek(start)
        return bytes(self._file.read(count))

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
