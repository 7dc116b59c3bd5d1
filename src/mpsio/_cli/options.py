"""The flags that several commands share."""

import functools
import re
from collections.abc import Callable
from typing import Any

import click

from mpsio._formats.options import OPTIONS, Option, as_count, as_thread_count, checked_options

Command = Callable[..., None]

# click only completes these paths: a file that cannot be read is one failure among many, not bad usage.
PATH = click.Path(readable=False, allow_dash=True)
COUNT = click.IntRange(min=1)


# The choices of these flags would not fit beside their help.
_METAVARS = {"format": "FORMAT", "sense": "SENSE"}
_READING = {name: option for name, option in OPTIONS.items() if option.help}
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
    """An option of `read`. It is listed apart in the help."""

    def __init__(self, name: str, option: Option) -> None:
        flag, text = _READING_FLAGS[name], option.help
        kind: dict[str, Any]
        if option.choices:
            *others, last = option.choices
            text = text.format(choices=f"{', '.join(others)} or {last}")
            kind = {"type": click.Choice(option.choices), "metavar": _METAVARS.get(name)}
        elif isinstance(option.default, bool):
            flag, kind = f"{flag}/--no-{flag[2:]}" if option.default else flag, {"is_flag": True}
        elif isinstance(option.default, float):
            kind = {"type": float, "metavar": "X"}
        elif option.check in (as_count, as_thread_count):
            kind = {"type": COUNT, "metavar": "N"}
        else:
            kind = {"metavar": "NAME"}
        super().__init__([flag], default=None, help=text, **kind)


class ReadingCommand(click.Command):
    """Adds the options of `read` as flags, and passes on those that were given as the dict ``reading``."""

    def __init__(self, name: str, callback: Command, **settings: Any) -> None:
        super().__init__(name, callback=functools.partial(_with_reading, callback), **settings)
        self.params += [_ReadingFlag(name, option) for name, option in _READING.items()]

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
        checked_options(reading)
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
