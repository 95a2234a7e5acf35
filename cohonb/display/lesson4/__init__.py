"""Lesson 4's figures and controls: Shaul and Tydingco (2006, SP 06-11)."""

from cohonb.display.lesson4._goals import figure_3, figure_4, set_the_goal, widen_the_range
from cohonb.display.lesson4._slope import pick_systems, tilt_the_stick
from cohonb.display.lesson4._smolts import choose_high_broods, work_back_smolts
from cohonb.display.lesson4._surveys import hide_a_count, step_through_imputation
from cohonb.reports._ketchikan_sitka2006._frames import survey_counts

__all__ = [
    "choose_high_broods",
    "figure_3",
    "figure_4",
    "hide_a_count",
    "pick_systems",
    "set_the_goal",
    "step_through_imputation",
    "survey_counts",
    "tilt_the_stick",
    "widen_the_range",
    "work_back_smolts",
]
