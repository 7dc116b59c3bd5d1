"""One line of an SDPA file: its words, and the messages that say why a word is not a number."""

import re
from itertools import islice
from typing import NamedTuple

from mpsio._base.codes import Code
from mpsio._base.errors import decode, quote
from mpsio._base.findings import Findings
from mpsio._base.pasted import describe_pasted

# A word, as next_word in words.pxi finds it.
WORD = re.compile(rb"(?:(?!\xc2\xa0)[^ \t\f\v,(){}\xa0])++")
_NBSP = re.compile(rb"\xc2?\xa0")
_DECIMAL_COMMA = re.compile(rb"\d,\d")
# Fortran fills a field with asterisks if the number does not fit. They may touch the fields beside them.
_OVERFLOW = re.compile(rb"[-+.\dEeDd]*\*{2}[-+.\dEeDd*]*")
OVERFLOW_CAUSE = (
    "asterisks stand in the place of a number: Fortran prints them for a number that is too wide for its"
    " field, so write the file again with a wider format"
)
_COMMENT_SIZE = 4096  # bytes of a comment that are kept; SCIP-SDP's keywords and indices need far fewer
_COMMENT = re.compile(rb"""[*"](?<![^ \t\f\v,(){}\xa0].)\s*""")


def useful_length(line: bytes) -> int:
    """The length of a line without the tail of a long comment."""
    comment = _COMMENT.search(line) if len(line) > _COMMENT_SIZE else None
    return min(comment.end() + _COMMENT_SIZE, len(line)) if comment else len(line)


class NumberedLine(NamedTuple):
    number: int
    text: bytes

    @classmethod
    def trimmed(cls, number: int, text: bytes) -> "NumberedLine":
        """A line with any long comment cut short, so that it does not matter how much the source dropped."""
        return cls(number, text[: useful_length(text)])

    def span(self, first: int, count: int = 1) -> slice:
        """The bytes of `count` words from word `first` on. If there is no such word, the end of the line."""
        words = list(islice(WORD.finditer(self.text), first, first + count))
        end = len(self.text.rstrip())
        return slice(words[0].start(), words[-1].end()) if words else slice(end, end)

    def word(self, index: int) -> bytes:
        return self.text[self.span(index)]

    def quoted(self, index: int) -> str:
        return quote(decode(self.word(index)))

    def is_overflow(self, index: int) -> bool:
        """Whether a word is what Fortran prints for a number that does not fit its field."""
        return _OVERFLOW.fullmatch(self.word(index)) is not None

    def nbsp(self) -> slice:
        match = _NBSP.search(self.text)
        return slice(*match.span()) if match else slice(0, 0)

    def comma_hint(self) -> str:
        """A hint at decimal commas, to add to the message about a line that has too many numbers."""
        if _DECIMAL_COMMA.search(self.text):
            return "; a comma separates numbers, so a decimal comma must be written as a point"
        return ""

    def why_not_a_number(self, index: int, integer: bool) -> str:
        """Why a word is not the number that it should be."""
        if self.is_overflow(index):
            return OVERFLOW_CAUSE
        word = decode(self.word(index))
        message = f"{quote(word)} is not {'an integer' if integer else 'a finite number'}"
        if flaw := describe_pasted(word):
            return f"{message}: it {flaw}"
        if ";" in word:
            return f"{message}: numbers are separated by blanks or commas, not by semicolons"
        return message


def report_nbsp(findings: Findings, line: NumberedLine, *, is_error: bool, count: int = 1) -> None:
    """Report the first non-breaking space of a line."""
    if is_error:
        findings.fail(Code.NE_INVALID_FORMAT, "a non-breaking space is no separator", line, line.nbsp())
    message = "a non-breaking space is read as a blank"
    findings.report(Code.NW_NON_BREAKING_SPACE, message, line, line.nbsp(), count=count)
