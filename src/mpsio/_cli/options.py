"""The flags that several commands share."""

import functools
import re
from collections.abc import Callable
from typing import Any

import click

from mpsio._cli.advice import READING_FLAGS, refusal_in_flags
from mpsio._formats.options import OPTIONS, Option, as_count, as_thread_count, checked_options

Command = Callable[..., None]

# click only completes these paths: a file that cannot be read is one failure among many, not bad usage.
PATH = click.Path(readable=False, allow_dash=True)
COUNT = click.IntRange(min=1)


# The choices of these flags would not fit beside their help.
_METAVARS = {"format": "FORMAT", "sense": "SENSE"}
_READING = {name: option for name, option in OPTIONS.items() if option.help}
_UNITS = {"": 1, "K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}
_SIZE = re.compile(r"(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?) ?(?:([KMGT])(?:I?B)?)?")


def _byte_count(text: str) -> int:
    """A size such as 1000, 1,000, 1G or 1.5GiB. Click reports the `ValueError` as bad usage."""
    if size := _SIZE.fullmatch(text.upper()):
        whole, _, decimals = size[1].replace(",", "").partition(".")
        count = int(whole + decimals) * _UNITS[size[2] or ""] // int("1" + "0" * len(decimals))
    else:
        try:
            count = int(text)
        except ValueError:
            count = 0
    if count < 1:
        raise ValueError(f"{text!r} is not a positive size in bytes, such as 5000, 200M or 1G.")
    return count


class _ReadingFlag(click.Option):
    """An option of `read`. It is listed apart in the help."""

    def __init__(self, name: str, option: Option) -> None:
        flag, text = READING_FLAGS[name], option.help
        kind: dict[str, Any]
        if option.choices:
            *others, last = option.choices
            text = text.format(choices=f"{', '.join(others)} or {last}")
            kind = {"type": click.Choice(option.choices), "metavar": _METAVARS.get(name)}
        elif isinstance(option.default, bool):
            flag, kind = f"{flag}/--no-{flag[2:]}" if option.default else flag, {"is_flag": True}
        elif isinstance(option.default, float):
            kind = {"type": float, "metavar": "X"}
        elif name == "max_bytes":
            kind = {"type": _byte_count, "metavar": "SIZE"}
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
        raise click.UsageError(refusal_in_flags(str(error))) from None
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
