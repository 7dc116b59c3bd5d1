"""Measures the parallel part of a read through `serial_clock.pyx`, which is compiled on first use.

The serial time of a one-thread read is the time outside `prepare`, `deliver` and shared tasks. The measure
suits plain files only: the scheduler fetches text after a delivery, so decoding would count as parallel.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from benchmarks import shapes

SOURCE = Path(__file__).with_name("serial_clock.pyx")
SOURCES = Path(__file__).parents[1] / "src"
NATIVE = SOURCES / "mpsio/_native"


def _compile(target: Path) -> None:
    import_module("Cython")  # so that its absence is reported as a missing package
    flags = ["-std=c++17", "-O2", "-shared", "-fPIC", f"-I{NATIVE}", f"-I{sysconfig.get_path('include')}"]
    flags += ["-undefined", "dynamic_lookup"] if sys.platform == "darwin" else []
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        generated, library = Path(folder, "clock.cpp"), Path(folder, target.name)
        options = ["-3", "--cplus", "--module-name", SOURCE.stem, "-I", SOURCES, "-o", generated]
        subprocess.run([sys.executable, "-m", "cython", *options, SOURCE], check=True)
        subprocess.run([os.environ.get("CXX", "c++"), *flags, generated, "-o", library], check=True)
        library.replace(target)


@cache
def _module() -> ModuleType:
    key = zlib.crc32(SOURCE.read_bytes() + (NATIVE / "pipeline.pxd").read_bytes())
    target = shapes.cache() / f"{SOURCE.stem}-{key:08x}{sysconfig.get_config_var('EXT_SUFFIX')}"
    if not target.exists():
        _compile(target)
    spec = spec_from_file_location(SOURCE.stem, target)
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@contextmanager
def timed_pipeline() -> Iterator[Any]:
    """Give a clock whose `seconds` are the parallel time of the one-thread reads within the block."""
    pipeline, module = import_module("mpsio._native.pipeline"), _module()
    run, clock = pipeline.run, module.Clock()
    pipeline.run = partial(module.run_timed, run, clock)
    try:
        yield clock
    finally:
        pipeline.run = run
