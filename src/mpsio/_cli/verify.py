"""``mpsio verify``."""

import math
import os

import click
import numpy as np

from mpsio._base.errors import escape
from mpsio._cli.inputs import STANDARD, Input, require_one_stdin, source_of
from mpsio._cli.options import PATH, ReadingCommand, json_flag
from mpsio._cli.output import count, describe, say, say_json
from mpsio._cli.running import Options, load, load_or_exit, say_warnings
from mpsio._formats.solutions import Solution, solution_with_warnings
from mpsio._model.any_model import WORDING, class_of
from mpsio._model.model import Model
from mpsio._model.verification import DEFAULT_TOLERANCE, objective_agrees


def _checked_tolerance(_: click.Context, __: click.Parameter, value: float) -> float:
    if not 0 <= value < math.inf:
        raise click.BadParameter("it must be finite and not negative")
    return value


@click.command(cls=ReadingCommand, short_help="Test whether a solution is feasible for a model.")
@click.argument("model_path", metavar="MODEL", type=PATH)
@click.argument("solution_path", metavar="SOLUTION", type=PATH)
@click.option(
    "--tolerance",
    "-t",
    default=DEFAULT_TOLERANCE,
    callback=_checked_tolerance,
    metavar="X",
    help="Allow this relative violation of bounds and rows. The default is 1e-5.",
)
@click.option(
    "--integrality-tolerance",
    default=DEFAULT_TOLERANCE,
    callback=_checked_tolerance,
    metavar="X",
    help="Allow an integer column to lie this far from an integer. The default is 1e-5.",
)
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=10,
    metavar="N",
    help="Show at most N violations, or all of them if N is 0. The default is 10.",
)
@click.option(
    "--unknown",
    type=click.Choice(["error", "skip"]),
    default="error",
    help="Refuse a name that the model lacks, which is the default, or skip it with a warning.",
)
@json_flag
def verify(
    model_path: str,
    solution_path: str,
    tolerance: float,
    integrality_tolerance: float,
    limit: int,
    unknown: str,
    as_json: bool,
    reading: Options,
) -> None:
    """Test the solution in the file SOLUTION against MODEL, by the rules of MIPLIB's checker.

    One of them may be - for standard input. The exit status is 1 if the solution is infeasible.
    """
    require_one_stdin([model_path, solution_path])
    try:
        model = load_or_exit(model_path, reading)
        if not isinstance(model, Model):
            raise ValueError(f"verify cannot test {WORDING[class_of(model)].program}")
        solution = _solution_or_exit(Input(solution_path), model, unknown, reading)
    except click.exceptions.Exit:
        if _are_swapped(model_path, solution_path, reading):
            say("The arguments seem to be swapped: give the model first, and then the solution.", err=True)
        raise
    report = model.verify(solution.x, tolerance, integrality_tolerance)
    stated, total, worst = solution.objective, len(report.violations), report.violations[: limit or None]
    agrees = None if stated is None else objective_agrees(model, solution.x, stated, tolerance)
    if as_json:
        say_json(
            {
                "feasible": report.feasible,
                "objective": report.objective,
                "stated_objective": stated,
                "objective_agrees": agrees,
                "status": solution.status,
                "count": total,
                "violations": [violation._asdict() for violation in worst],
            }
        )
    else:
        say("Feasible" if report.feasible else f"Infeasible: {count(total, 'violation')}")
        claim = "none" if stated is None else f"{stated:.15g}{'' if agrees else ', which differs'}"
        say(f"Objective: {report.objective:.15g} (the file states {claim})")
        for kind, name, amount in worst:
            say(escape(f"{kind} [{name}]: off by {amount:.6g}"))
        if total > len(worst):
            say(f"... and {total - len(worst):,} more")
    if not report.feasible:
        click.get_current_context().exit(1)


def _opening(reading: Options) -> Options:
    """Those options of the model that apply to the solution too."""
    return {name: reading[name] for name in ("encoding", "max_bytes") if name in reading}


def _are_swapped(model_path: str, solution_path: str, reading: Options) -> bool:
    """Whether the files can be read the other way round. Only plain local files are read a second time."""
    if not all(path != STANDARD and os.path.isfile(path) for path in (model_path, solution_path)):
        return False
    try:
        model = load(solution_path, reading)[0]
        if not isinstance(model, Model):
            return False
        solution_with_warnings(model_path, model, "skip", **_opening(reading))
    except (OSError, ValueError, TypeError):
        return False
    return True


def _solution_or_exit(item: Input, model: Model, unknown: str, reading: Options) -> Solution:
    try:
        solution, warnings = solution_with_warnings(source_of(item.path), model, unknown, **_opening(reading))
        say_warnings(warnings, item)
        if warnings and reading.get("strict"):
            raise ValueError("--strict makes a warning an error")
        if missing := int(np.isnan(solution.x).sum()):
            raise ValueError(
                f"this is a MIP start or a partial solution, with no value for {count(missing, 'column')}"
            )
    except (OSError, ValueError) as error:
        say(describe(error, item.label), err=True)
        click.get_current_context().exit(1)
    return solution
