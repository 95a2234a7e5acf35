"""Lesson 7's exercises: score the methods on stocks whose truth is known."""

from cohonb.exercises._lesson import Lesson
from cohonb.exercises._lesson7 import _choosing, _scoring, _stocks

LESSON = Lesson(
    stock=_stocks.lesson_stock,
    simulate=_stocks.simulated_stock,
    about=_stocks.ABOUT,
    exercises=(*_scoring.EXERCISES, *_choosing.EXERCISES),
)
