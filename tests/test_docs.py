"""Runs the examples of each page in order: its Python blocks, and the `mpsio` lines of its shell blocks.

A command that is meant to end with another status than 0 says so in a comment, such as `# exit status 1`.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
OPTIONAL_PACKAGES = {"gurobipy", "osqp", "pandas"}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def commands(block):
    lines = block.replace("\\\n", "").splitlines()
    return [line for line in lines if re.search(r"(^|[|;&] *)mpsio ", line)]


def run_command(line):
    entry_point = "from mpsio._cli import main; main(prog_name='mpsio')"
    script = f'mpsio() {{ {shlex.join([sys.executable, "-c", entry_point])} "$@"; }}\n{line}'
    done = subprocess.run(
        ["bash", "-c", script], stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300
    )
    stated = re.search(r"#.*\bexit status (\d)", line)
    assert done.returncode == (int(stated[1]) if stated else 0), f"{line}\n{done.stdout}{done.stderr}"
    assert "Traceback" not in done.stderr


@each_page
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    namespace = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        language, body = block.groups()
        if language == "python":
            lines_above = "\n" * text.count(
                "\n", 0, block.start(2)
            )  # so that a traceback points into the page
            try:
                exec(compile(lines_above + body, str(page), "exec"), namespace)
            except ImportError as error:
                if error.name not in OPTIONAL_PACKAGES:
                    raise
                pytest.skip(f"needs {error.name}")
        elif language == "sh" and sys.platform != "win32":
            for line in commands(body):
                run_command(line)


@each_page
def test_links_lead_to_files(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", re.sub(r"`[^`\n]*`", "", prose))
    assert [target for target in targets if not (page.parent / target).exists()] == []
