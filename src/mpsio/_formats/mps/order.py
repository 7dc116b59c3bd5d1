"""The order in which the sections of an MPS problem may come. `read` and `scan` both follow it."""

from collections.abc import Container

from mpsio._formats.mps.details import Detail, MustFollow, MustPrecede
from mpsio._formats.mps.parser import Fault, Section

SETTINGS = ("OBJSENSE", "OBJNAME")
ONCE_ONLY = ("NAME", *SETTINGS, "COLUMNS")


def missing_section(section: Section, seen: Container[str]) -> str | None:
    """The keyword of a section that must come before this one, and has not."""
    if section >= Section.COLUMNS and "ROWS" not in seen:
        return "ROWS"
    return "COLUMNS" if section > Section.COLUMNS and "COLUMNS" not in seen else None


def order_fault(
    word: str, section: Section, previous: str, seen: Container[str]
) -> tuple[Fault, Detail] | None:
    """The fault and its detail, if this header may not follow `previous` and the others in `seen`."""
    if word in seen and (word in ONCE_ONLY or word == previous == "ROWS"):
        return Fault.REPEAT_SECTION, ""
    if section <= Section.CUT_ROWS and section != Section.SETTING and "COLUMNS" in seen:
        return Fault.SECTION_ORDER, MustPrecede("COLUMNS")
    if (needed := missing_section(section, seen)) is None:
        return None
    return (
        (Fault.MISSING_SECTION, needed)
        if word == "ENDATA"
        else (Fault.SECTION_ORDER, MustFollow(word, needed))
    )
