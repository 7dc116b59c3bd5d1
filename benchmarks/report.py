"""Turns the raw results of `real` into Markdown tables."""

import csv
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from benchmarks.contenders import CORES
from benchmarks.measure import Figure
from benchmarks.passes import Results, best
from benchmarks.tables import Row, Table, ratio

Part = dict[str, Any]  # "machine", "bytes" of text by file, and the "results" of `take_turns`

LARGE_BYTES = 1_000_000  # the worst file is sought above this size
THREADED_BYTES = 2_000_000
QUADRATIC_BYTES = 200_000
SIDE_BY_SIDE = "mpsio-1, side by side"
BUSY = {"busy, 1 thread": "mpsio-1", "busy, 2 threads": "mpsio-2"}


def load(path: Path) -> dict[str, Part]:
    saved = json.loads(path.read_text())
    if not isinstance(saved, dict) or "parts" not in saved:
        raise ValueError(f"{path} does not hold the results of `real`")
    return saved["parts"]


def times(part: Part, reader: str) -> dict[str, float]:
    """The best time of each file that the reader read."""
    figures = {label: best(replies) for label, replies in part["results"].get(reader, {}).items()}
    return {label: figure for label, figure in figures.items() if not isinstance(figure, str)}


def save_times(results: Path, target: Path) -> None:
    """Save each MIPLIB file's name and size, and each reader's best time for it, as CSV."""
    parts = {form: part for form, part in load(results).items() if form in ("plain", "gzip")}
    if not parts:
        raise ValueError(f"{results} holds neither the part `plain` nor the part `gzip`")
    columns = {
        f"{reader} {form}": times(part, reader) for form, part in parts.items() for reader in part["results"]
    }
    with target.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["file", "bytes of text", *columns])
        for label, size in next(iter(parts.values()))["bytes"].items():
            table.writerow(
                [
                    label,
                    size,
                    *(f"{found[label]:.6f}" if label in found else "" for found in columns.values()),
                ]
            )


def _compared(part: Part, reader: str, base: str) -> Row:
    """The reader's time over the base's, on the files that both read."""
    theirs, ours = times(part, reader), times(part, base)
    each = {label: theirs[label] / ours[label] for label in theirs if label in ours}
    large = [label for label in each if part["bytes"].get(label, 0) > LARGE_BYTES]
    worst = min(large, key=each.__getitem__, default=None)
    return {
        "Files read": len(theirs),
        "Rounds": max(map(len, part["results"][reader].values())),
        "Seconds": sum(theirs.values()) if theirs else "-",
        "Ratio of totals": ratio(sum(map(theirs.get, each)), sum(map(ours.get, each))),
        "Geometric mean": geometric_mean(each.values()) if each else "-",
        "Worst over 1 MB": f"{each[worst]:.2f} ({worst})" if worst and reader != base else "-",
    }


def _title(subject: str, part: Part) -> str:
    return f"{subject} ({len(part['bytes'])} files, {sum(part['bytes'].values()) / 1e6:,.0f} MB of text)"


def _peers(subject: str, part: Part) -> Table:
    base = "mpsio-2" if "mpsio-2" in part["results"] else next(iter(part["results"]))
    rows = {reader: _compared(part, reader, base) for reader in part["results"]}
    return Table(f"{_title(subject, part)}: time over that of {base}", rows)


def _threads(part: Part) -> Table:
    threads, alone = _compared(part, "mpsio-1", "mpsio-2"), _compared(part, "mpsio-1", SIDE_BY_SIDE)
    columns = "Ratio of totals", "Geometric mean"
    rows = {
        "Two threads": {column: threads[column] for column in columns},
        # Side by side, each process does all the work, so together they do it twice.
        "Ceiling: two one-thread processes": {column: ratio(alone[column], 1 / CORES) for column in columns},
    }
    return Table(f"{_title('MIPLIB files over 2 MB', part)}: speed-up over one thread", rows)


def _scan(part: Part) -> Table:
    rows = {f"scan-{threads}": _compared(part, f"read-{threads}", f"scan-{threads}") for threads in (1, 2)}
    for name, row in rows.items():
        row["Seconds of read"] = row.pop("Seconds")
        row["Seconds of scan"] = sum(times(part, name).values())
    return Table(f"{_title('MIPLIB set, plain', part)}: time of `read` over that of `scan`", rows)


def _against(base: str, seconds: dict[str, Figure]) -> dict[str, Row]:
    return {name: {"Seconds": time, "Ratio": ratio(time, seconds[base])} for name, time in seconds.items()}


def _batch(part: Part) -> Table:
    seconds = {reader: best(files["all files"]) for reader, files in part["results"].items()}
    rows = _against("read_many", seconds)
    return Table(f"{_title('MIPLIB set, gzip', part)}: `read_many` against numnom on two processes", rows)


def _zip(part: Part) -> Table:
    rows = _against(
        "folder", {form: best(replies) for form, replies in part["results"]["collection"].items()}
    )
    return Table(f"{_title('MIPLIB set, gzip', part)}: `read_many` on a folder and on its zip archive", rows)


def _busy(form: str, factor: float, extra_ms: int, part: Part) -> Table:
    table = Table(f"Beside a busy Python thread, {form}: ms; allowed are {factor} x idle + {extra_ms} ms")
    for label, size in part["bytes"].items():
        idle, *busy = (ratio(best(part["results"][name][label]), 1e-3) for name in ("mpsio-1", *BUSY))
        timed = not any(isinstance(figure, str) for figure in (idle, *busy))
        allowed = factor * idle + extra_ms if timed else "-"
        table.rows[label] = {
            "MB": size / 1e6,
            "idle, 1 thread": idle,
            **dict(zip(BUSY, busy, strict=True)),
            "allowed": allowed,
            "within": ", ".join("yes" if ms <= allowed else "NO" for ms in busy) if timed else "-",
        }
    return table


TABLES: dict[str, Callable[[Part], Table]] = {
    "plain": partial(_peers, "MIPLIB set, plain"),
    "gzip": partial(_peers, "MIPLIB set, as published in gzip"),
    "threads": _threads,
    "scan": _scan,
    "batch": _batch,
    "zip": _zip,
    "bzip2": partial(_peers, "Files published in bzip2"),
    "quadratic": partial(_peers, "Maros-Meszaros files over 200 kB, of which numnom skips Q"),
    "busy-plain": partial(_busy, "plain", 1.5, 50),
    "busy-gzip": partial(_busy, "gzip", 2, 100),
}


def cross_check(results: Results) -> Iterator[str]:
    """A sentence for each failure, and for each file whose sizes differ from the first that were found."""
    expected: dict[str, tuple[str, list[int]]] = {}
    for reader, files in results.items():
        faults: dict[str, dict[str, None]] = {}
        for label, replies in files.items():
            for reply in replies:
                if "failure" in reply:
                    fault = f"{reply['failure']} ({' '.join(reply['message'].split())})"
                    faults.setdefault(fault, {})[label] = None
                elif (sizes := reply["sizes"]) is not None:
                    first, first_sizes = expected.setdefault(label, (reader, sizes))
                    if sizes != first_sizes:
                        faults[f"found {sizes} where {first} found {first_sizes}"] = {label: None}
        for fault, labels in faults.items():
            where = "every file" if len(labels) == len(files) > 1 else ", ".join(labels)
            yield f"{reader} on {where}: {fault}."


def remarks(results: Results) -> str:
    faults = "".join(f"- {fault}\n" for fault in cross_check(results))
    if not faults:
        return "No reader failed, and the counts of rows, columns and nonzeros agree.\n"
    return f"Failures, and differences in [rows, columns, nonzeros]:\n\n{faults}"


def markdown(parts: dict[str, Part]) -> str:
    blocks, machine = [], None
    for name, part in parts.items():
        if part["machine"] != machine:
            blocks.append(f"{(machine := part['machine'])}\n")
        if part["results"]:
            blocks += [str(TABLES[name](part)), remarks(part["results"])]
        else:
            blocks.append(f"There are no files for the part `{name}`.\n")
    return "\n".join(blocks)
