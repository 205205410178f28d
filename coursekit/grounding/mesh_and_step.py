"""IEEE 80's mesh and step voltages, line by line. `v` holds the value of each letter found so far."""

import math
from collections.abc import Iterator
from typing import Any

from coursekit.grounding.site import Site
from coursekit.grounding.working import worked_line
from coursekit.steps import Equation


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


def mesh_voltage(site: Site, edition: int, v: dict[str, Any]) -> Iterator[Equation]:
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


def step_voltage(site: Site, edition: int, v: dict[str, Any]) -> Iterator[Equation]:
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
