"""Temporary copies of what can be read only in order, such as a zip archive from a pipe or a server."""

import errno
import io
from collections.abc import Iterable
from typing import Any, BinaryIO, cast

from mpsio._base.interruptions import is_from_caller
from mpsio._io.stream import PIECE_SIZE, Stream

_MOST_IN_MEMORY = 64 << 20


def temporary_file() -> BinaryIO:
    """A nameless file. It has no buffer, so a full disk shows in `append`, and never when it is closed."""
    import tempfile

    return cast(BinaryIO, tempfile.TemporaryFile(buffering=0))


def append(file: BinaryIO, pieces: Iterable[Any], path: str | None) -> None:
    """Write at the end of a temporary file. An error names the input whose copy it is."""
    file.seek(0, io.SEEK_END)
    for piece in pieces:
        left = memoryview(piece)
        try:
            while left:
                left = left[file.write(left) :]
        except OSError as error:
            if is_from_caller(error):
                raise
            message = f"a temporary copy cannot be made ({error.strerror}); TMPDIR names the folder for it"
            raise OSError(error.errno or errno.EIO, message, path) from None


def spool(stream: Stream) -> BinaryIO:
    """The rest of a stream, up to its limit, as a seekable file. Only a small one stays in memory."""
    pieces = iter(lambda: stream.read(PIECE_SIZE), b"")
    memory = io.BytesIO()
    for piece in pieces:
        if memory.write(piece) and memory.tell() > _MOST_IN_MEMORY:
            break
    else:
        memory.seek(0)
        return memory
    file = temporary_file()
    try:
        append(file, [memory.getvalue()], stream.path)
        memory.close()
        append(file, pieces, stream.path)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return file
