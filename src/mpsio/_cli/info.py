"""``mpsio info``."""

import os
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import click

from mpsio._base.errors import Diagnostic, escape
from mpsio._batch.outcome import Outcome
from mpsio._cli.inputs import Input, find_inputs, reading_for
from mpsio._cli.options import PATH, ReadingCommand, batch_flags, json_flag
from mpsio._cli.output import count, describe, fits, say, say_csv, say_json, table_lines, terminal_width
from mpsio._cli.running import Options, run, say_warnings
from mpsio._formats.reading import read_with_warnings
from mpsio._model.sparse import CscArrays
from mpsio._model.summary import COLUMN_KINDS, FIELDS, PARTS, RANGES, ROW_KINDS, summarise

Record = dict[str, Any]

_WORDS = {
    "semiinteger": "semi-integer",
    "equal_rows": "equal",
    "at_most_rows": "at most",
    "at_least_rows": "at least",
    "ranged_rows": "ranged",
    "free_rows": "free",
    "conic_rows": "in nonlinear cones",
    "q_nonzeros": "Q nonzeros",
    "sos": "SOS",
    "cost": "Costs",
    "bound": "Bounds",
    "rhs": "RHS",
}
_TABLE_TEXT = {"path": "File", "name": "Name", "kind": "Kind"}
_TABLE_NUMBERS = {"rows": "Rows", "cols": "Columns", "nonzeros": "Nonzeros", "integers": "Integers"}
_MAX_TABLE_NAME = 24
_TITLE_WIDTH = 16


@click.command(cls=ReadingCommand, short_help="Show sizes, kinds of variables and rows, and ranges.")
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="PATH...")
@json_flag
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, with a header and a row for each file.")
@batch_flags
def info(
    paths: Sequence[str],
    as_json: bool,
    as_csv: bool,
    jobs: int | None,
    scheduler: str | None,
    reading: Options,
) -> None:
    """Show a model's sizes, kinds of variables and rows, and coefficient ranges.

    A PATH is a file, a folder or an archive to search, or - for standard input. Several models are shown
    as a table.
    """
    if as_json and as_csv:
        raise click.UsageError("give only one of --json and --csv")
    records = []
    reading = reading_for(paths, reading)
    with run(find_inputs(paths, reading), lambda *_: _inspect, reading, jobs, scheduler) as outcomes:
        if as_csv:
            say_csv(FIELDS)
        for item, outcome in outcomes:
            records.append(_record(item, outcome))
            if as_csv:
                say_csv(records[-1].values())
    good = [record for record in records if record["error"] is None]
    if as_json:
        say_json(records)
    elif good and not as_csv:
        if len(paths) == 1 and good[0]["path"] == Input(paths[0]).label:
            _say_details(good[0])
        else:
            _say_overview(good)
    if failed := len(records) - len(good):
        if len(records) > 1:
            say(f"{failed:,} of {count(len(records), 'file')} failed", err=True)
        click.get_current_context().exit(1)


def _inspect(source: Any, options: Options) -> tuple[Record, list[Diagnostic]]:
    model, warnings = read_with_warnings(source, CscArrays, **(options | {"names": False}))
    return summarise(model), warnings


def _record(item: Input, outcome: Outcome) -> Record:
    record: Record = dict.fromkeys(FIELDS) | {"path": item.label}
    if outcome.error is not None:
        message = describe(outcome.error, item.label)
        say(message, err=True)
        return record | {"error": message.partition("\n")[0]}
    figures, warnings = outcome.value
    say_warnings(warnings, item)
    return record | dict(figures, warnings=len(warnings))


def _word(field: str) -> str:
    return _WORDS.get(field, field.replace("_", " ").capitalize() if field in PARTS + RANGES else field)


def _split(record: Record, total: str, kinds: Sequence[str]) -> str:
    parts = ", ".join(f"{record[kind]:,} {_word(kind)}" for kind in kinds if record[kind])
    return f"{record[total]:,} ({parts})" if parts else f"{record[total]:,}"


def _details(record: Record) -> Iterator[tuple[str, str]]:
    yield "File", escape(record["path"])
    yield "Name", escape(record["name"])
    yield "Problem", f"{record['kind']}, {record['sense']}imise"
    if record["blocks"] is None:
        in_cones = record["rows"] - sum(record[kind] for kind in ROW_KINDS)
        yield "Rows", _split(record | {"conic_rows": in_cones}, "rows", (*ROW_KINDS, "conic_rows"))
        yield "Columns", _split(record, "cols", COLUMN_KINDS)
        density = 100 * record["nonzeros"] / max(1, record["rows"] * record["cols"])
        yield "Nonzeros", f"{record['nonzeros']:,} ({density:.3g}% dense)"
    else:
        yield "Variables", _split(record, "cols", COLUMN_KINDS)
        yield "Blocks", f"{record['blocks']:,} ({record['diagonal_blocks']:,} diagonal)"
        yield "Order", f"{record['rows']:,} (largest block {record['largest_block']:,})"
        yield "Entries", f"{record['nonzeros']:,}"
    yield from ((_word(part), f"{record[part]:,}") for part in PARTS if record[part])
    yield "Offset", repr(record["offset"]) if record["offset"] else ""
    for name in RANGES:
        if record[f"{name}_max"]:
            yield _word(name), f"{record[f'{name}_min']:g} to {record[f'{name}_max']:g}"


def _say_details(record: Record) -> None:
    width = terminal_width()
    for title, text in _details(record):
        lines = [text] if text else []
        if width is not None and title not in _TABLE_TEXT.values():
            room = max(1, width - _TITLE_WIDTH)
            lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
        for position, line in enumerate(lines):
            say(f"{'' if position else title:<{_TITLE_WIDTH}}{line}")


def _say_overview(records: Sequence[Record]) -> None:
    """To fit a terminal, the folder that all paths share moves above the table, and then the names go."""

    def cells(record: Record) -> list[str]:
        name = record["name"]
        name = name if len(name) <= _MAX_TABLE_NAME else f"{name[: _MAX_TABLE_NAME - 3]}..."
        return [record["path"], name, record["kind"], *(f"{record[field]:,}" for field in _TABLE_NUMBERS)]

    width, text_columns = terminal_width(), len(_TABLE_TEXT)
    header, rows = [*_TABLE_TEXT.values(), *_TABLE_NUMBERS.values()], list(map(cells, records))
    lines = table_lines([header, *rows], text_columns)
    if not fits(lines, width) and (folder := _shared_folder([row[0] for row in rows])):
        say(f"In {escape(folder)}")
        rows = [[path.removeprefix(folder), *rest] for path, *rest in rows]
        lines = table_lines([header, *rows], text_columns)
    if not fits(lines, width):
        lines = table_lines([[path, *rest] for path, _, *rest in (header, *rows)], text_columns - 1, width)
    say("\n".join(lines))


def _shared_folder(paths: list[str]) -> str:
    """With its closing separator. It is found as text, because the paths may be URLs."""
    start = os.path.commonprefix(paths)  # noqa: RUF071
    return start[: max(start.rfind("/"), start.rfind(os.sep)) + 1]
