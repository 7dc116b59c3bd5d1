"""The same contenders under pytest-benchmark, for its statistics and its comparisons between commits."""

import pytest

import mpsio
from benchmarks import contenders, corpus, shapes
from benchmarks.contenders import PEERS, READERS
from tests.fuzz import packer

pytestmark = pytest.mark.filterwarnings("ignore::mpsio.ParseWarning")
each_shape = pytest.mark.parametrize("shape", shapes.FIVE)


@pytest.fixture
def timed(benchmark):
    def run(group, name, contender, *arguments):
        if (package := name.split()[0]) in PEERS:
            pytest.importorskip("libcuopt_client" if package == "cuopt" else package)
        benchmark.group = group
        return benchmark.pedantic(contender, arguments, rounds=3).sizes

    return run


def sizes(shape):
    return shape.rows, shape.cols, shape.nonzeros


@each_shape
@pytest.mark.parametrize("name", [*contenders.THREADS, *PEERS])
def test_read(timed, name, shape, size):
    assert timed(f"read {shape}", name, READERS[name], shapes.path(shape, size)) == sizes(
        shapes.FIVE[shape](size)
    )


@pytest.mark.parametrize("path", corpus.compressed("large"), ids=corpus.label)
@pytest.mark.parametrize("form", ["plain", "gzip"])
@pytest.mark.parametrize("name", [*contenders.THREADS, "numnom"])
def test_read_large(timed, name, form, path):
    path = corpus.decompressed(path) if form == "plain" else path
    assert timed(f"read {path.name}", name, READERS[name], path)[:2] == contenders.scan(path).sizes[:2]


@pytest.mark.parametrize("shape", shapes.AWKWARD)
def test_read_awkward(timed, shape, size):
    assert timed("awkward", shape, contenders.read, shapes.path(shape, size)) == sizes(
        shapes.AWKWARD[shape](size)
    )


@pytest.fixture(scope="module")
def packed_twins(tmp_path_factory, request):
    """One random problem, in netlib's packed form and in fixed MPS. The packer is slow, so it is smaller."""
    columns = max(int(request.config.getoption("size")) // 25, 10)
    problem = packer.random_problem(0, rows=columns // 2, columns=columns)
    folder = tmp_path_factory.mktemp("packed")
    (folder / "packed").write_bytes(packer.pack(problem))
    (folder / "expanded").write_bytes(packer.expand(problem))
    return folder, columns


@pytest.mark.parametrize("form", ["packed", "expanded"])
def test_read_packed(benchmark, packed_twins, form):
    folder, columns = packed_twins
    benchmark.group = "netlib's packed form, on one thread"
    model = benchmark.pedantic(mpsio.read, (folder / form,), {"threads": 1}, rounds=7)
    assert len(model.c) == columns


def test_read_quadratic(timed, size):
    entries = max(size // 5, shapes.MIN_SIZE)
    assert timed("quadratic", "read", contenders.read, shapes.path("quadratic", entries))[0] == entries // 10


@each_shape
@pytest.mark.parametrize("name", contenders.SCANNERS)
def test_scan(timed, name, shape, size):
    found = timed(f"scan {shape}", name, contenders.SCANNERS[name], shapes.path(shape, size))
    assert found == sizes(shapes.FIVE[shape](size))


@pytest.mark.parametrize("name", contenders.SDPA_READERS)
def test_read_sdpa(timed, name, size):
    assert timed("sdpa", name, contenders.SDPA_READERS[name], shapes.path("sdpa", size)) == (
        size // 100 * 100,
    )


@pytest.mark.parametrize("name", contenders.ROUTINES)
def test_routine(timed, name, size):
    timed("routines", name, contenders.ROUTINES[name], shapes.path("fixed", size))


@each_shape
@pytest.mark.parametrize("name", contenders.WRITERS)
def test_write(timed, name, shape, size, tmp_path):
    pytest.importorskip(name.partition("-")[0])
    target = tmp_path / "model.mps"
    timed(f"write {shape}", name, contenders.writer(name, shapes.path(shape, size), target))
    assert contenders.scan(target).sizes == sizes(shapes.FIVE[shape](size))
    target.unlink()


@each_shape
def test_load_npz(timed, shape, size, tmp_path):
    mpsio.write(mpsio.read(shapes.path(shape, size)), target := tmp_path / "model.npz")
    assert timed(f"read {shape}", "npz", contenders.read, target) == sizes(shapes.FIVE[shape](size))
    target.unlink()


@pytest.mark.parametrize("collection", ["miplib2017", "small netlib"])
@pytest.mark.parametrize("name", contenders.BATCH_READERS)
def test_many_files(timed, name, collection):
    paths = corpus.compressed(collection) if collection == "miplib2017" else corpus.small()
    if not paths:
        pytest.skip(f"needs {corpus.root()}")
    found = timed(collection, name, contenders.BATCH_READERS[name], paths)
    assert found[1] == sum(mpsio.scan(path).cols for path in paths)
