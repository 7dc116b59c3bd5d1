"""Asks the formats what a text is, to choose its reader or to explain an error."""

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._formats import sniff
from mpsio._formats.cbf import recognition as cbf
from mpsio._formats.file_names import format_hinted_by
from mpsio._formats.mps.recognition import has_usual_start
from mpsio._formats.qplib import recognition as qplib
from mpsio._formats.sample import Likeness, Sample
from mpsio._formats.table import FORMATS, Format, text_formats
from mpsio._io.source import Source
from mpsio._model.any_model import WORDING
from mpsio._model.model import Model
from mpsio._model.sdp_model import SDPModel


def format_of(source: Source) -> str | None:
    """The name of the format or of the foreign kind that a text shows. None if it could be anything."""
    if has_usual_start(source.head):
        return "mps"
    if (kind := sniff.kind_by_signature(source.head)) is not None:
        return kind
    sample = Sample(source)
    best, best_likeness = None, Likeness.NONE
    for row in FORMATS.values():
        if row.recognise is not None and (likeness := row.recognise(sample)) > best_likeness:
            best, best_likeness = row.name, likeness
            if likeness == Likeness.CERTAIN:
                break
    return best if best_likeness >= Likeness.STRONG else sniff.kind_by_content(sample) or best


def choose_text_format(source: Source, model_class: type | None) -> Format:
    """Choose among the formats that hold this class of model: by content, then by suffix, then the first."""
    # QPLIB and CBF start with words and then counts, so the SDPA reader could take them for its own.
    is_lookalike = model_class is SDPModel and any(f.has_usual_start(source.head) for f in (qplib, cbf))
    if is_lookalike and (other_format := wrong_format(source, "sdpa")) is not None:
        raise ParseError(other_format)
    if model_class in (Model, None) and has_usual_start(source.head):
        return FORMATS["mps"]
    candidates = text_formats(model_class)
    if len(candidates) == 1:
        return candidates[0]
    name = format_of(source) or format_hinted_by(source.path or "")
    return next((row for row in candidates if row.name == name), candidates[0])


def is_conic(source: Source) -> bool:
    """Whether this is a text that the reader of CBF should take, where those of a `Model` could too."""
    return source.archive is None and choose_text_format(source, None).name == "cbf"


def wrong_format(source: Source, expected: str) -> Diagnostic | None:
    """The error to give in place of an early one, if the file is plainly not of the expected format."""
    kind = format_of(source)
    if kind is None or kind == expected:
        return None
    if (row := FORMATS.get(kind)) is None:
        message = sniff.DESCRIPTIONS[kind]
    else:
        message = f"this is {row.description}: read it with mpsio.{WORDING[row.holds[0]].reader}"
    return Diagnostic(Code.NE_WRONG_FORMAT, message, path=source.path)
