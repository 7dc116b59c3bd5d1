"""The default number of threads follows what the process has been allotted."""

import os
import sys

import pytest
from cli_helpers import put

from mpsio._base import cores as _cores


@pytest.mark.parametrize(
    ("slurm", "python", "quota", "expected"),
    [
        ("", "", None, 16),
        ("4", "", None, 4),
        ("", "3", None, 3),
        ("", "", 5, 5),
        ("6", "7", 8, 6),
        ("64", "64", 64, 16),
        ("0", "default", None, 16),
        ("2(x3)", "-1", None, 16),
    ],
)
def test_the_tightest_allotment_counts(monkeypatch, slurm, python, quota, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)
    monkeypatch.setattr(_cores, "cgroup_cores", lambda: quota)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", slurm)
    monkeypatch.setenv("PYTHON_CPU_COUNT", python)
    assert (_cores.thread_count(None), _cores.thread_count(99)) == (expected, 99)
    monkeypatch.setitem(sys._xoptions, "cpu_count", "2")
    assert _cores.usable_cores() == 2


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


V1, V2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw"


@pytest.mark.skipif(os.name != "posix", reason="control groups have POSIX paths")
@pytest.mark.parametrize(
    ("groups", "root", "file_system", "files", "expected"),
    [
        ("0::/", "/", V2, {"cpu.max": "250000 100000\n"}, 3),
        ("0::/", "/", V2, {"cpu.max": "1000 100000\n"}, 1),
        ("0::/", "/", V2, {"cpu.max": "max 100000\n"}, None),
        ("0::/a/b", "/", V2, {"a/cpu.max": "200000 100000", "a/b/cpu.max": "400000 100000"}, 2),
        ("0::/a/b", "/", V2, {"a/b/cpu.max": "200000 50000", "c/cpu.max": "1 1"}, 4),
        ("3:cpuset:/x\n2:cpu,cpuacct:/a\n0::/", "/", V1, version_1(".", -1) | version_1("a", 300000), 3),
        ("2:cpu,cpuacct:/docker/1", "/docker/1", V1, version_1(".", 200000), 2),
        ("2:cpu,cpuacct:/", "/", V1, version_1(".", -1), None),
        ("nonsense", "/", V2, {"cpu.max": "nonsense"}, None),
    ],
)
def test_cgroup_quotas(tmp_path, groups, root, file_system, files, expected):
    mount = str(tmp_path / "c groups").replace(" ", r"\040")
    put(tmp_path / "cgroup", groups)
    put(tmp_path / "mountinfo", f"1 0 8:1 / / rw - ext4 a rw\n2 1 0:3 {root} {mount} rw - {file_system}\n")
    for name, text in files.items():
        put(tmp_path / "c groups" / name, text)
    assert _cores.cgroup_cores(str(tmp_path)) == expected


def test_a_system_without_cgroups_has_no_quota(tmp_path):
    assert _cores.cgroup_cores(str(tmp_path)) is None
