"""A remote file as a seekable binary file, which fails if fewer bytes arrive than it has."""

import errno
import io
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, Protocol

# The least that is fetched at a time. One request then covers a zip member's header and a small member.
BLOCK_SIZE = 1 << 16
_COPY_SIZE = 1 << 20


class Transfer(Protocol):
    """Where the bytes come from. Without `has_ranges` they come only in order."""

    size: int | None
    has_ranges: bool
    has_known_end: bool  # whether a broken connection can be told from the end of the file

    def fetch(self, start: int, count: int) -> bytes:
        """Up to `count` bytes, and none only at the end."""

    def close(self) -> None: ...


class RemoteFile(io.BufferedIOBase):
    """Fetches what is read. If the server has no ranges, reading out of order makes a temporary copy."""

    def __init__(
        self, transfer: Transfer, name: str, call: Callable[[Callable[[], Any]], Any], max_bytes: int | None
    ) -> None:
        """`call` runs each use of the transfer, and words its errors."""
        self.name, self.size = name, transfer.size
        self.has_ranges, self.has_known_end = transfer.has_ranges, transfer.has_known_end
        self._transfer, self._call, self._max_bytes = transfer, call, max_bytes
        self._position = 0
        self._block, self._block_start = b"", 0  # the bytes that were fetched last
        self._copy: IO[bytes] | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_END and self.size is None:
            self._make_copy()
        position = offset + (0, self._position, self.size or 0)[whence]
        if position < 0:
            raise OSError(errno.EINVAL, "the position is before the start of the file", self.name)
        self._position = position
        return position

    def read(self, size: int | None = -1, /) -> bytes:
        parts = []
        left = None if size is None or size < 0 else size
        while left != 0 and (part := self.read1(left or _COPY_SIZE)):
            parts.append(part)
            left = left and left - len(part)
        return b"".join(parts)

    def read1(self, size: int = -1, /) -> bytes:
        size = BLOCK_SIZE if size < 0 else size
        if not 0 <= self._position - self._block_start < len(self._block):
            if not size or (self.size is not None and self._position >= self.size):
                return b""
            self._block, self._block_start = self._fetch(max(size, BLOCK_SIZE)), self._position
        start = self._position - self._block_start
        part = self._block[start : start + size]
        self._position += len(part)
        return part

    def close(self) -> None:
        if not self.closed:
            with suppress(Exception):  # nothing more is wanted of the connection
                self._transfer.close()
            if self._copy is not None:
                self._copy.close()
        super().close()

    def _fetch(self, count: int) -> bytes:
        is_in_order = self._position == self._block_start + len(self._block)
        if not (self.has_ranges or is_in_order or self._copy):
            self._make_copy()
        if self._copy is None:
            return self._receive(self._position, count)
        self._copy.seek(self._position)
        return self._copy.read(count)

    def _receive(self, start: int, count: int) -> bytes:
        if self.size is not None:
            count = min(count, self.size - start)
        data: bytes = self._call(lambda: self._transfer.fetch(start, count)) if count else b""
        if count and not data and self.size is not None:
            raise OSError(
                errno.EIO, f"the transfer broke off after {start:,} of {self.size:,} bytes", self.name
            )
        return data

    def _make_copy(self) -> None:
        import tempfile

        copy = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            while data := self._receive(copy.tell(), _COPY_SIZE):
                copy.write(data)
                if self._max_bytes is not None and copy.tell() > self._max_bytes:
                    message = f"the file is larger than max_bytes={self._max_bytes} allows"
                    raise OSError(errno.EFBIG, message, self.name)
        except BaseException:
            copy.close()
            raise
        self._copy, self.size = copy, copy.tell()
