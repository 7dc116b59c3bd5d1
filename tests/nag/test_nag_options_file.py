"""e04xyc and h02xyc: the options of e04mzc and h02buc, from a file."""

import io
import sys

import pytest
from vendor_helpers import CHOICES, deck, failure, quietly

from mpsio.nag import NagError, e04mzc, e04xyc, h02buc, h02xyc

OPTIONS = b"""Options for the "plan. /* begin h02buc list = Nag_TRUE end */
begin e04nkc
  max_iter = 5
Begin E04MZC /* a comment
  of two lines */
  list Nag_FALSE  OUTPUT_LEVEL=nag_nooutput
  obj_name = "COST 2"
  rhs_name B2/* another */
  col_up_default = 5e1
  ncol_approx = 7
  est_density 1
begin nag_ip_mps_read
  col_lo_default = -2
end
More text.
"""
SPARSE = {
    "list": False,
    "output_level": "Nag_NoOutput",
    "obj_name": "COST 2",
    "rhs_name": "B2",
    "col_up_default": 50,
    "ncol_approx": 7,
    "est_density": 1,
}


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_each_routine_gets_its_own_set(newline, tmp_path, capsys):
    path = tmp_path / "plan.opt"
    path.write_bytes(OPTIONS.replace(b"\n", newline))
    options = e04xyc("nag_opt_sparse_mps_read", path)
    assert options == SPARSE
    result = quietly(e04mzc, deck(**CHOICES), **options)
    assert (result.iobj, result.bu[:4].tolist()) == (4, [7, 50, 50, 20])
    assert quietly(h02buc, deck(), **h02xyc("H02BUC", path)).bl[:3].tolist() == [-2] * 3
    assert capsys.readouterr().out == ""


def test_standard_input_and_printing(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"begin h02buc list = Nag_TRUE")))
    assert h02xyc("h02buc", "stdin", "Nag_TRUE") == {"list": True}
    assert capsys.readouterr().out == "h02buc: settings\n  list = True\n"
    h02xyc("h02buc", OPTIONS, True, tmp_path / "log")
    assert "col_lo_default = -2.0" in (tmp_path / "log").read_text()


@pytest.mark.parametrize(
    ("setting", "code", "cause"),
    [
        ("@max_iter = 5", "NE_BAD_PARAM", "not one of the options"),
        ("@threads = 5", "NE_BAD_PARAM", "not one of the options"),
        ("@obj_name =", "NE_BAD_PARAM", "has no value"),
        ("@obj_name\nlist = Nag_TRUE", "NE_BAD_PARAM", "has no value"),
        ("@list = yes", "NE_BAD_PARAM", "not a valid value"),
        ("@ncol_approx = 1.5", "NE_BAD_PARAM", "not a valid value"),
        ("@/* open", "NE_BAD_PARAM", "never closed"),
        ("output_level = loud", "NE_BAD_PARAM", "output_level must be"),
        ("ncol_approx = 0", "NE_INT_OPT_ARG_LT", "at least 1"),
        ("col_up_default = -1", "NE_2_REAL_EE_OPT_ARG_CONS", "at most col_up_default"),
    ],
)
def test_bad_setting(setting, code, cause):
    error = failure(lambda data: e04xyc("e04mzc", data), f"begin e04mzc\n{setting}\nend\n")
    assert error.code == code and cause in error.message


def test_bad_call(tmp_path):
    with pytest.raises(NagError, match="name must be one of e04mzc"):
        e04xyc("h02buc", OPTIONS)
    with pytest.raises(NagError, match="no line 'begin h02buc'"):
        h02xyc("h02buc", b"begin h02bbc\nend\n")
    with pytest.raises(NagError, match="NE_NOT_READ_FILE"):
        e04xyc("e04mzc", tmp_path / "absent")
