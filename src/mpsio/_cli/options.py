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
        f"Read the input as {', '.join(_OTHER_FORMATS)} or {_LAST_FORMAT}. "
        "By default its content decides, and then its suffix.",
    ),
    "layout": (
        _one_of("auto", "fixed", "free"),
        "Read MPS input in this layout. The default, auto, detects it for each line.",
    ),
    "problem": (_NAME, "Read this problem from a file that holds several. The default is the first."),
    "objective": (
        _NAME,
        "Use this row as the objective. The default is the row in OBJNAME, or else the first N row.",
    ),
    "free_rows": (
        _one_of("drop", "keep"),
        "Drop or keep the N rows that are not the objective. The default is drop.",
    ),
    "objective_rhs": (
        _one_of("negate", "keep", "ignore"),
        "Negate, keep or ignore a right-hand side on the objective row to get the objective's constant. "
        "The default is negate.",
    ),
    "rhs": (_NAME, "Read the RHS set of this name. The default is the first."),
    "ranges": (_NAME, "Read the RANGES set of this name. The default is the first."),
    "bounds": (_NAME, "Read the BOUNDS set of this name. The default is the first."),
    "default_lower": (_NUMBER, "Give this lower bound to a column that has none. The default is 0."),
    "default_upper": (_NUMBER, "Give this upper bound to a column that has none. The default is inf."),
    "marker_upper": (
        _NUMBER,
        "Give this upper bound to a column that stands between integer markers and has no bounds. "
        "The default is 1.",
    ),
    "negative_upper": (
        _one_of("free", "keep"),
        "If a column has a negative upper bound and no lower bound: free sets the lower bound to minus "
        "infinity, and keep leaves it. The default is free for MPS files and keep for LP files.",
    ),
    "infinity": (_NUMBER, "Treat a bound of at least this magnitude as infinite. The default is 1e20."),
    "duplicates": (
        _one_of("error", "sum", "first", "last"),
        "If an entry is given twice, report an error, sum the values, or keep the first or the last. "
        "The default is error for MPS files, and sum with a warning for LP files.",
    ),
    "sense": (
        _one_of("min", "max", "comment") | {"metavar": "SENSE"},
        "Give min or max to override the direction that the file states, or comment to follow a *SENSE: "
        "comment in an MPS file. This does not apply to SDPA files.",
    ),
    "qmatrix": (
        _one_of("average", "mirror"),
        "If QMATRIX or QCMATRIX is not symmetric, average it with its transpose, or mirror its one "
        "triangle. The default is average.",
    ),
    "strict": ({"is_flag": True}, "Make every warning an error."),
    "encoding": (_NAME, "Decode the text with this encoding. By default the encoding is detected."),
    "max_bytes": (
        {"type": COUNT, "metavar": "N"},
        "Refuse an input of more than N bytes after decompression. The default is 512 GiB.",
    ),
    "threads": (
        {"type": COUNT, "metavar": "N"},
        "Use up to N threads for each file. By default the cores are divided among the jobs.",
    ),
    "memory_map": (
        {},
        "Map plain files into memory, which is the default, or copy them piece by piece. "
        "Copying is safer if a file may change while it is read.",
    ),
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
        for title, is_reading in (("Options", False), ("Options for reading", True)):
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
        "--jobs",
        "-j",
        type=COUNT,
        metavar="N",
        help="Work on N files at a time. The default is the number of cores.",
    )
    scheduler = click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Do the work on the workers of the Dask scheduler at this address.",
    )
    return jobs(scheduler(command))


json_flag = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
