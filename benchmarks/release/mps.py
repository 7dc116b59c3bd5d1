"""The parts that read plain MPS."""

from argparse import Namespace
from collections.abc import Iterator

from benchmarks import corpus, passes, report, shapes
from benchmarks.corpus import Files
from benchmarks.passes import Reader, Results, take_turns
from benchmarks.release.comparing import (
    AFIRO,
    ON_THREADS,
    builds,
    counted,
    energy_files,
    file_by_file,
    found,
    miplib_files,
    repeated,
    seconds_of,
    speed_ups,
    totals,
    tulipa_files,
)
from benchmarks.tables import Table, ratio
from benchmarks.targets import BUILD, RELEASE, at_most, in_units, times_as_fast

COUNTED_SIZE = 1_000_000  # nonzeros of the shapes under valgrind, which is slow
SERIAL_BYTES = 10_000_000
SMALL_BYTES = 20_000


def _instructions(options: Namespace) -> Iterator[Table]:
    paths = sorted(miplib_files(options).values(), key=corpus.text_bytes)[:: options.every]
    label = f"{len(paths)} files, {sum(map(corpus.text_bytes, paths)) / 1e6:,.0f} MB"
    yield counted(options, "MIPLIB set, plain", {label: paths}, at_most(0.5))


def _miplib(options: Namespace) -> Iterator[Table]:
    files = miplib_files(options)
    targets = dict.fromkeys(ON_THREADS, times_as_fast(1.6))
    targets |= dict.fromkeys(["scan-1", "scan-2"], times_as_fast(1))
    yield speed_ups(options, f"MIPLIB set, plain, {len(files)} files in total", files, targets, True)


def _energy(options: Namespace) -> Iterator[Table]:
    written, note = tulipa_files(options, ".mps")
    targets = {"mpsio-1": times_as_fast(1.4), "mpsio-2": times_as_fast(1.5)}
    table = speed_ups(options, "Energy models as MPS", energy_files(options) | written, targets, False)
    table.note += note
    yield table


def _serial(options: Namespace) -> Iterator[Table]:
    large, energy = corpus.over(SERIAL_BYTES, miplib_files(options)), energy_files(options)
    results = take_turns(builds(options, "serial"), large | energy)
    table = Table("Serial seconds of a one-thread read", note=report.remarks(results))
    groups = {f"{len(large)} MIPLIB files over 10 MB": list(large)} | {label: [label] for label in energy}
    for name, labels in groups.items():
        serial, whole = totals(results, labels, "serial"), totals(results, labels)
        shares = {
            f"% of read, {build}": in_units(ratio(serial[build], whole[build]), 0.01) for build in whole
        }
        table.rows[name] = at_most(0.5).row(serial) | shares
    yield table


def _shapes(options: Namespace) -> Iterator[Table]:
    names, size = [*shapes.FIVE, *shapes.RESPELT], options.size or COUNTED_SIZE
    groups = {name: [shapes.path(name, size)] for name in names}
    yield counted(options, f"Shapes of {size:,} nonzeros", groups, at_most(1))
    size = options.size or shapes.SIZE
    table = Table(f"Shapes of {size:,} nonzeros: peak MB of the process")
    for contender, way in ON_THREADS.items():
        for name in names:
            path, readers = shapes.path(name, size), builds(options, contender)
            peaks = {build: passes.memory(reader, path).peak for build, reader in readers.items()}
            table.rows[f"{name}, {way}"] = at_most(1.05).row(peaks)
    yield table


def _beside_numnom(options: Namespace, contender: str, files: Files) -> Results:
    return take_turns(builds(options, contender) | {"numnom": Reader("numnom", options.rounds)}, files)


def _small(options: Namespace) -> Iterator[Table]:
    yield repeated(options, "afiro", corpus.decompressed(options.folder / AFIRO), at_most(0.4))

    files = corpus.over(SMALL_BYTES, miplib_files(options) | corpus.plain(corpus.netlib(options.folder)))
    results = _beside_numnom(options, "mpsio", files)
    table = Table("MIPLIB and netlib files over 20 kB, each against numnom", note=report.remarks(results))
    for build in (RELEASE, BUILD):
        table.rows[build], slower = file_by_file(seconds_of(results, build), seconds_of(results, "numnom"))
        if slower:
            table.note += f"\nSlower than numnom in {build}: {', '.join(slower)}.\n"
    yield table


def _quadratic(options: Namespace) -> Iterator[Table]:
    files = corpus.over(
        report.QUADRATIC_BYTES, {path.stem: path for path in corpus.maros_meszaros(options.folder)}
    )
    found(list(files.values()), "Maros-Meszaros files over 200 kB", options)
    results = _beside_numnom(options, "mpsio-2", {name: corpus.named_mps(files[name]) for name in files})
    shared = list(seconds_of(results, "numnom")) or list(files)
    seconds = totals(results, shared)
    table = Table(f"{len(shared)} Maros-Meszaros files over 200 kB, in total, on two threads: seconds")
    table.note = report.remarks(results)
    for build in (RELEASE, BUILD):
        figures = {"mpsio": seconds[build], "numnom": seconds["numnom"]}
        table.rows[build] = figures | times_as_fast(2.5).judge(seconds["numnom"], seconds[build])
    yield table


PARTS = {
    "instructions": _instructions,
    "miplib": _miplib,
    "energy": _energy,
    "serial": _serial,
    "shapes": _shapes,
    "small": _small,
    "quadratic": _quadratic,
}
