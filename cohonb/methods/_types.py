"""The array type that the methods return, and the check that their inputs share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def positive(name: str, values: ArrayLike) -> Floats:
    """Return the values as floats, or raise an error that shows the first that is not above 0."""
    array = np.asarray(values, dtype=float)
    bad = ~(np.isfinite(array) & (array > 0))
    if bad.any():
        raise ValueError(f"{name} must be positive and finite, but one is {array[bad].flat[0]:g}.")
    return array
