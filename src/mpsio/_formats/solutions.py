"""`read_solution` and `write_solution`."""

from __future__ import annotations  # keeps the signatures in help() short

import math
import os
from collections.abc import Mapping
from typing import IO, Any, Literal

import numpy as np

from mpsio._base.errors import Diagnostic, quote, warn_about
from mpsio._formats.file_names import split_suffixes
from mpsio._formats.request import ReadRequest
from mpsio._formats.writing import destination_name, open_destination
from mpsio._io.codec_table import compressed
from mpsio._io.output import is_text_file
from mpsio._io.source import DEFAULT_MAX_BYTES, SourceLike
from mpsio._model.model import Model, validated_model
from mpsio._model.points import PointLike, point_of
from mpsio._model.points import Solution as Solution
from mpsio._native.caller import NearestRounding


def read_solution(
    source: SourceLike,
    model: Model,
    *,
    unknown: Literal["error", "skip"] = "error",
    encoding: str | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
    storage_options: Mapping[str, Any] | None = None,
) -> Solution:
    """Read a solution file of MIPLIB, QPLIB or a common solver. The content tells which form it has.

    Parameters
    ----------
    source : path, URL, bytes or open file
        Anything that `read` takes, plain or compressed.
    model : Model
        The model whose columns the file names.
    unknown : {"error", "skip"}, default "error"
        What to do with a name that the model lacks. ``"skip"`` passes over it, with a warning. The helper
        columns that mpsio and the solvers add are always passed over.
    encoding, max_bytes, storage_options
        As for `read`.

    Returns
    -------
    Solution
        It has ``x``, ``objective`` and ``status``.

    Raises
    ------
    ParseError
        If the file holds no solution, is cut off, or has an unknown or repeated name.
    ValueError
        If the model's columns share a name, or have none and the file's form needs them.

    Notes
    -----
    Of several solutions in a file, the first is read. Of HiGHS's improving solutions, the last is read, as it
    is the best. Duals, slacks and bases are not read, nor are GLPK's forms. XML with a ``DOCTYPE`` is
    refused, so no entity is expanded or fetched. For Gurobi's JSON, ``status`` is Gurobi's name for the code,
    such as "OPTIMAL". The objective 0 that python-mip always states becomes None.

    A name with a blank is also matched in the spellings that solvers use. For ``a b``, those are ``a_b``,
    CBC's ``ab`` and Xpress's ``a@20b``. Gurobi then replaces every name by one such as ``C0(1)``, which is
    matched by position.

    Two forms need no names in the model. In a file of CPLEX that has no names either, index i is the column
    ``x(i+1)`` if CPLEX named the model's columns, and otherwise column i. QPLIB's files start with
    ``objvar``, the objective's value, and the number in a name such as ``x2``, ``b3`` or ``i4`` gives the
    column. That number counts ``objvar``, so ``x2`` is the first column. A model that has names is matched by
    name.

    If the model has one of these parts but not its helper column, the column's value is passed over without a
    warning:

    - The offset, in an LP file: ``Constant``, perhaps with a number after it.
    - The range of row ``r``: ``Rgr``, ``MPS_Rgr``, ``r_range``, or Gurobi's ``C`` and a position after the
      model's columns.
    - A quadratic objective, in SCIP: ``qmatrixvar`` and ``quadobjvar``.
    - An indicator, in SCIP: a name that starts with ``indslack_``.

    The reverse happens too: a solver's LP file has ``Constant`` or ``Rgr``, and its solution does not. Such a
    column gets its only possible value, except in MIPLIB's form and in a MIP start.

    Examples
    --------
    >>> model = mpsio.Model(c=[1, 2], col_names=["x", "y"])
    >>> mpsio.read_solution(b"=obj= 6\\ny 3\\n", model)
    Solution(x=array([0., 3.]), objective=6.0, status=None)
    """
    solution, warnings = solution_with_warnings(
        source, model, unknown, encoding=encoding, max_bytes=max_bytes, storage_options=storage_options
    )
    warn_about(warnings)
    return solution


def solution_with_warnings(
    source: SourceLike, model: Model, unknown: str, **options: Any
) -> tuple[Solution, list[Diagnostic]]:
    """A solution, and the warnings to show for it. The options are those that say how `read` opens a file."""
    from mpsio._formats.solution.reader import read

    model = _checked(model, "read_solution")
    if not isinstance(unknown, str) or unknown not in ("error", "skip"):
        raise ValueError(f"unknown must be 'error' or 'skip', not {unknown!r}")
    with ReadRequest({**options, "memory_map": False}).open(source) as opened, NearestRounding():
        reading = read(opened, model, skips_unknown=unknown == "skip")
    return Solution(reading.values.x, reading.objective, reading.status), reading.warnings


def write_solution(
    x: PointLike,
    model: Model,
    destination: str | os.PathLike[str] | IO[bytes] | IO[str],
    *,
    storage_options: Mapping[str, Any] | None = None,
) -> None:
    """Write a point in MIPLIB's form, so that it reads back bit for bit.

    Parameters
    ----------
    x : array, Solution, mapping or pandas Series
        A finite value for each column, in the model's order or keyed by name. It need not be feasible.
    model : Model
        It gives the names and the objective value.
    destination : path, URL or open file
        A path is replaced atomically. A suffix such as ``.gz`` chooses a compression.
    storage_options : mapping, optional
        As for `write`.

    Raises
    ------
    ValueError
        If a value or the objective is not finite, or a column has no name that would read back.

    Notes
    -----
    The file has ``=obj=`` and then a line for each nonzero column. A name does not read back if it is empty,
    repeated, ``=obj=`` or ``=infeas=``, or has a blank or a control character.

    Examples
    --------
    >>> import sys
    >>> mpsio.write_solution([0, 3], mpsio.Model(c=[1, 2], col_names=["x", "y"]), sys.stdout)
    =obj= 6.0
    y 3
    """
    from mpsio._formats.solution import writer

    model = _checked(model, "write_solution")
    is_path = isinstance(destination, str | os.PathLike)
    if not is_path and not hasattr(destination, "write"):
        raise TypeError(f"the destination must be a path or an open file, not {type(destination).__name__}")
    name = os.path.basename(destination_name(destination))
    codec = split_suffixes(name)[1] if "." in name else None
    if codec and not is_path and is_text_file(destination):
        raise ValueError(f"{codec} is binary: open the file with mode 'wb'")
    writer.check_names(model)
    values = np.ascontiguousarray(point_of(model, x))
    if not (is_finite := np.isfinite(values)).all():
        raise ValueError(f"x is not finite for column {quote(model.col_names[int(is_finite.argmin())])}")
    with np.errstate(all="ignore"):
        objective = model.objective_value(values)
    if not math.isfinite(objective):
        raise ValueError("the objective overflows at this x")
    member = os.path.splitext(name)[0].encode(errors="replace").decode() or "solution.sol"
    with open_destination(destination, storage_options) as file, compressed(file, codec, member, 1) as stream:
        for piece in writer.pieces(values, objective, model):
            stream.write(piece)


def _checked(model: object, function: str) -> Model:
    if not isinstance(model, Model):
        raise TypeError(f"{function} takes a Model second, not {type(model).__name__}")
    return validated_model(model)
