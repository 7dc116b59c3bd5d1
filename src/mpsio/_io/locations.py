"""Splits a path into an archive's location and a member's name."""

import os
import re
import stat
import sys
from typing import Any

from mpsio._base.interruptions import is_from_caller
from mpsio._io.url_text import is_url, join_url, parents_of, plain_name

# In a URL, an archive is known by its name: asking the server about each folder would take a request each.
_ARCHIVE_NAME = r"(?i)\.(?:tgz|tbz2?|txz|tzst|(?:tar|zip)(?:\.\w+)?)$"


def has_archive_name(url: str) -> bool:
    return re.search(_ARCHIVE_NAME, plain_name(url)) is not None


def member_name(name: str) -> str:
    """A member's name as paths spell it: with forward slashes, and no empty or "." parts."""
    return "/".join(part for part in name.replace("\\", "/").split("/") if part not in ("", "."))


def member_path(location: str, name: str) -> str:
    if name and is_url(location):
        return join_url(location, name)
    return f"{location}/{name}" if name else location


def split_member_path(path: str) -> tuple[str, str] | None:
    """The file that a path leads into, and the rest of the path. None if it leads only through folders."""
    if is_url(path):
        inside = (pair for pair in parents_of(path) if has_archive_name(pair[0]))
        return next(((location, member_name(name)) for location, name in inside), None)
    location = path
    if os.name == "nt":
        # Windows lets ".." cancel the part before it even if that is a file, which would hide an archive.
        steps_up = re.finditer(r"[\\/]\.\.(?=[\\/]|$)", path)
        location = next((path[: up.end()] for up in steps_up if not os.path.isdir(path[: up.start()])), path)
    while (parent := os.path.dirname(location)) and parent != location and not os.path.isdir(parent):
        location = parent
        if os.path.isfile(location):
            return location, member_name(path[len(location) :])
    return None


def is_zipfile_path(source: object) -> bool:
    """Whoever has a `zipfile.Path` has imported its module, so it need not be imported here."""
    return isinstance(source, getattr(sys.modules.get("zipfile"), "Path", ()))


def path_of(source: Any) -> str | None:
    """The path that a source stands for. A `zipfile.Path` has one if its archive is a finished file."""
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        return os.fsdecode(source)
    if not is_zipfile_path(source) or not isinstance(source.root.filename, str):
        return None
    archive = source.root
    try:
        status = os.stat(archive.filename)
        is_same_file = archive.fp is None or (
            archive.mode == "r" and os.path.samestat(status, os.fstat(archive.fp.fileno()))
        )
    except (OSError, ValueError, AttributeError) as error:
        if is_from_caller(error):
            raise
        return None
    return member_path(archive.filename, source.at) if is_same_file and stat.S_ISREG(status.st_mode) else None
