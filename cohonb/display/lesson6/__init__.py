"""The figures and controls of lesson 6: how sure is the goal?"""

from cohonb.display.lesson6._checks import check_the_fit, leave_a_brood_out, watch_the_estimate
from cohonb.display.lesson6._goals import five_goals, lean_on_alpha, percentile_goal, set_the_goal
from cohonb.display.lesson6._models import runs_of_luck, three_curves
from cohonb.display.lesson6._posterior import build_a_profile, choose_a_prior, two_ranges

__all__ = [
    "build_a_profile",
    "check_the_fit",
    "choose_a_prior",
    "five_goals",
    "lean_on_alpha",
    "leave_a_brood_out",
    "percentile_goal",
    "runs_of_luck",
    "set_the_goal",
    "three_curves",
    "two_ranges",
    "watch_the_estimate",
]
