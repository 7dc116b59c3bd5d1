"""Decides which output each input of ``mpsio convert`` goes to, and which are done already."""

import os
import re
import stat
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from mpsio._base.errors import ParseError
from mpsio._cli.inputs import Input, search
from mpsio._formats.file_names import format_hinted_by
from mpsio._formats.identify import format_of
from mpsio._formats.table import FORMATS
from mpsio._io.codec_table import READABLE_SUFFIXES
from mpsio._io.locations import split_member_path
from mpsio._io.members import Access
from mpsio._io.source import open_source
from mpsio._io.url_text import is_http, is_url, join_url, plain_name, redact

# Other suffixes stay, as in "pilot.we" and "pilot.ja".
_MODEL_SUFFIXES = {suffix for row in FORMATS.values() for suffix in row.suffixes + row.shared_suffixes}
# A URL of a local file, which may be reached through any of fsspec's caches.
_LOCAL_URL = r"(?is)(?:(?:\w*cache|cached)(?:://)?::)*(?:file|local)://(.*)"

Version = tuple[int, ...] | None


@dataclass
class Plan:
    inputs: list[Input] = field(default_factory=list)  # to convert, or to report
    targets: dict[str, str] = field(default_factory=dict)  # by the input's path
    done: int = 0
    streamed: dict[str, str] = field(default_factory=dict)  # the source of each member of such an archive

    def inputs_to_read(self, access: Access) -> Iterable[Input]:
        """The inputs. A compressed or remote archive is gone through once more, now for its content."""
        return self._with_content(access) if self.streamed else self.inputs

    def _with_content(self, access: Access) -> Iterator[Input]:
        yield from (item for item in self.inputs if item.error is not None)
        readable = (item for item in self.inputs if item.error is None)
        for source, items in groupby(readable, lambda item: self.streamed.get(item.path)):
            if source is None:
                yield from items
                continue
            left = {item.path for item in items}
            for item in search(source, access):
                if item.path in left or item.error is not None:
                    left.discard(item.path)
                    yield item
            yield from (Input(path, OSError("the archive has changed meanwhile")) for path in sorted(left))


def plan_folder(sources: Sequence[str], folder: str, suffix: str, force: bool, access: Access) -> Plan:
    """Give each model file in and below the sources an output at the same relative path in `folder`."""
    plan, found = Plan(), {}
    for source in sources:
        for item in _inputs_of(source, folder, plan.streamed, access):
            found[item.path] = item
            if item.error is None:
                try:
                    plan.targets[item.path] = _target(item.path, source, folder, suffix)
                except ValueError as error:
                    found[item.path] = Input(item.path, error)
    inputs, targets = found.values(), plan.targets
    target_of = {_identity(path): _identity(target) for path, target in targets.items()}
    inputs_by_target = defaultdict(list)
    for path, target in targets.items():
        if _identity(path) != _identity(target):
            inputs_by_target[_identity(target)].append(path)
    for paths in inputs_by_target.values():
        if len(paths) > 1:  # LP files give way to any other, which keeps the output if it is then alone
            paths[:] = [path for path in paths if not _is_lp(path)] or paths

    for item in inputs:
        if item.error is not None:
            plan.inputs.append(item)
            continue
        target = targets[item.path]
        same_target = inputs_by_target[target_key := _identity(target)]
        if target_key == _identity(item.path):
            plan.done += not same_target  # else it is another input's output, and is counted there
        elif same_target != [item.path]:
            other = same_target[same_target[0] == item.path]
            clash = f"{redact(other)} would be written to {redact(target)} too"
            message = f"{clash}: rename one, or convert them one by one"
            plan.inputs.append(Input(item.path, ValueError(message)))
        elif target_of.get(target_key, target_key) != target_key:
            message = f"{redact(target)} is an input that has an output of its own: choose another DEST"
            plan.inputs.append(Input(item.path, ValueError(message)))
        elif not force and _is_done(item.path, target):
            plan.done += 1
        elif target_key in target_of and format_hinted_by(plain_name(target)) == "mps" and _is_lp(item.path):
            message = f"{redact(target)} is one of the inputs, and is kept: convert this file alone"
            plan.inputs.append(Input(item.path, ValueError(message)))
        elif not force and target_key in target_of:
            message = f"{redact(target)} is one of the inputs: give --force to replace it"
            plan.inputs.append(Input(item.path, ValueError(message)))
        else:
            plan.inputs.append(item)
    return plan


def _is_lp(path: str) -> bool:
    """By the name, or by the content if the name has no format's suffix."""
    if (format := format_hinted_by(plain_name(path))) is None:
        try:
            with open_source(path, memory_map=False) as source:
                format = format_of(source)
        except (OSError, ValueError, ParseError, ImportError):
            return False  # reading it will report the error
    return format == "lp"


def _inputs_of(source: str, folder: str, streamed: dict[str, str], access: Access) -> list[Input]:
    """A source's inputs, without content. Those that lie in a compressed tar are added to `streamed`."""
    inputs: dict[str, Input] = {}
    is_streamed = False
    for item in search(source, access, leave_out=os.path.realpath(folder), lists_only=True):
        if item.error is not None and is_streamed:
            return [item]  # one checksum covers all the members, so none of them is known to be sound
        refusal = None
        if item.content is not None:
            is_streamed, streamed[item.path], refusal = True, source, item.content.entry.refusal
        inputs[item.path] = Input(item.path, ValueError(refusal) if refusal else item.error)
    return list(inputs.values())


def local_name(path: str) -> str:
    """The path that fsspec takes a ``file://`` URL for. Any other name is unchanged."""
    if (found := re.fullmatch(_LOCAL_URL, path)) is None:
        return path
    name = re.sub(r"^/(?=.:)", "", found[1]) if os.name == "nt" else found[1]
    return os.path.join(os.getcwd(), os.path.expanduser(name))


def file_version(path: str) -> Version:
    """A value that changes when a local file does. It is None for anything else, such as a pipe."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    version = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return version if stat.S_ISREG(status.st_mode) else None


def stored_file(path: str) -> str:
    """The file on disk that holds an input: its archive, or the input itself."""
    if is_url(path) and not is_http(path) and not is_url(last := local_name(path.rpartition("::")[2])):
        path = last  # as in zip://a.mps::c.zip
    inside = split_member_path(path)
    return path if inside is None else inside[0]


def _target(path: str, source: str, folder: str, suffix: str) -> str:
    """The output for an input that was found in `source`. A member's name is not trusted."""
    if is_url(path):  # a server's names are not trusted either
        archive, name, top = stored_file(path), plain_name(path), plain_name(source).removesuffix("/")
    elif (inside := split_member_path(path)) is not None:
        (archive, name), top = inside, (split_member_path(source) or ("", ""))[1]
    else:
        relative = os.path.basename(path) if path == source else os.path.relpath(path, source)
        return _in_folder(folder, f"{_stem(relative)}.{suffix}")
    parts = name.split("/")[-1:] if name == top else name.removeprefix(f"{top}/").split("/")
    target = _in_folder(folder, f"{_stem(os.path.join(*parts))}.{suffix}")
    if ".." in parts or not (
        is_url(folder) or _identity(target).startswith(os.path.join(_identity(folder), ""))
    ):
        raise ValueError(
            f"the member's name leads out of {redact(folder)}: convert it alone, to a named file"
        )
    if archive != path and _identity(target) == _identity(archive):
        raise ValueError(f"{redact(target)} is the archive itself: choose another DEST")
    return target


def _in_folder(folder: str, relative: str) -> str:
    return (
        join_url(folder, relative.replace(os.sep, "/")) if is_url(folder) else os.path.join(folder, relative)
    )


def _stem(name: str) -> str:
    for suffixes in (READABLE_SUFFIXES, _MODEL_SUFFIXES):
        stem, suffix = os.path.splitext(name)
        name = stem if suffix[1:].lower() in suffixes else name
    return name


def _identity(path: str) -> str:
    """A key that is equal for two paths to the same file, whether or not that file exists."""
    if is_url(path):
        return path
    real = os.path.realpath(path)
    return real.casefold() if sys.platform in ("darwin", "win32") else real


def _is_done(path: str, target: str) -> bool:
    """Whether the output is newer than its input. Outputs are written atomically, so none is partial.

    The input's ctime counts too, as it shows that the input was replaced by a file with an older date.
    """
    try:
        source, output = os.stat(stored_file(path)), os.stat(target)
    except OSError:
        return False
    is_newer = output.st_mtime_ns >= max(source.st_mtime_ns, source.st_ctime_ns)
    return is_newer and output.st_size > 0 and os.path.isfile(target)
