"""Lesson 5's figures and controls: Der Hovanisian (2013, FMS 13-09)."""

from cohonb.display.lesson5._closing import which_method
from cohonb.display.lesson5._ricker import (
    borrow_alpha,
    count_the_weir,
    figure_4,
    set_the_goal,
    true_limits,
)
from cohonb.display.lesson5._smolts import smolts_per_spawner, what_cancels
from cohonb.display.lesson5._weir import compare_tags, split_the_run, work_back_smolts

__all__ = [
    "borrow_alpha",
    "compare_tags",
    "count_the_weir",
    "figure_4",
    "set_the_goal",
    "smolts_per_spawner",
    "split_the_run",
    "true_limits",
    "what_cancels",
    "which_method",
    "work_back_smolts",
]
