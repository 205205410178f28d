"""IEEE 80's procedure, from the grid current to the verdict."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from coursekit.basics.per_unit import as_positive
from coursekit.grounding.conductor import ConductorSize, conductor_size
from coursekit.grounding.mesh_and_step import mesh_voltage, step_voltage
from coursekit.grounding.people import TESTED_SECONDS, limits_at
from coursekit.grounding.site import Site, require_site
from coursekit.grounding.working import worked_line
from coursekit.steps import Derivation, Equation, Explained, Step, Table, Text


@dataclass(frozen=True, repr=False)
class GridFormulas(Explained):
    """`cautions` say where the site is outside the range for which the formulas were checked."""

    rg_ohm: float
    gpr_v: float
    mesh_v: float
    step_v: float
    touch_limit_v: float
    step_limit_v: float
    conductor: ConductorSize
    safe: bool
    cautions: tuple[str, ...]
    steps: Derivation

    def __repr__(self) -> str:
        return f"<IEEE 80's formulas: {'safe' if self.safe else 'not safe'}>"


def ieee80(site: Site, *, edition: int = 2000, spacing_m: float | None = None) -> GridFormulas:
    """The standard's procedure, with `steps`. `edition` is 1986, or 2000 for that one and later.

    Of two different spacings, the mesh voltage takes the wider and the step voltage the closer, unless
    `spacing_m` gives the one to use. Of two layers of soil, the formulas take the upper.
    """
    require_site(site)
    limits, grid, fault, outline = limits_at(site, edition), site.grid, site.fault, site.grid._outline
    v: dict[str, Any] = {
        "rho": site.soil.resistivity_ohm_m,
        "h": grid.depth_m,
        "d": grid.diameter_m,
        "A": outline.area,
    }
    v |= {"LC": grid.length_m, "LR": site.rod_length_m, "L": site.length_m, "IG": fault.grid_current_a}
    rg = v["Rg"] = v["rho"] * (
        1 / v["L"] + (1 + 1 / (1 + v["h"] * math.sqrt(20 / v["A"]))) / math.sqrt(20 * v["A"])
    )
    sverak = (
        r"@rho * \left(\frac{1}{@L} + \frac{1}{\sqrt{20 * @A}} * \left(1 + \frac{1}{1 + @h * "
        r"\sqrt{20/@A}}\right)\right)"
    )
    rise = (
        worked_line("R_g", sverak, rg, "Ω", **v),
        worked_line(r"\text{GPR}", "@IG * @Rg", rg * v["IG"], "V", **v),
    )

    spacings = grid._spacings if spacing_m is None else [float(as_positive(spacing_m, "spacing_m"))]
    mesh = tuple(mesh_voltage(site, edition, v | {"D": float(max(spacings))}))
    step = tuple(step_voltage(site, edition, v | {"D": float(min(spacings))}))
    # Every ampere may pass through one conductor before any of it divides.
    size = conductor_size(
        fault.grid_current_a / fault.split_factor,
        fault.duration_s,
        material=grid.material,
        joints=grid.joints,
    )
    checks = (
        ("Mesh voltage, V", mesh[-1].result, limits.touch_v),
        ("Step voltage, V", step[-1].result, limits.step_v),
        ("Conductor needed, mm²", size.value, math.pi * (500 * grid.diameter_m) ** 2),
    )
    # No touch can be more than the whole rise, and a dense grid can drive the mesh formula below zero.
    safe = all(0 < found <= limit for _, found, limit in checks) or (
        rg * v["IG"] <= limits.touch_v and grid.carries(size.value)
    )
    cautions = tuple(_cautions(site, edition, mesh[-1].result))
    because = " The whole rise is below the touch limit." * (safe and rg * v["IG"] <= limits.touch_v)
    table = Table(
        ("", "Found", "Limit", "Passes"),
        tuple((*check, "yes" if 0 < check[1] <= check[2] else "no") for check in checks),
    )
    steps = (
        Step(
            "current",
            "Find the grid current",
            Text("Allow for the offset, for the share that other paths take, and for growth."),
            tuple(_current(site)),
        ),
        *size.steps,
        *limits.steps,
        Step(
            "rise",
            "Find the resistance and the potential rise",
            Text("There are @L m of conductor, under @A m².", v),
            (site, *rise),
            result=rg,
        ),
        Step(
            "mesh",
            "Find the mesh voltage",
            Text("It is the worst touch voltage, in a corner mesh."),
            mesh,
            result=mesh[-1].result,
        ),
        Step(
            "step",
            "Find the step voltage",
            Text("It is worst for a step off the corner."),
            step,
            result=step[-1].result,
        ),
        Step(
            "verdict",
            "Compare",
            Text(f"By the formulas, the grid is **{'safe' if safe else 'not safe'}**.{because}"),
            (table, *map(Text, cautions)),
            result=safe,
        ),
    )
    derivation = Derivation(f"{site.name}, by IEEE 80-{edition}", steps)
    return GridFormulas(
        rg,
        rg * v["IG"],
        mesh[-1].result,
        step[-1].result,
        limits.touch_v,
        limits.step_v,
        size,
        safe,
        cautions,
        derivation,
    )


def _current(site: Site) -> Iterator[Equation]:
    fault = site.fault
    v: dict[str, Any] = {
        "xr": fault.x_r,
        "f": fault.hz,
        "t": fault.duration_s,
        "Df": fault.decrement_factor,
        "Sf": fault.split_factor,
        "Cp": fault.growth_factor,
        "I": fault.current_a,
    }
    if fault.x_r:
        v["Ta"] = fault.x_r / (2 * math.pi * fault.hz)
        yield worked_line("T_a", r"\frac{@xr}{2 * \pi * @f}", v["Ta"], "s", **v)
        yield worked_line("D_f", r"\sqrt{1 + \frac{@Ta}{@t} * (1 - \exp(-2 * @t/@Ta))}", v["Df"], **v)
    yield worked_line("I_G", "@Df * @Sf * @Cp * @I", fault.grid_current_a, "A", **v)


def _cautions(site: Site, edition: int, mesh_v: float) -> Iterator[str]:
    grid, outline = site.grid, site.grid._outline
    ranges = (
        ("depth", [grid.depth_m], 0.25, 2.5, " m"),
        ("spacing", grid._spacings, 2.5, 22.5, " m"),
        ("area", [outline.area], 6.25, 10_000, " m²"),
        ("number of meshes a side", grid.meshes, 1, 40, ""),
        ("fault's duration", [site.fault.duration_s], *TESTED_SECONDS, " s"),
    )
    for what, values, low, high, unit in ranges:
        if outside := [value for value in values if not low - 1e-9 <= value <= high + 1e-9]:
            yield (
                f"The {what}, {round(outside[-1], 2):g}{unit}, is outside the {low:g} to {high:g}{unit} "
                f"for which the formulas were checked."
            )
    if outline.shape == "other" or (outline.shape, edition) == ("L", 1986):
        yield (
            f"The formulas were checked for "
            f"{'rectangles' if edition == 1986 else 'rectangles and Ls along the axes'}, and this outline "
            f"is not one."
        )
    if site.fault.current_a < 70:  # as many kA as the largest ground faults
        yield f"A current_a of {site.fault.current_a:g} A is a very small fault. If it is in kA, multiply it by 1000."
    if site.surface and site.surface.thickness_m > 1:
        yield f"A thickness_m of {site.surface.thickness_m:g} m is no thin surface layer. Check its unit."
    if site.soil.reflection:
        yield "The formulas are for uniform soil. They are given the upper layer's resistivity."
    if mesh_v <= 0:
        yield "The grid is so dense that the mesh formula has broken down."
