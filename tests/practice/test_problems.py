"""Every problem of every chapter."""

import hashlib
import json
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from coursekit.display.document import document
from coursekit.practice.feedback import question_html, shown_html
from coursekit.practice.problems import chapters, problem_set
from coursekit.practice.variants import Variant
from tests.paper import check_arithmetic
from tests.practice.working import work_problem

STUDENTS = [f"{n:07}" for n in range(197)] + ["guest", "Alumna Ñ", "a.b@example.org"]
PROBLEMS = [(chapter, n + 1) for chapter in chapters() for n in range(len(problem_set(chapter).problems))]
FINGERPRINTS = json.loads((Path(__file__).parents[1] / "data" / "fingerprints.json").read_text())


@cache
def questions(chapter, number):
    return [problem_set(chapter).problems[number - 1].pose(Variant(student)) for student in STUDENTS]


def fingerprint(chapter, number):
    answers = (
        part.right.ravel() for question in questions(chapter, number) for part in question.parts.values()
    )
    # Scaled by an irrational number, so that no round answer sits on the edge of the rounding.
    total = sum(np.abs(values * np.pi + n % 7).sum() for n, values in enumerate(answers))
    return hashlib.sha256(f"{total:.7e}".encode()).hexdigest()[:10]


@pytest.mark.parametrize(("chapter", "number"), PROBLEMS)
def test_well_posed_for_200_students(chapter, number):
    seen = set()
    for question in questions(chapter, number):
        right = {name: part.right for name, part in question.parts.items()}
        assert all(verdict.share == 1 for verdict in question.judge(right).values())
        for part in question.parts.values():
            assert np.isfinite(part.right).all() and 1e-4 < np.abs(part.right).max() < 1e6
            assert all(part.judge(wrong).mistake == mistake for mistake, wrong in part.wrong.items())
        seen.add(repr([values.round(5).tolist() for values in right.values()]))
    assert len(seen) >= 150


@pytest.mark.parametrize(("chapter", "number"), PROBLEMS)
def test_numbers_are_as_released(chapter, number):
    """Notebooks already answered are marked against these numbers, so they must never change."""
    assert fingerprint(chapter, number) == FINGERPRINTS.get(f"{chapter}.{number}")


@pytest.mark.parametrize(("chapter", "number"), PROBLEMS)
def test_the_notebooks_solution_passes(chapter, number):
    for student in STUDENTS[-8:]:
        problem = work_problem(chapter, number, student)
        assert problem.points() == problem.max_points, student


@pytest.mark.parametrize(("chapter", "number"), PROBLEMS)
def test_every_diagnosis_is_reached_by_making_its_mistake(chapter, number):
    slips, first_with = import_module(f"tests.practice.slips.ch{chapter}").SLIPS[number], {}
    for student, question in zip(STUDENTS, questions(chapter, number), strict=True):
        for mistake in (mistake for part in question.parts.values() for mistake in part.wrong):
            first_with.setdefault(mistake.name, student)
    assert set(first_with) == set(slips)
    for name, student in first_with.items():
        problem = work_problem(chapter, number, student, slips[name])
        assert {verdict.mistake.name for verdict in problem._verdicts.values() if verdict.mistake} == {name}
        assert problem.points() < problem.max_points


@pytest.mark.parametrize(("chapter", "number"), PROBLEMS)
def test_statement_hints_and_key_are_complete(chapter, number):
    for question in questions(chapter, number)[:3]:
        work = list(question.solution())
        assert work and list(question.figures()) and len(question.hints) >= 2
        keys = [part.key() for part in question.parts.values()]
        page = document(
            "Key", question_html(question) + shown_html([*question.hints, *work, *keys], question)
        ).decode()
        assert not {"@", "$", "\\"} & set(page)
        check_arithmetic(work)


def test_the_packages_own_steps_in_a_key_are_rechecked():
    (rod, *_), (formulas, *_) = (questions(*problem)[0].solution() for problem in (("19", 2), ("22", 6)))
    assert check_arithmetic([rod]) >= 1 and check_arithmetic([formulas]) >= 10
