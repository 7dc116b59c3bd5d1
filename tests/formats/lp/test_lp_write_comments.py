"""The writer's comments in a text that someone has edited: each applies only while it fits."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from write_helpers import INF, facts, full_model, written

import mpsio
from mpsio import Code
from mpsio._model.model import validated_model

pytestmark = pytest.mark.filterwarnings("ignore:(CPLEX|Gurobi|SCIP|HiGHS)", "ignore::mpsio.ParseWarning")
UPPER = "\\ mpsio: upper\n"
OFFSET = '\\ mpsio: offset "k"\n'


def read(rows, head="", tail=""):
    return mpsio.read(
        f"{head}Minimize\n obj: x + y + 2 k\nSubject To\n{rows}\n{tail}End\n".encode(), format="lp"
    )


@pytest.mark.parametrize(
    "parts",
    [
        (f"a: x + y >= 1\n{UPPER}x + 2 y <= 4",),
        (f"a: x + y >= 1\n{UPPER}x <= 4",),
        (f"a: x >= 1\n{UPPER}y <= 4",),
        (f"a: x = 1\n{UPPER}x <= 4",),
        (f"a: x >= 1\n{UPPER}x >= 4",),
        (f"a: x + [ y ^2 ] >= 1\n{UPPER}x + [ 2 y ^2 ] <= 4",),
        (f"a: y = 1 -> x >= 1\n{UPPER}x <= 4",),
        (f"a: y = 1 <-> x >= 1\n{UPPER}y = 1 <-> x <= 4",),
        (f"a: x >= 1\nUser Cuts\n{UPPER}x <= 4",),
        (f"{UPPER}x <= 4",),
        (f"x >= 4\n{UPPER}",),
        ("a: y = 1 -> x >= 1\n\\ mpsio: again\ny = 0 -> x >= 2",),
        ("a: x >= 1\nLazy Constraints\n\\ mpsio: row 2\nb: y >= 1",),
        ("a: x >= 1\n\\ mpsio: row 0\nb: y >= 1",),
        ("a: x >= 1", OFFSET, "Bounds\nk = 2\n"),
        ("a: x + k >= 1", OFFSET, "Bounds\nk = 1\n"),
        ("a: x >= 1", OFFSET, "Bounds\nk = 1\nSOS\ns: S1 :: k : 1\n"),
        ("a: x >= 1", "", 'SOS\n\\ mpsio: set ["t", "", 1.0]\ns: S1 :: x : 1\n'),
        ("a: x >= 1", "", 'SOS\n\\ mpsio: set ["s", "", NaN]\ns: S1 :: x : 1\n'),
        ("a: x >= 1", '\\ mpsio: objective ["cost", "net cost"]\n'),
        ("a: x >= 1", '\\ mpsio: names {"sense": "max"}\n'),
        ("a: x >= 1", "\\ mpsio: lazy_rows [0]\n"),
        ("a: x >= 1", "\\ mpsio: indicators [0]\n"),
        ("a: x >= 1", "\\ mpsio: names " + "[" * 100_000 + "\n"),
        ("a: x >= 1", "\\ mpsio: hello\n"),
    ],
    ids=lambda parts: "",
)
def test_a_comment_that_does_not_fit_changes_nothing(parts):
    found = read(*parts)
    assert facts(found) == facts(read(*(part.replace("mpsio:", "") for part in parts)))
    assert [item.code for item in found.warnings] == [Code.NW_LP_IGNORED_TEXT]


def test_the_comments_that_still_fit_apply():
    found = read(
        f"new: y >= 0\na: x >= 1\n{UPPER}x <= 9\nb: y >= 2\n{UPPER}3 y <= 4", OFFSET, "Bounds\nk = 1\n"
    )
    assert (found.row_lower.tolist(), found.row_upper.tolist()) == ([0, 1, 2, -INF], [INF, 9, INF, 4])
    assert (found.offset, found.col_names) == (2, ["x", "y"])
    assert [(item.line, item.count) for item in found.warnings] == [(10, 1)]


@settings(max_examples=150)
@given(st.data())
def test_moved_and_repeated_comments_leave_a_valid_model(data):
    model = full_model()
    model.cones, model.lazy_rows = (), [0]
    lines = written(model, format="lp").splitlines(keepends=True)
    comments = [line for line in lines if line.startswith(b"\\ mpsio:")] + [b"\\ mpsio: again\n"]
    for comment in data.draw(st.lists(st.sampled_from(comments), min_size=1, max_size=3)):
        lines.insert(data.draw(st.integers(0, len(lines) - 1)), comment)
    found = mpsio.read(b"".join(lines), format="lp")
    assert facts(validated_model(found)) == facts(found)
    assert found.A.shape == model.A.shape
