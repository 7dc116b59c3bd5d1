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
}
# These two start with words and then counts, as an SDPA file with a title does.
_GAP = rb"(?:\s++|[#!%][^\r\n]*+)*+"  # blanks and comments
_REST_OF_LINE = rb"\b[^\r\n]*+" + _GAP
_LOOKALIKES = {
    # A name, three letters for the kinds of objective, variables and constraints, the sense, and a count.
    "qplib": rb"(?i)%s[^\r\n]++%s[LDCQ][CBMIG][NBLDCQ]%s(?:min|max)imi[sz]e%s\d"
    % (_GAP, _GAP, _REST_OF_LINE, _REST_OF_LINE),
    # The version, and the next keyword.
    "cbf": rb"%sVER\s%s\d++%s(?:OBJSENSE|POW\*?CONES|PSDVAR|VAR)\s" % (_GAP, _GAP, _GAP),
}

DESCRIPTIONS = {
    "html": "this is an HTML page, not a model: the download may have failed",
    "xml": "this is an XML document, which mpsio does not read",
    "lfs": "this is a Git LFS pointer, not the file itself: fetch that with 'git lfs pull'",
    "tar": "this is a tar archive: add a member's name to its path, or read them all with mpsio.read_many",
    "archive": "this is a 7z, RAR, compress (.Z), lzip or legacy lz4 file: unpack it first",
    "npy": "this is one NumPy array, not a model",
    "nl": "this is an AMPL .nl file, which mpsio does not read",
    "qplib": "this is a QPLIB file, which mpsio does not read: have a solver write it as MPS",
    "cbf": "this is a CBF (Conic Benchmark Format) file, which mpsio does not read",
    "binary": "this is binary data, not a model in text form or a compression that mpsio reads",
}


def kind_by_signature(head: bytes) -> str | None:
    """The kind of file that starts with these bytes. A signature overrules every format's recognition."""
    prefix = head[:PREFIX_SIZE]
    kinds = (kind for kind, signature in _SIGNATURES.items() if re.match(signature, prefix))
    return next(kinds, None) or sdpa_lookalike(head)


def sdpa_lookalike(head: bytes) -> str | None:
    """The kind of a file whose start the SDPA reader could take for its own."""
    return next((kind for kind, start in _LOOKALIKES.items() if re.match(start, head)), None)


def kind_by_content(sample: Sample) -> str | None:
    """The kind of a file that has no signature, and that no format is sure of."""
    return "binary" if is_binary(sample.head) else None
