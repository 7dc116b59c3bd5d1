"""What `help()` and ``--help`` show: complete docstrings, examples that run, and readable signatures."""

import doctest
import inspect
import pydoc
import re
import tomllib
from pathlib import Path

import click
import pytest

import mpsio
from mpsio._cli import main

MODULES = {module.__name__: module for module in (mpsio, mpsio.nag, mpsio.imsl)}
OPTIONAL_PACKAGES = {
    "to_highs": "highspy",
    "to_cvxpy": "cvxpy",
    "to_gurobi": "gurobipy",
    "to_clarabel": "clarabel",
    "to_scs": "scs",
}
# Before Python 3.13, help() puts a whole signature on one line, and `read` has 26 parameters.
LONGEST_LINE = 1200


def public_items():
    """`doctest` would miss these, because a public module does not define what it exports."""
    items = {}
    for module in MODULES.values():
        for item in filter(callable, (getattr(module, name) for name in module.__all__)):
            name = f"{module.__name__}.{item.__name__}"
            items[name] = item
            for attribute, member in vars(item).items():
                if inspect.isfunction(member) and not attribute.startswith("_"):
                    items[f"{name}.{attribute}"] = member
    return items


ITEMS = public_items()
FUNCTIONS = [name for name, item in ITEMS.items() if inspect.isfunction(item)]
COMMANDS = {"mpsio": main, **main.commands}


def sections(item):
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.cleandoc(item.__doc__), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described(section):
    """The names in the entries of a section that have a description under them."""
    entries = re.findall(r"^(\S.*?)(?: : .*)?\n {4}\S", section, flags=re.MULTILINE)
    return [name.lstrip("*") for entry in entries for name in entry.split(", ")]


def test_functions_classes_and_methods_are_collected():
    assert {"mpsio.read", "mpsio.Model.select", "mpsio.nag.NagError", "mpsio.imsl.read_mps"} <= ITEMS.keys()


@pytest.mark.filterwarnings("error::mpsio.ParseWarning")
@pytest.mark.parametrize("name", ["mpsio", *ITEMS])
def test_the_example_runs(name, tmp_path, monkeypatch):
    if package := OPTIONAL_PACKAGES.get(name.rpartition(".")[2]):
        pytest.importorskip(package)
    monkeypatch.chdir(tmp_path)
    text = sections((MODULES | ITEMS)[name])["Examples"]
    example = doctest.DocTestParser().get_doctest(text, {"mpsio": mpsio}, name, None, 0)
    report = []
    result = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not result.failed, "".join(report)
    assert result.attempted == len(example.examples) > 0


@pytest.mark.parametrize("name", [name for name in ITEMS if name != "mpsio.Code"])
def test_every_parameter_is_described_in_order(name):
    parts = sections(ITEMS[name])
    parameters = [word for word in inspect.signature(ITEMS[name]).parameters if word != "self"]
    expected = [word for word in parameters if not word.startswith("_")]
    assert described(parts.get("Parameters") or parts.get("Attributes", "")) == expected


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_result_and_the_errors_are_described(name):
    parts = sections(ITEMS[name])
    has_result = inspect.signature(ITEMS[name]).return_annotation not in (None, "None")
    assert bool(described(parts.get("Returns", ""))) == has_result
    assert described(parts["Raises"])


@pytest.mark.parametrize("name", MODULES)
def test_help_has_no_huge_line_and_names_no_file_that_is_not_installed(name):
    text = pydoc.plain(pydoc.render_doc(MODULES[name]))
    assert [line[:60] for line in text.splitlines() if len(line) > LONGEST_LINE] == []
    assert re.findall(r"\S+\.md\b", text) == []


@pytest.mark.parametrize("name", COMMANDS)
def test_each_text_of_a_command_is_a_sentence(name):
    command = COMMANDS[name]
    texts = [flag.help for flag in command.params if isinstance(flag, click.Option)]
    texts += [command.help.partition("\n")[0], command.get_short_help_str(limit=200)]
    # A sentence about a flag tells the command what to do, so it does not open like a noun phrase.
    sentence = re.compile(r"(?!(?:The|A|An|What|Whether|How) )[A-Z]\w*,? .+ .+\.")
    assert [text for text in texts if not sentence.fullmatch(text or "")] == []


def test_the_version_has_one_source():
    settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
    assert "version" in settings["project"]["dynamic"]
    assert settings["tool"]["setuptools"]["dynamic"]["version"] == {"attr": "mpsio.__version__"}
    assert re.fullmatch(r"\d+\.\d+\.\d+", mpsio.__version__)
