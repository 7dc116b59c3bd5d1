import io
from dataclasses import replace

import numpy as np
import pytest
from cli_helpers import BAD, PLAN, SMALL_SDP, cli, cli_json, put
from scipy.sparse import csc_array

import mpsio
from mpsio._cli import pattern

INF = np.inf
FORM = np.array([[2, 1, 0], [1, 4, 0], [0, 0, 6]])
FULL = mpsio.Model(
    [1, 2, 3],
    [[1, 2, 0], [0, 3, 4]],
    row_lower=[-INF, 1],
    row_upper=[5, 6],
    col_upper=[7, 1, INF],
    integrality=[0, 1, 0],
    Q=FORM,
    row_names=["r", "s"],
    col_names=["x", "y", "z"],
    quadratic_rows={1: FORM},
    cones=[("k", "QUAD", 0, [0, 1, 2])],
    sos=[("set", 2, 0, [0, 2], [1, 2])],
    indicators=[(0, 1, 1, "IF")],
    lazy_rows=[0],
)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def differences(a, b, *flags, status=1):
    mpsio.write(a, "a.npz")
    mpsio.write(b, "b.npz")
    found = cli_json("diff", "a.npz", "b.npz", *flags, status=status)["differences"]
    return [(item["what"], *item["where"], item["a"], item["b"]) for item in found]


def backwards(model):
    """The same model, with its rows, columns and members in the opposite order."""
    vectors = (
        "c",
        "row_lower",
        "row_upper",
        "col_lower",
        "col_upper",
        "integrality",
        "row_names",
        "col_names",
    )
    flip = lambda matrix: matrix.toarray()[::-1, ::-1]  # noqa: E731
    return replace(
        model,
        **{name: getattr(model, name)[::-1] for name in vectors},
        name="another name",
        A=flip(model.A),
        Q=None if model.Q is None else flip(model.Q),
        quadratic_rows={1 - row: flip(form) for row, form in model.quadratic_rows.items()},
        cones=[("c", k.kind, k.parameter, 2 - k.columns[[0, 2, 1]]) for k in model.cones],
        sos=[("s0", s.kind, s.priority, 2 - s.columns[::-1], s.weights[::-1]) for s in model.sos],
        indicators=[(1 - row, 2 - column, *rest) for row, column, *rest in model.indicators],
        lazy_rows=1 - model.lazy_rows,
        cut_rows=1 - model.cut_rows,
    )


def test_order_and_labels_do_not_count():
    assert differences(FULL, backwards(FULL), status=0) == []


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"sense": "max"}, [("sense", "min", "max")]),
        ({"offset": 2}, [("offset", 0, 2)]),
        ({"c": [1, 2, 9]}, [("cost", "z", 3, 9)]),
        ({"col_lower": [-INF, 0, 0]}, [("column lower", "x", 0, "-inf")]),
        ({"col_upper": [7, 1, 8]}, [("column upper", "z", "inf", 8)]),
        ({"integrality": [2, 1, 0]}, [("type", "x", "continuous", "semicontinuous")]),
        ({"row_lower": [0, 1]}, [("row lower", "r", "-inf", 0)]),
        ({"row_upper": [5, 7]}, [("row upper", "s", 6, 7)]),
        ({"A": [[1, 2, 5], [0, 3, 0]]}, [("entry", "r", "z", 0, 5), ("entry", "s", "z", 4, 0)]),
        ({"Q": np.diag([2, 4, 6])}, [("Q entry", "x", "y", 1, 0)]),
        ({"quadratic_rows": {1: FORM + np.diag([0, 0, 1])}}, [("quadratic row entry", "s", "z", "z", 6, 7)]),
        ({"lazy_rows": [], "cut_rows": [1]}, [("lazy", "r", True, False), ("cut", "s", False, True)]),
        ({"cones": []}, [("cone", "QUAD", "x", "y", "z", True, None)]),
        ({"sos": [("set", 2, 0, [0, 2], [1, 3])]}, [("SOS", "S2", "x", "z", [0, 1, 2], [0, 1, 3])]),
        ({"indicators": [*FULL.indicators, (1, 1, 0, "FF")]}, [("indicator", "FF", "s", "y", 0, None, True)]),
    ],
)
def test_each_difference_is_found_by_name(change, expected):
    assert differences(FULL, backwards(replace(FULL, **change)), "-t", 1e-3) == expected
    assert cli("diff", "a.npz", "b.npz", status=1).stdout.startswith(expected[0][0])


def test_an_extra_row_or_column_is_one_difference():
    assert differences(FULL, replace(FULL, row_names=["r", "t"])) == [
        ("row", "s", True, None),
        ("row", "t", None, True),
    ]
    a, b = mpsio.Model([1, 2], Q=np.eye(2), col_names=["x", "y"]), mpsio.Model([1, 5, 3], Q=np.eye(3))
    assert differences(a, b) == [("column", 2, None, True), ("cost", 1, 2, 5)]


def test_tolerance_and_limit():
    a, b = mpsio.Model([0, 1e6, 1], [[1, 1, 1]]), mpsio.Model([1e-7, 1e6 + 0.1, 1], [[1, 1, 1 + 1e-7]])
    assert len(differences(a, b)) == 3
    assert differences(a, b, "--tolerance", 1e-6, status=0) == []
    assert cli("diff", "a.npz", "b.npz", "--limit", 1, status=1).stdout.splitlines() == [
        "cost [0]: 0 -> 1e-07",
        "... and 1 more of this kind",
        "entry [0, 2]: 1 -> 1.0000001",
        "3 differences",
    ]


def test_sdp_differences():
    lines = SMALL_SDP.read_text().splitlines()
    shuffled = "\n".join(lines[:6] + lines[:5:-1])
    cli("diff", SMALL_SDP, "-", stdin=shuffled)
    changed = shuffled.replace("1 1 1 1 1.0", "1 1 2 2 3.0").replace("1.0 4.0", "1.0 5.0")
    assert cli("diff", SMALL_SDP, "-", stdin=changed, status=1).stdout.splitlines()[:-1] == [
        "cost [2]: 4 -> 5",
        "entry [1, 1, 1, 1]: 1 -> 0",
        "entry [1, 1, 2, 2]: 0 -> 3",
    ]
    assert cli("diff", SMALL_SDP, PLAN, status=1).stdout.startswith("kind: SDP -> not SDP")


def test_diff_failures():
    assert cli("diff", PLAN, put("bad.mps", BAD), status=1).stderr.startswith("bad.mps:6:4:")
    for args in (("-", "-"), (PLAN, PLAN, "-t", "nan"), (PLAN, PLAN, "-t", "-1")):
        cli("diff", *args, status=2)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (1, 1), (7, 2003), (1501, 499), (1000, 1000)])
def test_binning_counts_every_nonzero_in_its_cell(shape):
    dense = np.random.default_rng(0).random(shape) < 0.05
    grid = pattern.bin_matrix(csc_array(dense))
    expected = np.zeros_like(grid.counts)
    rows, cols = dense.nonzero()
    np.add.at(expected, (rows // grid.steps[0], cols // grid.steps[1]), 1)
    assert np.array_equal(grid.counts, expected)
    assert max(grid.counts.shape) <= 500


def test_binning_an_sdp():
    expected = [[1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 2, 0], [0, 0, 0, 2]]
    assert pattern.bin_sdp(mpsio.read_sdpa(SMALL_SDP)).counts.tolist() == expected


@pytest.mark.parametrize(("row", "col"), [(0, 0), (0, 99_999), (99_999, 99_999), (31_234, 70_001)])
def test_a_lone_nonzero_shows_in_its_place(row, col):
    image = pytest.importorskip("matplotlib.image")
    grid = pattern.bin_matrix(csc_array(([1.0], ([row], [col])), shape=(100_000, 100_000)))
    pixels = image.imread(io.BytesIO(pattern.draw(grid, "$\\oops{$ \u6a21", "png")))
    down, across = np.nonzero(pixels[..., 2] - pixels[..., 0] > 0.2)  # all else is grey
    assert (down.mean() - pattern._TOP, across.mean() - pattern._LEFT) == pytest.approx(
        (row / 100, col / 100), abs=3
    )


def test_spy():
    pytest.importorskip("matplotlib")
    assert cli("spy", "-", "-o", "-", stdin="ROWS\nCOLUMNS\nENDATA\n").stdout_bytes.startswith(b"\x89PNG")
    cli("spy", SMALL_SDP, "-o", "sdp.PDF")
    mpsio.write(FULL, "full.npz")
    cli("spy", "full.npz", "--hessian", "-o", "q.svg")
    with open("sdp.PDF", "rb") as pdf, open("q.svg") as svg:
        assert pdf.read(4) == b"%PDF"
        assert "3 rows, 3 columns, 5 nonzeros" in svg.read()
    assert "no quadratic objective" in cli("spy", PLAN, "--hessian", "-o", "q.png", status=1).stderr
    assert cli("spy", PLAN, "-o", "no/a.png", status=1).stderr == "no/a.png: No such file or directory\n"
    cli("spy", PLAN, "-o", "plan.mps", status=2)
