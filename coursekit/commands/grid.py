"""`coursekit grid`."""

import json

import click


@click.command()
@click.argument("site")
@click.option("--json", "as_json", is_flag=True, help="Print the voltages, limits and verdict as JSON.")
@click.option(
    "--edition",
    type=click.Choice([1986, 2000]),
    default=2000,
    help="Of IEEE 80. 2000 stands for later ones too.",
)
@click.option("--steps", is_flag=True, help="Print the formulas' working too.")
@click.option(
    "--design", "redesign", is_flag=True, help="First find the spacing and rods that need least conductor."
)
def grid(site: str, as_json: bool, edition: int, steps: bool, redesign: bool) -> None:
    """Check the ground grid of SITE, a bundled site or a site file, by IEEE 80 and by the field solver.

    This is for teaching and checking. It is no certified implementation of the standard.
    """
    from coursekit import grounding
    from coursekit.files.site_file import load_site

    given = load_site(site)
    search = grounding.design(given, edition=edition) if redesign else None
    found = search.best if search else grounding.assess(given, edition=edition)
    if found is None:
        raise click.ClickException(str(search))
    formulas, field = found.ieee80, found.field
    if not as_json:
        click.echo("\n\n".join(map(str, [*[formulas] * steps, search or found])))
        return
    record = {
        "ieee80": {"rg_ohm": formulas.rg_ohm, "mesh_v": formulas.mesh_v, "step_v": formulas.step_v},
        "field": {"rg_ohm": field.rg_ohm, "touch_v": field.touch_v, "step_v": field.step_v},
        "touch_limit_v": formulas.touch_limit_v,
        "step_limit_v": formulas.step_limit_v,
        "safe": found.safe,
        "verdict": found.verdict,
        "cautions": found.cautions,
        "spacing_m": found.site.grid._spacings.tolist(),
        "rods": len(found.site._rod_places),
        "length_m": found.site.length_m,
    }
    click.echo(json.dumps(record, indent=2))
