"""The items of a CBF file as arrays, before they are put together as a model."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mpsio._model.conic_cones import CONIC_KINDS, PSD
from mpsio._model.parts import Floats
from mpsio._native.tables import Table

Int32s: TypeAlias = NDArray[np.int32]
Int64s: TypeAlias = NDArray[np.int64]

MAX_SIZE = 2**31 - 1  # of the rows, and of the columns
CONE_NAMES = [kind.encode() for kind in CONIC_KINDS[:PSD]]  # those that VAR and CON may list


class ConeLines(NamedTuple):
    """The cones of VAR or CON."""

    kinds: NDArray[np.uint8] = np.empty(0, np.uint8)  # positions in CONIC_KINDS
    sizes: Int32s = np.empty(0, np.int32)
    # For each power cone, in order, where its weights lie among all that the file lists.
    weight_starts: Int64s = np.empty(0, np.int64)
    weight_counts: Int64s = np.empty(0, np.int64)
    total: int = 0


class WeightSets(NamedTuple):
    """The sets of POWCONES or POW*CONES, as places among all the weights that the file lists."""

    starts: Int64s = np.empty(0, np.int64)
    counts: Int64s = np.empty(0, np.int64)


class Coordinates(NamedTuple):
    """The lines of a data item, or of INT. A place in a symmetric matrix is in its lower triangle."""

    indices: list[Int32s]
    values: Floats
    table: Table  # which knows their line numbers


@dataclass
class Contents:
    sense: str | None = None
    offset: float = 0.0
    weights: Floats = field(default_factory=lambda: np.empty(0))
    weight_sets: dict[str, WeightSets] = field(default_factory=dict)  # by the name of the cone
    cones: dict[str, ConeLines] = field(default_factory=lambda: {"VAR": ConeLines(), "CON": ConeLines()})
    sides: dict[str, Int32s] = field(
        default_factory=lambda: {"PSDVAR": np.empty(0, np.int32), "PSDCON": np.empty(0, np.int32)}
    )
    coordinates: dict[str, Coordinates] = field(default_factory=dict)  # only the items that have lines
    keyword_lines: dict[str, int] = field(default_factory=dict)
