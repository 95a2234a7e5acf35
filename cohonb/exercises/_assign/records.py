"""One student's stock, and the answer to each question on it."""

import contextlib
import hmac
import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from cohonb._refusal import Refusal
from cohonb.exercises._assign.choices import needs, with_needs, worked_code
from cohonb.exercises._assign.notebooks import notebook_cells
from cohonb.exercises._assignment import Assignment, Record
from cohonb.exercises._exercise import Exercise
from cohonb.exercises._forms import WrongForm
from cohonb.exercises._lesson import Answers, Lesson, Stock, _work_out, reduced
from cohonb.exercises._packing import pack, unpack
from cohonb.exercises._question import pack_form
from cohonb.exercises._roster import Student, folded


def draw_data(assignment: Assignment, lesson: Lesson, student: Student) -> dict[str, Any]:
    """A packed stock that nobody can predict without the assignment's secret."""
    seed = hmac.digest(assignment.secret.encode(), folded(student.id).encode(), "sha256")
    stock = lesson.draw(np.random.default_rng(int.from_bytes(seed)))
    return {name: pack(value) for name, value in vars(stock).items()}


def _slips(exercise: Exercise, stock: Stock, right: Answers) -> list[dict[str, Any]]:
    slips = []
    for slip in exercise.slips:
        # On some data, a slip leads to no answer at all.
        with contextlib.suppress(ValueError, ArithmeticError), np.errstate(all="ignore"):
            value = _work_out(exercise, slip.answer, stock, right)
            slips.append({"name": slip.name, "feedback": slip.feedback, "value": value})
    return slips


def make_record(
    assignment: Assignment, lesson: Lesson, student: Student, data: Mapping[str, Any]
) -> Record:
    """The answers come from the data as they are stored, so they are what the student has."""
    stock = Stock(**{name: unpack(packed) for name, packed in data.items()})
    points, right, needed = assignment.plan.points, lesson.right_answers(stock), needs(lesson)
    computed = [e.name for e in lesson.exercises if e.answer and e.name in points]
    shown = with_needs(lesson, computed) | set(points)
    questions = [
        {
            "name": exercise.name,
            "variable": exercise.variable,
            "form": pack_form(exercise.form, stock),
            "title": exercise.title,
            "text": exercise.question,
            "given": exercise.name not in points,
            "needs": [earlier.variable for earlier in needed[exercise.name]],
            "solution": worked_code(exercise),
            "right": right.get(exercise.variable),
            "slips": _slips(exercise, stock, right),
        }
        for exercise in lesson.exercises
        if exercise.name in shown
    ]
    handout, solved = notebook_cells(assignment, lesson, student, data, questions)
    return Record(dict(data), dict(lesson.about), questions, handout, solved)


def try_solutions(lesson: Lesson, record: Record) -> None:
    """Refuse an exercise whose worked solution does not give its answer."""
    names, right = {"np": np, "pd": pd}, lesson.right_answers(record.stock())
    for exercise in lesson.exercises:
        scope = {**names, "stock": record.stock()}
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                exec(worked_code(exercise), scope)
            names[exercise.variable] = scope.get(exercise.variable)  # type: ignore[assignment]
            value = reduced(exercise, names[exercise.variable], record.stock())
            if value is None:
                raise WrongForm(f"it does not set {exercise.variable}")
        except Exception as error:
            raise Refusal(f"{exercise.name}: its solution fails: {error!r}") from None
        if exercise.answer and not exercise.form.same(value, right[exercise.variable]):
            raise Refusal(
                f"{exercise.name}: on a simulated stock its solution gives {value!r:.80}, but its "
                f"answer is {right[exercise.variable]!r:.80}."
            )
