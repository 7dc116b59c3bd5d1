"""e04sac: an MPS or SDPA file, as a model and a table of its sizes."""

from __future__ import annotations  # keeps the signatures in help() short

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._base.codes import Code
from mpsio._base.cores import thread_count
from mpsio._base.errors import Diagnostic, quote, warn_about
from mpsio._base.interruptions import is_interruption
from mpsio._formats import sdpa as _sdpa
from mpsio._formats.mps.assemble import assemble
from mpsio._formats.mps.details import Detail
from mpsio._formats.mps.parser import Fault, Layout
from mpsio._formats.mps.presets.dialect import card_dialect
from mpsio._formats.mps.presets.views import is_binary
from mpsio._formats.mps.rules import KEYWORDS
from mpsio._formats.preset_reading import open_text, parse_cards, plain_errors_as
from mpsio._io.source import SourceLike
from mpsio._model.model import Model
from mpsio._model.records import cone_arrays
from mpsio._model.sdp_model import SDPModel
from mpsio.nag import _modern
from mpsio.nag._errors import NagError, bad_argument, file_error, memory_errors

_PINFO_SIZE = 100
_VARIABLES, _INTEGERS, _BINARIES = 0, 1, 2
_NNZU, _NNZUC, _NNZUA = 10, 11, 12
_OBJECTIVE_KIND = 20
_HAS_BOX, _LINEAR_CONSTRAINTS = 30, 31
_CONES, _MATRIX_INEQUALITIES = 40, 41
_LINEAR, _QUADRATIC = 1, 2  # the bits of the objective's kind

_FAULTS = {
    Code.NE_MPS_BOUNDS: (Fault.CROSSED_BOUNDS, Fault.BAD_BOUND_TYPE),
    Code.NE_MPS_COLUMNS: (Fault.SPLIT_COLUMN, Fault.UNKNOWN_COLUMN),
    Code.NE_MPS_ENDATA_NOT_FOUND: (Fault.NO_ENDATA,),
    Code.NE_MPS_ILL_NCONEVAR: (Fault.CONE_SIZE,),
    Code.NE_MPS_ILLEGAL_NUMBER: (Fault.BAD_NUMBER, Fault.MISSING_BOUND_VALUE),
    Code.NE_MPS_INDICATOR: (
        *(Fault.SECTION_ORDER, Fault.REPEAT_SECTION, Fault.UNKNOWN_SECTION, Fault.NO_SECTION),
        Fault.BAD_CONE_TYPE,
    ),
    Code.NE_MPS_INVALID_INTORG_INTEND: (
        *(Fault.BAD_MARKER, Fault.NESTED_MARKER),
        *(Fault.STRAY_MARKER, Fault.OPEN_MARKER),
    ),
    Code.NE_MPS_MANDATORY: (Fault.MISSING_SECTION,),
    Code.NE_MPS_OBJNAME: (Fault.OBJECTIVE_NOT_FOUND,),
    Code.NE_MPS_PRINTABLE: (Fault.ILLEGAL_ROW_NAME, Fault.ILLEGAL_COLUMN_NAME, Fault.ILLEGAL_CONE_NAME),
    Code.NE_MPS_REPEAT_COLUMN: (Fault.REPEAT_ENTRY,),
    Code.NE_MPS_REPEAT_CONE: (Fault.REPEAT_CONE,),
    Code.NE_MPS_REPEAT_CONEVAR: (Fault.REPEAT_CONE_MEMBER,),
    Code.NE_MPS_REPEAT_ROW: (Fault.REPEAT_ROW,),
    Code.NE_MPS_ROWS: (Fault.BAD_ROW_TYPE, Fault.UNKNOWN_ROW),
    Code.NE_MPS_ROWS_OR_CONS: (Fault.EMPTY_ROWS,),
    Code.NE_NOT_READ_FILE: (Fault.EMPTY_FILE,),
}
_CODES = {fault: code for code, faults in _FAULTS.items() for fault in faults}
# These failures come before any line is parsed. The manual has one code for all of them.
_UNREADABLE = {Code.NE_COMPRESSION, Code.NE_ENCODING, Code.NE_WRONG_FORMAT, Code.NE_TOO_LARGE}


def _mps_error(fault: Fault, found: Diagnostic, detail: Detail) -> NagError:
    return NagError(replace(found, code=_CODES.get(fault, Code.NE_MPS_ILLEGAL_DATA_LINE)))


def _other_error(found: Diagnostic) -> NagError:
    return NagError(replace(found, code=Code.NE_READ_ERROR) if found.code in _UNREADABLE else found)


_DIALECT = card_dialect(
    {word: KEYWORDS[word] for word in _modern.SECTIONS},
    _modern.SEVERITIES | {Fault.REPEAT_DROPPED_ENTRY: "warning"},
    _modern.check_order,
    _mps_error,
)


class E04sacResult(NamedTuple):
    r"""The outputs of `e04sac`, as a named tuple.

    Attributes
    ----------
    handle : Model or SDPModel
        The model, with real infinities and with indices that count from 0.
    pinfo : ndarray
        A table of 100 integers. Elements 0, 1 and 2 count the variables, the integers and the binaries.
        Elements 10, 11 and 12 count the multipliers of bounds and rows, of cones and of matrix constraints.
        Element 20 is the kind of objective: 0 for none, 1 for linear, 2 for quadratic and 3 for both.
        Element 30 is 1 if there are box constraints. Elements 31, 40 and 41 count the linear constraints,
        the cones and the matrix inequalities. The others are 0.

    Examples
    --------
    >>> mpsio.nag.e04sac(b"1\n1\n2\n1.0\n1 1 1 1 1.0\n", "SDPA").pinfo[:3].tolist()
    [1, 0, 0]
    """

    handle: Model | SDPModel
    pinfo: NDArray[np.int64]


def e04sac(source: SourceLike, ftype: str, *, threads: int | None = None) -> E04sacResult:
    r"""Read a fixed-layout MPS file or a sparse SDPA file, as NAG's e04sac does.

    Parameters
    ----------
    source : path, URL, bytes or open file
        The file, plain or compressed.
    ftype : {"MPS", "M", "SDPA", "S"}
        The format of the file, in upper or lower case.
    threads : int, optional
        The most threads to use. By default, all usable cores may be used.

    Returns
    -------
    E04sacResult
        The pair ``(handle, pinfo)``, which is the model and a table of its sizes.

    Raises
    ------
    NagError
        If an argument is wrong, or the file is unreadable or not valid. Its ``code`` names the fault.

    Notes
    -----
    An MPS file may have QUAD cones of 2 columns or more and RQUAD cones of 3 or more, but not beside a
    ``QUADOBJ`` section. An SDPA file must have its entries in the upper triangle.

    Differences from the manual:

    - An entry that is repeated in a further N row gives a `ParseWarning`, not an error.
    - No SDPA token is too long. An extra number on a line is an error.
    - NE_NOT_CLOSE_FILE does not arise.

    Guesses where the manual is silent:

    - Data lines and cone headers must be strictly fixed, as this manual has no warning like e04mxf's
      ``ifail`` 1. A problem name or setting outside its field is read, with a `ParseWarning`.
    - Further N rows are dropped. Damaged compression is NE_READ_ERROR.
    - In ``pinfo``, a binary is an integer with bounds 0 and 1, and counts as both. Element 10 counts two for
      each column and row, or 0 for SDPA. Element 11 is the sum of the cones' sizes. Element 12 counts each
      block's triangle, or the diagonal of a diagonal block. Element 20 goes by the nonzero coefficients.
      Element 30 is 1 for MPS and 0 for SDPA. Element 31 leaves out every N row. Element 41 counts one for
      each block, but k for a diagonal block of size k.

    Examples
    --------
    >>> handle, pinfo = mpsio.nag.e04sac(b"1\n1\n2\n1.0\n1 1 1 1 1.0\n", "SDPA")
    >>> handle
    <SDPModel: 1 variables, 1 blocks, 1 entries>
    """
    if not isinstance(ftype, str):
        raise bad_argument(Code.NE_BAD_PARAM, f"ftype must be a string, not {ftype!r}")
    read = _READERS.get(ftype.rstrip(" ").upper())
    if read is None:
        raise bad_argument(
            Code.NE_STR_UNKNOWN, f"ftype must be 'MPS', 'M', 'SDPA' or 'S', not {quote(ftype)}"
        )
    try:
        with memory_errors(), plain_errors_as(_other_error):
            handle, counts = read(source, thread_count(threads))
    except OSError as error:
        if is_interruption(error):
            raise
        raise file_error(Code.NE_READ_ERROR, "read", error) from error
    pinfo = np.zeros(_PINFO_SIZE, np.int64)
    pinfo[list(counts)] = list(counts.values())
    pinfo[_VARIABLES], pinfo[_INTEGERS] = len(handle.c), np.count_nonzero(handle.integrality)
    pinfo[_OBJECTIVE_KIND] |= _LINEAR if handle.c.any() else 0
    warn_about(handle.warnings)
    return E04sacResult(handle, pinfo)


def _read_mps(source: SourceLike, threads: int) -> tuple[Model | SDPModel, dict[int, int]]:
    with open_text(source) as opened:
        parsed = parse_cards(opened, _modern.make_rules(_DIALECT, layout=Layout.FIXED), threads)
    model = assemble(parsed, 0.0)
    rows, columns = model.A.shape
    return model, {
        _BINARIES: int(np.count_nonzero(is_binary(model))),
        _NNZU: 2 * (columns + rows),  # one multiplier for each lower and each upper bound
        _NNZUC: len(cone_arrays(model.cones).columns),
        _OBJECTIVE_KIND: 0 if model.Q is None else _QUADRATIC,
        _HAS_BOX: 1,
        _LINEAR_CONSTRAINTS: rows,
        _CONES: len(model.cones),
    }


def _read_sdpa(source: SourceLike, threads: int) -> tuple[Model | SDPModel, dict[int, int]]:
    with open_text(source, None) as opened:
        model = _sdpa.read_opened(opened, threads=threads, nag=True)
    sizes = model.block_sizes.astype(np.int64)
    entries = np.where(sizes < 0, -sizes, sizes * (sizes + 1) // 2)
    if entries.sum(dtype=np.float64) >= np.iinfo(np.int64).max:
        raise MemoryError("the blocks have more entries than pinfo can count")
    inequalities = np.where(sizes < 0, -sizes, 1)  # NAG splits a diagonal block into blocks of size 1
    return model, {_NNZUA: int(entries.sum()), _MATRIX_INEQUALITIES: int(inequalities.sum())}


_READERS = {"MPS": _read_mps, "M": _read_mps, "SDPA": _read_sdpa, "S": _read_sdpa}
