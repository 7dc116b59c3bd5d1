"""Writing CBF files."""

import io

import numpy as np
import pytest
from fuzz.cbf import MATRICES, SCALARS
from fuzz.oracle import snapshot
from hypothesis import given
from hypothesis import strategies as st

import mpsio
from mpsio import ConicModel
from mpsio._base.tuning import override

NUMBERS = st.floats(allow_nan=False, allow_infinity=False)


def written(model, **options):
    mpsio.write(model, file := io.BytesIO(), format="cbf", **options)
    return file.getvalue()


def assert_reads_back(model):
    assert snapshot(mpsio.read_cbf(written(model))) == snapshot(model)


@pytest.mark.parametrize("data", [SCALARS, MATRICES, b"VER\n1\nOBJSENSE\nMAX\n"])
def test_a_file_reads_back_on_any_threads(data):
    model = mpsio.read_cbf(data)
    assert_reads_back(model)
    with override(chunk_size=1, min_threaded_size=0):
        in_pieces = written(model, threads=3)
    assert in_pieces == written(model)


def test_cones_on_variables_stay_there():
    assert b"VAR\n12 5\nF 1\nL+ 2\nQR 3\n@0:POW* 3\nEXP 3\n" in written(mpsio.read_cbf(SCALARS))
    data = written(mpsio.read_cbf(MATRICES))
    assert b"PSDVAR\n1\n2\n\nVAR\n2 2\nL+ 1\nF 1\n\nPSDCON\n2\n1\n3\n" in data
    assert b"OBJFCOORD\n2\n0 0 0 1\n0 1 0 3\n" in data


@given(st.lists(NUMBERS, min_size=11, max_size=11))
def test_numbers_are_exact(numbers):
    A = np.vstack((numbers[:4], -np.eye(4)[1:]))
    b = [numbers[8], 0, 0, 0]
    assert_reads_back(ConicModel(numbers[4:8], A, b, [("L=", 1), ("PSD", 3)], offset=numbers[9]))


@pytest.mark.parametrize(
    ("columns", "cones", "integrality"),
    [
        ([0, 2], [("Q", 2)], 0),
        ([1, 0], [("L+", 1), ("L-", 1)], 0),
        ([0, 0], [("L+", 1), ("L-", 1)], 0),
        ([0, 1], [("F", 1), ("L-", 1)], 0),
        ([0, 1], [("L+", 1), ("L=", 0), ("L-", 1)], 0),
        ([0, 1, 2], [("PSD", 3)], [0, 1, 0]),
        ([1, 0, 1, 2], [("PSD", 1), ("PSD", 3)], 0),
        ([2, 0, 1, 2], [("L+", 1), ("PSD", 3)], 0),
        ([0, 2, 1], [("PSD", 3)], 0),
    ],
)
def test_rows_that_only_look_like_variables(columns, cones, integrality):
    A = -np.eye(3)[columns]
    assert_reads_back(ConicModel([1, 2, 3], A, [0] * len(columns), cones, integrality=integrality))


def test_neighbours_share_equal_weights():
    cones = [("POW", 3, weights) for weights in ([1, 2], [1, 2], [2], [2, 1], [2, 1], [1, 2])]
    model = ConicModel([1], np.ones((18, 1)), np.ones(18), cones)
    assert b"POWCONES\n4 7\n" in written(model)
    assert_reads_back(model)


def test_matrix_cones_move_behind_the_others():
    model = ConicModel([1], [[1], [2], [3], [4]], [5, 6, 7, 8], [("PSD", 3), ("L+", 1)])
    moved = ConicModel([1], [[4], [1], [2], [3]], [8, 5, 6, 7], [("L+", 1), ("PSD", 3)])
    assert snapshot(mpsio.read_cbf(written(model))) == snapshot(moved)


def test_a_quadratic_objective_is_refused(tmp_path):
    with pytest.raises(ValueError, match="quadratic objective"):
        mpsio.write(ConicModel([1], [[1]], [1], [("L+", 1)], Q=[[2]]), tmp_path / "model.cbf")
    assert not list(tmp_path.iterdir())
