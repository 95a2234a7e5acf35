"""A run that is part hatchery fish (Der Hovanisian 2013, FMS 13-09, equations 1-3).

A known fraction of the hatchery's smolts lose their adipose fin. No wild smolt does.
"""

import numpy as np
from numpy.typing import ArrayLike

from cohonb.methods._types import Floats, positive

__all__ = ["expanded_clips", "hatchery_fish", "total_removal_rate", "wild_fish"]


def expanded_clips(*, clips: ArrayLike, marked_fraction: ArrayLike) -> Floats:
    """Equation 1: the hatchery fish, clipped or not, among the adults that were examined.

    >>> float(expanded_clips(clips=200, marked_fraction=0.05))
    4000.0
    """
    return np.asarray(clips, dtype=float) / positive("marked_fraction", marked_fraction)


def hatchery_fish(*, expanded: ArrayLike, run: ArrayLike, examined: ArrayLike) -> Floats:
    """Equation 2: the hatchery fish in the whole run, at their share of those examined.

    >>> float(hatchery_fish(expanded=4000, run=20_000, examined=10_000))
    8000.0
    """
    return np.asarray(expanded, dtype=float) * np.asarray(run) / positive("examined", examined)


def wild_fish(*, run: ArrayLike, hatchery: ArrayLike) -> Floats:
    """Equation 3: the rest of the run. It is negative if the marked fraction is far too low.

    >>> float(wild_fish(run=20_000, hatchery=8000))
    12000.0
    """
    return np.asarray(run, dtype=float) - np.asarray(hatchery)


def total_removal_rate(*, marine_rate: ArrayLike, share_passed: ArrayLike) -> Floats:
    """The share of a return that never spawns: caught at sea, or else kept at the weir.

    The report does not use this. Its equation 5 counts ``marine_rate`` alone.

    >>> round(float(total_removal_rate(marine_rate=0.6, share_passed=0.5)), 3)
    0.8
    """
    return 1 - (1 - np.asarray(marine_rate, dtype=float)) * np.asarray(share_passed)
