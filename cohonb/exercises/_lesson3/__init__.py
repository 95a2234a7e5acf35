"""Lesson 3's exercises: a surveyed river and a river with a weir, real or simulated."""

from cohonb.exercises._lesson import Lesson
from cohonb.exercises._lesson3 import _stocks, _surveys, _weir

LESSON = Lesson(
    stock=_stocks.olds_and_buskin,
    simulate=_stocks.simulate,
    about=_stocks.ABOUT,
    exercises=(*_surveys.EXERCISES, *_weir.EXERCISES),
)
