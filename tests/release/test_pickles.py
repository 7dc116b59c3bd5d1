"""New pickles name only public modules, and work with every protocol."""

import inspect
import pickle
import pickletools
import re
import subprocess
import sys
from pathlib import Path

import pytest

import mpsio

from .describe import contents, public_objects
from .unpickling import load_stored

FIRST = Path(__file__).parent / "e2b11a3"
PUBLIC_MODULES = {"mpsio", "mpsio.nag", "mpsio.imsl"}
PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)


class OwnModel(mpsio.Model):
    pass


def is_exception_class(item):
    return inspect.isclass(item) and issubclass(item, Exception)


def named_modules(data):
    """Protocols up to 3 give a module in a GLOBAL argument, and later ones as a string of its own."""
    texts = [argument for _, argument, _ in pickletools.genops(data) if isinstance(argument, str)]
    return {text.split()[0] for text in texts if text.startswith("mpsio")}


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_kind_of_object_round_trips_under_public_names(protocol):
    for name, value in load_stored(FIRST / "protocol-5.pickle").items():
        data = pickle.dumps(value, protocol)
        is_vendor = name.startswith(("e04", "h02", "nag", "imsl"))
        assert {"mpsio"} == named_modules(data) or (is_vendor and named_modules(data) <= PUBLIC_MODULES), name
        restored = pickle.loads(data)
        assert (type(restored), contents(restored)) == (type(value), contents(value)), name


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_public_functions_and_exceptions_report_their_public_module(protocol):
    for name, item in public_objects().items():
        if inspect.isfunction(item) or is_exception_class(item):
            data = pickle.dumps(item, protocol)
            assert {item.__module__} == named_modules(data) == {name.rpartition(".")[0]}, name
            assert pickle.loads(data) is item


def test_the_source_of_public_classes_and_functions_is_found():
    for name, item in public_objects().items():
        if inspect.isfunction(item) or (inspect.isclass(item) and not is_exception_class(item)):
            assert re.search(rf"^(class|def) {item.__name__}\b", inspect.getsource(item), re.MULTILINE), name


@pytest.mark.parametrize("name", ["Model", "Code", "Cone", "Size"])
def test_old_pickles_of_classes_load(name):
    assert pickle.loads(f"cmpsio\n{name}\n.".encode()) is getattr(mpsio, name)


def test_a_subclass_is_pickled_as_itself():
    restored = pickle.loads(pickle.dumps(OwnModel(c=[1.0, 2.0], A=[[3.0, 4.0]])))
    assert (type(restored), restored.c.tolist()) == (OwnModel, [1.0, 2.0])


@pytest.mark.parametrize(
    ("module", "name"),
    [("_read", "read"), ("_read", "check"), ("_scan", "scan"), ("_sdpa", "read_sdpa"), ("_write", "write")],
)
def test_old_pickles_of_functions_load(module, name):
    assert pickle.loads(f"cmpsio.{module}\n{name}\n.".encode()) is getattr(mpsio, name)


def test_an_old_pickle_loads_before_mpsio_is_imported():
    code = r"import pickle; kind = pickle.loads(b'cmpsio._parts\nCone\n.')"
    code += "; import mpsio; print(kind is mpsio.Cone)"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "True"
