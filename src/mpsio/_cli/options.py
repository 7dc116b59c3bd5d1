"""The flags that several commands share."""

import functools
import re
from collections.abc import Callable
from typing import Any

import click

from mpsio._formats.reading import check_options
from mpsio._formats.table import FORMATS

Command = Callable[..., None]

# click only completes these paths: a file that cannot be read is one failure among many, not bad usage.
PATH = click.Path(readable=False, allow_dash=True)
COUNT = click.IntRange(min=1)


def _one_of(*choices: str) -> dict[str, Any]:
    return {"type": click.Choice(choices)}


*_OTHER_FORMATS, _LAST_FORMAT = FORMATS
_NAME = {"metavar": "NAME"}
_NUMBER = {"type": float, "metavar": "X"}
_READING: dict[str, tuple[dict[str, Any], str]] = {
    "format": (
        _one_of(*FORMATS) | {"metavar": "FORMAT"},
        f"The format of the input: {', '.join(_OTHER_FORMATS)} or {_LAST_FORMAT} "
        "(by its content, then by its suffix).",
    ),
    "layout": (_one_of("auto", "fixed", "free"), "The layout of MPS input."),
    "problem": (_NAME, "The problem to read, of several in a file."),
    "objective": (_NAME, "The objective row."),
    "free_rows": (_one_of("drop", "keep"), "What to do with the N rows that are not the objective."),
    "objective_rhs": (_one_of("negate", "keep", "ignore"), "How the objective's RHS gives the offset."),
    "rhs": (_NAME, "The RHS set."),
    "ranges": (_NAME, "The RANGES set."),
    "bounds": (_NAME, "The BOUNDS set."),
    "default_lower": (_NUMBER, "The lower bound of a column that has none (0)."),
    "default_upper": (_NUMBER, "The upper bound of a column that has none (inf)."),
    "marker_upper": (_NUMBER, "The upper bound of a marked integer without bounds (1)."),
    "negative_upper": (
        _one_of("free", "keep"),
        "If a column has a negative upper bound and no lower bound: free sets the lower bound to minus "
        "infinity, and keep leaves it (for LP files, keep).",
    ),
    "infinity": (_NUMBER, "The size from which a bound is infinite (1e20)."),
    "duplicates": (
        _one_of("error", "sum", "first", "last"),
        "What to do with an entry that is given twice (for LP files, sum with a warning).",
    ),
    "sense": (
        _one_of("min", "max", "comment") | {"metavar": "SENSE"},
        "min or max overrides the file's direction; comment follows MPS's *SENSE: comment. Not for SDPA.",
    ),
    "qmatrix": (
        _one_of("average", "mirror"),
        "If QMATRIX or QCMATRIX is not symmetric: average it with its transpose, or mirror its one triangle.",
    ),
    "strict": ({"is_flag": True}, "Make every warning an error."),
    "encoding": (_NAME, "The text encoding, if not the detected one."),
    "max_bytes": ({"type": COUNT, "metavar": "N"}, "The most bytes to read after decompression (512 GiB)."),
    "threads": (
        {"type": COUNT, "metavar": "N"},
        "Threads for each file (the cores, divided among the jobs).",
    ),
    "memory_map": ({}, "Whether to map plain files into memory (yes)."),
}
_READING_FLAGS = {name: "--" + name.replace("_", "-") for name in _READING}
_WRITING_FLAGS = {
    "layout": "--output-layout",
    "rename": "--rename",
    "rounding": "--rounding",
    "format": "--to",
}
_KEYWORD = re.compile(r"(?<= )(\w+)=(?:('\w+'|\d+)|True)?")


def in_flags(message: str, is_writing: bool = False) -> str:
    """Reword the library's advice, such as ``duplicates='sum'``, for the command line."""
    flags = _WRITING_FLAGS if is_writing else _READING_FLAGS

    def reworded(match: re.Match[str]) -> str:
        return f"{flags[match[1]]} {match[2] or ''}".rstrip() if match[1] in flags else match[0]

    return _KEYWORD.sub(reworded, message)


class _ReadingFlag(click.Option):
    """Listed apart in the help."""


class ReadingCommand(click.Command):
    """Adds the options of `read` as flags, and passes on those that were given as the dict ``reading``."""

    def __init__(self, name: str, callback: Command, **settings: Any) -> None:
        super().__init__(name, callback=functools.partial(_with_reading, callback), **settings)
        for option, (kind, text) in _READING.items():
            flag = "--memory-map/--no-memory-map" if option == "memory_map" else _READING_FLAGS[option]
            self.params.append(_ReadingFlag([flag], default=None, help=text, **kind))

    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        for title, is_reading in (("Options", False), ("Reading (the first choice is the default)", True)):
            flags = [flag for flag in self.get_params(context) if isinstance(flag, click.Option)]
            rows = [
                flag.get_help_record(context)
                for flag in flags
                if isinstance(flag, _ReadingFlag) == is_reading
            ]
            with formatter.section(title):
                formatter.write_dl([row for row in rows if row])


def _with_reading(command: Command, **values: Any) -> None:
    reading = {name: value for name in _READING if (value := values.pop(name)) is not None}
    try:
        check_options(**reading)
    except ValueError as error:
        names = r"^(?:infinity|encoding)\b|\b(?:default_lower|default_upper|marker_upper)\b"
        raise click.UsageError(re.sub(names, lambda name: _READING_FLAGS[name[0]], str(error))) from None
    command(reading=reading, **values)


def batch_flags(command: Command) -> Command:
    jobs = click.option(
        "--jobs", "-j", type=COUNT, metavar="N", help="Files at a time (the number of cores)."
    )
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    return jobs(scheduler(command))


json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
