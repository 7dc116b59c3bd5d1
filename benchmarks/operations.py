"""What is done with a model after it is read, against the time of reading it."""

import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import mpsio
from benchmarks.compare import five
from benchmarks.contenders import Loaded
from benchmarks.measure import race
from benchmarks.tables import Table, ratio

ADDED = 1000  # rows, or columns


def _calls(path: Path, solution: Path) -> dict[str, Callable[[], object]]:
    model = mpsio.read(path)
    random = np.random.default_rng(0)
    row_order, col_order = map(random.permutation, model.shape)
    row_mask, col_mask = (random.random(size) < 0.5 for size in model.shape)
    row_names, col_names = model.row_names[row_mask].tolist(), model.col_names[col_mask].tolist()
    twin, relaxed, permuted = model.copy(), model.relax(), model.select(row_order, col_order)
    added = sparse.csr_array(model.select(rows=slice(ADDED)).A)
    added_columns = model.select(cols=slice(ADDED)).A
    held = np.clip(1.0, relaxed.col_lower, relaxed.col_upper)[col_mask]
    x = random.random(model.shape[1])
    return {
        "read": lambda: mpsio.read(path, threads=1),
        "copy": model.copy,
        "select, half by mask": lambda: model.select(row_mask, col_mask),
        "select, half by name": lambda: model.select(row_names, col_names),
        "select, all permuted": lambda: model.select(row_order, col_order),
        "add_rows": lambda: model.add_rows(added, upper=1),
        "add_cols": lambda: model.add_cols(added_columns),
        "fix, half by mask": lambda: relaxed.fix(col_mask, held),
        "relax": model.relax,
        "summary": model.summary,
        "diff, same order": lambda: mpsio.diff(model, twin),
        "diff, permuted": lambda: mpsio.diff(model, permuted),
        "diff, permuted, by position": lambda: mpsio.diff(model, permuted, by="position"),
        "verify": lambda: model.verify(x),
        "to_linprog": relaxed.to_linprog,
        "to_standard_form": relaxed.to_standard_form,
        "write_solution": lambda: mpsio.write_solution(x, model, solution),
        "read_solution": lambda: mpsio.read_solution(solution, model),
        "names[mask]": lambda: model.col_names[col_mask],
        "names[indices]": lambda: model.col_names[col_order],
        "names.tolist()": model.col_names.tolist,
        "numpy.asarray(names)": lambda: np.asarray(model.col_names),
    }


def _held(call: Callable[[], object]) -> Loaded:
    return Loaded(None, call())


def operations(options: Namespace) -> Iterator[Table]:
    """Editing, comparing, verifying and converting a model, against reading it on one thread."""
    table = Table(
        f"Operations on {options.size:,} nonzeros: time, as a multiple of a read on one thread",
        note="A table of names is built by the first look-up and then kept, so the best run leaves it out.\n",
    )
    for shape, path in five(options).items():
        with tempfile.TemporaryDirectory() as folder:
            calls = _calls(path, Path(folder, "model.sol"))
            seconds = race(
                {name: partial(_held, call) for name, call in calls.items()}, options.repeats
            ).seconds
        read = table.rows.setdefault("read, seconds", {})[shape] = seconds.pop("read")
        for name, figure in seconds.items():
            table.rows.setdefault(name, {})[shape] = (
                figure if isinstance(figure, str) else ratio(figure, read)
            )
    yield table
