"""Decides which output each input of ``mpsio convert`` goes to, and which are done already."""

import os
import sys
from collections import defaultdict
from dataclasses import dataclass, field

from mpsio._cli.inputs import Input, is_folder, search
from mpsio._formats.table import FORMATS
from mpsio._io.codec_table import READABLE_SUFFIXES

# Other suffixes stay, as in "pilot.we" and "pilot.ja".
_MODEL_SUFFIXES = {suffix for row in FORMATS.values() for suffix in row.suffixes + row.shared_suffixes}


@dataclass
class Plan:
    inputs: list[Input] = field(default_factory=list)  # to convert, or to report
    targets: dict[str, str] = field(default_factory=dict)  # by the input's path
    done: int = 0


def plan_folder(source: str, folder: str, suffix: str, force: bool) -> Plan:
    """Give `source`, or each model file in and below it, an output at the same relative path in `folder`."""
    if is_folder(source):
        inputs, top = search(source, leave_out=os.path.realpath(folder)), source
    else:
        inputs, top = [Input(source)], os.path.dirname(source) or os.curdir
    targets = {
        item.path: os.path.join(folder, f"{_stem(os.path.relpath(item.path, top))}.{suffix}")
        for item in inputs
        if item.error is None
    }
    target_of = {_identity(path): _identity(target) for path, target in targets.items()}
    inputs_by_target = defaultdict(list)
    for path, target in targets.items():
        if _identity(path) != _identity(target):
            inputs_by_target[_identity(target)].append(path)

    plan = Plan(targets=targets)
    for item in inputs:
        if item.error is not None:
            plan.inputs.append(item)
            continue
        target = targets[item.path]
        same_target = inputs_by_target[target_key := _identity(target)]
        if target_key == _identity(item.path):
            plan.done += not same_target  # else it is another input's output, and is counted there
        elif len(same_target) > 1:
            other = same_target[same_target[0] == item.path]
            message = f"{other} would be written to {target} too: rename one, or convert them one by one"
            plan.inputs.append(Input(item.path, ValueError(message)))
        elif target_of.get(target_key, target_key) != target_key:
            message = f"{target} is an input that has an output of its own: choose another DEST"
            plan.inputs.append(Input(item.path, ValueError(message)))
        elif not force and _is_done(item.path, target):
            plan.done += 1
        elif not force and target_key in target_of:
            message = f"{target} is one of the inputs: give --force to replace it"
            plan.inputs.append(Input(item.path, ValueError(message)))
        else:
            plan.inputs.append(item)
    return plan


def _stem(name: str) -> str:
    for suffixes in (READABLE_SUFFIXES, _MODEL_SUFFIXES):
        stem, suffix = os.path.splitext(name)
        name = stem if suffix[1:].lower() in suffixes else name
    return name


def _identity(path: str) -> str:
    """A key that is equal for two paths to the same file, whether or not that file exists."""
    real = os.path.realpath(path)
    return real.casefold() if sys.platform in ("darwin", "win32") else real


def _is_done(path: str, target: str) -> bool:
    """Whether the output is newer than its input. Outputs are written atomically, so none is partial.

    The input's ctime counts too, as it shows that the input was replaced by a file with an older date.
    """
    try:
        source, output = os.stat(path), os.stat(target)
    except OSError:
        return False
    is_newer = output.st_mtime_ns >= max(source.st_mtime_ns, source.st_ctime_ns)
    return is_newer and output.st_size > 0 and os.path.isfile(target)
