"""The table of formats. Whatever lists formats or their suffixes takes them from here.

A row names its functions as text, so that a format's code is imported only when it is first used.
docs/architecture.md shows how to add a format.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import IO, Any

from mpsio._base.errors import Diagnostic
from mpsio._formats.options import FormatName, options_of
from mpsio._formats.request import ReadRequest, WriteRequest
from mpsio._formats.sample import Likeness, Sample
from mpsio._formats.size import Size
from mpsio._io.source import MAX_MPS_LINE, Source
from mpsio._model.any_model import AnyModel
from mpsio._model.conic_model import ConicModel
from mpsio._model.model import Model
from mpsio._model.sdp_model import SDPModel


@dataclass(frozen=True, kw_only=True)
class Format:
    """What `read`, `check`, `scan`, `write` and the command need to know about one format."""

    name: FormatName
    description: str  # completes "this is ..."
    holds: tuple[type, ...]  # the classes of model
    suffixes: tuple[str, ...]  # the usual one first
    shared_suffixes: tuple[str, ...] = ()  # those that other kinds of file have too
    is_text: bool = True  # if not, it is a zip archive, and takes no other compression
    max_line: int | None = None  # in bytes
    # If given, the reading options that the format takes. Any other is refused.
    options: frozenset[str] | None = None
    # How much a text looks like this format.
    recognise: Callable[[Sample], Likeness] | None = None
    # Whether the search of a folder takes a recognised file, given its head and its unrelated suffix.
    is_unmistakable: Callable[[bytes, str], bool] | None = None
    # Raises the earliest error. Warnings are left in the model.
    read: Callable[[Source, ReadRequest], AnyModel]
    check: Callable[[Source, ReadRequest], list[Diagnostic]]
    # Counts without keeping the model. If it returns None, which it must do before it reads, `read` is used.
    scan: Callable[[Source, ReadRequest], Size | None] | None = None
    # Checks the model before the destination is opened, and returns the function that fills the file.
    write: Callable[[Any, WriteRequest], Callable[[IO[bytes]], None]] | None = None


def _lazy(module: str, name: str) -> Callable[..., Any]:
    """A function of a format's folder, which is imported at the first call."""
    function: Any = None

    def call(*arguments: Any) -> Any:
        nonlocal function
        if function is None:
            function = getattr(import_module(f"mpsio._formats.{module}"), name)
        return function(*arguments)

    return call


# Where nothing else decides, the first row that holds a class of model is taken to read or write it.
_ROWS = (
    Format(
        name="mps",
        description="an MPS file",
        holds=(Model,),
        suffixes=("mps", "qps"),
        shared_suffixes=("sif",),
        max_line=MAX_MPS_LINE,
        recognise=_lazy("mps.recognition", "recognise"),
        is_unmistakable=_lazy("mps.recognition", "is_unmistakable"),
        read=_lazy("mps.reader", "read"),
        check=_lazy("mps.reader", "check"),
        scan=_lazy("mps.reader", "scan"),
        write=_lazy("mps.writer.prepare", "prepare_writing"),
    ),
    Format(
        name="lp",
        description="an LP file",
        holds=(Model,),
        suffixes=("lp",),
        options=options_of("lp"),
        recognise=_lazy("lp.recognition", "recognise"),
        is_unmistakable=_lazy("lp.recognition", "is_unmistakable"),
        read=_lazy("lp.reader", "read"),
        check=_lazy("lp.reader", "check"),
        write=_lazy("lp.writer.prepare", "prepare_writing"),
    ),
    Format(
        name="sdpa",
        description="an SDPA file",
        holds=(SDPModel,),
        suffixes=("dat-s", "sdpa"),
        shared_suffixes=("dat",),
        recognise=_lazy("sdpa.recognition", "recognise"),
        is_unmistakable=_lazy("sdpa.recognition", "is_unmistakable"),
        read=_lazy("sdpa", "read"),
        check=_lazy("sdpa", "check"),
        write=_lazy("sdpa.writer", "prepare_writing"),
    ),
    Format(
        name="qplib",
        description="a QPLIB file",
        holds=(Model,),
        suffixes=("qplib",),
        options=options_of("qplib"),
        recognise=_lazy("qplib.recognition", "recognise"),
        is_unmistakable=_lazy("qplib.recognition", "is_unmistakable"),
        read=_lazy("qplib.reader", "read"),
        check=_lazy("qplib.reader", "check"),
    ),
    Format(
        name="cbf",
        description="a CBF file",
        holds=(ConicModel,),
        suffixes=("cbf",),
        options=options_of("cbf"),
        recognise=_lazy("cbf.recognition", "recognise"),
        is_unmistakable=_lazy("cbf.recognition", "is_unmistakable"),
        read=_lazy("cbf.reader", "read"),
        check=_lazy("cbf.reader", "check"),
        write=_lazy("cbf.writer", "prepare_writing"),
    ),
    Format(
        name="npz",
        description="an .npz file",
        holds=(Model, SDPModel, ConicModel),
        suffixes=("npz",),
        is_text=False,
        read=_lazy("npz.reader", "read"),
        check=_lazy("npz.reader", "check"),
        write=_lazy("npz.writer", "prepare_writing"),
    ),
)
FORMATS: dict[str, Format] = {row.name: row for row in _ROWS}
ARCHIVE_FORMAT = next(row for row in _ROWS if not row.is_text)


@cache
def text_formats(model_class: type | None = None) -> tuple[Format, ...]:
    """The text formats that hold this class of model, or all of them. The first is the default."""
    texts = (row for row in FORMATS.values() if row.is_text)
    return tuple(row for row in texts if model_class is None or model_class in row.holds)


def writable_formats() -> list[Format]:
    return [row for row in FORMATS.values() if row.write is not None]
