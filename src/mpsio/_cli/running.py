"""Runs a command's work on its files, here or on Dask, under a progress bar."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from functools import partial
from typing import Any

import click

from mpsio._base.errors import Diagnostic, escape
from mpsio._base.extras import require
from mpsio._batch.outcome import Outcome, attempt
from mpsio._batch.pool import Job, JobRunner
from mpsio._batch.snapshot import take_snapshot
from mpsio._cli.inputs import STANDARD, Input, source_of
from mpsio._cli.output import Bar, describe, say, worded
from mpsio._formats.reading import read_with_warnings
from mpsio._model.any_model import AnyModel

Options = dict[str, Any]
# A command's work. It takes an input and `JobRunner.locate`, and returns the function that a worker
# calls with the source and the reading options.
Work = Callable[[Input, Callable[[str], str]], Callable[[Any, Options], Any]]

_CONNECT_SECONDS = 10


@contextmanager
def run(
    inputs: Iterable[Input], work: Work, reading: Options, jobs: int | None, scheduler: str | None
) -> Iterator[Iterator[tuple[Input, Outcome]]]:
    """The outcome for each input, in order."""
    known = inputs if isinstance(inputs, Sequence) else ()  # the members of a compressed tar come one by one
    if any(item.path == STANDARD for item in known):
        _refuse_scheduler(scheduler)
        jobs = 1  # Ctrl-C reaches only the main thread, and a pipe may keep its reader waiting
    is_single = len(known) == 1 and scheduler is None
    bar = Bar(os.path.basename(known[0].label), "bytes") if is_single else Bar("Files", "files")
    with _connect(scheduler) as client, bar:
        runner = JobRunner(jobs, client, inputs)
        options = runner.reading_options(reading | {"progress": bar.update} if is_single else reading)

        def job_for(item: Input) -> Job | Outcome:
            if item.error is not None:
                return Outcome(error=item.error)
            function = work(item, runner.locate)
            if item.path == STANDARD:
                _refuse_scheduler(scheduler)
                return attempt(partial(_on_source, function, item.path, options))
            if item.content is None:
                return partial(_on_source, function, runner.locate(item.path), options)
            source, can_wait = (item.content, True) if runner.is_serial else take_snapshot(item.content)
            if can_wait:
                return partial(function, source, options)
            return attempt(partial(function, source, options | {"threads": reading.get("threads")}))

        with closing(runner.run(iter(inputs), job_for)) as outcomes:
            yield outcomes if is_single else _counted(outcomes, bar, len(known) or None)


def _refuse_scheduler(scheduler: str | None) -> None:
    if scheduler is not None:
        raise click.UsageError("standard input (-) cannot be read by the workers of --scheduler")


def _on_source(function: Callable[[Any, Options], Any], path: str, options: Options) -> Any:
    return function(source_of(path), options)


def _counted(outcomes: Iterator[Any], bar: Bar, total: int | None) -> Generator[Any, None, None]:
    bar.update(0, total)
    for done, outcome in enumerate(outcomes, 1):
        bar.update(done, total)
        yield outcome


def _connect(address: str | None) -> AbstractContextManager[Any]:
    if address is None:
        return nullcontext()
    if not address.strip():
        raise click.BadParameter("the address is empty", param_hint="--scheduler")
    distributed = require("dask", "--scheduler")
    try:
        client: AbstractContextManager[Any] = distributed.Client(
            address, timeout=_CONNECT_SECONDS, set_as_default=False
        )
    except ValueError as error:
        raise click.BadParameter(escape(str(error)), param_hint="--scheduler") from None
    except Exception as error:  # each transport has its own
        raise OSError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    return client


def load(source: Any, options: Options) -> tuple[AnyModel, list[Diagnostic]]:
    """The model, and the warnings to show for it."""
    return read_with_warnings(source, **options)


def say_warnings(warnings: Sequence[Diagnostic], item: Input) -> None:
    for warning in warnings:
        say(str(worded(warning, item.label)), err=True)


def load_or_exit(path: str, reading: Options) -> AnyModel:
    item = Input(path)
    with Bar(os.path.basename(item.label), "bytes") as bar:
        outcome = attempt(partial(_on_source, load, path, reading | {"progress": bar.update}))
    if outcome.error is not None:
        say(describe(outcome.error, item.label), err=True)
        click.get_current_context().exit(1)
    model: AnyModel = outcome.value[0]
    say_warnings(outcome.value[1], item)
    return model
