"""The figures and controls of lesson 7: the methods, tried on stocks whose truth is known."""

from cohonb.display.lesson7._contest import contest, failure_map
from cohonb.display.lesson7._faults import coverage, errors_in_variables, time_series_bias
from cohonb.display.lesson7._mystery import mystery_stock
from cohonb.display.lesson7._real_fish import real_fish
from cohonb.display.lesson7._state_space import state_space_diagram
from cohonb.display.lesson7._stock import one_stock, three_curves

__all__ = [
    "contest",
    "coverage",
    "errors_in_variables",
    "failure_map",
    "mystery_stock",
    "one_stock",
    "real_fish",
    "state_space_diagram",
    "three_curves",
    "time_series_bias",
]
