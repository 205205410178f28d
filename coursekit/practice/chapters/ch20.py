"""Ground grid design."""

import math
from typing import Any

import numpy as np

from coursekit.basics.exact import library
from coursekit.grounding import Grid, GroundFault, Rods, Site, Soil, Surface, body_limits
from coursekit.grounding.conductor import JOINTS, MATERIALS
from coursekit.grounding.working import worked_line
from coursekit.practice import Draw, Formula, Function, Number, Question, problem
from coursekit.practice.chapters.shared import body_current, derating
from coursekit.practice.mistakes import LOG_10, MUTUAL_IGNORED, NOT_DERATED, Mistake, recompute
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Table

NO_DECREMENT = Mistake(
    "Df left out",
    "That is for the symmetrical current. The dc offset adds to the rms, and $D_f$ allows for it.",
)
NO_GROWTH = Mistake(
    "Cp left out", "That is for today's system. The grid must serve the stronger one to come."
)
NO_SPLIT = Mistake("Sf left out", "Only a share of the fault current leaves by the soil.")
SIZED_AFTER_SPLIT = Mistake(
    "sized after the split", "The whole current may come down one wire before any of it divides."
)
MELTING_POINT = Mistake(
    "joints ignored", "These joints fail long before the copper melts, so they set $T_m$."
)
MESHES_COUNTED = Mistake(
    "meshes for conductors", "Each way there is one more conductor than there are meshes."
)
ONE_WAY = Mistake("one direction counted", "The conductors run both ways, and both sets leak.")
PLATE_ONLY = Mistake(
    "wire's term left out", r"That is for solid metal. A finite length of wire adds $\rho/L$."
)
KII_ONE = Mistake("Kii taken as 1", "$K_{ii}$ is 1 only if there are rods on the perimeter.")
NO_KI = Mistake("Ki left out", "That is for the mean leakage. The corner leaks $K_i$ times as much.")
NO_CREDIT = Mistake(
    "rods given no credit", "In $L_M$, a metre of rod on the perimeter is worth more than a metre of grid."
)
ENTRIES_INVERTED = Mistake(
    "entries inverted",
    "The inverse of a matrix is not the matrix of its entries' inverses. Solve the system.",
)
EVEN_LEAKAGE = Mistake(
    "row sums used",
    "Dividing by a row's sum supposes that every rod leaks as much as that one. Solve for all the currents together.",
)


def _square(side: float, meshes: int, depth: float, mm: float) -> Grid:
    corners = ((0, 0), (side, 0), (side, side), (0, side))
    return Grid(corners, spacing_m=(side / meshes, side / meshes), depth_m=depth, diameter_m=mm / 1000)


def _meshes(draw: Draw) -> tuple[float, int]:
    """A square's side and its meshes each way, inside the range for which the formulas were checked."""
    spacing, meshes = draw.between(4, 10), int(draw.between(5, 10))
    return spacing * meshes, meshes


def _near(spacing: float, h: float, d: float) -> float:
    return spacing**2 / (16 * h * d) + (spacing + 2 * h) ** 2 / (8 * spacing * d) - h / (4 * d)


def _km(spacing: float, n: int, h: float, d: float, kii: float, log: Any = math.log) -> float:
    near = _near(spacing, h, d)
    return float(log(near) + kii / math.sqrt(1 + h) * log(8 / (math.pi * (2 * n - 1)))) / (2 * math.pi)


def _sag(side: float, meshes: int, depth: float, mm: float, slip: Mistake | None = None) -> float:
    """The mesh voltage of a square grid without rods, for 1 A in soil of 1 Ω·m."""
    n = meshes + (slip is not MESHES_COUNTED)
    kii = 1 if slip is KII_ONE else (2 * n) ** (-2 / n)
    km = _km(side / meshes, n, depth, mm / 1000, kii, math.log10 if slip is LOG_10 else math.log)
    return km * (1 if slip is NO_KI else 0.644 + 0.148 * n) / (2 * (meshes + 1) * side)


def _ki_line(n: int) -> Equation:
    return worked_line("K_i", "0.644 + 0.148 * @n", 0.644 + 0.148 * n, n=n)


def _mesh_line(rho: float, km: float, n: int, amperes: float, length: float) -> Equation:
    ki = _ki_line(n).result
    formula, volts = r"\frac{@rho * @Km * @Ki * @IG}{@LM}", rho * km * ki * amperes / length
    return worked_line("E_m", formula, volts, "V", rho=rho, Km=km, Ki=ki, IG=amperes, LM=length)


def _mesh_work(side: float, meshes: int, h: float, mm: float, rho: float, amperes: float) -> list[Any]:
    """The key to the mesh voltage of a square grid without rods."""
    n, spacing, d = meshes + 1, side / meshes, mm / 1000
    kii, length = (2 * n) ** (-2 / n), 2 * n * side
    km, near = _km(spacing, n, h, d, kii), _near(spacing, h, d)
    inside = r"\frac{@D^2}{16 * @h * @d} + \frac{(@D + 2 * @h)^2}{8 * @D * @d} - \frac{@h}{4 * @d}"
    return [
        f"There are $n = {n}$ conductors each way, and $L_M = L_C = {length:g}$ m. Call the first logarithm's argument $u$.",
        Equation("K_{ii}", "(2n)^{-2/n}", r"(2 \times @n)^{-2/@n}", kii, values={"n": n}),
        worked_line("u", inside, near, D=spacing, h=h, d=d),
        Equation(
            "K_m",
            r"\frac{1}{2\pi} \left(\ln u + \frac{K_{ii}}{\sqrt{1 + h}} \ln\frac{8}{\pi (2n - 1)}\right)",
            r"\frac{1}{2\pi} \times \left(\ln(@u) + \frac{@kii}{\sqrt{1 + @h}} \times "
            r"\ln\left(\frac{8}{\pi \times (2 \times @n - 1)}\right)\right)",
            km,
            values={"u": near, "kii": kii, "h": h, "n": n},
        ),
        _ki_line(n),
        _mesh_line(rho, km, n, amperes, length),
    ]


@problem("The current and the conductor")
def current_and_conductor(draw: Draw) -> Question:
    amperes, t, xr = draw.between(6000, 20000, 500), draw.pick(0.15, 0.2, 0.25, 0.3), draw.between(15, 40, 5)
    split, growth = draw.between(0.4, 0.8, 0.05), draw.between(1.1, 1.3, 0.05)
    joints, (side, meshes), rho = draw.pick("brazed", "bolted"), _meshes(draw), draw.between(30, 100, 10)
    metal = MATERIALS["annealed copper"]

    def solve(slip: Mistake | None) -> tuple[float, float]:
        ta = xr / (2 * math.pi * 60)
        df = 1 if slip is NO_DECREMENT else math.sqrt(1 + ta / t * (1 - math.exp(-2 * t / ta)))
        whole = amperes * df * (1 if slip is NO_GROWTH else growth)
        hottest = metal.melts_c if slip is MELTING_POINT else JOINTS[joints]
        heat = metal.heat_capacity * 1e-4 / (t * metal.alpha * metal.resistivity)
        section = whole / 1000 / math.sqrt(heat * math.log((metal.k0 + hottest) / (metal.k0 + 40)))
        return whole * (1 if slip is NO_SPLIT else split), section * (
            split if slip is SIZED_AFTER_SPLIT else 1
        )

    def site() -> Site:
        fault = GroundFault(amperes, t, x_r=xr, split_factor=split, growth_factor=growth)
        return Site(soil=Soil(rho), grid=_square(side, meshes, 0.5, 13.4), fault=fault).change(
            "grid", joints=joints
        )

    def solution() -> list[Any]:
        ta, (grid_a, section) = xr / (2 * math.pi * 60), solve(None)
        df, rise = site().fault.decrement_factor, math.log((metal.k0 + JOINTS[joints]) / (metal.k0 + 40))
        v = {"xr": xr, "ta": ta, "t": t, "ka": grid_a / split / 1000, "rise": rise, "tm": JOINTS[joints]}
        return [
            Equation("T_a", r"\frac{X/R}{2\pi f}", r"\frac{@xr}{2\pi \times 60}", ta, "s", v),
            Equation(
                "D_f",
                r"\sqrt{1 + \frac{T_a}{t} (1 - e^{-2t/T_a})}",
                r"\sqrt{1 + \frac{@ta}{@t} \times (1 - \exp(-2 \times @t/@ta))}",
                df,
                values=v,
            ),
            worked_line("I_G", "@Df * @Sf * @Cp * @I", grid_a, "A", Df=df, Sf=split, Cp=growth, I=amperes),
            "Size the conductor for $I = I_G/S_f$, in kA. The joints set $T_m = @hottest$ °C.",
            Equation(
                "w",
                r"\ln\frac{K_0 + T_m}{K_0 + T_0}",
                r"\ln\left(\frac{234 + @tm}{234 + 40}\right)",
                rise,
                values=v,
            ),
            Equation(
                "A",
                r"I \sqrt{\frac{t\,\alpha_r \rho_r}{0.0001\,\text{TCAP}\,w}}",
                r"@ka \times \sqrt{\frac{@t \times 0.00393 \times 1.72}{0.0001 \times 3.42 \times @rise}}",
                section,
                "mm²",
                v,
            ),
        ]

    answer = recompute(solve, NO_DECREMENT, NO_GROWTH, NO_SPLIT, SIZED_AFTER_SPLIT, MELTING_POINT)
    return Question(
        "The worst ground fault at this 60 Hz substation has a symmetrical $3I_0$ of @amperes A, with $X/R = @xr$, "
        "and lasts @t s. The split factor is @split and the growth factor @growth.\n\n"
        "The grid is of annealed copper, which melts at 1083 °C. Its @joints joints may reach @hottest °C, and the "
        r"ambient is 40 °C. In the units of the lesson's formula, which takes kA, TCAP is 3.42, $\rho_r = 1.72$, "
        r"$\alpha_r = 0.00393$ and $K_0 = 234$.",
        {
            "grid_a": Number("the grid current $I_G$", answer[0], "A"),
            "section_mm2": Number(
                "the least section of conductor, allowing for the offset and for growth", answer[1], "mm²"
            ),
        },
        given={"amperes": amperes, "t": t, "xr": xr, "split": split, "growth": growth}
        | {"joints": joints, "hottest": JOINTS[joints]},
        hints=(
            r"Start with the offset's time constant, $T_a = (X/R)/2\pi f$.",
            r"$D_f = \sqrt{1 + (T_a/t)(1 - e^{-2t/T_a})}$. The grid current has all three factors.",
            "The conductor's current has only two of them. Its $T_m$ is set by whatever fails first.",
        ),
        figures=lambda: [site()],
        solution=solution,
    )


@problem("A square grid", points=3)
def square_grid(draw: Draw) -> Question:
    (side, meshes), depth, mm = _meshes(draw), draw.pick(0.4, 0.5, 0.6, 0.8), draw.pick(10, 12, 14)
    rho, amperes = draw.between(50, 400, 10), draw.between(1000, 4000, 100)

    def solve(slip: Mistake | None) -> tuple[float, float]:
        ways = 1 if slip is ONE_WAY else 2
        wire = 0 if slip is PLATE_ONLY else 1 / (ways * (meshes + 1) * side)
        plate = (1 + 1 / (1 + depth * math.sqrt(20) / side)) / (math.sqrt(20) * side)
        return rho * (wire + plate), rho * amperes * _sag(side, meshes, depth, mm, slip) * 2 / ways

    def site() -> Site:
        return Site(soil=Soil(rho), grid=_square(side, meshes, depth, mm), fault=GroundFault(amperes, 0.5))

    answer = recompute(solve, PLATE_ONLY, ONE_WAY, MESHES_COUNTED, KII_ONE, NO_KI, LOG_10)
    return Question(
        "A grid @side m square has @meshes meshes each way, and no rods. Its wire is @mm mm in diameter, and lies "
        "@depth m deep in soil of @rho Ω·m. The grid current is $I_G = @amperes$ A. Use the formulas of the "
        "lesson's square example.",
        {
            "rg_ohm": Number("the grid's resistance, by Sverak's formula", answer[0], "Ω"),
            "mesh_v": Number("the mesh voltage $E_m$", answer[1], "V"),
        },
        given={"side": side, "meshes": meshes, "depth": depth, "mm": mm, "rho": rho, "amperes": amperes},
        hints=(
            "Find the area, the spacing and the whole length of wire first, all in metres.",
            "For a square, $n$ is just the number of conductors that run one way.",
            "Without rods, $K_{ii} = (2n)^{-2/n}$ and $L_M = L_C$. Then find $K_m$ and $K_i$.",
        ),
        figures=lambda: [site()],
        solution=lambda: [
            worked_line(
                "R_g",
                r"@rho * \left(\frac{1}{@L} + \frac{1}{\sqrt{20 * @A}} * "
                r"\left(1 + \frac{1}{1 + @h * \sqrt{20/@A}}\right)\right)",
                answer.right[0],
                "Ω",
                rho=rho,
                L=2 * (meshes + 1) * side,
                A=side**2,
                h=depth,
            ),
            *_mesh_work(side, meshes, depth, mm, rho, amperes),
        ],
    )


@problem("Wire and resistance, in symbols")
def resistance_formula(draw: Draw) -> Question:
    (side, meshes), rho = _meshes(draw), draw.between(50, 400, 10)

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        def length(b: Any, D: Any) -> Any:
            return (1 if slip is ONE_WAY else 2) * b * (b / D + int(slip is not MESHES_COUNTED))

        def resistance(rho: Any, b: Any, D: Any) -> Any:
            lib = library(rho)
            return rho * lib.sqrt(lib.pi) / (4 * b) + (0 if slip is PLATE_ONLY else rho / length(b, D))

        return length, resistance

    answer = recompute(solve, MESHES_COUNTED, ONE_WAY, PLATE_ONLY)
    return Question(
        "A square grid has a side $b$, a whole number of square meshes of side $D$, and no rods. The plan shows one "
        r"such grid. The soil's resistivity is $\rho$. Give SymPy expressions, with `sp.pi` and `sp.sqrt`.",
        {
            "length": Formula("the length of wire $L_C$, in `b` and `D`", answer[0], draw),
            "r_g": Formula(
                "the resistance, as that of a disc of the same area plus the wire's term, with no allowance for "
                "depth, in `rho`, `b` and `D`",
                answer[1],
                draw,
            ),
        },
        hints=(
            "Count the conductors that run one way in the plan, and compare that with $b/D$.",
            r"A disc of area $A$ has $(\rho/4)\sqrt{\pi/A}$, and the wire adds $\rho/L_C$.",
            "With $D = b$, the length must be the perimeter. As $D$ shrinks, only the disc must be left.",
        ),
        figures=lambda: [
            Site(soil=Soil(rho), grid=_square(side, meshes, 0.5, 10), fault=GroundFault(2000, 0.5))
        ],
        solution=lambda: [
            "Each way there are $b/D + 1$ conductors of length $b$, and the area is $b^2$.",
            Equation("L_C", r"2b \left(\frac{b}{D} + 1\right)"),
            Equation("R_g", r"\frac{\rho \sqrt{\pi}}{4b} + \frac{\rho D}{2b\,(b + D)}"),
        ],
    )


@problem("Rods at one potential, as a function")
def rods_function(draw: Draw) -> Question:
    def trial(count: int) -> tuple[float, float, Any, float]:
        rho, gap = draw.between(50, 400, 10), draw.between(4, 6)
        places = draw.shuffled([(gap * x, gap * y) for x in range(4) for y in range(2)])[:count]
        return (
            rho,
            round(rho * draw.between(0.3, 0.4, 0.01), 1),
            np.array(places),
            draw.between(500, 5000, 100),
        )

    trials = [trial(count) for count in (5, 2, 3, 8)]

    def matrix(rho: float, own_ohm: float, places: Any) -> Any:
        gaps = np.linalg.norm(places[:, None] - places, axis=-1)
        return np.divide(rho / (2 * np.pi), gaps, out=np.full_like(gaps, own_ohm), where=gaps > 0)

    def solve(slip: Mistake | None) -> Any:
        def currents(rho: float, own_ohm: float, places: Any, volts: float) -> Any:
            r = matrix(rho, own_ohm, places)
            if slip is ENTRIES_INVERTED:
                return (volts / r).sum(axis=1)
            if slip is MUTUAL_IGNORED or slip is EVEN_LEAKAGE:
                return volts / (r.diagonal() if slip is MUTUAL_IGNORED else r.sum(axis=1))
            return np.linalg.solve(r, np.full(len(r), volts))

        return currents

    def figures() -> list[Any]:
        from coursekit.display.electrode_sketch import points_plan

        return [points_plan(trials[0][2], [""] * 5)]

    def solution() -> list[Any]:
        rows = zip(matrix(*trials[0][:3]), solve(None)(*trials[0]), strict=True)
        return [
            r"Put a rod's own resistance on the diagonal and $\rho/2\pi s$ elsewhere, and solve $V_i = \sum_k R_{ik} I_k$ "
            f"with every rod at the same voltage. The first trial has {trials[0][0]:g} Ω·m and {trials[0][3]:g} V.",
            Table(
                ("Rod $i$", *(f"$R_{{i,{k}}}$, Ω" for k in range(5)), "$I_i$, A"),
                tuple((str(n), *row, current) for n, (row, current) in enumerate(rows)),
            ),
        ]

    return Question(
        "Write `rod_currents(rho, own_ohm, places, volts)`. Equal rods stand in soil of `rho` Ω·m, and `places` is a "
        "NumPy array with a row of (x, y) for each, in metres. One rod alone has a resistance of `own_ohm`, and two "
        r"that are $s$ apart have a mutual resistance of $\rho/2\pi s$. An insulated wire holds them all at `volts` "
        "above remote earth. It returns the amperes that each leaks, in the order of `places`. It will be tried on "
        "these rods, among others.",
        {
            "rod_currents": Function(
                "the function", recompute(solve, MUTUAL_IGNORED, ENTRIES_INVERTED, EVEN_LEAKAGE), trials
            )
        },
        given={"trials": trials},
        hints=(
            "This is the lesson's field solution, with whole rods for pieces.",
            "`np.linalg.norm(places[:, None] - places, axis=-1)` gives every distance. Its diagonal is zero, so "
            "treat that separately.",
            "The voltages are known and the currents are not, so use `np.linalg.solve`. Outer rods should leak most.",
        ),
        figures=figures,
        solution=solution,
    )


@problem("Find the error")
def mesh_voltage_error(draw: Draw) -> Question:
    (side, meshes), rods, rod = _meshes(draw), int(draw.between(12, 24, 4)), draw.pick(3, 4.5, 6, 7.5)
    rho, amperes, split = (
        draw.between(50, 400, 10),
        draw.between(2000, 8000, 100),
        draw.between(0.4, 0.8, 0.05),
    )
    planted = draw.pick(NO_SPLIT, MESHES_COUNTED, NO_CREDIT, NO_KI)
    km = round(_km(side / meshes, meshes + 1, 0.5, 0.01, 1), 3)

    def work(slip: Mistake | None) -> list[Equation]:
        current, n = amperes * (1 if slip is NO_SPLIT else split), meshes + (slip is not MESHES_COUNTED)
        ki, worth = 0.644 + 0.148 * n, 1 if slip is NO_CREDIT else 1.55 + 1.22 * rod / math.hypot(side, side)
        length = 2 * (meshes + 1) * side + worth * rods * rod
        return [
            Equation("I_G", result=current, unit="A"),
            Equation("n", result=n),
            Equation("K_i", result=ki),
            Equation("L_R", result=rods * rod, unit="m"),
            Equation("L_M", result=length, unit="m"),
            Equation("I_G/L_M", result=current / length, unit="A/m"),
            Equation("E_m", result=rho * km * (1 if slip is NO_KI else ki) * current / length, unit="V"),
        ]

    def site() -> Site:
        return Site(
            soil=Soil(rho),
            grid=_square(side, meshes, 0.5, 10),
            rods=Rods(rods, length_m=rod, diameter_m=0.016),
            fault=GroundFault(amperes, 0.5, split_factor=split),
        )

    def solution() -> list[Any]:
        current, n, _, of_rods, length, *_ = (line.result for line in work(None))
        credit = r"@LC + \left(1.55 + \frac{1.22 * @Lr}{\sqrt{@Lx^2 + @Ly^2}}\right) * @LR"
        return [
            f"The slip: {planted.advice}",
            worked_line("I_G", "@Sf * @I", current, "A", Sf=split, I=amperes),
            _ki_line(n),
            worked_line("L_M", credit, length, "m", LC=2 * n * side, Lr=rod, Lx=side, Ly=side, LR=of_rods),
            _mesh_line(rho, km, n, current, length),
        ]

    lines, which = plant_error(work, planted)
    return Question(
        "A grid @side m square has @meshes meshes each way, in soil of @rho Ω·m. Round its edge are @rods rods, each "
        "$L_r = @rod$ m long, so that "
        r"$L_M = L_C + (1.55 + 1.22\,L_r/\sqrt{L_x^2 + L_y^2})\,L_R$, where $L_x$ and $L_y$ are the sides. "
        "The fault has $3I_0 = @amperes$ A, with $S_f = @split$ and $D_f = C_p = 1$. Take $K_m = @km$.\n\n"
        "A classmate worked out the mesh voltage, and noted these results. One step has a slip, and the steps "
        "after it carry it on.",
        {
            "step": which,
            "mesh_v": Number("the right mesh voltage", recompute(lambda s: work(s)[-1].result, planted), "V"),
        },
        given={"side": side, "meshes": meshes, "rods": rods, "rod": rod, "rho": rho, "amperes": amperes}
        | {"split": split, "km": km, "noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step.",
            r"Count $n$ on the plan. Then $K_i = 0.644 + 0.148\,n$.",
            "$L_R$ is the length of all the rods together. $E_m$ is the mean leakage times three things.",
        ),
        figures=lambda: [site(), *lines],
        solution=solution,
    )


@problem("Choose the spacing", points=3)
def choose_spacing(draw: Draw) -> Question:
    side, rho, split = draw.between(60, 90, 5), draw.between(100, 400, 10), draw.between(0.7, 0.85, 0.05)
    rhos, hs, t = draw.between(2000, 4000, 500), draw.pick(0.08, 0.1, 0.12), draw.between(0.3, 0.6, 0.05)

    def limit(slip: Mistake | None) -> float:
        cs = 1 if slip is NOT_DERATED else derating(rho, rhos, hs)
        return (1000 + 1.5 * cs * rhos) * body_current(50, t, None)

    def mesh_v(meshes: int, current: float) -> float:
        return rho * current * _sag(side, meshes, 0.5, 10)

    # The current is drawn to suit the site, so that the answer is well inside the formulas' range.
    bearable = limit(None) / mesh_v(int(draw.between(9, 14)), split)
    amperes = round(bearable * 0.98, -2)

    def solve(slip: Mistake | None) -> tuple[int, float]:
        current, most = amperes * (1 if slip is NO_SPLIT else split), limit(slip)
        meshes = next((m for m in range(4, int(side / 2.5) + 1) if mesh_v(m, current) <= most), 0)
        draw.require(meshes > 4)
        return meshes, mesh_v(meshes, current)

    def site() -> Site:
        return Site(
            soil=Soil(rho),
            surface=Surface(rhos, hs),
            grid=_square(side, 4, 0.5, 10),
            fault=GroundFault(amperes, t, split_factor=split),
        )

    answer = recompute(solve, NO_SPLIT, NOT_DERATED)
    least, volts = answer.right
    draw.require(1.01 * volts < limit(None) < 0.99 * mesh_v(least - 1, amperes * split))
    return Question(
        "This grid, @side m square, fails on touch. Its wire is 10 mm in diameter and 0.5 m deep, and it has no "
        "rods. The soil is of @rho Ω·m, under @hs m of gravel of @rhos Ω·m. The fault has $3I_0 = @amperes$ A for "
        "@t s, with $S_f = @split$ and $D_f = C_p = 1$.\n\n"
        "Lay it out again with smaller squares, all alike, so that the mesh formula passes it for a body of 50 kg. "
        "Change nothing else.",
        {
            "meshes": Number("the least number of meshes each way", answer[0]),
            "mesh_v": Number("the mesh voltage with that number", answer[1], "V"),
        },
        given={"side": side, "rho": rho, "rhos": rhos, "hs": hs, "amperes": amperes, "t": t, "split": split},
        hints=(
            "The touch limit and the grid current do not depend on the spacing. Find them once.",
            "Make your work for problem 2 into a function of the number of meshes.",
            "$D$, $n$, $K_{ii}$, $K_m$, $K_i$ and $L_M$ all change. Count upwards, and stop at the first that passes.",
        ),
        figures=lambda: [site()],
        solution=lambda: [
            worked_line("I_G", "@Sf * @I", amperes * split, "A", Sf=split, I=amperes),
            body_limits(t, rho, surface=Surface(rhos, hs)).steps,
            f"Add meshes until the mesh voltage is under the touch limit. That takes {least} each way.",
            Table(
                ("Meshes", "$D$, m", "$E_m$, V"),
                tuple((m, side / m, mesh_v(m, amperes * split)) for m in range(least - 2, least + 1)),
            ),
            *_mesh_work(side, least, 0.5, 10, rho, amperes * split),
        ],
    )
