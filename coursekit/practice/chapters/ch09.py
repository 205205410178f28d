"""Three-phase faults."""

from typing import Any

from coursekit.basics.per_unit import base_ka, base_ohm
from coursekit.matrices.elements import ElementList
from coursekit.network.equipment import Bus, Generator, Line, Load, Transformer, Utility
from coursekit.network.network import Network
from coursekit.practice import Draw, Formula, Function, Number, Question, Vector, problem
from coursekit.practice.chapters.shared import noted, root_3, zbus_of, zbus_table
from coursekit.practice.mistakes import (
    BASE_NOT_CHANGED,
    DROP_FOR_VOLTAGE,
    LEFT_IN_OHMS,
    LEFT_IN_PER_UNIT,
    PERCENT,
    RESISTANCE_AS_REACTANCE,
    ROOT_3,
    WRONG_BUS,
    WRONG_ZONE,
    ZBUS_FOR_BRANCH,
    Mistake,
    recompute,
)
from coursekit.practice.problems import plant_error
from coursekit.steps import Equation, Polar
from coursekit.studies.connection import FaultSite
from coursekit.studies.faults import LineFault, ShuntFault
from coursekit.studies.solve import solve as solve_fault

BUS_TOTAL = Mistake(
    "breaker given the bus total",
    "That gives a breaker the whole fault current. What its own branch brings to the fault does not pass through it.",
)
BUS_SIDE = Mistake(
    "fault on the bus side",
    "That is for a fault on the bus. With the fault on its line side, the breaker carries the other contributions.",
)
OLD_SHARES = Mistake(
    "network not changed",
    "Opening the far end changes the network, and so the contributions. Work them out again.",
)
RATING_ADDED = Mistake(
    "rating added to short-circuit power",
    "The generator's rating has been added as it stands. Into a fault it gives several times that.",
)
ZF_LEFT_OUT = Mistake(
    "Zf left out", "That is for a bolted fault. The fault's impedance is in series with $Z_{k,k}$."
)
SOURCE_AT_ZERO = Mistake(
    "source taken as 0 V",
    "These are whole voltages, not changes. Behind its impedance, a source is still at 1 pu during the fault.",
)
BUS_AT_ZERO = Mistake(
    "faulted bus taken as 0 V", "Only a bolted fault takes its bus to zero. This one leaves $Z_f I_f$ on it."
)
WRONG_BREAKER = Mistake(
    "strongest line's breaker checked",
    "That is for the breaker of the line that gives most. It is the one with the least to interrupt.",
)
TRANSFORMER_LEFT_OUT = Mistake(
    "transformer left out",
    "The new generator feeds the fault through its transformer. The two are in series.",
)


def _study(net: Network, fault: ShuntFault) -> list[Any]:
    """The worked steps from Zbus on, without those that only an unbalanced fault needs."""
    kinds = "thevenin", "connection", "currents", "bus-voltages", "branch-currents"
    return [step for step in solve_fault(net, fault).steps if step.kind in kinds]


@problem("Weigh a bus")
def weigh_a_bus(draw: Draw) -> Question:
    kv, mvar, dip = draw.pick(11, 13.8, 23, 34.5), draw.between(3, 12), draw.between(1.2, 3.6, 0.1)
    mva, x = draw.pick(10, 12.5, 15, 20, 25, 30), draw.between(0.12, 0.24, 0.01)
    draw.require(150 < 100 * mvar / dip < 600)

    def solve(slip: Mistake | None) -> tuple[float, float, float]:
        sc = mvar / dip * (1 if slip is PERCENT else 100)
        added = (100 if slip is BASE_NOT_CHANGED else mva) / (1 if slip is RATING_ADDED else x)
        return sc, sc / (root_3(slip) * kv), sc + added

    answer = recompute(solve, PERCENT, ROOT_3, BASE_NOT_CHANGED, RATING_ADDED)
    sc, ka, after = answer.right
    given = {"kv": kv, "mvar": mvar, "dip": dip, "mva": mva, "x": x}

    def station() -> Network:
        planned = Generator("G", "1", mva=mva, x_subtransient=x, in_service=False)
        return Network([Bus("1", kv), Utility("Grid", "1", sc_mva=sc), planned, Load("Test", "1", mvar=mvar)])

    values = {**given, "s": sc}
    return Question(
        "Switching on a test load of @mvar Mvar lowers the voltage of this @kv kV bus by @dip%. The generator G is "
        "not yet connected. It is rated @mva MVA, with $X'' = @x$ on that rating. Ignore all resistance.",
        {
            "sc_mva": Number("the bus's short-circuit power, as the test estimates it", answer[0], "MVA"),
            "fault_ka": Number("the three-phase fault current that goes with it", answer[1], "kA"),
            "with_g_mva": Number("the short-circuit power once G is connected", answer[2], "MVA"),
        },
        given=given,
        hints=(
            "The firmer a bus, the less a load moves its voltage.",
            r"The fall in voltage, as a fraction, is about $Q/S_\text{sc}$. And $S_\text{sc} = \sqrt3\,V I_f$.",
            "Short-circuit power is an admittance in another dress, so sources in parallel add. What is G's alone?",
        ),
        figures=lambda: [station()],
        solution=lambda: [
            Equation(r"S_\text{sc}", r"\frac{Q}{\Delta V}", r"\frac{@mvar}{@dip/100}", sc, "MVA", values),
            Equation("I_f", "", r"\frac{@s}{\sqrt{3} \times @kv}", ka, "kA", values),
            "The generator is in parallel with the grid, so their short-circuit powers add.",
            Equation(r"S_\text{sc}\text{ with G}", "", r"@s + \frac{@mva}{@x}", after, "MVA", values),
        ],
    )


@problem("A study from one column", points=4)
def one_column(draw: Draw) -> Question:
    hv, lv = draw.pick(69, 115, 138, 230), draw.pick(11, 13.8, 18)
    grid, xg, xt = (
        draw.between(0.05, 0.2, 0.01),
        draw.between(0.15, 0.3, 0.01),
        draw.between(0.08, 0.14, 0.01),
    )
    x12, x13, x23 = (draw.between(0.1, 0.4, 0.02) for _ in range(3))
    rows = [(0, 1, grid), (0, 4, xg), (2, 4, xt), (1, 2, x12), (1, 3, x13), (2, 3, x23)]
    x_bus = zbus_of([(p, q, 1j * x) for p, q, x in rows]).imag

    def solve(slip: Mistake | None) -> tuple[Any, ...]:
        def base(kv: float) -> float:
            return 1 if slip is LEFT_IN_PER_UNIT else 100 / (root_3(slip) * kv)

        drop = x_bus[:, 2] / x_bus[2, 2]
        v = drop if slip is DROP_FOR_VOLTAGE else 1 - drop
        line, own = (x_bus[1, 2], x_bus[1, 3]) if slip is ZBUS_FOR_BRANCH else (x23, xt)
        return (
            base(hv) / x_bus[2, 2],
            v,
            abs(v[1] - v[2]) / line * base(hv),
            abs(v[3] - v[1]) / own * base(hv if slip is WRONG_ZONE else lv),
        )

    def network() -> Network:
        buses = (Bus(name, lv if name == "4" else hv) for name in "1234")
        lines = (Line(f"L{p}{q}", str(p), str(q), z1_pu=1j * x) for p, q, x in rows[3:])
        sources = Utility("Grid", "1", sc_mva=100 / grid), Generator("G", "4", mva=100, x_subtransient=xg)
        return Network([*buses, *sources, *lines, Transformer("T", "2", "4", mva=100, x_percent=100 * xt)])

    answer = recompute(solve, ZBUS_FOR_BRANCH, WRONG_ZONE, DROP_FOR_VOLTAGE, ROOT_3, LEFT_IN_PER_UNIT)
    return Question(
        "Buses 1, 2 and 3 are at @hv kV, and bus 4 is at @lv kV. On 100 MVA, the line L23 has a reactance of @x23 pu, "
        "the transformer T has @xt pu, and Zbus is as shown. Every bus is at 1 pu until a bolted three-phase fault "
        "strikes bus 3. Give the sizes of the currents.",
        {
            "fault_ka": Number("the fault current", answer[0], "kA"),
            "voltages": Vector(
                "the list $[V_1, V_2, V_3, V_4]$", answer[1], "pu", labels=("V1", "V2", "V3", "V4")
            ),
            "line_ka": Number("the current in L23", answer[2], "kA"),
            "generator_ka": Number("the current at the generator's terminals", answer[3], "kA"),
        },
        given={"hv": hv, "lv": lv, "x23": x23, "xt": xt, "z_bus": 1j * x_bus},
        hints=(
            "Only column 3 is needed. It gives the fault current, and how far each voltage falls.",
            "A branch's current is the voltage across it over its own impedance. G's current all passes through T.",
            "There are two base currents. Ask where each current flows before you turn it into kA.",
        ),
        figures=lambda: [FaultSite(network(), ("3",)), zbus_table(1j * x_bus, "1234")],
        solution=lambda: _study(network(), ShuntFault("3")),
    )


@problem("A breaker's two cases, in symbols", points=3)
def breaker_in_symbols(draw: Draw) -> Question:
    bus = draw.pick(1, 2)

    def current(slip: Mistake | None, x_1: Any, x_2: Any, x_L: Any, circuits: int) -> Any:
        near, far = (x_1, x_2) if (bus == 1) != (slip is WRONG_BUS) else (x_2, x_1)
        each = 1 / (circuits * far + x_L)
        if circuits == 2 and slip in (BUS_SIDE, BUS_TOTAL):
            return each if slip is BUS_SIDE else 1 / near + 2 * each
        return 1 / near + each

    def solve(slip: Mistake | None) -> tuple[Any, Any]:
        return (
            lambda x_1, x_2, x_L: current(slip, x_1, x_2, x_L, 2),
            lambda x_1, x_2, x_L: current(slip, x_1, x_2, x_L, 2 if slip is OLD_SHARES else 1),
        )

    def site() -> FaultSite:
        sources = (Generator(f"G{k}", k, mva=100, x_subtransient=0.2) for k in "12")
        lines = (Line(name, "1", "2", z1_pu=0.2j) for name in "AB")
        net = Network([Bus("1", 115), Bus("2", 115), *sources, *lines])
        return FaultSite(net, (LineFault("A", 0.2 if bus == 1 else 0.8),))

    answer = recompute(solve, BUS_TOTAL, BUS_SIDE, OLD_SHARES, WRONG_BUS)
    near, far = f"x_{bus}", f"x_{3 - bus}"
    return Question(
        "The sources G1 and G2 have the reactances $x_1$ and $x_2$, and each of the lines A and B has $x_L$. Every "
        "bus is at 1 pu until a bolted three-phase fault strikes line A, a metre beyond its breaker at bus @bus. "
        "Find the size of the current through that breaker, in per unit, in `x_1`, `x_2` and `x_L`.",
        {
            "far_closed": Formula("the current while A's other breaker is still closed", answer[0], draw),
            "far_open": Formula("the current after that other breaker has opened", answer[1], draw),
        },
        given={"bus": bus},
        hints=(
            "To the network, this is a fault on bus @bus. Find what each of the three branches there brings.",
            "With the bus at zero volts, each source drives its own current. The far one's is shared by the lines.",
            "Which contributions must cross the breaker to reach the fault? Then start again without line A.",
        ),
        figures=lambda: [site()],
        solution=lambda: [
            "The breaker carries the near source's current and line B's. At first, B has half of the far source's.",
            Equation(r"I_\text{closed}", rf"\frac{{1}}{{{near}}} + \frac{{1}}{{2 {far} + x_L}}"),
            "With the far end of A open, the far source gives less, but all of it comes by B.",
            Equation(r"I_\text{open}", rf"\frac{{1}}{{{near}}} + \frac{{1}}{{{far} + x_L}}"),
        ],
    )


@problem("Any branch, as a function")
def branch_function(draw: Draw) -> Question:
    rows = [
        (p, q, complex(draw.between(0.01, 0.05, 0.01), draw.between(0.1, 0.5, 0.01)))
        for p, q in ((1, 2), (0, 1), (2, 3), (3, 0), (1, 3))
    ]
    z_bus = zbus_of(rows)
    faults = (
        (2, draw.between(0.05, 0.2, 0.01)),
        (2, 0),
        (1, 0),
        (1, 1j * draw.between(0.05, 0.2, 0.01)),
        (3, 0),
    )
    trials = [(z_bus, *fault, *row) for fault, row in zip(faults, rows, strict=True)]

    def solve(slip: Mistake | None) -> Any:
        def branch_current(z_bus: Any, k: int, zf: complex, p: int, q: int, z: complex) -> Any:
            drop = z_bus[:, k - 1] / (z_bus[k - 1, k - 1] + zf * (slip is not ZF_LEFT_OUT))
            v = [int(slip is not SOURCE_AT_ZERO), *(drop if slip is DROP_FOR_VOLTAGE else 1 - drop)]
            return (v[p] - v[q]) / (z_bus[p - 1, q - 1] if slip is ZBUS_FOR_BRANCH and p and q else z)

        return branch_current

    answer = recompute(solve, ZF_LEFT_OUT, SOURCE_AT_ZERO, DROP_FOR_VOLTAGE, ZBUS_FOR_BRANCH)
    values = {"own": z_bus[1, 1], "far": z_bus[0, 1], "zf": faults[0][1], "z": rows[0][2]}
    values["i"] = fault = Polar(1 / (values["own"] + values["zf"]))
    return Question(
        "Write `branch_current(z_bus, k, zf, p, q, z)`. Every bus is at 1 pu until a three-phase fault of impedance "
        "`zf` strikes bus `k`. The function returns the complex current from `p` to `q` in a branch of impedance `z`. "
        "Buses count from 1. Either end may be 0, and then the branch is a source's own impedance. All is in per "
        "unit. It will be tried on this network.",
        {"branch_current": Function("the function", answer, trials)},
        given={"trials": trials},
        hints=(
            "Find the fault current, then every voltage, and then use Ohm's law. Bus `k` is column `k - 1`.",
            "What is the voltage behind a source's impedance during the fault?",
            "Put that voltage in front of the list of bus voltages, and bus `p` becomes entry `p`.",
        ),
        figures=lambda: [ElementList(rows)],
        solution=lambda: [
            "On the first trial, the fault is at bus 2 and the branch runs from 1 to 2.",
            Equation("I_f", r"\frac{1}{Z_{2,2} + Z_f}", r"\frac{1}{@own + @zf}", fault, "pu", values),
            "Each bus is at $1 - Z_{i,2} I_f$, and an end numbered 0 is at 1 pu.",
            Equation(
                "I",
                r"\frac{V_1 - V_2}{z}",
                r"\frac{(1 - @far \times @i) - (1 - @own \times @i)}{@z}",
                Polar(answer.right(*trials[0])),
                "pu",
                values,
            ),
        ],
    )


@problem("Find the error")
def arcing_fault_error(draw: Draw) -> Question:
    hv, lv = draw.pick(69, 115, 138), draw.pick(23, 34.5)
    grid, xt, xg = draw.between(0.05, 0.2, 0.01), draw.between(0.25, 0.5, 0.01), draw.between(0.6, 1.5, 0.1)
    ohms = round(base_ohm(lv, 100) * draw.between(0.08, 0.2, 0.01), 1)
    z_bus = zbus_of([(0, 1, 1j * grid), (1, 2, 1j * xt), (0, 2, 1j * xg)])
    planted = draw.pick(
        LEFT_IN_OHMS, RESISTANCE_AS_REACTANCE, DROP_FOR_VOLTAGE, BUS_AT_ZERO, ZBUS_FOR_BRANCH, WRONG_ZONE
    )

    def work(slip: Mistake | None) -> list[Equation]:
        zf = ohms / (1 if slip is LEFT_IN_OHMS else base_ohm(lv, 100))
        fault = 1 / (z_bus[1, 1] + zf * (1j if slip is RESISTANCE_AS_REACTANCE else 1))
        v1 = z_bus[0, 1] * fault if slip is DROP_FOR_VOLTAGE else 1 - z_bus[0, 1] * fault
        v2 = 0 if slip is BUS_AT_ZERO else 1 - z_bus[1, 1] * fault
        through = (v1 - v2) / (z_bus[0, 1] if slip is ZBUS_FOR_BRANCH else 1j * xt)
        base = base_ka(lv if slip is WRONG_ZONE else hv, 100)
        return [
            Equation("Z_f", result=zf, unit="pu"),
            Equation("I_f", result=Polar(fault), unit="pu"),
            Equation("V_1", result=Polar(v1), unit="pu"),
            Equation("V_2", result=Polar(v2), unit="pu"),
            Equation("I_T", result=Polar(through), unit="pu"),
            Equation(r"I_\text{base}", result=base, unit="kA"),
            Equation("|I_T|", result=abs(through) * base, unit="kA"),
        ]

    def network() -> Network:
        sources = Utility("Grid", "1", sc_mva=100 / grid), Generator("G", "2", mva=100, x_subtransient=xg)
        transformer = Transformer("T", "1", "2", mva=100, x_percent=100 * xt)
        return Network([Bus("1", hv), Bus("2", lv), *sources, transformer])

    lines, which = plant_error(work, planted)
    answer = recompute(lambda slip: work(slip)[-1].result, planted)
    return Question(
        "On 100 MVA, this @hv/@lv kV transformer has a reactance of @xt pu, and the network has the Zbus shown. "
        "A three-phase fault at bus 2 has a resistance of @ohms Ω in each phase. A classmate worked out the current "
        "on the transformer's high side, from a flat prefault state. One step has a slip, and the steps after it "
        "carry it on.",
        {"step": which, "high_side_ka": Number("the right current on the high side", answer, "kA")},
        given={"hv": hv, "lv": lv, "xt": xt, "ohms": ohms, "z_bus": z_bus, "noted": noted(lines)},
        hints=(
            "Work it yourself, and compare step by step.",
            "The fault is in one zone, and the current that is wanted is in the other.",
            "With resistance in the fault, keep every quantity as a phasor. As a check, $V_2 = Z_f I_f$.",
        ),
        figures=lambda: [FaultSite(network(), ("2",)), zbus_table(z_bus, "12"), *lines],
        solution=lambda: [
            f"The slip: {planted.advice}",
            *_study(network(), ShuntFault("2", zf_ohm=ohms)),
        ],
    )


@problem("Room for a power station", points=3)
def room_for_a_station(draw: Draw) -> Question:
    kv, rating = draw.pick((69, 20), (69, 25), (115, 12.5), (115, 16), (138, 12.5))
    sc = [draw.between(2000, 5000, 500) for _ in range(3)]
    spans = (0.7, 1.2), (1.3, 2), (3, 6)
    ohms = draw.shuffled([round(kv / rating * draw.between(low, high, 0.05)) for low, high in spans])
    xg, xt = draw.between(0.14, 0.24, 0.01), draw.between(0.09, 0.14, 0.01)

    def contributions(slip: Mistake | None) -> list[float]:
        return [kv / root_3(slip) / (kv**2 / s + x) for s, x in zip(sc, ohms, strict=True)]

    def solve(slip: Mistake | None) -> tuple[float, float]:
        own = contributions(slip)
        duty = sum(own) - (max(own) if slip is WRONG_BREAKER else min(own)) * (slip is not BUS_TOTAL)
        duty = max(own) if slip is BUS_SIDE else duty
        return duty, (rating - duty) * root_3(slip) * kv * (xg + xt * (slip is not TRANSFORMER_LEFT_OUT))

    def site() -> FaultSite:
        parts: list[Any] = [Bus("Station", kv)]
        for end, s, x in zip("ABC", sc, ohms, strict=True):
            line = Line(f"Line {end}", end, "Station", z1_ohm=1j * x)
            parts += [Bus(end, kv), Utility(f"Grid {end}", end, sc_mva=s), line]
        return FaultSite(Network(parts), ("Station",))

    answer = recompute(solve, BUS_TOTAL, BUS_SIDE, WRONG_BREAKER, TRANSFORMER_LEFT_OUT, ROOT_3)
    (duty, mva), own = answer.right, contributions(None)
    draw.require(sum(own) < 0.95 * rating and 50 < mva < 400)
    given = {"kv": kv, "rating": rating, "sc": tuple(sc), "ohms": tuple(ohms), "xg": xg, "xt": xt}
    values = {**given, "all": sum(own), "least": min(own), "duty": duty}
    each = r"\frac{@kv}{\sqrt{3} \times (@kv^2/@s + @x)}"
    return Question(
        "Three lines, of reactance @ohms Ω, join this @kv kV station to three separate grids, whose own short-circuit "
        "powers are @sc MVA, in the same order. Each line's breaker at the station can interrupt @rating kA. A new "
        "generator, of $X'' = @xg$, is to join the station through a transformer of reactance @xt and a new breaker. "
        "The two will have the same MVA, and both reactances are on that rating. Consider bolted three-phase faults "
        "on either side of each old breaker, from a flat prefault state.",
        {
            "duty_ka": Number("the most that any old breaker must interrupt today", answer[0], "kA"),
            "largest_mva": Number("the largest generator that the old breakers allow", answer[1], "MVA"),
        },
        given=given,
        hints=(
            "Find each line's contribution to a fault on the bus. The grids are separate, so each is a series circuit.",
            "For a fault just on its line side, a breaker carries every contribution but one. Which has it worst?",
            "The new unit may add what that breaker has to spare. Turn those kA into short-circuit power.",
        ),
        figures=lambda: [site()],
        solution=lambda: [
            *(
                Equation(f"I_{end}", "", each, i, "kA", {"kv": kv, "s": s, "x": x})
                for end, i, s, x in zip("ABC", own, sc, ohms, strict=True)
            ),
            "The breaker of the line that gives least has the most to interrupt.",
            Equation(r"I_\text{duty}", "", "@all - @least", duty, "kA", values),
            "A unit of rating $S$ adds a short-circuit power of $S/(X'' + X_T)$.",
            Equation(
                "S",
                "",
                r"\sqrt{3} \times @kv \times (@rating - @duty) \times (@xg + @xt)",
                mva,
                "MVA",
                values,
            ),
        ],
    )
