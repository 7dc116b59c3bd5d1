"""What an installed package must hold, and what importing it may cost."""

import inspect
import re
import subprocess
import sys
import tomllib
import typing
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest
import scipy.sparse

import mpsio

ROOT = Path(__file__).resolve().parents[1]
INSTALLED = Path(mpsio.__file__).parent


def test_every_cython_module_is_built_and_every_stub_installed():
    package = ROOT / "src/mpsio"
    modules = [source.relative_to(package) for source in package.rglob("*.pyx")]
    assert modules
    needed = [module.with_suffix(EXTENSION_SUFFIXES[0]) for module in modules]
    needed += [stub.relative_to(package) for stub in package.rglob("*.pyi")]
    assert [name for name in [*needed, "py.typed"] if not (INSTALLED / name).is_file()] == []


def test_import_loads_no_command_line_package_and_no_extra():
    code = "import sys, mpsio; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    unwanted = {"click", "rich", "lz4", "highspy", "cvxpy", "dask", "distributed", "matplotlib"}
    assert unwanted & set(loaded.split()) == set()


def test_extras_that_the_docs_name_are_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    text = "".join(page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
    named = {extra for extras in re.findall(r'"\.\[([\w,]+)\]"', text) for extra in extras.split(",")}
    assert {"test"} <= named <= project["optional-dependencies"].keys()


def test_the_typed_script_runs():
    """`.ci/run lint` has mypy check it."""
    script, model = ROOT / "tests" / "typed_script.py", ROOT / "examples" / "plan.mps"
    subprocess.run([sys.executable, script, model], check=True, timeout=120)


@pytest.mark.parametrize("module", [mpsio, mpsio.nag, mpsio.imsl], ids=lambda module: module.__name__)
def test_the_annotations_of_public_names_can_be_evaluated(module):
    hints = []
    for item in (getattr(module, name) for name in module.__all__):
        if inspect.isclass(item) or inspect.isfunction(item):
            methods = [m for name, m in vars(item).items() if name == "__init__" or not name.startswith("_")]
            hints += map(typing.get_type_hints, [item, *filter(inspect.isfunction, methods)])
    assert any(hints)


def test_the_annotations_of_a_model_name_real_types():
    hints = typing.get_type_hints(mpsio.Model)
    assert (hints["A"], hints["offset"]) == (scipy.sparse.csc_array, float)
