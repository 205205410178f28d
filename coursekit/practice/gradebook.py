"""What marking writes: the gradebook, a page of feedback for each student, and the class summary."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

from coursekit.display.document import document
from coursekit.display.templates import escape
from coursekit.files.writing import table_bytes, write_keeping, write_whole
from coursekit.practice.assignment import Assignment, folder_name
from coursekit.practice.feedback import shown_html, verdicts_html
from coursekit.practice.grade import Row

_COLUMNS = ("student", "notebook", "points", "max_points", "status", "note", "name", "file")


def write_gradebook(rows: Sequence[Row], path: Path) -> Path | None:
    """Returns where the file that it replaces is kept, since that may hold marks changed by hand."""
    lines = [
        (
            r.student.identifier,
            r.notebook,
            r.points,
            r.max_points,
            r.status,
            " ".join(r.notes),
            r.student.name,
            r.file,
        )
        for r in rows
    ]
    return write_keeping(path, table_bytes([_COLUMNS, *lines], path.suffix))


def write_feedback(rows: Sequence[Row], folder: Path, assignment: Assignment | None, suffix: str) -> None:
    """`suffix` is the gradebook's, which the table of totals takes too."""
    by_student: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_student[row.student.identifier].append(row)
    totals: list[tuple[str | float, ...]] = [("student", "points", "max_points", "name")]
    for student, own in by_student.items():
        name, points = own[0].student.name, round(sum(row.points for row in own), 2)
        most = sum({row.notebook: row.max_points for row in own}.values())  # a duplicate adds nothing
        totals.append((student, points, most, name))
        which = f"Assignment {assignment.name}. " if assignment else ""
        opening = f"{which}In all, {points:g} of {most:g} points. The problems' figures are in your notebook."
        body = f"<p>{escape(opening)}</p>{''.join(part for row in own for part in _feedback(row))}"
        title = f"Feedback for {student}{f', {name}' * (name not in ('', student))}"
        write_whole(folder / f"{folder_name(student)}.html", document(title, body))
    write_whole(folder / "summary.txt", f"{summary(rows)}\n".encode(errors="replace"))
    write_whole(
        folder / f"totals{'.xlsx' if suffix.lower() == '.xlsx' else '.csv'}", table_bytes(totals, suffix)
    )


def summary(rows: Sequence[Row]) -> str:
    statuses = Counter(row.status for row in rows)
    lines = [
        f"{len(rows)} notebooks: {', '.join(f'{count} {status}' for status, count in statuses.most_common())}."
    ]
    shares, culprits = defaultdict(list), defaultdict(set)
    for row in rows:
        for number, (problem, _, _, verdicts) in enumerate(row.problems if row.status != "empty" else [], 1):
            where = f"{Path(row.notebook).stem}, problem {number}"
            shares[f"{where}: {problem.title}"].append(problem.earned(verdicts) / problem.points)
            for mistake in (verdict.mistake for verdict in verdicts.values() if verdict.mistake):
                culprits[f"{mistake.name} ({where})"].add(row.student)
    if shares:
        lines += [
            "",
            "Mean score, in the notebooks that hold answers",
            *(f"{mean(scores):6.0%}  {problem}" for problem, scores in sorted(shares.items())),
        ]
    if culprits:
        commonest = sorted(culprits.items(), key=lambda item: (-len(item[1]), item[0]))[:15]
        lines += [
            "",
            "Commonest mistakes, by students",
            *(f"{len(who):6}  {mistake}" for mistake, who in commonest),
        ]
    return "\n".join(lines)


def _feedback(row: Row) -> Iterator[str]:
    yield f"<h2>{escape(row.notebook)}: {row.points:g} of {row.max_points:g}</h2>"
    yield from (f"<p>{escape(note)}</p>" for note in row.notes)
    for number, (problem, question, answers, verdicts) in enumerate(row.problems, 1):
        yield f"<h3>{number}. {escape(problem.title)}: {problem.earned(verdicts):g} of {problem.points:g}</h3>"
        yield shown_html(question.text.split("\n\n"), question) + verdicts_html(
            question, answers, verdicts, final=True
        )
