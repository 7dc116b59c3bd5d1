"""URLs, on fsspec's memory file system and an HTTP server on this machine."""

import gzip
import io
import itertools
import os
import re
import subprocess
import sys
import tarfile
import threading
import traceback
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from operator import attrgetter
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import numpy as np
import pytest
from cli_helpers import cli, local_cluster

import mpsio
from mpsio._io.url_text import is_url, join_url, redact, without_secrets

fsspec = pytest.importorskip("fsspec")
pytest.importorskip("aiohttp")

from mpsio._io.urls import list_url, open_url, url_kind  # noqa: E402

MPS = b"NAME t\nROWS\n N c\n L r\nCOLUMNS\n x c 2 r 3\nRHS\n b r 4\nENDATA\n"
ORDER = 20_000
SDPA = b"1\n1\n-%d\n1\n" % ORDER + b"".join(b"1 1 %d %d 1\n" % (i, i) for i in range(1, ORDER + 1))
CUT = SDPA.index(b"\n", len(SDPA) // 2) + 1  # what comes before is a valid file


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def answer(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.server.sent += len(body)
        self.wfile.write(body)

    def do_GET(self):
        server, path = self.server, unquote(urlsplit(self.path).path)[1:]
        server.requests.append((path, self.headers))
        if (answer := server.answers.get(path)) is not None:
            return answer(self)
        if server.token and server.token not in self.path + str(self.headers):
            return self.answer(403)
        if path not in server.files:
            folder = path.rstrip("/") + "/" if path else ""
            below = {
                "".join(name[len(folder) :].partition("/")[:2])
                for name in server.files
                if name.startswith(folder)
            }
            if below and path != folder:
                return self.answer(301, Location=self.path.replace(path, folder, 1))
            page = "".join(f'<a href="{link}">x</a>' for link in ["../", "?C=N", *map(quote, below)])
            return self.answer(200 if below else 404, page.encode(), Content_Type="text/html")
        data, start, status = server.files[path], 0, 200
        headers, stop = {"ETag": next(server.versions, "last")}, len(data)
        if server.has_ranges and "Range" in self.headers:
            start, last = map(int, self.headers["Range"][len("bytes=") :].split("-"))
            stop, status = min(last + 1, stop), 206 if data else 416
            headers["Content_Range"] = f"bytes {start}-{stop - 1}/{len(data)}"
        body = data[start : min(stop, server.cut or stop)]
        self.close_connection = len(body) < stop - start or server.framing == "none"
        headers["Content_Length"] = stop - start if server.framing == "length" else None
        if server.framing == "chunked":
            headers["Transfer_Encoding"] = "chunked"
            body = b"%x\r\n%s\r\n%s" % (len(body), body, b"" if server.cut else b"0\r\n\r\n")
        return self.answer(status, body, **headers)


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.sent, server.versions = {"a.mps": MPS, "a.dat-s": SDPA}, 0, iter(())
        server.has_ranges, server.framing, server.cut, server.token = True, "length", None, None
        server.requests, server.answers = [], {}
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.handle_error = lambda *_: None  # a client may hang up
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def server():
    with serving() as server:
        yield server


@pytest.fixture
def memory():
    system = fsspec.filesystem("memory")
    system.makedirs("/t", exist_ok=True)
    yield system
    system.rm("/t", recursive=True)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


SERVERS = pytest.mark.parametrize(
    ("has_ranges", "framing"), [(True, "length"), (False, "length"), (False, "chunked")]
)


@pytest.mark.parametrize("path", ["C:\\a.mps", "C://a.mps", "run:1.mps", "a/b://c", "a::b.mps", b"s3://a"])
def test_local_names_are_no_urls(path):
    assert not is_url(path)


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("https://me:pw@h:80/a.mps?sig=x#y", "https://***@h:80/a.mps"),
        ("ftp://me:p/w?@@h/a.mps", "ftp://***@h/a.mps"),
        (
            "zip://a.mps::simplecache::https://tok@h/a.zip?k=v",
            "zip://a.mps::simplecache::https://***@h/a.zip",
        ),
        ("http://[::1]:80/a@b.mps?k=a@b", "http://[::1]:80/a@b.mps"),
        ("what?.mps", "what?.mps"),
    ],
)
def test_redaction(url, shown):
    assert redact(url) == shown == redact(shown)


def test_a_drivers_message_loses_secrets():
    message = without_secrets(
        "bad hunter2, s3cret or k3y3", "ftp://me:hunter2@h/a?t=s3cret", {"a": {"b": "k3y3"}}
    )
    assert message == "bad ***, *** or ***"


@SERVERS
def test_every_reader(server, has_ranges, framing):
    server.has_ranges, server.framing = has_ranges, framing
    packed = io.BytesIO()
    mpsio.write(mpsio.read_sdpa(SDPA), packed, format="npz")
    server.files |= {"a.gz": gzip.compress(MPS), "a.zip": zipped({"a": SDPA}), "a.npz": packed.getvalue()}
    assert mpsio.read(f"{server.url}/a.gz").c == [2]
    assert mpsio.scan(f"{server.url}/a.mps").nonzeros == 1
    assert mpsio.check(f"{server.url}/a.dat-s") == []
    for name in ("a.dat-s", "a.zip", "a.npz"):
        assert np.array_equal(mpsio.read_sdpa(f"{server.url}/{name}").row, np.arange(ORDER))


@SERVERS
@pytest.mark.parametrize("reader", [mpsio.read_sdpa, mpsio.check])
@pytest.mark.parametrize("name", ["a.dat-s", "a.zip"])
def test_a_broken_transfer_is_an_error(server, has_ranges, framing, reader, name):
    server.has_ranges, server.framing, server.cut = has_ranges, framing, CUT
    server.files["a.zip"] = zipped({"a": SDPA})
    with pytest.raises(OSError, match="broke off"):
        reader(f"{server.url}/{name}")


def test_a_cache_does_not_serve_what_a_broken_transfer_left(server, tmp_path):
    server.has_ranges, server.cut = False, CUT
    options = {"simplecache": {"cache_storage": str(tmp_path)}}
    for _ in range(2):
        with pytest.raises(OSError, match=r"broke off|payload"):
            mpsio.read_sdpa(f"simplecache::{server.url}/a.dat-s", storage_options=options)


def test_a_response_without_an_end_needs_a_file_with_one(server):
    server.has_ranges, server.framing = False, "none"
    server.files["a.gz"] = gzip.compress(SDPA)
    assert mpsio.read(f"{server.url}/a.mps").c == [2]
    assert len(mpsio.read_sdpa(f"{server.url}/a.gz").value) == ORDER
    server.cut = CUT
    with pytest.raises(OSError, match="does not tell the file's length"):
        mpsio.read_sdpa(f"{server.url}/a.dat-s")
    server.cut = MPS.index(b"RHS")
    with pytest.raises(mpsio.ParseError, match="ENDATA"):
        mpsio.read(f"{server.url}/a.mps")


def test_a_replaced_file_is_an_error(server):
    server.versions, server.files["a.zip"] = iter(["first"]), zipped({"a": SDPA, "b": SDPA})
    with pytest.raises(OSError, match="changed on the server"):
        mpsio.read_sdpa(f"{server.url}/a.zip/a")


def test_only_what_is_read_is_fetched(server):
    server.files["big"] = data = os.urandom(4 << 20)
    with open_url(f"{server.url}/big", wants_ranges=True) as file:
        file.seek(-100, io.SEEK_END)
        assert file.read() == data[-100:]
    assert server.sent < 100_000


def test_options_reach_the_server_and_secrets_stay_out_of_errors(server):
    server.token = "s3cret"
    assert mpsio.read(f"{server.url}/a.mps", storage_options={"headers": {"X-Key": "s3cret"}}).c == [2]
    base = server.url.replace("//", "//me:hunter2@")
    urls = {
        f"{base}/a.mps?t=wr0ng": PermissionError,
        f"{base}/b.mps?t=s3cret": FileNotFoundError,
        f"{base}/a.dat-s?t=s3cret": mpsio.ParseError,
        f"zip://a.mps::{base}/b.zip?t=s3cret": FileNotFoundError,
    }
    for url, kind in urls.items():
        with pytest.raises(kind) as caught:
            mpsio.read(url)
        error = caught.value
        while error is not None:
            text = repr(error) + "".join(traceback.format_exception_only(error))
            assert not any(secret in text for secret in ("hunter2", "s3cret", "wr0ng"))
            error = error.__cause__ or error.__context__


def test_secrets_stay_out_of_stored_warnings(server):
    server.files["w.mps"] = MPS.replace(b"ENDATA", b"BOUNDS\n UP b x -1\nENDATA")
    with pytest.warns(mpsio.ParseWarning):
        model = mpsio.read(f"{server.url}/w.mps?t=s3cret")
    assert {warning.path for warning in model.warnings} == {f"{server.url}/w.mps"}


def test_folders(server, memory):
    server.files |= {"d/x y.mps": MPS, "d/e/z.mps": MPS}
    memory.pipe({"/t/d/x y.mps": MPS, "/t/d/e/z.mps": MPS})
    for url in (f"{server.url}/d?t=1", "memory://t/d"):
        entries = list_url(url)
        assert [(name, is_folder) for name, _, is_folder in entries] == [("e", True), ("x y.mps", False)]
        assert [url_kind(item) for item in (url, entries[1][1], join_url(url, "no"))] == [
            "folder",
            "file",
            "missing",
        ]


@pytest.mark.parametrize("name", ["a.mps", "a.mps.gz", "a.zip", "a.npz", "a[1].mps"])
def test_writing(memory, name):
    mpsio.write(mpsio.read(MPS), f"memory://t/{name}")
    assert mpsio.read(f"memory://t/{name}").c == [2]
    assert memory.ls("/t", detail=False) == [f"/t/{name}"]


@pytest.mark.parametrize("is_silent", [False, True])
def test_a_failed_write_leaves_the_old_file(memory, monkeypatch, is_silent):
    def write(file, data):
        io.BytesIO.write(file, data[:3])
        if not is_silent:
            raise ConnectionError("lost")

    memory.pipe("/t/a.mps", b"old")
    monkeypatch.setattr("fsspec.implementations.memory.MemoryFile.write", write, raising=False)
    with pytest.raises(OSError, match="incomplete" if is_silent else "lost"):
        mpsio.write(mpsio.read(MPS), "memory://t/a.mps")
    assert memory.cat("/t", recursive=True, on_error="omit") == {"/t/a.mps": b"old"}


def test_http_is_not_written(server):
    with pytest.raises(OSError, match="only be read"):
        mpsio.write(mpsio.read(MPS), f"{server.url}/a.mps")


def test_what_is_missing_is_named(monkeypatch):
    entry = {"class": "absent_driver.FileSystem", "err": "Install absent_driver"}
    monkeypatch.setitem(sys.modules["fsspec.registry"].known_implementations, "absent", entry)
    with pytest.raises(ImportError, match=r"absent://.*Install absent_driver"):
        mpsio.read("absent://a.mps")
    with pytest.raises(OSError, match="no driver for unheard://"):
        mpsio.read("unheard://a.mps")
    monkeypatch.setitem(sys.modules, "fsspec", None)
    with pytest.raises(ImportError, match="url extra"):
        mpsio.read("memory://a.mps")


def test_a_local_read_imports_no_fsspec(tmp_path):
    (path := tmp_path / "a.mps").write_bytes(MPS)
    code = (
        "import sys, mpsio; mpsio.scan(sys.argv[1]); print({'fsspec', 'mpsio._io.urls'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, path], text=True).strip() == "set()"


def tarred(members, mode):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode=mode) as archive:
        for name, data in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(data)
            archive.addfile(header, io.BytesIO(data))
    return file.getvalue()


MEMBERS = {"README": b"About", "bad.mps": b"ROWS\n?", "d/x #1.mps.gz": gzip.compress(MPS), "y": MPS}
ARCHIVES = {"a.zip": zipped(MEMBERS), "a.tar": tarred(MEMBERS, "w"), "a.tar.gz": tarred(MEMBERS, "w:gz")}


@SERVERS
@pytest.mark.parametrize("name", [*ARCHIVES, "folder"])
def test_collections(server, has_ranges, framing, name):
    server.has_ranges, server.framing, server.token = has_ranges, framing, "t0ken"
    server.files = ARCHIVES | {f"folder/{member}": data for member, data in MEMBERS.items()}
    url, options = f"{server.url}/{name}", {"storage_options": {"headers": {"X-Key": "t0ken"}}}
    paths = mpsio.find(f"{url}?k=s3cret", **options)
    assert paths == [f"{url}/{member}?k=s3cret" for member in ("bad.mps", "d/x%20%231.mps.gz", "y")]
    assert mpsio.read(paths[1], **options).c == [2]
    for place in (f"{url}?k=s3cret", paths):
        bad, *good = results = list(mpsio.read_many(place, workers=2, **options))
        assert [result.path for result in results] == paths
        assert bad.error.path == f"{url}/bad.mps"
        assert [result.value.c for result in good] == [2, 2]
    with pytest.raises(FileNotFoundError) as caught:
        mpsio.read(f"{url}/no.mps?k=s3cret", **options)
    assert caught.value.filename == f"{url}/no.mps"


def test_a_zip_is_fetched_in_part_or_once(server):
    data = zipped({"a.mps": MPS, "big.bin": os.urandom(4 << 20), "b.mps": MPS, "c.mps": MPS})
    server.files["a.zip"] = data
    assert mpsio.read(f"{server.url}/a.zip/b.mps").c == [2]
    assert server.sent < len(data) / 10
    server.has_ranges, server.sent = False, 0
    assert [result.value.c for result in mpsio.read_many(f"{server.url}/a.zip")] == [2, 2, 2]
    assert server.sent == len(data)


def test_a_folder_may_have_an_archives_name(memory):
    memory.pipe("/t/a.zip/x.mps", MPS)
    assert [result.value.c for result in mpsio.read_many(mpsio.find("memory://t"))] == [2]


def test_the_commands_take_urls_and_hide_their_secrets(server, memory, tmp_path):
    server.files |= ARCHIVES
    base = server.url.replace("//", "//me:hunter2@")
    for name in ARCHIVES:
        url = f"{base}/{name}?k=s3cret"
        for arguments in (["info"], ["info", "--csv"], ["info", "--json"], ["check"]):
            output = cli(*arguments, url, status=1).output
            assert f"{name}/bad.mps" in output
            assert "hunter2" not in output
            assert "s3cret" not in output
        for folder in (tmp_path / name.replace(".", "-"), f"memory://t/{name.replace('.', '-')}"):
            assert "2 converted" in cli("convert", url, folder, "--to", "npz", status=1).output
            assert mpsio.read(f"{folder}/d/x #1.npz").c == [2]
    cli("convert", f"{base}/a.mps?k=s3cret", "memory://t/a.mps.gz")
    assert "the same" in cli("diff", "memory://t/a.mps.gz", f"{base}/a.zip/y").output
    assert "1 (1 at most)" in cli("info", f"{base}/a.mps").output


def test_a_remote_archive_on_dask(server):
    server.files, server.token = ARCHIVES, "t0ken"
    options = {"headers": {"X-Key": "t0ken"}}
    with local_cluster(n_workers=1) as client:
        for name in ("a.zip", "a.tar.gz"):
            url = f"{server.url}/{name}"
            results = mpsio.read_many(url, attrgetter("name"), executor=client, storage_options=options)
            assert [result.value for result in results] == [None, "t", "t"]


def costs(place, **options):
    return [record.error or record.value.c[0] for record in mpsio.read_many(place, **options)]


def with_cost(cost):
    return MPS.replace(b"c 2", b"c %d" % cost)


@pytest.mark.parametrize("name", ["a.dat-s", "a.npz", "a.zip"])
def test_a_file_takes_one_request(server, name):
    mpsio.write(mpsio.read_sdpa(SDPA), packed := io.BytesIO(), format="npz")
    server.files |= {"a.npz": packed.getvalue(), "a.zip": zipped({"a": SDPA})}
    assert len(mpsio.read_sdpa(f"{server.url}/{name}").value) == ORDER
    assert (len(server.requests), server.sent) == (1, len(server.files[name]))


@pytest.mark.parametrize("has_ranges", [True, False])
@pytest.mark.parametrize("name", ["c.zip", "c.tar", "c.zip.gz"])
def test_a_batch_fetches_an_archive_once(server, name, has_ranges):
    members = {f"m{cost:03}.mps": with_cost(cost) + b"* padding\n" * 80 for cost in range(200)}
    data = tarred(members, "w") if name == "c.tar" else zipped(members)
    server.files[name], server.has_ranges = gzip.compress(data) if name.endswith("gz") else data, has_ranges
    url = f"{server.url}/{name}"
    for place in (url, [f"{url}/{member}" for member in members]):
        server.requests, server.sent = [], 0
        assert costs(place) == list(range(200))
        assert len(server.requests) <= 5
        assert server.sent <= 1.2 * len(server.files[name])


@pytest.mark.parametrize("has_ranges", [True, False])
@pytest.mark.parametrize("name", ["c.zip", "c.tar", "c.tar.gz", "c.zip.gz"])
def test_convert_fetches_an_archive_once(server, tmp_path, name, has_ranges):
    members = {
        f"m{cost:03}.mps": with_cost(cost) + b"* %s\n" % os.urandom(2000).hex().encode()
        for cost in range(200)
    }
    data = tarred(members, "w") if ".tar" in name else zipped(members)
    server.files[name], server.has_ranges = gzip.compress(data) if name.endswith("gz") else data, has_ranges
    cli("convert", f"{server.url}/{name}", tmp_path, "--to", "npz", "--layout", "free")
    assert costs(tmp_path) == list(range(200))
    assert server.sent <= 1.2 * len(server.files[name])


def test_convert_streams_an_archive_that_is_too_large_to_copy(server, tmp_path):
    server.files["c.tar"] = tarred({f"m{cost}.mps": with_cost(cost) for cost in range(9)}, "w")
    cli("convert", f"{server.url}/c.tar", tmp_path, "--to", "npz", "--max-bytes", "1K")
    assert costs(tmp_path) == list(range(9))


def test_a_few_members_or_a_list_need_little_of_a_large_zip(server):
    members = {"a.mps": with_cost(1), "big.mps": os.urandom(4 << 20), "b.mps": with_cost(2)}
    server.files["c.zip"], url = zipped(members), f"{server.url}/c.zip"
    assert len(mpsio.find(url)) == 3
    assert costs([f"{url}/b.mps", f"{url}/a.mps"]) == [2, 1]
    assert server.sent < 20_000


@pytest.mark.parametrize("pack", [zipped, lambda members: tarred(members, "w")])
def test_a_changed_archive_is_listed_again(server, pack):
    name = "c.zip" if pack is zipped else "c.tar"
    for members in ({"a": with_cost(1), "z": SDPA}, {"b": with_cost(7), "a": with_cost(1250), "z": SDPA}):
        server.files[name] = pack(members)
        assert mpsio.read(f"{server.url}/{name}/a").c == mpsio.read(members["a"]).c


@pytest.mark.parametrize("cache", ["simplecache", "filecache", "blockcache"])
def test_caches_are_read_as_fsspec_reads_them(server, tmp_path, cache):
    server.files["a.mps"] = with_cost(1250)
    url, options = f"{cache}::{server.url}/a.mps", {cache: {"cache_storage": str(tmp_path)}}
    server.answers[""] = lambda handler: handler.answer(200, b'<a href="a.mps">', Content_Type="text/html")
    assert mpsio.read(url, storage_options=options).c == [1250]
    if cache != "blockcache":
        server.files["a.mps"] = MPS[:20]
        assert mpsio.read(url, storage_options=options).c == [1250]
        server.answers["a.mps"] = lambda handler: handler.answer(503)
        assert costs(url, storage_options=options) == [1250]


def test_the_root_of_a_zip_file_system_is_searched(tmp_path):
    (tmp_path / "c.zip").write_bytes(zipped({"a.mps": with_cost(1), "d/b.mps": with_cost(2)}))
    assert costs(f"zip://::{tmp_path}/c.zip") == [1, 2]


def test_ranges_stay_with_one_mirror_and_credentials_with_their_server(server):
    data, turns = zipped({"a.mps": with_cost(5), "b": SDPA}), itertools.count()
    with serving() as mirrors:
        mirrors.files |= {"0.zip": data, "1.zip": zipped({"c": SDPA, "d": SDPA})}
        server.answers["c.zip"] = lambda handler: handler.answer(
            302, Location=f"{mirrors.url}/{next(turns) % 2}.zip"
        )
        options = {"headers": {"Authorization": "Bearer s3cret"}}
        assert mpsio.read(f"{server.url}/c.zip/a.mps", storage_options=options).c == [5]
    assert [headers["Authorization"] for _, headers in server.requests] == ["Bearer s3cret"]
    assert {(path, headers["Authorization"]) for path, headers in mirrors.requests} == {("0.zip", None)}


def test_a_range_may_be_answered_with_the_whole_file(server):
    server.files["c.zip"] = zipped({"b": SDPA, "a.mps": with_cost(5)})

    def first_answer(handler):
        del server.answers["c.zip"]
        handler.do_GET()
        server.has_ranges = False

    server.answers["c.zip"] = first_answer
    assert mpsio.read(f"{server.url}/c.zip/a.mps").c == [5]


@pytest.mark.parametrize("page", [b"<form></form>", b'<input type="password"><a href="reset/">'])
@pytest.mark.parametrize("name", ["benchmark.zip", "models/"])
def test_a_login_page_is_no_empty_folder(server, page, name):
    server.answers[name] = lambda handler: handler.answer(302, Location="/login/?next=x")
    server.answers["login/"] = lambda handler: handler.answer(200, page, Content_Type="text/html")
    (error,) = costs(f"{server.url}/{name}")
    assert "login page" in str(error)


def test_an_empty_folder_is_one(server):
    page = b"<title>Index of /d</title>"
    server.answers["d/"] = lambda handler: handler.answer(200, page, Content_Type="text/html")
    assert mpsio.find(f"{server.url}/d/") == []


def test_an_unreadable_file_without_a_suffix_is_reported(server):
    server.files |= {"d/afiro": MPS, "d/blend": MPS}
    server.answers["d/afiro"] = lambda handler: handler.answer(503)
    error, cost = costs(f"{server.url}/d/")
    assert ("503" in str(error), cost) == (True, 2)


def test_a_circle_of_redirects_is_named(server):
    server.answers["a.mps"] = lambda handler: handler.answer(302, Location="/a.mps")
    with pytest.raises(OSError, match="redirects too often"):
        mpsio.read(f"{server.url}/a.mps")


@pytest.mark.parametrize("function", [mpsio.read, mpsio.find])
def test_a_url_in_a_path_object_keeps_its_secrets(function):
    with pytest.raises(OSError, match=r"127\.0\.0\.1[/\\]+a\.mps") as caught:
        function(Path("http://me:hunter2@127.0.0.1/a.mps?t=s3cret"))
    assert not {"hunter2", "s3cret"} & set(re.findall(r"\w+", str(caught.value)))
