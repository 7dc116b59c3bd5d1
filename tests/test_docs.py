"""Runs the examples of each page in order: its Python blocks, and the `mpsio` lines of its shell blocks.

A command that is meant to end with another status than 0 says so in a comment, such as `# exit status 1`.
"""

import inspect
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import mpsio
from mpsio._formats.table import FORMATS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
OPTIONAL_PACKAGES = {"clarabel", "cvxpy", "distributed", "gurobipy", "scs"}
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


def prose_of(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    """The anchors that GitHub gives to the page's headings. A repeated heading gets a number."""
    seen = Counter()
    for heading in re.findall(r"^#+ +(.+)$", prose_of(page), re.MULTILINE):
        anchor = re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")
        yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def broken_links(page):
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)", re.sub(r"`[^`\n]*`", "", prose_of(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            yield link


@each_page
def test_links_lead_to_files_and_headings(page):
    assert list(broken_links(page)) == []


def test_broken_links_are_found(tmp_path):
    (tmp_path / "b.md").write_text("# It's `here`\n\n## Twice\n\n## Twice\n\n```sh\n# comment\n```\n")
    good = ["b.md", "b.md#its-here", "b.md#twice-1", "#top", "https://example.org/#any"]
    bad = ["c.md", "b.md#top", "b.md#twice-2", "b.md#comment", "#twice"]
    (tmp_path / "a.md").write_text("# Top\n" + "".join(f"[text]({link})\n" for link in good + bad))
    assert list(broken_links(tmp_path / "a.md")) == bad


def test_the_table_of_options_agrees_with_read():
    table = re.findall(r"^\| (`.+?`) \|[^|]+\|([^|]+)\|", prose_of(ROOT / "docs/options.md"), re.MULTILINE)
    rows = [(option, formats) for cell, formats in table for option in re.findall(r"\w+", cell)]
    assert [option for option, _ in rows] == list(inspect.signature(mpsio.read).parameters)[1:]
    for_lp = {option for option, formats in rows if "LP" in formats or "All" in formats}
    assert for_lp == FORMATS["lp"].options
