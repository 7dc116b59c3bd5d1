"""Recognises the kinds of file that mpsio does not read, so that an error can say what a file is."""

import re

from mpsio._formats.sample import PREFIX_SIZE, Sample, is_binary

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
_LP_SENSE = r"(?i)(?:max|min)(?:imi[sz]e|imum)?(?:\s*:|\s|$)"
_LP_CONSTRAINTS = r"(?i)(?:subject\s+to|such\s+that|s\.?t\.?|bounds|end)\s*:?\s*$"

DESCRIPTIONS = {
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


def kind_by_signature(head: bytes) -> str | None:
    """The kind of file that starts with these bytes. A signature overrules every format's recognition."""
    prefix = head[:PREFIX_SIZE]
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, prefix)), None)


def kind_by_content(sample: Sample) -> str | None:
    """The kind of a file that has no signature, and that no format is sure of."""
    if is_binary(sample.head):
        return "binary"
    return "lp" if _is_lp(sample.head_lines) else None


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
