import gc
import gzip
import io
import itertools
import multiprocessing
import os
import pickle
import sys
import tarfile
import threading
import time
import warnings
import weakref
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from cli_helpers import BAD, DOUBTFUL, PLAN, SMALL_SDP, cli, cli_json, local_cluster, put, text_of
from write_helpers import full_model, wide_model, written

import mpsio
from mpsio import _batch
from mpsio._base import tuning as _tuning
from mpsio._batch import pool, snapshot

each_pool_size = pytest.mark.parametrize("workers", [1, 3])


@pytest.fixture
def paths(tmp_path):
    """The cost in each file is its position."""
    return [put(tmp_path / f"m{k:02}.mps", text_of(f"m{k}", k)) for k in range(20)]


def cost(model):
    return model.c[0]


@each_pool_size
def test_every_format_is_read_and_a_bad_file_stops_nothing(tmp_path, workers):
    mpsio.write(mpsio.read(PLAN), tmp_path / "plan.npz")
    given = [PLAN, put(tmp_path / "bad", BAD), str(SMALL_SDP), tmp_path / "none", tmp_path / "plan.npz", 7]
    found = list(mpsio.read_many([*given, text_of().encode()], workers=workers))
    assert [record.path for record in found[:-1]] == given
    kinds = [type(value if error is None else error) for _, value, error in found]
    model, sdp = mpsio.Model, mpsio.SDPModel
    assert kinds == [model, mpsio.ParseError, sdp, FileNotFoundError, model, TypeError, model]
    assert (found[1].value, found[1].error.line) == (None, 6)


def test_order_holds_when_later_files_finish_first(paths):
    overtaken = threading.Event()

    def slow_first(model):
        if model.name == "m0":
            assert overtaken.wait(10)
        elif model.name == "m5":
            overtaken.set()
        return model.c[0]

    assert [record.value for record in mpsio.read_many(paths, slow_first, workers=2)] == list(range(20))


@each_pool_size
def test_only_a_few_files_a_worker_are_taken_or_kept(paths, workers):
    taken, alive = [], weakref.WeakSet()
    endless = (taken.append(path) or path for path in itertools.cycle(paths))
    records = mpsio.read_many(endless, lambda model: alive.add(model) or model, workers)
    assert taken == []
    for done in range(60):
        assert next(records).value.c[0] == done % 20
        assert len(taken) <= done + pool.JOBS_A_WORKER * workers
        assert len(alive) <= pool.JOBS_A_WORKER * workers
    records.close()


def test_a_kept_error_does_not_keep_its_model(paths):
    alive = weakref.WeakSet()
    errors = [record.error for record in mpsio.read_many(paths, lambda model: alive.add(model) or 1 / 0)]
    gc.collect()
    assert ({type(error) for error in errors}, len(alive)) == ({ZeroDivisionError}, 0)


def test_closing_stops_the_reads_under_way():
    chunks, closed = [], threading.Event()

    def progress(done, total):
        if total > 1000:
            chunks.append(done)
            closed.wait(10)

    long = ("* padding\n" * 100_000 + text_of()).encode()
    with _tuning.override(chunk_size=1000):
        records = mpsio.read_many([text_of().encode(), *[long] * 20], workers=2, progress=progress)
        assert next(records).error is None
        records.close()
        closed.set()
        for thread in threading.enumerate():
            if thread.name.startswith("mpsio_"):
                thread.join(10)
    assert len(chunks) <= 2


@each_pool_size
def test_a_fault_of_the_iterable_comes_after_the_files_before_it(paths, workers):
    def faulty():
        yield from paths[:2]
        raise KeyError("listing")

    records = mpsio.read_many(faulty(), cost, workers)
    assert [next(records).value, next(records).value] == [0, 1]
    with pytest.raises(KeyError):
        next(records)


@pytest.mark.parametrize(
    ("count", "settings", "threads"),
    [(20, {}, 1), (20, {"workers": 2}, 4), (4, {}, 2), (1, {}, 8), (20, {"threads": 3}, 3)],
)
def test_the_cores_are_shared_out(paths, monkeypatch, count, settings, threads):
    seen = set()
    monkeypatch.setattr(pool, "usable_cores", lambda: 8)
    monkeypatch.setattr(_batch, "read_any", lambda _, options: seen.add(options["threads"]))
    list(mpsio.read_many(paths[:count], **settings))
    assert seen == {threads}


@pytest.mark.parametrize(
    "wrong",
    [{"workers": 0}, {"workers": 1.5}, {"func": 4}, {"executor": "host"}, {"layout": "x"}, {"progress": 1}],
)
def test_wrong_arguments_raise_at_the_call(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        mpsio.read_many([], **wrong)


def test_one_buffer_or_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="iterable of paths"):
        mpsio.read_many(PLAN.read_bytes())
    with pytest.raises(TypeError, match="unknown option"):
        mpsio.read_many([], colour=1)


def test_warnings_reach_the_caller_even_with_a_func(tmp_path):
    given = [put(tmp_path / "doubt.mps", DOUBTFUL), PLAN]
    with pytest.warns(mpsio.ParseWarning) as caught:
        assert [record.value for record in mpsio.read_many(given, cost)] == [1, 45]
    assert [(warning.message.line, warning.filename) for warning in caught] == [(8, __file__)]
    with warnings.catch_warnings(action="error"):
        first, second = mpsio.read_many(given, cost)
    assert (type(first.error), second.value) == (mpsio.ParseWarning, 45)
    assert isinstance(next(mpsio.read_many(given, strict=True)).error, mpsio.ParseError)


@pytest.fixture(params=[snapshot.MAX_COPY_SIZE, 10], ids=["copied", "too large to copy"])
def each_copy_limit(request, monkeypatch):
    monkeypatch.setattr(snapshot, "MAX_COPY_SIZE", request.param)


def padded(k):
    return ("* padding\n" * 30_000 + text_of(cost=k)).encode()


def tar_members(folder, mode):
    with tarfile.open(folder / "all.tar.gz", "w:gz") as tar:
        for k in range(12):
            forms = padded(k), gzip.compress(padded(k)), written(mpsio.Model([k]), format="npz")
            tar.add(put(folder / "member", forms[k % 3]), f"m{k}")
    with tarfile.open(folder / "all.tar.gz", mode) as tar:
        yield from map(tar.extractfile, tar)


def closed_at_once(folder, mode):
    for k in range(12):
        with open(put(folder / "rewritten.mps", padded(k)), mode) as file:
            yield file


def refilled(_, wrap):
    buffer = bytearray(len(padded(0)) + 1)
    for k in range(12):
        buffer[:] = padded(k).ljust(len(buffer))
        yield wrap(buffer)


@pytest.mark.parametrize(
    ("sources", "variant"),
    [
        (tar_members, "r:gz"),
        (tar_members, "r|gz"),
        (closed_at_once, "rb"),
        (closed_at_once, "r"),
        (refilled, memoryview),
    ],
)
def test_sources_that_share_a_file_or_a_buffer(tmp_path, each_copy_limit, sources, variant):
    records = mpsio.read_many(sources(tmp_path, variant), cost, workers=3)
    assert [error or value for _, value, error in records] == list(range(12))


def test_open_files_fail_as_they_do_alone(tmp_path, each_copy_limit):
    def outcomes(workers):
        with open(put(tmp_path / "bad.mps", BAD), "rb") as bad, open(PLAN, "rb") as closed:
            closed.close()
            cut = gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(padded(1))[:-20]))
            twice = io.BytesIO(padded(2))
            records = list(mpsio.read_many([bad, closed, cut, None, twice, twice], cost, workers))
        return [value if error is None else (type(error), str(error)) for _, value, error in records]

    found = outcomes(3)
    assert found == outcomes(1)
    assert ("bad.mps:6:" in found[0][1], found[2][0], found[4]) == (True, EOFError, 2)


def test_a_model_knows_its_size():
    count = 20_000
    sdp = mpsio.SDPModel(
        [1], [count], matrix=[1] * count, block=[0] * count, row=[0] * count, col=range(count), value=1
    )
    quadratic = mpsio.Model(
        [1] * 200, [[1] * 200], Q=np.ones((200, 200)), quadratic_rows={0: np.ones((200, 200))}
    )
    for model in (mpsio.read(written(wide_model())), quadratic, sdp, mpsio.read_sdpa(written(sdp))):
        assert sys.getsizeof(model) == pytest.approx(len(pickle.dumps(model)), rel=0.05)
    assert sys.getsizeof(full_model()) < 20_000


def test_an_executor_is_left_running(paths):
    with ThreadPoolExecutor(2) as executor:
        locks = [
            record.value for record in mpsio.read_many(paths, lambda _: threading.Lock(), None, executor)
        ]
        assert len(set(locks)) == 20
        assert executor.submit(int).result() == 0


class Stubborn(Exception):
    """Pickles, but does not unpickle."""

    def __init__(self, first, second):
        super().__init__(f"{first} {second}")


def awkward(model):
    if model.name == "m1":
        raise Stubborn("not", "again")
    if model.name == "m2":
        raise KeyError(threading.Lock())
    return {"m3": threading.Lock(), "m4": Stubborn(1, 2)}.get(model.name, model.c[0])


def check_awkward(records):
    errors = [type(record.error) for record in records[1:5]]
    assert errors == [RuntimeError, RuntimeError, pickle.PickleError, pickle.PickleError]
    assert "Stubborn: not again" in str(records[1].error)
    assert "in awkward" in records[1].error.__notes__[0]
    assert [record.value for record in records[5:]] == list(range(5, 20))


def fatal(name, model):
    if model.name == name:
        os._exit(1)
    return model.c[0]


def test_a_process_pool(paths, tmp_path, monkeypatch):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        check_awkward(list(mpsio.read_many(paths, awkward, executor=executor)))
        monkeypatch.chdir(put(tmp_path / "bad.mps", BAD).parent)  # after the worker has started
        good, bad = mpsio.read_many(["m07.mps", "bad.mps"], executor=executor)
        assert (good.path, good.value.col_names, bad.error.line) == ("m07.mps", ["x"], 6)

        records = list(mpsio.read_many(paths, partial(fatal, "m2"), executor=executor))
        assert [record.value for record in records[:2]] == [0, 1]
        assert [isinstance(record.error, BrokenExecutor) for record in records[2:]] == [True] * 18


@pytest.fixture(scope="module")
def client():
    with local_cluster(n_workers=2, processes=True) as client:
        yield client


def test_dask_runs_lambdas_in_other_processes(client, paths):
    class Local:
        pass

    records = list(mpsio.read_many(paths, lambda model: (model.c[0], os.getpid(), Local()), executor=client))
    costs, pids, objects = zip(*(record.value for record in records), strict=True)
    assert costs == tuple(range(20))
    assert os.getpid() not in pids
    assert isinstance(objects[0], Local)
    check_awkward(list(mpsio.read_many(paths, awkward, executor=client)))
    assert [record.value for record in mpsio.read_many(paths[:3], cost, 2, client.get_executor())] == [
        0,
        1,
        2,
    ]


def test_dask_reads_a_changed_file_again(client, paths):
    first = mpsio.read_many(paths, executor=client)
    assert next(first).value.c[0] == 0
    put(paths[1], text_of(cost=99))
    assert next(mpsio.read_many(paths[1:], executor=client)).value.c[0] == 99


@pytest.mark.parametrize("is_wrapped", [False, True])
def test_an_executor_that_caches_reads_a_changed_file_again(client, paths, is_wrapped):
    held = []  # Dask keeps a result for as long as a future refers to it

    class Holding:
        def submit(self, task):
            held.append(client.submit(task))
            return held[-1]

    executor = Holding() if is_wrapped else client.get_executor(pure=True)
    for value in range(5):
        put(paths[0], text_of(cost=value))
        assert next(mpsio.read_many(paths[:1], executor=executor)).value.c[0] == value


def test_dask_takes_open_files(client, tmp_path, each_copy_limit):
    records = mpsio.read_many(tar_members(tmp_path, "r|gz"), lambda model: model.c[0], executor=client)
    assert [error or value for _, value, error in records] == list(range(12))


def test_dask_is_told_the_size_of_a_result():
    sizeof = pytest.importorskip("dask.sizeof").sizeof
    model = wide_model()
    assert sizeof(_batch.Outcome((model, []))) > sizeof(model) > model.A.data.nbytes + model.c.nbytes


def test_the_commands_run_on_dask(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    put("in/good.mps", text_of())
    put("in/bad.mps", BAD)
    remote = ("--scheduler", client.scheduler.address)
    for command in ("info", "check"):
        assert cli_json(command, "in", *remote, status=1) == cli_json(command, "in", status=1)
    assert cli("convert", "in", "out", "--to", "npz", *remote, status=1).stdout.startswith("1 converted")
    assert mpsio.read("out/good.npz").name == "m"


def test_dask_goes_on_when_a_worker_is_killed(client, paths, tmp_path):
    def kill_once(model):
        if model.name == "m6" and not (mark := tmp_path / "killed").exists():
            mark.write_text(str(os.getpid()))
            os.kill(os.getpid(), 9)
        return model.c[0]

    before = set(client.run(os.getpid).values())
    assert [record.value for record in mpsio.read_many(paths, kill_once, executor=client)] == list(range(20))
    assert int((tmp_path / "killed").read_text()) in before - set(client.run(os.getpid).values())


def test_dask_blames_only_the_file_that_kills_every_worker(paths):
    def deadly(model):
        time.sleep(0.02)  # so that others queue behind it
        return fatal("m1", model)

    # Dask gives up on a worker that dies while it starts, and would then wait for ever. So it is given more
    # workers than the file can kill: one at first, and one when the file is tried alone.
    with local_cluster(allowed_failures=0, n_workers=3, processes=True) as client:
        records = list(mpsio.read_many(paths[:8], deadly, executor=client))
    assert [record.value for record in records] == [0, None, *range(2, 8)]
    assert type(records[1].error).__name__ == "KilledWorker"
