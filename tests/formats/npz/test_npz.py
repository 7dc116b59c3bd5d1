"""The binary form keeps everything, and no damage to it gives a wrong model."""

import io
import json
import pickle
import sys
import tracemalloc
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csc_array
from write_helpers import facts, full_model, full_sdp, models, reread, wide_model, written

import mpsio
from mpsio import Code, ParseError
from mpsio._base.tuning import override
from mpsio._formats import npz as _npz
from mpsio._formats.npz.layout import MEMBERS, flatten

DATA = Path(__file__).parent / "data"


def load(data, **options):
    return _npz.load(io.BytesIO(data), None, **options)


def saved(model, save=np.savez, **changes):
    arrays = {name: array for name, array in (flatten(model) | changes).items() if array is not None}
    save(file := io.BytesIO(), **arrays)
    return file.getvalue()


def text(value):
    return np.frombuffer(value, np.uint8)


def refusal(data, **options):
    with pytest.raises(ParseError) as caught:
        load(data, **options)
    return caught.value


@pytest.mark.parametrize(
    ("name", "read", "make"), [("model", mpsio.read, full_model), ("sdp", mpsio.read_sdpa, full_sdp)]
)
def test_version_1_files_read_for_ever(name, read, make):
    model = read(DATA / f"version1-{name}.npz")
    assert facts(model) == facts(make())
    assert model.warnings == make().warnings
    assert vars(model).keys() == vars(make()).keys()


@pytest.mark.parametrize("compression", [None, "zip"])
@pytest.mark.parametrize("make", [full_model, full_sdp, lambda: mpsio.Model([])])
def test_everything_is_kept(make, compression):
    back = reread(make(), format="npz", compression=compression)
    assert (facts(back), back.warnings) == (facts(make()), make().warnings)
    assert facts(pickle.loads(pickle.dumps(back))) == facts(back)
    assert all(field.flags.writeable for field in vars(back).values() if isinstance(field, np.ndarray))


@pytest.mark.parametrize("make", [full_model, full_sdp])
def test_warnings_of_other_releases_are_taken(make):
    known = make().warnings[0]
    records = [
        vars(known) | {"hint": ["a later field"]},
        vars(known) | {"code": "NW_LATER\x1b", "severity": "remark"},
        {"code": "NW_TITLE", "message": "few fields"},
        {"message": "no code"},
    ]
    model = load(saved(make(), warnings=text(json.dumps(records).encode())))
    assert facts(model) == facts(make())
    assert model.warnings == (
        known,
        replace(known, code="NW_LATER\x1b"),
        mpsio.Diagnostic(Code.NW_TITLE, "few fields", severity="warning"),
        mpsio.Diagnostic("", "no code", severity="warning"),
    )
    assert model.warnings[2].code is Code.NW_TITLE
    assert "NW_LATER\\x1b: " in str(model.warnings[1])
    assert (
        reread(model, format="npz").warnings == pickle.loads(pickle.dumps(model)).warnings == model.warnings
    )


@settings(max_examples=30)
@given(models(words=st.text(max_size=5).filter(lambda word: word.strip()) | st.just("x")))
def test_random_models_with_any_names(model):
    assert facts(reread(model, format="npz")) == facts(model)


@pytest.mark.parametrize("int32_limit", [0, 2**31 - 1])
def test_threads_and_index_widths(int32_limit, tmp_path):
    model = wide_model(40_000, 200)
    with override(int32_limit=int32_limit):
        mpsio.write(model, tmp_path / "m.npz")
    for source in (tmp_path / "m.npz", (tmp_path / "m.npz").read_bytes()):
        back = mpsio.read(source, threads=3)
        assert (back.A != model.A).nnz == 0
        assert back.A.indices.dtype == np.int32
        assert np.array_equal(back.c, model.c)


def test_without_isal(monkeypatch):
    monkeypatch.setitem(sys.modules, "isal", None)
    assert facts(reread(full_model(), format="npz")) == facts(full_model())


def test_numpy_opens_it_and_may_save_it(tmp_path):
    mpsio.write(model := full_model(), tmp_path / "m.npz")
    with np.load(tmp_path / "m.npz", allow_pickle=False) as file:
        arrays = dict(file)
    assert arrays.keys() == {"mpsio_version", "kind", *MEMBERS["model"]}
    assert (csc_array((arrays["A_data"], arrays["A_indices"], arrays["A_indptr"])) != model.A).nnz == 0
    for save in (np.savez, np.savez_compressed):
        assert facts(mpsio.read(saved(model, save))) == facts(model)


def test_the_page_lists_every_array():
    page = (DATA.parents[3] / "docs" / "npz.md").read_text(encoding="utf-8")
    assert [name for members in MEMBERS.values() for name in members if f"`{name}`" not in page] == []


def test_a_newer_version_is_refused_whatever_else_it_holds():
    error = refusal(saved(full_model(), mpsio_version=np.array(2), c=None, novelty=np.zeros((2, 2))))
    assert error.code == Code.NE_NPZ_VERSION
    assert "version 2" in error.message


def test_max_bytes():
    assert (
        refusal(written(wide_model(), format="npz", compression="zip"), max_bytes=9999).code
        == Code.NE_TOO_LARGE
    )


def changed(model, name, position, value):
    array = flatten(model)[name].copy()
    array[position] = value
    return {name: array}


@pytest.mark.parametrize(
    "change",
    [
        {"mpsio_version": None},
        {"mpsio_version": np.array(0)},
        {"kind": text(b"other")},
        {"sense": text(b"up")},
        {"name": text(b"\xff")},
        {"extra": np.zeros(1)},
        {"cut_rows": None},
        {"c": np.zeros(5, np.float32)},
        {"c": np.zeros(5, ">f8")},
        {"c": np.zeros((5, 1))},
        {"c": np.array([None] * 5)},
        {"offset": np.array(np.inf)},
        {"warnings": text(b"[" * 100_000)},
        {"warnings": text(b"[{}]")},
        {"warnings": text(json.dumps([vars(full_model().warnings[0]) | {"line": "1"}]).encode())},
        ("A_indices", 0, 5),
        ("A_indices", 0, -1),
        ("A_indices", 1, 0),
        ("A_indptr", 1, 99),
        ("A_data", 0, 0),
        ("A_data", 0, np.inf),
        ("Q_data", 1, 9),
        ("Q_indices", 1, 2),
        ("c", 0, np.inf),
        ("row_upper", 0, np.nan),
        ("integrality", 0, 4),
        ("row_names", 0, 0xFF),
        ("row_names_offsets", 2, 4),
        ("quadratic_values", 1, 9),
        ("quadratic_j", 1, 3),
        ("quadratic_rows", 0, 5),
        ("cone_kinds", 0, 3),
        ("cone_kinds", 0, 7),
        ("sos_kinds", 0, 0),
        ("sos_columns", 0, 5),
        ("indicator_values", 0, 2),
        ("lazy_rows", 0, 5),
    ],
)
def test_arrays_that_are_no_model(change):
    change = change if isinstance(change, dict) else changed(full_model(), *change)
    assert refusal(saved(full_model(), **change)).code == Code.NE_NPZ_INVALID


@pytest.mark.parametrize(
    "change",
    [("matrix", 0, 3), ("block", 0, 2), ("row", 0, 1), ("col", 0, 3), ("col", 2, 0), ("block_sizes", 0, 0)],
)
def test_arrays_that_are_no_sdp(change):
    assert refusal(saved(full_sdp(), **changed(full_sdp(), *change))).code == Code.NE_NPZ_INVALID


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 4), max_size=12), st.booleans())
def test_an_sdp_is_refused_exactly_if_a_place_repeats(places, by_matrix):
    places = [(m, b, min(i, j), max(i, j)) for m, b, i, j in places]
    places.sort(key=lambda place: place[0] * by_matrix)
    arrays = dict(
        zip(("matrix", "block", "row", "col"), np.array(places, np.int32).reshape(-1, 4).T, strict=True)
    )
    data = saved(mpsio.SDPModel([1, 1], [3, 3, 3]), **arrays, value=np.ones(len(places)))
    if len(set(places)) < len(places):
        assert "same place" in refusal(data).message
    else:
        assert load(data).col.tolist() == arrays["col"].tolist()


@settings(max_examples=300)
@given(st.sampled_from([full_model(), full_sdp()]), st.data())
def test_any_change_to_an_array_is_refused_or_gives_a_valid_model(model, data):
    name, array = data.draw(st.sampled_from([item for item in flatten(model).items() if item[1].ndim]))
    array = np.resize(array, max(0, len(array) + data.draw(st.sampled_from([0, 0, 1, -1, -99]))))
    if len(array):
        value = np.array(data.draw(st.integers(-2, 9) | st.integers(-(2**63), 2**63 - 1)), np.int64)
        array[data.draw(st.integers(0, len(array) - 1))] = value.astype(array.dtype)
    try:
        back = load(saved(model, **{name: array}))
    except ParseError as error:
        assert error.code == Code.NE_NPZ_INVALID
    else:
        assert facts(replace(back)) == facts(back)


@pytest.mark.parametrize("compression", [None, "zip"])
def test_a_flipped_byte_or_a_cut_never_changes_the_model(compression):
    data, expected = written(full_sdp(), format="npz", compression=compression), facts(full_sdp())
    for position in range(0, len(data), 3):
        assert refusal(data[:position]).code == Code.NE_COMPRESSION  # as for any zip that is cut off
        damaged = bytearray(data)
        damaged[position] ^= 1 << position % 8
        try:
            back = load(damaged)
        except ParseError:
            continue
        assert facts(back) == expected


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("directory_agrees", [False, True])
def test_nothing_is_allocated_on_a_headers_word(method, directory_agrees):
    file, head = io.BytesIO(saved(full_sdp(), value=None)), io.BytesIO()
    np.lib.format.write_array_header_1_0(head, {"descr": "<f8", "fortran_order": False, "shape": (10**8,)})
    with zipfile.ZipFile(file, "a", method) as archive:
        archive.writestr("value.npy", head.getvalue())
        archive.getinfo("value.npy").file_size += directory_agrees * 8 * 10**8
    tracemalloc.start()
    try:
        assert refusal(file.getvalue()).code == Code.NE_NPZ_INVALID
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()
