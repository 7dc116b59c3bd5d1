"""``mpsio diff``."""

import math

import click

from mpsio._base.errors import escape
from mpsio._cli.inputs import reading_for, require_one_stdin
from mpsio._cli.options import PATH, ReadingCommand, json_flag
from mpsio._cli.output import count, say, say_json
from mpsio._cli.running import Options, load_or_exit
from mpsio._model.comparison import compare
from mpsio._model.differences import Difference, difference_in

_MAX_SHOWN_MEMBERS = 8


@click.command(cls=ReadingCommand, short_help="Compare two models by name, whatever the layout or order.")
@click.argument("a", type=PATH)
@click.argument("b", type=PATH)
@click.option(
    "--tolerance",
    "-t",
    type=float,
    default=0.0,
    metavar="X",
    help="Treat numbers a and b as equal if |a - b| <= X * max(1, |a|, |b|). The default is 0.",
)
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=20,
    metavar="N",
    help="Show at most N differences of each kind, or all of them if N is 0. The default is 20.",
)
@click.option(
    "--by",
    type=click.Choice(["name", "position"]),
    default="name",
    help="Match rows and columns by name (the default), or by position, which ignores their names.",
)
@json_flag
def diff(a: str, b: str, tolerance: float, limit: int, by: str, as_json: bool, reading: Options) -> None:
    """List the differences between the models in files A and B, matching rows and columns by name.

    One of them may be - for standard input. The exit status is 1 if they differ.
    """
    if not 0 <= tolerance < math.inf:
        raise click.BadParameter("it must be finite and not negative", param_hint="--tolerance")
    require_one_stdin([a, b])
    reading = reading_for([a, b], reading)
    groups = compare(load_or_exit(a, reading), load_or_exit(b, reading), tolerance, by_name=by == "name")
    total = sum(group.size for group in groups)
    shown = [(group, range(group.size)[: limit or None]) for group in groups]
    if as_json:
        listed = [difference_in(group, k)._asdict() for group, part in shown for k in part]
        say_json({"count": total, "differences": listed})
    else:
        for group, part in shown:
            for k in part:
                say(_line(difference_in(group, k)))
            if more := group.size - len(part):
                say(f"... and {more:,} more of this kind")
        within = f" within {tolerance:g}" if tolerance else ""
        say(count(total, "difference") if total else f"The models are the same{within}")
    if total:
        click.get_current_context().exit(1)


def _line(difference: Difference) -> str:
    what, where, a, b = difference
    place = ", ".join(map(str, where[:_MAX_SHOWN_MEMBERS])) + ", ..." * (len(where) > _MAX_SHOWN_MEMBERS)
    change = "only in B" if a is None else "only in A" if b is None else f"{_text(a)} -> {_text(b)}"
    return escape(f"{what} [{place}]: {change}" if where else f"{what}: {change}")


def _text(value: object) -> str:
    if isinstance(value, list):
        return " ".join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value).removesuffix(".0")
