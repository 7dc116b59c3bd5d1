"""LP files to time: the five shapes as solvers write them, two more shapes, and public files."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import corpus, shapes, writers
from benchmarks.linear import SEED

TERMS_IN_ROW = 5
BLOCK = 50_000  # rows or columns that are spelt at once


def _blocks(count: int) -> Iterator[range]:
    return (range(start, min(start + BLOCK, count)) for start in range(0, count, BLOCK))


def term_a_line(size: int) -> Iterator[bytes]:
    """The style of Pyomo and linopy: no indentation, a term a line, and both bounds of every column."""
    rng, cols = np.random.default_rng(SEED), size // 4
    pool = [f"{value:+}" for value in rng.normal(size=1000).tolist()] + ["+1.0", "-1.0"] * 1000

    def terms(columns: list[int]) -> list[str]:
        picks = rng.integers(len(pool), size=len(columns)).tolist()
        return [f"{pool[pick]} x{column}\n" for pick, column in zip(picks, columns, strict=True)]

    yield b"min\n\nobj:\n"
    for block in _blocks(cols):
        yield "".join(terms(list(block))).encode()
    yield b"\ns.t.\n\n"
    for block in _blocks(size // TERMS_IN_ROW):
        # Each term of a row comes from its own family of columns.
        places = np.array(block)[:, None] + np.arange(TERMS_IN_ROW) * (cols // TERMS_IN_ROW)
        lines = terms((places % cols).ravel().tolist())
        rows = ("".join(lines[at : at + TERMS_IN_ROW]) for at in range(0, len(lines), TERMS_IN_ROW))
        yield "".join(
            f"c{row}:\n{text}<= {row % 97}.5\n\n" for row, text in zip(block, rows, strict=True)
        ).encode()
    yield b"bounds\n"
    for block in _blocks(cols):
        yield "".join(f"+0.0 <= x{column} <= +inf\n" for column in block).encode()
    yield b"end\n"


def one_statement(size: int) -> Iterator[bytes]:
    """One row, on one line, that names every column."""
    yield b"min\n obj: x0\nst\n all:"
    for block in _blocks(size):
        yield "".join(f" + {column % 89 + 1} x{column}" for column in block).encode()
    yield b" >= 1\nend\n"


WRITERS = {"highs": "HiGHS", "gurobi": "Gurobi"}
MADE = {"term-a-line": term_a_line, "one-statement": one_statement}
COMPARED = [*(f"{shape}-{writer}" for shape in shapes.FIVE for writer in WRITERS), "term-a-line"]


def path(name: str, size: int) -> Path:
    """The file of a shape, made now unless the cache has it."""
    target = shapes.cache() / f"{name}-{size}.lp"
    if target.exists():
        return target
    if name in MADE:
        return shapes.save(target, MADE[name](size))
    shape, writer = name.split("-")
    return writers.write(WRITERS[writer], shapes.path(shape, size), target)


def public() -> dict[str, Path]:
    """Plain copies of lp/large, which lies beside the folder of MPS collections."""
    paths = sorted((corpus.root().parent / "lp/large").glob("*.lp.xz"))
    return {path.name.removesuffix(".lp.xz"): corpus.decompressed(path) for path in paths}
