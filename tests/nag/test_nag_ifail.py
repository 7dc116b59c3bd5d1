"""An ifail comes from the facts of a fault, and not from the words of its message."""

import pytest
from vendor_helpers import BOUNDS, RANGES, deck, failure, lines

from mpsio._formats.mps.details import MissingSet, MustFollow, MustPrecede
from mpsio.nag import e04mxf


@pytest.mark.parametrize(
    ("text", "pnames", "ifail"),
    [
        (deck(lines(BOUNDS, "@" + RANGES)), None, 7),
        ("NAME\n@COLUMNS\n", None, 4),
        (deck(), ["", "", "OTHER", "", ""], 21),
    ],
)
def test_rewording_a_message_keeps_its_ifail(monkeypatch, text, pnames, ifail):
    for detail in (MissingSet, MustFollow, MustPrecede):
        monkeypatch.setattr(detail, "__str__", lambda self: "reworded")
    error = failure(e04mxf, text, **({"pnames": pnames} if pnames else {}))
    assert error.ifail == ifail and "reworded" in error.message
