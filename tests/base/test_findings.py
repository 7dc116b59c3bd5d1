from typing import NamedTuple

import pytest

from mpsio._base.codes import Code
from mpsio._base.errors import MAX_DIAGNOSTICS, ParseError
from mpsio._base.findings import Findings, StopChecking

ERROR, WARNING = Code.NE_INVALID_FORMAT, Code.NW_TITLE


class Line(NamedTuple):
    number: int
    text: bytes


@pytest.mark.parametrize(
    ("text", "column"),
    [("é bad".encode(), 3), ("é bad".encode("cp1252"), 3), ("é bad".encode() + b" \xe9", 4)],
)
def test_an_error_is_raised_with_its_column_in_characters(text, column):
    start = text.index(b"bad")
    with pytest.raises(ParseError) as caught:
        Findings("a.txt").report(ERROR, "wrong", Line(7, text), slice(start, start + 3))
    found = caught.value.diagnostic
    assert (found.path, found.line, found.column, found.width) == ("a.txt", 7, column, 3)
    assert found.text[column - 1 :].startswith("bad")


def test_warnings_of_one_code_are_counted_and_strict_raises_them():
    findings = Findings(None)
    findings.report(WARNING, "first", Line(1, b"a"))
    findings.report(WARNING, "second", Line(2, b"b"), count=3)
    assert [(item.message, item.severity, item.count) for item in findings.diagnostics()] == [
        ("first", "warning", 4)
    ]
    assert not findings.has_errors
    with pytest.raises(ParseError) as caught:
        Findings(None, strict=True).report(WARNING, "first")
    assert caught.value.diagnostic.severity == "error"


def test_collected_errors_are_sorted_and_merged_only_by_cause():
    findings = Findings(None, collects=True)
    findings.report(ERROR, "no line")
    for number, cause in [(5, None), (4, None), (2, 0), (3, 0)]:
        findings.report(ERROR, "wrong", Line(number, b"x"), cause=cause)
    assert [(item.line, item.count) for item in findings.diagnostics()] == [(2, 2), (4, 1), (5, 1), (None, 1)]
    assert findings.has_errors


def test_a_check_stops_at_a_fatal_error_and_at_the_limit():
    findings = Findings(None, collects=True)
    with pytest.raises(StopChecking):
        findings.fail(ERROR, "fatal")
    for _ in range(MAX_DIAGNOSTICS - 2):
        findings.report(ERROR, "wrong")
    with pytest.raises(StopChecking):
        findings.report(ERROR, "wrong")
    assert len(findings.diagnostics()) == MAX_DIAGNOSTICS
