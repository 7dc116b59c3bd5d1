"""Cones, ordered sets and indicators lie in flat arrays, and behave like tuples of records."""

import copy
import io
import pickle
import warnings

import numpy as np
import pytest

import mpsio
from mpsio import SOS, Indicator, Model
from mpsio._model import records

FIELDS = ("cones", "sos", "indicators")


def example(**changes):
    parts = {
        "cones": [("K", "QUAD", 0, [0, 1, 2]), ("L", "PPOW", 0.5, [3, 4])],
        "sos": [("S", 1, 2, [3, 1], [1, 2]), ("T", 2, 1, [0, 2, 3], [1, 2, 3])],
        "indicators": [(0, 5, 1, "IF"), (1, 5, 0, "IF")],
    }
    return Model(
        A=np.ones((2, 6)),
        row_upper=1,
        col_upper=1,
        integrality=[0] * 5 + [1],
        col_names=list("abcdef"),
        **parts | changes,
    )


@pytest.mark.parametrize("field", FIELDS)
def test_a_sequence_behaves_like_its_tuple(field):
    model = example()
    items = getattr(model, field)
    first, second = whole = tuple(items)
    assert items == whole == items == getattr(example(), field) != ()
    assert items != whole[::-1] and items != list(whole)
    assert items[-1] is second and items[:1] == (first,) and items.index(first) == 0
    assert items + whole[:1] == whole[:1] + items[1:] + whole[:1] == (first, second, first)
    assert whole + items == items + items == items * 2
    assert repr(items) == repr(whole)
    assert getattr(Model([1]), field) == ()
    setattr(model, field, [second])
    assert getattr(model.copy(), field) == (second,)


def test_indicators_hash():
    indicators = example().indicators
    assert hash(indicators) == hash(tuple(indicators))
    assert set(indicators) == {Indicator(0, 5, 1, "IF"), Indicator(1, 5, 0, "IF")}


def test_a_change_to_the_arrays_of_a_record_lasts_and_is_validated():
    model = example()
    built = example(sos=model.sos)
    model.sos[1].weights[2] = 9
    for other in (model.copy(), copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        assert other.sos[1].weights.tolist() == [1, 2, 9]
    assert built.sos[1].weights.tolist() == [1, 2, 3]
    model.cones[1].columns[0] = 6
    with pytest.raises(ValueError, match="the columns of cone 'L' must lie between 0 and 5"):
        model.copy()


def test_working_with_a_model_makes_no_record(monkeypatch):
    text = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        mpsio.write(example(), text, format="mps")
    monkeypatch.delattr(records.Records, "_tuple")
    model = pickle.loads(pickle.dumps(mpsio.read(text.getvalue())))
    mpsio.write(model.select([1, 0], slice(None, None, -1)), binary := io.BytesIO(), format="npz")
    assert not mpsio.diff(model.copy(), mpsio.read(binary.getvalue()))
    assert [model.summary()[field] for field in FIELDS] == [2, 2, 2]


def test_diff_pairs_records_by_kind_and_members():
    twice = [SOS("", 1, priority, [0, 1], [1, 2]) for priority in (5, 3)]
    a = example(sos=[*twice, ("T", 2, 0, [0, 1, 2], [1, 2, 3])])
    b = example(
        cones=[("M", "PPOW", 0.5, [4, 3]), ("N", "QUAD", 0, [0, 2, 1])],
        sos=[("U", 2, 0, [2, 1, 0], [4, 2, 1]), ("V", 1, 3, [1, 0], [2, 1])],
        indicators=[(1, 5, 0, "IF"), (0, 5, 0, "IF")],
    )
    found = mpsio.diff(a, b)
    b.sos[0].weights[:] = 0  # the result does not follow later changes
    assert found == [
        ("cone", ("PPOW", "d", "e"), True, None),
        ("cone", ("PPOW", "e", "d"), None, True),
        ("SOS", ("S1", "a", "b"), True, None),
        ("SOS", ("S2", "a", "b", "c"), [0, 1, 2, 3], [0, 1, 2, 4]),
        ("indicator", ("IF", 0, "f", 1), True, None),
        ("indicator", ("IF", 0, "f", 0), None, True),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_the_names_of_groups_are_decoded_like_all_others(encoding):
    text = "NAME\nROWS\n N cost\nCOLUMNS\n x cost 1\nSOS\n S1 SOS é\n x 1\nCSECTION ü 0 QUAD\n x\nENDATA\n"
    with warnings.catch_warnings(action="ignore"):
        model = mpsio.read(text.encode(encoding))
    assert (model.sos[0].name, model.cones[0].name) == ("é", "ü")
