"""Tells the form of a solution file by its content, reads it, and judges what it leaves out."""

import copy
import re

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError, decode, quote
from mpsio._formats.solution import qplib, text_forms
from mpsio._formats.solution.helper_columns import fill_left_out
from mpsio._formats.solution.state import NUMBER, Reading
from mpsio._io.source import Source
from mpsio._model.model import Model
from mpsio._model.names import pack_names
from mpsio._model.verification import objective_agrees

_XML_START = re.compile(r"<(\?xml|CPLEXSolution|!|html)", re.I)
_JSON_START = re.compile(r'\{\s*(?:"|$)')
_GLPK_START = re.compile(rb"(?:c )?Problem:.*\n(?:c )?Rows: |s (?:bas|ipt|mip) \d+ \d+ ")


def read(source: Source, model: Model, skips_unknown: bool) -> Reading:
    text = _text_of(source)
    if not len(model.col_names) and b"<variable index=" in text and b"<variable name=" not in text:
        model = copy.copy(model)  # neither the model nor CPLEX's file has names, so positions decide
        model.col_names = pack_names(f"x{column + 1}" for column in range(len(model.c)))
    is_qplib = qplib.is_library_form(text, model)
    if is_numbered := is_qplib and not len(model.col_names):
        model = copy.copy(model)
        model.col_names = qplib.numbered_names(len(model.c))
    reading = Reading(text, source.path, model, skips_unknown)
    if is_qplib:
        text_forms.read_qplib(reading, is_numbered)
    else:
        _read_form(reading)
    if source.added_newline and reading.may_end_in_value:  # as in a file typed by hand, so it is no error
        reading.go_to_last_line()
        reading.warn_on_line(Code.NW_SOL_NO_NEWLINE, "the last line has no end, so the file may be cut off")
    if reading.doubt is not None:
        reading.warn(Code.NW_SOL_NOT_FEASIBLE, reading.doubt)
    if reading.skipped:
        reading.warn(
            Code.NW_SOL_UNKNOWN_COLNAME,
            f"the model has no column for {len(reading.skipped):,} of the file's {reading.count:,} values, "
            f"first {quote(reading.skipped[0])}. They are passed over",
        )
    if not reading.values.is_given.all() or reading.is_by_position:
        _judge_left_out(reading)
    if not source.has_known_end and not reading.has_end_mark:
        reading.warn(Code.NW_SOL_UNKNOWN_END, "the server gave no length, so the file may be cut off")
    return reading


def _text_of(source: Source) -> bytes:
    """The whole text in UTF-8, with LF after every line."""
    pieces = []
    while (segment := source.next_segment()) is not None:
        pieces.append(bytes(segment.buffer[segment.start : segment.end]))
        source.release(segment)
    text = b"".join(pieces)
    if source.archive is not None or b"\0" in text:
        message = "this is an archive or a binary file, not a solution"
        raise ParseError(Diagnostic(Code.NE_WRONG_FORMAT, message, path=source.path))
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return (text if text.isascii() else decode(text).encode()) or b"\n"


def _read_form(reading: Reading) -> None:
    first = reading.next_line() or ""
    if _XML_START.match(first):
        from mpsio._formats.solution.cplex import CplexReader

        CplexReader(reading).read()
    elif _JSON_START.match(first):
        from mpsio._formats.solution.gurobi_json import read_json

        read_json(reading)
    elif text_forms.HIGHS_IMPROVING.match(reading.text, reading.offset):
        text_forms.read_highs_improving(reading)
    elif _GLPK_START.match(reading.text, reading.offset):
        message = (
            "this is a report or a raw solution of GLPK, or HiGHS's imitation of one, which mpsio does not "
            "read; give each column a line with its name and its value"
        )
        raise reading.error(Code.NE_WRONG_FORMAT, message)
    elif first == "Model status":
        text_forms.read_highs(reading)
    elif not first.startswith("#") and (header := text_forms.CBC_HEADER.fullmatch(first)):
        text_forms.read_cbc(reading, header)
    elif first == "Columns":
        message = "this is HiGHS's table for people; have it write the raw style (write_solution_style = 0)"
        raise reading.error(Code.NE_WRONG_FORMAT, message)
    elif _is_xpress(reading, first):
        text_forms.read_xpress(reading)
    else:
        reading.next_offset = 0
        text_forms.read_pairs(reading)


def _is_xpress(reading: Reading, line: str) -> bool:
    """Whether NAME follows any comments, and is not a column with its value."""
    while line.startswith("*"):
        line = reading.next_line() or ""
    words = line.split()
    if words[:1] != ["NAME"]:
        return False
    return not (len(words) == 2 and NUMBER.fullmatch(words[1]) and reading.values.position(b"NAME") >= 0)


def _judge_left_out(reading: Reading) -> None:
    x, left_out = reading.values.x, ~reading.values.is_given
    if reading.lists == "some":
        x[left_out] = np.nan
        return
    if reading.is_by_solver:
        left_out &= ~fill_left_out(reading.model, x, left_out, omits_zeros=reading.lists == "nonzero")
    if reading.lists == "all" and left_out.any():
        first = quote(reading.model.col_names[int(left_out.argmax())])
        reading.warn(
            Code.NW_SOL_MISSING_COLUMN,
            f"the file has no value for {int(left_out.sum()):,} of the {len(x):,} columns, first {first}. "
            "They are taken as 0, but the file may be cut off or belong to another model",
        )
    # Only the objective can now show that lines were lost, or that the model is another one.
    elif reading.objective is not None and not objective_agrees(reading.model, x, reading.objective):
        reading.warn(
            Code.NW_SOL_OBJECTIVE,
            f"the values do not give the stated objective {reading.objective!r}, "
            "so the file may be cut off or belong to another model",
        )
