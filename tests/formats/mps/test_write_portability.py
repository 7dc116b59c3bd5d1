"""What a solver would misread is warned of by `write` and noted by `check`, and the way out works."""

import itertools
import re
import warnings

import numpy as np
import pytest
from peer_helpers import optimum_by
from write_helpers import INF, facts, written

import mpsio
from mpsio import Model

each_solver = pytest.mark.parametrize("solver", ["gurobi", "scip"])


def with_rows(kinds):
    """Row i holds column i to i + 1, unless an indicator switches it off; the column's own bound is 9.

    The kinds are Ordinary, Lazy, Cut, Quadratic and Indicator. Returns the model and its optimum.
    """
    size, where = len(kinds), {kind: [i for i, k in enumerate(kinds) if k == kind] for kind in "LCQI"}
    limits, costs = np.arange(1.0, size + 1), -(10.0 ** np.arange(size))
    matrix, row_upper, col_upper = np.eye(size, size + 1), limits.copy(), np.full(size, 9.0)
    matrix[where["Q"]] = 0
    row_upper[where["Q"]] **= 2
    col_upper[where["C"]] = limits[where["C"]]  # a cut must not cut off any solution
    limits[where["I"]] = 9
    model = Model(
        [*costs, 0],
        matrix,
        row_upper=row_upper,
        col_upper=[*col_upper, 0],
        integrality=1,
        quadratic_rows={i: np.diag(np.eye(size + 1)[i]) for i in where["Q"]},
        indicators=[(i, size, 1, "IF") for i in where["I"]],
        lazy_rows=where["L"],
        cut_rows=where["C"],
    )
    return model, costs @ limits


def switched(**changes):
    """Maximise x, which is at most 9, with the indicator off."""
    fields = {"A": [[1, 0, 0]], "row_upper": 5, "col_upper": [9, 0, 0], "integrality": [0, 1, 1]}
    return Model([-1, 0, 0], **fields | {"indicators": [(0, 1, 1, "IF")]} | changes)


def in_a_set(name, members=(0, 1)):
    return Model([-3, -5, 0], col_upper=10, col_names=["x", name, "y"], sos=[("a", 1, 0, members, [1, 2])])


def said_by_write(model, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        text = written(model, **options)
    return text, [str(item.message) for item in caught]


def about(solver, messages):
    return [message for message in messages if solver in message.split(":")[0].lower()]


def solved(model, solver, folder, **options):
    text, said = said_by_write(model, **options)
    assert about(solver, said) == [] == about(solver, [note.message for note in mpsio.check(text)])
    (folder / "m.mps").write_bytes(text)
    return optimum_by(solver, folder / "m.mps")


SQUARE = {0: np.diag([1, 0, 0])}
HAZARDS = [
    (with_rows("LO")[0], "LAZYCONS", "Gurobi refuses .* row 'R1': put ordinary rows first"),
    (with_rows("OCO")[0], "USERCUTS", "Gurobi refuses .* row 'R2'"),
    (with_rows("LCL")[0], "LAZYCONS", "Gurobi refuses .* row 'R2'"),
    (with_rows("OQI")[0], "INDICATORS", "Gurobi moves the indicator.* row 'R1'"),
    (with_rows("IQI")[0], "INDICATORS", "Gurobi moves the indicator"),
    (switched(row_lower=2), "INDICATORS", "Gurobi always enforces .* row 'R0'.*: split it"),
    (
        switched(indicators=[(0, 1, 1, "IF"), (0, 2, 0, "IF")]),
        "INDICATORS",
        "CPLEX and SCIP refuse a row with several",
    ),
    (switched(quadratic_rows=SQUARE), "INDICATORS", ".* SCIP fail on a quadratic row with an"),
    (switched(quadratic_rows=SQUARE, indicators=(), lazy_rows=[0]), "LAZYCONS", ".* SCIP can fail"),
    (in_a_set("S1"), "SOS", "SCIP starts .* column 'S1'.*rename=True"),
    (in_a_set("S2"), "SOS", "SCIP starts .* column 'S2'"),
    (Model([1], col_lower=2, col_upper=1e6, integrality=2), "BOUNDS", "HiGHS can miss .* 1e5, .* 'C0'"),
]


@pytest.mark.parametrize(("model", "section", "message"), HAZARDS)
def test_write_warns_and_check_notes_the_same(model, section, message):
    text, messages = said_by_write(model)
    (said,) = (item for item in messages if re.match(message, item))
    assert facts(mpsio.read(text), names=False) == facts(model, names=False)
    for options in ({}, {"strict": True}, {"free_rows": "keep"}):
        notes = mpsio.check(text, **options)
        assert sorted(item.message for item in notes) == sorted(messages)
        (note,) = (item for item in notes if item.message == said)
        assert (note.code, note.severity, note.message) == ("NW_MPS_PORTABILITY", "note", said)
        assert note.section == section == text.decode().splitlines()[note.line - 1]
    assert said_by_write(model, format="npz")[1] == []


@each_solver
def test_every_order_of_rows_without_a_warning_is_solved_rightly(solver, tmp_path):
    quiet = []
    for kinds in map("".join, itertools.product("OLCQI", repeat=3)):
        model, optimum = with_rows(kinds)
        if not about(solver, said_by_write(model)[1]):
            quiet.append(kinds)
            assert solved(model, solver, tmp_path) == pytest.approx(optimum), kinds
    assert {"OCL", "OLC", "IQO", "OIQ", "IQL", "QOL"} <= set(quiet)


@each_solver
def test_the_ways_out(solver, tmp_path):
    split = switched(
        A=[[1, 0, 0]] * 2,
        row_lower=[2, -INF],
        row_upper=[INF, 5],
        indicators=[(0, 1, 1, "IF"), (1, 1, 1, "IF")],
    )
    assert solved(split, solver, tmp_path) == pytest.approx(-9)
    assert solved(switched(row_lower=5), solver, tmp_path) == pytest.approx(-9)
    for name in ("S1", "$x", "a b"):
        assert solved(in_a_set(name), solver, tmp_path, rename=True) == pytest.approx(-50)


@each_solver
def test_names_like_s1_that_do_no_harm(solver, tmp_path):
    for name in ("s1", "S3", "S11"):
        assert solved(in_a_set(name), solver, tmp_path) == pytest.approx(-50)
    assert solved(in_a_set("S1", members=(0, 2)), solver, tmp_path) == pytest.approx(-80)


@pytest.mark.parametrize(("name", "message"), [("$x", "CPLEX and SCIP"), ("a b", "CPLEX, Gurobi, HiGHS")])
def test_names_that_only_we_are_sure_to_read(name, message):
    text, (_, said) = said_by_write(in_a_set(name))
    assert said.startswith(message) and said.endswith("rename=True")
    assert mpsio.read(text).col_names[1] == name


def test_blanks_in_the_fixed_layout_are_warned_of():
    _, said = said_by_write(in_a_set("a b"), layout="fixed")[1]
    assert said.endswith("layout='free' and rename=True")


def test_numbers_beside_blanks_keep_to_their_columns_if_they_can(tmp_path):
    """SCIP splits the names of a line whose number runs past column 36."""
    text, _ = said_by_write(Model([-0.12345678901], col_upper=1, col_names=["a b"]))
    assert b" -0.12345678901\n" in text
    text, _ = said_by_write(Model([-0.1234567891], col_upper=1, col_names=["a b"]))
    (tmp_path / "m.mps").write_bytes(text)
    assert optimum_by("scip", tmp_path / "m.mps") == pytest.approx(-0.1234567891)


def test_check_notes_entries_beyond_the_limits_of_highs():
    notes = mpsio.check(written(Model([1, 1, 1], [[1e-9, 1, -1e15]], row_upper=1)))
    assert [(note.section, note.message.split(" a matrix")[0]) for note in notes] == [
        ("COLUMNS", "HiGHS drops"),
        ("COLUMNS", "SCIP drops"),
        ("COLUMNS", "HiGHS refuses"),
    ]


def test_the_reported_files_are_noted(shared):
    paths = sorted((shared / "reports/written").glob("*.mps"))
    for path, solver in zip(paths, ["gurobi", "gurobi", "gurobi", "scip"], strict=True):
        assert about(solver, [note.message for note in mpsio.check(path)])
