"""The rows of a table that compares this build with a release, each with its target."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from benchmarks.measure import Figure
from benchmarks.tables import Row, ratio

RELEASE, BUILD = "release", "this build"


class Target(NamedTuple):
    bound: float
    is_speed_up: bool  # whether it is a least speed-up, or else a greatest fraction of the other's figure

    def judge(self, other: Figure, ours: Figure) -> Row:
        """The columns that give the ratio of the two figures, the target, and whether it is met."""
        if self.is_speed_up:
            name, words, value = "Times as fast", "at least", ratio(other, ours)
        else:
            name, words, value = "Fraction", "at most", ratio(ours, other)
        if isinstance(value, str):
            verdict = "-"
        else:
            verdict = "yes" if (value >= self.bound if self.is_speed_up else value <= self.bound) else "NO"
        return {name: value, "Target": f"{words} {self.bound:g}", "Met": verdict}

    def row(self, figures: Mapping[str, Figure], unit: float = 1) -> Row:
        """The figures of both builds in this unit, and the verdict on them."""
        shown = {name: in_units(figures[name], unit) for name in (RELEASE, BUILD)}
        return shown | self.judge(figures[RELEASE], figures[BUILD])


def at_most(fraction: float) -> Target:
    return Target(fraction, is_speed_up=False)


def times_as_fast(factor: float) -> Target:
    return Target(factor, is_speed_up=True)


def in_units(figure: Figure, unit: float) -> Figure:
    return figure if isinstance(figure, str) else figure / unit


def total(figures: Iterable[Figure]) -> Figure:
    """The sum, or the first failure, since a sum that lacks a file would flatter its reader."""
    figures = list(figures)
    return next((figure for figure in figures if isinstance(figure, str)), None) or sum(figures)
