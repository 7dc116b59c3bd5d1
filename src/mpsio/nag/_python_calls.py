"""e04mxf and e04sac, with the arguments and results that NAG's Python package gives them."""

from __future__ import annotations  # keeps the signatures in help() short

from collections.abc import Sequence
from typing import NamedTuple

from mpsio._io.source import SourceLike
from mpsio._model.parts import Floats, Indices
from mpsio.nag._e04mxf import e04mxf
from mpsio.nag._e04sac import E04sacResult, e04sac


class MiqpMpsReadResult(NamedTuple):
    """The outputs of `miqp_mps_read`, as a named tuple. `E04mxfResult` describes each in full.

    Indices count from 1, and an output that the routine does not set is None.

    Attributes
    ----------
    n, m, nnz, ncolh, nnzh, lintvar : int
        The six sizes, in the order of the limits that `miqp_mps_read` takes.
    iobj : int or None
        The row that holds the linear objective.
    a, irowa, iccola : ndarray or None
        The matrix in compressed columns.
    bl, bu : ndarray or None
        The bounds of the columns and rows.
    pnames : tuple of str
        The names of the problem, the objective row and the three sets.
    nname : int or None
        The number of names in ``crname``.
    crname : sequence of str or None
        The names of the columns and rows.
    h, irowh, iccolh : ndarray or None
        The Hessian's lower triangle in compressed columns.
    minmax : int or None
        The direction of the objective.
    intvar : ndarray or None
        The indices of the integer columns.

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
    >>> mpsio.nag.miqp_mps_read(text, 0, 0, 0, 0, 0, 0, [""] * 5)[:6]
    (1, 2, 2, 0, 0, 0)
    """

    n: int
    m: int
    nnz: int
    ncolh: int
    nnzh: int
    lintvar: int
    iobj: int | None
    a: Floats | None
    irowa: Indices | None
    iccola: Indices | None
    bl: Floats | None
    bu: Floats | None
    pnames: tuple[str, ...]
    nname: int | None
    crname: Sequence[str] | None
    h: Floats | None
    irowh: Indices | None
    iccolh: Indices | None
    minmax: int | None
    intvar: Indices | None


def miqp_mps_read(
    infile: SourceLike,
    maxn: int,
    maxm: int,
    maxnnz: int,
    maxncolh: int,
    maxnnzh: int,
    maxlintvar: int,
    pnames: Sequence[str],
    mpslst: int = 0,
) -> MiqpMpsReadResult:
    """Call `e04mxf` with the arguments that it has in NAG's Python package.

    Parameters
    ----------
    infile : path, URL, bytes or open file
        The MPS file. It cannot be a unit number.
    maxn, maxm, maxnnz, maxncolh, maxnnzh, maxlintvar : int
        The limits on the sizes, as for `e04mxf`. ``maxn=0`` asks only for the sizes.
    pnames : sequence of five str
        The names of the problem, the objective row and the three sets, as for `e04mxf`.
    mpslst : int, default 0
        If this is not 0, the sections, names and sizes are printed as the file is read.

    Returns
    -------
    MiqpMpsReadResult
        The outputs of `e04mxf` without ``ifail``, as a named tuple.

    Raises
    ------
    NagError
        If the file is not valid. Its ``ifail`` is the manual's number.
    OSError
        If the file cannot be opened or read.

    Notes
    -----
    There is no ``io_manager``. The arrays have the size of their content, not that of the limits.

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
    >>> sizes = mpsio.nag.miqp_mps_read(text, 0, 0, 0, 0, 0, 0, [""] * 5)[:6]
    >>> mpsio.nag.miqp_mps_read(text, *sizes, [""] * 5).a
    array([2., 4.])
    """
    result = e04mxf(
        infile,
        maxn=maxn,
        maxm=maxm,
        maxnnz=maxnnz,
        maxncolh=maxncolh,
        maxnnzh=maxnnzh,
        maxlintvar=maxlintvar,
        pnames=pnames,
        mpslst=mpslst,
    )
    return MiqpMpsReadResult(*(getattr(result, output) for output in MiqpMpsReadResult._fields))


def handle_read_file(file: SourceLike, ftype: str) -> E04sacResult:
    r"""Call `e04sac` with the arguments that it has in NAG's Python package.

    Parameters
    ----------
    file : path, URL, bytes or open file
        The file, plain or compressed.
    ftype : {"MPS", "M", "SDPA", "S"}
        The format of the file, in upper or lower case.

    Returns
    -------
    E04sacResult
        The pair ``(handle, pinfo)``, which is the model and a table of its sizes.

    Raises
    ------
    NagError
        If an argument is wrong, or the file is unreadable or not valid. Its ``code`` names the fault.

    Examples
    --------
    >>> mpsio.nag.handle_read_file(b"1\n1\n2\n1.0\n1 1 1 1 1.0\n", "S").handle
    <SDPModel: 1 variables, 1 blocks, 1 entries>
    """
    return e04sac(file, ftype)
