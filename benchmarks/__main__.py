"""Side-by-side benchmarks, as Markdown tables. `mpsio-2` is mpsio on two threads; `a / b` is a ratio.

Made and unpacked files are kept in $MPSIO_BENCH_CACHE (default: mpsio-benchmarks in the temporary folder).
`small` takes its files from the folder netlib of $MPSIO_BENCH_CORPUS, as *.mps.gz.
"""

import argparse
import json
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import mpsio
from benchmarks import (
    cbf,
    chart,
    compare,
    corpus,
    growth,
    lp_reading,
    lp_writing,
    operations,
    qplib,
    real,
    records,
    release,
    report,
    shapes,
)
from benchmarks.contenders import READERS, THREADS
from benchmarks.tables import machine

# Each command, and the options that it takes beside --json.
COMMANDS = {
    compare.read: "size shapes",
    compare.small: "repeats",
    compare.scan: "size shapes repeats",
    compare.sdpa: "size repeats",
    lp_reading.lp: "size",
    qplib.qplib: "size repeats",
    cbf.cbf: "repeats",
    compare.nag: "size repeats",
    compare.write: "size shapes repeats",
    lp_writing.write_lp: "size shapes repeats",
    compare.npz: "size shapes repeats",
    compare.spy: "size shapes repeats",
    operations.operations: "size shapes repeats",
    records.records: "size repeats",
    growth.scaling: "size shapes repeats threads",
    growth.awkward: "size repeats threads",
    growth.quadratic: "size repeats threads",
    growth.huge: "size threads",
}
SIZES = {
    records.records: 100_000,
    lp_reading.lp: 1_000_000,
    qplib.qplib: 1_000_000,
    growth.quadratic: 1_000_000,
    growth.huge: 42_000_000,
}


def count(text: str) -> int:
    """A whole number above zero, such as 5000 or 5e6."""
    if (value := int(float(text))) < 1:
        raise ValueError(text)
    return value


def reader(text: str) -> tuple[str, int | None]:
    """A reader's name, and the number of rounds if it follows a colon."""
    name, colon, rounds = text.partition(":")
    if name not in READERS:
        raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(READERS)}")
    return name, count(rounds) if colon else None


def _add_readers(command: argparse.ArgumentParser, default: list[str]) -> None:
    command.add_argument(
        "--readers",
        nargs="+",
        type=reader,
        default=[reader(name) for name in default],
        metavar="NAME[:ROUNDS]",
        help=f"any of {', '.join(READERS)} (default: {' '.join(default)})",
    )
    command.add_argument("--rounds", type=count, default=3, help="passes for each reader (default: 3)")
    command.add_argument(
        "--other", type=Path, metavar="FOLDER", help="also time the build of mpsio that is installed there"
    )


def _some_of(choices: Iterable[str]) -> dict[str, Any]:
    return {"nargs": "+", "choices": list(choices), "default": list(choices), "help": "default: all"}


def _add_release(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=release.run)
    command.add_argument("folder", type=Path, help="the folder that holds corpus/, collections/ and energy/")
    command.add_argument("release", type=Path, help="the folder that `pip install --target` made")
    command.add_argument("--parts", **_some_of(release.PARTS))
    command.add_argument("--rounds", type=count, default=3, help="passes for each reader (default: 3)")
    command.add_argument(
        "--every", type=count, default=1, metavar="N", help="count instructions on every Nth file by size"
    )
    command.add_argument(
        "--size", type=count, help="nonzeros of the shapes (default: 1e6 for instructions, 5e6 for memory)"
    )
    command.add_argument("--json", type=Path, metavar="FILE", help="save the tables too")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for run, names in COMMANDS.items():
        known = {
            "size": {"type": count, "default": SIZES.get(run, shapes.SIZE), "help": "default: %(default)s"},
            "shapes": _some_of(shapes.FIVE),
            "repeats": {"type": count, "default": 3, "help": "take the best of so many runs (default: 3)"},
            "threads": {"type": int, "choices": list(THREADS.values()), "default": 2},
        }
        command = commands.add_parser(run.__name__, help=run.__doc__, description=run.__doc__)
        command.set_defaults(run=run)
        for name in names.split():
            command.add_argument(f"--{name}", **known[name])
        command.add_argument("--json", type=Path, metavar="FILE", help="save the tables too")
    read = commands.choices["read"]
    read.add_argument("paths", nargs="*", type=Path, help="your own files, in place of the shapes")
    read.add_argument("--no-memory", dest="memory", action="store_false", help="measure time alone")
    _add_readers(read, [*THREADS, "numnom"])
    lp = commands.choices["lp"]
    lp.add_argument("--parts", **_some_of(lp_reading.PARTS))
    lp.add_argument("--rounds", type=count, default=3, help="passes for mpsio (default: 3)")
    lp.add_argument("--peer-rounds", type=count, default=3, help="passes for each peer (default: 3)")
    lp.add_argument(
        "--no-public", dest="public", action="store_false", help="leave out the files of lp/large"
    )
    collections = commands.add_parser("real", help=real.run.__doc__, description=real.run.__doc__)
    collections.set_defaults(action=real.run)
    collections.add_argument("folder", type=Path, help="a folder or zip archive of *.mps.gz files")
    collections.add_argument("json", type=Path, help="the raw results; other parts in this file are kept")
    collections.add_argument("--parts", **_some_of(real.PARTS))
    _add_readers(collections, [*THREADS, "numnom", "cuopt"])
    _add_release(commands.add_parser("release", help=release.run.__doc__, description=release.run.__doc__))
    show = commands.add_parser("report", help="Print the tables of `real` again, from its raw results.")
    show.set_defaults(action=lambda options: print(report.markdown(report.load(options.results))))
    show.add_argument("results", type=Path, help="the JSON file from `real`")
    export = commands.add_parser("times", help=report.save_times.__doc__)
    export.set_defaults(action=lambda options: report.save_times(options.results, options.table))
    export.add_argument("results", type=Path, help="the JSON file from `real`")
    export.add_argument("table", type=Path, help="a .csv file")
    draw = commands.add_parser("chart", help=chart.__doc__)
    draw.set_defaults(action=lambda options: chart.draw(options.results, options.picture))
    draw.add_argument("results", type=Path, help="the JSON file from `real`")
    draw.add_argument("picture", type=Path, help="a .png or .svg file")
    return parser


def main(arguments: list[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    if "action" in options:
        options.action(options)
        return
    warnings.simplefilter("ignore", mpsio.ParseWarning)
    results: dict[str, Any] = {"machine": machine(), "tables": {}}
    print(results["machine"], end="\n\n")
    for table in options.run(options):
        print(table if table.rows else f"{table.title}: no files in {corpus.root()}", flush=True)
        results["tables"][table.title] = table.rows
        if options.json:
            options.json.write_text(json.dumps(results, indent=1))


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
