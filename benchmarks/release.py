"""Compares this build with an installed release in one run, and sets each ratio beside its target.

A part is a function that takes the options and yields tables. To add one, write it and list it in PARTS.
"""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from benchmarks import corpus, instructions, passes, report, shapes, writers
from benchmarks.corpus import Files
from benchmarks.measure import Figure, excuse
from benchmarks.passes import Reader, Results, best, take_turns
from benchmarks.tables import Row, Table, ratio
from benchmarks.targets import BUILD, RELEASE, Target, at_most, in_units, times_as_fast, total

TULIPA = "corpus/large/tulipa-eu-672h.mps.gz"
AFIRO = "corpus/netlib/afiro.mps.gz"
AFIRO_REPEATS = 2_000
COUNTED_SIZE = 1_000_000  # nonzeros of the shapes under valgrind, which is slow
SERIAL_BYTES = 10_000_000
SMALL_BYTES = 20_000
ON_THREADS = {"mpsio-1": "one thread", "mpsio-2": "two threads"}


def _builds(options: Namespace, contender: str, **fields: Any) -> dict[str, Reader]:
    """The same reader from the release and from this build."""
    folders = {RELEASE: passes.installed(options.release), BUILD: None}
    return {name: Reader(contender, options.rounds, folder, **fields) for name, folder in folders.items()}


def _found(paths: list[Path], what: str, options: Namespace) -> list[Path]:
    if not paths:
        raise ValueError(f"{options.folder} does not hold {what}")
    return paths


def _miplib_files(options: Namespace) -> Files:
    return corpus.plain(_found(corpus.miplib(options.folder), "the MIPLIB set", options))


def _energy_files(options: Namespace) -> Files:
    sources = _found(corpus.energy(options.folder), "energy/*.lp.zst", options)
    return {path.name.removesuffix(".lp.zst"): writers.path("mpsio", path, ".mps") for path in sources}


def _tulipa_files(options: Namespace, suffix: str) -> tuple[Files, str]:
    """The model as each peer writes it, and a note on the peers that could not."""
    files, note, source = {}, "", options.folder / TULIPA
    for writer in writers.PEERS:
        try:
            files[f"tulipa by {writer}"] = writers.path(writer, source, suffix)
        except Exception as error:
            note += f"There is no file by {writer} ({excuse(writer, error)}).\n"
    return files, note


def _totals(results: Results, labels: Iterable[str], key: str = "seconds") -> dict[str, Figure]:
    """Each reader's sum of the best times of these files."""
    return {name: total(best(files[label], key) for label in labels) for name, files in results.items()}


def _speed_ups(
    options: Namespace, title: str, files: Files, targets: Mapping[str, Target], in_total: bool
) -> Table:
    """Time both builds of each contender in `targets`. A row is for a contender, or for it and one file."""
    readers = {
        f"{contender} of {build}": reader
        for contender in targets
        for build, reader in _builds(options, contender).items()
    }
    results = take_turns(readers, files)
    table = Table(f"{title}: seconds", note=report.remarks(results))
    for contender, target in targets.items():
        both = {build: results[f"{contender} of {build}"] for build in (RELEASE, BUILD)}
        way = ON_THREADS.get(contender, contender)
        groups = {way: list(files)} if in_total else {f"{label}, {way}": [label] for label in files}
        table.rows |= {name: target.row(_totals(both, labels)) for name, labels in groups.items()}
    return table


def _counted(options: Namespace, title: str, groups: Mapping[str, list[Path]], target: Target) -> Table:
    counts = instructions.count(_builds(options, "mpsio-1"), groups)
    rows = {label: target.row({name: counts[name][label] for name in counts}, 1e6) for label in groups}
    return Table(f"{title}: millions of instructions on one thread", rows)


def _instructions(options: Namespace) -> Iterator[Table]:
    paths = sorted(_miplib_files(options).values(), key=corpus.text_bytes)[:: options.every]
    label = f"{len(paths)} files, {sum(map(corpus.text_bytes, paths)) / 1e6:,.0f} MB"
    yield _counted(options, "MIPLIB set, plain", {label: paths}, at_most(0.5))


def _miplib(options: Namespace) -> Iterator[Table]:
    files = _miplib_files(options)
    targets = dict.fromkeys(ON_THREADS, times_as_fast(1.6))
    targets |= dict.fromkeys(["scan-1", "scan-2"], times_as_fast(1))
    yield _speed_ups(options, f"MIPLIB set, plain, {len(files)} files in total", files, targets, True)


def _energy(options: Namespace) -> Iterator[Table]:
    written, note = _tulipa_files(options, ".mps")
    targets = {"mpsio-1": times_as_fast(1.4), "mpsio-2": times_as_fast(1.5)}
    table = _speed_ups(options, "Energy models as MPS", _energy_files(options) | written, targets, False)
    table.note += note
    yield table


def _serial(options: Namespace) -> Iterator[Table]:
    large, energy = corpus.over(SERIAL_BYTES, _miplib_files(options)), _energy_files(options)
    results = take_turns(_builds(options, "serial"), large | energy)
    table = Table("Serial seconds of a one-thread read", note=report.remarks(results))
    groups = {f"{len(large)} MIPLIB files over 10 MB": list(large)} | {label: [label] for label in energy}
    for name, labels in groups.items():
        serial, whole = _totals(results, labels, "serial"), _totals(results, labels)
        shares = {
            f"% of read, {build}": in_units(ratio(serial[build], whole[build]), 0.01) for build in whole
        }
        table.rows[name] = at_most(0.5).row(serial) | shares
    yield table


def _shapes(options: Namespace) -> Iterator[Table]:
    names, size = [*shapes.FIVE, *shapes.RESPELT], options.size or COUNTED_SIZE
    groups = {name: [shapes.path(name, size)] for name in names}
    yield _counted(options, f"Shapes of {size:,} nonzeros", groups, at_most(1))
    size = options.size or shapes.SIZE
    table = Table(f"Shapes of {size:,} nonzeros: peak MB of the process")
    for contender, way in ON_THREADS.items():
        for name in names:
            path, readers = shapes.path(name, size), _builds(options, contender)
            peaks = {build: passes.memory(reader, path).peak for build, reader in readers.items()}
            table.rows[f"{name}, {way}"] = at_most(1.05).row(peaks)
    yield table


def _beside_numnom(options: Namespace, contender: str, files: Files) -> Results:
    return take_turns(_builds(options, contender) | {"numnom": Reader("numnom", options.rounds)}, files)


def _file_by_file(results: Results, build: str) -> tuple[Row, list[str]]:
    """A build against numnom on each file that numnom reads: a row, and the files where it is not faster."""
    peer = report.times({"results": results}, "numnom")
    ours = report.times({"results": results}, build)
    speed_ups = {label: peer[label] / ours[label] if label in ours else 0.0 for label in peer}
    ranked = sorted(speed_ups, key=speed_ups.__getitem__)
    slower = [f"{label} ({speed_ups[label]:.2f})" for label in ranked if speed_ups[label] <= 1]
    row = {
        "Files": len(peer),
        "Faster": len(peer) - len(slower),
        "Worst, times as fast": f"{speed_ups[ranked[0]]:.2f} ({ranked[0]})" if peer else "-",
        "Target": "all faster",
        "Met": "-" if not peer else "NO" if slower else "yes",
    }
    return row, slower


def _small(options: Namespace) -> Iterator[Table]:
    afiro = corpus.plain([options.folder / AFIRO])
    results = take_turns(_builds(options, "mpsio", repeats=AFIRO_REPEATS), afiro)
    rows = {"afiro": at_most(0.4).row(_totals(results, afiro), 1e-6)}
    yield Table(f"The best of {AFIRO_REPEATS:,} reads: microseconds", rows, report.remarks(results))

    files = corpus.over(SMALL_BYTES, _miplib_files(options) | corpus.plain(corpus.netlib(options.folder)))
    results = _beside_numnom(options, "mpsio", files)
    table = Table("MIPLIB and netlib files over 20 kB, each against numnom", note=report.remarks(results))
    for build in (RELEASE, BUILD):
        table.rows[build], slower = _file_by_file(results, build)
        if slower:
            table.note += f"\nSlower than numnom in {build}: {', '.join(slower)}.\n"
    yield table


def _quadratic(options: Namespace) -> Iterator[Table]:
    files = corpus.over(
        report.QUADRATIC_BYTES, {path.stem: path for path in corpus.maros_meszaros(options.folder)}
    )
    _found(list(files.values()), "Maros-Meszaros files over 200 kB", options)
    results = _beside_numnom(options, "mpsio-2", {name: corpus.named_mps(files[name]) for name in files})
    shared = list(report.times({"results": results}, "numnom")) or list(files)
    seconds = _totals(results, shared)
    table = Table(f"{len(shared)} Maros-Meszaros files over 200 kB, in total, on two threads: seconds")
    table.note = report.remarks(results)
    for build in (RELEASE, BUILD):
        figures = {"mpsio": seconds[build], "numnom": seconds["numnom"]}
        table.rows[build] = figures | times_as_fast(2.5).judge(seconds["numnom"], seconds[build])
    yield table


PARTS: dict[str, Callable[[Namespace], Iterator[Table]]] = {
    "instructions": _instructions,
    "miplib": _miplib,
    "energy": _energy,
    "serial": _serial,
    "shapes": _shapes,
    "small": _small,
    "quadratic": _quadratic,
}


def run(options: Namespace) -> Iterator[Table]:
    """Compare this build with an installed release, and give each ratio beside its target."""
    passes.installed(options.release)  # a wrong folder should fail before any files are made
    for name in options.parts:
        print(f"Measuring {name}", file=sys.stderr)
        yield from PARTS[name](options)
