"""Public files from a folder of collections (netlib/, miplib2017/, large/), each a set of `*.mps.gz`."""

import bz2
import gzip
import lzma
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path

from benchmarks import shapes
from benchmarks.contenders import DECODERS

Files = dict[str, Path]  # by label

SMALL = 100_000  # bytes
MIPLIB_FOLDERS = "corpus/miplib2017", "corpus/large", "collections/miplib2017"
CODECS = {".gz": gzip, ".bz2": bz2, ".xz": lzma, ".zst": import_module(DECODERS[".zst"])}
NOT_MIPLIB = {"tulipa-eu-672h"}  # in corpus/large, from the JuMP energy benchmarks


def root() -> Path:
    return Path(os.environ.get("MPSIO_BENCH_CORPUS") or Path(__file__).resolve().parents[2] / "shared/corpus")


def compressed(collection: str) -> list[Path]:
    return sorted((root() / collection).glob("*.mps.gz"))


def miplib(folder: Path) -> list[Path]:
    """The MIPLIB set, as published: those of MIPLIB_FOLDERS, or else all `*.mps.gz` of a folder or zip."""
    if folder.is_file():
        return _unzipped(folder)
    paths = [path for name in MIPLIB_FOLDERS for path in sorted((folder / name).glob("*.mps.gz"))]
    return [path for path in paths if label(path) not in NOT_MIPLIB] or sorted(folder.rglob("*.mps.gz"))


def _unzipped(archive: Path) -> list[Path]:
    """Copies in the cache of an archive's `*.mps.gz`, which stay compressed."""
    if not zipfile.is_zipfile(archive):
        raise ValueError(f"{archive} is neither a folder nor a zip archive")
    folder = shapes.cache() / f"zip-{archive.stem}-{archive.stat().st_size}"
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(archive) as members:
        for name in members.namelist():
            target = folder / Path(name).name
            if name.endswith(".mps.gz") and not target.name.startswith(".") and not target.exists():
                with members.open(name) as file:
                    shapes.save(target, iter(partial(file.read, 1 << 20), b""))
    return sorted(folder.glob("*.mps.gz"))


def maros_meszaros(folder: Path) -> list[Path]:
    return sorted((folder / "corpus/maros-meszaros").glob("*.QPS"))


def netlib(folder: Path) -> list[Path]:
    return sorted((folder / "corpus/netlib").glob("*.mps.gz"))


def energy(folder: Path) -> list[Path]:
    return sorted((folder / "energy").glob("*.lp.zst"))


def bzip2(folder: Path) -> list[Path]:
    return sorted((folder / "collections/bzip2").glob("*.mps.bz2"))


def tiny(suffix: str) -> Path:
    """A file to warm a reader up with. It is in the form that the suffix names, or else plain."""
    plain = shapes.path("fixed", shapes.MIN_SIZE)
    if suffix == ".npz":
        mpsio = import_module("mpsio")
        mpsio.write(mpsio.read(plain), plain.with_suffix(suffix))
        return plain.with_suffix(suffix)
    if suffix not in CODECS:
        return plain
    return shapes.save(plain.with_suffix(f".mps{suffix}"), [CODECS[suffix].compress(plain.read_bytes())])


def named_mps(path: Path) -> Path:
    """A copy in the cache whose name ends in `.mps`."""
    return shapes.save(shapes.cache() / f"copy-{path.stem}.mps", [path.read_bytes()])


def decompressed(path: Path) -> Path:
    """A plain copy of a compressed file, in the cache. A plain file is its own."""
    if path.suffix not in CODECS:
        return path
    status = path.stat()
    target = shapes.cache() / f"plain-{status.st_size}-{int(status.st_mtime)}" / path.stem
    if not target.exists():
        target.parent.mkdir(exist_ok=True)
        with CODECS[path.suffix].open(path) as file:
            shapes.save(target, iter(partial(file.read, 1 << 20), b""))
    return target


def plain(paths: Iterable[Path]) -> Files:
    """Plain copies of the files, by label."""
    return {label(path): decompressed(path) for path in paths}


@contextmanager
def as_collection(paths: Iterable[Path]) -> Iterator[Files]:
    """Copies of the files in a folder of their own, and in a zip archive."""
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, "files")).mkdir()
        for path in paths:
            shutil.copyfile(path, folder / path.name)
        yield {"folder": folder, "zip": Path(shutil.make_archive(str(folder), "zip", folder))}


def text_bytes(path: Path) -> int:
    return decompressed(path).stat().st_size


def over(size: int, files: Files) -> Files:
    """The files that have more than so many bytes of text."""
    return {name: path for name, path in files.items() if text_bytes(path) > size}


def small() -> list[Path]:
    return [path for path in map(decompressed, compressed("netlib")) if path.stat().st_size < SMALL]


def label(path: Path) -> str:
    return path.name.removesuffix(".gz").removesuffix(".bz2").removesuffix(".mps")
