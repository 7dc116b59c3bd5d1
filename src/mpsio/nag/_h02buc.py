"""h02buc: a linear or integer program, with a dense matrix."""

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
    """The outputs of `h02buc`. ``a`` has the shape ``(m, n)``, and no objective row."""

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
    """Read an MPSX file, or standard input, as NAG's h02buc does. ``minimize=False`` negates ``cvec``.

    `minimize` and `list` also take NAG's constants, as the strings "Nag_TRUE" and "Nag_FALSE".
    Raises `NagError`, whose ``code`` is the manual's. Prints nothing unless asked to.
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
