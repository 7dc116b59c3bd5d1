"""Models for the writers' tests, and a comparison that looks at every bit."""

import io

import numpy as np
import pytest
from hypothesis import strategies as st

import mpsio
from mpsio import Code, Diagnostic, Model, SDPModel

INF = np.inf
LABELS = ("name", "objective_name", "rhs_name", "ranges_name", "bounds_name")
# The models here have parts that these solvers misread. tests/test_write_portability.py tests the warnings.
ignoring_solvers = pytest.mark.filterwarnings("ignore:(CPLEX|Gurobi|SCIP|HiGHS)")


def full_model():
    """Every field is in use. tests/formats/npz/data/version1-model.npz holds this model: do not change it."""
    return Model(
        c=[1.5, -0.0, 0, 1e-300, -7],
        A=[[1, 2, 0, 0, 0], [0, 0.1, 3, 0, 0], [4, 0, 0, 0, -5], [0, 1, 1, 0, 0], [1, 0, 0, 0, 1]],
        row_lower=[1, -INF, 2, 0.5, -INF],
        row_upper=[4, 9, 2, INF, 8],
        col_lower=[0, -INF, 2, 1, -3],
        col_upper=[1, INF, 5, 9, -2],
        integrality=[1, 0, 2, 3, 0],
        offset=7.25,
        sense="max",
        Q=[[2, 1, 0, 0, 0], [1, 4, 0, 0, 0], [0] * 5, [0] * 5, [0] * 5],
        row_names=["r", "größe", "e", "cut", "lazy"],
        col_names=["b", "x", "sc", "si", "変数"],
        name="all of it",
        objective_name="gain",
        rhs_name="right",
        ranges_name="span",
        bounds_name="box",
        quadratic_rows={1: [[0] * 5, [0, 1, 0.5, 0, 0], [0, 0.5, 0, 0, 0], [0] * 5, [0] * 5]},
        cones=[("k1", "QUAD", 0, [2, 1]), ("k2", "PPOW", 0.25, [3, 0, 4])],
        sos=[("s", 2, 3, [4, 1, 2], [1, 2.5, 4]), ("", 1, 0, [0, 3], [1, 2])],
        indicators=[(2, 0, 1, "IF"), (0, 0, 0, "FF")],
        lazy_rows=[4],
        cut_rows=[3],
        warnings=[
            Diagnostic(Code.NW_TITLE, "a title", severity="warning", line=1, column=2, text="é", path="a.mps")
        ],
    )


def full_sdp():
    """tests/formats/npz/data/version1-sdp.npz holds this model: do not change it."""
    return SDPModel(
        [1.5, -0.0],
        [2, -3],
        matrix=[2, 0, 1, 1],
        block=[1, 0, 0, 0],
        row=[2, 0, 1, 0],
        col=[2, 1, 1, 0],
        value=[0.1, -4, 1e-300, 0],
        integrality=[0, 1],
        warnings=[Diagnostic(Code.NW_SDPA_LOWER_TRIANGLE, "mirrored", severity="warning", line=6, count=2)],
    )


def wide_model(cols=4000, rows=300):
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(rows, cols)) * (rng.random((rows, cols)) < 0.01)
    return Model(
        rng.normal(size=cols), matrix, row_upper=1, col_upper=9, integrality=rng.integers(0, 2, cols)
    )


def bits(values):
    array = np.asarray(values)
    return [value.hex() for value in array.tolist()] if array.dtype.kind == "f" else array.tolist()


def _entries(matrix):
    if matrix is None:
        return None
    entries = matrix.tocoo()
    return matrix.shape, bits(entries.row), bits(entries.col), bits(entries.data)


def facts(model, names=True):
    """All that a model holds but its warnings, in a form that `==` compares exactly."""
    if isinstance(model, SDPModel):
        return {name: bits(value) for name, value in vars(model).items() if name != "warnings"}
    vectors = "c row_lower row_upper col_lower col_upper integrality lazy_rows cut_rows"
    found = {name: bits(getattr(model, name)) for name in vectors.split()}
    found |= {"offset": model.offset, "sense": model.sense, "A": _entries(model.A), "Q": _entries(model.Q)}
    found["quadratic_rows"] = {row: _entries(matrix) for row, matrix in model.quadratic_rows.items()}
    found["cones"] = [(k.kind, bits([k.parameter]), bits(k.columns)) for k in model.cones]
    found["sos"] = [(s.kind, bits([s.priority]), bits(s.columns), bits(s.weights)) for s in model.sos]
    found["indicators"] = list(model.indicators)
    if names:
        found |= {name: getattr(model, name) for name in LABELS}
        found["names"] = list(model.row_names), list(model.col_names)
        found["groups"] = [group.name for group in (*model.cones, *model.sos)]
    return found


def written(model, **options):
    file = io.BytesIO()
    mpsio.write(model, file, **options)
    return file.getvalue()


def reread(model, **options):
    read = mpsio.read_sdpa if isinstance(model, SDPModel) else mpsio.read
    return read(written(model, **options))


FLOATS = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-9999, 9999).map(lambda n: n / 100)
SHORT = st.builds(lambda n, e: float(f"{n}e{e}"), st.integers(-999, 999), st.integers(-2, 2))
_TRICKY = (
    "RHS RANGES BOUNDS ENDATA ROWS MARKER N UP FR S1 S2 SOS IF 1 2.5 1e5 inf x$ x* *x * # é 変 OBJ R1 C0 FREE"
)
WORDS = st.sampled_from(_TRICKY.split()) | st.text("abXY01_.,[]'\"-+é", min_size=1, max_size=4)


@st.composite
def models(draw, numbers=FLOATS, words=WORDS):
    """Models that MPS can hold exactly."""
    rows, cols = draw(st.integers(0, 5)), draw(st.integers(1, 5))
    finite = numbers.filter(lambda value: abs(value) < 1e19)
    column = st.integers(0, cols - 1)

    def some(items, size):
        return draw(st.lists(items, min_size=size, max_size=size))

    def sparse(height):
        return np.reshape(some(st.just(0.0) | numbers, height * cols), (height, cols))

    def symmetric():
        upper = np.triu(sparse(cols))
        return upper + np.triu(upper, 1).T

    def row_ends():
        rhs, extent = draw(finite), abs(draw(finite))
        ends = [(rhs, rhs), (rhs, INF), (-INF, rhs), (-INF, INF)]
        return draw(
            st.sampled_from(ends + [(rhs, rhs + extent), (rhs - extent, rhs)] * (rhs + extent != rhs))
        )

    ends = np.reshape([row_ends() for _ in range(rows)], (rows, 2))
    row_names = draw(st.lists(words, min_size=rows + 1, max_size=rows + 1, unique=True))
    kinds = np.array(some(st.sampled_from([0, 0, 1, 2]), rows))
    bound = finite | st.sampled_from([0.0, 1.0, INF, -INF])
    group = words.filter(lambda word: " " not in word and word[0] != "*" and word not in ("S1", "S2"))
    members = st.lists(column, min_size=1, unique=True)
    sets = draw(
        st.lists(st.tuples(group, st.integers(1, 2), numbers, st.lists(column, max_size=3)), max_size=2)
    )
    indicator = st.tuples(
        st.integers(0, max(rows - 1, 0)), column, st.integers(0, 1), st.sampled_from(["IF", "OI"])
    )
    return Model(
        some(numbers, cols),
        sparse(rows),
        row_lower=ends[:, 0],
        row_upper=ends[:, 1],
        col_lower=some(bound, cols),
        col_upper=some(bound, cols),
        integrality=some(st.integers(0, 3), cols),
        offset=draw(numbers),
        sense=draw(st.sampled_from(["min", "max"])),
        Q=symmetric() if draw(st.booleans()) else None,
        row_names=row_names[1:],
        col_names=draw(st.lists(words, min_size=cols, max_size=cols, unique=True)),
        name=draw(words.filter("*".__ne__)),
        objective_name=row_names[0],
        rhs_name="rhs_set",
        bounds_name="bnd_set",
        quadratic_rows={rows - 1: symmetric()} if rows and draw(st.booleans()) else None,
        cones=[
            (name, "QUAD", draw(numbers), draw(members))
            for name in draw(st.lists(group, max_size=2, unique=True))
        ],
        sos=[(*head, columns, some(numbers, len(columns))) for *head, columns in sets],
        indicators=draw(st.lists(indicator, max_size=2 if rows else 0)),
        lazy_rows=np.flatnonzero(kinds == 1),
        cut_rows=np.flatnonzero(kinds == 2),
    )
