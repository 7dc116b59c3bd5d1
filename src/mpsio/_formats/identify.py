"""Asks the formats what a text is, to choose its reader or to explain an error."""

from mpsio._base.codes import Code
from mpsio._base.errors import Diagnostic, ParseError
from mpsio._formats import sniff
from mpsio._formats.file_names import format_hinted_by
from mpsio._formats.mps.recognition import has_usual_start
from mpsio._formats.sample import Likeness, Sample
from mpsio._formats.table import FORMATS, Format, text_formats
from mpsio._io.source import Source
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
    if model_class is not Model and (kind := sniff.sdpa_lookalike(source.head)) is not None:
        raise ParseError(Diagnostic(Code.NE_WRONG_FORMAT, sniff.DESCRIPTIONS[kind], path=source.path))
    if model_class is not SDPModel and has_usual_start(source.head):
        return FORMATS["mps"]
    candidates = text_formats(model_class)
    if len(candidates) == 1:
        return candidates[0]
    name = format_of(source) or format_hinted_by(source.path or "")
    return next((row for row in candidates if row.name == name), candidates[0])


def wrong_format(source: Source, expected: str) -> Diagnostic | None:
    """The error to give in place of an early one, if the file is plainly not of the expected format."""
    kind = format_of(source)
    if kind is None or kind == expected:
        return None
    if (row := FORMATS.get(kind)) is None:
        message = sniff.DESCRIPTIONS[kind]
    else:
        reader = "read" if Model in row.holds else "read_sdpa"
        message = f"this is {row.description}: read it with mpsio.{reader}"
    return Diagnostic(Code.NE_WRONG_FORMAT, message, path=source.path)
