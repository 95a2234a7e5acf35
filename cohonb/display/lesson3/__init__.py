"""The figures and controls of lesson 3 (Clark, Hasbrouck, Tracy and Schwarz 2006, SP 06-13)."""

from cohonb.display.lesson3._buskin import above_the_weir, run_ages
from cohonb.display.lesson3._fit import (
    bias_correction,
    fit_and_theory,
    leave_out_broods,
    residual_checks,
)
from cohonb.display.lesson3._goals import set_goal
from cohonb.display.lesson3._rates import harvest_rates, mean_point, share_seen, stream_clusters
from cohonb.display.lesson3._theory import assumed_alpha, two_curves, two_ranges

__all__ = [
    "above_the_weir",
    "assumed_alpha",
    "bias_correction",
    "fit_and_theory",
    "harvest_rates",
    "leave_out_broods",
    "mean_point",
    "residual_checks",
    "run_ages",
    "set_goal",
    "share_seen",
    "stream_clusters",
    "two_curves",
    "two_ranges",
]
