"""Lesson 8's exercises: a review from a colleague's sheet, for the Buskin or a stock like it."""

from cohonb.exercises._lesson import Lesson
from cohonb.exercises._lesson8 import _reviewing, _stocks

LESSON = Lesson(
    stock=_stocks.buskin,
    simulate=_stocks.simulate,
    about=_stocks.ABOUT,
    exercises=_reviewing.EXERCISES,
)
