"""The parts that read LP files."""

from argparse import Namespace
from collections.abc import Iterator

from benchmarks import corpus, passes, report
from benchmarks.corpus import Files
from benchmarks.passes import take_turns
from benchmarks.release.comparing import ON_THREADS, builds, counted, found, speed_ups, totals, tulipa_files
from benchmarks.tables import Table, ratio
from benchmarks.targets import BUILD, RELEASE, at_most, times_as_fast


def _files(options: Namespace) -> tuple[Files, str]:
    """The published files, and one model as each peer writes it. Also a note on peers that could not."""
    large = sorted((options.folder / "lp/large").glob("*.lp.xz"))
    paths = found(corpus.energy(options.folder) + large, "energy/*.lp.zst or lp/large/*.lp.xz", options)
    written, note = tulipa_files(options, ".lp")
    return {path.name.partition(".lp")[0]: corpus.decompressed(path) for path in paths} | written, note


def _instructions(options: Namespace) -> Iterator[Table]:
    files, _ = _files(options)
    yield counted(options, "LP files", {label: [path] for label, path in files.items()}, at_most(0.45))


def _time(options: Namespace) -> Iterator[Table]:
    files, note = _files(options)
    targets = {"mpsio-1": times_as_fast(2), "mpsio-2": times_as_fast(2.2)}
    table = speed_ups(options, f"{len(files)} LP files in total", files, targets, True)
    table.note += note
    yield table


def _serial(options: Namespace) -> Iterator[Table]:
    files, _ = _files(options)
    results = take_turns(builds(options, "serial"), files)
    table = Table("LP files: serial share of a one-thread read", note=report.remarks(results))
    for name, labels in ({label: [label] for label in files} | {"all": list(files)}).items():
        serial, whole = totals(results, labels, "serial"), totals(results, labels)
        row = {RELEASE: ratio(serial[RELEASE], whole[RELEASE])}
        table.rows[name] = row | at_most(0.2).judge(whole[BUILD], serial[BUILD])
    yield table


def _memory(options: Namespace) -> Iterator[Table]:
    files, _ = _files(options)
    table = Table("LP files: peak MB of the process")
    for contender, way in ON_THREADS.items():
        for label, path in files.items():
            peaks = {
                name: passes.memory(reader, path).peak for name, reader in builds(options, contender).items()
            }
            table.rows[f"{label}, {way}"] = at_most(1).row(peaks)
    yield table


PARTS = {"lp-instructions": _instructions, "lp-time": _time, "lp-serial": _serial, "lp-memory": _memory}
