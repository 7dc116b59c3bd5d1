"""The parts that read compressed text and the binary form."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from benchmarks import corpus, passes, report, writers
from benchmarks.passes import Reader, take_turns
from benchmarks.release.comparing import (
    AFIRO,
    ON_THREADS,
    builds,
    energy_files,
    file_by_file,
    miplib_files,
    published_miplib,
    repeated,
    seconds_of,
    speed_ups,
    totals,
)
from benchmarks.tables import Table, ratio
from benchmarks.targets import BUILD, at_most, times_as_fast, total

MOST_EXTRA_MEGABYTES = 32
CACHED_BYTES = 100_000  # of text, from which the binary form should beat gzip


def _gzip(options: Namespace) -> Iterator[Table]:
    files = published_miplib(options)
    results = take_turns(builds(options, "mpsio-2") | {"inflating": Reader("floor", options.rounds)}, files)
    seconds = totals(results, files)
    row = times_as_fast(1.8).row(seconds)
    row |= {
        "Inflating alone": seconds["inflating"],
        "Ratio to that": ratio(seconds[BUILD], seconds["inflating"]),
    }
    title = f"MIPLIB set in gzip, {len(files)} files in total: seconds"
    yield Table(title, {"two threads": row}, report.remarks(results))

    with corpus.as_collection(files.values()) as forms:
        yield speed_ups(options, "The same by read_many", forms, {"collection": times_as_fast(1.5)}, False)


def _codecs(options: Namespace) -> Iterator[Table]:
    times = Table("Energy models as compressed MPS, on two threads: seconds")
    memory = Table("The same: peak MB of the process")
    reader = Reader("mpsio-2", options.rounds)
    for label, plain in energy_files(options).items():
        forms = {codec: writers.path("mpsio", plain, f".mps.{codec}") for codec in ("zst", "gz")}
        results = take_turns(
            {"read": reader, "floor": Reader("floor", options.rounds)}, forms | {"plain": plain}
        )
        times.note += report.remarks(results)
        plain_seconds, plain_peak = totals(results, ["plain"])["read"], passes.memory(reader, plain).peak
        for codec, path in forms.items():
            seconds = totals(results, [codec])
            row = {"Read": seconds["read"], "Decoding alone": seconds["floor"], "Plain read": plain_seconds}
            longer = total([seconds["floor"], plain_seconds])
            if not isinstance(longer, str):
                longer = max(seconds["floor"], plain_seconds)
            times.rows[f"{label}, {codec}"] = row | at_most(1.3).judge(longer, seconds["read"])
            peak = passes.memory(reader, path).peak
            limit = total([plain_peak, MOST_EXTRA_MEGABYTES])
            row = {"Read": peak, "Plain read": plain_peak, "Limit": limit}
            memory.rows[f"{label}, {codec}"] = row | at_most(1).judge(limit, peak)
    yield from (times, memory)


def _cached(path: Path) -> Path:
    return writers.path("mpsio", path, ".npz")


def _npz(options: Namespace) -> Iterator[Table]:
    texts = {"gzip": published_miplib(options), "plain text": miplib_files(options)}
    cached = {label: _cached(path) for label, path in texts["gzip"].items()}
    targets = dict.fromkeys(ON_THREADS, times_as_fast(3))
    yield speed_ups(options, f"MIPLIB set as .npz, {len(cached)} files in total", cached, targets, True)

    labels = list(corpus.over(CACHED_BYTES, texts["gzip"]))
    table, seconds = Table("Files with over 100 kB of text: .npz against each form"), {}
    for form, paths in (texts | {"npz": cached}).items():
        results = take_turns(
            {BUILD: Reader("mpsio", options.rounds)}, {label: paths[label] for label in labels}
        )
        seconds[form], table.note = seconds_of(results, BUILD), table.note + report.remarks(results)
    for form in texts:
        row, _ = file_by_file(seconds["npz"], seconds[form])
        row["In total, times as fast"] = ratio(total(seconds[form].values()), total(seconds["npz"].values()))
        table.rows[form] = row if form == "gzip" else row | {"Target": "none", "Met": "-"}
    yield table

    yield repeated(options, "afiro.npz", _cached(options.folder / AFIRO), at_most(0.15))


PARTS = {"gzip": _gzip, "codecs": _codecs, "npz": _npz}
