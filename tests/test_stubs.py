"""The hand-written stubs list the same enums, with the same members, as the compiled modules."""

import ast
import importlib
from enum import Enum
from pathlib import Path

import pytest

import mpsio

PACKAGE = Path(mpsio.__file__).parent
STUBS = sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.pyi"))


def enums_in(stub):
    """The names of the members of each enum that a stub declares."""
    return {
        node.name: {line.targets[0].id for line in node.body if isinstance(line, ast.Assign)}
        for node in ast.parse((PACKAGE / stub).read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef)
        and any(ast.unparse(base).endswith(("Enum", "Flag")) for base in node.bases)
    }


def test_the_stubs_are_found():
    assert "Fault" in enums_in("_formats/mps/parser.pyi")


@pytest.mark.parametrize("stub", STUBS)
def test_the_enums_of_a_stub_agree_with_its_module(stub):
    module = importlib.import_module("mpsio." + stub.removesuffix(".pyi").replace("/", "."))
    declared = enums_in(stub)
    compiled = {
        name: set(value.__members__)
        for name, value in vars(module).items()
        if isinstance(value, type)
        and issubclass(value, Enum)
        and (name in declared or value.__module__ == module.__name__)
    }
    assert declared == compiled
