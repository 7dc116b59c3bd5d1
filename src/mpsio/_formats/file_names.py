"""The formats and compressions that the suffixes of a file name stand for."""

import os

from mpsio._formats.options import choice
from mpsio._formats.table import ARCHIVE_FORMAT, FORMATS, Format, text_formats, writable_formats
from mpsio._io.codec_table import READABLE_SUFFIXES, WRITABLE_SUFFIXES
from mpsio._model.any_model import WORDING
from mpsio._model.conic_model import ConicModel

_COMPRESSIONS = {name: name for name in WRITABLE_SUFFIXES.values()} | WRITABLE_SUFFIXES | {"none": None}
# MPS under one of these names would be taken for something else.
_FOREIGN_SUFFIXES = {"dat", "nl", "opb", "osil", "gms", "json", "npy", "tar", "tgz", "7z"}
# Suffixes that suit any text, or MPS in particular.
_PLAIN_SUFFIXES = {"txt", "tmp", "sif", "fmps", "freemps", "cor", "core"}


def split_suffixes(name: str, compressions: dict[str, str] = WRITABLE_SUFFIXES) -> tuple[str, str | None]:
    """The last suffix that is not a compression's, and the compression: "a.mps.gz" gives "mps" and "gzip"."""
    words = ["", *os.path.basename(name).lower().split(".")]
    compression = compressions.get(words[-1])
    return words[-2 if compression else -1], compression


def format_with_suffix(suffix: str) -> str | None:
    return next((row.name for row in FORMATS.values() if suffix in row.suffixes), None)


def kind_of(name: str) -> tuple[str | None, str | None]:
    """The format and compression, if any, that a file name or a suffix such as "mps.zst" asks for."""
    suffix, compression = split_suffixes(name)
    return format_with_suffix(suffix), compression


def format_hinted_by(path: str) -> str | None:
    """The format that a file's name suggests, under any number of compressions. Shared suffixes count."""
    suffixes = reversed(os.path.basename(path).lower().split(".")[1:])
    suffix = next((word for word in suffixes if word not in READABLE_SUFFIXES), None)
    return next((row.name for row in FORMATS.values() if suffix in row.suffixes + row.shared_suffixes), None)


def choose_kind(
    name: str, format: str | None, compression: str | None, model_class: type
) -> tuple[Format, str | None]:
    """The format and compression to write: by the options, then by the name, then the model's default."""
    suffix, by_suffix = split_suffixes(name if "." in os.path.basename(name) else "")
    compression = by_suffix if compression is None else choice("compression", compression, _COMPRESSIONS)
    writable: dict[str, Format] = {row.name: row for row in writable_formats()}
    if format is not None:
        row = choice("format", format, writable)
    elif (named := format_with_suffix(suffix)) in writable:
        row = writable[named]
    elif named is not None or suffix in _FOREIGN_SUFFIXES:
        choices = _listed(list(writable.values()))
        raise ValueError(f"mpsio does not write .{suffix} files: use {choices}, or give format=")
    else:
        row = text_formats(model_class)[0]
    if model_class not in row.holds:
        model = WORDING[model_class].instance
        choices = _listed([other for other in writable.values() if model_class in other.holds])
        advice = ", or convert it with to_conic first" if ConicModel in row.holds else ""
        raise ValueError(f"{model} cannot be written as {row.name.upper()}: use {choices}{advice}")
    if row is ARCHIVE_FORMAT and compression not in (None, "zip"):
        raise ValueError(f"an .npz is a zip already, and cannot take {compression}: use compression='zip'")
    return row, compression


def suffix_warning(name: str, row: Format) -> str | None:
    """What to say if a format was chosen only by default, although the file's name has some other suffix."""
    suffix = split_suffixes(name if "." in os.path.basename(name).lstrip(".") else "")[0]
    has_stem = os.path.basename(name).lower().partition(".")[0] != suffix
    if not (has_stem and suffix.isalpha()) or suffix in _PLAIN_SUFFIXES or format_with_suffix(suffix):
        return None
    choices = _listed([other for other in writable_formats() if set(other.holds) & set(row.holds)])
    remedy = f"use {choices}, or give format="
    return f"mpsio knows no .{suffix} format, so this is written as {row.name.upper()}: {remedy}"


def _listed(rows: list[Format]) -> str:
    *others, last = (f".{row.suffixes[0]}" for row in rows)
    return f"{', '.join(others)} or {last}"
