"""Tells what a file is from its first bytes, to choose its reader or to explain an error."""

import re
from itertools import islice
from typing import Literal

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic
from mpsio._io.source import Source

_SIGNATURES = {
    "tar": rb"(?s).{257}ustar[\0 ]",
    "lfs": rb"version https://git-lfs\.github\.com/spec/",
    "html": rb"(?is)\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!doctype\s+html|html|head|body)\b",
    "xml": rb"\s*<\?xml\b",
    "archive": rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07|\x1f\x9d|\x02\x21\x4c\x18|LZIP\x01",
    "npy": rb"\x93NUMPY",
    "nl": rb"[gb]\d+(?: +\d+)+\s+# problem",
    # A name, a line of eight counts and a line of three.
    "emps": rb"NAME\b[^\r\n]*[\r\n]+(?: +\d+){8} *[\r\n]+(?: +\d+){3} *[\r\n]",
}
_MAX_LINES = 25  # a title, and the start of what is under it
_SAMPLE_SIZE = 4096
_DATA_LINE = rb"""(?<![^\r\n])[ \t]*+([^\s*"$][^\r\n]{0,200})"""
_MPS_HEADER = r"(?i)(?:ROWS|COLUMNS)\s*$"
_MPS_START = r"(?i)(?:NAME|OBJSENSE?|OBJNAME)(?:\s|$)"
_LP_SENSE = r"(?i)(?:max|min)(?:imi[sz]e|imum)?(?:\s*:|\s|$)"
_LP_CONSTRAINTS = r"(?i)(?:subject\s+to|such\s+that|s\.?t\.?|bounds|end)\s*:?\s*$"
_CONTROL_BYTE = rb"[\x00-\x08\x0e-\x19\x1c-\x1f]"

_DESCRIPTIONS = {
    "mps": "this is an MPS file: read it with mpsio.read",
    "sdpa": "this is an SDPA file: read it with mpsio.read_sdpa",
    "lp": "this is an LP-format file, which mpsio does not read: have a solver write it as MPS",
    "html": "this is an HTML page, not a model: the download may have failed",
    "xml": "this is an XML document, which mpsio does not read",
    "lfs": "this is a Git LFS pointer, not the file itself: fetch that with 'git lfs pull'",
    "tar": "this is a tar archive: unpack it, or pass a member from tarfile's extractfile",
    "archive": "this is a 7z, RAR, compress (.Z), lzip or legacy lz4 file: unpack it first",
    "npy": "this is one NumPy array, not a model",
    "nl": "this is an AMPL .nl file, which mpsio does not read",
    "emps": "this is netlib's packed form of MPS: expand it with netlib's emps program",
    "binary": "this is binary data, not a model in text form or a compression that mpsio reads",
}


def format_of(source: Source) -> str | None:
    """What a text's content shows it to be: a key of _DESCRIPTIONS, or None if it could be anything."""
    from mpsio._formats.sdpa import recognition as sdpa  # that package imports this module

    head = source.head
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, head[:_SAMPLE_SIZE]):
            return kind
    lines = []
    for match in islice(re.finditer(_DATA_LINE, head), _MAX_LINES):
        lines.append(match[1].decode(errors="replace"))
        if re.match(_MPS_HEADER, lines[-1]):
            return "mps"
    if 0 in head and is_binary(head):
        return "binary"

    # Comments may fill the head, so these lines can lie anywhere.
    opening = sdpa.opening_lines(source.preview())
    if any(re.match(_MPS_HEADER, line.decode(errors="replace")) for line in opening):
        return "mps"
    likeness = sdpa.likeness(opening, head)
    if likeness == sdpa.Likeness.CERTAIN:
        return "sdpa"
    if is_binary(head):
        return "binary"
    if _is_lp(lines):
        return "lp"
    if likeness == sdpa.Likeness.LIKELY:
        return "sdpa"
    return "mps" if lines and re.match(_MPS_START, lines[0]) else None


def is_binary(head: bytes) -> bool:
    sample = head[:_SAMPLE_SIZE]
    return len(re.findall(_CONTROL_BYTE, sample)) > len(sample) // 32


def _is_lp(lines: list[str]) -> bool:
    """CPLEX's form has comments after a backslash, and lp_solve's has those of C."""
    code = [line for line in lines if not line.startswith(("\\", "/"))]
    if not code:
        return bool(lines) and lines[0].startswith("\\")
    return bool(re.match(_LP_SENSE, code[0])) and (
        len(code) < len(lines)
        or len(code[0].split()) == 1
        or ":" in code[0]
        or any(re.match(_LP_CONSTRAINTS, line) for line in code)
    )


def wrong_format(source: Source, expected: Literal["mps", "sdpa"]) -> Diagnostic | None:
    """What to raise in place of an early error, if the file is plainly of another kind."""
    kind = None if source.is_format_given else format_of(source)
    if kind is None or kind == expected:
        return None
    return Diagnostic(Code.NE_WRONG_FORMAT, _DESCRIPTIONS[kind], path=source.path)
