"""The `coursekit` command. Each subcommand imports what it needs, so that `--help` is quick."""

import os
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

import click

from coursekit.commands.study import study
from coursekit.errors import CaseError, CaseWarning


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        """Bad input ends in one message, and a warning is one line."""
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):  # a redirected Windows console cannot encode every name
                stream.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("always", CaseWarning)
            warnings.showwarning = lambda message, *_, **__: click.echo(f"Note: {message}", err=True)
            try:
                return super().invoke(ctx)
            except CaseError as error:
                raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(package_name="coursekit")
def main() -> None:
    """A course on short-circuit analysis of power systems, with a solver that shows its work."""


@main.command()
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(file_okay=False, path_type=Path))
@click.option("--no-launch", is_flag=True, help="Put the files in place, but do not start JupyterLab.")
def lab(folder: Path | None, no_launch: bool) -> None:
    """Put the lessons and exercises in DIR and open JupyterLab.

    Files that are already there are never overwritten. Without DIR, a checkout is opened in place, and an
    installed package uses ./short-circuit-course.
    """
    from coursekit.files.course_folder import FIRST_LESSON, checkout, copy_course

    root = checkout() if folder is None else None
    if root is None:
        root = (folder or Path("short-circuit-course")).expanduser().absolute()
        copied, kept = copy_course(root)
        click.echo(f"Copied {copied} files; kept {kept} that were already there.")
    click.echo(f"The course is in {root}. Begin with {FIRST_LESSON}.")
    if no_launch:
        return

    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--ip=127.0.0.1",
        f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
    ]
    if sys.platform != "win32":
        # Containers often have no other user. Replacing this process lets Ctrl-C and a kill reach Jupyter.
        command += ["--allow-root"] * (os.geteuid() == 0)
        os.chdir(root)
        sys.stdout.flush()
        os.execv(sys.executable, [*command, "--ServerApp.root_dir=."])
    sys.exit(subprocess.call([*command, "--ServerApp.root_dir=."], cwd=root))


main.add_command(study)


@main.command()
@click.argument("roster", type=click.Path(path_type=Path))
@click.argument("chapters", metavar="CHAPTER...", nargs=-1)
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), default="assignment", show_default=True
)
@click.option(
    "--name", help="Seeds the numbers: the same name gives the same ones. By default, a new random name."
)
@click.option("--exam", is_flag=True, help="Checks record answers, but give no feedback and no hints.")
@click.option(
    "--id-column", help="The roster's column of identifiers, if the one chosen is not the right one."
)
def assign(
    roster: Path, chapters: tuple[str, ...], out: Path, name: str | None, exam: bool, id_column: str | None
) -> None:
    """Write a notebook with its own numbers for each student on ROSTER, and the key.

    ROSTER is a CSV or xlsx file. Each CHAPTER is a number, such as 07, or a .py file of your own problems.
    Run it again with a longer roster to add late students; nothing already written is changed.
    """
    from coursekit.errors import listing
    from coursekit.practice import assign, problems
    from coursekit.practice.roster import read_roster

    students, column = read_roster(roster, id_column)
    if not chapters:
        raise CaseError(
            f"Name the chapters after the roster. Choose from {listing(problems.chapters(), 30)}."
        )
    assignment, written = assign.assign(students, chapters, out, name, exam)
    click.echo(f"Read {len(students)} students{f', identified by the column {column!r}' if column else ''}.")
    click.echo(f"Wrote {written} notebooks of the {'exam' if exam else 'assignment'} {assignment.name!r}.")
    if written < len(assignment.students) * len(assignment.sets):
        click.echo(
            "The others were there already, and keep their numbers. For new numbers, choose a new --out."
        )
    click.echo(f"Hand out {out / 'students'}, and keep {out / 'key'} to yourself.")


@main.command()
@click.argument("submissions", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--out",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The gradebook: .csv or .xlsx.",
)
@click.option(
    "--assignment",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder that assign wrote.",
)
@click.option(
    "--feedback",
    type=click.Path(file_okay=False, path_type=Path),
    help="By default, a folder beside the gradebook.",
)
@click.option(
    "--rerun",
    is_flag=True,
    help="Run each notebook afresh. This runs students' code as you: it is no sandbox.",
)
@click.option(
    "--timeout",
    type=click.FloatRange(1, 86400),
    default=120,
    show_default=True,
    help="Seconds for each rerun.",
)
def grade(
    submissions: Path, out: Path, folder: Path | None, feedback: Path | None, rerun: bool, timeout: float
) -> None:
    """Mark the notebooks in DIR, a folder or a zip, from the answers that they record."""
    from coursekit.practice import grade, gradebook

    if out.suffix.lower() in (".ipynb", ".zip", ".py", ".json"):
        raise CaseError(f"--out names the gradebook to write, and {out} is not one. Use, say, marks.csv.")
    rows, assignment = grade.grade(submissions, folder, timeout if rerun else None)
    feedback = feedback or out.with_name(f"{out.stem}_feedback")
    gradebook.write_gradebook(rows, out)
    gradebook.write_feedback(rows, feedback)
    click.echo(
        f"{gradebook.summary(rows)}\n\nMarks are in {out}, and each student's feedback is in {feedback}."
    )
    if assignment is None:
        click.echo("Without --assignment, each notebook is taken at its word, and missing ones go unnoticed.")
    elif folder is None:
        click.echo(
            f"Marked as the assignment {assignment.name!r}, whose record was found beside the submissions."
        )
