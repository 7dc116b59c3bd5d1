"""Building, printing and pickling a `Model`, and its sequences of names."""

import copy
import dataclasses
import gc
import pickle
from collections.abc import Sequence

import numpy as np
import pytest
import scipy.sparse as sp
from fuzz.oracle import assert_valid_model, snapshot
from fuzz.seeds import EVERYTHING
from mps_helpers import INF, col_bounds, dense, row_bounds

import mpsio
from mpsio import Model

A = [[1, 0, 2], [0, 3, 0]]
SYMMETRIC = [[2, 1, 0], [1, 0, 0], [0, 0, 0]]


def test_defaults():
    model = Model(c=[1, 2, 3], A=A)
    assert_valid_model(model)
    assert (model.c.dtype, type(model.A), dense(model.A)) == (np.float64, sp.csc_array, A)
    assert (row_bounds(model), col_bounds(model)) == ([(-INF, INF)] * 2, [(0, INF)] * 3)
    assert (model.integrality.tolist(), model.integrality.dtype) == ([0, 0, 0], np.uint8)
    assert (model.offset, model.sense, model.Q, model.name, model.warnings) == (0, "min", None, "", ())
    assert len(model.row_names) == len(model.col_names) == len(model.quadratic_rows) == 0


def test_c_or_a_alone_and_scalars():
    assert Model(c=[1, 2]).A.shape == (0, 2)
    model = Model(A=A, row_upper=4, col_lower=-1, integrality=True)
    assert (model.c.tolist(), model.integrality.tolist()) == ([0, 0, 0], [1, 1, 1])
    assert (row_bounds(model), col_bounds(model)) == ([(-INF, 4)] * 2, [(-1, INF)] * 3)


@pytest.mark.parametrize("kind", [np.array, sp.csr_matrix, sp.coo_array, sp.lil_array, sp.csc_matrix])
def test_any_kind_of_matrix(kind):
    model = Model(A=kind(np.array(A, np.int8)), Q=kind(np.array(SYMMETRIC)))
    assert_valid_model(model)
    assert (dense(model.A), dense(model.Q)) == (A, SYMMETRIC)


def test_a_matrix_is_made_canonical_without_changing_the_input():
    given = sp.csc_array(([1.0, 2, 3, 0], [1, 0, 1, 0], [0, 3, 4]), shape=(2, 2))
    model = Model(A=given, Q=np.zeros((2, 2)))
    assert (model.A.data.tolist(), model.A.indices.tolist(), model.Q) == ([2, 4], [0, 1], None)
    assert (given.data.tolist(), given.indices.tolist()) == ([1, 2, 3, 0], [1, 0, 1, 0])


def test_records_from_plain_tuples():
    model = Model(
        A=A,
        quadratic_rows={1: SYMMETRIC, 0: np.zeros((3, 3))},
        cones=[("k", "QUAD", 0, [2, 0])],
        sos=[("s", 2, 1, [0, 1], [1, 2])],
        indicators=[(1, 2, 0, "IF")],
        lazy_rows=[1],
    )
    assert_valid_model(model)
    assert {row: dense(term) for row, term in model.quadratic_rows.items()} == {1: SYMMETRIC}
    assert not any(key in model.quadratic_rows for key in (0, 2, -1, "1", None))
    assert (model.cones[0].columns.tolist(), model.sos[0].weights.tolist()) == ([2, 0], [1, 2])
    assert (model.indicators[0].column, model.lazy_rows.tolist()) == (2, [1])


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("A", None, "needs c, A"),
        ("A", [1, 2], "two dimensions"),
        ("A", [[INF]], "finite"),
        ("A", [[1j]], "real"),
        ("c", [1, 2], r"c has shape \(2,\).*\(3,\)"),
        ("c", [1, 2, INF], "finite"),
        ("row_lower", [1, 2, 3], "row_lower has shape"),
        ("row_upper", [[1, 2]], "row_upper has shape"),
        ("col_lower", np.nan, "NaN"),
        ("col_upper", [1], "col_upper has shape"),
        ("integrality", 4, "integrality"),
        ("integrality", [0, 0.5, 1], "integrality"),
        ("offset", INF, "offset"),
        ("sense", "maximize", "sense"),
        ("Q", np.eye(2), "Q has shape"),
        ("Q", np.triu(SYMMETRIC), "symmetric"),
        ("row_names", ["a"], "row_names"),
        ("col_names", "xyz", "col_names"),
        ("quadratic_rows", {2: SYMMETRIC}, "between 0 and 1"),
        ("quadratic_rows", {0: np.triu(SYMMETRIC)}, "symmetric"),
        ("quadratic_rows", {0: np.eye(2)}, "shape"),
        ("cones", [("k", "CUBE", 0, [0])], "CUBE"),
        ("cones", [("k", "PEXP", 0, [0, 1])], "2 columns"),
        ("cones", [("k", "QUAD", 0, [3])], "between 0 and 2"),
        ("sos", [("s", 3, 0, [0], [1])], "kind 3"),
        ("sos", [("s", 1, 0, [0, 1], [1])], "weights"),
        ("indicators", [(0, 3, 1, "IF")], "column"),
        ("indicators", [(0, 0, 2, "IF")], "0 or 1"),
        ("indicators", [(0.5, 0, 1, "IF")], "row"),
        ("lazy_rows", [-1], "lazy_rows"),
        ("cut_rows", [0.5], "cut_rows"),
    ],
)
def test_refusals(field, value, message):
    with pytest.raises(ValueError, match=message):
        Model(**{"A": A, field: value})


@pytest.mark.parametrize(("field", "value"), [("name", None), ("col_names", [1, 2, 3])])
def test_names_must_be_strings(field, value):
    with pytest.raises((TypeError, ValueError), match=field):
        Model(A=A, **{field: value})


@pytest.fixture
def model():
    return mpsio.read(EVERYTHING)


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_pickle(model, protocol):
    model.col_names.index("y")  # the table that this builds must not get in the way
    restored = pickle.loads(pickle.dumps(model, protocol))
    assert snapshot(restored) == snapshot(model) and restored.col_names.index("y") == 1


def test_copy_and_replace(model):
    assert snapshot(copy.deepcopy(model)) == snapshot(model)
    assert snapshot(dataclasses.replace(model, name="new")) == snapshot(model) | {"name": "new"}
    with pytest.raises(ValueError, match="shape"):
        dataclasses.replace(model, c=[1])


def test_printing():
    model = Model(A=A, name="a\x1b", sense="max", integrality=[1, 0, 1])
    assert str(model) == r"<Model 'a\x1b': max, 2 rows, 3 columns, 3 nonzeros, 2 integer>"


def test_arrays_are_writable_and_outlive_the_file(tmp_path, model):
    path = tmp_path / "a.mps"
    path.write_bytes(EVERYTHING)
    mapped = mpsio.read(path)
    path.write_bytes(b"")
    path.unlink()
    assert snapshot(mapped) == snapshot(model)
    arrays = [value for value in vars(mapped).values() if isinstance(value, np.ndarray)]
    arrays += [mapped.A.data, mapped.A.indices, mapped.A.indptr, mapped.Q.data, mapped.sos[0].weights]
    del mapped
    gc.collect()
    for number, array in enumerate(arrays):
        array[:] = number
    assert [set(array.tolist()) for array in arrays] == [{number} for number in range(len(arrays))]


def test_the_matrix_works_with_scipy(model):
    matrix, plain = model.A, model.A.toarray()
    matrix.check_format(full_check=True)
    assert dense(matrix.T @ matrix) == (plain.T @ plain).tolist()
    assert (
        dense(sp.vstack([matrix, matrix], format="csc")[:, 1:]) == np.vstack([plain, plain])[:, 1:].tolist()
    )


WORDS = ["x", "", "größe", "a long name, with blanks", "x\0", "y" * 3_000_000, "x"]


def names_of(words):
    return Model(c=np.zeros(len(words)), col_names=iter(words)).col_names


def test_names_are_a_sequence():
    names = names_of(WORDS)
    assert isinstance(names, Sequence) and list(names) == WORDS and names == WORDS and names != WORDS[1:]
    assert (names[2], names[-1], names[np.int32(0)], names[3:0:-2]) == ("größe", "x", "x", WORDS[3:0:-2])
    assert list(reversed(names)) == WORDS[::-1] and names.count("x") == 2
    for position in (7, -8):
        with pytest.raises(IndexError):
            names[position]


@pytest.mark.parametrize(
    "words", [WORDS, [f"x{i}" for i in range(5, 500)], [f"r{i:03}" for i in range(1200)], []], ids=len
)
def test_names_are_found_as_in_a_list(words):
    names = names_of(words)
    assert [names.index(word) for word in words] == [words.index(word) for word in words]
    for absent in ("x4", "x500", "x05", "r1", "r0001", "r", "X", "\ud800", "x5\0", b"x", 5, None):
        assert absent not in names
        with pytest.raises(ValueError):
            names.index(absent)


def test_index_takes_a_range():
    names = names_of(["a", "b", "a"])
    assert (names.index("b", 1), names.index("a", 1), names.index("a", -1)) == (1, 2, 2)
    with pytest.raises(ValueError):
        names.index("b", 0, 1)


def test_long_sequences_of_names_print_briefly():
    assert repr(names_of([f"x{i}" for i in range(1000)])).endswith("'x5', ... (1000 names)]")


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("cones", [("a", "QUAD", 0, [0]), ("b", "QUAD", 0, [1, 3])], "columns of cone 'b' must lie"),
        ("cones", [("a", "QUAD", 0, [0]), ("b", "QUAD", 0, np.array([2**63], np.uint64))], "cone 'b'"),
        ("sos", [("a", 1, 0, [0], [1]), ("b", 1, 0, [1], [INF])], "weights of SOS 'b' must be finite"),
        ("indicators", [(0, 0, 1, "IF"), (1, 0, 1, "SO")], "kind='SO'"),
        ("quadratic_rows", {0: SYMMETRIC, 1: np.triu(SYMMETRIC)}, r"quadratic_rows\[1\] must be symmetric"),
    ],
)
def test_a_refusal_names_the_record_at_fault(field, value, message):
    with pytest.raises(ValueError, match=message):
        Model(A=A, **{field: value})


def test_index_arrays_are_copied():
    given = np.zeros(1, np.int32)
    model = Model(A=A, lazy_rows=given, cones=[("k", "QUAD", 0, given)])
    sdp = mpsio.SDPModel([1], [1], matrix=given, block=given, row=given, col=given, value=[1])
    given[0] = 1
    assert [part[0] for part in (model.lazy_rows, model.cones[0].columns, sdp.matrix, sdp.col)] == [0] * 4
