"""`Model.summary`, and the table that Jupyter shows."""

import pytest
from cli_helpers import PLAN, cli_json

import mpsio


def test_the_summary_is_the_record_of_the_command():
    (record,) = cli_json("info", PLAN)
    assert mpsio.read(PLAN).summary() == record | {"path": None}


def test_the_table_escapes_names():
    table = mpsio.Model([1, 2], name="<b>&")._repr_html_()
    assert "<td>&lt;b&gt;&amp;</td>" in table
    assert "<th>rows</th><td>0</td>" in table


@pytest.mark.parametrize(("field", "value"), [("A", "<b>"), ("c", [1]), ("cones", 3), ("sense", "<b>")])
def test_the_table_of_a_broken_model_gives_the_reason(field, value):
    model = mpsio.Model([1, 2], [[1, 1]])
    setattr(model, field, value)
    table = model._repr_html_()
    assert "not valid" in table
    assert "<b>" not in table
