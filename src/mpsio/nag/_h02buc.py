"""h02buc: a linear or integer program, with a dense matrix."""

from __future__ import annotations  # keeps the signatures in help() short

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsio._formats.mps.assemble import lift_objective
from mpsio._formats.mps.presets.views import padded_names, stacked_bounds, stacked_names
from mpsio._io.source import SourceLike
from mpsio._model.parts import Floats
from mpsio.nag._errors import memory_errors
from mpsio.nag._mpsx import NAME_OPTIONS, NagBoolean, OutputLevel, boolean, nearest_to_zero, read_mpsx
from mpsio.nag._outputs import INFINITY, mps_names

# A container's limit, in the two versions of Linux control groups.
_LIMIT_FILES = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass(frozen=True, eq=False, kw_only=True)
class H02bucResult:
    """The outputs of `h02buc`.

    Attributes
    ----------
    n, m : int
        The numbers of columns and rows, without the objective row.
    a : ndarray
        The dense matrix, of shape ``(m, n)``.
    bl, bu : ndarray
        The lower and upper bounds of the columns, followed by those of the rows. Infinity is 1e20.
    intvar : ndarray of bool
        Whether each column is integer.
    cvec : ndarray
        The costs, negated if ``minimize`` was false.
    x : ndarray
        A starting point: for each column, the value within its bounds that is nearest to 0.
    n_ivar : int
        The number of integer columns.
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
    >>> mpsio.nag.h02buc(text).bl
    array([0., 1.])
    """

    n: int
    m: int
    a: Floats
    bl: Floats
    bu: Floats
    intvar: NDArray[np.bool_]
    cvec: Floats
    x: Floats
    n_ivar: int
    crnames: Sequence[str]
    prob_name: str
    obj_name: str
    rhs_name: str
    range_name: str
    bnd_name: str


def h02buc(
    source: SourceLike | None = None,
    minimize: bool | NagBoolean = True,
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
    ncol_approx: int = 100,
    nrow_approx: int = 100,
    threads: int | None = None,
) -> H02bucResult:
    """Read a linear or integer program from an MPSX file into a dense matrix, as NAG's h02buc does.

    Every line must keep to the fixed columns, and a name may have at most 8 characters and no underscore.
    For other MPS files, use `e04mxf`.

    Parameters
    ----------
    source : path, URL, bytes or open file, optional
        The file, plain or compressed. By default, standard input is read.
    minimize : bool, "Nag_TRUE" or "Nag_FALSE", default True
        If false, the costs are negated, so that minimising them maximises the file's objective.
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
    ncol_approx, nrow_approx : int, default 100
        Estimates of the numbers of columns and rows. They are checked, but not needed.
    threads : int, optional
        The most threads to use. By default, all usable cores may be used.

    Returns
    -------
    H02bucResult
        The routine's outputs, under the manual's names.

    Raises
    ------
    NagError
        If an argument is wrong, or the file is unreadable or not valid. Its ``code`` names the fault.
    MemoryError
        If the dense matrix does not fit in memory. This error is also a `NagError`.

    Notes
    -----
    The notes of `e04mzc` apply, to ``minimize`` as to ``list``. A matrix larger than the machine's or
    container's memory is refused before it is allocated, and the error gives its size. Further N rows are
    kept as constraints with no bounds, which is a guess.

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
    >>> result = mpsio.nag.h02buc(text, minimize=False)
    >>> result.a, result.cvec
    (array([[4.]]), array([-2.]))
    """
    minimize = boolean("minimize", minimize)
    arguments = dict(locals())
    with memory_errors():
        parsed, model = read_mpsx("h02buc", arguments)
        lift_objective(model, parsed.arrays.objective_row)
        m, n = model.A.shape
        bl, bu = stacked_bounds(model, INFINITY)
        return H02bucResult(
            n=n,
            m=m,
            a=_dense(model.A),
            bl=bl,
            bu=bu,
            intvar=model.integrality != 0,
            cvec=model.c if minimize else 0.0 - model.c,
            x=nearest_to_zero(bl[:n], bu[:n]),
            n_ivar=int(np.count_nonzero(model.integrality)),
            crnames=padded_names(stacked_names(model)),
            **dict(zip(NAME_OPTIONS, mps_names(model), strict=True)),
        )


def _memory_size() -> float:
    """The bytes that this process could ever hold, as far as the system tells."""
    sizes = [np.inf]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _LIMIT_FILES:
        with suppress(ValueError, OSError):
            sizes.append(int(Path(path).read_text()))
    return min(size for size in sizes if size > 0)


def _dense(matrix: Any) -> Floats:
    """Check the size first, as the system may grant too much memory and later kill the process."""
    m, n = matrix.shape
    size = m * n * matrix.dtype.itemsize
    if size <= _memory_size():
        with suppress(MemoryError):
            dense = np.zeros((m, n))
            dense[matrix.indices, np.repeat(np.arange(n), np.diff(matrix.indptr))] = matrix.data
            return dense
    raise MemoryError(
        f"a dense matrix of {m:,} by {n:,} takes {size / 1e9:,.1f} GB, which is more than there is: "
        "mpsio.read gives a sparse one"
    )
