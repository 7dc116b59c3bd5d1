"""Changes that know the formats, and so reach what flipping bytes seldom does."""

import io
import re
import zipfile

from .seeds import EVERYTHING, SPARSE_SDPA, plain_lp

_LINES = (EVERYTHING + SPARSE_SDPA).splitlines(keepends=True)
WORDS = [
    *sorted(set(EVERYTHING.split())),
    *b"QMATRIX SETS GENCONS FX PL SI S3 RQUAD PEXP ZERO FF".split(),
    *b"*SENSE:Maximize * $ { } , 0 -0 -1 inf -inf nan".split(),
    *b"1e308 -1e308 1e999 5e-324 1e20 1,5 2147483647 2147483648 4294967296 9223372036854775808".split(),
    *(b"", b"\t", b"\r", b"\n", b"\0", b"\x1a", b"\xa0", b"\xc2\xa0", b"\xc3", b"\xc3\xa9", b"\xef\xbb\xbf"),
    *(b"x" * length for length in (8, 9, 16, 17, 63, 64, 65, 5000)),
    b" " * 70,
]
_LP_LINES = b"".join(plain_lp()).splitlines(keepends=True)
_LP_WORDS = [
    *sorted(set(b"".join(_LP_LINES).split())),
    *b"\\ ( ) :: ; == => e 1e 1e+ . pwl scenario gencons multi-objectives Priority=1".split(),
    *(word for word in WORDS if word not in EVERYTHING.split()),
]
_ARRAY_VALUES = [
    b"\0",
    b"\x01",
    b"\x04",
    b"\xff" * 4,
    b"\xff" * 8,
    b"\xff\xff\xff\x7f",
    b"\0" * 6 + b"\xf0\x7f",
]
_HEADER_WORDS = b"<f8 >f8 <f4 <i4 <i8 <u8 |u1 |b1 |O <U3 |S0 True 0 1 -1 1,1 99999999999 descr".split()


def splice(data, rng, pieces):
    """Put a piece, or a random byte, anywhere: inserted, or over what is there."""
    at = rng.randrange(len(data) + 1)
    piece = rng.choice(pieces) if rng.random() < 0.7 else rng.randbytes(1)
    return data[:at] + piece + data[at + rng.choice((0, 1, len(piece))) :]


def _swap_word(data, rng, pattern, words):
    found = list(re.finditer(pattern, data))
    if not found:
        return data
    old = rng.choice(found)
    new = rng.choice(words) if rng.random() < 0.5 else rng.choice(found)[0]
    return data[: old.start()] + new.ljust(rng.choice((0, len(old[0])))) + data[old.end() :]


def mutate_text(data, rng, words=WORDS, known_lines=_LINES):
    lines = data.splitlines(keepends=True) or [b""]
    at = rng.randrange(len(lines))
    match rng.randrange(10):
        case 0:
            del lines[at]
        case 1:
            lines.insert(at, rng.choice(lines))
        case 2:
            lines.insert(at, lines[at])
        case 3:
            lines.insert(max(0, at + rng.randint(-3, 3)), lines.pop(at))
        case 4:
            lines.insert(at, rng.choice(known_lines))
        case 5:
            line = lines[at]
            lines[at] = rng.choice([line.lstrip(), b" " + line, line.lower(), re.sub(b" +", b" ", line)])
        case 6:
            lines[at] = splice(lines[at], rng, words)
        case _:
            return _swap_word(data, rng, rb"\S+", words)
    return b"".join(lines)


def mutate_lp(data, rng):
    """A statement may break between any two tokens, so blanks and line breaks often change places."""
    if rng.random() < 0.25:
        return _swap_word(data, rng, rb"\s+", [b"", b" ", b"\n", b"\r", b"\r\n", b" \\ note\n"])
    return mutate_text(data, rng, _LP_WORDS, _LP_LINES)


def _mutate_array(data, rng):
    """Change an .npy member. Its header keeps its length, so that the change itself is what gets judged."""
    header, newline, values = data.partition(b"\n")
    match rng.randrange(5):
        case 0:
            changed = _swap_word(header[10:], rng, rb"[<|]?\w+", _HEADER_WORDS)
            header = header[:10] + changed.ljust(len(header[10:]))[: len(header[10:])]
        case 1:
            return splice(data, rng, _ARRAY_VALUES)
        case _:
            at = rng.randrange(len(values) + 1) & -rng.choice((1, 4, 8))
            values = (values[:at] + (new := rng.choice(_ARRAY_VALUES)) + values[at + len(new) :])[
                : len(values)
            ]
    return header + newline + values


def mutate_archive(data, rng):
    """Change one member and zip them all again, so that sizes and checksums hold."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {info.filename: archive.read(info) for info in archive.infolist()}
    except Exception:  # zipfile has many ways to refuse a damaged archive
        members = {}
    if not members or rng.random() < 0.15:
        return splice(data, rng, _ARRAY_VALUES)
    name = rng.choice(list(members))
    match rng.randrange(10):
        case 0:
            del members[name]
        case 1:
            members[name] = rng.choice(list(members.values()))
        case _:
            members[name] = _mutate_array(members[name], rng)
    result, method = io.BytesIO(), rng.choice((zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED))
    with zipfile.ZipFile(result, "w") as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, method)
    return result.getvalue()
