"""The figures and controls of lesson 2 (Clark 2005, SP 05-21)."""

from cohonb.display.lesson2._curves import (
    montana_curves,
    optimal_rate,
    peterson_curves,
    swing_the_curve,
)
from cohonb.display.lesson2._goals import change_the_assumptions, set_goal
from cohonb.display.lesson2._harvest import borrowed_rate, mean_point, one_years_run
from cohonb.display.lesson2._surveys import cluster_tree, pair_of_creeks, peterson_counts

__all__ = [
    "borrowed_rate",
    "change_the_assumptions",
    "cluster_tree",
    "mean_point",
    "montana_curves",
    "one_years_run",
    "optimal_rate",
    "pair_of_creeks",
    "peterson_counts",
    "peterson_curves",
    "set_goal",
    "swing_the_curve",
]
