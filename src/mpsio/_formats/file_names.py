"""The formats and compressions that can be written, and the file names that stand for them."""

import os

from mpsio._formats.mps.options import choice

FORMAT_SUFFIXES = {"mps": "mps", "qps": "mps", "dat-s": "sdpa", "sdpa": "sdpa", "npz": "npz"}
COMPRESSION_SUFFIXES = {"gz": "gzip", "bz2": "bzip2", "xz": "xz", "zst": "zstd", "lz4": "lz4", "zip": "zip"}

_FORMATS = {name: name for name in FORMAT_SUFFIXES.values()}
_COMPRESSIONS = {name: name for name in COMPRESSION_SUFFIXES.values()} | COMPRESSION_SUFFIXES | {"none": None}
# MPS under one of these names would be taken for something else.
_FOREIGN_SUFFIXES = {"lp", "dat", "cbf", "nl", "opb", "osil", "gms", "json", "npy", "tar", "tgz", "7z"}


def _split(name: str) -> tuple[str, str | None]:
    """The suffix under the compression's, and the compression."""
    words = ["", *os.path.basename(name).lower().split(".")]
    compression = COMPRESSION_SUFFIXES.get(words[-1])
    return words[-2 if compression else -1], compression


def kind_of(name: str) -> tuple[str | None, str | None]:
    """The format and compression, if any, that a file name or a suffix such as "mps.zst" asks for."""
    suffix, compression = _split(name)
    return FORMAT_SUFFIXES.get(suffix), compression


def choose_kind(
    name: str, format: str | None, compression: str | None, is_sdp: bool
) -> tuple[str, str | None]:
    """A keyword wins over the name, and the model's own text format stands where both are silent."""
    suffix, by_suffix = _split(name if "." in os.path.basename(name) else "")
    compression = by_suffix if compression is None else choice("compression", compression, _COMPRESSIONS)
    text = "sdpa" if is_sdp else "mps"
    if format is None and suffix in _FOREIGN_SUFFIXES:
        raise ValueError(f"mpsio does not write .{suffix} files: use .mps, .dat-s or .npz, or give format=")
    format = FORMAT_SUFFIXES.get(suffix, text) if format is None else choice("format", format, _FORMATS)
    if format not in (text, "npz"):
        model, good = ("an SDPModel", ".dat-s") if is_sdp else ("a Model", ".mps")
        raise ValueError(f"{model} cannot be written as {format.upper()}: use {good} or .npz")
    if format == "npz" and compression not in (None, "zip"):
        raise ValueError(f"an .npz is a zip already, and cannot take {compression}: use compression='zip'")
    return format, compression
