"""HTTP, on the session of fsspec's driver.

The driver's own files take a refused password for a missing file, fail part-way on a server without range
requests, and do not notice a file that is replaced between two ranges. So the requests are made here.
"""

import errno
import re
from html.parser import HTMLParser
from typing import Any
from urllib.parse import unquote, urljoin, urlsplit

import aiohttp
from fsspec.asyn import sync

from mpsio._io.remote_file import BLOCK_SIZE
from mpsio._io.url_text import split_url

# aiohttp's default allows five minutes for a whole transfer, however large. These limit only a silence.
_TIMEOUT = aiohttp.ClientTimeout(total=None, sock_connect=30, sock_read=300)
_PARTIAL, _EMPTY_RANGE, _FIRST_ERROR = 206, 416, 400
_STATUS_ERRORS = {401: errno.EACCES, 403: errno.EACCES, 404: errno.ENOENT, 410: errno.ENOENT}
_MAX_INDEX_SIZE = 64 << 20


class _Response:
    """The answer to one GET, whose body is read as it is stored: a compression is left to our decoders."""

    def __init__(self, system: Any, url: str, wanted: range | None = None) -> None:
        self._loop = system.loop
        self._response = response = sync(self._loop, self._request, system, url, wanted)
        self.status, self.headers, self.url = response.status, response.headers, response.url
        self.is_html = response.content_type == "text/html"
        if self.status >= _FIRST_ERROR and not (wanted and self.status == _EMPTY_RANGE):
            self.close()
            message = f"the server answered {self.status} {response.reason or ''}".rstrip()
            raise OSError(_STATUS_ERRORS.get(self.status, errno.EIO), message)

    @staticmethod
    async def _request(system: Any, url: str, wanted: range | None) -> Any:
        options = {} if "timeout" in system.client_kwargs else {"timeout": _TIMEOUT}
        options |= system.kwargs
        headers = {"Accept-Encoding": "identity", **dict(system.kwargs.get("headers", ()))}
        if wanted:
            headers["Range"] = f"bytes={wanted.start}-{wanted.stop - 1}"
        session = await system.set_session()
        return await session.get(
            system.encode_url(url), **options | {"headers": headers, "auto_decompress": False}
        )

    def read(self, count: int) -> bytes:
        """`count` bytes, and fewer only at the end of the body."""
        try:
            return b"".join(sync(self._loop, self._read, count))
        except aiohttp.ClientPayloadError:
            raise OSError(errno.EIO, "the transfer broke off before the end of the file") from None

    async def _read(self, count: int) -> list[bytes]:
        parts = []
        while count and (part := await self._response.content.read(count)):
            parts.append(part)
            count -= len(part)
        return parts

    def close(self) -> None:
        """A connection whose body was read to its end has gone back to the session, and stays open."""
        self._loop.call_soon_threadsafe(self._response.close)

    def part(self) -> tuple[int, int] | None:
        """Where the body starts in the file, and the file's size, if the body is a range of it."""
        found = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", self.headers.get("Content-Range", ""))
        return (int(found[1]), int(found[2])) if found and self.status == _PARTIAL else None

    def version(self) -> tuple[str | None, str | None]:
        return self.headers.get("ETag"), self.headers.get("Last-Modified")


class HttpTransfer:
    """Asks for ranges. A server that ignores the first one sends the whole file, which is streamed."""

    def __init__(self, system: Any, url: str) -> None:
        self._system, self._url = system, url
        response = _Response(system, url, range(BLOCK_SIZE))
        part = response.part()
        self.has_ranges = part is not None and part[0] == 0
        if not self.has_ranges and response.status in (_PARTIAL, _EMPTY_RANGE):
            response.close()  # the file is empty, or the server does not tell its size
            response = _Response(system, url)
        self._response, self._position, self._version = response, 0, response.version()
        length = response.headers.get("Content-Length")
        self.size: int | None = part[1] if part and self.has_ranges else length and int(length)
        self.has_known_end = self.size is not None or "chunked" in response.headers.get(
            "Transfer-Encoding", ""
        )

    def fetch(self, start: int, count: int) -> bytes:
        data = self._response.read(count) if start == self._position else b""
        if not data and (self.has_ranges or start != self._position):
            self._request_again(start, count)
            data = self._response.read(count)
        self._position = start + len(data)
        return data

    def _request_again(self, start: int, count: int) -> None:
        self._response.close()
        self._position = -1  # until the answer is known to be the right one
        wanted = range(start, start + count) if self.has_ranges else None
        self._response = response = _Response(self._system, self._url, wanted)
        is_right_part = response.part() == (start, self.size) if wanted else start == 0
        if not is_right_part or response.version() != self._version:
            raise OSError(errno.EIO, "the file changed on the server while it was being read")

    def close(self) -> None:
        self._response.close()


def is_index_page(system: Any, url: str) -> bool:
    """HTTP has no folders. A page whose address ends in a slash, after any redirection, stands for one."""
    response = _Response(system, url, range(1))
    response.close()
    return bool(response.is_html and response.url.path.endswith("/"))


def index_entries(system: Any, url: str) -> set[tuple[str, bool]]:
    """The names that a page links to in its own folder, and whether each is a folder."""
    base, query = split_url(url)
    response = _Response(system, f"{base.rstrip('/')}/{query}")
    try:
        page = response.read(_MAX_INDEX_SIZE + 1)
    finally:
        response.close()
    if len(page) > _MAX_INDEX_SIZE:
        raise OSError(errno.EFBIG, f"the folder's page is longer than {_MAX_INDEX_SIZE:,} bytes")
    links = _Links()
    links.feed(page.decode(errors="replace"))
    folder, entries = urlsplit(str(response.url)), set()
    for link in links.targets:
        target = urlsplit(urljoin(str(response.url), link))
        parent, _, name = unquote(target.path).removesuffix("/").rpartition("/")
        if (
            target.netloc == folder.netloc
            and f"{parent}/" == unquote(folder.path)
            and name not in ("", ".", "..")
        ):
            entries.add((name, target.path.endswith("/")))
    return entries


class _Links(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.targets: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.targets += [value for name, value in attrs if tag == "a" and name == "href" and value]
