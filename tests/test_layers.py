"""Imports go one way between the folders, and the package stays small. See docs/architecture.md."""

import ast
import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[1] / "src"
PACKAGE = SOURCE / "mpsio"
LAYERS = ["_base", "_native", "_model", "_io", "_formats", "_solvers", "_batch", "nag imsl", "_cli"]
RANKS = {folder: rank for rank, layer in enumerate(LAYERS) for folder in layer.split()}
FORMAT_FOLDERS = {path.parent.name for path in PACKAGE.glob("_formats/*/__init__.py")}
# The modules beside the table that the formats may use. The others know the table.
BELOW_FORMATS = {
    "arrays",
    "assembly",
    "verdicts",
    "formatting",
    "group_pieces",
    "options",
    "outlines",
    "renaming",
    "request",
    "sample",
    "size",
    "stored_warnings",
}
CYTHON_IMPORT = re.compile(
    r"""^[ \t]*(?:from[ \t]+[\w.]+[ \t]+c?import[ \t]+(?:\([^)]*\)|.*)|c?import[ \t]+[\w., ]+$)""",
    re.MULTILINE,
)
CYTHON_INCLUDE = re.compile(r"""^[ \t]*include[ \t]+["'](.+)["']""", re.MULTILINE)


def source_files():
    return sorted(
        path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".pyi", ".pyx", ".pxd", ".pxi")
    )


def name_of(path):
    return path.relative_to(SOURCE).with_suffix("").parts


def imports_of(path, text):
    """Each imported name as a tuple of its parts, with the name of the function that imports it, if any."""
    if path.suffix not in (".py", ".pyi"):
        for included in CYTHON_INCLUDE.findall(text):
            places = (folder / included for folder in path.parents)
            yield name_of(next(place for place in places if place.is_file()).resolve()), ""
        text = "\n".join(line.strip().replace("cimport", "import") for line in CYTHON_IMPORT.findall(text))
    yield from _imports_under(ast.parse(text), name_of(path), "")


def _imports_under(node, importer, function):
    if isinstance(node, ast.Import):
        yield from ((tuple(alias.name.split(".")), function) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        module = (*importer[: -node.level or 0], *(node.module.split(".") if node.module else ()))
        yield from (((*module, alias.name), function) for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from _imports_under(
            child, importer, node.name if isinstance(node, ast.FunctionDef) else function
        )


def is_allowed(importer, imported, function):
    if imported[0] != "mpsio" or importer[1] not in RANKS:  # the modules in the root stand above all folders
        return True
    if imported[1:2] == ("_aliases",):  # which gives a public class its public module
        return True
    if imported[1:] == ("__version__",):  # the command is imported after the package is complete
        return importer[1] == "_cli"
    if len(imported) == 1 or imported[1] not in RANKS:
        return False
    if (importer[1], imported[1]) == ("_model", "_solvers"):
        return function.startswith("to_")
    if importer[1] != imported[1]:
        return RANKS[imported[1]] < RANKS[importer[1]]
    if importer[1] == "_formats" and importer[2] in FORMAT_FOLDERS:
        return imported[2] in {importer[2], *BELOW_FORMATS}
    if importer[1] == "_formats" and importer[2] in BELOW_FORMATS:
        return imported[2] in BELOW_FORMATS
    return True


def violations(path, text):
    return [
        f"{path.relative_to(PACKAGE)} imports {'.'.join(imported)}"
        for imported, function in imports_of(path, text)
        if not is_allowed(name_of(path), imported, function)
    ]


def test_imports_go_one_way():
    assert [line for path in source_files() for line in violations(path, path.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("_io/a.py", "def f():\n    from mpsio._formats import table"),
        ("_io/a.py", "from .._formats import table"),
        ("_io/a.py", "import mpsio"),
        ("_model/a.py", "from mpsio._solvers import highs"),
        ("_model/a.py", "def solve():\n    from mpsio._solvers import highs"),
        ("_native/a.pxd", "from mpsio._formats.mps.parser cimport (\n    Store,\n)"),
        ("_native/a.pyx", "cdef f():\n    import mpsio._model"),
        ("_formats/sdpa/a.pyx", 'include "../mps/terms.pxi"'),
        ("_formats/sdpa/a.py", "from mpsio._formats import npz"),
        ("_formats/mps/a.py", "from mpsio._formats.table import FORMATS"),
        ("_formats/sample.py", "from mpsio._formats.mps import recognition"),
        ("nag/a.py", "from mpsio import imsl"),
    ],
)
def test_a_wrong_import_is_found(path, text):
    assert len(violations(PACKAGE / path, text)) == 1


def test_every_folder_has_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == RANKS.keys()


def test_there_are_few_private_modules_in_the_root():
    assert len(list(PACKAGE.glob("_[!_]*.py"))) <= 3


def test_every_stub_declares_something():
    declarations = (ast.ClassDef, ast.FunctionDef, ast.AnnAssign)
    stubs = {path.name: ast.parse(path.read_text("utf-8")).body for path in PACKAGE.rglob("*.pyi")}
    assert stubs
    assert [name for name, body in stubs.items() if not any(isinstance(n, declarations) for n in body)] == []


def test_threads_start_only_in_the_pool_and_the_pipeline():
    starts = re.compile(r"\bThread\(|\b(?:Thread|Process)PoolExecutor\(|\bimport multiprocessing\b")
    found = {path.name for path in source_files() if starts.search(path.read_text("utf-8"))}
    assert found <= {"threads.py", "pipeline.py"}
    assert "threads.py" in found
