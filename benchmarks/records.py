"""What cones, ordered sets and indicators add to the cost of working with a model."""

import dataclasses
import pickle
import tempfile
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import mpsio
from benchmarks.contenders import Loaded
from benchmarks.measure import race
from benchmarks.tables import Table, ratio

ENTRIES_PER_COLUMN = 2


def model_with_records(count: int) -> mpsio.Model:
    """`count` of each. Every cone has three columns, which are a set too, and every indicator a fourth."""
    random = np.random.default_rng(0)
    rows, cols = 2 * count, 4 * count
    size = ENTRIES_PER_COLUMN * cols
    places = random.integers(rows, size=size), np.arange(size) // ENTRIES_PER_COLUMN
    triples = np.arange(3 * count).reshape(count, 3)
    is_switch = np.arange(cols) >= 3 * count
    return mpsio.Model(
        random.integers(1, 100, cols),
        sparse.csc_array((random.integers(1, 100, size), places), shape=(rows, cols)),
        row_upper=random.integers(1, 1000, rows),
        col_upper=np.where(is_switch, 1, 50),
        integrality=is_switch.astype(int),
        row_names=[f"r{k}" for k in range(rows)],
        col_names=[f"x{k}" for k in range(cols)],
        cones=[(f"k{k}", "QUAD", 0.0, members) for k, members in enumerate(triples)],
        sos=[(f"s{k}", 1 + k % 2, 0.0, members, [1.0, 2.0, 3.0]) for k, members in enumerate(triples)],
        indicators=[(2 * k, 3 * count + k, 1, "IF") for k in range(count)],
    )


def _calls(model: mpsio.Model, folder: Path) -> dict[str, Callable[[], object]]:
    folder.mkdir()
    random = np.random.default_rng(0)
    row_order, col_order = map(random.permutation, model.shape)
    row_mask, x = random.random(model.shape[0]) < 0.5, random.random(model.shape[1])
    twin, permuted, pickled = model.copy(), model.select(row_order, col_order), pickle.dumps(model)
    calls: dict[str, Callable[[], object]] = {}
    for suffix in ("mps", "lp", "npz"):
        held = dataclasses.replace(model, cones=()) if suffix == "lp" else model  # LP has no cones
        mpsio.write(held, path := folder / f"model.{suffix}")
        calls[f"read {suffix}"] = partial(mpsio.read, path)
        calls[f"write {suffix}"] = partial(mpsio.write, held, folder / f"written.{suffix}")
    return calls | {
        "copy": model.copy,
        "select, half the rows": lambda: model.select(row_mask),
        "select, all permuted": lambda: model.select(row_order, col_order),
        "verify": lambda: model.verify(x),
        "summary": model.summary,
        "diff, same order": lambda: mpsio.diff(model, twin),
        "diff, permuted": lambda: mpsio.diff(model, permuted),
        "pickle.dumps": lambda: pickle.dumps(model),
        "pickle.loads": lambda: pickle.loads(pickled),
    }


def _held(call: Callable[[], object]) -> Loaded:
    return Loaded(None, call())


def records(options: Namespace) -> Iterator[Table]:
    """Working with a model that has SIZE cones, ordered sets and indicators, against one without them."""
    full = model_with_records(options.size)
    models = {"with": full, "without": dataclasses.replace(full, cones=(), sos=(), indicators=())}
    table = Table(
        f"{options.size:,} cones, ordered sets and indicators each, on {full.A.nnz:,} nonzeros: seconds",
        note="The target is a ratio of at most 3. The LP file has no cones.\n",
    )
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        calls = {side: _calls(model, Path(folder, side)) for side, model in models.items()}
        for name in calls["with"]:
            seconds = race(
                {side: partial(_held, calls[side][name]) for side in calls}, options.repeats
            ).seconds
            table.rows[name] = {**seconds, "with / without": ratio(seconds["with"], seconds["without"])}
    yield table
