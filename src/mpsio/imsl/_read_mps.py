"""READ_MPS: a linear or quadratic program, as IMSL's structure."""

from __future__ import annotations  # keeps the signatures in help() short

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from mpsio._base.codes import Code
from mpsio._base.cores import thread_count
from mpsio._base.errors import Diagnostic, quote, warn, warn_about
from mpsio._base.interruptions import is_interruption
from mpsio._formats.mps.assemble import assemble
from mpsio._formats.mps.parsed import Parsed
from mpsio._formats.mps.parser import Layout, NegativeUpper
from mpsio._formats.mps.presets.views import INTEGER, NAME_WIDTH, finite, is_binary
from mpsio._formats.mps.rules import Rules
from mpsio._formats.preset_reading import name_option, open_text, parse_cards, plain_errors_as
from mpsio._io.source import SourceLike
from mpsio._model.model import Model
from mpsio.imsl._errors import ImslError, ImslWarning
from mpsio.imsl._format import BOUND_TYPES, DIALECT, INVALID_NUMBER, READ_ERROR
from mpsio.imsl._records import records

Reals = NDArray[np.floating[Any]]

_INFINITY = 1e30
# By Model.integrality. The manual has no type for a semicontinuous integer, which gets the sum of both.
_VARIABLE_TYPES = np.array([0, 1, 4, 5], np.int32)
_BINARY = 2
_NO_OBJECTIVE = 5
_NO_SET = {"RHS": 6, "RANGES": 8, "BOUNDS": 9}


@dataclass(frozen=True, eq=False, kw_only=True)
class MPS:
    """The result of `read_mps`, with the components of IMSL's ``d_MPS`` or ``s_MPS``.

    Attributes
    ----------
    filename, name : str
        The path of the file and the name of the problem. Each is empty if there is none.
    nrows, ncolumns, nonzeros : int
        The numbers of rows, columns and entries of the constraint matrix, which has no N row.
    nhessian : int
        The number of entries of the Hessian.
    ninteger, nbinary : int
        The number of integer columns, and the number of those whose bounds are 0 and 1.
    objective : ndarray
        The cost of each column.
    constraint : numpy.recarray
        The entries of the matrix, with the fields ``row``, ``column`` and ``value``. Indices count from 1.
    hessian : numpy.recarray or None
        Both triangles of the ``Q`` in ``x'Qx/2``, in the same form. It is None if there are no entries.
    lower_range, upper_range : ndarray
        The bounds of the rows.
    lower_bound, upper_bound : ndarray
        The bounds of the columns.
    variable_type : ndarray
        For each column: 0 if continuous, 1 if integer, 2 if binary, 4 if semicontinuous, 5 if semi-integer.
    name_objective, name_rhs, name_ranges, name_bounds : str
        The names of the objective row and of the RHS, RANGES and BOUNDS sets that were read.
    name_row, name_column : sequence of str
        The names of the rows and of the columns.
    positive_infinity, negative_infinity : float
        The values that stand for an infinite bound in these arrays.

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
    >>> mps = mpsio.imsl.read_mps(text)
    >>> mps.name, mps.lower_range.tolist(), mps.upper_range.tolist()
    ('SMALL', [1.0], [1e+30])
    """

    filename: str
    name: str
    nrows: int
    ncolumns: int
    nonzeros: int
    nhessian: int
    ninteger: int
    nbinary: int
    objective: Reals
    constraint: np.recarray[Any, Any]
    hessian: np.recarray[Any, Any] | None
    lower_range: Reals
    upper_range: Reals
    lower_bound: Reals
    upper_bound: Reals
    variable_type: NDArray[np.int32]
    name_objective: str
    name_rhs: str
    name_ranges: str
    name_bounds: str
    name_row: Sequence[str]
    name_column: Sequence[str]
    positive_infinity: float
    negative_infinity: float


def read_mps(
    source: SourceLike,
    *,
    obj: str | None = None,
    rhs: str | None = None,
    ranges: str | None = None,
    bounds: str | None = None,
    pos_inf: float = _INFINITY,
    neg_inf: float = -_INFINITY,
    dtype: DTypeLike = np.float64,
    threads: int | None = None,
) -> MPS:
    """Read a linear or quadratic program from a fixed-layout MPS file, as IMSL's READ_MPS does.

    Parameters
    ----------
    source : path, URL, bytes or open file
        The file, plain or compressed.
    obj : str, optional
        The name of the objective row. By default it is the first N row.
    rhs, ranges, bounds : str, optional
        The names of the RHS, RANGES and BOUNDS sets to read. By default the first of each is read.
    pos_inf, neg_inf : float, default 1e30 and -1e30
        The values that stand for an infinite bound in the result.
    dtype : numpy.float64 or numpy.float32, default numpy.float64
        The precision of the result.
    threads : int, optional
        The most threads to use. By default, all usable cores may be used.

    Returns
    -------
    MPS
        The model, with the manual's names for its components.

    Raises
    ------
    ImslError
        If the file is unreadable or not valid. Its ``code`` is the manual's number.
    ValueError
        If an option has a wrong value.

    Warns
    -----
    ImslWarning
        If the objective is zero, or if a set is empty or is not found.

    Notes
    -----
    An open file stands in for ``NUNIT``. The docstring of `mpsio.nag` has the rules that all the vendors'
    readers share.

    The manual gives only a title for each code, so these causes are guesses. The warnings, of type 3, are:

    - 5: the objective is zero, or ``obj`` names no N row.
    - 6, 8 and 9: ``RHS``, ``RANGES`` or ``BOUNDS`` is there but empty, or the set that was asked for is not
      found.

    The errors, of type 4, are:

    - 3: a needed section is missing, or a data line stands in none.
    - 4: the file cannot be read, or has no ``ENDATA``, a malformed line, a repeated row or entry, or a split
      column.
    - 7: a number is invalid, missing, or too large for ``dtype``.
    - 11: a header is out of order or repeated. 18: a header is unknown.
    - 12, 14 and 16: the type of a row, a marker or a bound is unknown. 13: a marker is out of order.
    - 15 and 17: a column or a row is unknown.

    These are guesses too:

    - N rows are objectives, so none is a row of ``constraint``.
    - ``QUADRATIC``, ``HESSIAN``, ``QUADS``, ``QUADOBJ``, ``QSECTION`` and ``QMATRIX`` mean the same: a
      triangle is mirrored, and a full matrix ``M`` gives ``(M + M')/2``. If only some of the nonzero pairs
      stand in both triangles, those are summed, with a `ParseWarning`.
    - Any integer with bounds 0 and 1 is binary. ``SC`` sets the upper bound.
    - A value of 1e30 or more in a bound, RHS or range is infinite, whatever ``pos_inf`` and ``neg_inf`` are.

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
    >>> mps = mpsio.imsl.read_mps(text)
    >>> mps.objective.tolist(), mps.constraint.tolist()
    ([2.0], [(1, 1, 4.0)])
    """
    real = np.dtype(dtype)
    if real not in (np.float32, np.float64):
        raise ValueError(f"dtype must be float32 or float64, not {real}")
    below, above = _infinity("neg_inf", neg_inf, real), _infinity("pos_inf", pos_inf, real)
    rules = Rules(
        DIALECT,
        Layout.FIXED,
        objective=name_option("obj", obj),
        rhs=name_option("rhs", rhs),
        ranges=name_option("ranges", ranges),
        bounds=name_option("bounds", bounds),
        negative_upper=NegativeUpper.FREE_ANY_LOWER,
        marker_upper=math.inf,
        infinity=_INFINITY,
        card_images=True,
        paired_bounds=True,
        marker_in_field_4=True,
        bound_types=BOUND_TYPES,
    )
    try:
        with plain_errors_as(lambda found: ImslError(found, READ_ERROR)), open_text(source) as opened:
            parsed = parse_cards(opened, rules, thread_count(threads))
    except OSError as error:
        if is_interruption(error):
            raise
        path = error.filename if isinstance(error.filename, str) else None
        message = f"cannot read the file: {error.strerror or error}"
        raise ImslError(Diagnostic(Code.NE_READ_ERROR, message, path=path), READ_ERROR) from error
    model = assemble(parsed, 0.0)
    _settle_triangles(model, parsed.arrays.summed_pairs)
    try:
        with np.errstate(over="raise"):
            result = _structure(model, opened.path or "", real, below, above)
    except FloatingPointError:
        message = f"a coefficient is too large for {real}"
        raise ImslError(
            Diagnostic(Code.NE_MPS_ILLEGAL_NUMBER, message, path=opened.path), INVALID_NUMBER
        ) from None
    warn_about(model.warnings)
    for code, message, section in _absences(parsed, model, rules):
        line = parsed.sections.get(section)
        found = Diagnostic(
            Code.NW_MPS_NO_VALUES, message, severity="warning", line=line, section=section, path=opened.path
        )
        warn(ImslWarning(found, code))
    return result


def s_read_mps(source: SourceLike, **options: Any) -> MPS:
    """Call `read_mps` in single precision, under IMSL's specific name S_READ_MPS.

    Parameters
    ----------
    source : path, URL, bytes or open file
        The file, plain or compressed.
    **options
        The options of `read_mps`, except ``dtype``.

    Returns
    -------
    MPS
        The model, with its real numbers as ``numpy.float32``.

    Raises
    ------
    ImslError
        If the file is unreadable or not valid. Its ``code`` is the manual's number.
    ValueError
        If an option has a wrong value.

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
    >>> mpsio.imsl.s_read_mps(text).objective
    array([2.], dtype=float32)
    """
    return read_mps(source, dtype=np.float32, **options)


def d_read_mps(source: SourceLike, **options: Any) -> MPS:
    """Call `read_mps` in double precision, under IMSL's specific name D_READ_MPS.

    Parameters
    ----------
    source : path, URL, bytes or open file
        The file, plain or compressed.
    **options
        The options of `read_mps`, except ``dtype``.

    Returns
    -------
    MPS
        The model, with its real numbers as ``numpy.float64``.

    Raises
    ------
    ImslError
        If the file is unreadable or not valid. Its ``code`` is the manual's number.
    ValueError
        If an option has a wrong value.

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
    >>> mpsio.imsl.d_read_mps(text).objective
    array([2.])
    """
    return read_mps(source, dtype=np.float64, **options)


def _infinity(option: str, value: object, real: np.dtype[Any]) -> float:
    """The value as the arrays will hold it, so that `==` finds it there."""
    if not isinstance(value, Real) or math.isnan(value):
        raise ValueError(f"{option} must be a number, not {value!r}")
    if float(np.finfo(real).max) < abs(float(value)) < math.inf:
        raise ValueError(f"{option} is too large for {real}: {value!r}")
    return float(real.type(value))


def _settle_triangles(model: Model, summed_pairs: int) -> None:
    """All six quadratic headers mean the same, so the entries must show if they are one triangle or both.

    The parser has summed each pair that stands in both triangles. If that is every pair, undo it. Only
    pairs that are not zero count, both in `summed_pairs` and in the matrix.
    """
    found = next((found for found in model.warnings if found.code == Code.NW_MPS_BOTH_TRIANGLES), None)
    if found is None or model.Q is None:
        return
    columns = np.repeat(np.arange(model.Q.shape[1]), np.diff(model.Q.indptr))
    off_diagonal = model.Q.indices != columns
    if 2 * summed_pairs >= np.count_nonzero(off_diagonal):
        model.Q.data[off_diagonal] /= 2
        model.warnings = tuple(other for other in model.warnings if other is not found)


def _structure(model: Model, filename: str, real: np.dtype[Any], below: float, above: float) -> MPS:
    def limits(values: NDArray[np.float64]) -> Reals:
        return finite(values, below, above).astype(real, copy=False)

    binary = is_binary(model)
    variable_type = _VARIABLE_TYPES[model.integrality]
    variable_type[binary] = _BINARY
    hessian = None if model.Q is None else records(model.Q, real)
    return MPS(
        filename=filename,
        name=model.name[:NAME_WIDTH].rstrip(),
        nrows=model.A.shape[0],
        ncolumns=model.A.shape[1],
        nonzeros=len(model.A.data),
        nhessian=0 if hessian is None else len(hessian),
        ninteger=int(np.count_nonzero(model.integrality & INTEGER)),
        nbinary=int(np.count_nonzero(binary)),
        objective=model.c.astype(real, copy=False),
        constraint=records(model.A, real),
        hessian=hessian,
        lower_range=limits(model.row_lower),
        upper_range=limits(model.row_upper),
        lower_bound=limits(model.col_lower),
        upper_bound=limits(model.col_upper),
        variable_type=variable_type,
        name_objective=model.objective_name,
        name_rhs=model.rhs_name,
        name_ranges=model.ranges_name,
        name_bounds=model.bounds_name,
        name_row=model.row_names,
        name_column=model.col_names,
        positive_infinity=above,
        negative_infinity=below,
    )


def _absences(parsed: Parsed, model: Model, rules: Rules) -> Iterator[tuple[int, str, str]]:
    """The code, message and section of each informational error."""

    def named(name: str | None) -> str:
        return f" under the name {quote(name)}" if name else ""

    if not model.c.any():
        yield _NO_OBJECTIVE, f"there are no objective coefficients{named(rules.objective)}", "COLUMNS"
    asked = rules.rhs, rules.ranges, rules.bounds
    for (section, code), name, found in zip(_NO_SET.items(), asked, parsed.sets_found, strict=True):
        if not found and (name or section in parsed.sections):
            yield code, f"there are no {section} values{named(name)}", section
