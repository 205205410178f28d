"""Per unit."""

import math
from typing import Any

from coursekit.basics.per_unit import base_ka, base_ohm, change_base
from coursekit.network.equipment import KW_PER_HP, Bus, Generator, Line, Load, Motor, Transformer, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Question, problem
from coursekit.practice.mistakes import BASE_NOT_CHANGED, LEFT_IN_OHMS, ROOT_3, WRONG_ZONE, Mistake, recompute
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation
from coursekit.studies.connection import FaultSite
from coursekit.studies.per_unit import per_unit

UPSIDE_DOWN = Mistake(
    "ratio upside down",
    "The ratio of the powers is upside down. The same ohms are more per unit on a larger power base.",
)
VOLTAGES_UPSIDE_DOWN = Mistake(
    "voltage ratio upside down",
    "The ratio of the voltages is upside down. The same ohms are fewer per unit on a higher base voltage.",
)
NOT_SQUARED = Mistake(
    "voltage ratio not squared", "A base impedance is $V^2/S$, so the ratio of the voltages is squared."
)
RATED_AS_BASE = Mistake(
    "rated voltage taken as base",
    "A rated voltage has been taken as the base. Only one base voltage is chosen, and the turns fix the others.",
)
NO_EFFICIENCY = Mistake(
    "hp without efficiency", "Horsepower comes out of the shaft. The motor draws more, because of its losses."
)
NO_POWER_FACTOR = Mistake(
    "hp without power factor", "Kilowatts have been taken as kVA. The power factor stands between the two."
)
GRID_LEFT_OUT = Mistake("grid left out", "The grid has an impedance too, in series with the transformer's.")


def _powers(new: Any, old: Any, slip: Mistake | None) -> Any:
    return 1 if slip is BASE_NOT_CHANGED else old / new if slip is UPSIDE_DOWN else new / old


def _voltages(old: float, new: float, slip: Mistake | None) -> float:
    return (old / new) ** (1 if slip is NOT_SQUARED else -2 if slip is VOLTAGES_UPSIDE_DOWN else 2)


def _mva_per_hp(pf: float, efficiency: float, slip: Mistake | None) -> float:
    return (
        KW_PER_HP
        / 1000
        / (1 if slip is NO_POWER_FACTOR else pf)
        / (1 if slip is NO_EFFICIENCY else efficiency)
    )


def _base_ka(kv: float, mva: float, slip: Mistake | None) -> float:
    return base_ka(kv, mva) * (math.sqrt(3) if slip is ROOT_3 else 1)


@problem("Carry the bases", points=3)
def carry_bases(draw: Draw) -> Question:
    kv, lv = draw.pick((13.8, 13.2), (11, 10.5), (18, 17), (20, 19), (13.2, 13.8), (22, 24))
    hv, base_mva, ohms = (
        draw.pick(69, 115, 138, 230),
        draw.pick(20, 25, 40, 50, 100, 200),
        draw.between(12, 60, 2),
    )

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        base = kv if slip is WRONG_ZONE else hv if slip is RATED_AS_BASE else kv * hv / lv
        return base, _base_ka(base, base_mva, slip), ohms / base_ohm(base, base_mva)

    def system() -> Network:
        buses = Bus("Plant", kv), Bus("Yard", hv), Bus("Town", hv)
        machine = Generator("G", "Plant", mva=60, x_subtransient=0.2)
        transformer = Transformer("T", "Yard", "Plant", mva=60, x_percent=10, lv_kv=lv)
        return Network([*buses, machine, transformer, Line("Line", "Yard", "Town", z1_ohm=1j * ohms)])

    answer = recompute(solve, WRONG_ZONE, RATED_AS_BASE, ROOT_3)
    given = {"kv": kv, "lv": lv, "hv": hv, "mva": base_mva, "ohms": ohms}
    values = {**given, "b": answer.right[0]}
    return Question(
        "A generator feeds a line of @ohms Ω reactance through a transformer rated @lv/@hv kV. The bases are "
        "@mva MVA, and @kv kV at the generator. The drawing gives each bus's nominal voltage.",
        {
            "base_kv": Number("the base voltage of the line", answer[0], "kV"),
            "base_ka": Number("the base current of the line", answer[1], "kA"),
            "x_line": Number("the line's reactance", answer[2], "pu"),
        },
        given=given,
        hints=(
            "The power base is the same everywhere. The voltage base is not.",
            "The two base voltages are in the ratio of the turns, and @kv kV is not the winding's rated voltage.",
            r"In the line's zone, $I_\text{base} = S/(\sqrt3\,V)$ and $Z_\text{base} = V^2/S$.",
        ),
        figures=lambda: [system()],
        solution=lambda: [
            Equation(r"V_\text{base}", "", r"@kv \times \frac{@hv}{@lv}", answer.right[0], "kV", values),
            Equation(r"I_\text{base}", "", r"\frac{@mva}{\sqrt{3} \times @b}", answer.right[1], "kA", values),
            Equation(
                "x", r"\frac{X}{Z_\text{base}}", r"\frac{@ohms}{@b^2/@mva}", answer.right[2], "pu", values
            ),
        ],
    )


@problem("A motor's nameplate")
def motor_nameplate(draw: Draw) -> Question:
    bus_kv, kv = draw.pick((0.48, 0.46), (0.48, 0.44), (0.6, 0.575), (2.4, 2.3), (4.16, 4))
    hp, x = draw.pick(200, 250, 300, 350, 400, 450, 500, 600), draw.between(0.15, 0.22, 0.01)
    pf, efficiency, base_mva = (
        draw.between(0.8, 0.88, 0.01),
        draw.between(0.9, 0.95, 0.01),
        draw.pick(2, 5, 10),
    )

    def solve(slip: Mistake | None) -> tuple[float, float]:
        mva = hp * _mva_per_hp(pf, efficiency, slip)
        voltages = 1 if slip is BASE_NOT_CHANGED else _voltages(kv, bus_kv, slip)
        return 1000 * mva, x * _powers(base_mva, mva, slip) * voltages

    def system() -> Network:
        motor = Motor("M", "Bus", hp=hp, power_factor=pf, efficiency=efficiency, kv=kv, x_subtransient=x)
        return Network([Bus("Bus", bus_kv), Utility("Supply", "Bus", sc_mva=30), motor])

    answer = recompute(solve, NO_EFFICIENCY, NO_POWER_FACTOR, BASE_NOT_CHANGED, UPSIDE_DOWN, NOT_SQUARED)
    given = {
        "hp": hp,
        "kv": kv,
        "pf": pf,
        "efficiency": efficiency,
        "x": x,
        "newmva": base_mva,
        "newkv": bus_kv,
    }
    kva = answer.right[0]
    return Question(
        "A @hp hp, @kv kV motor has a power factor of @pf, an efficiency of @efficiency, and a reactance of @x pu on "
        "its own rating. The bases at its bus are @newmva MVA and @newkv kV.",
        {
            "rated_kva": Number("the motor's rating", answer[0], "kVA"),
            "x_motor": Number("its reactance on the bus's bases", answer[1], "pu"),
        },
        given=given,
        hints=(
            "One horsepower is 0.746 kW, at the shaft. The rating is what goes in at the terminals.",
            "The motor's own bases are that rating and its own voltage. Both differ from the bus's.",
            "Turn the reactance into ohms with the old $V^2/S$, and back with the new one. Keep both powers in MVA.",
        ),
        figures=lambda: [system()],
        solution=lambda: [
            Equation("S", "", r"\frac{0.746 \times @hp}{@pf \times @efficiency}", kva, "kVA", given),
            change_base(x, old_mva=kva / 1000, old_kv=kv, new_mva=base_mva, new_kv=bus_kv).steps,
        ],
    )


@problem("Two transformers, in symbols", points=3)
def parallel_transformers(draw: Draw) -> Question:
    s1, s2 = draw.shuffled((10, 15, 20, 25, 30, 40))[:2]
    p1, p2, load = (
        draw.between(6, 12, 0.5),
        draw.between(6, 12, 0.5),
        round((s1 + s2) * draw.between(0.6, 0.9, 0.05)),
    )

    def together(slip: Mistake | None) -> Any:
        return lambda x_1, x_2, S_1, S_2, S_b: (
            1 / (1 / (x_1 * _powers(S_b, S_1, slip)) + 1 / (x_2 * _powers(S_b, S_2, slip)))
        )

    def carried(slip: Mistake | None) -> float:
        x1, x2 = p1 * _powers(100, s1, slip), p2 * _powers(100, s2, slip)
        return float(load * x2 / (x1 + x2))

    def station() -> Network:
        pair = (
            Transformer(n, "HV", "LV", mva=s, x_percent=p) for n, s, p in (("T1", s1, p1), ("T2", s2, p2))
        )
        ends = Utility("Grid", "HV", sc_mva=2000), Load("Load", "LV", mw=load)
        return Network([Bus("HV", 115), Bus("LV", 13.8), *pair, *ends])

    answer = recompute(carried, BASE_NOT_CHANGED, UPSIDE_DOWN)
    given = {"s1": s1, "s2": s2, "x1": p1 / 100, "x2": p2 / 100, "load": load}
    return Question(
        "Two transformers with the same rated voltages, which are also the base voltages, work in parallel. Their "
        "ratings are $S_1$ and $S_2$, and their reactances are $x_1$ and $x_2$ per unit, each on its own rating. "
        "In the station drawn, $S_1 = @s1$ MVA, $S_2 = @s2$ MVA, $x_1 = @x1$ and $x_2 = @x2$.",
        {
            "x_pair": Formula(
                "the reactance of any such pair on a base $S_b$, in `x_1`, `x_2`, `S_1`, `S_2` and `S_b`",
                recompute(together, BASE_NOT_CHANGED, UPSIDE_DOWN),
                draw,
            ),
            "t1_mva": Number("the part of this station's @load MVA load that T1 carries", answer, "MVA"),
        },
        given=given,
        hints=(
            "Reactances can be combined only when they are on the same base.",
            "Move each to $S_b$. The ideal transformers then vanish, and leave two reactances in parallel.",
            "The load divides as a current does: the smaller reactance, on the common base, takes more.",
        ),
        figures=lambda: [station()],
        solution=lambda: [
            "On the common base the reactances are $x_1 S_b/S_1$ and $x_2 S_b/S_2$. Their reciprocals add.",
            Equation("x", r"\frac{S_b}{S_1/x_1 + S_2/x_2}"),
            "Each transformer takes load in proportion to its own term.",
            Equation(
                "S_{T1}", "", r"@load \times \frac{@s1/@x1}{@s1/@x1 + @s2/@x2}", answer.right, "MVA", given
            ),
        ],
    )


@problem("Any nameplate, as a function")
def nameplate_function(draw: Draw) -> Question:
    chains: Any = ([(110, 13.8), (13.2, 4.16)], [(120, 4.16)], [], [(115, 230), (220, 23), (24, 4.16)])
    trials = [
        (
            draw.between(0.12, 0.25, 0.01),
            draw.between(2, 8, 0.5),
            kv,
            ratios,
            draw.pick(10, 20, 50, 100),
            base_kv,
        )
        for ratios, kv, base_kv in zip(chains, (4, 4.16, 13.2, 4), (115, 115, 13.8, 110), strict=True)
    ]
    x, mva, kv, _, base_mva, _ = trials[0]

    def solve(slip: Mistake | None) -> Any:
        def on_base(x: float, mva: float, kv: float, ratios: Any, base_mva: float, base_kv: float) -> Any:
            for near, far in () if slip is WRONG_ZONE else ratios:
                base_kv = far if slip is RATED_AS_BASE else base_kv * far / near
            return x * _powers(base_mva, mva, slip) * _voltages(kv, base_kv, slip)

        return on_base

    def chain() -> Network:
        buses = Bus("1", 115), Bus("2", 13.8), Bus("3", 4.16)
        first = Transformer("T1", "1", "2", mva=30, x_percent=9, hv_kv=110)
        second = Transformer("T2", "2", "3", mva=10, x_percent=7, hv_kv=13.2)
        motor = Motor("M", "3", mva=mva, kv=kv, x_subtransient=x)
        return Network([*buses, Utility("Grid", "1", sc_mva=2000), first, second, motor])

    slips = UPSIDE_DOWN, VOLTAGES_UPSIDE_DOWN, NOT_SQUARED, WRONG_ZONE, RATED_AS_BASE
    carried = 115 * 13.8 / 110 * 4.16 / 13.2
    return Question(
        "Write `on_base(x, mva, kv, ratios, base_mva, base_kv)`. A machine has a reactance of `x` per unit on its own "
        "`mva` and `kv`. Return it on the system's bases. `base_kv` is chosen in a zone some way off, and `ratios` "
        "lists the transformers from there to the machine, each as its rated kV, `(near, far)`. The list may be empty.\n\n"
        "For the motor drawn, with 115 kV as the base at bus 1, `ratios` is `[(110, 13.8), (13.2, 4.16)]`.",
        {"on_base": Function("the function", recompute(solve, *slips), trials)},
        given={"trials": trials},
        hints=(
            "There are two jobs: find the base voltage at the machine, and then change base.",
            "Loop over `ratios`. Each transformer scales the base voltage just as it scales a real one.",
            "With no transformers, your function should agree with `ck.change_base`.",
        ),
        figures=lambda: [chain()],
        solution=lambda: [
            "On the first trial, the function does this:",
            Equation(
                r"V_\text{base}", "", r"115 \times \frac{13.8}{110} \times \frac{4.16}{13.2}", carried, "kV"
            ),
            change_base(x, old_mva=mva, old_kv=kv, new_mva=base_mva, new_kv=carried).steps,
        ],
    )


@problem("Find the error")
def mill_error(draw: Draw) -> Question:
    g = {
        "sc": draw.between(600, 2000, 100),
        "mva1": draw.pick(15, 20, 25, 30),
        "percent1": draw.between(7, 10, 0.5),
        "mv": draw.pick(13.2, 13.8, 23),
        "ohms": draw.between(0.4, 1.5, 0.1),
        "mva2": draw.pick(2.5, 3, 4, 5),
        "percent2": draw.between(5, 7, 0.25),
        "kv": draw.pick(2.4, 4.16),
    }
    planted = draw.pick(UPSIDE_DOWN, WRONG_ZONE, LEFT_IN_OHMS, BASE_NOT_CHANGED, ROOT_3)

    def work(slip: Mistake | None) -> list[Equation]:
        grid = 10 / g["sc"]
        first = g["percent1"] / 100 * (g["mva1"] / 10 if slip is UPSIDE_DOWN else 10 / g["mva1"])
        cable = g["ohms"] / (
            1 if slip is LEFT_IN_OHMS else base_ohm(g["kv" if slip is WRONG_ZONE else "mv"], 10)
        )
        second = g["percent2"] / 100 * (1 if slip is BASE_NOT_CHANGED else 10 / g["mva2"])
        current, base = 1 / (grid + first + cable + second), _base_ka(g["kv"], 10, slip)
        return [
            Equation(r"x_\text{grid}", result=grid, unit="pu"),
            Equation("x_{T1}", result=first, unit="pu"),
            Equation(r"x_\text{cable}", result=cable, unit="pu"),
            Equation("x_{T2}", result=second, unit="pu"),
            Equation("|I|", result=current, unit="pu"),
            Equation(r"I_\text{base}", result=base, unit="kA"),
            Equation("|I|", result=current * base, unit="kA"),
        ]

    def mill() -> Network:
        buses = Bus("Grid", 69), Bus("Yard", g["mv"]), Bus("Vault", g["mv"]), Bus("Mill", g["kv"])
        supply = (
            Utility("Utility", "Grid", sc_mva=g["sc"]),
            Transformer("T1", "Grid", "Yard", mva=g["mva1"], x_percent=g["percent1"]),
            Line("Cable", "Yard", "Vault", z1_ohm=1j * g["ohms"]),
            Transformer("T2", "Vault", "Mill", mva=g["mva2"], x_percent=g["percent2"]),
        )
        return Network([*buses, *supply], name="The mill", base_mva=10)

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, planted)
    return Question(
        "A 69 kV grid of @sc MVA short-circuit power feeds T1 (@mva1 MVA, @percent1%), a @mv kV cable of @ohms Ω, and T2 "
        "(@mva2 MVA, @percent2%). All are pure reactances. A classmate worked a three-phase fault at the @kv kV mill, on "
        "10 MVA, with each bus's voltage as its base. One step has a slip, and the steps after it carry it on.",
        {"step": which, "fault_ka": Number("the right fault current", answer, "kA")},
        given={**g, "noted": [line.result for line in lines]},
        hints=(
            "Work it yourself, and compare step by step.",
            "On 10 MVA, a larger transformer's per-unit reactance should fall, and a smaller one's should rise.",
            "The cable takes the base impedance of its own zone, and the fault the base current of the mill's.",
        ),
        figures=lambda: [FaultSite(mill(), ("Mill",)), *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            per_unit(mill()).steps,
            per_unit(mill()).fault_current("Mill").steps,
        ],
    )


@problem("Room for motors", points=3)
def room_for_motors(draw: Draw) -> Question:
    g = {
        "sc": draw.between(300, 1200, 50),
        "mva": draw.pick(5, 7.5, 12, 15, 20),
        "percent": draw.between(5.5, 8, 0.25),
        "kv": draw.pick(2.4, 4.16, 6.6),
        "rating": draw.pick(12.5, 16, 20, 25, 31.5, 40),
        "x": draw.between(0.15, 0.2, 0.01),
        "pf": draw.between(0.82, 0.88, 0.01),
        "efficiency": draw.between(0.92, 0.96, 0.01),
    }

    def supply(slip: Mistake | None) -> float:
        return float(
            10 / g["sc"] * (slip is not GRID_LEFT_OUT) + g["percent"] / 100 * _powers(10, g["mva"], slip)
        )

    def solve(slip: Mistake | None) -> float:
        spare = g["rating"] / base_ka(g["kv"], 10) - 1 / supply(slip)
        return 10 * g["x"] * spare / _mva_per_hp(g["pf"], g["efficiency"], slip)

    def plant() -> Network:
        transformer = Transformer("T", "Grid", "Plant", mva=g["mva"], x_percent=g["percent"])
        return Network(
            [
                Bus("Grid", 34.5),
                Bus("Plant", g["kv"]),
                Utility("Utility", "Grid", sc_mva=g["sc"]),
                transformer,
            ]
        )

    allowed = g["rating"] / base_ka(g["kv"], 10)
    mva = 10 * g["x"] * (allowed - 1 / supply(None))
    draw.require(0.5 < mva / g["mva"] < 0.95)
    answer = recompute(solve, NO_EFFICIENCY, NO_POWER_FACTOR, BASE_NOT_CHANGED, GRID_LEFT_OUT)
    values = {**g, "i": allowed, "z": supply(None), "s": mva}
    return Question(
        "A grid of @sc MVA short-circuit power feeds a @kv kV bus through a @mva MVA transformer of @percent%. The "
        "switchgear is rated @rating kA, for a three-phase fault on the bus. Motors are to be added there, each rated "
        "@kv kV, with a reactance of @x pu on its own rating, a power factor of @pf and an efficiency of @efficiency. In "
        "a fault, each is a source of 1 pu behind that reactance. Ignore all resistance.",
        {"most_hp": Number("the most horsepower, in all, that the switchgear allows", answer, "hp")},
        given=g,
        hints=(
            "Choose a power base, say 10 MVA. Put the switchgear's rating and the supply's fault current in per unit.",
            "The motors may give the difference. What reactance, on your base, gives that current?",
            "Run the change of base backwards to find the motors' MVA, and then turn that into power at the shaft.",
        ),
        figures=lambda: [FaultSite(plant(), ("Plant",))],
        solution=lambda: [
            "On 10 MVA:",
            Equation(
                r"i_\text{rating}",
                "",
                r"@rating \times \frac{\sqrt{3} \times @kv}{10}",
                allowed,
                "pu",
                values,
            ),
            Equation(
                r"x_\text{supply}",
                "",
                r"\frac{10}{@sc} + \frac{@percent}{100} \times \frac{10}{@mva}",
                values["z"],
                "pu",
                values,
            ),
            "Motors of $S$ MVA give $S/(10\\,x)$ per unit, and may use what the supply leaves.",
            Equation("S", "", r"10 \times @x \times (@i - 1/@z)", mva, "MVA", values),
            Equation(
                "P",
                "",
                r"\frac{1000 \times @s \times @pf \times @efficiency}{0.746}",
                answer.right,
                "hp",
                values,
            ),
        ],
    )
