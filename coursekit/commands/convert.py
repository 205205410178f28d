"""`coursekit convert` and `coursekit template`."""

import click

from coursekit.commands.options import assume_option

_force = click.option("--force", is_flag=True, help="Replace FILE if it is already there.")


@click.command()
@click.argument("case")
@click.argument("file")
@assume_option
@_force
def convert(case: str, file: str, assume: dict[str, str] | None, force: bool) -> None:
    """Write CASE, in any format that coursekit reads, as FILE.

    FILE ends in .toml or .xlsx, or has no suffix and is a folder of CSV files.
    """
    from coursekit.files.load import load
    from coursekit.files.save import destination, save

    destination(file, force)  # before a large case is read in vain
    net = load(case, assume=assume)
    save(net, file, overwrite=force)
    click.echo(f"Wrote {file}: {len(net.buses)} buses and {len(net.equipment)} items of equipment.")


@click.command()
@click.argument("file")
@_force
def template(file: str, force: bool) -> None:
    """Write a small case to edit into your own, with every column explained.

    FILE ends in .toml or .xlsx, or has no suffix and is a folder of CSV files.
    """
    from coursekit.files.load import load
    from coursekit.files.own.guide import TEMPLATE
    from coursekit.files.save import write_case

    write_case(load(TEMPLATE), file, force, blanks=True)
    click.echo(f"Wrote {file}. Put your own data in it, and run `coursekit study` on it.")
