"""The binary form: a zip of plain ``.npy`` arrays. docs/npz.md has the layout."""

from typing import IO

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._base.interruptions import raise_if_from_caller
from mpsio._formats.npz.archive import Archive, TooLarge
from mpsio._formats.npz.layout import MEMBERS, VERSION, decode_text, unflatten
from mpsio._model.any_model import AnyModel
from mpsio._model.sparse import MakeMatrix, canonical_csc


class _NewerVersion(Exception):
    pass


def load(
    file: IO[bytes],
    path: str | None,
    max_bytes: int | None = None,
    threads: int | None = None,
    make_matrix: MakeMatrix = canonical_csc,
) -> AnyModel:
    """Read a seekable file. Whatever is wrong with its content raises `ParseError`."""
    try:
        return _load(Archive(file, path, max_bytes), threads, make_matrix)
    except _NewerVersion as error:
        code = Code.NE_NPZ_VERSION
        message = f"this .npz has format version {error}, and this mpsio reads up to {VERSION}: upgrade mpsio"
    except TooLarge:
        code, message = Code.NE_TOO_LARGE, f"the arrays hold more than max_bytes={max_bytes} bytes"
    except ValueError as error:
        raise_if_from_caller(error)
        if isinstance(error, ParseError):
            raise
        code, message = Code.NE_NPZ_INVALID, f"this .npz is damaged, or was not written by mpsio: {error}"
    raise ParseError(Diagnostic(code, message, path=path))


def _load(archive: Archive, threads: int | None, make_matrix: MakeMatrix) -> AnyModel:
    version = archive.read("mpsio_version", "version").item()
    if version > VERSION:
        raise _NewerVersion(version)
    if version != VERSION:
        raise ValueError(f"there is no format version {version}")
    kind = decode_text(archive.read("kind", "bytes"))
    if kind not in MEMBERS:
        raise ValueError("kind must be 'model', 'sdp' or 'conic'")
    return unflatten(kind, archive.read_all(MEMBERS[kind], threads), archive.surveys, make_matrix)
