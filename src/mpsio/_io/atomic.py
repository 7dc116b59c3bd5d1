"""Replaces a file in one step, so that a failure at any point leaves the old one whole."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from mpsio._base.errors import escape, warn
from mpsio._base.interruptions import is_from_caller

_ACL = "system.posix_acl_access"
# These describe the old contents, so the system drops or renews them when a file is written.
_ATTRIBUTES_OF_CONTENTS = {"security.capability", "security.ima", "security.evm"}
_FOLDER_ERRORS = (errno.EACCES, errno.EPERM, errno.EROFS)
_WINDOWS_IN_USE_ERRORS = (5, 32)  # ERROR_ACCESS_DENIED and ERROR_SHARING_VIOLATION
_FOLDERS_OF_DESCRIPTORS = ("/dev/fd/", "/dev/stdout", "/dev/stderr", "/proc/self/fd/")


@contextmanager
def atomic_output(path: str | bytes | os.PathLike[Any]) -> Iterator[IO[bytes]]:
    """A binary file that takes the place of `path` if the block ends without an exception.

    A symbolic link is followed. A device, a pipe or a name for an open descriptor is written directly.
    The new file gets the old one's owner, permissions and extended attributes. Other hard links to the old
    file keep the old contents.
    """
    name = os.fsdecode(path)
    try:
        old = os.stat(name)
    except FileNotFoundError:
        old = None
    is_special = old is not None and not stat.S_ISREG(old.st_mode)
    if is_special or not os.path.basename(name) or name.startswith(_FOLDERS_OF_DESCRIPTORS):
        with open(name, "wb") as file:
            yield file
        return
    if old and not os.access(name, os.W_OK):  # renaming would get round the protection
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), name)

    target = os.path.realpath(name)
    temporary = os.path.join(os.path.dirname(target), f".mpsio-{os.urandom(8).hex()}.tmp")
    mode = 0o600 if old else 0o666  # the system applies the umask
    try:
        with open(temporary, "xb", opener=lambda path, flags: os.open(path, flags, mode)) as file:
            if old:
                _copy_attributes(target, temporary)
                _copy_rights(old, temporary)
            yield file
        _replace(temporary, target, name)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError) and error.filename == temporary:
            if error.errno in _FOLDER_ERRORS:
                reason = f"{error.strerror}: a new file must be made and renamed in the folder"
                raise OSError(error.errno, reason, os.path.dirname(target)) from None
            raise OSError(error.errno, error.strerror, name) from None
        raise


def _replace(temporary: str, target: str, name: str) -> None:
    try:
        os.replace(temporary, target)
    except PermissionError as error:
        if getattr(error, "winerror", None) not in _WINDOWS_IN_USE_ERRORS:
            raise
        reason = "Windows cannot replace a file while it is open: close it in each program that uses it"
        raise PermissionError(error.errno, reason, name) from None


def _attribute_names(path: str) -> set[str]:
    try:
        return set(os.listxattr(path)) - _ATTRIBUTES_OF_CONTENTS
    except OSError as error:  # the file system has none
        if is_from_caller(error):
            raise
        return set()


def _copy_attributes(source: str, path: str) -> None:
    """Copy the extended attributes, among which Linux keeps the ACL. Warn of those that are lost."""
    if not hasattr(os, "listxattr"):
        return
    wanted, inherited = _attribute_names(source), _attribute_names(path)
    if _ACL in inherited - wanted:  # the folder's default would give rights that the old file did not
        os.removexattr(path, _ACL)
    # The ACL comes last, as it may take away the right to set the others.
    for attribute in sorted(wanted, key=_ACL.__eq__):
        try:
            value = os.getxattr(source, attribute)
            if attribute not in inherited or os.getxattr(path, attribute) != value:
                os.setxattr(path, attribute, value)
        except OSError as error:
            message = f"{source} loses its extended attribute {attribute} ({error.strerror})"
            warn(UserWarning(f"{escape(message)}: write to an open file to keep it"))


def _copy_rights(old: os.stat_result, path: str) -> None:
    """Copy the owner, group and permissions, as far as this user and file system allow."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(OSError):
        os.chmod(path, stat.S_IMODE(old.st_mode))
