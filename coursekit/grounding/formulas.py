"""IEEE 80's formulas for a grid's resistance, and its mesh and step voltages."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from coursekit.basics.per_unit import as_positive
from coursekit.grounding.conductor import ConductorSize, conductor_size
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
    mesh = tuple(_mesh_voltage(site, edition, v | {"D": float(max(spacings))}))
    step = tuple(_step_voltage(site, edition, v | {"D": float(min(spacings))}))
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


def _has_perimeter_rods(site: Site) -> bool:
    return bool(site.rods and site.rods.count and site.rods.layout == "perimeter")


def _irregularity(site: Site, edition: int, v: dict[str, Any], for_mesh: bool) -> Iterator[Equation]:
    """The effective number of parallel conductors, and the factor for the crowding of current at the edges."""
    outline = site.grid._outline
    v |= dict(zip(("Lx", "Ly"), map(float, outline.size), strict=True)) | {
        "Lp": outline.perimeter,
        "Dm": outline.longest_diagonal,
    }
    if edition == 1986:
        v["nA"], v["nB"] = (meshes + 1 for meshes in site.grid.meshes)
        v["n"] = math.sqrt(v["nA"] * v["nB"]) if for_mesh else max(v["nA"], v["nB"])
        yield (
            worked_line("n", r"\sqrt{@nA * @nB}", v["n"], **v)
            if for_mesh
            else Equation("n", r"\max(n_A, n_B)", result=v["n"])
        )
    else:
        fill = v["A"] / (v["Lx"] * v["Ly"])
        v["n"] = 2 * v["LC"] / v["Lp"] * math.sqrt(v["Lp"] / (4 * math.sqrt(v["A"]))) * fill ** (-0.7 * fill)
        formula = r"\frac{2 * @LC}{@Lp} * \sqrt{\frac{@Lp}{4 * \sqrt{@A}}}"
        formula += r" * \left(\frac{@Lx * @Ly}{@A}\right)^{0.7 * @A/(@Lx * @Ly)}" * (
            outline.shape != "rectangle"
        )
        if outline.shape == "other":
            v["n"], formula = (
                v["n"] * v["Dm"] / math.hypot(v["Lx"], v["Ly"]),
                formula + r" * \frac{@Dm}{\sqrt{@Lx^2 + @Ly^2}}",
            )
        yield worked_line("n", formula, v["n"], **v)
    start, slope = (0.656, 0.172) if edition == 1986 else (0.644, 0.148)
    v["Ki"] = start + slope * v["n"]
    yield worked_line("K_i", f"{start} + {slope} * @n", v["Ki"], **v)


def _mesh_voltage(site: Site, edition: int, v: dict[str, Any]) -> Iterator[Equation]:
    yield from _irregularity(site, edition, v, for_mesh=True)
    n, spacing, h, d = v["n"], v["D"], v["h"], v["d"]
    if site.rods and _has_perimeter_rods(site):
        v["Kii"], v["Lr"] = 1, site.rods.length_m
        worth = 1.15 if edition == 1986 else 1.55 + 1.22 * v["Lr"] / math.hypot(v["Lx"], v["Ly"])
        length = (
            "@LC + 1.15 * @LR"
            if edition == 1986
            else r"@LC + \left(1.55 + \frac{1.22 * @Lr}{\sqrt{@Lx^2 + @Ly^2}}\right) * @LR"
        )
        yield Equation("K_{ii}", result=1, unit="with rods on the perimeter")
    else:
        v["Kii"], worth, length = (2 * n) ** (-2 / n), 1, "@LC + @LR"
        yield worked_line("K_{ii}", "(2 * @n)^{-2/@n}", v["Kii"], **v)
    v["LM"] = v["LC"] + worth * v["LR"]
    near = spacing**2 / (16 * h * d) + (spacing + 2 * h) ** 2 / (8 * spacing * d) - h / (4 * d)
    v["Km"] = (math.log(near) + v["Kii"] / math.sqrt(1 + h) * math.log(8 / (math.pi * (2 * n - 1)))) / (
        2 * math.pi
    )
    formula = (
        r"\frac{1}{2 * \pi} * \left(\ln\left(\frac{@D^2}{16 * @h * @d} + \frac{(@D + 2 * @h)^2}{8 * "
        r"@D * @d} - \frac{@h}{4 * @d}\right)"
        r" + \frac{@Kii}{\sqrt{1 + @h}} * \ln\left(\frac{8}{\pi * (2 * @n - 1)}\right)\right)"
    )
    yield worked_line("K_m", formula, v["Km"], **v)
    yield worked_line("L_M", length, v["LM"], "m", **v)
    yield worked_line(
        "E_m",
        r"\frac{@rho * @Km * @Ki * @IG}{@LM}",
        v["rho"] * v["Km"] * v["Ki"] * v["IG"] / v["LM"],
        "V",
        **v,
    )


def _step_voltage(site: Site, edition: int, v: dict[str, Any]) -> Iterator[Equation]:
    again = tuple(_irregularity(site, edition, v, for_mesh=False))
    yield from again if edition == 1986 else ()
    v["Ks"] = (1 / (2 * v["h"]) + 1 / (v["D"] + v["h"]) + (1 - 0.5 ** (v["n"] - 2)) / v["D"]) / math.pi
    yield worked_line(
        "K_s",
        r"\frac{1}{\pi} * \left(\frac{1}{2 * @h} + \frac{1}{@D + @h} + \frac{1 - 0.5^{@n - 2}}{@D}\right)",
        v["Ks"],
        **v,
    )
    of_grid, of_rods = (0.75, 0.85) if edition == 2000 else (1, 1.15 if _has_perimeter_rods(site) else 1)
    v["LS"] = of_grid * v["LC"] + of_rods * v["LR"]
    yield worked_line("L_S", f"{of_grid} * @LC + {of_rods} * @LR", v["LS"], "m", **v)
    yield worked_line(
        "E_s",
        r"\frac{@rho * @Ks * @Ki * @IG}{@LS}",
        v["rho"] * v["Ks"] * v["Ki"] * v["IG"] / v["LS"],
        "V",
        **v,
    )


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
    if site.soil.reflection:
        yield "The formulas are for uniform soil. They are given the upper layer's resistivity."
    if mesh_v <= 0:
        yield "The grid is so dense that the mesh formula has broken down."
