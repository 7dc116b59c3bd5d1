"""The rules for a semidefinite program."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mpsio._model.parts import MAX_SDP_SIZE, Indices
from mpsio._model.sparse import index_type
from mpsio._model.validation import vectors
from mpsio._model.validation.vectors import require
from mpsio._native import array_checks

# The fields that say where each entry lies.
POSITION_FIELDS = ("matrix", "block", "row", "col")


def sdp_fields(given: Mapping[str, Any]) -> dict[str, Any]:
    """The final form of every field of an `SDPModel`, from a value for each."""
    c = vectors.coefficients("c", given["c"], np.size(np.asarray(given["c"])))
    require(len(c), "c must have at least one entry")
    block_sizes = _block_sizes(given["block_sizes"], len(c))
    integrality = vectors.integrality(given["integrality"], len(c))
    require(integrality.max() <= 1, "the integrality of an SDPModel must hold only 0 and 1")
    positions = _positions([given[name] for name in POSITION_FIELDS], len(c) + 1, block_sizes)
    return {
        "c": c,
        "block_sizes": block_sizes,
        "integrality": integrality,
        **dict(zip(POSITION_FIELDS, positions, strict=True)),
        "value": vectors.coefficients("value", given["value"], len(positions[0])),
        "warnings": tuple(given["warnings"]),
    }


def _block_sizes(given: ArrayLike, variables: int) -> Indices:
    """The sizes, with the index type that all the integer arrays of the model share."""
    sizes = np.asarray(given)
    if sizes.ndim != 1 or not sizes.size or sizes.dtype.kind not in "iu":
        raise ValueError("block_sizes must be a sequence of at least one integer")
    largest = max(int(sizes.max()), -int(sizes.min()))
    if not sizes.all() or largest > MAX_SDP_SIZE:
        raise ValueError(f"block_sizes must be nonzero, and at most {MAX_SDP_SIZE} in magnitude")
    return sizes.astype(index_type(variables, len(sizes), largest))


def _positions(given: list[Any], matrices: int, block_sizes: Indices) -> list[Indices]:
    """One compiled pass accepts most valid arrays. The steps after it must sort, but can name a fault."""
    if all(vectors.is_native_vector(part, np.int32) for part in (*given, block_sizes)):
        matrix, block, row, col = given
        if array_checks.are_sdp_places(matrix, block, row, col, matrices, block_sizes):
            return given
    largest = int(abs(block_sizes).max())
    limits = (matrices, len(block_sizes), largest, largest)
    matrix, block, row, col = positions = [
        vectors.indices(name, part, limit).astype(block_sizes.dtype, copy=False)
        for name, part, limit in zip(POSITION_FIELDS, given, limits, strict=True)
    ]
    require(len(set(map(len, positions))) == 1, "matrix, block, row and col must have the same length")
    sizes = block_sizes[block]
    faults = {
        "lies below the diagonal: swap its row and col": row > col,
        "lies outside its block": col >= abs(sizes),
        "lies off the diagonal of a diagonal block": (sizes < 0) & (row != col),
    }
    for fault, where in faults.items():
        if where.any():
            raise ValueError(f"entry {where.argmax()} {fault}")
    _require_distinct(positions)
    return positions


def _require_distinct(positions: list[Indices]) -> None:
    """Report the first entry that lies where an earlier one does."""
    order = np.lexsort(positions[::-1])
    is_repeat = np.ones(max(len(order) - 1, 0), bool)
    for part in positions:
        is_repeat &= np.diff(part[order]) == 0
    repeats, earlier = order[1:][is_repeat], order[:-1][is_repeat]
    if len(repeats):
        first = repeats.argmin()
        raise ValueError(f"entries {earlier[first]} and {repeats[first]} have the same place")
