"""Compares this build with an installed release in one run, and sets each ratio beside its target.

A part is a function that takes the options and yields tables. To add one, write it and list it in the PARTS
of its module.
"""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator

from benchmarks import passes
from benchmarks.release import compressed, lp, mps
from benchmarks.tables import Table

PARTS: dict[str, Callable[[Namespace], Iterator[Table]]] = mps.PARTS | compressed.PARTS | lp.PARTS


def run(options: Namespace) -> Iterator[Table]:
    """Compare this build with an installed release, and give each ratio beside its target."""
    passes.installed(options.release)  # a wrong folder should fail before any files are made
    for name in options.parts:
        print(f"Measuring {name}", file=sys.stderr)
        yield from PARTS[name](options)
