"""`read`, `read_sdpa` and `check`, which open a source and hand it to its format."""

import math
from collections.abc import Callable, Mapping
from typing import Any, Literal, Unpack

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError, warn_about
from mpsio._formats.identify import choose_text_format, wrong_format
from mpsio._formats.mps.reader import rules_for
from mpsio._formats.request import (
    COMMON_OPTIONS,
    DEFAULT_DUPLICATES,
    DEFAULT_INFINITY,
    DEFAULT_LOWER,
    DEFAULT_MARKER_UPPER,
    DEFAULT_NEGATIVE_UPPER,
    FormatName,
    ReadOptions,
    ReadRequest,
    choice,
    with_defaults,
)
from mpsio._formats.stored_warnings import stored_warnings
from mpsio._formats.table import ARCHIVE_FORMAT, FORMATS, Format
from mpsio._io.source import DEFAULT_MAX_BYTES, Progress, Source, SourceLike
from mpsio._model.model import Model
from mpsio._model.sdp_model import SDPModel
from mpsio._model.sparse import CscArrays, MakeMatrix, canonical_csc


def read(
    source: SourceLike,
    *,
    format: FormatName | None = None,
    layout: Literal["auto", "fixed", "free"] = "auto",
    problem: str | None = None,
    objective: str | None = None,
    free_rows: Literal["drop", "keep"] = "drop",
    objective_rhs: Literal["negate", "keep", "ignore"] = "negate",
    rhs: str | None = None,
    ranges: str | None = None,
    bounds: str | None = None,
    default_lower: float = DEFAULT_LOWER,
    default_upper: float = math.inf,
    marker_upper: float | None = DEFAULT_MARKER_UPPER,
    negative_upper: Literal["free", "keep"] = DEFAULT_NEGATIVE_UPPER,
    infinity: float = DEFAULT_INFINITY,
    duplicates: Literal["error", "sum", "first", "last"] = DEFAULT_DUPLICATES,
    sense: Literal["min", "max", "comment"] | None = None,
    qmatrix: Literal["average", "mirror"] = "average",
    strict: bool = False,
    threads: int | None = None,
    names: bool = True,
    memory_map: bool = True,
    encoding: str | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
    progress: Callable[[int, int | None], object] | None = None,
    storage_options: Mapping[str, Any] | None = None,
) -> Model:
    """Read an MPS, QPS, LP or ``.npz`` file, plain or compressed, from a path, bytes or an open file.

    Raises `ParseError` at the earliest fault in the file, and issues one `ParseWarning` for each kind of
    doubtful line; ``strict=True`` makes those errors. The content tells the format, unless ``format``
    names it. docs/mps.md and docs/lp.md have the rules that the options change.

    For an LP file, ``duplicates`` is by default "sum" with a warning, and ``negative_upper`` is "keep".
    An option that cannot apply to it, such as ``layout``, raises `ValueError`.
    """
    request = make_request(locals())
    refuse_sdpa(request)
    with request.open(source) as opened:
        model = require_model(read_as(choose_format(opened, request, Model), opened, request), opened)
    if not opened.archive:
        warn_about(model.warnings)
    return model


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
    """Read a sparse or dense SDPA file, or an ``.npz`` file, from a path, bytes or an open file.

    Raises `ParseError` at the earliest fault in the file, and issues one `ParseWarning` for each kind of
    doubtful line; ``strict=True`` makes those errors. docs/sdpa.md has the rules.
    """
    options = dict(locals())
    del options["source"]
    request = ReadRequest(with_defaults(options))
    with request.open(source) as opened:
        model = read_as(choose_format(opened, request, SDPModel), opened, request)
        if not isinstance(model, SDPModel):
            raise _wrong_format_error("this is a linear or quadratic model: read it with mpsio.read", opened)
    if not opened.archive:
        warn_about(model.warnings)
    return model


def check(source: SourceLike, **options: Unpack[ReadOptions]) -> list[Diagnostic]:
    """List a file's errors and warnings, up to 100, and notes on what other solvers would read differently.

    Takes MPS, LP, SDPA and ``.npz`` files, and the options of `read`; ``format`` may be ``"sdpa"`` too. For
    an ``.npz``, the warnings are those that it has stored. A missing file raises `OSError`.
    """
    request = make_request(with_defaults(options), collects=True, make_matrix=CscArrays)
    try:
        with request.open(source) as opened:
            row = choose_format(opened, request, None)
            found = row.check(opened, request)
            other_format = _explain_early_error(row, opened, request)
    except ParseError as error:
        return [error.diagnostic]
    return found if other_format is None else [other_format]


def read_any(source: SourceLike, *, warn: bool = True, **options: Any) -> Model | SDPModel:
    """`read` or `read_sdpa`, by the format. With ``warn=False``, warnings only go to the model."""
    model, opened = _read_any(source, options, canonical_csc)
    if warn and not opened.archive:
        warn_about(model.warnings)
    return model


def read_with_warnings(
    source: SourceLike, make_matrix: MakeMatrix = canonical_csc, **options: Any
) -> tuple[Model | SDPModel, list[Diagnostic]]:
    """A model of either kind, and the warnings to show for it, with those that an ``.npz`` has stored."""
    model, opened = _read_any(source, options, make_matrix)
    return model, stored_warnings(model.warnings, opened.path) if opened.archive else list(model.warnings)


def _read_any(
    source: SourceLike, options: dict[str, Any], make_matrix: MakeMatrix
) -> tuple[Model | SDPModel, Source]:
    """A model of either kind, and its source, which is closed by then."""
    request = make_request(with_defaults(options), make_matrix=make_matrix)
    with request.open(source) as opened:
        return read_as(choose_format(opened, request, None), opened, request), opened


def check_options(**options: Any) -> None:
    """Raise now what `read` would raise for these options."""
    with make_request(with_defaults(options)).open(b""):
        pass


def make_request(
    options: dict[str, Any], collects: bool = False, make_matrix: MakeMatrix = canonical_csc
) -> ReadRequest:
    """Check the options before the source is opened. MPS takes every one, so its check covers them all."""
    if options["format"] is not None:
        choice("format", options["format"], FORMATS)
    request = ReadRequest(options, collects, make_matrix)
    request.settings(rules_for)
    return request


def refuse_sdpa(request: ReadRequest) -> None:
    """Refuse a ``format=`` that cannot give a `Model`."""
    if (name := request.options["format"]) is not None and Model not in FORMATS[name].holds:
        names = " or ".join(repr(row.name) for row in FORMATS.values() if Model in row.holds)
        raise ValueError(f"format must be {names} here: read SDPA files with mpsio.read_sdpa")


def require_model(model: Model | SDPModel, source: Source) -> Model:
    if isinstance(model, SDPModel):
        raise _wrong_format_error("this is a semidefinite program: read it with mpsio.read_sdpa", source)
    return model


def choose_format(source: Source, request: ReadRequest, model_class: type | None) -> Format:
    """The format that the option names, or else the one that the source shows. Sets its line limit."""
    is_text = source.archive is None
    if (name := request.options["format"]) is None:
        row = choose_text_format(source, model_class) if is_text else ARCHIVE_FORMAT
    elif (row := FORMATS[name]).is_text != is_text:
        what = f"{'not ' if is_text else ''}{ARCHIVE_FORMAT.description}"
        raise _wrong_format_error(f"this is {what}, so it cannot be read with format={name!r}", source)
    if row.options is not None and (refused := request.changed_options() - COMMON_OPTIONS - row.options):
        request.refuse_option(min(refused), row.description)
    source.max_line = row.max_line
    return row


def read_as(row: Format, source: Source, request: ReadRequest) -> Model | SDPModel:
    try:
        return row.read(source, request)
    except ParseError:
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
