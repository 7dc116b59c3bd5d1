"""What the parts share: their files, the two builds, and tables of ratios."""

from argparse import Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from benchmarks import corpus, instructions, passes, report, writers
from benchmarks.corpus import Files
from benchmarks.measure import Figure, excuse
from benchmarks.passes import Item, Reader, Results, best, take_turns
from benchmarks.tables import Row, Table
from benchmarks.targets import BUILD, RELEASE, Target, total

TULIPA = "corpus/large/tulipa-eu-672h.mps.gz"
AFIRO = "corpus/netlib/afiro.mps.gz"
AFIRO_REPEATS = 2_000
ON_THREADS = {"mpsio-1": "one thread", "mpsio-2": "two threads"}


def builds(options: Namespace, contender: str, **fields: Any) -> dict[str, Reader]:
    """The same reader from the release and from this build."""
    folders = {RELEASE: passes.installed(options.release), BUILD: None}
    return {name: Reader(contender, options.rounds, folder, **fields) for name, folder in folders.items()}


def found(paths: list[Path], what: str, options: Namespace) -> list[Path]:
    if not paths:
        raise ValueError(f"{options.folder} does not hold {what}")
    return paths


def published_miplib(options: Namespace) -> Files:
    paths = found(corpus.miplib(options.folder), "the MIPLIB set", options)
    return {corpus.label(path): path for path in paths}


def miplib_files(options: Namespace) -> Files:
    return corpus.plain(published_miplib(options).values())


def energy_files(options: Namespace) -> Files:
    sources = found(corpus.energy(options.folder), "energy/*.lp.zst", options)
    return {path.name.removesuffix(".lp.zst"): writers.path("mpsio", path, ".mps") for path in sources}


def tulipa_files(options: Namespace, suffix: str) -> tuple[Files, str]:
    """The model as each peer writes it, and a note on the peers that could not."""
    files, note, source = {}, "", options.folder / TULIPA
    for writer in writers.PEERS:
        try:
            files[f"tulipa by {writer}"] = writers.path(writer, source, suffix)
        except Exception as error:
            note += f"There is no file by {writer} ({excuse(writer, error)}).\n"
    return files, note


def totals(results: Results, labels: Iterable[str], key: str = "seconds") -> dict[str, Figure]:
    """Each reader's sum of the best times of these files."""
    return {name: total(best(files[label], key) for label in labels) for name, files in results.items()}


def speed_ups(
    options: Namespace, title: str, files: Mapping[str, Item], targets: Mapping[str, Target], in_total: bool
) -> Table:
    """Time both builds of each contender in `targets`. A row is for a contender, or for it and one file."""
    readers = {
        f"{contender} of {build}": reader
        for contender in targets
        for build, reader in builds(options, contender).items()
    }
    results = take_turns(readers, files)
    table = Table(f"{title}: seconds", note=report.remarks(results))
    for contender, target in targets.items():
        both = {build: results[f"{contender} of {build}"] for build in (RELEASE, BUILD)}
        way = ON_THREADS.get(contender, contender)
        groups = {way: list(files)} if in_total else {f"{label}, {way}": [label] for label in files}
        table.rows |= {name: target.row(totals(both, labels)) for name, labels in groups.items()}
    return table


def counted(options: Namespace, title: str, groups: Mapping[str, list[Path]], target: Target) -> Table:
    counts = instructions.count(builds(options, "mpsio-1"), groups)
    rows = {label: target.row({name: counts[name][label] for name in counts}, 1e6) for label in groups}
    return Table(f"{title}: millions of instructions on one thread", rows)


def repeated(options: Namespace, label: str, path: Path, target: Target) -> Table:
    """Time a file that is too small to be timed by one read."""
    results = take_turns(builds(options, "mpsio", repeats=AFIRO_REPEATS), {label: path})
    rows = {label: target.row(totals(results, [label]), 1e-6)}
    return Table(f"The best of {AFIRO_REPEATS:,} reads: microseconds", rows, report.remarks(results))


def file_by_file(ours: Mapping[str, float], other: Mapping[str, float]) -> tuple[Row, list[str]]:
    """Compare on each file that the other reads. Gives a row, and the files where ours is not faster."""
    gains = {label: other[label] / ours[label] if label in ours else 0.0 for label in other}
    ranked = sorted(gains, key=gains.__getitem__)
    slower = [f"{label} ({gains[label]:.2f})" for label in ranked if gains[label] <= 1]
    row = {
        "Files": len(other),
        "Faster": len(other) - len(slower),
        "Worst, times as fast": f"{gains[ranked[0]]:.2f} ({ranked[0]})" if other else "-",
        "Target": "all faster",
        "Met": "-" if not other else "NO" if slower else "yes",
    }
    return row, slower


def seconds_of(results: Results, reader: str) -> dict[str, float]:
    """A reader's best time for each file that it read."""
    return report.times({"results": results}, reader)
