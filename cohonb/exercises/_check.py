"""Instant feedback in a lesson."""

import difflib
from functools import cache
from typing import Any

from cohonb._refusal import Refusal
from cohonb.display._feedback import data_view, feedback_view
from cohonb.display._view import View
from cohonb.exercises._exercise import Exercise
from cohonb.exercises._forms import Written, WrongForm
from cohonb.exercises._lesson import Answers, Result, Stock, builds_on, judge, lesson, reduced

_given: dict[str, dict[str, Any]] = {}  # the answers checked so far, by lesson and variable


class _DescribedStock(Stock):
    __slots__ = ("_about",)
    _about: dict[str, str]

    def _repr_html_(self) -> str:
        return data_view(vars(self), self._about).html

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(data_view(vars(self), self._about).text)


def exercise_stock(number: int) -> Stock:
    """A fresh copy of the data for a lesson's exercises. Show it to see what it holds."""
    found = lesson(number)
    stock = _DescribedStock(**vars(found.stock()))
    stock._about = dict(found.about)
    return stock


@cache
def _solved(number: str) -> tuple[Stock, Answers]:
    stock = lesson(number).stock()
    return stock, lesson(number).right_answers(stock)


def feedback(exercise: Exercise, result: Result) -> tuple[str, str]:
    """A verdict and a next step, in words that do not show the answer."""
    if result.slip:
        return "Not yet.", result.slip.feedback
    if result.status == "carried" and exercise.answer:
        earlier = " and ".join(builds_on(exercise.answer))
        return "Right step.", f"It follows from your {earlier}, so look there for the slip."
    if result.status == "written" and isinstance(exercise.form, Written):
        points = "".join(f"\n• {point}" for point in exercise.form.rubric)
        return "Read it against these.", f"A good answer:{points}"
    return {
        "blank": ("Not tried yet.", f"Hand in {exercise.form.wanted()}."),
        "right": ("Right.", ""),
        "wrong": ("Not yet.", "It is none of the usual slips. Check the units, or open a hint."),
    }[result.status]


def check(name: str, answer: object) -> View:
    """Say whether an answer is right, and name the likely slip. ``...`` is a blank answer.

    >>> check("1-exploitation", ...)
    Not tried yet. Hand in one number (percent).
    """
    number = str(name).partition("-")[0]
    if not number.isdigit():
        raise Refusal(
            f"There is no exercise {name!r}. A name starts with its lesson, as '1-' does."
        )
    exercises = {exercise.name: exercise for exercise in lesson(number).exercises}
    if name not in exercises:
        nearest = difflib.get_close_matches(name, exercises, n=1, cutoff=0)[0]
        raise Refusal(f"There is no exercise {name!r}. Did you mean {nearest!r}?")
    exercise, (stock, right) = exercises[name], _solved(number)
    given = _given.setdefault(number, {})
    try:
        given[exercise.variable] = reduced(exercise, answer, stock)
    except WrongForm as problem:
        given[exercise.variable] = None
        return feedback_view("wrong", "Not in the form asked for.", str(problem))
    result = judge(exercise, stock, right, given)
    return feedback_view(result.status, *feedback(exercise, result))
