import numpy as np
from numpy.typing import NDArray

from mpsio._parts import Floats

def choose_ranges(lower: Floats, upper: Floats) -> tuple[NDArray[np.bool_], Floats, NDArray[np.bool_]]: ...
def spell(value: float, in_field: bool = False, may_round: bool = False) -> str: ...
