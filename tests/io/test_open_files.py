"""Windows refuses to replace or delete a file that is open or mapped, so no read may leave one so."""

import os

import pytest
from cli_helpers import text_of

import mpsio

# A file of this size is mapped.
COMMENTS = "* a comment that makes the file large\n" * 100_000


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "m.mps"
    path.write_text(COMMENTS + text_of("old"))
    return path


def test_a_model_can_be_written_over_the_file_that_it_came_from(path):
    model = mpsio.read(path)
    model.name = "new"
    mpsio.write(model, path)
    assert mpsio.read(path).name == "new"


def test_a_kept_error_does_not_hold_the_file(path):
    path.write_text(COMMENTS + text_of().replace("rhs cap", "rhs cup"))
    with pytest.raises(mpsio.ParseError) as caught:
        mpsio.read(path)
    path.write_text(text_of("new"))
    assert "cup" in str(caught.value)
    assert mpsio.read(path).name == "new"


@pytest.mark.skipif(os.name != "nt", reason="other systems replace an open file")
def test_an_open_file_is_kept_and_named(path):
    with open(path, "rb"), pytest.raises(PermissionError, match="while it is open") as caught:
        mpsio.write(mpsio.Model([1]), path)
    assert caught.value.filename == str(path)
    assert [mpsio.read(file).name for file in path.parent.iterdir()] == ["old"]


def test_a_folder_is_called_a_folder(tmp_path):
    with pytest.raises(IsADirectoryError):
        mpsio.read(tmp_path)
