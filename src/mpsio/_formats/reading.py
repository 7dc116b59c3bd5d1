"""`read`, `read_sdpa`, `read_cbf` and `check`, which open a source and hand it to its format."""

from __future__ import annotations  # keeps the signatures in help() short

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, Unpack

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError, warn_about
from mpsio._base.interruptions import is_from_caller
from mpsio._base.threads import commit_to_task
from mpsio._formats.identify import choose_text_format, wrong_format
from mpsio._formats.options import ReadOptions, spelt_out
from mpsio._formats.request import ReadRequest
from mpsio._formats.stored_warnings import stored_warnings
from mpsio._formats.table import ARCHIVE_FORMAT, FORMATS, Format
from mpsio._io.source import DEFAULT_MAX_BYTES, Progress, Source, SourceLike
from mpsio._model.any_model import WORDING, AnyModel, class_of
from mpsio._model.conic_model import ConicModel
from mpsio._model.model import Model
from mpsio._model.sdp_model import SDPModel
from mpsio._model.sparse import CscArrays, MakeMatrix, canonical_csc
from mpsio._native.caller import NearestRounding

T = TypeVar("T")
Wanted = TypeVar("Wanted", bound=AnyModel)


@spelt_out
def read(source: SourceLike, **options: Unpack[ReadOptions]) -> Model:
    """Read a linear, integer or quadratic program from an MPS, QPS, LP, QPLIB or ``.npz`` file.

    The options from ``layout`` to ``qmatrix`` say how to interpret the text. An LP file takes only those
    whose description mentions LP, and a QPLIB file only ``duplicates``, ``sense`` and ``qmatrix``. Only
    ``sense`` has an effect on an ``.npz`` file.

    Parameters
    ----------
    source : path, URL, bytes or open file
        The file, plain or compressed. A `str` is always a path or a URL, and `bytes` are always the content.
        A path may lead into a zip or tar archive, as in ``"benchmark.zip/air05.mps.gz"``.
    format : {"mps", "lp", "qplib", "npz"}, optional
        The format of the file. By default the content decides, and then the suffix. QPS counts as MPS.
    layout : {"auto", "fixed", "free"}, default "auto"
        Whether the fields of an MPS line stand in fixed columns or are separated by blanks. "auto" decides
        this for each line.
    problem : str, optional
        The name of the problem to read, if the file holds several. By default the first is read.
    objective : str, optional
        The name of the objective row. By default it is the row that OBJNAME names, or else the first N row.
    free_rows : {"drop", "keep"}, default "drop"
        Whether the N rows other than the objective are dropped, or kept in ``A`` as rows without bounds.
    objective_rhs : {"negate", "keep", "ignore"}, default "negate"
        What a right-hand side on the objective row means. The model's ``offset`` is minus that value for
        "negate", the value itself for "keep", and 0 for "ignore".
    rhs : str, optional
        The name of the RHS set to read. By default the first is read, with a warning if there are others.
    ranges : str, optional
        The name of the RANGES set to read, with the same default.
    bounds : str, optional
        The name of the BOUNDS set to read, with the same default.
    default_lower : float, default 0
        The lower bound of a column for which an MPS or LP file gives none.
    default_upper : float, default inf
        The upper bound of a column for which an MPS or LP file gives none.
    marker_upper : float or None, default 1
        The upper bound of a column that stands between integer markers and that no BOUNDS line names.
        None stands for ``default_upper``.
    negative_upper : {"free", "keep"}, default "free" for MPS and "keep" for LP
        What happens if a column has a negative upper bound and no lower bound. "free" sets the lower bound
        to minus infinity, and "keep" leaves it at ``default_lower``.
    infinity : float, default 1e20
        A bound, right-hand side or range of at least this magnitude is infinite, in an MPS or LP file.
    duplicates : {"error", "sum", "first", "last"}, default "error" for MPS and "sum" for LP
        What happens if a matrix entry or a cost is given twice: the file is refused, the values are added,
        or the first or the last is kept. For an LP file, the default also issues a warning.
    sense : {"min", "max", "comment"}, optional
        "min" or "max" overrides the direction that the file states. "comment" follows a comment
        such as ``*SENSE:Maximize`` in an MPS file, which by default only causes a warning.
    qmatrix : {"average", "mirror"}, default "average"
        What happens if a QMATRIX or QCMATRIX section is not symmetric. "average" takes the mean of the matrix
        and its transpose, which halves a term that only one triangle lists. "mirror" copies such a term to
        the other triangle.
    strict : bool, default False
        If true, every warning is raised as a `ParseError`, also one that an ``.npz`` file has stored.
    threads : int, optional
        The most threads to use. By default a large file uses all usable cores, and a small file uses one.
        The result is the same for any number.
    names : bool, default True
        If false, the model's ``row_names`` and ``col_names`` are left empty.
    memory_map : bool, default True
        Whether a plain file is mapped into memory. Pass False if the file may change during the read: if
        another process shortens a mapped file, the operating system may end yours with SIGBUS.
    encoding : str, optional
        The name of the file's text encoding. By default UTF-16 is detected, and other text is read as UTF-8
        or, where that fails, as Windows-1252. A byte order mark overrides this option.
    max_bytes : int, default 512 GiB
        The most bytes to accept after decompression. Lower it for files that you do not trust.
    progress : callable, optional
        A function that is called as ``progress(done, total)`` about ten times a second. Both numbers count
        bytes as they are stored, and ``total`` is None while it is unknown.
    storage_options : mapping, optional
        Options for the fsspec file system that opens a URL.

    Returns
    -------
    Model
        The model. Its arrays are writable, and do not depend on the file.

    Raises
    ------
    ParseError
        If the file is not valid. The error describes the earliest fault and gives its line.
    OSError
        If the file cannot be opened or read.
    ValueError
        If an option has a wrong value, or cannot apply to an LP or QPLIB file.

    Warns
    -----
    ParseWarning
        Once for each kind of line that may not mean what its writer meant.

    Examples
    --------
    >>> text = b'''NAME small
    ... ROWS
    ...  N cost
    ...  G need
    ... COLUMNS
    ...  x cost 2 need 4
    ...  y cost 3 need 5
    ... RHS
    ...  rhs need 20
    ... ENDATA
    ... '''
    >>> model = mpsio.read(text)
    >>> model
    <Model 'small': min, 1 rows, 2 columns, 2 nonzeros>
    >>> model.c, model.A.toarray(), model.row_lower
    (array([2., 3.]), array([[4., 5.]]), array([20.]))
    >>> mpsio.read(text, default_upper=10).col_upper
    array([10., 10.])
    """
    request = ReadRequest(options)
    refuse_other_formats(request, Model)
    return _read_class(source, request, Model)


def read_sdpa(
    source: SourceLike,
    *,
    strict: bool = False,
    threads: int | None = None,
    memory_map: bool = True,
    encoding: str | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
    progress: Progress | None = None,
    storage_options: Mapping[str, Any] | None = None,
) -> SDPModel:
    r"""Read a semidefinite program from a sparse or dense SDPA file, or from an ``.npz`` file.

    Parameters
    ----------
    source : path, URL, bytes or open file
        The file, plain or compressed, in any form that `read` takes.
    strict : bool, default False
        If true, every warning is raised as a `ParseError`.
    threads : int, optional
        The most threads to use. By default a large file uses all usable cores.
    memory_map, encoding, max_bytes, progress, storage_options
        These say how the file is opened, as they do for `read`.

    Returns
    -------
    SDPModel
        The program, with all indices counting from 0.

    Raises
    ------
    ParseError
        If the file is not valid. The error describes the earliest fault and gives its line.
    OSError
        If the file cannot be opened or read.
    ValueError
        If an option has a wrong value.

    Warns
    -----
    ParseWarning
        Once for each kind of line that may not mean what its writer meant.

    Examples
    --------
    >>> mpsio.read_sdpa(b"1\n1\n2\n1.0\n0 1 1 2 3.0\n1 1 1 1 1.0\n1 1 2 2 1.0\n")
    <SDPModel: 1 variables, 1 blocks, 3 entries>
    """
    options = ReadOptions(
        strict=strict,
        threads=threads,
        memory_map=memory_map,
        encoding=encoding,
        max_bytes=max_bytes,
        progress=progress,
        storage_options=storage_options,
    )
    return _read_class(source, ReadRequest(options), SDPModel)


def read_cbf(
    source: SourceLike,
    *,
    strict: bool = False,
    threads: int | None = None,
    memory_map: bool = True,
    encoding: str | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
    progress: Progress | None = None,
    storage_options: Mapping[str, Any] | None = None,
) -> ConicModel:
    r"""Read a conic program from a file in the Conic Benchmark Format, or from an ``.npz`` file.

    Parameters
    ----------
    source : path, URL, bytes or open file
        The file, plain or compressed, in any form that `read` takes.
    strict : bool, default False
        If true, every warning is raised as a `ParseError`.
    threads : int, optional
        The most threads to use. By default a large file uses all usable cores.
    memory_map, encoding, max_bytes, progress, storage_options
        These say how the file is opened, as they do for `read`.

    Returns
    -------
    ConicModel
        The program. The file's scalar variables are its first columns, and the lower triangles of the
        matrix variables follow.

    Raises
    ------
    ParseError
        If the file is not valid. The error describes the earliest fault and gives its line.
    OSError
        If the file cannot be opened or read.
    ValueError
        If an option has a wrong value.

    Warns
    -----
    ParseWarning
        Once for each kind of line that may not mean what its writer meant.

    Examples
    --------
    >>> mpsio.read_cbf(b"VER\n1\nOBJSENSE\nMIN\nVAR\n3 1\nQ 3\nOBJACOORD\n1\n0 1.0\n")
    <ConicModel: min, 3 rows, 3 columns, 3 nonzeros, 1 cones>
    """
    options = ReadOptions(
        strict=strict,
        threads=threads,
        memory_map=memory_map,
        encoding=encoding,
        max_bytes=max_bytes,
        progress=progress,
        storage_options=storage_options,
    )
    return _read_class(source, ReadRequest(options), ConicModel)


def check(source: SourceLike, **options: Unpack[ReadOptions]) -> list[Diagnostic]:
    r"""List a file's errors and warnings, and notes on what other solvers would read differently.

    Unlike `read`, this goes on after an error where it can, and it raises no `ParseError`.

    Parameters
    ----------
    source : path, URL, bytes or open file
        An MPS, LP, QPLIB, SDPA, CBF or ``.npz`` file, in any form that `read` takes.
    **options
        The options of `read`. Here ``format`` may also be "sdpa" or "cbf".

    Returns
    -------
    list of Diagnostic
        The findings, up to 100. For an ``.npz`` file, the warnings are those that it has stored.

    Raises
    ------
    OSError
        If the file cannot be opened or read.
    ValueError
        If an option has a wrong value.

    Examples
    --------
    >>> text = b"NAME\nROWS\n N cost\nCOLUMNS\n x cost one\nRHS\nENDATA\n"
    >>> for found in mpsio.check(text):
    ...     print(found.line, found.severity, found.code)
    5 error NE_MPS_ILLEGAL_NUMBER
    """
    request = ReadRequest(options, collects=True, make_matrix=CscArrays)
    try:
        with request.open(source) as opened:
            row = choose_format(opened, request, None)
            with NearestRounding():
                found = row.check(opened, request)
            other_format = _explain_early_error(row, opened, request)
    except ParseError as error:
        if is_from_caller(error):
            raise
        return [error.diagnostic]
    return found if other_format is None else [other_format]


def read_with_warnings(
    source: SourceLike, make_matrix: MakeMatrix = canonical_csc, **options: Any
) -> tuple[AnyModel, list[Diagnostic]]:
    """A model of any class, and the warnings to show for it, with those that an ``.npz`` has stored."""
    model, opened = read_any(source, options, make_matrix)
    return model, stored_warnings(model.warnings, opened.path) if opened.archive else list(model.warnings)


def read_any(
    source: SourceLike, options: dict[str, Any], make_matrix: MakeMatrix = canonical_csc
) -> tuple[AnyModel, Source]:
    """A model of any class, and its source, which is closed by then."""
    request = ReadRequest(options, make_matrix=make_matrix)
    with request.open(source) as opened:
        model = read_as(choose_format(opened, request, None), opened, request)
    commit_to_task()  # a batch's job goes on to write a file, or to call the user's function
    return model, opened


def _read_class(source: SourceLike, request: ReadRequest, model_class: type[Wanted]) -> Wanted:
    """A model of this class and no other. The warnings of a text are issued."""
    with request.open(source) as opened:
        row = choose_format(opened, request, model_class)
        model = require_class(read_as(row, opened, request), opened, model_class)
    if model.warnings and not opened.archive:
        warn_about(model.warnings)
    return model


def refuse_other_formats(request: ReadRequest, *model_classes: type) -> None:
    """Refuse a ``format=`` that can give none of these classes of model."""
    if (name := request.options["format"]) is None:
        return
    names = [row.name for row in FORMATS.values() if set(model_classes) & set(row.holds)]
    if name not in names:
        advice = f"read {name.upper()} files with mpsio.{WORDING[FORMATS[name].holds[0]].reader}"
        raise ValueError(f"format must be {' or '.join(map(repr, names))} here: {advice}")


def require_class(model: AnyModel, source: Source, model_class: type[Wanted]) -> Wanted:
    if not isinstance(model, model_class):
        wording = WORDING[class_of(model)]
        raise _wrong_format_error(f"this is {wording.program}: read it with mpsio.{wording.reader}", source)
    return model


def choose_format(source: Source, request: ReadRequest, model_class: type | None) -> Format:
    """The format that the option names, or else the one that the source shows. Sets its line limit."""
    is_text = source.archive is None
    if (name := request.options["format"]) is None:
        row = choose_text_format(source, model_class) if is_text else ARCHIVE_FORMAT
    elif (row := FORMATS[name]).is_text != is_text:
        what = f"{'not ' if is_text else ''}{ARCHIVE_FORMAT.description}"
        raise _wrong_format_error(f"this is {what}, so it cannot be read with format={name!r}", source)
    if row.options is not None and (refused := request.changed_options() - row.options):
        request.refuse_option(min(refused), row.description)
    source.max_line = row.max_line
    return row


def read_as(row: Format, source: Source, request: ReadRequest) -> AnyModel:
    return explained(row.read, row, source, request)


def explained(
    step: Callable[[Source, ReadRequest], T], row: Format, source: Source, request: ReadRequest
) -> T:
    """Run one of a format's functions. If it fails at the start of the file, say what the file is instead."""
    try:
        with NearestRounding():
            return step(source, request)
    except ParseError as error:
        if is_from_caller(error):
            raise
        if (other_format := _explain_early_error(row, source, request)) is not None:
            raise ParseError(other_format) from None
        raise


def _explain_early_error(row: Format, source: Source, request: ReadRequest) -> Diagnostic | None:
    """Say what the file is, if its reader failed at the start and the caller did not name the format."""
    if source.has_early_error and request.options["format"] is None:
        return wrong_format(source, row.name)
    return None


def _wrong_format_error(message: str, source: Source) -> ParseError:
    return ParseError(Diagnostic(Code.NE_WRONG_FORMAT, message, path=source.path))
