"""Options that several commands share."""

import click


def _assumptions(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str] | None:
    assumed: dict[str, str] = {}
    for pair in pairs:
        key, _equals, value = (part.strip() for part in pair.partition("="))
        if not key or not value:
            raise click.BadParameter(f"{pair!r} is not KEY=VALUE. Write, say, x_subtransient=0.2.")
        if assumed.setdefault(key, value) != value:
            raise click.BadParameter(f"{key} is given as both {assumed[key]} and {value}. Keep one.")
    return assumed or None


# Gives the command `assume`: a dict of text for `load`, or None.
assume_option = click.option(
    "--assume",
    metavar="KEY=VALUE",
    multiple=True,
    callback=_assumptions,
    help="Set a value that a file from another tool lacks. Repeat it for each key.",
)
