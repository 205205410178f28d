"""Write each student's notebooks, and the key."""

import json
import re
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from tqdm import tqdm

from coursekit.display.document import document
from coursekit.display.markup import to_html
from coursekit.display.plain import to_plain
from coursekit.display.templates import escape
from coursekit.errors import CaseError, listing
from coursekit.files.course_folder import course_root
from coursekit.files.writing import table_bytes, write_new, write_whole
from coursekit.practice import records
from coursekit.practice.assignment import RECORD, Assignment, folder_name, notebook_name, read_assignment
from coursekit.practice.feedback import question_html, shown_html
from coursekit.practice.problems import ProblemSet, Question, problem_set
from coursekit.practice.rules import Function
from coursekit.practice.students import Student
from coursekit.practice.variants import Variant, folded

_INSTRUCTIONS = (
    "These numbers are yours alone: leave the first code cell as it is. Run each problem's cell to see it, put your "
    "work in the next, and run the check. Before you hand in, choose **Run › Run All Cells** and **save**."
)
_EXAM = " This is an exam, so a check records your answer without saying whether it is right."


def assign(
    students: Sequence[Student], sets: Sequence[str], out: Path, name: str | None, exam: bool
) -> tuple[Assignment, int]:
    """Returns the assignment, and how many notebooks were written. No student's notebook is ever overwritten."""
    problems = {found.name: found for found in map(problem_set, sets)}
    fresh = f"{date.today()}-{secrets.token_hex(4)}"
    assignment = Assignment(name or fresh, exam, tuple(problems), tuple(students))
    if (out / RECORD).exists():
        assignment = _extended(read_assignment(out), assignment, name, out)
    for problem in (problem for found in problems.values() for problem in found.problems):
        problem.pose(
            assignment.variant(students[0].identifier)
        )  # a faulty problem fails before anything is written
    own_files = {Path(path).name: Path(path).read_bytes() for path in sets if path.endswith(".py")}
    for file, source in own_files.items():
        if not write_new(out / file, source) and (out / file).read_bytes() != source:
            raise CaseError(f"{file} has changed since it was assigned in {out}. Choose a new --out folder.")
    write_whole(out / RECORD, assignment.as_json())

    (out / "key").mkdir(mode=0o700, exist_ok=True)  # on a shared server, nobody else's to read
    written, answers = 0, [("student", "notebook", "problem", "part", "answer")]
    for student in tqdm(assignment.students, "Assigning", unit=" students", delay=1):
        variant, folder = assignment.variant(student.identifier), folder_name(student.identifier)
        for found in problems.values():
            questions, file = [problem.pose(variant) for problem in found.problems], notebook_name(found.name)
            written += write_new(out / "students" / folder / file, _notebook(found, questions, variant))
            key = (out / "key" / folder / file).with_suffix(".html")
            if not key.exists():
                write_whole(
                    key, document(f"Key to {file} for {student.identifier}", "".join(_key(found, questions)))
                )
            answers += [
                (student.identifier, file, str(number), label, " ".join(to_plain(part.key()).split()))
                for number, question in enumerate(questions, 1)
                for label, part in question.parts.items()
            ]
        for file, source in own_files.items():
            write_new(out / "students" / folder / file, source)
    write_whole(out / "key" / "answers.csv", table_bytes(answers, ".csv"))
    return assignment, written


def _extended(old: Assignment, new: Assignment, name: str | None, out: Path) -> Assignment:
    """The same command again adds late students, and changes nobody's numbers."""
    if (old.exam, set(old.sets)) != (new.exam, set(new.sets)) or name not in (None, old.name):
        raise CaseError(
            f"{out} already holds the {'exam' if old.exam else 'assignment'} {old.name!r}, of {listing(old.sets)}. "
            "For a new assignment, choose a new --out folder."
        )
    known = {folded(student.identifier) for student in old.students}
    return replace(
        old, students=(*old.students, *(s for s in new.students if folded(s.identifier) not in known))
    )


def _notebook(found: ProblemSet, questions: Sequence[Question], variant: Variant) -> bytes:
    if found.name.endswith(".py"):
        cells = list(_cells_for(found, questions))
    else:
        cells = json.loads((course_root() / "exercises" / notebook_name(found.name)).read_bytes())["cells"]
    arguments = f"{found.name!r}, student={variant.student!r}, assignment={variant.assignment!r}"
    call = f"work = ck.exercises({arguments}{', exam=True' * variant.exam})"
    for number, cell in enumerate(cells, 1):
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": None}
            source = re.sub(r"(?m)^work = ck\.exercises\(.*$", lambda _: call, source)
        elif number == 1:  # the title, without its links to lessons that are not in this folder
            source = f"{source.splitlines()[0]}\n\n{_INSTRUCTIONS}{_EXAM * variant.exam}"
        cell |= {"source": source, "id": f"cell-{number:02}"}
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    metadata = {"kernelspec": kernel, records.KEY: records.heading(variant, found.name)}
    return json.dumps(
        {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}, indent=1
    ).encode()


def _cells_for(found: ProblemSet, questions: Sequence[Question]) -> Iterator[dict[str, Any]]:
    def cell(kind: str, source: str) -> dict[str, Any]:
        return {"cell_type": kind, "metadata": {}, "source": source}

    yield cell("markdown", f"# {found.name.removesuffix('.py').replace('_', ' ').capitalize()}")
    yield cell(
        "code",
        "import numpy as np\nimport sympy as sp\n\nimport coursekit as ck\n\nwork = ck.exercises()\nwork",
    )
    for n, (problem, question) in enumerate(zip(found.problems, questions, strict=True), 1):
        blanks = (
            f"def {name}(*arguments): ..." if isinstance(part, Function) else f"{name} = ..."
            for name, part in question.parts.items()
        )
        yield cell("markdown", f"## {n}. {problem.title}")
        yield cell("code", f"p{n} = work.problem({n})\np{n}")
        yield cell("code", "\n".join(blanks))
        yield cell("code", f"p{n}.check({', '.join(f'{name}={name}' for name in question.parts)})")


def _key(found: ProblemSet, questions: Sequence[Question]) -> Iterator[str]:
    for number, (problem, question) in enumerate(zip(found.problems, questions, strict=True), 1):
        yield f"<h2>{number}. {escape(problem.title)} ({problem.points:g} points)</h2>{question_html(question)}"
        if solution := shown_html(question.solution(), question):
            yield f"<h3>Solution</h3>{solution}"
        yield "<h3>Answers</h3>"
        for name, part in question.parts.items():
            yield f"<div><code>{escape(name)}</code></div>{to_html(part.key())}"
