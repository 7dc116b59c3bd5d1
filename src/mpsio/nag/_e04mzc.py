"""e04mzc: a sparse linear program, or the linear part of a quadratic one, as C arrays."""

from __future__ import annotations  # keeps the signatures in help() short

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mpsio._formats.mps.presets.views import from_one, padded_names, stacked_bounds, stacked_names
from mpsio._io.source import SourceLike
from mpsio._model.parts import Floats, Indices
from mpsio.nag._errors import memory_errors
from mpsio.nag._mpsx import NAME_OPTIONS, NagBoolean, OutputLevel, nearest_to_zero, read_mpsx
from mpsio.nag._outputs import INFINITY, mps_names, objective_number


@dataclass(frozen=True, eq=False, kw_only=True)
class E04mzcResult:
    """The outputs of `e04mzc`.

    Attributes
    ----------
    n, m, nnz : int
        The numbers of columns, rows and nonzeros of the matrix, which includes the objective row.
    iobj : int
        The objective row, counting from 1, or 0 if it has no entry.
    a, ha, ka : ndarray
        The matrix in compressed columns: the values, their rows counting from 1, and the start of each
        column counting from 0.
    bl, bu : ndarray
        The lower and upper bounds of the columns, followed by those of the rows. Infinity is 1e20.
    xs : ndarray
        A starting point: for each column and row, the value within its bounds that is nearest to 0.
    crnames : sequence of str
        The names of the columns, followed by those of the rows, padded with blanks to 8 characters.
    prob_name, obj_name, rhs_name, range_name, bnd_name : str
        The names of the problem, the objective row, and the RHS, RANGES and BOUNDS sets that were read.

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
    >>> mpsio.nag.e04mzc(text).xs
    array([0., 0., 1.])
    """

    n: int
    m: int
    nnz: int
    iobj: int
    a: Floats
    ha: Indices
    ka: Indices
    bl: Floats
    bu: Floats
    xs: Floats
    crnames: Sequence[str]
    prob_name: str
    obj_name: str
    rhs_name: str
    range_name: str
    bnd_name: str


def e04mzc(
    source: SourceLike | None = None,
    *,
    list: bool | NagBoolean = False,
    output_level: OutputLevel = "Nag_NoOutput",
    outfile: str | os.PathLike[Any] | None = None,
    prob_name: str = "",
    obj_name: str = "",
    rhs_name: str = "",
    range_name: str = "",
    bnd_name: str = "",
    col_lo_default: float = 0.0,
    col_up_default: float = INFINITY,
    ncol_approx: int = 500,
    nrow_approx: int = 500,
    est_density: float = 0.05,
    threads: int | None = None,
) -> E04mzcResult:
    """Read a sparse linear program from an MPSX file, as NAG's e04mzc does.

    Integer columns become continuous.
    Every line must keep to the fixed columns, and a name may have at most 8 characters and no underscore.
    For other MPS files, use `e04mxf`.

    Parameters
    ----------
    source : path, URL, bytes or open file, optional
        The file, plain or compressed. By default, standard input is read.
    list : bool, "Nag_TRUE" or "Nag_FALSE", default False
        Whether to print the settings.
    output_level : {"Nag_NoOutput", "Nag_MPS_Summary", "Nag_MPS_List"}, default "Nag_NoOutput"
        Whether to print nothing, a summary, or each line of the file as well as the summary.
    outfile : path, optional
        A file to which the printed text is appended. By default it goes to standard output.
    prob_name, obj_name, rhs_name, range_name, bnd_name : str, optional
        The names of the problem, the objective row, and the RHS, RANGES and BOUNDS sets to read. A blank
        name, which is the default, selects the first.
    col_lo_default, col_up_default : float, default 0 and 1e20
        The bounds of a column for which the file gives none.
    ncol_approx, nrow_approx : int, default 500
        Estimates of the numbers of columns and rows. They are checked, but not needed.
    est_density : float, default 0.05
        An estimate of the share of entries that are nonzero. It is checked, but not needed.
    threads : int, optional
        The most threads to use. By default, all usable cores may be used.

    Returns
    -------
    E04mzcResult
        The routine's outputs, under the manual's names.

    Raises
    ------
    NagError
        If an argument is wrong, or the file is unreadable or not valid. Its ``code`` names the fault.

    Notes
    -----
    The objective row is bounded by plus and minus ``col_up_default``. The rest of these notes hold for
    `h02buc` too.

    A ``source`` of "" is standard input too. A string for ``list`` other than NAG's two constants is
    NE_BAD_PARAM. A ``$`` that opens field 3 or 5 always starts a comment, even if a row or column has that
    name, and may stand alone on a line. Text is ignored in field 1 of ``COLUMNS``, ``RHS`` and ``RANGES``,
    and in fields 5 and 6 of ``BOUNDS``. Unlike in NAG's library, nothing is printed by default, and the
    printed text has mpsio's own form.

    Guesses where the manual is silent:

    - An entry given twice is NE_MPS_REPEAT_ROW. An empty file is NE_MPS_ENDATA_NOT_FOUND, and damaged
      compression NE_NOT_READ_FILE. A name option of over 8 characters is NE_BAD_PARAM.
    - A value of 1e20 or more in a bound, RHS or range is infinite.
    - e04mzc's ``iobj`` is 0 if the objective row has no entry.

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
    >>> result = mpsio.nag.e04mzc(text)
    >>> result.a.tolist(), result.ha.tolist(), result.ka.tolist()
    ([2.0, 4.0], [1, 2], [0, 2])
    """
    arguments = dict(locals())
    with memory_errors():
        parsed, model = read_mpsx("e04mzc", arguments)
        m, n = model.A.shape
        iobj, row = objective_number(parsed, model), parsed.arrays.objective_row
        model.row_lower[row], model.row_upper[row] = 0.0 - col_up_default, col_up_default
        bl, bu = stacked_bounds(model, INFINITY)
        return E04mzcResult(
            n=n,
            m=m,
            nnz=len(model.A.data),
            iobj=iobj,
            a=model.A.data,
            ha=from_one(model.A.indices, m),
            ka=model.A.indptr,
            bl=bl,
            bu=bu,
            xs=nearest_to_zero(bl, bu),
            crnames=padded_names(stacked_names(model)),
            **dict(zip(NAME_OPTIONS, mps_names(model), strict=True)),
        )
