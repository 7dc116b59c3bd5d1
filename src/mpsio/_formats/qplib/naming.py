"""Makes the names of all rows or all columns from the list of those that a QPLIB file names."""

import re
from itertools import pairwise

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.errors import decode, quote
from mpsio._base.findings import Findings
from mpsio._formats.arrays import NameArrays
from mpsio._formats.qplib.lists import Entries
from mpsio._native import name_lists
from mpsio._native.names import index_names

# A name may hold blanks, so only a comment mark that is a word of its own ends it.
_COMMENT = re.compile(rb"[ \t][!%#](?![^ \t])")


def _packed(names: list[bytes]) -> NameArrays:
    offsets = np.zeros(len(names) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, names), np.int64, len(names)), out=offsets[1:])
    return np.frombuffer(bytearray().join(names), np.uint8), offsets


def _without_comments(data: bytes, offsets: list[int]) -> NameArrays:
    names = (data[start:end] for start, end in pairwise(offsets))
    return _packed([_COMMENT.split(name, 1)[0].rstrip(b" \t") for name in names])


def names_from(entries: Entries | None, size: int, prefix: bytes, findings: Findings) -> NameArrays:
    """No names if none is listed. Otherwise one that is left out is the prefix and its number, from 1."""
    if entries is None:
        return np.zeros(0, np.uint8), np.zeros(1, np.int64)
    (indices,), (data, offsets) = entries.indices, entries.table.take_words()
    text = data.tobytes()
    if any(mark in text for mark in b"!%#"):
        data, offsets = _without_comments(text, offsets.tolist())
    # The entry that names each row or column. The default names come after those of the file.
    sources = np.full(size, -1, np.int64)
    sources[indices] = np.arange(len(indices))
    if len(unnamed := np.flatnonzero(sources < 0)):
        sources[unnamed] = len(indices) + np.arange(len(unnamed))
        more, ends = _packed([b"%s%d" % (prefix, number) for number in (unnamed + 1).data])
        data, offsets = np.concatenate([data, more]), np.concatenate([offsets, ends[1:] + offsets[-1]])
    _warn_of_shared_names(entries, (data, offsets), findings)
    return (data, offsets) if (sources[1:] > sources[:-1]).all() else name_lists.take(data, offsets, sources)


def _warn_of_shared_names(entries: Entries, names: NameArrays, findings: Findings) -> None:
    data, offsets = names
    firsts = name_lists.find_all(index_names(data, offsets), data, offsets)
    if len(shared := np.flatnonzero(firsts != np.arange(len(firsts)))):
        entry = int(shared[0] if shared[0] < entries.table.filled else firsts[shared[0]])
        name = decode(data[offsets[entry] : offsets[entry + 1]].tobytes())
        message = f"{quote(name)} stands more than once among {entries.item}"
        entries.report(findings, Code.NW_QPLIB_SHARED_NAME, message, entry, len(shared))
