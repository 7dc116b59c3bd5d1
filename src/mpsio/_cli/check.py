"""``mpsio check``."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import click

from mpsio._base.errors import Diagnostic
from mpsio._cli.inputs import find_inputs, reading_for
from mpsio._cli.options import PATH, ReadingCommand, batch_flags, json_flag
from mpsio._cli.output import count, describe, reason, say, say_json, worded
from mpsio._cli.running import Options, run
from mpsio._formats import reading as _read

_FIELDS = ("path", "line", "column", "severity", "code", "message", "section", "text", "count")
_SEVERITIES = ("error", "warning", "note")


@click.command(
    cls=ReadingCommand, short_help="List errors, warnings, and what other solvers read differently."
)
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="FILE...")
@json_flag
@batch_flags
def check(
    paths: Sequence[str], as_json: bool, jobs: int | None, scheduler: str | None, reading: Options
) -> None:
    """List each file's errors and warnings, up to 100, and where other solvers would read it differently.

    A FILE may be a folder or an archive to search, or - for standard input. The exit status is 1 if there
    is an error.
    """
    files = 0
    records: list[dict[str, Any]] = []
    tally: Counter[str] = Counter()

    def report(record: dict[str, Any], text: str) -> None:
        tally[record["severity"]] += 1
        if as_json:
            records.append(record)
        else:
            say(text)

    reading = reading_for(paths, reading)
    with run(find_inputs(paths, reading), lambda *_: _diagnose, reading, jobs, scheduler) as outcomes:
        for item, outcome in outcomes:
            files += 1
            if outcome.error is not None:
                known = {"path": item.label, "severity": "error", "message": reason(outcome.error)}
                blank: dict[str, Any] = dict.fromkeys(_FIELDS) | {"text": "", "count": 1}
                report(blank | known, describe(outcome.error, item.label))
            for found in outcome.value or ():
                found = worded(found, item.label)
                report({field: getattr(found, field) for field in _FIELDS}, str(found))
    if as_json:
        say_json(records)
    else:
        totals = ", ".join(count(tally[severity], severity) for severity in _SEVERITIES)
        say(f"{count(files, 'file')}: {totals}", err=True)
    if tally["error"]:
        click.get_current_context().exit(1)


def _diagnose(source: Any, options: Options) -> list[Diagnostic]:
    return _read.check(source, **options)
