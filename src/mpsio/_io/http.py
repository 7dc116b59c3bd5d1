"""HTTP, on the session of fsspec's driver.

The driver's own files take a refused password for a missing file, fail part-way on a server without range
requests, and do not notice a file that is replaced between two ranges. So the requests are made here.
"""

import errno
import re
from typing import Any

import aiohttp
from fsspec.asyn import sync

from mpsio._io.remote_file import BLOCK_SIZE

# aiohttp's default allows five minutes for a whole transfer, however large. These limit only a silence.
_TIMEOUT = aiohttp.ClientTimeout(total=None, sock_connect=30, sock_read=300)
_PARTIAL, _EMPTY_RANGE, _FIRST_ERROR = 206, 416, 400
_STATUS_ERRORS = {401: errno.EACCES, 403: errno.EACCES, 404: errno.ENOENT, 410: errno.ENOENT}
_CREDENTIAL_HEADERS = ("authorization", "cookie", "proxy-authorization")
_SKIPPED_AT_ONCE = 1 << 20


class _Response:
    """The answer to one GET, whose body is read as it is stored: a compression is left to our decoders."""

    def __init__(self, system: Any, url: Any, options: dict[str, Any], wanted: range | None = None) -> None:
        self._loop = system.loop
        self._response = response = sync(self._loop, self._request, system, url, options, wanted)
        self.status, self.headers, self.url = response.status, response.headers, response.url
        self.is_page = response.content_type == "text/html"
        if self.status >= _FIRST_ERROR and not (wanted and self.status == _EMPTY_RANGE):
            self.close()
            message = f"the server answered {self.status} {response.reason or ''}".rstrip()
            raise OSError(_STATUS_ERRORS.get(self.status, errno.EIO), message)
        found = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+)", self.headers.get("Content-Range", ""))
        length = self.headers.get("Content-Length")
        self.is_part = found is not None and self.status == _PARTIAL
        # The position of the body's next byte in the file, the end of the body, and the file's size.
        self.position: int = int(found[1]) if found and self.is_part else 0
        self.size: int | None = int(found[3]) if found and self.is_part else length and int(length)
        self.end: int | None = int(found[2]) + 1 if found and self.is_part else self.size
        self.version = self.headers.get("ETag"), self.headers.get("Last-Modified")

    @staticmethod
    async def _request(system: Any, url: Any, options: dict[str, Any], wanted: range | None) -> Any:
        headers = {"Accept-Encoding": "identity", **options["headers"]}
        if wanted:
            headers["Range"] = f"bytes={wanted.start}-{wanted.stop - 1}"
        session = await system.set_session()
        try:
            return await session.get(url, **options | {"headers": headers, "auto_decompress": False})
        except aiohttp.TooManyRedirects:
            raise OSError(errno.EIO, "the server redirects too often, perhaps in a circle") from None

    def read(self, count: int) -> bytes:
        """`count` bytes, and fewer only at the end of the body."""
        data = b"".join(sync(self._loop, self._read, count))
        self.position += len(data)
        return data

    async def _read(self, count: int) -> list[bytes]:
        parts = []
        try:
            while count and (part := await self._response.content.read(count)):
                parts.append(part)
                count -= len(part)
        except aiohttp.ClientPayloadError:
            raise OSError(errno.EIO, "the transfer broke off before the end of the file") from None
        return parts

    def close(self) -> None:
        """A connection whose body was read to its end has gone back to the session, and stays open."""
        self._loop.call_soon_threadsafe(self._response.close)


class HttpTransfer:
    """One response as a stream. If ranges are wanted and the server gives the first, more are asked for."""

    def __init__(self, system: Any, url: str, wants_ranges: bool) -> None:
        timeout = {} if "timeout" in system.client_kwargs else {"timeout": _TIMEOUT}
        options = timeout | system.kwargs | {"headers": dict(system.kwargs.get("headers", ()))}
        address = system.encode_url(url)
        response = _Response(system, address, options, range(BLOCK_SIZE) if wants_ranges else None)
        self.has_ranges = wants_ranges and response.is_part and response.position == 0
        if not self.has_ranges and response.status in (_PARTIAL, _EMPTY_RANGE):
            response.close()  # the file is empty, or the server does not tell its size
            response = _Response(system, address, options)
        self._system, self._response, self._version = system, response, response.version
        self._address, self._options = _after_redirects(address, options, response.url)
        self.url, self.size = str(response.url), response.size
        self.has_known_end = self.size is not None or "chunked" in response.headers.get(
            "Transfer-Encoding", ""
        )
        self.is_folder = bool(response.is_page and response.url.path.endswith("/"))

    def fetch(self, start: int, count: int, expected_end: int) -> bytes:
        response = self._response
        if self.has_ranges and not response.position <= start < (response.end or 0):
            response = self._request(range(start, min(max(start + count, expected_end), self.size or 0)))
        # A server may answer a range with the whole file.
        while response.position < start:
            if not response.read(min(start - response.position, _SKIPPED_AT_ONCE)):
                return b""
        data = response.read(count)
        if self.has_ranges and data and len(data) < count and response.position == response.end != self.size:
            data += self.fetch(response.position, count - len(data), expected_end)
        return data

    def _request(self, wanted: range) -> _Response:
        self._response.close()
        self._response.end = 0  # so that a failed request is not followed by a read of the closed response
        response = _Response(self._system, self._address, self._options, wanted)
        if (response.version, response.size or self.size) != (self._version, self.size) or (
            response.position > wanted.start or response.status == _EMPTY_RANGE
        ):
            response.close()
            raise OSError(errno.EIO, "the file changed on the server while it was being read")
        self._response = response
        return response

    def close(self) -> None:
        self._response.close()


def _after_redirects(asked: Any, options: dict[str, Any], answered: Any) -> tuple[Any, dict[str, Any]]:
    """Where to send later requests, so that all go to one mirror. Credentials stay with their own server."""
    options = {name: value for name, value in options.items() if name != "params"}  # the address has them
    if asked.origin() == answered.origin():
        return answered.with_user(asked.user).with_password(asked.password), options
    headers = {
        name: value for name, value in options["headers"].items() if name.lower() not in _CREDENTIAL_HEADERS
    }
    kept = {name: value for name, value in options.items() if name not in ("auth", "cookies")}
    return answered, kept | {"headers": headers}
