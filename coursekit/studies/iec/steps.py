"""The steps of IEC 60909 at one bus."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from coursekit.basics.per_unit import base_ka
from coursekit.steps import Equation, Step, Table, Text
from coursekit.studies.faults import ShuntFault
from coursekit.studies.iec import decay
from coursekit.studies.solve import solve
from coursekit.studies.worked.solution import fault_steps

if TYPE_CHECKING:
    from coursekit.studies.iec.study import Solved

_MOST_FACTORS = 30


def current_steps(solved: "Solved", bus: str) -> Iterator[Step]:
    corrections, net = solved.corrections, solved.corrections.network
    result = solve(net, ShuntFault(bus))
    if not net.is_live(bus):
        yield from fault_steps(result)
        return
    row, k = solved.table.loc[bus].to_dict(), list(net.kv).index(bus)
    factors = list({id(factor): factor for factor in corrections.factors.values()}.values())
    why = (
        (
            "The one source is at the fault, so the impedances are corrected for the load that they may have "
            "carried. A grid's is multiplied by $c$. Taps are ignored."
        )
        if corrections.is_maximum
        else (
            "For the least current, the grid is at its weakest, the motors are left out, the lines are at @t "
            "°C, and no correction factors apply."
        )
    )
    work = (
        *factors[:_MOST_FACTORS],
        *[Text("The rest follow in the same way.")] * (len(factors) > _MOST_FACTORS),
    )
    yield Step("corrections", "Correct the impedances", Text(why, {"t": corrections.line_celsius}), work)

    v: dict[str, Any] = {
        "c": solved.source[k],
        "b": base_ka(row["kv"], net.base_mva),
        "z": abs(result.thevenin_pu()[1] or 0),
        "i": row["ikss_ka"],
    }
    v |= {"kappa": row["kappa"], "rx": solved.r_x[k], "t": solved.t_min, "tk": solved.t_k, "f": solved.hz}
    others = (
        ("Line to ground", "ikss_lg_ka"),
        ("Line to line", "ikss_ll_ka"),
        ("Double line to ground", "ikss_llg_ka"),
    )
    table = Table(("Fault", "$I_k''$, kA"), tuple((name, row[column]) for name, column in others))
    line = Equation(
        "I_k''", r"\frac{c\,I_\text{base}}{|Z_1|}", r"\frac{@c \times @b}{@z}", row["ikss_ka"], "kA", v
    )
    why = (
        "A source of $c$ times the nominal voltage drives the corrected network. The other faults follow "
        "from the usual connections."
    )
    why += " Inside a unit, that is the generator's rated voltage." * bool(corrections.inside)
    yield Step(
        "initial",
        "The initial symmetrical current",
        Text(why),
        (result.steps[1:-7], line, table),
        result=line.result,
    )

    lines = (
        Equation("R/X", r"0.4\,R_c/X_c", result=v["rx"]),
        Equation(r"\kappa", r"1.02 + 0.98\,e^{-3R/X}", result=v["kappa"]),
        Equation(
            "i_p", r"\kappa \sqrt{2}\,I_k''", r"@kappa \times \sqrt{2} \times @i", row["ip_ka"], "kA", v
        ),
    )
    why = (
        "Method C solves the network again at 40% of its frequency, for $R_c + jX_c$, to weigh paths whose "
        "offsets decay at different rates."
    )
    yield Step("peak", "The peak", Text(why), lines, result=row["ip_ka"])

    rows = tuple(
        (m.name, m.ratio[0], m.mu[0], "1, assumed" if m.q is None else m.q, abs(m.lost[0]) * v["i"])
        for m in solved.decayed(bus)
        if abs(m.lost[0]) > 1e-9
    )
    v["lost"] = v["i"] - row["ib_ka"]
    line = Equation("I_b", "", "@i - @lost", row["ib_ka"], "kA", v)
    why = (
        r"After @t s, a machine keeps the share $\mu$ of its current, and an induction motor $\mu q$. The "
        "loss is weighted by the voltage drop inside the machine."
    )
    table = Table(("Machine", "Current / rated", r"$\mu$", "$q$", "Lost, kA"), rows)
    yield Step(
        "breaking", "The breaking current", Text(why, v), (*[table] * bool(rows), line), result=line.result
    )

    v["m"] = float(decay.heat_of_offset(row["kappa"], solved.hz, solved.t_k))
    lines2 = (
        Equation("m", r"\frac{e^{4 f T_k \ln(\kappa - 1)} - 1}{2 f T_k \ln(\kappa - 1)}", result=v["m"]),
        Equation(
            r"I_\text{th}",
            r"I_k'' \sqrt{m + n}",
            r"@i \times \sqrt{@m + 1}",
            v["i"] * math.sqrt(v["m"] + 1),
            "kA",
            v,
        ),
    )
    why = (
        "This steady current would give the same heat in @tk s at @f Hz. $m$ is the offset's part. Taking "
        "$n = 1$ ignores the ac decay, and errs high near generators."
    )
    yield Step("thermal", "The thermal equivalent current", Text(why, v), lines2, result=row["ith_ka"])
