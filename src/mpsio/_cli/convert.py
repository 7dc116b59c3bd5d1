"""``mpsio convert``."""

import os
import re
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import click

from mpsio._base.errors import Diagnostic, escape
from mpsio._cli.advice import in_flags
from mpsio._cli.inputs import STANDARD, Input, holds_many, is_folder, reading_for, repeated_access
from mpsio._cli.options import PATH, ReadingCommand, batch_flags
from mpsio._cli.output import describe, reason, say
from mpsio._cli.plan import Plan, Version, file_version, local_name, plan_folder, stored_file
from mpsio._cli.running import Options, load, run, say_warnings
from mpsio._formats.file_names import choose_kind, kind_of
from mpsio._formats.table import ARCHIVE_FORMAT, FORMATS, writable_formats
from mpsio._formats.writing import write
from mpsio._io.codec_table import WRITABLE_SUFFIXES
from mpsio._io.url_text import is_url, plain_name, redact
from mpsio._model.model import Model

_ARCHIVE_NAME = r"(?i)\.(?:zip|7z|rar|tgz|tbz2?|txz|tzst|tar(?:\.\w+)?)(?=[/\\]|$)"
_CHANGED = "the file changed while it was converted: convert it again"


@click.command(cls=ReadingCommand, short_help="Write files, folders or archives in another format.")
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="SOURCE... DEST")
@click.option(
    "--to",
    metavar="SUFFIX",
    help="Write the format and compression that this suffix names, such as npz, mps.zst or dat-s.gz.",
)
@click.option(
    "--output-layout",
    type=click.Choice(["free", "fixed"]),
    help="Write MPS output in this layout. The default is free.",
)
@click.option("--rename", is_flag=True, help="Replace names that the output cannot hold.")
@click.option("--rounding", is_flag=True, help="Round numbers that the output cannot hold.")
@click.option("--force", is_flag=True, help="Write an output even if it is up to date, or is also an input.")
@batch_flags
def convert(
    paths: Sequence[str],
    to: str | None,
    output_layout: str | None,
    rename: bool,
    rounding: bool,
    force: bool,
    jobs: int | None,
    scheduler: str | None,
    reading: Options,
) -> None:
    """Write each SOURCE to DEST. A SOURCE is a model file, or a folder or an archive to search.

    The suffix of DEST chooses the format and the compression. A - stands for standard input or output.
    If DEST is a folder, --to is needed, and outputs that are newer than their inputs are skipped.

    \b
      mpsio convert plan.mps plan.npz
      mpsio convert miplib cache --to mps.zst
      mpsio convert benchmark.zip extra.mps cache --to npz
    """
    *sources, dest = map(local_name, paths)
    if not sources:
        raise click.UsageError("DEST is missing: name the file or folder to write, or - for standard output")
    writing = {"layout": output_layout or "free", "rename": rename, "rounding": rounding}
    suffix = None if to is None else _checked_suffix(to)
    access = click.get_current_context().with_resource(repeated_access(reading))
    into_folder = (
        len(sources) > 1 or is_folder(dest) or dest.endswith(("/", os.sep)) or holds_many(sources[0], access)
    )
    if into_folder:
        plan = plan_folder(sources, dest, _check_folder(sources, dest, suffix), force, access)
    else:
        [source] = sources
        _check_file(source, dest, suffix, force, scheduler)
        plan = Plan([Input(source)], {source: dest})
    if suffix is not None:
        format, compression = kind_of(suffix)
        writing |= {"format": format, "compression": compression}

    # A member of a compressed tar is read before its job starts, so its archive is watched from now on.
    archives = {source: file_version(stored_file(source)) for source in set(plan.streamed.values())}

    def work(item: Input, locate: Callable[[str], str]) -> Callable[[Any, Options], Any]:
        stored = None if item.path == STANDARD else locate(stored_file(item.path))
        version = archives[plan.streamed[item.path]] if item.path in plan.streamed else None
        target = plan.targets[item.path]
        return partial(_convert, stored, version, locate(target), into_folder, writing)

    converted = failed = 0
    reading = reading_for(sources, reading, access)
    with run(plan.inputs_to_read(access), work, reading, jobs, scheduler) as outcomes:
        for item, outcome in outcomes:
            if isinstance(outcome.error, BrokenPipeError):
                raise outcome.error
            if outcome.error is not None:
                failed += 1
                say(describe(outcome.error, item.label), err=True)
                continue
            converted += 1
            say_warnings(outcome.value[0], item)
            for message in outcome.value[1]:
                say(escape(f"{redact(plan.targets[item.path])}: warning: {message}"), err=True)
    if into_folder:
        say(f"{converted:,} converted, {plan.done:,} skipped as done, {failed:,} failed")
    if failed:
        click.get_current_context().exit(1)


def _checked_suffix(to: str) -> str:
    suffix = to.lower().removeprefix(".")
    format, *rest = suffix.split(".")
    texts = [name for row in writable_formats() if row.is_text for name in row.suffixes]
    is_text = format in texts and len(rest) <= 1 and all(word in WRITABLE_SUFFIXES for word in rest)
    if not is_text and suffix not in ARCHIVE_FORMAT.suffixes:
        compressions = ", ".join(f".{name}" for name in WRITABLE_SUFFIXES)
        message = (
            f"give {ARCHIVE_FORMAT.suffixes[0]}, or one of {', '.join(texts)}, alone or with {compressions}"
        )
        raise click.BadParameter(message, param_hint="--to")
    return suffix


def _check_folder(sources: Sequence[str], dest: str, suffix: str | None) -> str:
    if STANDARD in sources:
        raise click.UsageError("standard input has no name, so DEST must be a file")
    if dest == STANDARD or (os.path.lexists(dest) and not os.path.isdir(dest)):
        if len(sources) > 1:
            raise click.UsageError("there are several sources, so DEST must be a folder")
        if not is_folder(sources[0]):
            raise click.UsageError("SOURCE is an archive, so DEST must be a folder")
        raise click.UsageError("SOURCE is a folder, so DEST must be one too")
    name = plain_name(dest)
    for found in re.finditer(_ARCHIVE_NAME, name):
        if not is_folder(dest if is_url(dest) else name[: found.end()]):
            raise click.UsageError(
                f"DEST must be a folder here, but {found[0]} names an archive: "
                "convert into a folder, and then pack that"
            )
    if suffix is None:
        raise click.UsageError("DEST is a folder, so give --to, as in --to npz or --to mps.zst")
    return suffix


def _check_file(source: str, dest: str, suffix: str | None, force: bool, scheduler: str | None) -> None:
    if dest == STANDARD:
        if scheduler is not None:
            raise click.UsageError("standard output (-) cannot be written by the workers of --scheduler")
        if sys.stdout is None:
            raise OSError("standard output is closed")
        if (
            suffix is not None
            and (suffix in ARCHIVE_FORMAT.suffixes or "." in suffix)
            and sys.stdout.isatty()
        ):
            raise click.UsageError(f"{suffix} is binary: send standard output to a file or a pipe")
        return
    stored = stored_file(source)
    if not force and _is_same_file(stored, dest):
        raise click.UsageError("SOURCE and DEST are the same file: give --force to replace it")
    dest = plain_name(dest)
    named = kind_of(dest) if "." in os.path.basename(dest) else (None, None)
    if suffix is None:
        try:
            choose_kind(dest, None, None, FORMATS[named[0]].holds[0] if named[0] else Model)
        except ValueError as error:
            raise click.BadParameter(escape(in_flags(str(error), True)), param_hint="DEST") from None
    elif any(by_name not in (None, by_flag) for by_name, by_flag in zip(named, kind_of(suffix), strict=True)):
        raise click.UsageError(f"--to {suffix} contradicts the suffix of DEST")


def _is_same_file(a: str, b: str) -> bool:
    return a == b if is_url(a) else os.path.isfile(a) and os.path.isfile(b) and os.path.samefile(a, b)


def _make_folder_for(target: str) -> None:
    if is_url(target):
        from mpsio._io.url_output import make_folder_for

        make_folder_for(target)
    else:
        os.makedirs(os.path.dirname(target), exist_ok=True)


def _convert(
    stored: str | None,
    version: Version,
    target: str,
    make_folders: bool,
    writing: Options,
    source: Any,
    options: Options,
) -> tuple[list[Diagnostic], list[str]]:
    """Returns the reader's warnings and the writer's. It fails if `stored`, the input's file, changes."""
    if stored is not None and version is None:
        version = file_version(stored)

    def has_changed() -> bool:
        return stored is not None and file_version(stored) != version

    model, found = load(source, options)
    if has_changed():
        raise ValueError(_CHANGED)
    is_in_place = stored is not None and _is_same_file(stored, target)
    try:
        if make_folders:
            _make_folder_for(target)
        with _collector.collect() as writer_warnings:
            destination = sys.stdout.buffer if target == STANDARD else target
            write(model, destination, threads=options["threads"], **writing)
        if target == STANDARD:
            sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot write {redact(target)}: {reason(error, True)}") from None
    if not is_in_place and has_changed():
        if target != STANDARD and os.path.isfile(target):
            os.utime(target, (0, 0))  # or the next run would take it for up to date
        raise ValueError(_CHANGED)
    return found, writer_warnings


class _WarningCollector:
    """Collects warnings thread by thread, which `warnings.catch_warnings` alone cannot do."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_thread: dict[int, list[str]] = {}
        self._restore = ExitStack()

    @contextmanager
    def collect(self) -> Iterator[list[str]]:
        found: list[str] = []
        with self._lock:
            if not self._by_thread:
                self._restore.enter_context(warnings.catch_warnings(action="always", category=UserWarning))
                warnings.showwarning = partial(self._show, warnings.showwarning)
            self._by_thread[threading.get_ident()] = found
        try:
            yield found
        finally:
            with self._lock:
                del self._by_thread[threading.get_ident()]
                if not self._by_thread:
                    self._restore.close()

    def _show(self, usual: Callable[..., None], message: object, *rest: Any) -> None:
        if (found := self._by_thread.get(threading.get_ident())) is None:
            usual(message, *rest)
        else:
            found.append(in_flags(str(message), True))


_collector = _WarningCollector()
