"""The part of a call that e04mzc and h02buc share: from their options to a model."""

import math
import os
import sys
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, Literal, get_args

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.cores import thread_count
from mpsio._base.errors import Diagnostic, ParseError, warn_about
from mpsio._base.interruptions import is_interruption
from mpsio._formats.mps.assemble import assemble
from mpsio._formats.mps.parsed import Parsed
from mpsio._formats.mps.parser import Layout, NegativeUpper
from mpsio._formats.mps.presets.views import NAME_WIDTH
from mpsio._formats.mps.rules import Rules
from mpsio._formats.preset_reading import open_text, parse_cards, plain_errors_as
from mpsio._io.source import Source, SourceLike
from mpsio._model.model import Model
from mpsio._model.parts import Floats
from mpsio.nag._errors import NagError, bad_argument, file_error
from mpsio.nag._mpsx_format import BOUND_TYPES, DIALECT, NAME_CHARACTERS
from mpsio.nag._mpsx_printing import EchoedSource, Printer
from mpsio.nag._outputs import INFINITY

OutputLevel = Literal["Nag_NoOutput", "Nag_MPS_Summary", "Nag_MPS_List"]
NagBoolean = Literal["Nag_TRUE", "Nag_FALSE"]
NAME_OPTIONS = ("prob_name", "obj_name", "rhs_name", "range_name", "bnd_name")


def read_mpsx(routine: str, arguments: Mapping[str, Any]) -> tuple[Parsed, Model]:
    """Check a routine's arguments, read and print. Every N row stays in the matrix."""
    settings = dict(arguments)
    source, threads = or_standard_input(settings.pop("source")), thread_count(settings.pop("threads"))
    settings["list"] = boolean("list", settings["list"])
    check_settings(settings)
    rules = _make_rules(settings)
    level = settings["output_level"]
    with Printer(settings["outfile"]) as printer:
        if settings["list"]:
            printer.settings(routine, settings)
        try:
            with plain_errors_as(unreadable), open_text(source) as opened:
                if level == "Nag_MPS_List":
                    parsed = _parse_aloud(opened, rules, printer)
                else:
                    parsed = parse_cards(opened, rules, threads)
        except OSError as error:
            if is_interruption(error):
                raise
            raise file_error(Code.NE_NOT_READ_FILE, "read", error) from error
        last_line = parsed.sections["ENDATA"]
        if opened.added_newline and last_line == parsed.line_count:
            message = "the ENDATA line does not end in a line break"
            raise NagError(Diagnostic(Code.NE_MPS_NO_NEWLINE, message, line=last_line, path=opened.path))
        model = assemble(parsed, 0.0)
        if level != "Nag_NoOutput":
            printer.summary(routine, model, last_line)
    warn_about(model.warnings)
    return parsed, model


def boolean(option: str, value: object) -> bool:
    """A Nag_Boolean. Python counts any other string as true, even "False", so those are refused."""
    if not isinstance(value, str | bytes):
        return bool(value)
    if value not in get_args(NagBoolean):
        message = f"{option} must be True, False, 'Nag_TRUE' or 'Nag_FALSE', not {value!r}"
        raise bad_argument(Code.NE_BAD_PARAM, message)
    return value == "Nag_TRUE"


def nearest_to_zero(lower: Floats, upper: Floats) -> Floats:
    """The starting point that the manuals prescribe for a solver."""
    point: Floats = np.maximum(lower, 0.0)
    return np.minimum(point, upper, out=point)


def or_standard_input(source: SourceLike | None) -> SourceLike:
    if source is None or (isinstance(source, str) and not source):
        return getattr(sys.stdin, "buffer", sys.stdin)
    return source


def unreadable(found: Diagnostic) -> NagError:
    return NagError(replace(found, code=Code.NE_NOT_READ_FILE))


def _parse_aloud(source: Source, rules: Rules, printer: Printer) -> Parsed:
    echoed = EchoedSource(source, printer)
    try:
        parsed = parse_cards(echoed, rules, 1)
    except ParseError as error:
        if error.code != Code.NE_WRITE_ERROR:
            echoed.echo(error.line)
        raise
    echoed.echo(parsed.sections["ENDATA"])
    return parsed


def check_settings(settings: Mapping[str, Any]) -> None:
    """Raise the manual's error for an option that is out of range."""

    def require(holds: bool, option: str, rule: str, code: Code = Code.NE_BAD_PARAM) -> None:
        if not holds:
            raise bad_argument(code, f"{option} must be {rule}, not {settings[option]!r}")

    levels = get_args(OutputLevel)
    require(settings["output_level"] in levels, "output_level", f"one of {', '.join(map(repr, levels))}")
    require(isinstance(settings["outfile"], str | os.PathLike | None), "outfile", "a path")
    for option in NAME_OPTIONS:
        rule = "at most 8 letters, digits, blanks or + - * : $ . with no leading blank"
        require(_is_legal_name(settings[option]), option, rule)
    for option in ("col_lo_default", "col_up_default"):
        require(isinstance(value := settings[option], Real) and not math.isnan(value), option, "a number")
    lower, upper = settings["col_lo_default"], settings["col_up_default"]
    require(
        lower <= upper, "col_lo_default", f"at most col_up_default, {upper}", Code.NE_2_REAL_EE_OPT_ARG_CONS
    )
    for option in ("ncol_approx", "nrow_approx"):
        require(isinstance(settings[option], Integral), option, "an integer")
        require(settings[option] >= 1, option, "at least 1", Code.NE_INT_OPT_ARG_LT)
    if "est_density" in settings:
        require(isinstance(settings["est_density"], Real), "est_density", "a number")
        require(settings["est_density"] > 0, "est_density", "above 0", Code.NE_INVALID_REAL_RANGE_F)


def _is_legal_name(name: object) -> bool:
    if not isinstance(name, str):
        return False
    name = name.rstrip(" ")
    return len(name) <= NAME_WIDTH and not name.startswith(" ") and set(name) <= set(NAME_CHARACTERS)


def _make_rules(settings: Mapping[str, Any]) -> Rules:
    problem, objective, rhs, ranges, bounds = (
        settings[option].rstrip(" ") or None for option in NAME_OPTIONS
    )
    return Rules(
        DIALECT,
        Layout.FIXED,
        problem=problem,
        objective=objective,
        rhs=rhs,
        ranges=ranges,
        bounds=bounds,
        keep_free_rows=True,
        negative_upper=NegativeUpper.KEEP_LOWER,
        default_lower=float(settings["col_lo_default"]),
        default_upper=float(settings["col_up_default"]),
        marker_upper=float(settings["col_up_default"]),
        infinity=INFINITY,
        card_images=True,
        mpsx_fields=True,
        bound_types=BOUND_TYPES,
        name_characters=NAME_CHARACTERS.encode(),
    )
