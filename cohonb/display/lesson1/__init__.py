"""The figures and controls of lesson 1 (Clark, Clark and Shaul 1994, RIR 1J94-26)."""

from cohonb.display.lesson1._broods import brood_diagonal, tag_expansion
from cohonb.display.lesson1._equations import fit_by_hand, peak_and_optimum, ricker_shape
from cohonb.display.lesson1._goals import bootstrap, goals_and_escapements, set_goal, yield_range
from cohonb.display.lesson1._survival import fitted_curves, ocean_luck, survival_level

__all__ = [
    "bootstrap",
    "brood_diagonal",
    "fit_by_hand",
    "fitted_curves",
    "goals_and_escapements",
    "ocean_luck",
    "peak_and_optimum",
    "ricker_shape",
    "set_goal",
    "survival_level",
    "tag_expansion",
    "yield_range",
]
