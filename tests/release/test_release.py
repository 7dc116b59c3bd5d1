"""What a release stored still opens whole, and programs written against it still work.

Each folder here was written by make.py. These tests use only public names.
"""

import io
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import mpsio

from .describe import contents, interface, public_objects
from .unpickling import load_stored

HERE = Path(__file__).parent
FIRST = HERE / "e2b11a3"
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def each(pattern):
    return pytest.mark.parametrize(
        "path", sorted(HERE.glob(f"*/{pattern}")), ids=lambda path: f"{path.parent.name}/{path.name}"
    )


def assert_kept(released, now, place):
    """A dict may have gained keys. All else must be equal."""
    if isinstance(released, dict):
        assert not released.keys() - now.keys(), place
        for key, value in released.items():
            assert_kept(value, now[key], f"{place}: {key}")
    elif isinstance(released, list) and isinstance(now, list):
        assert len(now) == len(released), place
        for position, value in enumerate(released):
            assert_kept(value, now[position], f"{place}[{position}]")
    else:
        assert now == released, place


def stored_contents(path, group):
    return json.loads((path.parent / "contents.json").read_text())[group]


def read_npz(name, source):
    return (mpsio.read_sdpa if name.startswith("sdp") else mpsio.read)(source)


@each("*.pickle")
def test_pickles_open_whole_and_can_be_stored_again(path):
    expected, objects = stored_contents(path, "pickles"), load_stored(path)
    if path.stem not in ("protocol-0", "protocol-1"):
        assert objects.keys() == expected.keys()
    for name, value in objects.items():
        assert_kept(expected[name], contents(value), name)
        assert_kept(expected[name], contents(pickle.loads(pickle.dumps(value))), name)
        assert repr(value)
        if isinstance(value, Exception):
            assert value.message in str(value)
        if isinstance(value, mpsio.Model | mpsio.SDPModel):
            mpsio.write(value, file := io.BytesIO(), format="npz")
            assert_kept(stored_contents(path, "npz")[name], contents(read_npz(name, file.getvalue())), name)


@each("*.npz")
def test_npz_files_open_whole(path):
    name = path.name.partition(".")[0]
    assert_kept(stored_contents(path, "npz")[name], contents(read_npz(name, path)), name)


@each("interface.json")
def test_the_pickles_hold_every_public_class(path):
    objects = load_stored(path.parent / "protocol-4.pickle")
    kinds = {type(value[0] if isinstance(value, list) else value) for value in objects.values()}
    assert {public_objects()[name] for name in json.loads(path.read_text())["classes"]} <= kinds


def test_stored_models_work_as_models():
    objects = load_stored(FIRST / "protocol-5.pickle")
    for model in (objects["every-part"], mpsio.read(FIRST / "every-part.npz")):
        assert model.objective_value([1, 0, 0, 2]) == 2.5 - 12 + (2 - 4 + 24) / 2 - 1.25
        assert (model.A @ np.ones(4)).tolist() == [1.1, 1, 9, 13, 17]
        assert (model.col_names.index("窯"), model.quadratic_rows[1].toarray()[2, 0]) == (2, 0.5)
        assert model.warnings[0].code is mpsio.Code.NW_MPS_SET_TWICE
    for sdp in (objects["sdp-read"], mpsio.read_sdpa(FIRST / "sdp-read.npz")):
        assert sdp.F(0, 0).toarray().tolist() == [[0, 0.5], [0.5, 0]]
    mpsio.write(objects["quadratic"], file := io.BytesIO())
    assert mpsio.read(file.getvalue()).Q.toarray().tolist() == [[2, 0.5], [0.5, 0]]


@each("interface.json")
@pytest.mark.parametrize("part", ["classes", "codes", "flags"])
def test_nothing_is_taken_from_the_interface(path, part):
    assert_kept(json.loads(path.read_text())[part], interface()[part], part)


@each("interface.json")
def test_every_released_call_is_still_valid(path):
    signatures = interface()["signatures"]
    for function, released in json.loads(path.read_text())["signatures"].items():
        now = {name: (position, *rest) for position, (name, *rest) in enumerate(signatures[function])}
        for position, (name, kind, default) in enumerate(released):
            assert name in now, f"{function} has lost {name}"
            new_position, new_kind, new_default = now.pop(name)
            assert new_kind in (kind, "POSITIONAL_OR_KEYWORD"), f"{function}: {name} is passed differently"
            assert kind not in POSITIONAL or new_position == position, f"{function}: {name} has moved"
            assert default in (None, new_default), f"{function}: {name} has another default"
        for name, (_, kind, default) in now.items():
            assert default is not None or kind.startswith("VAR_"), f"{function} now requires {name}"
