"""The names of an LP file: missing ones are made, and those it cannot hold are refused or replaced."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsio._base.errors import quote
from mpsio._formats.lp.writer.formatter import Flaw, numbered_names, survey
from mpsio._formats.renaming import replaced_names, unused_name
from mpsio._model.groups import take_segments
from mpsio._model.hazards import Trait, traits
from mpsio._model.model import Model
from mpsio._model.names import Names, name_arrays, pack_names
from mpsio._model.records import sos_arrays
from mpsio._native.names import NameTable

_REASONS = {
    Flaw.UNREADABLE: "would not read back from LP, as it is empty, holds a blank or a backslash, or looks "
    "like a number or an operator",
    Flaw.REPEAT: "is used twice",
    Flaw.NEEDS_OPERATORS: "would not read back, as other names need the text to be split on blanks",
}
_TRAITS = {
    Flaw.SYMBOL: traits.symbol_in_name,
    Flaw.KEYWORD: traits.keyword_name,
    Flaw.EXPONENT: traits.exponent_name,
    Flaw.LONG: traits.long_lp_name,
}


class Surveyed(NamedTuple):
    """The names of the rows or of the columns, as the file will have them."""

    role: str
    names: Names
    table: NameTable
    flaws: NDArray[np.uint8]
    all_flaws: int

    def first_with(self, flaw: int) -> str:
        return self.names[int((self.flaws & np.uint8(flaw)).astype(bool).argmax())]

    def refuse(self, flaw: Flaw) -> None:
        if self.all_flaws & flaw:
            name = quote(self.first_with(flaw))
            raise ValueError(
                f"the {self.role} name {name} {_REASONS[flaw]}: write with rename=True, or as .npz"
            )


def surveyed(role: str, given: Sequence[str], finds_repeats: bool = True) -> Surveyed:
    names = pack_names(given)
    table, flaws = survey(*name_arrays(names), role == "column", finds_repeats)
    return Surveyed(role, names, table, flaws, int(np.bitwise_or.reduce(flaws)))


def _numbered_where_flawed(letter: str, found: Surveyed) -> Names:
    count = len(found.names)
    data, offsets = name_arrays(found.names)
    new_data, new_offsets = numbered_names(ord(letter), count)
    chosen = np.arange(count) + count * (found.flaws != 0)
    positions, starts = take_segments(np.concatenate((offsets[:-1], new_offsets + len(data))), chosen)
    return Names(np.concatenate((data, new_data))[positions], starts)


def settled(role: str, given: Sequence[str], count: int, rename: bool) -> Surveyed:
    """Rows may share a name, as LP never refers to one. Columns may not."""
    letter, is_column = role[0].upper(), role == "column"
    if len(given):
        found = surveyed(role, given, is_column or rename)
        if not rename:
            found.refuse(Flaw.UNREADABLE)
            found.refuse(Flaw.REPEAT)
        if not (rename and found.all_flaws):
            return found
        if not found.flaws.all():
            if not (merged := surveyed(role, _numbered_where_flawed(letter, found))).all_flaws:
                return merged
            # A kept name is one of the new ones, so some need another number.
            return surveyed(
                role, replaced_names(letter, given, np.flatnonzero(found.flaws).tolist()), is_column
            )
    return surveyed(role, Names(*numbered_names(ord(letter), count)), is_column)


class Naming:
    """Every name of a file. A label that other solvers would not take is replaced, and kept in a comment."""

    def __init__(self, model: Model, rows: Surveyed, cols: Surveyed) -> None:
        self.rows, self.cols = rows, cols
        self.splits_on_blanks = bool((rows.all_flaws | cols.all_flaws) & Flaw.NEEDS_BLANKS)
        if self.splits_on_blanks:
            rows.refuse(Flaw.NEEDS_OPERATORS)
            cols.refuse(Flaw.NEEDS_OPERATORS)
        self.constant = unused_name("Constant", self.is_column)
        self.objective = model.objective_name
        if self.objective and surveyed("objective", [self.objective]).all_flaws:
            self.objective = "obj"
        # In its section, a set's name stands where a column's can, so it must meet the same rules.
        set_names = sos_arrays(model.sos).names
        flaws = surveyed("column", set_names, finds_repeats=False).flaws
        short = np.flatnonzero(np.diff(name_arrays(set_names)[1]) == len("S1")).tolist()
        flaws[[k for k in short if set_names[k].upper() in ("S1", "S2")]] = Flaw.KEYWORD
        self.renamed_sets = flaws != 0
        self.sets = replaced_names("T", set_names, np.flatnonzero(flaws).tolist())

    def is_column(self, name: str) -> bool:
        return self.cols.table.position(name.encode()) >= 0

    def keyword(self, word: str) -> bytes:
        """A spelling of the keyword that is no column's name, so that it cannot be taken for one."""
        spellings = (word, word.upper(), word.lower(), word.swapcase())
        return next((text for text in spellings if not self.is_column(text)), word).encode()

    def found_traits(self) -> dict[Trait, str]:
        """An example of each kind of name that other solvers would misread."""
        found = {}
        for part in (self.rows, self.cols):
            for flaw, trait in _TRAITS.items():
                if part.all_flaws & flaw:
                    found[trait] = quote(part.first_with(flaw))
            data, offsets = name_arrays(part.names)
            if part.all_flaws & Flaw.SYMBOL and (is_colon := data == ord(":")).any():
                position = int(offsets.searchsorted(is_colon.argmax(), "right")) - 1
                found[traits.colon_in_name] = quote(part.names[position])
        return found
