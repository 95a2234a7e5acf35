"""Lesson 4's exercises: from surveys with gaps to a goal, for Sitka or an area like it."""

from cohonb.exercises._lesson import Lesson
from cohonb.exercises._lesson4 import _goal, _index, _stocks

LESSON = Lesson(
    stock=_stocks.sitka,
    simulate=_stocks.simulate,
    about=_stocks.ABOUT,
    exercises=(*_index.EXERCISES, *_goal.EXERCISES),
)
