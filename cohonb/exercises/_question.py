"""An exercise as it was set for one student: plain values, with the answer and each slip's.

A question needs nothing from the lesson that it came from. So an assignment is graded on what its
students were given, whatever a later release does to the lesson.
"""

import contextlib
import copy
import dataclasses
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from cohonb.exercises._exercise import Exercise
from cohonb.exercises._forms import Choice, Form, Function, Number, Numbers, Written
from cohonb.exercises._lesson import Answers, Stock, _gives, judge, lesson
from cohonb.exercises._packing import pack, unpack

_FORMS: dict[str, Any] = {
    "number": Number,
    "numbers": Numbers,
    "function": Function,
    "choice": Choice,
    "written": Written,
}


def pack_form(form: Form, stock: Stock) -> dict[str, Any]:
    """A form as JSON. A function's cases are worked out for this stock."""
    fields = {field.name: getattr(form, field.name) for field in dataclasses.fields(form)}
    if isinstance(form, Function):
        fields["cases"] = [list(case) for case in form.cases(copy.deepcopy(stock))]
    kind = next(name for name, kind in _FORMS.items() if isinstance(form, kind))
    return {"kind": kind} | {
        name: pack(list(value) if isinstance(value, tuple) else value)
        for name, value in fields.items()
    }


def _unpack_form(packed: Mapping[str, Any]) -> Form:
    fields = {name: value for name, value in packed.items() if name != "kind"}
    if "cases" in fields:  # unpacked afresh, as a student's function may change its arguments
        fields["cases"] = lambda stock: unpack(packed["cases"])
    form: Form = _FORMS[packed["kind"]](**fields)
    return form


@dataclass(frozen=True)
class Question:
    """``given`` marks a step that was worked for the student, as a later question needs it.

    ``needs`` holds the variables of the earlier questions that ``solution`` uses, and each of
    ``slips`` has a name, feedback and value. A handout holds only what its ``check`` needs.
    """

    name: str
    variable: str
    form: Form
    title: str = ""
    text: str = ""
    given: bool = False
    needs: Sequence[str] = ()
    solution: str = ""
    right: Any = None
    slips: Sequence[Mapping[str, Any]] = ()

    @classmethod
    def unpacked(cls, packed: Mapping[str, Any]) -> Self:
        """The question that this JSON holds."""
        return cls(**{**packed, "form": _unpack_form(packed["form"])})

    @property
    def written(self) -> bool:
        """Whether a person marks it."""
        return isinstance(self.form, Written)


@dataclass(frozen=True)
class Verdict:
    """A status as ``judge`` gives it. A slip has its name, and feedback."""

    status: str
    slip: str = ""
    feedback: str = ""


def _todays(number: int, question: Question, stock: Stock, right: Answers) -> Exercise | None:
    """The lesson's own exercise, if this release still has it and it gives the stored answer."""
    for exercise in lesson(number).exercises:
        if (exercise.name, exercise.variable) == (question.name, question.variable):
            agrees = exercise.answer and _gives(
                exercise, exercise.answer, stock, right, question.right
            )
            return exercise if agrees else None
    return None


def verdict(
    number: int,
    question: Question,
    stock: Stock,
    right: Answers,
    given: Answers,
    follows: Any = None,
) -> Verdict:
    """Judge ``given[question.variable]`` in an assignment on lesson ``number``.

    ``follows`` is what the worked solution makes of the student's own earlier answers, if known.
    The stored answer alone says what is right. The lesson can only explain a wrong answer.
    """
    value, same = given.get(question.variable), question.form.same
    if value is None:
        return Verdict("blank")
    if question.written:
        return Verdict("written")
    if same(value, question.right):
        return Verdict("right")
    traced = None
    # The lesson may have changed, and a student's numbers may be wild, so it can fail in any way.
    with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
        if exercise := _todays(number, question, stock, right):
            traced = judge(exercise, stock, right, given)
    if follows is not None and same(value, follows) or traced and traced.status == "carried":
        return Verdict("carried")
    for slip in question.slips:
        if same(value, slip["value"]):
            return Verdict("slip", slip["name"], slip["feedback"])
    if traced and traced.slip:
        return Verdict("slip", traced.slip.name, traced.slip.feedback)
    return Verdict("wrong")
