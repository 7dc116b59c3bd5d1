"""The readers' front door: `read` and `check`."""

import math
from collections.abc import Callable
from operator import is_, itemgetter
from typing import Any, Literal

from mpsio._base.codes import Code
from mpsio._base.cores import thread_count
from mpsio._base.errors import Diagnostic, ParseError, warn_about
from mpsio._formats import sdpa as _sdpa
from mpsio._formats.mps.assemble import assemble, lift_objective
from mpsio._formats.mps.options import OBJECTIVE_RHS, OTHER_OPTIONS, choice, make_rules
from mpsio._formats.mps.parse import diagnose, parse
from mpsio._formats.npz.stored_warnings import as_errors, refuse_stored_warnings, stored_warnings
from mpsio._formats.sdpa.recognition import has_suffix as has_sdpa_suffix
from mpsio._formats.sniff import format_of
from mpsio._io.source import DEFAULT_MAX_BYTES, MAX_MPS_LINE, Source, SourceLike, open_source
from mpsio._model.model import Model
from mpsio._model.names import NO_NAMES
from mpsio._model.sdp_model import SDPModel

FORMATS = {name: name for name in ("mps", "sdpa", "npz")}


def read(
    source: SourceLike,
    *,
    format: Literal["mps", "npz"] | None = None,
    layout: Literal["auto", "fixed", "free"] = "auto",
    problem: str | None = None,
    objective: str | None = None,
    free_rows: Literal["drop", "keep"] = "drop",
    objective_rhs: Literal["negate", "keep", "ignore"] = "negate",
    rhs: str | None = None,
    ranges: str | None = None,
    bounds: str | None = None,
    default_lower: float = 0.0,
    default_upper: float = math.inf,
    marker_upper: float | None = 1.0,
    negative_upper: Literal["free", "keep"] = "free",
    infinity: float = 1e20,
    duplicates: Literal["error", "sum", "first", "last"] = "error",
    sense: Literal["min", "max", "comment"] | None = None,
    qmatrix: Literal["average", "mirror"] = "average",
    strict: bool = False,
    threads: int | None = None,
    names: bool = True,
    memory_map: bool = True,
    encoding: str | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
    progress: Callable[[int, int | None], object] | None = None,
) -> Model:
    """Read an MPS, QPS or ``.npz`` file, plain or compressed, from a path, bytes or an open file.

    Raises `ParseError` at the earliest fault in the file, and issues one `ParseWarning` for each kind of
    doubtful line; ``strict=True`` makes those errors. docs/mps.md has the rules that the options change.
    The content tells the format, unless ``format`` names it.
    """
    request = _Request(locals())
    request.refuse_sdpa()
    with request.open(source, MAX_MPS_LINE) as opened:
        model = request.load(opened) if opened.archive else request.parse(opened)
        if isinstance(model, SDPModel):
            message = "this is a semidefinite program: read it with mpsio.read_sdpa"
            raise ParseError(Diagnostic(Code.NE_WRONG_FORMAT, message, path=opened.path))
    if not opened.archive:
        warn_about(model.warnings)
    return model


_DEFAULTS = dict(read.__kwdefaults__ or {})
# Checking the options is a part of a small file's time that most calls can be spared.
_rule_options = itemgetter(*(_DEFAULTS.keys() - OTHER_OPTIONS))
_DEFAULT_RULE_OPTIONS, _DEFAULT_RULES = _rule_options(_DEFAULTS), make_rules(_DEFAULTS, False)


def check(source: SourceLike, **options: Any) -> list[Diagnostic]:
    """List a file's errors and warnings, up to 100, and notes on what other solvers would read differently.

    Takes MPS, SDPA and ``.npz`` files, and the options of `read`; ``format`` may be ``"sdpa"`` too. For an
    ``.npz``, the warnings are those that it has stored. A missing file raises `OSError`.
    """
    request = _Request(_with_defaults(options), collects=True)
    try:
        with request.open(source, None) as opened:
            if opened.archive:
                found = stored_warnings(request.unpack(opened).warnings, opened.path)
            elif request.takes_as_sdpa(opened):
                found = _sdpa.check_opened(opened, threads=request.threads)
            else:
                return diagnose(opened, request.rules, request.threads)
    except ParseError as error:
        return [error.diagnostic]
    return as_errors(found) if request.rules.dialect.strict else found


def read_any(source: SourceLike, *, warn: bool = True, **options: Any) -> Model | SDPModel:
    """`read` or `read_sdpa`, by the format. With ``warn=False``, warnings only go to the model."""
    model, opened = _Request(_with_defaults(options)).read_any(source)
    if warn and not opened.archive:
        warn_about(model.warnings)
    return model


def read_with_warnings(source: SourceLike, **options: Any) -> tuple[Model | SDPModel, list[Diagnostic]]:
    """A model of either kind, and the warnings to show for it, with those that an ``.npz`` has stored."""
    model, opened = _Request(_with_defaults(options)).read_any(source)
    return model, stored_warnings(model.warnings, opened.path) if opened.archive else list(model.warnings)


def check_options(**options: Any) -> None:
    """Raise now what `read` would raise for these options."""
    _Request(_with_defaults(options))
    with _Request(_with_defaults(options | {"format": None})).open(b"", None):  # no .npz is empty
        pass


def _with_defaults(options: dict[str, Any]) -> dict[str, Any]:
    if unknown := options.keys() - _DEFAULTS.keys():
        raise TypeError(f"unknown option {min(unknown)!r}; the options are {', '.join(_DEFAULTS)}")
    return _DEFAULTS | options


class _Request:
    """The checked options of one read."""

    __slots__ = ("_format", "_options", "_rhs_sign", "rules", "threads")

    def __init__(self, options: dict[str, Any], collects: bool = False) -> None:
        self._options = options
        self._format = None if options["format"] is None else choice("format", options["format"], FORMATS)
        self._rhs_sign = choice("objective_rhs", options["objective_rhs"], OBJECTIVE_RHS)
        is_default = not collects and all(map(is_, _rule_options(options), _DEFAULT_RULE_OPTIONS))
        self.rules = _DEFAULT_RULES if is_default else make_rules(options, collects)
        self.threads = thread_count(options["threads"])

    def refuse_sdpa(self) -> None:
        """For the calls that only know a `Model`."""
        if self._format == "sdpa":
            raise ValueError("format must be 'mps' or 'npz' here: read SDPA files with mpsio.read_sdpa")

    def open(self, source: SourceLike, max_line: int | None) -> Source:
        options = self._options
        opened = open_source(
            source,
            memory_map=options["memory_map"],
            encoding=options["encoding"],
            max_bytes=options["max_bytes"],
            progress=options["progress"],
            max_line=max_line,
        )
        if self._format is not None:
            opened.is_format_given = True
            if (self._format == "npz") != (opened.archive is not None):
                opened.close()
                what = "an .npz file" if opened.archive else "not an .npz file"
                message = f"this is {what}, so it cannot be read with format={self._format!r}"
                raise ParseError(Diagnostic(Code.NE_WRONG_FORMAT, message, path=opened.path))
        return opened

    def takes_as_sdpa(self, source: Source) -> bool:
        """Choose the reader of a text: by the option, else by the content, else by the suffix."""
        kind = self._format or format_of(source)
        if kind == "sdpa" or (kind is None and has_sdpa_suffix(source.path)):
            return True
        source.max_line = MAX_MPS_LINE  # SDPA has no such limit, so MPS only gets its own now
        return False

    def read_any(self, source: SourceLike) -> tuple[Model | SDPModel, Source]:
        """A model of either kind, and its source, which is closed by then."""
        with self.open(source, None) as opened:
            if opened.archive:
                return self.load(opened), opened
            if self.takes_as_sdpa(opened):
                strict = self.rules.dialect.strict
                return _sdpa.read_opened(opened, threads=self.threads, strict=strict), opened
            return self.parse(opened), opened

    def parse(self, source: Source) -> Model:
        parsed = parse(source, self.rules, self.threads)
        offset = self._rhs_sign * parsed.arrays.objective_rhs + 0.0  # never minus zero
        model = assemble(parsed, offset, self._options["names"])
        if (row := parsed.arrays.objective_row) >= 0:
            lift_objective(model, row)
        return model

    def load(self, source: Source) -> Model | SDPModel:
        model = self.unpack(source)
        if self.rules.dialect.strict:
            refuse_stored_warnings(model.warnings, source.path)
        return model

    def unpack(self, source: Source) -> Model | SDPModel:
        from mpsio._formats import npz as _npz  # brings in zipfile, which text files can do without

        assert source.archive is not None
        model = _npz.load(
            source.archive, source.path, max_bytes=self._options["max_bytes"], threads=self.threads
        )
        if isinstance(model, Model) and not self._options["names"]:
            model.row_names = model.col_names = NO_NAMES
        if isinstance(model, Model) and self.rules.sense in ("min", "max"):
            model.sense = self.rules.sense
        return model
