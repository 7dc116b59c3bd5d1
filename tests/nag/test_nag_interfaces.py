"""The long names of the routines, and the calls of NAG's Python package."""

import io
import pickle

import numpy as np
import pytest
from vendor_helpers import CHOICES, QUADOBJ, deck

from mpsio import nag

BLANK = [" " * 8] * 5


def test_long_names():
    assert nag.nagf_opt_miqp_mps_read is nag.e04mxf and nag.nag_opt_handle_read_file is nag.e04sac
    assert nag.nag_opt_qpconvex1_sparse_mps is nag.nag_opt_sparse_mps_read is nag.e04mzc
    assert (nag.nag_ip_mps_read, nag.nag_opt_read, nag.nag_ip_read) == (nag.h02buc, nag.e04xyc, nag.h02xyc)


def test_miqp_mps_read():
    data = deck(QUADOBJ).encode()
    query = nag.miqp_mps_read(io.BytesIO(data), 0, 0, 0, 0, 0, 0, BLANK)
    assert query[:8] == (3, 3, 6, 1, 1, 0, None, None)
    result = pickle.loads(pickle.dumps(nag.miqp_mps_read(data, *query[:6], BLANK)))
    assert result._fields == tuple(vars(nag.e04mxf(data)))[:-1]
    assert (result.a.tolist(), result.h.tolist(), result.minmax) == ([2, 1, 3, 5, 4, 6], [2], -1)


def test_miqp_mps_read_passes_its_options(capsys):
    data, pnames = deck(**CHOICES).encode(), np.array(["", "COST 2", "", "", ""])
    assert nag.miqp_mps_read(data, 9, 9, 9, 0, 0, -1, pnames, mpslst=1)[5:7] == (-1, 4)
    assert "Objective row: COST 2" in capsys.readouterr().out
    with pytest.warns(nag.NagWarning, match="maxnnz = 1 is below 7"):
        nag.miqp_mps_read(data, 9, 9, 1, 0, 0, 0, BLANK)


def test_handle_read_file():
    handle, pinfo = nag.handle_read_file(file=deck().encode(), ftype="m")
    assert (handle.c.tolist(), pinfo[0]) == ([1, 4, 0], 3)
