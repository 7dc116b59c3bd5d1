"""Words in columns 72-80: sequence numbers in some files, and data in others."""

import pytest
from mps_helpers import card, content, load, mps, warned


def late(line, word):
    return line.ljust(72) + word


def numbered(text):
    """Every line that has room gets a sequence number."""
    return "".join(
        (line if len(line) > 72 else late(line, f"{10 * number:08}")) + "\n"
        for number, line in enumerate(text.splitlines(), 1)
    )


def cards(tail, head="NAME          demo"):
    columns = [card("", "x", "cost", "1", "cap", "2"), card("", "y", "cap", "3")]
    rows = [card("N", "cost"), card("L", "cap")]
    return mps(
        tail, head=head, rows="\n".join(rows), columns="\n".join(columns), rhs=card("", "b", "cap", "9")
    )


def test_the_weight_of_a_member():
    (found,) = load(mps(f"SOS\n S1 s\n{late('    x', '7')}\n{late('    y', '9')}")).sos
    assert found.weights.tolist() == [7, 9]


def test_the_priority_of_a_set():
    assert load(mps(f"SOS\n{late(' S1 s', '5')}\n    x 1")).sos[0].priority == 5


@pytest.mark.parametrize("kind", ["UP", "FX"])
def test_the_value_of_a_bound(kind):
    assert load(mps("BOUNDS\n" + late(card(kind, "b", "x"), "7"))).col_upper[0] == 7


def test_a_weight_among_numbered_cards_warns():
    text = numbered(cards(f"SOS\n{card('S1', 's', '1')}\n{late('    x', '@7')}"))
    assert warned(text, "NW_MPS_AMBIGUOUS_LAYOUT").sos[0].weights.tolist() == [7]
    assert load(text, layout="fixed").sos[0].weights.tolist() == [1]


def test_a_number_after_a_bound_that_takes_no_value_is_no_cause_for_a_warning():
    text = cards("BOUNDS\n" + card("BV", "b", "x"))
    assert content(load(numbered(text))) == content(load(text))


@pytest.mark.parametrize("length", range(30, 75))
def test_long_names_in_headers(length):
    name = "n" * length
    cone = load(mps(f"CSECTION      {name}  0.0            QUAD\n x\n y")).cones[0]
    assert (cone.name, cone.kind) == (name, "QUAD")
    assert load(mps(head=f"NAME          {name}  tail")).name == f"{name}  tail"
    assert load(mps(head=f"NAME          {name}  tail"), problem=f"{name}  tail").A.nnz == 4


def test_arguments_that_stand_alone_in_those_columns():
    assert load(mps(head=late("NAME", "MODEL001"))).name == "MODEL001"
    assert load(mps(head=late("OBJSENSE", "MAX"))).sense == "max"
    assert load(
        mps(head=late("OBJNAME", "other"), rows=" N a\n N other", columns=" x other 2", rhs="")
    ).c == [2]
    assert list(load(mps(late("QSECTION", "cap") + "\n x x 2")).quadratic_rows) == [0]


def test_numbered_headers_with_and_without_arguments():
    head = "NAME          demo\nOBJSENSE\n    MAX\nOBJNAME\n    cost"
    product = card("", "x", "x", "2")
    text = cards(
        f"QSECTION\n{product}\nQCMATRIX      cap\n{product}\nCSECTION      k  0.0  QUAD\n    x", head
    )
    assert content(load(numbered(text), problem="demo")) == content(load(text))
