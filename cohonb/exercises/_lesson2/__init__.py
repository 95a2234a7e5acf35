"""Lesson 2's exercises: from foot surveys to a goal, on Peterson Creek or a creek like it."""

from cohonb.exercises._lesson import Lesson
from cohonb.exercises._lesson2 import _curves, _stocks, _surveys

LESSON = Lesson(
    stock=_stocks.peterson,
    simulate=_stocks.simulate,
    about=_stocks.ABOUT,
    exercises=(*_surveys.EXERCISES, *_curves.EXERCISES),
)
