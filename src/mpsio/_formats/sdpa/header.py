"""The four items that open an SDPA file, and whether the matrices after them are sparse or dense."""

import re
from array import array
from typing import NoReturn

import numpy as np

from mpsio._base.codes import Code
from mpsio._base.findings import Findings
from mpsio._formats.sdpa.lines import OVERFLOW_CAUSE, WORD, NumberedLine, report_nbsp
from mpsio._formats.sdpa.parser import leading_numbers
from mpsio._model.parts import MAX_SDP_SIZE, Floats

_ITEMS = ("the number of variables", "the number of blocks", "the block sizes", "the objective")
_VARIABLES, _BLOCKS, _SIZES, _OBJECTIVE = range(4)
_ENTRY_WORDS = 5
# A file with more lines of text than this above the first count is taken for another kind of file.
_MAX_TITLE_LINES = 20
_TITLE = re.compile(rb"\s*(?!\xc2\xa0)(?:[A-Za-z\xc0-\xff]|[#%!/].*[A-Za-z])")
_NUMBER_LIKE = re.compile(rb"[+-]?\.?\d")
_ENTRY_START = re.compile(rb"[\s({]?\s*[+-]?\d+(?:[\s,]+\+?0*[1-9]\d*){3}[\s,]")
# A size with the letter of its block's type: S for semidefinite, L for linear, which means diagonal.
_TYPED_SIZE = re.compile(rb"(?i)(?<![^\s,(){}\xa0])(?:\+?(\d+)S|[+-]?(\d+)L)(?![^\s,(){}\xa0\xc2])")
_OTHER_TYPE = re.compile(rb"[+-]?\d+[A-Za-z]")


def has_data(text: bytes) -> bool:
    """Whether a line holds more than separators and a comment."""
    first = WORD.search(text)
    return first is not None and first[0][0] not in b'*"'


def _is_like_entry(text: bytes) -> bool:
    if not _ENTRY_START.match(text):
        return False
    return _ENTRY_WORDS in (len(leading_numbers(text, False)[0]), len(text.split()))


def _signed_size(typed: re.Match[bytes]) -> bytes:
    return typed[1] or b"-" + typed[2]


def _opened(text: bytes) -> int:
    return text.count(b"{") + text.count(b"(")


def _closed(text: bytes) -> int:
    return text.count(b"}") + text.count(b")")


class Header:
    def __init__(self, findings: Findings, nag: bool) -> None:
        self._findings = findings
        self._nag = nag
        self._items: list[Floats] = []
        self._titles: list[NumberedLine] = []
        # The block sizes and the objective are lists, which may go on over several lines.
        self._list = array("d")
        self._depth = 0  # of open brackets
        self._last: NumberedLine | None = None  # the list's latest line
        self._last_count = 0  # of the numbers on that line
        self._asterisks: NumberedLine | None = None  # a comment in the list that may be Fortran's asterisks
        self._sizes_ran_on = False  # the block sizes took several lines, without brackets

    @property
    def is_complete(self) -> bool:
        return len(self._items) == len(_ITEMS)

    @property
    def sizes(self) -> Floats:
        return self._items[_SIZES]

    @property
    def objective(self) -> Floats:
        return self._items[_OBJECTIVE]

    @property
    def missing_coefficients(self) -> int:
        """How many numbers an objective that has begun still lacks; otherwise 0."""
        return self._wanted - len(self._list) if self._last and len(self._items) == _OBJECTIVE else 0

    def take_coefficients(self, numbers: Floats, last: NumberedLine) -> None:
        """Take whole lines of the objective, up to `last`, that hold only numbers and do not complete it."""
        self._extend(numbers, last, len(leading_numbers(last.text, False)[0]))

    @property
    def is_in_list(self) -> bool:
        """Whether the block sizes or the objective come next."""
        return _SIZES <= len(self._items) <= _OBJECTIVE

    def take(self, line: NumberedLine) -> None:
        item = len(self._items)
        if not has_data(line.text):
            if not WORD.search(line.text):
                self._depth += _opened(line.text) - _closed(line.text)
            elif self._nag and self._items:
                self._fail(Code.NE_INVALID_FORMAT, "comments may only open the file", line, 0)
            elif self.is_in_list and self._asterisks is None and line.is_overflow(0):
                self._asterisks = line
        elif item == _VARIABLES and not self._nag and _TITLE.match(line.text):
            self._titles.append(line)
            if len(self._titles) > _MAX_TITLE_LINES:
                self._refuse_title()
        elif item in (_VARIABLES, _BLOCKS):
            self._take_count(line, _ITEMS[item])
        else:
            self._take_list(line, is_sizes=item == _SIZES)
        if self._titles and self.is_complete:
            message = 'this line is taken for a title; start it with * or " to make it a comment'
            self._findings.report(Code.NW_TITLE, message, self._titles[0], self._titles[0].span(0))

    def fail_at_end(self) -> NoReturn:
        if self._last is not None and self._depth <= 0:
            self._fail_short()
        missing = "the first entry" if self.is_complete else _ITEMS[len(self._items)]
        self._fail(Code.NE_FILE_INCOMPLETE, f"the file ends before {missing}: it may be cut off")

    def is_dense(self, first: NumberedLine, head: bytes) -> bool:
        """Whether the matrices are dense, given the first data line after the header and the file's start."""
        text = first.text
        if self._nag or _is_like_entry(text):
            return False
        numbers, _ = leading_numbers(text, False)
        if _opened(text.partition(b"*")[0]):
            return len(numbers) != _ENTRY_WORDS or abs(self.sizes[0]) == _ENTRY_WORDS or _opened(text) > 1
        following = head.splitlines()[first.number : first.number + 2]
        if (
            len(following) == 2
            and all(map(_is_like_entry, following))
            and _ENTRY_WORDS not in abs(self.sizes)
        ):
            return False  # the file is sparse, and its first entry is faulty
        # With no brackets, a dense line holds a row of the first block, or that whole block and perhaps more.
        size = int(self.sizes[0])
        if len(numbers) == abs(size) or size < 0:
            return len(numbers) == abs(size) or len(numbers) > max(-size, _ENTRY_WORDS + 1)
        if len(numbers) < size * size or len(numbers) == _ENTRY_WORDS:
            return False
        square = numbers[: size * size].reshape(size, size)
        return bool((square == square.T).all()) and (size > 1 or len(numbers) > _ENTRY_WORDS + 1)

    def _numbers(self, line: NumberedLine, integers: bool) -> tuple[Floats, NumberedLine]:
        """The leading numbers of a line, and the line without the label that may follow an equals sign."""
        text = line.text.partition(b"=")[0]
        may_be_typed = len(self._items) == _SIZES and not self._nag
        plain = _TYPED_SIZE.sub(_signed_size, text) if may_be_typed else text
        numbers, saw_nbsp = leading_numbers(plain, integers)
        if saw_nbsp:
            report_nbsp(self._findings, line, is_error=self._nag)
        return numbers, line._replace(text=text)

    def _take_count(self, line: NumberedLine, label: str) -> None:
        numbers, _ = self._numbers(line, True)
        if not len(numbers):
            self._fail(
                Code.NE_INVALID_FORMAT, f"expected {label}, but {line.why_not_a_number(0, True)}", line, 0
            )
        if numbers[0] < 1:
            self._fail(Code.NE_INT, f"{label} must be at least 1", line, 0)
        if numbers[0] > MAX_SDP_SIZE:
            self._fail(Code.NE_TOO_LARGE, f"{label} must be at most {MAX_SDP_SIZE:,}", line, 0)
        self._items.append(numbers[:1])
        self._depth = 0

    @property
    def _wanted(self) -> int:
        """The length of the list that is being read."""
        return int(self._items[_BLOCKS if len(self._items) == _SIZES else _VARIABLES][0])

    @property
    def _expected(self) -> str:
        noun = "block sizes" if len(self._items) == _SIZES else "objective coefficients"
        return f"expected {self._wanted:,} {noun}"

    def _take_list(self, line: NumberedLine, *, is_sizes: bool) -> None:
        room = self._wanted - len(self._list)
        numbers, unlabelled = self._numbers(line, is_sizes)
        found = len(numbers)
        following = unlabelled.word(found) if found <= room else b""
        has_more = found > room or _NUMBER_LIKE.match(following) is not None
        if self._depth <= 0:
            self._check_run_on(line, numbers, is_sizes, has_more)
        if is_sizes:
            self._check_sizes(numbers[:room], line)
        if found < room:
            self._check_word_after(line, found, following, is_sizes)
        if has_more:
            if self._asterisks is not None and (self._last is not None or _is_like_entry(line.text)):
                self._fail_short()
            hint = "" if is_sizes else line.comma_hint()
            self._fail(Code.NE_WRONG_NUM_TOKENS, f"{self._expected}, but there are more{hint}", line, room)

        self._extend(numbers, line, found)
        if found == room:
            self._items.append(np.array(self._list))
            self._list, self._last, self._asterisks, self._depth = array("d"), None, None, 0
            return
        data = line.text[: line.span(found).start] if following else unlabelled.text  # without a comment
        has_label = not following and unlabelled != line
        self._depth = max(self._depth, 0) + _opened(data) - _closed(data)
        if self._nag or (self._depth <= 0 and (_closed(data) or has_label)):
            self._fail_short()  # a closing bracket or a label ends the list

    def _extend(self, numbers: Floats, last: NumberedLine, last_count: int) -> None:
        self._list.frombytes(numbers.tobytes())
        self._last, self._last_count = last, last_count

    def _check_run_on(self, line: NumberedLine, numbers: Floats, is_sizes: bool, has_more: bool) -> None:
        """Refuse to complete a short list with the numbers of the next item, if no bracket is open."""
        if self._last is not None:
            if _opened(line.text.partition(b"*")[0]) or (is_sizes and has_more):
                self._fail_short()
            if not is_sizes and self._is_entry(line, numbers):
                self._fail_short(f"; line {line.number} is an entry, unless the objective is put in brackets")
            self._sizes_ran_on |= is_sizes
        elif self._sizes_ran_on and self._is_entry(line, numbers):
            message = "expected the objective, but this line is an entry: some block sizes may be missing"
            self._fail(Code.NE_WRONG_NUM_TOKENS, message, line)

    def _is_entry(self, line: NumberedLine, numbers: Floats) -> bool:
        """Whether a line would be a valid entry under this header."""
        if len(numbers) != _ENTRY_WORDS or not _is_like_entry(line.text):
            return False
        matrix, block, row, col = numbers[:-1]
        has_block = 0 <= matrix <= self._wanted and block <= len(self.sizes)
        return bool(has_block and max(row, col) <= abs(self.sizes[int(block) - 1]))

    def _check_word_after(self, line: NumberedLine, index: int, word: bytes, is_sizes: bool) -> None:
        """Only a comment may follow the numbers of a list that is not complete."""
        if has_data(word):
            message = line.why_not_a_number(index, is_sizes)
            if is_sizes and _OTHER_TYPE.fullmatch(word) and not self._nag:
                message += ": a positive size may end in S (semidefinite) or L (linear), but no other letter"
            self._fail(Code.NE_INVALID_FORMAT, message, line, index)
        if word and line.is_overflow(index):
            self._fail(Code.NE_WRONG_NUM_TOKENS, OVERFLOW_CAUSE, line, index)

    def _fail_short(self, hint: str = "") -> NoReturn:
        message = f"{self._expected}, but found {len(self._list):,}{hint}"
        if self._asterisks is not None:
            self._fail(Code.NE_WRONG_NUM_TOKENS, f"{message}; {OVERFLOW_CAUSE}", self._asterisks)
        self._fail(Code.NE_WRONG_NUM_TOKENS, message, self._last, self._last_count)

    def _check_sizes(self, sizes: Floats, line: NumberedLine) -> None:
        if (wrong := np.flatnonzero((sizes == 0) | (abs(sizes) > MAX_SDP_SIZE))).size:
            word = int(wrong[0])
            label = f"the size of block {len(self._list) + word + 1}"
            if sizes[word] == 0:
                self._fail(Code.NE_INT_ARRAY, f"{label} must not be zero", line, word)
            self._fail(Code.NE_TOO_LARGE, f"{label} must be at most {MAX_SDP_SIZE:,}", line, word)

    def _fail(self, code: Code, message: str, line: NumberedLine | None = None, word: int = 0) -> NoReturn:
        if self._titles and not self.is_complete:  # the "title" may well be a mistyped count
            self._refuse_title()
        self._findings.fail(code, message, line, line.span(word) if line else None)

    def _refuse_title(self) -> NoReturn:
        line = self._titles[0]
        reason = line.why_not_a_number(0, True)
        message = f'expected {_ITEMS[_VARIABLES]}, but {reason}; a comment starts with * or "'
        self._findings.fail(Code.NE_INVALID_FORMAT, message, line, line.span(0))
