"""A URL that is written is a name, not a pattern."""

import pytest

import mpsio

fsspec = pytest.importorskip("fsspec")


@pytest.mark.parametrize("start", ["memory://", "simplecache::memory://", "file://"])
@pytest.mark.parametrize("name", ["run[1]/a.mps", "run1/a[1].mps"])
def test_brackets_are_taken_literally(start, name, tmp_path):
    system, top = fsspec.url_to_fs(start.removeprefix("simplecache::") + tmp_path.as_posix())
    for folder in ("run1", "run[1]"):
        system.makedirs(f"{top}/{folder}")
    system.pipe_file(f"{top}/run1/a1.mps", b"other")
    for cost in (1, 2):
        mpsio.write(mpsio.Model(c=[cost], A=[[1]], row_upper=1), f"{start}{top}/{name}")
    assert set(system.find(top)) == {f"{top}/{name}", f"{top}/run1/a1.mps"}
    assert mpsio.read(system.cat_file(f"{top}/{name}")).c[0] == 2
    assert system.cat_file(f"{top}/run1/a1.mps") == b"other"
    for path in system.find(top):
        system.rm_file(path)
