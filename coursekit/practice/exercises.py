"""What a student works with: a set of problems drawn for them, each of which checks answers and gives hints."""

import copy
from types import SimpleNamespace
from typing import Any

from coursekit.basics.names import as_name
from coursekit.display.markup import page, to_html
from coursekit.display.templates import escape
from coursekit.errors import CaseError, suggest
from coursekit.practice import records
from coursekit.practice.feedback import question_html, verdicts_html, verdicts_text
from coursekit.practice.parts import Values, Verdict
from coursekit.practice.problems import Problem, ProblemSet, problem_set
from coursekit.practice.variants import Variant
from coursekit.steps import Shown, Text


def exercises(
    chapter: str | int, student: str | int = "guest", *, assignment: str = "", exam: bool = False
) -> "Exercises":
    """A chapter's problems, with numbers drawn for `student`. `chapter` may also be an instructor's .py file."""
    return Exercises(problem_set(as_name(chapter)), Variant(as_name(student), str(assignment), bool(exam)))


class Exercises(Shown):
    def __init__(self, problems: ProblemSet, variant: Variant) -> None:
        self._set, self._variant = problems, variant

    def problem(self, number: int) -> "Exercise":
        """The problem with this number, counting from 1."""
        count = len(self._set.problems)
        if not isinstance(number, int) or not 1 <= number <= count:
            raise CaseError(f"There is no problem {number!r}. This set has problems 1 to {count}.")
        return Exercise(self._set.problems[number - 1], self._set.name, self._variant)

    def __repr__(self) -> str:
        return f"{len(self._set.problems)} problems, {self._set.points:g} points, drawn for {self._variant.student}."


class Exercise(Shown):
    """One problem. It shows its statement, and `given` holds its data by name."""

    def __init__(self, problem: Problem, problem_set: str, variant: Variant) -> None:
        self._problem, self._set, self._variant = problem, problem_set, variant
        self._question = problem.pose(variant)
        self._verdicts = self._question.judge({})
        self._hints_given = 0
        # A copy, so that working on a given matrix in place cannot change the problem.
        self.given = SimpleNamespace(**copy.deepcopy(dict(self._question.given)))
        self.max_points = problem.points

    def check(self, **typed: Any) -> None:
        """Say what is right and what is wrong, and record the answers in the cell's output for marking."""
        answers: dict[str, Values | None] = {}
        unreadable = {}
        for name, value in typed.items():
            try:
                if name not in self._question.parts:
                    raise CaseError(
                        f"The problem asks for nothing of that name. {suggest(name, self._question.parts)}"
                    )
                answers[name] = self._question.parts[name].read(value)
            except CaseError as error:
                unreadable[name] = str(error)

        self._verdicts = self._question.judge(answers)
        verdicts, score = self._verdicts, ""
        if self._variant.exam:
            verdicts = {
                name: v if v.status == "blank" else Verdict("recorded") for name, v in verdicts.items()
            }
        elif any(values is not None for values in answers.values()):
            score = f"{self.points():g} of {self.max_points:g} points."
            if self.points() < self.max_points and self._hints_given < len(self._question.hints):
                score += " The problem's hint() method gives a hint."
        verdicts = verdicts | {name: Verdict.unreadable(why) for name, why in unreadable.items()}
        _show(
            verdicts_html(self._question, answers, verdicts) + (f"<p>{score}</p>" if score else ""),
            f"{verdicts_text(verdicts)}\n{score}".strip(),
            {records.KEY: records.record(self._variant, self._set, self._problem.name, answers, unreadable)},
        )

    def hint(self) -> Text:
        """The next hint. After the last, it starts again."""
        hints = self._question.hints
        if self._variant.exam or not hints:
            return Text("There are no hints in an exam." if hints else "This problem has no hints.")
        index, self._hints_given = self._hints_given % len(hints), self._hints_given + 1
        return Text(f"**Hint {index + 1} of {len(hints)}.** {hints[index]}", self._question.given)

    def points(self) -> float:
        """What the last check earned."""
        if self._variant.exam:
            raise CaseError("Points are not shown in an exam. Your answers are recorded; save the notebook.")
        return self._problem.earned(self._verdicts)

    def __repr__(self) -> str:
        return f"<Problem: {self._problem.title}>"


@to_html.register
def _(work: Exercises) -> str:
    exam = " This is an exam: checks record your answers, and give no feedback." * work._variant.exam
    return f"<p>{escape(repr(work))}{exam}</p>"


@to_html.register
def _(exercise: Exercise) -> str:
    return question_html(exercise._question)


def _show(html: str, text: str, metadata: dict[str, Any]) -> None:
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    if get_ipython() is None:
        print(text)
    else:
        display({"text/html": page(html), "text/plain": text}, raw=True, metadata=metadata)
