"""The one validator of models. The constructors, `write`, the ``to_*`` methods and the .npz reader use it.

It brings each field to its *final form*, which is the form that `read` gives, or raises `ValueError`. It
never changes its input. A large field that is in its final form already costs one pass, and is not copied.

A field may also come as the flat arrays that a binary file stores, such as `CscArrays` or `ConeArrays`.
Those are never repaired: unsorted or repeated entries mean that the file is damaged.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mpsio._model.sparse import MakeMatrix, canonical_csc
from mpsio._model.validation import groups, matrices, vectors

LABELS = ("name", "objective_name", "rhs_name", "ranges_name", "bounds_name")


def model_fields(
    given: Mapping[str, Any],
    make_matrix: MakeMatrix = canonical_csc,
    known: vectors.Surveys = vectors.NO_SURVEYS,
) -> dict[str, Any]:
    """The final form of every field of a `Model`, from a value for each."""
    c, matrix, sense = given["c"], given["A"], given["sense"]
    vectors.require(c is not None or matrix is not None, "a Model needs c, A or both")
    vectors.require(sense in ("min", "max"), f"sense must be 'min' or 'max', not {sense!r}")
    if matrix is None:
        matrix = np.zeros((0, np.size(np.asarray(c))))
    matrix = matrices.matrix("A", matrix, make_matrix, known)
    rows, cols = matrix.shape
    return {
        "A": matrix,
        "c": vectors.coefficients("c", 0.0 if c is None else c, cols, known),
        **{name: vectors.bounds(name, given[name], rows, known) for name in ("row_lower", "row_upper")},
        **{name: vectors.bounds(name, given[name], cols, known) for name in ("col_lower", "col_upper")},
        "integrality": vectors.integrality(given["integrality"], cols),
        "offset": vectors.number("offset", given["offset"]),
        "sense": sense,
        "Q": matrices.hessian(given["Q"], cols, make_matrix, known),
        "row_names": vectors.names("row_names", given["row_names"], rows),
        "col_names": vectors.names("col_names", given["col_names"], cols),
        **{name: vectors.text(name, given[name]) for name in LABELS},
        "quadratic_rows": matrices.quadratic_rows(given["quadratic_rows"], rows, cols),
        "cones": groups.cones(given["cones"], cols),
        "sos": groups.ordered_sets(given["sos"], cols),
        "indicators": groups.indicators(given["indicators"], rows, cols),
        **{name: vectors.indices(name, given[name], rows).copy() for name in ("lazy_rows", "cut_rows")},
        "warnings": tuple(given["warnings"]),
    }
