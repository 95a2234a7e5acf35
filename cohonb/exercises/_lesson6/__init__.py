"""Lesson 6's exercises: how sure a goal is, on the Berners River or a stock like it."""

from cohonb.exercises._lesson import Lesson
from cohonb.exercises._lesson6 import _fits, _goals, _stocks

LESSON = Lesson(
    stock=_stocks.berners,
    simulate=_stocks.simulate,
    about=_stocks.ABOUT,
    exercises=(*_fits.EXERCISES, *_goals.EXERCISES),
)
