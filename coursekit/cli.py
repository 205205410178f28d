"""The `coursekit` command. Each subcommand imports what it needs, so that `--help` is quick."""

import sys
import warnings
from typing import Any

import click

from coursekit.commands import assign, convert, grade, grid, lab, study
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


for command in (
    lab.lab,
    study.study,
    convert.convert,
    convert.template,
    grid.grid,
    assign.assign,
    grade.grade,
):
    main.add_command(command)
