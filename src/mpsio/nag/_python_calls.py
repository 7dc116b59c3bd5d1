"""e04mxf and e04sac, with the arguments and results that NAG's Python package gives them."""

from collections.abc import Sequence
from typing import NamedTuple

from mpsio._io.source import SourceLike
from mpsio._model.parts import Floats, Indices
from mpsio.nag._e04mxf import e04mxf
from mpsio.nag._e04sac import E04sacResult, e04sac


class MiqpMpsReadResult(NamedTuple):
    """The outputs of `miqp_mps_read`. Indices count from 1. What the routine does not set is ``None``."""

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
    """Call `e04mxf`, and return its outputs as a named tuple.

    `infile` is a path or an open file, not a unit number. ``maxn=0`` asks only for the sizes.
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
    """Call `e04sac`, and return ``(handle, pinfo)``. `ftype` is "MPS", "M", "SDPA" or "S"."""
    return e04sac(file, ftype)
