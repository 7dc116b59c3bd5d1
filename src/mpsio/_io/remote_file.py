"""What was opened at a URL, as a binary file that fails if fewer bytes arrive than it has."""

import errno
import io
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Protocol

# The least that a file with ranges fetches at a time. The end of a zip archive is read in several tiny steps.
BLOCK_SIZE = 1024
_PIECE_SIZE = 1 << 20


class Transfer(Protocol):
    """Where the bytes come from. Without `has_ranges` they come only in order."""

    size: int | None
    has_ranges: bool
    has_known_end: bool  # whether a broken connection can be told from the end of the file

    def fetch(self, start: int, count: int, expected_end: int) -> bytes:
        """Up to `count` bytes, and none only at the end. Those up to `expected_end` will be wanted next."""

    def close(self) -> None: ...


class RemoteFile(io.BufferedIOBase):
    """One stream, or a seekable file if the transfer has ranges."""

    def __init__(self, transfer: Transfer, name: str, call: Callable[[Callable[[], Any]], Any]) -> None:
        """`call` runs each use of the transfer, and words its errors."""
        self.name, self.size, self.has_known_end = name, transfer.size, transfer.has_known_end
        self._transfer, self._call = transfer, call
        self._position = self._expected_end = 0
        self._block, self._block_start = b"", 0  # the bytes that were fetched last

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._transfer.has_ranges

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        position = offset + (0, self._position, self.size or 0)[whence]
        if position < 0 or not self.seekable():
            raise OSError(errno.EINVAL, "the file cannot be read from that position", self.name)
        self._position = position
        return position

    def expect_up_to(self, end: int) -> None:
        """Say how far the coming reads will go, so that one request can serve them all."""
        self._expected_end = end

    def read(self, size: int | None = -1, /) -> bytes:
        parts = []
        left = None if size is None or size < 0 else size
        while left != 0 and (part := self.read1(left or _PIECE_SIZE)):
            parts.append(part)
            left = left and left - len(part)
        return b"".join(parts)

    def read1(self, size: int = -1, /) -> bytes:
        size = _PIECE_SIZE if size < 0 else size
        if not 0 <= self._position - self._block_start < len(self._block):
            if not size or (self.size is not None and self._position >= self.size):
                return b""
            self._fetch(max(size, BLOCK_SIZE))
        start = self._position - self._block_start
        part = self._block[start : start + size]
        self._position += len(part)
        return part

    def close(self) -> None:
        if not self.closed:
            with suppress(OSError):  # nothing more is wanted of the connection
                self._call(self._transfer.close)
        super().close()

    def _fetch(self, count: int) -> None:
        start = self._position
        if self.size is not None:
            is_jump = start != self._block_start + len(self._block)
            start = max(min(start, self.size - BLOCK_SIZE), 0) if is_jump else start
            count = min(count, self.size - start)
        data: bytes = self._call(lambda: self._transfer.fetch(start, count, self._expected_end))
        if self.size is not None and start + len(data) <= self._position:
            message = f"the transfer broke off after {start + len(data):,} of {self.size:,} bytes"
            raise OSError(errno.EIO, message, self.name)
        self._block, self._block_start = data, start
