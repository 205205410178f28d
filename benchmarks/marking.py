"""Time `coursekit grade` on 300 submissions, and nbgrader's autograde on a few of the same.

Run from the repository: python -m benchmarks.marking
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from coursekit.practice import records
from coursekit.practice.assignment import Assignment
from coursekit.practice.problems import problem_set
from coursekit.practice.students import Student

STUDENTS, FOR_NBGRADER = 300, 5
SOLUTION = Path(__file__).parents[1] / "solutions" / "07_building_zbus.ipynb"


def submission(assignment: Assignment, student: str, slips: bool) -> str:
    """The solved notebook with its outputs, recording this student's answers, or else a mistake in each part."""
    notebook, variant = json.loads(SOLUTION.read_bytes()), assignment.variant(student)
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", []))
    checks = [output["metadata"] for output in outputs if records.KEY in output.get("metadata", {})]
    for metadata, problem in zip(checks, problem_set("07").problems, strict=True):
        parts = problem.pose(variant).parts.items()
        answers = {
            name: next(iter(part.wrong.values()), part.right) if slips else part.right for name, part in parts
        }
        metadata[records.KEY] = records.record(variant, "07", problem.name, answers, {})
    return json.dumps(notebook)


def seconds(folder: Path, *command: str) -> float:
    start = time.perf_counter()
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(
        [sys.executable, "-m", *command],
        cwd=folder,
        env=os.environ | {"PATH": path},
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - start


def main(home: Path) -> None:
    assignment = Assignment(
        "benchmark", False, ("07",), tuple(Student(f"{n:06}", "") for n in range(STUDENTS))
    )
    (home / "assignment.json").write_bytes(assignment.as_json())
    for n, student in enumerate(assignment.students):
        (folder := home / "in" / student.identifier).mkdir(parents=True)
        (folder / SOLUTION.name).write_text(submission(assignment, student.identifier, slips=n % 3 == 0))
    ours = seconds(home, "coursekit", "grade", "in", "--out", "marks.csv", "--assignment", ".")
    rows = list(csv.DictReader((home / "marks.csv").read_text(encoding="utf-8").splitlines()))
    assert sum(row["points"] == row["max_points"] for row in rows) == STUDENTS * 2 // 3

    (home / "nbgrader_config.py").write_text('c.CourseDirectory.course_id = "benchmark"\n')
    for folder in ("source/hw", *(f"submitted/{n}/hw" for n in range(FOR_NBGRADER))):
        (home / folder).mkdir(parents=True)
        shutil.copy(SOLUTION, home / folder)
    seconds(home, "nbgrader", "generate_assignment", "hw")
    theirs = seconds(home, "nbgrader", "autograde", "hw")
    print(f"coursekit grade: {STUDENTS} submissions in {ours:.1f} s, feedback pages included")
    print(f"nbgrader autograde, which runs each notebook: {FOR_NBGRADER} in {theirs:.1f} s")
    print(f"Ratio for one submission: {theirs / FOR_NBGRADER / (ours / STUDENTS):.0f} to 1")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
