import numpy as np
from numpy.typing import NDArray

def choose_ranges(
    lower: NDArray[np.float64], upper: NDArray[np.float64]
) -> tuple[NDArray[np.bool_], NDArray[np.float64], NDArray[np.bool_]]: ...
def spell(value: float, in_field: bool = False, may_round: bool = False) -> str: ...
