"""Every kind of source gives the same whole lines, and every damaged one an error after them."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import random
import signal
import subprocess
import sys
import threading
import time
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpsio
from mpsio import Code, ParseError
from mpsio._base.tuning import override
from mpsio._io.source import open_source
from mpsio._native.fields import Span

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_random = random.Random(1)
TEXT = b"".join(b"line %d %x\n" % (i, _random.getrandbits(40)) for i in range(30_000))
SHORT = TEXT[: TEXT.index(b"line 40 ")]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs FIFOs and signals")


def zipped(data, method=zipfile.ZIP_DEFLATED, names=("model.mps",)):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name in names:
            archive.writestr(name, data)
    return file.getvalue()


def lz4(data):
    return pytest.importorskip("lz4.frame").compress(data, content_checksum=True)


STREAMS = {
    "gzip": lambda data: gzip.compress(data, 1),
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": lambda data: zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1}),
    "lz4": lz4,
}
CODECS = STREAMS | {
    "zip": zipped,
    "zip-stored": lambda data: zipped(data, zipfile.ZIP_STORED),
    "zip-bzip2": lambda data: zipped(data, zipfile.ZIP_BZIP2),
    "zip-lzma": lambda data: zipped(data, zipfile.ZIP_LZMA),
}


class Trickle(io.RawIOBase):
    """A pipe that gives a few bytes at a time."""

    def __init__(self, data, step):
        self._file, self._step = io.BytesIO(data), step

    def readinto(self, view):
        return self._file.readinto(memoryview(view)[: self._step])


def chunks_of(source, into=None, **options):
    chunks = [] if into is None else into
    with open_source(source, **options) as opened:
        while (chunk := opened.next_segment()) is not None:
            Span(chunk.buffer, chunk.start, chunk.end)  # checks the line break and the padding
            chunks.append(bytes(chunk.buffer[chunk.start : chunk.end]))
            opened.release(chunk)
    return chunks


def text_of(source, **options):
    return b"".join(chunks_of(source, **options))


def large_segments_of(source):
    """The text as the pipeline takes it."""
    parts = []
    with open_source(source) as opened:
        while segments := opened.next_segments():
            for segment in segments:
                Span(segment.buffer, segment.start, segment.end)
                parts.append(bytes(segment.buffer[segment.start : segment.end]))
                opened.release(segment)
    return parts


@pytest.mark.parametrize("ending", [b"\n", b"\r", b"\r\n"])
@pytest.mark.parametrize("wrap", [bytes, io.BytesIO, *STREAMS.values(), zipped])
def test_large_segments_are_whole_lines(wrap, ending):
    text = (TEXT + b"x" * 20_000 + TEXT * 2).replace(b"\n", ending)
    parts = large_segments_of(wrap(text))
    assert [line for part in parts for line in part.splitlines(True)] == text.splitlines(True)
    assert len(parts) < 50


def test_small_members_after_a_large_one():
    members = gzip.compress(TEXT * 3, 1) + gzip.compress(b"a\n") * 20_000
    assert b"".join(large_segments_of(members)) == TEXT * 3 + b"a\n" * 20_000


def failure(source, **options):
    """The error, and the text that came before it."""
    chunks = []
    with pytest.raises(ParseError) as caught:
        chunks_of(source, chunks, **options)
    return caught.value, b"".join(chunks)


@pytest.mark.parametrize("chunk_size", [1000, 1 << 20])
@pytest.mark.parametrize("data", [SHORT, TEXT], ids=["short", "long"])
def test_every_kind_of_source(tmp_path, data, chunk_size):
    path = tmp_path / "model"
    path.write_bytes(data)
    strided = np.repeat(np.frombuffer(data, np.uint8), 2)[::2]
    with override(chunk_size=chunk_size), open(path, "rb") as binary, open(path) as text:
        for source in (path, str(path), data, bytearray(data), memoryview(data), strided, binary, text):
            assert text_of(source) == data
        for source in (io.BytesIO(data), io.StringIO(data.decode()), Trickle(data, 333)):
            assert text_of(source) == data
        assert text_of(path, memory_map=False) == data
        assert not binary.closed
        assert not text.closed


def test_an_open_file_is_read_from_its_position():
    file = io.BytesIO(b"skip me" + zipped(SHORT))
    file.seek(7)
    assert text_of(file) == SHORT


@given(
    st.lists(st.sampled_from([b"\r", b"\n", b"\r\n", b"a", b"b" * 5000, b"c" * 130])).map(b"".join),
    st.sampled_from([b"", codecs.BOM_UTF8]),
    st.sampled_from([b"", b"\x1a", b"\x1a\x1a"]),
    st.sampled_from([1, 2, 7, 5000]),
)
def test_chunks_are_whole_lines(text, mark, closing, chunk_size):
    whole = text + b"\n" if text and text[-1:] not in b"\r\n" else text
    data = mark + text + closing
    with override(chunk_size=chunk_size):
        for source in (data, io.BytesIO(data), Trickle(data, 1000)):
            chunks = chunks_of(source)
            assert [line for chunk in chunks for line in chunk.splitlines(True)] == whole.splitlines(True)
            assert chunk_size > 1 or chunks == whole.splitlines(True)


@pytest.mark.parametrize("ending", [b"x", b"\n", b"\r"])
def test_a_mapped_file_may_end_on_a_page_boundary(tmp_path, ending):
    data = TEXT[: 128 * 4096 - 1] + ending
    (tmp_path / "model").write_bytes(data)
    assert text_of(tmp_path / "model") == data + b"\n" * (ending == b"x")


@pytest.mark.parametrize("wrap", [bytes, io.BytesIO, gzip.compress])
def test_an_overlong_line_is_cut_and_ends_the_text(wrap):
    with override(chunk_size=100):
        assert text_of(wrap(b"a\n" + b"x" * 10**6 + b"\nb\n"), max_line=500) == b"a\n" + b"x" * 502 + b"\n"
        fitting = b"a\n" + b"x" * 5000 + b"\r\nb\n"
        assert text_of(wrap(fitting), max_line=5000) == fitting


def test_what_a_source_tells_of_itself(tmp_path):
    path = tmp_path / "model"
    path.write_bytes(codecs.BOM_UTF8 + SHORT + b"end")
    for memory_map, source in ((True, path), (False, io.BytesIO(path.read_bytes()))):
        with open_source(source) as opened:
            assert (opened.path, opened.can_rewind) == (str(path) if memory_map else None, True)
            assert (opened.head, opened.size, opened.added_newline) == (SHORT + b"end", len(SHORT) + 3, False)
            opened.next_segment()
            assert opened.added_newline
    with open_source(gzip.compress(SHORT)) as opened:
        assert (opened.size, opened.head) == (None, SHORT)
        assert not opened.is_exhausted
        assert opened.next_segment().end == len(SHORT)
        assert opened.is_exhausted


@pytest.mark.parametrize("codec", CODECS)
def test_compression_is_known_by_content(tmp_path, codec):
    packed = CODECS[codec](TEXT)
    (tmp_path / "model.mps").write_bytes(packed)
    for source in (tmp_path / "model.mps", packed, Trickle(packed, 5000)):
        assert text_of(source) == TEXT
    assert text_of(Trickle(CODECS[codec](SHORT), 1)) == SHORT
    assert text_of(CODECS[codec](b"\n" * (1 << 20))) == b"\n" * (1 << 20)
    assert text_of(CODECS[codec](b"")) == b""


@pytest.mark.parametrize("codec", STREAMS)
def test_members_are_joined(codec):
    members = [STREAMS[codec](part) for part in (SHORT[:55], b"", SHORT[55:])]
    for step in (1, 7, 10_000):
        assert text_of(Trickle(b"".join(members) + bytes(512), step)) == SHORT


def test_a_gzip_header_with_every_field_may_come_in_pieces():
    header = b"\x1f\x8b\x08\x1e" + bytes(6) + b"\x06\x00BC\x02\x00ab" + b"model.mps\0" + b"a comment\0"
    header += (gzip.zlib.crc32(header) & 0xFFFF).to_bytes(2, "little")
    member = header + gzip.compress(SHORT)[10:]
    for step in range(1, 50):
        assert text_of(Trickle(member * 2, step)) == SHORT * 2


def test_gzip_without_isal(monkeypatch):
    monkeypatch.setitem(sys.modules, "isal", None)
    assert text_of(gzip.compress(TEXT, 1) * 2) == TEXT * 2
    assert text_of(zipped(TEXT)) == TEXT
    assert failure(gzip.compress(SHORT)[:-1])[0].code == Code.NE_COMPRESSION


def test_lz4_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "lz4.frame", None)
    with pytest.raises(ImportError, match="pip install"):
        mpsio.read(b"\x04\x22\x4d\x18" + bytes(20))


def test_layers_of_compression():
    assert text_of(gzip.compress(zipped(bz2.compress(SHORT)))) == SHORT
    assert failure(gzip.compress(gzip.compress(zipped(bz2.compress(SHORT)))))[0].code == Code.NE_COMPRESSION


@pytest.mark.parametrize("codec", CODECS)
def test_compression_that_is_cut_off(codec):
    packed = CODECS[codec](SHORT)
    for size in range(10, len(packed)):
        error, text = failure(packed[:size])
        assert (error.code, error.line) == (Code.NE_COMPRESSION, None)
        assert SHORT.startswith(text)


def test_the_lines_before_a_cut_are_handed_over():
    packed = gzip.compress(TEXT, 1)[:100_000]
    whole = gzip.zlib.decompressobj(31).decompress(packed)
    assert failure(packed)[1] == whole[: whole.rindex(b"\n") + 1]


@pytest.mark.parametrize("codec", CODECS)
def test_damage_never_gives_other_text(codec):
    packed = CODECS[codec](SHORT)
    for place in range(10, len(packed)):
        damaged = bytearray(packed)
        damaged[place] ^= 0x55
        try:
            assert text_of(damaged) == SHORT
        except ParseError as error:
            assert error.code == Code.NE_COMPRESSION


@pytest.mark.parametrize("codec", STREAMS)
def test_trailing_garbage(codec):
    error, text = failure(STREAMS[codec](SHORT) + b"junk")
    assert (error.code, text) == (Code.NE_COMPRESSION, SHORT)


def test_what_a_zip_may_hold():
    assert text_of(zipped(SHORT, names=["a/", "a/m.mps", "__MACOSX/a/._m.mps", "a/.DS_Store"])) == SHORT
    assert "2 files ('a', 'b')" in failure(zipped(SHORT, names="ab"))[0].message
    assert "no file" in failure(zipped(SHORT, names=""))[0].message
    arrays = io.BytesIO()
    np.savez(arrays, a=np.arange(3))
    for source in (arrays.getvalue(), Trickle(arrays.getvalue(), 9), gzip.compress(arrays.getvalue())):
        with open_source(source) as opened:
            assert np.load(opened.archive)["a"].tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    "wrap", [bytes, io.BytesIO, gzip.compress, zipped, lambda b: io.StringIO(b.decode())]
)
def test_max_bytes(wrap):
    assert text_of(wrap(TEXT), max_bytes=len(TEXT)) == TEXT
    error, text = failure(wrap(TEXT), max_bytes=len(TEXT) - 1)
    assert (error.code, error.line) == (Code.NE_TOO_LARGE, None)
    assert text == TEXT[: TEXT.rindex(b"line")]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_encodings(encoding):
    text = "NAME caf\xe9 \U0001f600\r\nROWS\n" * 9
    for mark in ("\ufeff", "") if "16" in encoding else ("\ufeff",):
        data = (mark + text).encode(encoding)
        for source in (data, gzip.compress(data), Trickle(data, 3)):
            assert text_of(source) == text.encode()
    assert text_of(text.encode(encoding), encoding=encoding[:6]) == text.encode()


def test_a_given_encoding():
    assert text_of("\u884c\n".encode("shift_jis"), encoding="shift_jis") == "\u884c\n".encode()
    assert text_of("\xe9\n".encode("utf-8-sig"), encoding="latin-1") == "\xe9\n".encode()
    assert text_of(b"\xe9\n") == b"\xe9\n"


@pytest.mark.parametrize("step", [1, 100])
def test_undecodable_text(step):
    error, text = failure(Trickle(b"a\r\nb\rc\nd\xff\n", step), encoding="utf-8")
    assert (error.code, error.line, text) == (Code.NE_ENCODING, 4, b"a\r\nb\rc\n")
    error, text = failure(Trickle("a\nb\n".encode("utf-16")[:-1], step))
    assert (error.code, error.line, text) == (Code.NE_ENCODING, 2, b"a\n")
    assert failure(io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8"))[0].code == Code.NE_ENCODING


@pytest.mark.parametrize("wrap", [bytes, gzip.compress, zipped])
@pytest.mark.parametrize("is_pipe", [False, True])
def test_progress(tmp_path, wrap, is_pipe):
    data, calls = wrap(TEXT), []
    (tmp_path / "model").write_bytes(data)
    with override(chunk_size=50_000):
        text_of(
            Trickle(data, 9999) if is_pipe else tmp_path / "model", progress=lambda *call: calls.append(call)
        )
    assert calls[-1] == (len(data), len(data))
    assert [done for done, _ in calls] == sorted(done for done, _ in calls)
    assert {total for _, total in calls[:-1]} == {None if is_pipe else len(data)}


def test_wrong_arguments(tmp_path):
    for option in (
        {"encoding": "nope"},
        {"encoding": "hex"},
        {"max_bytes": 0},
        {"max_bytes": "1"},
        {"progress": 1},
    ):
        with pytest.raises(ValueError, match=next(iter(option))):
            mpsio.read(b"", **option)
    for source in (None, 3, ["NAME"]):
        with pytest.raises(TypeError, match="source must be"):
            open_source(source)
    for path in (tmp_path / "missing", tmp_path):
        with pytest.raises(OSError, match=path.name):
            open_source(path)


def test_closing_under_a_span(tmp_path):
    (tmp_path / "model").write_bytes(TEXT)
    with open_source(tmp_path / "model") as opened:
        chunk = opened.next_segment()
        span = Span(chunk.buffer, chunk.start, chunk.end)
    assert chunk.buffer[:6] == b"line 0"
    del span


def test_a_failed_read_lets_go_of_a_bytearray():
    data = bytearray(gzip.compress(b"nonsense\n"))
    with pytest.raises(ParseError) as caught:
        mpsio.read(data)
    data.clear()  # BufferError if a view is left
    assert caught.value.line == 1


@pytest.mark.skipif(sys.platform != "linux", reason="counts open files in /proc")
@pytest.mark.parametrize("reader", [mpsio.read, mpsio.read_sdpa])
def test_a_kept_error_keeps_no_file_open(tmp_path, reader):
    (tmp_path / "model").write_bytes(TEXT * 4)
    before = len(os.listdir("/proc/self/fd"))
    with pytest.raises(ParseError) as caught:
        reader(tmp_path / "model", threads=1)
    assert caught.value.line == 1
    assert len(os.listdir("/proc/self/fd")) <= before


@posix_only
def test_a_fifo(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    writer = threading.Thread(target=fifo.write_bytes, args=[zipped(TEXT)])
    writer.start()
    assert text_of(fifo) == TEXT
    writer.join()


@posix_only
def test_a_buffered_pipe_keeps_what_it_has_buffered():
    read_end, write_end = os.pipe()
    os.write(write_end, b"skip\n" + SHORT)
    os.close(write_end)
    with open(read_end, "rb") as pipe:
        pipe.readline()
        assert text_of(pipe) == SHORT


@posix_only
def test_ctrl_c_on_a_silent_pipe():
    # A test run in the background inherits a SIGINT that is ignored.
    script = "import mpsio, signal, sys\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
    script += "try: mpsio.read(sys.stdin.buffer, threads=4)\n"
    script += "except KeyboardInterrupt: sys.exit(7)"
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE) as child:
        child.stdin.write(b"* a comment\n" * 300_000)
        child.stdin.flush()
        time.sleep(0.1)
        child.send_signal(signal.SIGINT)
        assert child.wait(30) == 7
