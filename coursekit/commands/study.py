"""`coursekit study`: the fault currents at every bus, for a terminal, as JSON or as a report."""

import json
import sys
from typing import TYPE_CHECKING, Any

import click

from coursekit.commands.options import assume_option
from coursekit.errors import CaseError

if TYPE_CHECKING:
    from coursekit.display.report.findings import Findings


@click.command()
@click.argument("case")
@click.option("--json", "as_json", is_flag=True, help="Print {bus: {column: value}}, with null for unknown.")
@click.option("--report", metavar="FILE", help="Also write a report: FILE.html, or FILE.xlsx for a workbook.")
@click.option(
    "--fault",
    metavar="BUS[:PHASES]",
    help="The fault that the report works through, such as Main:ag. By default, three-phase at the worst bus.",
)
@click.option(
    "--standard",
    type=click.Choice(["ansi", "iec"], case_sensitive=False),
    help="Give that standard's currents.",
)
@click.option("--hz", type=click.Choice(["50", "60"]), help="The frequency, for IEC. By default, 50.")
@click.option("--minimum", is_flag=True, help="IEC's minimum currents, in place of its maximum.")
@assume_option
def study(
    case: str,
    as_json: bool,
    report: str | None,
    fault: str | None,
    standard: str | None,
    hz: str | None,
    minimum: bool,
    assume: dict[str, str] | None,
) -> None:
    """Print the fault currents at every bus of CASE, a bundled case or a case file.

    The standards are for teaching and checking. This is no certified implementation of either.
    """
    if (hz or minimum) and standard != "iec":
        raise CaseError(f"{'--hz' if hz else '--minimum'} is for IEC 60909. Add --standard iec.")
    if fault is not None and report is None:
        raise CaseError("--fault chooses the worked solution of a report. Add --report FILE.")

    import coursekit as ck
    from coursekit.display.report.findings import Findings
    from coursekit.display.terminal import as_records

    if report is not None:
        from coursekit.display.report.write import destination, write_report

        path = destination(report, case)
    options: dict[str, Any] = {"hz": int(hz)} if hz else {}
    net = ck.load(case, assume=assume)
    found = Findings(net, standard, options | ({"case": "min"} if minimum else {}))
    try:
        table = found.table
    except CaseError as error:
        if case not in ck.bundled_cases():
            raise
        raise CaseError(f"{error} For a copy to edit, run: coursekit convert {case} my_case.toml") from None
    output = json.dumps(as_records(table), indent=2) if as_json else _text(found)
    if report is not None:
        write_report(found, path, fault)
    for note in found.notes:
        click.echo(f"Note: {note}", err=True)
    if as_json and standard == "ansi" and net.devices and report is None:
        click.echo(
            "Note: JSON holds the duties by bus. For the devices' verdicts, leave out --json.", err=True
        )
    click.echo(output)
    if report is not None:
        click.echo(f"Wrote the report {path}.", err=True)


def _text(found: "Findings") -> str:
    from coursekit.display.terminal import as_text, on_a_screen

    tables = [found.table]
    unchecked: list[str] = []
    if found.standard == "ansi":
        devices, unchecked = found.verdicts
        tables = [found.ansi.machines, found.table, found.arcing, devices]
    # A file or a pipe gets every row.
    write = on_a_screen if sys.stdout.isatty() else as_text
    return "\n\n".join(
        [f"{found.net.name}: {found.method}", *(write(t) for t in tables if len(t)), *unchecked]
    )
