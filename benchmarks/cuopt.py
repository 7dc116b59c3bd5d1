"""Calls cuOpt's fast MPS parser through `cuopt.cpp`, which is compiled into the cache on first use."""

import ctypes
import os
import subprocess
import weakref
import zlib
from functools import cache
from importlib import import_module
from pathlib import Path

from benchmarks import shapes

SOURCE = Path(__file__).with_suffix(".cpp")
MESSAGE_SIZE = 500


@cache
def _library() -> ctypes.CDLL:
    package = import_module("libcuopt_client")
    package.load_library()
    client = Path(package.__path__[0], "lib64", "libcuopt_client.so")
    key = zlib.crc32(SOURCE.read_bytes() + f"{client} {package.__version__}".encode())
    target = shapes.cache() / f"cuopt-{key:08x}.so"
    if not target.exists():
        partial = target.with_suffix(f".{os.getpid()}")
        flags = ["-std=c++17", "-O2", "-shared", "-fPIC", f"-Wl,-rpath,{client.parent}"]
        subprocess.run([os.environ.get("CXX", "c++"), *flags, SOURCE, client, "-o", partial], check=True)
        partial.replace(target)
    library = ctypes.CDLL(str(target))
    library.read_model.restype = ctypes.c_void_p
    library.free_model.argtypes, library.free_model.restype = [ctypes.c_void_p], None
    return library


class Model:
    """A model that cuOpt has read. Its arrays stay in C++, and are freed with this object."""

    def __init__(self, path: Path) -> None:
        library = _library()
        sizes, message = (ctypes.c_int * 3)(), ctypes.create_string_buffer(MESSAGE_SIZE)
        address = library.read_model(os.fsencode(path), sizes, message, MESSAGE_SIZE)
        if not address:
            raise ValueError(message.value.decode(errors="replace"))
        self.sizes = tuple(sizes)
        weakref.finalize(self, library.free_model, address)
