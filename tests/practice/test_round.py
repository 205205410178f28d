"""An instructor's round: assign, collect, mark."""

import csv
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import openpyxl
import pytest
from click.testing import CliRunner

import coursekit as ck
from coursekit.cli import main
from tests.practice.working import ROOT, solution

ROSTER = "Nombre;Apellido;Matrícula;Grupo\nAlumna;Ñ;007001;A\nAlumno;Be;007002;A\n=Alumno;Ce;=1+1;B\nAlumna;De;007004;B\n"
FILE = "07_building_zbus.ipynb"
OWN = """
from coursekit.practice import Number, Question, problem

@problem("Short-circuit power", points=4)
def power(draw):
    kv, mva = draw.pick(4.16, 13.8), draw.between(100, 900, 5)
    current = Number("the current", mva / (3**0.5 * kv), "kA", mistakes={"A root is missing.": mva / kv})
    return Question("A @kv kV bus has @mva MVA.", {"i_ka": current}, given={"kv": kv, "mva": mva})
"""


def run(*arguments):
    return CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)


def marks(source, tmp_path, *options):
    result = run("grade", source, "--out", tmp_path / "marks.csv", *options)
    assert result.exit_code == 0, result.output
    with (tmp_path / "marks.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def outcome(rows, student):
    return [(row["status"], float(row["points"])) for row in rows if row["student"] == student]


def solved(path, *slip):
    """The assigned notebook with the solution typed in, but not run."""
    notebook = nbformat.read(path, as_version=4)
    for cell, answer in zip(notebook.cells, solution("07").cells, strict=True):
        if "BEGIN SOLUTION" in answer.source:
            cell.source = answer.source.replace(*slip) if slip else answer.source
    return notebook


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    """An assignment, and two students' notebooks as a real kernel leaves them: one right, one with a slip."""
    from nbclient import NotebookClient

    home = tmp_path_factory.mktemp("week")
    (home / "roster.csv").write_text(ROSTER, encoding="cp1252")
    result = run("assign", home / "roster.csv", "7", "--out", home / "hw", "--name", "week 1")
    assert "'Matrícula'" in result.stdout and "Wrote 4 notebooks" in result.stdout
    for student, slip in (("007001", ()), ("007002", ("z_radial - np", "z_radial + np"))):
        notebook = solved(home / "hw/students" / student / FILE, *slip)
        nbformat.write(NotebookClient(notebook, timeout=120).execute(), home / f"{student}.ipynb")
    return home


@pytest.fixture
def hand_in(week, tmp_path):
    """Put {path: content} in a folder, and mark it."""

    def hand_in(files, *options):
        for name, content in files.items():
            (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "in" / name).write_text(content, encoding="utf-8")
        return marks(tmp_path / "in", tmp_path, "--assignment", week / "hw", *options)

    return hand_in


def text_of(week, student):
    return (week / f"{student}.ipynb").read_text(encoding="utf-8")


def test_solutions_earn_everything_and_exercises_nothing(tmp_path):
    rows = marks(ROOT / "solutions", tmp_path)
    assert list(rows[0])[:4] == ["student", "notebook", "points", "max_points"]
    assert [row["notebook"] for row in rows] == sorted(path.name for path in ROOT.glob("solutions/*.ipynb"))
    assert all(row["points"] == row["max_points"] != "0" for row in rows)
    assert [row["points"] for row in marks(ROOT / "exercises", tmp_path)] == ["0"] * len(rows)


def test_what_assign_writes(week):
    notebooks = [nbformat.read(path, as_version=4) for path in week.glob(f"hw/students/*/{FILE}")]
    assert len(notebooks) == 4
    for notebook in notebooks:
        nbformat.validate(notebook)
        assert "SOLUTION" not in str(notebook) and not any(cell.get("outputs") for cell in notebook.cells)
    key = (week / "hw/key/007001/07_building_zbus.html").read_text(encoding="utf-8")
    assert "Kron reduction" in key and "<math" in key and "<script" not in key and "\\(" not in key
    assert "\n'=1+1," in (week / "hw/key/answers.csv").read_text(encoding="utf-8")


def test_assigning_again_adds_late_students_and_keeps_work(week, tmp_path):
    shutil.copytree(week / "hw", tmp_path / "hw")
    (tmp_path / "hw/students/007001" / FILE).write_text("my work")
    (tmp_path / "late.csv").write_text("id\n007001\n../../CON\n")
    assert (
        "Wrote 1 notebooks of the assignment 'week 1'"
        in run("assign", tmp_path / "late.csv", "07", "--out", tmp_path / "hw").stdout
    )
    assert (tmp_path / "hw/students/007001" / FILE).read_text() == "my work"
    assert len(list(tmp_path.rglob("*.ipynb"))) == len(list(tmp_path.glob("hw/students/*/*.ipynb"))) == 5
    assert "choose a new --out" in run("assign", tmp_path / "late.csv", "12", "--out", tmp_path / "hw").stderr


def test_a_new_assignment_has_new_numbers(tmp_path):
    (tmp_path / "roster.csv").write_text("id\n1\n")
    for out in "ab":
        run("assign", tmp_path / "roster.csv", "12", "--out", tmp_path / out)
    assert len({(tmp_path / out / "key/answers.csv").read_bytes() for out in "ab"}) == 2


def test_marks_feedback_and_summary(week, hand_in, tmp_path):
    rows = hand_in({f"{student}/{FILE}": text_of(week, student) for student in ("007001", "007002")})
    assert [(row["student"], row["status"], row["points"]) for row in rows] == [
        ("007001", "marked", "15"),
        ("007002", "marked", "14"),
        ("007004", "missing", "0"),
        ("'=1+1", "missing", "0"),
    ]
    assert rows[3]["name"].startswith("'=")
    assert "correction has been added" in (tmp_path / "marks_feedback/007002.html").read_text(
        encoding="utf-8"
    )
    assert "1  Kron's sign (07_building_zbus, problem 1)" in (
        tmp_path / "marks_feedback/summary.txt"
    ).read_text(encoding="utf-8")


def test_the_file_that_a_gradebook_replaces_is_kept(week, hand_in, tmp_path):
    files = {f"007001/{FILE}": text_of(week, "007001")}
    for edited in ("a roster", "marks changed by hand"):
        (tmp_path / "marks.csv").write_text(edited)
        hand_in(files)
    hand_in(files)  # the same marks again need no copy
    kept = [path.read_text() for path in sorted(tmp_path.glob("marks.old*.csv"))]
    assert kept == ["a roster", "marks changed by hand"]


def test_totals_count_a_duplicate_once(week, hand_in, tmp_path):
    rows = hand_in({f"007001/{copy}{FILE}": text_of(week, "007001") for copy in ("", "again/")})
    with (tmp_path / "marks_feedback/totals.csv").open(encoding="utf-8", newline="") as file:
        totals = {row["student"]: (row["points"], row["max_points"]) for row in csv.DictReader(file)}
    most = rows[0]["max_points"]
    assert totals["007001"] == (most, most) and totals["007002"] == ("0", most) and len(totals) == 4
    page = (tmp_path / "marks_feedback/007001.html").read_text(encoding="utf-8")
    assert "Alumna Ñ" in page and "Assignment week 1" in page


def test_an_unreadable_answer_is_not_called_blank(week, hand_in, tmp_path, monkeypatch):
    problem = ck.exercises("07", "007001", assignment="week 1").problem(1)
    part, shown = next(iter(problem._question.parts)), []
    monkeypatch.setattr("coursekit.practice.exercises._show", lambda html, text, data: shown.append(data))
    problem.check(**{part: "<b>about two</b>"})
    notebook = json.loads((week / "hw/students/007001" / FILE).read_bytes())
    notebook["cells"][1]["outputs"] = [{"metadata": shown[0]}]
    (row,) = (row for row in hand_in({f"007001/{FILE}": json.dumps(notebook)}) if row["student"] == "007001")
    assert row["points"] == "0" and f"could not read: {part} in problem 1" in row["note"]
    page = (tmp_path / "marks_feedback/007001.html").read_text(encoding="utf-8")
    assert "cannot be checked" in page and "<b>about" not in page and "answered yet" not in page


def test_a_workbook_keeps_text_as_text(week, tmp_path):
    assert run("grade", week / "hw/students", "--out", tmp_path / "marks.xlsx").exit_code == 0
    cells = openpyxl.load_workbook(tmp_path / "marks.xlsx").active["A"]
    assert [(cell.value, cell.data_type) for cell in cells[1::3]] == [("007001", "s"), ("=1+1", "s")]


def test_a_forged_verdict_earns_nothing(week, hand_in):
    forged = (
        text_of(week, "007002").replace("✗ not right", "✓ correct").replace("2 of 3 points", "3 of 3 points")
    )
    forged = forged.replace('"problem":', '"points": 99, "verdict": "right", "problem":')
    assert outcome(hand_in({f"007002/{FILE}": forged}), "007002") == [("marked", 14)]


@pytest.mark.parametrize(
    "path", [f"007004/{FILE}", f"Alumna De_55_assignsubmission_file_/{FILE}", f"dealumna_12_34_{FILE}"]
)
@pytest.mark.parametrize("relabelled", [False, True])
def test_a_classmates_notebook_earns_nothing(week, hand_in, path, relabelled):
    honest = text_of(week, "007001")
    rows = hand_in(
        {f"007001/{FILE}": honest, path: honest.replace("007001", "007004") if relabelled else honest}
    )
    assert outcome(rows, "007004") == [("wrong numbers", 0)] and outcome(rows, "007001") == [("marked", 15)]


def test_the_practice_version_earns_nothing(hand_in):
    practice = (ROOT / "solutions" / FILE).read_text(encoding="utf-8").replace("guest", "007001")
    assert outcome(hand_in({FILE: practice}), "007001") == [("wrong numbers", 0)]


def test_troubled_files_get_a_row_and_the_rest_are_marked(week, hand_in):
    good = text_of(week, "007001")
    rows = hand_in(
        {
            f"007001/{FILE}": good,
            "007001/copy (2).ipynb": good,
            f"007001/.ipynb_checkpoints/{FILE}": good,
            "tarea final.txt": text_of(week, "007002"),
            f"007004/{FILE}": good[:5000],
            "nothing.ipynb": "",
            "list.ipynb": "[1]",
            "other.ipynb": json.dumps(
                {"cells": [{"outputs": [3, {"metadata": {"coursekit": {"set": 1}}}]}, 7]}
            ),
        }
    )
    assert outcome(rows, "007001") == [("marked", 15), ("duplicate", 0)]
    assert outcome(rows, "007002") == [("renamed", 14)]
    assert outcome(rows, "007004") == [("corrupt", 0)]
    assert sorted(outcome(rows, "unknown")) == [("corrupt", 0), ("empty", 0), ("unknown", 0)]


def test_a_zip_with_a_zip_in_it(week, tmp_path):
    with zipfile.ZipFile(tmp_path / "mine.zip", "w") as inner:
        inner.writestr(FILE, text_of(week, "007002"))
    with zipfile.ZipFile(tmp_path / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"../{FILE}", text_of(week, "007001"))
        archive.writestr(f"__MACOSX/._{FILE}", "\0")
        archive.writestr("huge.ipynb", " " * 51 * 2**20)
        archive.write(tmp_path / "mine.zip", "mine.zip")
    rows = marks(tmp_path / "all.zip", tmp_path)
    assert [(row["student"], row["points"]) for row in rows] == [
        ("007001", "15"),
        ("007002", "14"),
        ("unknown", "0"),
    ]
    assert "limit of 50 MB" in rows[2]["note"]


def test_code_runs_only_on_request_and_under_a_limit(week, hand_in, tmp_path):
    notebook = solved(week / "hw/students/007004" / FILE)
    trace = tmp_path / "ran"
    endless = f"import os\nopen({str(trace)!r}, 'w').write(os.getcwd())\nwhile True: print('again')"
    notebook.cells.insert(-3, nbformat.v4.new_code_cell(endless))
    files = {f"007004/{FILE}": nbformat.writes(notebook)}
    assert outcome(hand_in(files), "007004") == [("empty", 0)] and not trace.exists()
    rows = hand_in(files, "--rerun", "--timeout", 20)
    assert outcome(rows, "007004") == [("marked", 12)] and "stopped after 20 s" in rows[2]["note"]
    assert str(tmp_path) not in trace.read_text()


def test_an_instructors_own_problem_as_an_exam(tmp_path):
    (tmp_path / "quiz.py").write_text(OWN)
    (tmp_path / "roster.csv").write_text("id\n1\n2\n")
    assert (
        run(
            "assign", tmp_path / "roster.csv", tmp_path / "quiz.py", "--exam", "--out", tmp_path / "q"
        ).exit_code
        == 0
    )
    for student, root in (("1", "3**0.5"), ("2", "1")):
        path = tmp_path / "q/students" / student / "quiz.ipynb"
        path.write_text(path.read_text().replace("i_ka = ...", f"i_ka = p1.given.mva / p1.given.kv / {root}"))
    assert "--assignment" in run("grade", tmp_path / "q/students", "--out", tmp_path / "m.csv").stderr
    rows = marks(tmp_path / "q/students", tmp_path, "--assignment", tmp_path / "q", "--rerun")
    assert [row["points"] for row in rows] == ["4", "0"]
    assert "A root is missing." in (tmp_path / "marks_feedback/2.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["assign", "roster.csv"], "Name the chapters"),
        (["assign", "roster.csv", "99"], "has no exercises"),
        (["assign", "absent.csv", "07"], "absent.csv"),
        (["assign", "roster.csv", "broken.py"], "broken.py, line 6: NameError"),
        (["grade", "absent", "--out", "m.csv"], "not a folder or a zip"),
        (["grade", ".", "--out", "m.csv"], "no notebooks"),
        (["grade", ".", "--out", "work.ipynb"], "is not one"),
        (["grade", ".", "--out", "m.csv", "--assignment", "."], "no assignment.json"),
    ],
)
def test_bad_input_is_one_message(arguments, says, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roster.csv").write_text("id\n1\n")
    (tmp_path / "broken.py").write_text(OWN.replace("draw.pick", "pick"))
    result = run(*arguments)
    assert result.exit_code == 1 and says in result.stderr and result.stderr.count("\n") == 1
    assert not (tmp_path / "assignment").exists()


def test_one_set_through_nbgrader(tmp_path, monkeypatch):
    from nbgrader.api import Gradebook

    monkeypatch.setenv(
        "PATH", str(Path(sys.executable).parent), prepend=os.pathsep
    )  # it calls alembic by name

    def nbgrader(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", "nbgrader", *arguments], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr

    config = (
        'c.CourseDirectory.course_id = "sc"\nc.ClearSolutions.code_stub = {"python": "# Your work here."}\n'
    )
    (tmp_path / "nbgrader_config.py").write_text(config)
    (tmp_path / "source/hw").mkdir(parents=True)
    shutil.copy(ROOT / "solutions" / FILE, tmp_path / "source/hw")
    nbgrader("generate_assignment", "hw")
    notebook = solved(tmp_path / "release/hw" / FILE, "z_radial - np", "z_radial + np")
    (tmp_path / "submitted/s1/hw").mkdir(parents=True)
    (tmp_path / "submitted/s1/hw" / FILE).write_text(
        nbformat.writes(notebook).replace('"guest\\"', '"s1\\"'), encoding="utf-8"
    )
    nbgrader("autograde", "hw")
    with Gradebook(f"sqlite:///{tmp_path}/gradebook.db") as book:
        submission = book.find_submission("hw", "s1")
        assert (submission.score, submission.max_score) == (14, 15)
    assert outcome(marks(tmp_path / "autograded", tmp_path), "s1") == [("marked", 14)]
