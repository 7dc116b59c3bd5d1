from collections.abc import Callable
from typing import Any, TypeAlias
from zipfile import ZipInfo

import numpy as np
from numpy.typing import NDArray

_Role: TypeAlias = tuple[tuple[str, ...], int]

MAX_NPY_HEADER: int

class Member:
    def __init__(self, offset: int, size: int, checksum: int, packed: ZipInfo | None) -> None: ...
    @property
    def offset(self) -> int: ...
    @property
    def size(self) -> int: ...
    @property
    def checksum(self) -> int: ...
    @property
    def packed(self) -> ZipInfo | None: ...

class StoredMembers:
    def __init__(
        self,
        read_at: Callable[[int, int], bytes],
        file_size: int,
        crc32: Callable[[Any, int], int],
        start_of_file: bytes,
    ) -> None: ...
    def open(
        self,
        name: str,
        role: _Role,
        member: Member,
        unfilled: list[tuple[str, NDArray[Any], int, int, Member]],
    ) -> NDArray[Any]: ...

def plain_directory(tail: bytes, file_size: int) -> dict[str, Member] | None: ...
def parse_npy_header(
    name: str, role: _Role, head: bytes, size: int
) -> tuple[int, np.dtype[Any], tuple[int, ...]]: ...
def join_checksums(first: int, second: int, second_size: int) -> int: ...
