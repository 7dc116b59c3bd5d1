"""e04mxf: a sparse linear, quadratic or integer program, as Fortran arrays."""

from __future__ import annotations  # keeps the signatures in help() short

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.cores import thread_count
from mpsio._base.errors import Diagnostic, warn
from mpsio._formats.mps.assemble import assemble
from mpsio._formats.mps.parsed import Parsed
from mpsio._formats.mps.presets.views import from_one, reordered_names, stacked_bounds, stacked_names
from mpsio._formats.preset_reading import name_option, open_text, parse_cards, plain_errors_as
from mpsio._io.source import SourceLike
from mpsio._model.model import Model
from mpsio._model.parts import Floats, Indices
from mpsio.nag import _e04mxf_faults as faults
from mpsio.nag._e04mxf_listing import Listing
from mpsio.nag._errors import NagError, NagWarning, memory_errors
from mpsio.nag._modern import make_rules
from mpsio.nag._outputs import INFINITY, NAME_LABELS, mps_names, objective_number

# A limit below this asks for query mode.
_LEAST = {"n": 1, "m": 1, "nnz": 1, "ncolh": 0, "nnzh": 0}


@dataclass(frozen=True, eq=False, kw_only=True)
class E04mxfResult:
    """The outputs of `e04mxf`. Indices count from 1, and an output that the routine does not set is None.

    Attributes
    ----------
    n, m, nnz : int
        The numbers of columns, rows and nonzeros of the matrix, which includes the objective row.
    ncolh, nnzh : int
        The numbers of columns and nonzeros of the Hessian's lower triangle. Its columns come first in
        every array.
    lintvar : int
        The number of integer columns, or -1 if they were relaxed.
    iobj : int or None
        The row that holds the linear objective, or 0 if the objective has no entry.
    a, irowa, iccola : ndarray or None
        The matrix in compressed columns: the values, their rows, and the start of each column.
    bl, bu : ndarray or None
        The lower and upper bounds of the columns, followed by those of the rows. Infinity is 1e20.
    pnames : tuple of str
        The names of the problem, the objective row, and the RHS, RANGES and BOUNDS sets.
    nname : int or None
        The number of names in ``crname``.
    crname : sequence of str or None
        The names of the columns, followed by those of the rows.
    h, irowh, iccolh : ndarray or None
        The Hessian's lower triangle, in the same form as the matrix.
    minmax : int or None
        -1 to minimise, 1 to maximise, or 0 if there is no objective.
    intvar : ndarray or None
        The indices of the integer columns.
    ifail : int
        0 for success, 1 if the file is not strictly in the fixed layout, or 2 if a limit is too small.

    Examples
    --------
    >>> text = b'''NAME          SMALL
    ... ROWS
    ...  N  COST
    ...  G  NEED
    ... COLUMNS
    ...     X         COST                 2   NEED                 4
    ... RHS
    ...     RHS       NEED                 1
    ... ENDATA
    ... '''
    >>> result = mpsio.nag.e04mxf(text)
    >>> result.iobj, list(result.crname), result.ifail
    (1, ['X', 'COST', 'NEED'], 0)
    """

    n: int
    m: int
    nnz: int
    ncolh: int
    nnzh: int
    lintvar: int
    iobj: int | None = None
    a: Floats | None = None
    irowa: Indices | None = None
    iccola: Indices | None = None
    bl: Floats | None = None
    bu: Floats | None = None
    pnames: tuple[str, ...]
    nname: int | None = None
    crname: Sequence[str] | None = None
    h: Floats | None = None
    irowh: Indices | None = None
    iccolh: Indices | None = None
    minmax: int | None = None
    intvar: Indices | None = None
    ifail: int


def e04mxf(
    source: SourceLike,
    *,
    maxn: int | None = None,
    maxm: int | None = None,
    maxnnz: int | None = None,
    maxncolh: int | None = None,
    maxnnzh: int | None = None,
    maxlintvar: int | None = None,
    mpslst: int = 0,
    pnames: Sequence[str] = ("", "", "", "", ""),
    threads: int | None = None,
) -> E04mxfResult:
    """Read a linear, quadratic or integer program from an MPS file, as NAG's e04mxf does.

    A limit of None is no limit. In query mode, only the six sizes are returned.

    Parameters
    ----------
    source : path, URL, bytes or open file
        The MPS file, plain or compressed.
    maxn, maxm, maxnnz : int, optional
        The most columns, rows and nonzeros to accept. A value below 1 selects query mode.
    maxncolh, maxnnzh : int, optional
        The most columns and nonzeros of the Hessian to accept. A value below 0 selects query mode.
    maxlintvar : int, optional
        The most integer columns to accept. A value below 0 makes all columns continuous.
    mpslst : int, default 0
        If this is not 0, the sections, names and sizes are printed as the file is read.
    pnames : sequence of five str, optional
        The names of the problem, the objective row, and the RHS, RANGES and BOUNDS sets to read. A blank
        name selects the first. The problem's name is ignored.
    threads : int, optional
        The most threads to use. By default, all usable cores may be used.

    Returns
    -------
    E04mxfResult
        The routine's outputs, under the manual's names.

    Raises
    ------
    NagError
        If the file is not valid. Its ``ifail`` is the manual's number, from 3 to 35.
    OSError
        If the file cannot be opened or read.
    ValueError
        If ``pnames`` is not five names.

    Warns
    -----
    NagWarning
        If the file is not strictly in the fixed layout (``ifail`` 1), or if a limit is too small, so that
        only the sizes are returned (``ifail`` 2).

    Notes
    -----
    The Hessian's repeated entries are summed. A free-layout line is read to its end, past column 72 too. With
    ``mpslst``, each section and the first warning of each kind are printed as they are read, so before an
    error too.

    Differences from the manual:

    - ``ifail`` is not an input. Lack of memory gives ``ifail`` -999.
    - Query mode costs about as much as a read. It ignores ``pnames`` and the data of ``NAME``, ``RHS`` and
      ``RANGES``. It does not report a repeated column or entry, inconsistent bounds, an unknown column or an
      objective that is not found. It reports every other error.
    - A query's ``lintvar`` counts the columns that are integer in any bound set, so it is enough whichever
      set is then read. The other sizes are exact, except that ``n``, ``m`` and ``nnz`` are at least 1.
    - With a limit that is too small, the whole file is still checked, and the sizes are those of the chosen
      sets.

    Guesses where the manual is silent:

    - ``ifail`` 1 covers a data line that is valid in the free layout, longer names included; a problem name,
      setting or marker outside its field; and text after a header. A line that is valid in neither layout,
      and has text outside the fields, gives 16. So does damaged compression.
    - ``RHS`` or ``RANGES`` gives 7 after ``BOUNDS``, and 8 after ``QUADOBJ``. A late ``NAME`` or ``OBJSENSE``
      gives 3.
    - A keyword in lower case counts as an unknown one.
    - The first problem is always read, whatever its name in ``pnames``.
    - ``iobj`` is 0 if the objective row has no entry. With no Hessian either, ``minmax`` is 0.
    - The Hessian's columns, which are moved to the front, keep their order from the file, and so do the other
      columns. ``intvar`` is in ascending order.

    Examples
    --------
    >>> text = b'''NAME          SMALL
    ... ROWS
    ...  N  COST
    ...  G  NEED
    ... COLUMNS
    ...     X         COST                 2   NEED                 4
    ... RHS
    ...     RHS       NEED                 1
    ... ENDATA
    ... '''
    >>> result = mpsio.nag.e04mxf(text)
    >>> result.a.tolist(), result.irowa.tolist(), result.iccola.tolist()
    ([2.0, 4.0], [1, 2], [1, 3])
    """
    given = {"n": maxn, "m": maxm, "nnz": maxnnz, "ncolh": maxncolh, "nnzh": maxnnzh, "lintvar": maxlintvar}
    limits = {size: operator.index(limit) for size, limit in given.items() if limit is not None}
    is_query = any(limits.get(size, least) < least for size, least in _LEAST.items())
    is_relaxed = limits.get("lintvar", 0) < 0
    if isinstance(pnames, str) or len(pnames) != len(NAME_LABELS):
        raise ValueError(f"pnames must be a sequence of five names, not {pnames!r}")
    _, objective, rhs, ranges, bounds = (name_option("each of pnames", name) for name in pnames)
    if is_query:
        rules = make_rules(faults.QUERY_DIALECT, keep_free_rows=True, sizes_only=True)
    else:
        rules = make_rules(
            faults.DIALECT, keep_free_rows=True, objective=objective, rhs=rhs, ranges=ranges, bounds=bounds
        )
    listing = Listing(rules) if mpslst else None

    with memory_errors(faults.OUT_OF_MEMORY):
        with plain_errors_as(lambda found: NagError(found, faults.ILLEGAL_LINE)), open_text(source) as opened:
            parsed = parse_cards(opened, rules, thread_count(threads))
        model = assemble(parsed, 0.0)
        _move_hessian_forward(model)
        hessian = _lower_triangle(model.Q)
        sizes = _sizes(model, hessian, is_relaxed)
        if listing is not None:
            listing.finish(None if is_query else mps_names(model), sizes)
        if is_query:
            return _estimates(sizes, pnames, 0)
        if excess := [size for size, limit in limits.items() if sizes[size] > max(limit, -1)]:
            needs = ", ".join(f"max{size} = {limits[size]} is below {sizes[size]}" for size in excess)
            found = Diagnostic(Code.NE_TOO_LARGE, f"only the sizes are returned: {needs}", path=opened.path)
            warn(NagWarning(replace(found, severity="warning"), faults.TOO_LARGE))
            return _estimates(sizes, pnames, faults.TOO_LARGE)
        result = _result(parsed, model, hessian, sizes, limits.get("lintvar", 1) > 0)
    for found in model.warnings:
        warn(NagWarning(found, faults.NOT_FIXED))
    return result


def _move_hessian_forward(model: Model) -> None:
    """Put the Hessian's columns first, each group in the order of the file, and cut `Q` down to them."""
    if model.Q is None:
        return
    is_used = np.diff(model.Q.indptr) > 0
    used = np.flatnonzero(is_used)
    model.Q = model.Q[:, used][used, :]
    if used[-1] < len(used):
        return
    order = np.concatenate((used, np.flatnonzero(~is_used)))
    model.A = model.A[:, order]
    model.col_lower, model.col_upper = model.col_lower[order], model.col_upper[order]
    model.integrality = model.integrality[order]
    model.col_names = reordered_names(model.col_names, order)


def _lower_triangle(matrix: Any) -> tuple[Floats, Indices, Indices]:
    """The values, rows and column starts."""
    if matrix is None:
        return np.zeros(0), np.zeros(0, np.int32), np.zeros(1, np.int32)
    matrix.sort_indices()
    columns = np.repeat(np.arange(matrix.shape[1]), np.diff(matrix.indptr))
    kept = np.flatnonzero(matrix.indices >= columns)
    return matrix.data[kept], matrix.indices[kept], kept.searchsorted(matrix.indptr)


def _sizes(model: Model, hessian: tuple[Floats, Indices, Indices], is_relaxed: bool) -> dict[str, int]:
    values, _, starts = hessian
    return {
        "n": model.A.shape[1],
        "m": model.A.shape[0],
        "nnz": len(model.A.data),
        "ncolh": len(starts) - 1,
        "nnzh": len(values),
        "lintvar": -1 if is_relaxed else int(np.count_nonzero(model.integrality)),
    }


def _estimates(sizes: dict[str, int], pnames: Sequence[str], ifail: int) -> E04mxfResult:
    """Sizes that the caller can pass back as limits. None is so small that it selects query mode."""
    estimates: dict[str, Any] = {size: max(count, _LEAST.get(size, count)) for size, count in sizes.items()}
    return E04mxfResult(**estimates, pnames=tuple(pnames), ifail=ifail)


def _result(
    parsed: Parsed,
    model: Model,
    hessian: tuple[Floats, Indices, Indices],
    sizes: dict[str, Any],
    lists_integers: bool,
) -> E04mxfResult:
    iobj = objective_number(parsed, model)
    h, rows, starts = hessian
    bl, bu = stacked_bounds(model, INFINITY)
    return E04mxfResult(
        **sizes,
        iobj=iobj,
        a=model.A.data,
        irowa=from_one(model.A.indices, sizes["m"]),
        iccola=from_one(model.A.indptr, sizes["nnz"]),
        bl=bl,
        bu=bu,
        pnames=mps_names(model),
        nname=len(bl),
        crname=stacked_names(model),
        h=h,
        irowh=from_one(rows, sizes["ncolh"]),
        iccolh=from_one(starts, len(h)),
        minmax=0 if not iobj and not len(h) else 1 if model.sense == "max" else -1,
        intvar=from_one(np.flatnonzero(model.integrality), sizes["n"]) if lists_integers else None,
        ifail=faults.NOT_FIXED if model.warnings else 0,
    )
