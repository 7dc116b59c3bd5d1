"""The details of a fault that the NAG and IMSL routines need in order to choose an error number.

Each holds the facts as fields, and gives its part of the message as its `str`.
"""

from dataclasses import dataclass

from mpsio._base.errors import quote


@dataclass(frozen=True)
class MustPrecede:
    """A header came too late: it belongs before the section `other`."""

    other: str

    def __str__(self) -> str:
        return f"must come before {self.other}"


@dataclass(frozen=True)
class MustFollow:
    """A header came too early: it belongs after the section `other`."""

    header: str
    other: str

    def __str__(self) -> str:
        return f"must come after {self.other}"


@dataclass(frozen=True)
class MissingSet:
    """The RHS, RANGES or BOUNDS section has no set of the name that was asked for."""

    section: str
    name: str

    def __str__(self) -> str:
        return f"{self.section} set {quote(self.name)}"


# A plain string is only ever shown. No code may depend on its words.
Detail = str | MustPrecede | MustFollow | MissingSet
