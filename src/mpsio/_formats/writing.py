"""`write`, which chooses a format and a compression, and opens the destination."""

from __future__ import annotations  # keeps the signatures in help() short

import io
import os
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import IO, Any, Literal, cast

from mpsio._base.cores import thread_count
from mpsio._base.errors import warn
from mpsio._formats.file_names import choose_kind, kind_of, suffix_warning
from mpsio._formats.options import FormatName, choice
from mpsio._formats.request import WriteRequest
from mpsio._io.atomic import atomic_output
from mpsio._io.codec_table import compressed
from mpsio._io.output import CallersFile, is_text_file
from mpsio._io.url_text import check_storage_options, is_url, plain_name
from mpsio._model.any_model import AnyModel, class_of, validated
from mpsio._model.conic_model import ConicModel
from mpsio._model.model import Model
from mpsio._model.sdp_model import SDPModel
from mpsio._native.caller import NearestRounding

_LAYOUTS = {"free": False, "fixed": True}


def write(
    model: Model | SDPModel | ConicModel,
    destination: str | os.PathLike[str] | IO[bytes] | IO[str] | io.IOBase,
    *,
    format: FormatName | None = None,
    compression: Literal["gzip", "bzip2", "xz", "zstd", "lz4", "zip", "none"] | None = None,
    layout: Literal["free", "fixed"] = "free",
    rename: bool = False,
    rounding: bool = False,
    threads: int | None = None,
    storage_options: Mapping[str, Any] | None = None,
) -> None:
    """Write a model as MPS, LP, sparse SDPA, CBF or ``.npz``, so that it reads back bit for bit.

    Parameters
    ----------
    model : Model, SDPModel or ConicModel
        The model to write.
    destination : path, URL or open file
        Where to write it. A path is replaced atomically, and an open file is left open.
    format : {"mps", "lp", "sdpa", "cbf", "npz"}, optional
        By default the suffix decides. Without a known suffix, a `Model` is written as MPS, an
        `SDPModel` as SDPA and a `ConicModel` as CBF.
    compression : {"gzip", "bzip2", "xz", "zstd", "lz4", "zip", "none"}, optional
        By default a suffix such as ``.gz`` decides. "lz4" needs the package lz4.
    layout : {"free", "fixed"}, default "free"
        The layout of an MPS file. The fixed one limits names to 8 bytes and numbers to 12 characters.
    rename : bool, default False
        If true, names that the format cannot hold, or that other solvers misread, are replaced.
    rounding : bool, default False
        If true, numbers that the format cannot hold exactly may be changed.
    threads : int, optional
        The most threads to use. By default, all usable cores may be used.
    storage_options : mapping, optional
        Options for the fsspec file system that opens a URL.

    Raises
    ------
    ValueError
        If the model is not valid, or has a part, a name or a number that the format cannot hold.
    OSError
        If the file cannot be written.

    Warns
    -----
    UserWarning
        If another solver would misread the file. The warning names the solver, and says how to avoid that.

    Notes
    -----
    The model's fields are validated again, so you may edit them first, and they are never changed. The text
    is the same for any number of threads. A known foreign suffix such as ``.nl`` is an error, and an unknown
    one such as ``.csv`` gives a warning.

    **A path** is written as a hidden ``.mpsio-*.tmp`` file in the same folder, which is renamed when it is
    whole. So the folder must be writable, and the `OSError` names it if it is not. An error, a full disk or a
    kill leaves the old file as it was, and only a kill leaves the hidden file behind. The data is not forced
    to disk, so a power cut can still lose it. A symbolic link is followed, and a device or FIFO is written
    directly.

    The permissions, owner and group of an existing file are kept, as far as the user may set them. Its
    extended attributes and ACL are kept on Linux, with a warning for any that cannot be copied, and lost on
    other systems. Other hard links to it keep the old contents. To change a file in place, with all its links
    and attributes but not atomically, pass ``open(path, "wb")``.

    **A URL** is written under a hidden name too, and moved into place once the file system reports the full
    size. A failed upload raises `OSError` and leaves the old file. On an object store the move is a copy and
    a deletion, so it needs those rights. HTTP URLs cannot be written.

    **An open file**, binary or text, is written from its current position, and its ``name`` supplies the
    suffix. One that compresses by itself, such as ``gzip.open(...)``, gets plain text. After an error it may
    hold part of the model.

    **Names in MPS.** A name with a blank, or with a word that starts with ``$`` or ``*``, may or may not read
    back, depending on what else is on its line. For such a model the whole text is made in memory and read
    before anything is written, which takes several times as long. A model that came from `read` can be
    written without options, and reads back the same. These cases are the exceptions, and raise `ValueError`:

    - A name with a blank needs the fixed columns, so it cannot share a line with a name of over 8 characters.
      If one of the two is the name of a set, that name is left out of the line, with a warning. The error
      remains for a column without entries, which must share a line with the objective's name, and for a set
      whose name fits on none of its lines.
    - A column cannot be called ``'MARKER'``, and the name of an ordered set cannot start with ``$`` or ``*``.
    - In a file that mixes UTF-8 and Windows-1252, a name can come out with a non-breaking space in it.
    - A model that could be read only with ``layout=`` or ``infinity=`` may have names or bounds that do not
      read back.

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO()
    >>> mpsio.write(mpsio.Model(c=[1, 2], A=[[1, 1]], row_lower=3), file, format="lp")
    >>> mpsio.read(file.getvalue()).row_lower
    array([3.])
    """
    if not isinstance(model, AnyModel):
        raise TypeError(f"write takes a Model, an SDPModel or a ConicModel first, not {type(model).__name__}")
    is_path = isinstance(destination, str | os.PathLike)
    if not is_path and not hasattr(destination, "write"):
        raise TypeError(f"the destination must be a path or an open file, not {type(destination).__name__}")
    name = destination_name(destination)
    row, codec = choose_kind(name, format, compression, class_of(model))
    if not is_path and is_text_file(destination) and (codec or not row.is_text):
        raise ValueError(f"{codec or row.name} is binary: open the file with mode 'wb'")
    is_fixed, threads = choice("layout", layout, _LAYOUTS), thread_count(threads)

    model = validated(model)
    assert row.write is not None
    with NearestRounding():
        fill = row.write(model, WriteRequest(is_fixed, bool(rename), bool(rounding), codec, threads))
    if format is None and is_path and (doubt := suffix_warning(name, row)):
        warn(UserWarning(doubt))
    member = _member(name, row.suffixes[0])
    with (
        open_destination(destination, storage_options) as file,
        compressed(file, codec if row.is_text else None, member, threads) as stream,
    ):
        fill(stream)


def destination_name(destination: Any) -> str:
    """The name that gives the suffixes. A file that compresses by itself, like `GzipFile`, loses its last."""
    if isinstance(destination, str | os.PathLike):
        return plain_name(os.fsdecode(destination))
    inner = getattr(destination, "file", destination)  # of a NamedTemporaryFile
    inner = getattr(inner, "buffer", inner)
    name = getattr(destination, "name", None)
    if not isinstance(name, str | os.PathLike):
        return ""
    name = os.fsdecode(name)
    is_on_disk = isinstance(getattr(inner, "raw", inner), io.FileIO)
    return name if is_on_disk or not kind_of(name)[1] else os.path.splitext(name)[0]


def open_destination(
    destination: Any, storage_options: Mapping[str, Any] | None
) -> AbstractContextManager[IO[bytes]]:
    check_storage_options(storage_options)
    if is_url(destination):
        from mpsio._io.url_output import url_output

        return url_output(destination, storage_options)
    if isinstance(destination, str | os.PathLike):
        return atomic_output(destination)
    return nullcontext(cast(IO[bytes], CallersFile(destination)))


def _member(name: str, suffix: str) -> str:
    """What to call the one file in a zip."""
    stem = os.path.basename(name).encode(errors="replace").decode()
    stem = (os.path.splitext(stem)[0] if kind_of(stem)[1] else stem) or "model"
    return stem if kind_of(stem)[0] else f"{stem}.{suffix}"
