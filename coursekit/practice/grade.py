"""Mark submissions against answers worked out afresh for each student."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from coursekit.errors import CaseError
from coursekit.practice.assignment import RECORD, Assignment, notebook_name, read_assignment
from coursekit.practice.owners import Owners
from coursekit.practice.parts import Values, Verdict
from coursekit.practice.problems import Problem, ProblemSet, Question, chapters, problem_set
from coursekit.practice.records import recorded_answers, recorded_complaints
from coursekit.practice.students import Student
from coursekit.practice.submissions import Submission, find_submissions
from coursekit.practice.variants import Variant, folded


class Marked(NamedTuple):
    problem: Problem
    question: Question
    answers: Mapping[str, Values]
    verdicts: Mapping[str, Verdict]


@dataclass
class Row:
    """One line of the gradebook."""

    student: Student
    notebook: str
    max_points: float
    file: str = ""
    status: str = "marked"
    notes: list[str] = field(default_factory=list)
    problems: list[Marked] = field(default_factory=list)

    @property
    def points(self) -> float:
        return round(sum(marked.problem.earned(marked.verdicts) for marked in self.problems), 2)

    def flag(self, status: str, note: str) -> None:
        self.status = status
        self.notes.append(note)


def grade(
    source: Path, folder: Path | None = None, rerun_seconds: float | None = None
) -> tuple[list[Row], Assignment | None]:
    """`folder` is what `assign` wrote. Given, it supplies the class list and any problems of the instructor's own."""
    assignment, sets = _assignment(source, folder)
    submissions = list(find_submissions(source, keep_cells=rerun_seconds is not None))
    notebooks = [s for s in submissions if not s.trouble or s.trouble[0] != "other"]
    if not notebooks and not assignment:
        raise CaseError(
            f"There are no notebooks in {source}. Name the folder or zip that holds the submissions."
        )
    claimed = (Student(s.variant.student, "") for s in notebooks if s.variant)
    owners = Owners(assignment.students if assignment else claimed, map(notebook_name, sets))
    beside = [folder / name for name in sets if folder and name.endswith(".py")]

    rows = []
    for submission in tqdm(notebooks, "Marking", unit=" notebooks", delay=1):
        row, found = _identify(submission, owners, sets, assignment)
        if found and submission.variant:
            if rerun_seconds is not None:
                from coursekit.practice.rerun import rerun

                submission.checks, note = rerun(submission, rerun_seconds, beside)
                row.notes += [note] * bool(note)
            issued = assignment or submission.variant
            name = issued.name if isinstance(issued, Assignment) else issued.assignment
            _mark(row, submission, found, Variant(row.student.identifier, name, issued.exam))
        rows.append(row)

    _set_aside_duplicates(rows)
    if assignment:
        rows += _missing(
            rows, [s for s in submissions if s.trouble and s.trouble[0] == "other"], owners, sets
        )
    return sorted(
        rows, key=lambda row: (folded(row.student.identifier), row.notebook, row.status == "duplicate")
    ), assignment


def _assignment(source: Path, folder: Path | None) -> tuple[Assignment | None, dict[str, ProblemSet]]:
    # A record among the submissions could be a student's, so only one above them, or beside the key, is used.
    own = (source / RECORD).is_file() and (source / "key").is_dir()
    home = folder or (source if own else source.absolute().parent)
    if folder is None and not (home / RECORD).is_file():
        return None, {name: problem_set(name) for name in chapters()}
    assignment = read_assignment(home)
    if folder is None and any(name.endswith(".py") for name in assignment.sets):
        raise CaseError(
            f"This assignment has problems of its own, which are code. To load them, add --assignment {home}"
        )
    return assignment, {name: problem_set(name, home) for name in assignment.sets}


def _identify(
    submission: Submission, owners: Owners, sets: Mapping[str, ProblemSet], assignment: Assignment | None
) -> tuple[Row, ProblemSet | None]:
    """The submission's row, and its problem set unless there is nothing to mark."""
    path, claimed = submission.path, submission.variant.student if submission.variant else None
    by_file_name = next((name for name in sets if Path(notebook_name(name)).stem in path.name), "")
    found = sets.get(submission.problem_set or by_file_name)
    owner = owners.of(path, claimed)
    student = owner or Student(claimed or path.parent.name or "unknown", "")
    row = Row(
        student, notebook_name(found.name) if found else path.name, found.points if found else 0, str(path)
    )
    if submission.trouble:
        row.flag(*submission.trouble)
    elif submission.problem_set is None:
        row.flag(
            "empty" if found else "unknown",
            "It holds no exercises. It may be the lesson, handed in by mistake.",
        )
    elif found is None:
        cure = "which is not in this assignment" if assignment else "which needs --assignment to be marked"
        row.flag("unknown", f"It holds the set {submission.problem_set!r}, {cure}.")
    else:
        if owner is None:
            row.flag("not on roster", f"{claimed!r} is not in the assignment's class list.")
        elif by_file_name != found.name:
            row.flag("renamed", f"It was issued as {row.notebook}, and is marked as that.")
        return row, found
    return row, None


def _mark(row: Row, submission: Submission, found: ProblemSet, variant: Variant) -> None:
    strangers, unread = set(), []
    for number, problem in enumerate(found.problems, 1):
        question = problem.pose(variant)
        answers: dict[str, Values] = {}
        complaints: dict[str, str] = {}
        for check in submission.checks:
            if (check["set"], check.get("problem")) != (found.name, problem.name):
                continue
            if check.get("seed") == variant.seed(problem.name):
                answers |= recorded_answers(check, question)
                complaints |= recorded_complaints(check, question)
            elif check.get("answers"):
                same = folded(check["student"]) == folded(variant.student)
                strangers.add("another assignment or student" if same else repr(check["student"]))
        refused = {name: Verdict.unreadable(why) for name, why in complaints.items() if name not in answers}
        unread += [f"{name} in problem {number}" for name in refused]
        row.problems.append(Marked(problem, question, answers, question.judge(answers) | refused))
    if unread:
        row.notes.append(f"Given, but in a form that the check could not read: {', '.join(unread)}.")
    if strangers:
        row.flag(
            "wrong numbers",
            f"Answers checked against the numbers of {' and '.join(sorted(strangers))} earn nothing.",
        )
    elif not unread and not any(marked.answers for marked in row.problems):
        row.flag(
            "empty", "No answer is recorded. If it was saved without its outputs, --rerun will find them."
        )


def _set_aside_duplicates(rows: list[Row]) -> None:
    counted: dict[tuple[str, str], Row] = {}
    for row in sorted(
        rows, key=lambda row: (-row.points, not row.problems, row.status != "marked", len(row.file))
    ):
        first = counted.setdefault((folded(row.student.identifier), row.notebook), row)
        if first is not row and row.problems:
            row.flag(
                "duplicate", f"{first.file} counts in its place. This one would have earned {row.points:g}."
            )
            row.problems = []


def _missing(
    rows: list[Row], others: list[Submission], owners: Owners, sets: Mapping[str, ProblemSet]
) -> Iterator[Row]:
    received = {(row.student, row.notebook) for row in rows}
    sent = {
        owners.of(other.path, None): other.path.name
        for other in others
        if other.path.suffix not in (".py", "") and other.path.parts[0] != "key"
    }
    for student in owners.students.values():
        for name, found in sets.items():
            if (student, notebook_name(name)) not in received:
                note = f"No notebook was found{f', only {sent[student]}' if student in sent else ''}."
                yield Row(student, notebook_name(name), found.points, status="missing", notes=[note])
