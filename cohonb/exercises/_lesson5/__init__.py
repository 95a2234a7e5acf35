"""Lesson 5's exercises: from fin clips to a goal, on the Klawock River or a river like it."""

from cohonb.exercises._lesson import Lesson
from cohonb.exercises._lesson5 import _advice, _curves, _smolts, _stocks

LESSON = Lesson(
    stock=_stocks.klawock,
    simulate=_stocks.simulate,
    about=_stocks.ABOUT,
    exercises=(*_smolts.EXERCISES, *_curves.EXERCISES, *_advice.EXERCISES),
)
