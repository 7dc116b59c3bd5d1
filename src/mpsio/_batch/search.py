"""Searches folders and archives for model files."""

import os
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from mpsio._base.errors import ParseError
from mpsio._formats.file_names import format_with_suffix, split_suffixes
from mpsio._formats.identify import format_of
from mpsio._formats.table import FORMATS
from mpsio._io.codec_table import READABLE_SUFFIXES
from mpsio._io.locations import path_of, split_member_path
from mpsio._io.members import LINK, MemberFile
from mpsio._io.source import PathLike, SourceLike, open_source

# So much of a member is read to tell its format. It holds the largest first block of bzip2.
_SAMPLE_SIZE = 1 << 20
_READING_ERRORS = (OSError, ParseError, ImportError)


class Found(NamedTuple):
    """A model file, or a place that could not be searched."""

    path: str
    error: Exception | None = None
    # Given for a member of a compressed tar archive. It can be read until the search goes on.
    content: MemberFile | None = None


AnyFound = TypeVar("AnyFound", bound=Found)


def find(*places: PathLike) -> list[Any]:
    """List the model files in folders and in zip or tar archives.

    A file is taken for its suffix, or else for its content. Hidden files, links in an archive, links to
    folders, and archives that lie inside a place are passed over.

    Parameters
    ----------
    *places : str, os.PathLike or zipfile.Path
        Folders, archives, or folders in archives. Each is searched with its subfolders. Any other file
        stands for itself, and so does a zip archive that holds one file.

    Returns
    -------
    list of pathlib.Path
        The paths, sorted and without repeats. A member's path leads through its archive, as in
        ``benchmark.zip/air05.mps.gz``, and every reader takes it.

    Raises
    ------
    OSError
        If a place is missing or cannot be read.
    ParseError
        If an archive is so damaged that its members cannot be listed.

    Examples
    --------
    >>> import pathlib, tempfile, zipfile, mpsio
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     with zipfile.ZipFile(pathlib.Path(folder, "models.zip"), "w") as archive:
    ...         for name in ("b.mps", "a.mps", "README"):
    ...             archive.writestr(name, "")
    ...     [path.name for path in mpsio.find(archive.filename)]
    ['a.mps', 'b.mps']
    """
    paths = set()
    for place in map(place_path, places):
        if not os.path.exists(place) and split_member_path(place) is None:
            os.stat(place)  # raises the usual error
        for found in search(place):
            if found.error is not None:
                raise found.error
            paths.add(found.path)
    return list(dict.fromkeys(map(public_path, sorted(paths, key=path_order))))


def place_path(place: object) -> str:
    if (path := path_of(place)) is None:
        raise TypeError(f"a place to search must be the path of a folder or a file, not {place!r}")
    return path


def public_path(path: str) -> Any:
    """A path in the form in which `find` and `read_many` give it."""
    from pathlib import Path  # it is slow to import

    return Path(path)


def path_order(path: str) -> list[str]:
    return os.path.normpath(path).split(os.sep)


def listed(search: Iterator[AnyFound]) -> list[AnyFound] | Iterator[AnyFound]:
    """A search's results as a list, unless some are members that must be read as the search goes on."""
    results = []
    for found in search:
        results.append(found)
        if found.content is not None:
            return chain(results, search)
    return results


def search(place: str, leave_out: str | None = None) -> Iterator[Found]:
    """The model files at a place: by name, but those of a compressed tar archive in its own order.

    `leave_out` is the real path of a folder not to search.
    """
    if os.path.isdir(place):
        yield from _search_folder(place, leave_out)
    elif (inside := _archive_and_folder(place)) is None:
        yield Found(place)
    else:
        try:
            yield from _search_archive(place, *inside)
        except _READING_ERRORS as error:
            yield Found(place, error)


def is_collection(place: str) -> bool:
    """Whether a place is a folder, an archive or a folder in one, rather than one model file."""
    if os.path.isdir(place):
        return True
    if (inside := _archive_and_folder(place)) is None:
        return False
    from mpsio._io.archives import IndexedArchive, open_archive

    location, folder = inside
    try:
        with open_archive(location) as archive:
            if archive is not None and folder:
                return any(member.entry.name.startswith(f"{folder}/") for member in archive.members())
            is_one_file = isinstance(archive, IndexedArchive) and archive.directory.is_one_file
            return archive is not None and not is_one_file
    except _READING_ERRORS:
        return False  # reading it will report the error


def _archive_and_folder(place: str) -> tuple[str, str] | None:
    """The file to search and the folder in it, if the place may be an archive. A pipe is never opened."""
    if not os.path.isfile(place):
        return split_member_path(place)
    suffix, compression = _suffixes(place)
    # A zip's directory is cheap to read, but any other look at a model would decompress its start twice.
    is_model = format_with_suffix(suffix) is not None and compression != "zip"
    return None if is_model or place.startswith(("/dev/fd/", "/dev/stdin")) else (place, "")


def _search_archive(place: str, location: str, folder: str) -> Iterator[Found]:
    from mpsio._io.archives import IndexedArchive, no_such_member, open_archive

    with open_archive(location) as archive:
        is_indexed = isinstance(archive, IndexedArchive)
        if isinstance(archive, IndexedArchive) and (
            folder in archive.directory.entries if folder else archive.directory.is_one_file
        ):
            archive = None
        if archive is None:
            yield Found(place)
            return
        prefix, is_there = f"{folder}/" if folder else "", not folder
        for member in archive.members():
            name = member.entry.name
            if folder and name == folder:
                is_there = True
                yield Found(place, content=member)
            elif name.startswith(prefix):
                is_there = True
                if _is_model_member(member, name.removeprefix(prefix)):
                    yield Found(member.name, content=None if is_indexed else member)
        if not is_there:
            raise no_such_member(place, folder, ())


def _search_folder(top: str, leave_out: str | None) -> Iterator[Found]:
    unreadable: list[OSError] = []
    for folder, folders, names in os.walk(top, onerror=unreadable.append):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".") and os.path.realpath(os.path.join(folder, name)) != leave_out
        )
        paths = (os.path.join(folder, name) for name in sorted(names) if not name.startswith("."))
        yield from map(Found, filter(_is_model_file, paths))
    yield from (Found(error.filename, error) for error in unreadable)


def _suffixes(path: str) -> tuple[str, str | None]:
    # Drop the stem, so that a file that is just called "mps" has no suffix.
    return split_suffixes(os.path.basename(path).partition(".")[2], READABLE_SUFFIXES)


def _has_model_suffix(path: str) -> bool:
    return format_with_suffix(_suffixes(path)[0]) is not None


def _is_model_file(path: str) -> bool:
    if not os.path.isfile(path):
        return _has_model_suffix(path) and not os.path.exists(path)  # report a broken link, but open no pipe
    return _has_model_suffix(path) or _has_model_content(path, path)


def _is_model_member(member: MemberFile, name: str) -> bool:
    is_hidden = any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in name.split("/"))
    if is_hidden or not name or member.entry.refusal == LINK:
        return False
    if _has_model_suffix(name):
        return True
    sample = member.stream.peek(_SAMPLE_SIZE)
    if len(sample) < min(member.entry.size, _SAMPLE_SIZE) and not _suffixes(name)[0]:
        return True  # it may be a damaged model, so let it fail
    return _has_model_content(sample, name)


def _has_model_content(file: SourceLike, name: str) -> bool:
    """netlib and MIPLIB 3 have names such as "afiro" and "p0033.gz"."""
    suffix, compression = _suffixes(name)
    try:
        with open_source(file, memory_map=False) as source:
            head, kind = source.head, format_of(source)
    except _READING_ERRORS:
        return not suffix and compression not in (None, "zip")  # it may be a damaged model, so let it fail
    row = FORMATS.get(kind or "")
    return row is not None and row.is_unmistakable is not None and row.is_unmistakable(head, suffix)
