"""`coursekit grade`."""

from pathlib import Path

import click

from coursekit.errors import CaseError


@click.command()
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
    kept = gradebook.write_gradebook(rows, out)
    gradebook.write_feedback(rows, feedback, assignment, out.suffix)
    click.echo(
        f"{gradebook.summary(rows)}\n\nMarks are in {out}, and each student's feedback and total are in {feedback}."
    )
    if kept:
        click.echo(f"What {out.name} held before is kept as {kept}.")
    if assignment is None:
        click.echo("Without --assignment, each notebook is taken at its word, and missing ones go unnoticed.")
    elif folder is None:
        click.echo(
            f"Marked as the assignment {assignment.name!r}, whose record was found beside the submissions."
        )
