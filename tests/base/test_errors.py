"""Errors and warnings among the tools that users run mpsio under."""

import subprocess
import sys

import pytest

import mpsio

KINDS = [
    mpsio.ParseError,
    mpsio.ParseWarning,
    mpsio.nag.NagError,
    mpsio.nag.NagWarning,
    mpsio.imsl.ImslWarning,
]

USERS_TEST = r"""
import mpsio

def test_a_read():
    assert mpsio.read(b"Minimize\n x\nSubject To\n x + x >= 1\nEnd\n").A.toarray().tolist() == [[2.0]]
"""


@pytest.mark.parametrize("kind", KINDS)
def test_text_in_place_of_a_diagnostic_is_a_type_error(kind):
    with pytest.raises(TypeError, match=kind.__name__):
        kind("a message")


def test_pytest_xdist_reports_a_warning_that_a_users_test_leaves_uncaught(tmp_path):
    pytest.importorskip("xdist")
    (tmp_path / "test_user.py").write_text(USERS_TEST)
    command = [sys.executable, "-m", "pytest", "-n", "1", "-p", "no:cacheprovider"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
    assert "mpsio.ParseWarning" in result.stdout
