"""The writers' front door: `write`."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import IO, Any, Literal, cast

from mpsio._base.cores import thread_count
from mpsio._base.errors import quote, warn
from mpsio._formats.mps.options import choice
from mpsio._formats.mps.writer.kinds import choose_kind, kind_of
from mpsio._formats.mps.writer.sections import MpsText
from mpsio._formats.mps.writer.write_lines import NumberTooWide
from mpsio._formats.sdpa.writer import sdpa_pieces
from mpsio._io.atomic import atomic_output
from mpsio._io.output import Borrowed, Piece, compressed, is_text_file, pour
from mpsio._model.checked import checked_model, checked_sdp
from mpsio._model.model import Model
from mpsio._model.sdp_model import SDPModel

__all__ = ["atomic_output", "kind_of", "write"]

_LAYOUTS = {"free": False, "fixed": True}


def write(
    model: Model | SDPModel,
    destination: str | os.PathLike[str] | IO[bytes] | IO[str],
    *,
    format: Literal["mps", "sdpa", "npz"] | None = None,
    compression: Literal["gzip", "bzip2", "xz", "zstd", "lz4", "zip", "none"] | None = None,
    layout: Literal["free", "fixed"] = "free",
    rename: bool = False,
    rounding: bool = False,
    threads: int | None = None,
) -> None:
    """Write a model as MPS, sparse SDPA or ``.npz``, so that it reads back bit for bit.

    The format and compression follow the suffix unless they are given. A path is replaced atomically; an
    open file is left open. A name or number that MPS cannot hold raises `ValueError`, unless ``rename``
    or ``rounding`` allows a change. What another solver would misread in the file gives a `UserWarning`
    that names the solver and the way out. docs/writing.md has the rules.
    """
    if not isinstance(model, Model | SDPModel):
        raise TypeError(f"write takes a Model or an SDPModel first, not {type(model).__name__}")
    is_path = isinstance(destination, str | os.PathLike)
    if not is_path and not hasattr(destination, "write"):
        raise TypeError(f"the destination must be a path or an open file, not {type(destination).__name__}")
    name = _name_of(destination)
    kind, codec = choose_kind(name, format, compression, isinstance(model, SDPModel))
    if not is_path and is_text_file(destination) and (codec or kind == "npz"):
        raise ValueError(f"{codec or kind} is binary: open the file with mode 'wb'")
    is_fixed, threads = choice("layout", layout, _LAYOUTS), thread_count(threads)

    model = checked_model(model) if isinstance(model, Model) else checked_sdp(model)
    fill: Callable[[IO[bytes]], None]
    if kind == "npz":
        from mpsio._formats.npz import archive
        from mpsio._formats.npz.layout import flatten

        fill = partial(archive.save, flatten(model), deflate=codec == "zip")
    elif isinstance(model, Model):
        pieces, lines = _mps_pieces(model, is_fixed, bool(rename), bool(rounding), threads)
        fill = partial(_write_text, pieces, lines, codec, _member(name, "mps"), threads)
    else:
        fill = partial(
            _write_text, sdpa_pieces(model), len(model.value), codec, _member(name, "dat-s"), threads
        )
    with _opened(destination) as file:
        fill(file)


def _mps_pieces(
    model: Model, is_fixed: bool, rename: bool, rounding: bool, threads: int
) -> tuple[Iterable[Piece], int]:
    """The text, and about how many lines of it are still to be formatted."""
    text = MpsText(model, is_fixed, rename, rounding, threads)
    pieces: Iterable[Piece] = text.pieces()
    lines = text.lines
    if text.names.refusal is not None:
        from mpsio._formats.mps.writer.read_back import verified_text

        with _explaining_wide_numbers():
            pieces, lines = [verified_text(model, text, is_fixed, rounding, threads)], 0
    for message in text.warnings():
        warn(UserWarning(message))
    return pieces, lines


def _name_of(destination: Any) -> str:
    """What the suffix may be taken from. A file that compresses by itself has a name too, but not its own."""
    if isinstance(destination, str | os.PathLike):
        return os.fsdecode(destination)
    inner = getattr(destination, "file", destination)  # of a NamedTemporaryFile
    inner = getattr(inner, "buffer", inner)
    name = getattr(destination, "name", None)
    if not isinstance(name, str | os.PathLike):
        return ""
    name = os.fsdecode(name)
    is_on_disk = isinstance(getattr(inner, "raw", inner), io.FileIO)
    return name if is_on_disk or not kind_of(name)[1] else os.path.splitext(name)[0]


def _opened(destination: Any) -> AbstractContextManager[IO[bytes]]:
    if isinstance(destination, str | os.PathLike):
        return atomic_output(destination)
    return nullcontext(cast(IO[bytes], Borrowed(destination)))


def _member(name: str, suffix: str) -> str:
    """What to call the one file in a zip."""
    stem = os.path.basename(name).encode(errors="replace").decode()
    stem = (os.path.splitext(stem)[0] if kind_of(stem)[1] else stem) or "model"
    return stem if kind_of(stem)[0] else f"{stem}.{suffix}"


def _write_text(
    pieces: Iterable[Piece], lines: int, codec: str | None, member: str, threads: int, file: IO[bytes]
) -> None:
    with _explaining_wide_numbers(), compressed(file, codec, member, threads) as stream:
        pour(pieces, stream, lines, threads)


@contextmanager
def _explaining_wide_numbers() -> Iterator[None]:
    try:
        yield
    except NumberTooWide as error:
        value, *names = error.args
        raise ValueError(
            f"{value!r} (at {', '.join(quote(name) for name in names if name)}) needs more than the 12 "
            "characters of the fixed layout: write with layout='free' or rounding=True"
        ) from None
