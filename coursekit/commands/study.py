"""`coursekit study`: the fault currents at every bus."""

import json

import click


@click.command()
@click.argument("case")
@click.option("--json", "as_json", is_flag=True, help="Print {bus: {column: value}}, with null for unknown.")
@click.option(
    "--standard",
    type=click.Choice(["ansi", "iec"], case_sensitive=False),
    help="Give that standard's currents.",
)
def study(case: str, as_json: bool, standard: str | None) -> None:
    """Print the fault currents at every bus of CASE, a bundled case or a case file.

    The standards are for teaching and checking. This is no certified implementation of either.
    """
    import coursekit as ck
    from coursekit.display.terminal import as_records, as_text

    net = ck.load(case)
    ansi = ck.ansi_study(net) if standard == "ansi" else None
    table = ansi.duties if ansi else ck.iec60909(net) if standard else ck.sweep(net)
    if as_json:
        click.echo(json.dumps(as_records(table), indent=2))
        return
    headings = {
        None: "bolted faults, largest phase current",
        "ansi": "ANSI/IEEE duties, for 5-cycle breakers rated in symmetrical current",
        "iec": "IEC 60909 maximum currents, at 50 Hz, with Ib at 0.1 s and Ith over 1 s",
    }
    tables = [ansi.machines, table, ansi.arcing, ansi.devices] if ansi else [table]
    click.echo(
        "\n\n".join([f"{net.name}: {headings[standard]}", *(as_text(each) for each in tables if len(each))])
    )
