"""Lesson 1's exercises: from counts to a goal, on Hugh Smith Lake or a stock like it."""

from cohonb.exercises._lesson import Lesson
from cohonb.exercises._lesson1 import _curves, _returns, _stocks

LESSON = Lesson(
    stock=_stocks.hugh_smith,
    simulate=_stocks.simulate,
    about=_stocks.ABOUT,
    exercises=(*_returns.EXERCISES, *_curves.EXERCISES),
)
