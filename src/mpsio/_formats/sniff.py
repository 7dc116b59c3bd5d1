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
    "image": rb"(?i)###CBF: *VERSION",
}

DESCRIPTIONS = {
    "html": "this is an HTML page, not a model: the download may have failed",
    "xml": "this is an XML document, which mpsio does not read",
    "lfs": "this is a Git LFS pointer, not the file itself: fetch that with 'git lfs pull'",
    "tar": "this is a tar archive: add a member's name to its path, or read them all with mpsio.read_many",
    "archive": "this is a 7z, RAR, compress (.Z), lzip or legacy lz4 file: unpack it first",
    "npy": "this is one NumPy array, not a model",
    "nl": "this is an AMPL .nl file, which mpsio does not read",
    "image": "this is a crystallographic image, not a model in the Conic Benchmark Format",
    "binary": "this is binary data, not a model in text form or a compression that mpsio reads",
}


def kind_by_signature(head: bytes) -> str | None:
    """The kind of file that starts with these bytes. A signature overrules every format's recognition."""
    prefix = head[:PREFIX_SIZE]
    kinds = (kind for kind, signature in _SIGNATURES.items() if re.match(signature, prefix))
    return next(kinds, None)


def kind_by_content(sample: Sample) -> str | None:
    """The kind of a file that has no signature, and that no format is sure of."""
    return "binary" if is_binary(sample.head) else None
