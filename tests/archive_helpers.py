"""Builds small archives in the shapes of the public collections."""

import gzip
import io
import tarfile
import zipfile

import mpsio
from mpsio._io.codec_table import WRITABLE_SUFFIXES, compressed

KINDS = ["zip", "tar", "tar.gz", "tar.bz2", "tar.xz", "tar.zst", "tar.zip"]


def text(name, columns=1):
    entries = "".join(f" x{j} cost {j + 1} row 1\n" for j in range(columns))
    return f"NAME {name}\nROWS\n N cost\n L row\nCOLUMNS\n{entries}RHS\n rhs row 4\nENDATA\n".encode()


def collection():
    """Five models, named after their stems and not in order, among other files."""
    binary = io.BytesIO()
    mpsio.write(mpsio.read(text("d")), binary, format="npz")
    return {
        "c.mps.gz": gzip.compress(text("c")),
        "README": b"Not a model.\n",
        "./sub/b": text("b"),
        "a.QPS": text("a"),
        "sub/d.npz": binary.getvalue(),
        "e.gz": gzip.compress(text("e")),
        "a.sol.gz": gzip.compress(b"=obj= 1\nx0 1\n"),
        "__MACOSX/._a.mps": b"\0\5",
        ".hidden/f.mps": text("f"),
    }


def pack(path, members):
    """`members` maps names to contents, or lists such pairs. A `str` as content makes a link to that name."""
    pairs = members.items() if isinstance(members, dict) else members
    if ".tar" not in path.name:
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in pairs:
                entry = zipfile.ZipInfo(name)
                entry.external_attr = (0o120777 if isinstance(content, str) else 0o100644) << 16
                method = zipfile.ZIP_STORED if name.endswith(".mps") else zipfile.ZIP_DEFLATED
                archive.writestr(entry, content, method)
        return path
    plain = io.BytesIO()
    with tarfile.open(fileobj=plain, mode="w") as archive:
        for name, content in pairs:
            entry = tarfile.TarInfo(name)
            if isinstance(content, str):
                entry.type, entry.linkname, content = tarfile.SYMTYPE, content, b""
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    with (
        path.open("wb") as file,
        compressed(file, WRITABLE_SUFFIXES.get(path.suffix[1:]), path.stem, 1) as out,
    ):
        out.write(plain.getvalue())
    return path
