"""What a saved notebook holds for marking: whose it is, and the numbers given at each check.

Both live in metadata under the key "coursekit". Verdicts are never stored, so there is none to forge.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coursekit.practice.parts import Values
from coursekit.practice.problems import Question
from coursekit.practice.variants import Variant

KEY = "coursekit"
FORMAT = 1


def heading(variant: Variant, problem_set: str) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "set": problem_set,
        "student": variant.student,
        "assignment": variant.assignment,
        "exam": variant.exam,
    }


def read_heading(data: Any) -> tuple[Variant, str] | None:
    match data:
        case {"set": str(name), "student": str(student), "assignment": str(assignment), "exam": bool(exam)}:
            return Variant(student, assignment, exam), name
    return None


def record(
    variant: Variant,
    problem_set: str,
    problem: str,
    answers: Mapping[str, Values | None],
    unreadable: Mapping[str, str],
) -> dict[str, Any]:
    written = {
        name: [[float(f"{part:.8g}") + 0 for part in (z.real, z.imag)] for z in values.ravel()]
        for name, values in answers.items()
        if values is not None
    }
    return heading(variant, problem_set) | {
        "problem": problem,
        "seed": variant.seed(problem),
        "answers": written,
        **({"unreadable": dict(unreadable)} if unreadable else {}),
    }


def recorded_complaints(data: Mapping[str, Any], question: Question) -> dict[str, str]:
    """Why each answer that the check could not read was refused. It explains a mark, and never earns one."""
    written = data.get("unreadable")
    if not isinstance(written, dict):
        return {}
    return {name: why[:300] for name in question.parts if isinstance(why := written.get(name), str)}


def recorded_answers(data: Mapping[str, Any], question: Question) -> dict[str, Values]:
    """The answers in a record. One that is not the right count of finite numbers is passed over."""
    written: Any = data.get("answers")
    answers = {}
    for name, part in question.parts.items():
        try:
            pairs = np.array(written[name], dtype=float).reshape(*part.right.shape, 2)
        except (KeyError, TypeError, ValueError, OverflowError):
            continue
        if np.abs(pairs).max() < 1e150:
            answers[name] = np.asarray(pairs[..., 0] + 1j * pairs[..., 1])
    return answers
