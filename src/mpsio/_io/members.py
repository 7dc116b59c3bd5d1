"""What zip and tar archives have in common: their entries, and a member as an open file."""

from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

from mpsio._base.codes import Code
from mpsio._io.stream import Stream, fault
from mpsio._io.url_text import StorageOptions, redact

DEFAULT_MAX_BYTES = 512 << 30
# This limit bounds the memory that a list of members takes.
MAX_MEMBERS = 1_000_000

LINK = "this member is a link or a special file, and links are not followed"
NO_SUCH_MEMBER = "the archive has no such member"
REPEATED = "the archive holds more than one member of this name"


class Access(NamedTuple):
    """The options of a read that say how archives are opened and searched."""

    storage_options: StorageOptions = None
    max_bytes: int = DEFAULT_MAX_BYTES  # of a temporary copy, and of what a search decompresses of a file
    # A caller that goes through a remote archive more than once gives a dict here, and closes its files.
    # An archive that cannot be fetched in parts is then downloaded into it, under its URL.
    downloads: dict[str, BinaryIO] | None = None


class Entry(NamedTuple):
    """An archive's record of a member that is not a folder."""

    name: str
    size: int
    place: Any  # a `ZipInfo`, or the offset of the content in a tar archive
    refusal: str | None = None  # why it cannot be read


class MemberFile:
    """A member's content as a binary file. Its `name` is the whole path, through the archive."""

    def __init__(self, path: str, entry: Entry, pieces: Iterator[Any]) -> None:
        self.name = redact(path)
        self.entry = entry
        self.stream = Stream(pieces if entry.refusal is None else _refuse(entry.refusal, path), path)

    def read(self, size: int) -> bytes:
        return bytes(self.stream.read(size)) if size else b""


def _refuse(reason: str, path: str) -> Iterator[bytes]:
    yield b""
    raise fault(Code.NE_COMPRESSION, reason, path)


def check_member_count(count: int, path: str | None) -> None:
    if count > MAX_MEMBERS:
        raise fault(Code.NE_TOO_LARGE, f"the archive holds more than {MAX_MEMBERS:,} members", path)
