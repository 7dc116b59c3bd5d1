"""Searches folders and archives for model files."""

from __future__ import annotations  # keeps the signatures in help() short

import errno
import os
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from mpsio._base.errors import ParseError
from mpsio._formats.file_names import format_with_suffix, split_suffixes
from mpsio._formats.identify import format_of
from mpsio._formats.table import FORMATS
from mpsio._io.codec_table import READABLE_SUFFIXES
from mpsio._io.locations import member_path, path_of, split_member_path
from mpsio._io.members import LINK, MemberFile
from mpsio._io.source import PathLike, SourceLike, open_source
from mpsio._io.url_text import StorageOptions, check_storage_options, is_url, plain_name, redact

# So much of a member is read to tell its format. It holds the largest first block of bzip2.
_SAMPLE_SIZE = 1 << 20
# A server may show a link to a folder as a folder, and so go on for ever.
_MAX_URL_DEPTH = 32
_READING_ERRORS = (OSError, ParseError, ImportError)


class Found(NamedTuple):
    """A model file, or a place that could not be searched."""

    path: str
    error: Exception | None = None
    # Given for a member of a compressed tar archive. It can be read until the search goes on.
    content: MemberFile | None = None


AnyFound = TypeVar("AnyFound", bound=Found)


def find(*places: PathLike, storage_options: StorageOptions = None) -> list[Any]:
    """List the model files in folders and in zip or tar archives.

    A file is taken for its suffix, or else for its content. Hidden files, links in an archive, links to
    folders, and archives that lie inside a place are passed over.

    Parameters
    ----------
    *places : str, os.PathLike or zipfile.Path
        Folders, archives, or folders in archives. Each is searched with its subfolders. Any other file
        stands for itself, and so does a zip archive that holds one file. A `str` may be a URL.
    storage_options : dict, optional
        Options for the fsspec file system of the URLs.

    Returns
    -------
    list of pathlib.Path or str
        The paths, sorted and without repeats. A member's path leads through its archive, as in
        ``benchmark.zip/air05.mps.gz``, and every reader takes it. A URL is a `str`.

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
    check_storage_options(storage_options)
    paths = set()
    for place in map(place_path, places):
        if split_member_path(place) is None:
            _require_existing(place, storage_options)
        for found in search(place, storage_options=storage_options):
            if found.error is not None:
                raise found.error
            paths.add(found.path)
    return list(dict.fromkeys(map(public_path, sorted(paths, key=path_order))))


def _require_existing(place: str, storage_options: StorageOptions) -> None:
    if not is_url(place):
        os.stat(place)
        return
    from mpsio._io.urls import url_kind

    if url_kind(place, storage_options) == "missing":
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), redact(place))


def is_folder(place: str, storage_options: StorageOptions = None) -> bool:
    if not is_url(place):
        return os.path.isdir(place)
    from mpsio._io.urls import url_kind

    try:
        return url_kind(place, storage_options) == "folder"
    except _READING_ERRORS:
        return False  # reading it will report the error


def place_path(place: object) -> str:
    if (path := path_of(place)) is None:
        raise TypeError(f"a place to search must be the path of a folder or a file, not {place!r}")
    return path


def public_path(path: str) -> Any:
    """A path in the form in which `find` and `read_many` give it."""
    from pathlib import Path  # it is slow to import

    return path if is_url(path) else Path(path)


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


def search(
    place: str, leave_out: str | None = None, storage_options: StorageOptions = None
) -> Iterator[Found]:
    """The model files at a place: by name, but those of a compressed tar archive in its own order.

    `leave_out` is the real path of a folder not to search.
    """
    if os.path.isdir(place):
        yield from _search_folder(place, leave_out)
    elif is_url(place) and is_folder(place, storage_options):
        yield from _search_url_folder(place, storage_options, _MAX_URL_DEPTH)
    elif (inside := _archive_and_folder(place)) is None:
        yield Found(place)
    else:
        try:
            yield from _search_archive(place, *inside, storage_options)
        except _READING_ERRORS as error:
            yield Found(place, error)


def is_collection(place: str) -> bool:
    """Whether a place is a folder, an archive or a folder in one, rather than one model file."""
    if is_folder(place):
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
    if not os.path.isfile(place) and ((inside := split_member_path(place)) or not is_url(place)):
        return inside
    suffix, compression = _suffixes(place)
    # A zip's directory is cheap to read, but any other look at a model would decompress its start twice.
    is_model = format_with_suffix(suffix) is not None and compression != "zip"
    return None if is_model or place.startswith(("/dev/fd/", "/dev/stdin")) else (place, "")


def _search_archive(
    place: str, location: str, folder: str, storage_options: StorageOptions
) -> Iterator[Found]:
    from mpsio._io.archives import IndexedArchive, no_such_member, open_archive

    with open_archive(location, storage_options) as archive:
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
                    yield Found(
                        member_path(location, name), content=None if archive.is_cheap_to_reopen else member
                    )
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


def _search_url_folder(url: str, storage_options: StorageOptions, depth_left: int) -> Iterator[Found]:
    from mpsio._io.urls import list_url

    try:
        if not depth_left:
            raise OSError(errno.ELOOP, f"the folders are nested more than {_MAX_URL_DEPTH} deep", redact(url))
        entries = [entry for entry in list_url(url, storage_options) if not entry[0].startswith(".")]
    except _READING_ERRORS as error:
        yield Found(url, error)
        return
    for name, path, is_subfolder in entries:
        if is_subfolder:
            yield from _search_url_folder(path, storage_options, depth_left - 1)
        elif _has_model_suffix(name) or _has_model_content(path, name, storage_options):
            yield Found(path)


def _suffixes(path: str) -> tuple[str, str | None]:
    # Drop the stem, so that a file that is just called "mps" has no suffix.
    return split_suffixes(os.path.basename(plain_name(path)).partition(".")[2], READABLE_SUFFIXES)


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


def _has_model_content(file: SourceLike, name: str, storage_options: StorageOptions = None) -> bool:
    """netlib and MIPLIB 3 have names such as "afiro" and "p0033.gz"."""
    suffix, compression = _suffixes(name)
    try:
        with open_source(file, memory_map=False, storage_options=storage_options) as source:
            head, kind = source.head, format_of(source)
    except _READING_ERRORS:
        return not suffix and compression not in (None, "zip")  # it may be a damaged model, so let it fail
    row = FORMATS.get(kind or "")
    return row is not None and row.is_unmistakable is not None and row.is_unmistakable(head, suffix)
