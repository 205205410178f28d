"""`coursekit assign`."""

from pathlib import Path

import click

from coursekit.errors import CaseError


@click.command()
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
