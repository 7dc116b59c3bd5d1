"""The manual's lists agree with the code. test_docs.py compares the options of `read`."""

import inspect
import re
from pathlib import Path

import pytest

import mpsio

DOCS = Path(__file__).resolve().parents[1] / "docs"
CODE = re.compile(r"`(N[EW]_\w+)`")


def text_of(page):
    return (DOCS / page).read_text(encoding="utf-8")


def first_cells(text):
    return re.findall(r"^\| (.+?) \|", text, re.MULTILINE)


def test_every_code_has_a_row():
    cells = first_cells(text_of("errors.md") + text_of("nag-imsl.md"))
    notes = {"NW_MPS_PORTABILITY", "NW_LP_PORTABILITY"}  # each has a table or list of its own
    assert notes <= set(CODE.findall(text_of("errors.md")))
    assert set(CODE.findall(" ".join(cells))) | notes == set(mpsio.Code)


def test_no_page_names_an_unknown_code():
    named = {code for page in DOCS.glob("*.md") for code in CODE.findall(text_of(page))}
    assert named <= set(mpsio.Code)


@pytest.mark.parametrize("reader", [mpsio.read_sdpa, mpsio.read_cbf])
def test_the_options_of_the_other_readers_are_listed(reader):
    sentence = text_of("options.md").partition("`read_sdpa` and `read_cbf` take")[2].partition(".")[0]
    assert set(re.findall(r"`(\w+)`", sentence)) == set(list(inspect.signature(reader).parameters)[1:])


def test_the_overview_has_every_public_name():
    named = set(re.findall(r"`(\w+)", text_of("api.md")))
    assert set(mpsio.__all__) <= named
