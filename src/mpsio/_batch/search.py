"""Searches folders and archives for model files."""

from __future__ import annotations  # keeps the signatures in help() short

import errno
import os
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from mpsio._base.errors import ParseError
from mpsio._base.interruptions import is_from_caller
from mpsio._formats.file_names import format_with_suffix, split_suffixes
from mpsio._formats.identify import format_of
from mpsio._formats.table import FORMATS
from mpsio._io.codec_table import READABLE_SUFFIXES
from mpsio._io.locations import member_path, path_of, split_member_path
from mpsio._io.members import Access, MemberFile
from mpsio._io.source import PathLike, SourceLike, open_source
from mpsio._io.url_text import StorageOptions, check_storage_options, is_http, is_url, plain_name, redact

# So much of a member is read to tell its format. It holds the largest first block of bzip2.
_SAMPLE_SIZE = 1 << 20
# A server may show a link to a folder as a folder, and so go on for ever.
_MAX_URL_DEPTH = 32
# A model under one of these cannot be read, but must not be passed over in silence.
_UNREAD_SUFFIXES = ("z", "7z", "lz", "rar", "br")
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

    A file is taken for its suffix, or else for its content. So is one that may be a model but cannot be
    read. Hidden files, links to folders, and zip and tar archives that lie inside a place are passed over.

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

    Notes
    -----
    The suffixes are ``.mps``, ``.qps``, ``.lp``, ``.qplib``, ``.dat-s``, ``.sdpa``, ``.cbf`` and ``.npz``, in
    upper or lower case and with or without that of a compression. Other files, such as ``afiro`` or
    ``p0033.gz``, are listed if they hold MPS, LP, QPLIB or CBF, and ``.dat`` files if they hold SDPA.

    The files that are listed so that reading them tells why they fail are: unreadable files without a suffix,
    links in an archive, and models in compressions such as ``.Z`` and ``.7z``. To search an archive that lies
    in a folder, give its own path.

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
        for found in search(place, Access(storage_options), lists_only=True):
            if found.error is not None:
                raise found.error
            paths.add(found.path)
    return list(dict.fromkeys(map(public_path, sorted(paths, key=path_order))))


def _require_existing(place: str, storage_options: StorageOptions) -> None:
    if is_url(place):
        from mpsio._io.urls import url_kind

        if url_kind(place, storage_options) != "missing":
            return
    elif redact(place) == place or os.path.exists(place):  # the error of `stat` would show the whole path
        os.stat(place)
        return
    raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), redact(place))


def is_folder(place: str, storage_options: StorageOptions = None) -> bool:
    if not is_url(place):
        return os.path.isdir(place)
    from mpsio._io.urls import url_kind

    try:
        return url_kind(place, storage_options) == "folder"
    except _READING_ERRORS as error:
        if is_from_caller(error):
            raise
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
    place: str, access: Access, leave_out: str | None = None, lists_only: bool = False
) -> Iterator[Found]:
    """The model files at a place: by name, but those of a streamed tar archive in its own order.

    `leave_out` is the real path of a folder not to search. `lists_only` says that no content will be read.
    """
    if os.path.isdir(place):
        yield from _search_folder(place, access, leave_out)
        return
    inside = _archive_and_folder(place)
    if inside is not None:
        try:
            yield from _search_archive(place, *inside, access, lists_only)
            return
        except _READING_ERRORS as error:
            if is_from_caller(error):
                raise
            if not (isinstance(error, IsADirectoryError) and is_url(place)):
                yield Found(place, error)
                return
    # Over HTTP, a request is not spent on asking whether a name such as "a.mps" is a folder.
    if is_url(place) and (
        inside == (place, "")
        or ((inside is not None or not is_http(place)) and is_folder(place, access.storage_options))
    ):
        yield from _search_url_folder(place, access, _MAX_URL_DEPTH)
    else:
        yield Found(place)


def is_collection(place: str, access: Access) -> bool:
    """Whether a place is a folder, an archive or a folder in one, rather than one model file."""
    if not is_http(place) and is_folder(place):
        return True
    if (inside := _archive_and_folder(place)) is None:
        return False
    from mpsio._io.archives import IndexedArchive, open_archive

    location, folder = inside
    try:
        with ExitStack() as resources:
            archive = open_archive(location, access, resources)
            if archive is not None and folder:
                return any(member.entry.name.startswith(f"{folder}/") for member in archive.members())
            is_one_file = isinstance(archive, IndexedArchive) and archive.directory.is_one_file
            return archive is not None and not is_one_file
    except IsADirectoryError:
        return is_folder(place)
    except _READING_ERRORS as error:
        if is_from_caller(error):
            raise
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
    place: str, location: str, folder: str, access: Access, lists_only: bool
) -> Iterator[Found]:
    from mpsio._io.archives import IndexedArchive, no_such_member, open_archive

    with ExitStack() as resources:
        archive = open_archive(location, access, resources)
        if isinstance(archive, IndexedArchive) and (
            folder in archive.directory.entries if folder else archive.directory.is_one_file
        ):
            archive = None
        if archive is None:
            yield Found(place)
            return
        prefix, is_there = f"{folder}/" if folder else "", not folder
        if isinstance(archive, IndexedArchive) and not lists_only:
            names = [name for name in archive.directory.entries if name.startswith(prefix)]
            archive.fetch(names, access.max_bytes, resources)
        for member in archive.members():
            name = member.entry.name
            if folder and name == folder:
                is_there = True
                yield Found(place, content=member)
            elif name.startswith(prefix):
                is_there = True
                if _is_model_member(member, name.removeprefix(prefix), access):
                    yield Found(
                        member_path(location, name), content=None if archive.is_cheap_to_reopen else member
                    )
        if not is_there:
            raise no_such_member(place, folder, ())


def _search_folder(top: str, access: Access, leave_out: str | None) -> Iterator[Found]:
    unreadable: list[OSError] = []
    for folder, folders, names in os.walk(top, onerror=unreadable.append):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".") and os.path.realpath(os.path.join(folder, name)) != leave_out
        )
        paths = (os.path.join(folder, name) for name in sorted(names) if not name.startswith("."))
        yield from (Found(path) for path in paths if _is_model_file(path, access))
    yield from (Found(error.filename, error) for error in unreadable)


def _search_url_folder(url: str, access: Access, depth_left: int) -> Iterator[Found]:
    from mpsio._io.urls import list_url

    try:
        if not depth_left:
            raise OSError(errno.ELOOP, f"the folders are nested more than {_MAX_URL_DEPTH} deep", redact(url))
        entries = [entry for entry in list_url(url, access.storage_options) if not entry[0].startswith(".")]
    except _READING_ERRORS as error:
        if is_from_caller(error):
            raise
        yield Found(url, error)
        return
    for name, path, is_subfolder in entries:
        if is_subfolder:
            yield from _search_url_folder(path, access, depth_left - 1)
        elif _has_model_suffix(name) or _has_model_content(path, name, access):
            yield Found(path)


def _suffixes(path: str) -> tuple[str, str | None]:
    # Drop the stem, so that a file that is just called "mps" has no suffix.
    return split_suffixes(os.path.basename(plain_name(path)).partition(".")[2], READABLE_SUFFIXES)


def _has_model_suffix(path: str) -> bool:
    """Under a compression that cannot be read, a name with no other suffix counts too."""
    suffix = _suffixes(path)[0]
    if suffix in _UNREAD_SUFFIXES:
        suffix = _suffixes(plain_name(path).rpartition(".")[0])[0]
        return not suffix or format_with_suffix(suffix) is not None
    return format_with_suffix(suffix) is not None


def _is_model_file(path: str, access: Access) -> bool:
    if not os.path.isfile(path):  # report a broken link, but open no pipe
        return not os.path.exists(path) and (_has_model_suffix(path) or not _suffixes(path)[0])
    return _has_model_suffix(path) or _has_model_content(path, path, access)


def _is_model_member(member: MemberFile, name: str, access: Access) -> bool:
    is_hidden = any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in name.split("/"))
    if is_hidden or not name:
        return False
    if _has_model_suffix(name):
        return True
    if member.entry.refusal is not None:
        return not _suffixes(name)[0]  # it may be a model, so let it fail
    sample = member.stream.peek(_SAMPLE_SIZE)
    if len(sample) < min(member.entry.size, _SAMPLE_SIZE) and not _suffixes(name)[0]:
        return True  # it may be a damaged model, so let it fail
    return _has_model_content(sample, name, access)


def _has_model_content(file: SourceLike, name: str, access: Access) -> bool:
    """netlib and MIPLIB 3 have names such as "afiro" and "p0033.gz". An unreadable one may be a model."""
    suffix, compression = _suffixes(name)
    try:
        with open_source(
            file, memory_map=False, storage_options=access.storage_options, max_bytes=access.max_bytes
        ) as source:
            head, kind = source.head, format_of(source)
            if kind is None and not head and not suffix and source.archive is None:
                source.next_segment()  # which raises if the file is damaged at its very start
    except _READING_ERRORS as error:
        if is_from_caller(error):
            raise
        return not suffix and (compression != "zip" or isinstance(error, OSError))
    row = FORMATS.get(kind or "")
    if row is None:
        return kind == "archive" and not suffix
    return row.is_unmistakable is not None and row.is_unmistakable(head, suffix)
