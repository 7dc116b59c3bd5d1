"""Gurobi's JSON form. It leaves out zeros, and its older versions put numbers in quotes."""

import json
from typing import Any

from mpsio._base.codes import Code
from mpsio._base.errors import ParseError
from mpsio._formats.solution.state import Reading

_STATUS_WORDS = """
    LOADED OPTIMAL INFEASIBLE INF_OR_UNBD UNBOUNDED CUTOFF ITERATION_LIMIT NODE_LIMIT TIME_LIMIT
    SOLUTION_LIMIT INTERRUPTED NUMERIC SUBOPTIMAL INPROGRESS USER_OBJ_LIMIT WORK_LIMIT MEM_LIMIT
"""
_STATUSES = {str(code): word for code, word in enumerate(_STATUS_WORDS.split(), 1)}


def read_json(reading: Reading) -> None:
    reading.has_end_mark, reading.may_end_in_value, reading.lists = True, False, "nonzero"
    document = _parsed(reading)
    if not isinstance(head := document.get("SolutionInfo"), dict):
        raise reading.error(Code.NE_WRONG_FORMAT, "this is JSON, but not a Gurobi solution")
    if isinstance(status := head.get("Status"), str):
        reading.status = _STATUSES.get(status, status)
    if "Vars" not in document:
        raise reading.no_solution()
    if not isinstance(document["Vars"], list):
        raise reading.error(Code.NE_SOL_SYNTAX, "Vars should be a list")
    if isinstance(objective := head.get("ObjVal"), str):  # a model with several objectives has a list
        reading.objective = reading.number(objective)
    if reading.status in ("INFEASIBLE", "INF_OR_UNBD"):
        reading.call_infeasible()
    for item in document["Vars"]:
        _take_column(reading, item if isinstance(item, dict) else {})


def _parsed(reading: Reading) -> dict[str, Any]:
    """The document, with each number kept as text, so that it is judged as in the other forms."""
    text = reading.text[: reading.size].decode()
    try:
        document: dict[str, Any] = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        reading.offset = min(len(text[: error.pos].encode()), reading.size - 1)
        raise reading.error(Code.NE_SOL_SYNTAX, f"the JSON is cut off or damaged: {error.msg}") from None
    except RecursionError:
        raise reading.error(Code.NE_SOL_SYNTAX, "the JSON is nested too deeply for a solution") from None
    return document


def _take_column(reading: Reading, item: dict[str, Any]) -> None:
    name, word = item.get("VarName"), item.get("X")
    if "VTag" in item:
        message = "Gurobi has listed only the columns that have a tag; have it write a .sol file"
        raise reading.error(Code.NE_WRONG_FORMAT, message)
    if not isinstance(name, str) or not isinstance(word, str):
        raise reading.error(Code.NE_SOL_SYNTAX, "each item of Vars should have a VarName and a number X")
    name = name.encode(errors="replace").decode()  # an escape may have spelt half a character
    try:
        reading.give(name, word)
    except ParseError:
        # The parser keeps no places, so the line is looked up only now, and the fault is raised again there.
        reading.offset = max(
            reading.text.rfind(json.dumps(name, ensure_ascii=False).encode()), reading.offset
        )
        reading.give(name, word)
