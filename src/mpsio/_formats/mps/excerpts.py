"""Parts of the lines that Python reads itself: the headers, and the values of OBJSENSE and OBJNAME."""

import re
from typing import NamedTuple

# Columns of the fixed layout, counted from 0.
SETTING_FIELD, NAME_FIELD = slice(4, 12), slice(14, 22)
_FIELDS_END, SEQUENCE_START, _SEQUENCE_END = 61, 71, 80
_COMMENT_OR_SEQUENCE_NUMBER = rb"\s[$*]|(?:(?<=^.{70})|(?<=^.{71})) \S{1,9}\s*$"


class Excerpt(NamedTuple):
    """A line's number and text, and the bytes in it that a message should point to."""

    line: int | None = None
    text: bytes = b""
    word: slice = slice(0, 0)

    @property
    def blamed(self) -> bytes:
        return self.text[self.word]

    def lies_in(self, field: slice) -> bool:
        return bool(field.start <= self.word.start and self.word.stop <= field.stop)


NOWHERE = Excerpt()


def name_on_card(argument: Excerpt) -> Excerpt:
    """The problem's name: columns 15 to 22 if a blank follows them, or else all up to column 61."""
    start, after = argument.word.start, argument.text[NAME_FIELD.stop : NAME_FIELD.stop + 1]
    is_in_field = NAME_FIELD.start <= start < NAME_FIELD.stop and not after.strip()
    end = NAME_FIELD.stop if is_in_field else _FIELDS_END
    name = argument.text[start : min(end, argument.word.stop)].rstrip()
    return argument._replace(word=slice(start, start + len(name)))


def setting_on_line(excerpt: Excerpt, is_card: bool) -> Excerpt:
    """The value on a line of OBJSENSE or OBJNAME, without its comment or sequence number."""
    text = excerpt.text[:SEQUENCE_START] if is_card else excerpt.text
    start = len(text) - len(text.lstrip())
    tail = re.compile(_COMMENT_OR_SEQUENCE_NUMBER).search(text, start)
    return excerpt._replace(word=slice(start, len(text[: tail.start() if tail else None].rstrip())))


def without_sequence_number(header: Excerpt, argument: Excerpt) -> Excerpt | None:
    """What is left of a header's argument if its last word could be a sequence number; otherwise None."""
    text, margin = argument.text, header.word.start
    if len(text) <= SEQUENCE_START:
        return None
    last = argument.word.stop - len(argument.blamed.rsplit(None, 1)[-1])
    is_in_columns = last - margin >= SEQUENCE_START and argument.word.stop - margin <= _SEQUENCE_END
    if not is_in_columns or text[last - 2 : last - 1] != b" ":
        return None
    return argument._replace(
        word=slice(argument.word.start, max(argument.word.start, len(text[:last].rstrip())))
    )
