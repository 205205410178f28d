"""The steps of a power flow."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from coursekit.basics.phasors import chop
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.matrices.ybus import YBUS
from coursekit.steps import Equation, Polar, Step, Table, Text
from coursekit.studies.flow_equations import FlowProblem, Iteration, Update

if TYPE_CHECKING:
    from coursekit.studies.power_flow import PowerFlow

_MOST_WORKED = 6
_MOST_IN_YBUS = 120


def flow_steps(flow: "PowerFlow") -> Iterator[Step]:
    yield setup_step(flow._problem)
    yield from map(flow.iteration, sorted({1, min(2, len(flow.mismatches)), len(flow.mismatches)}))
    yield result_step(flow)


def setup_step(problem: FlowProblem) -> Step:
    rows = []
    for node, power, held, slack in zip(
        problem.nodes, problem.fixed, problem.held, problem.slack, strict=True
    ):
        kind = "slack" if slack else "voltage-controlled" if held else "load"
        rows.append((node, kind, None if slack else power.real, None if held else power.imag, held or None))
    work: list[Any] = [Table(("Bus", "Kind", "$P$ fed in, pu", "$Q$ fed in, pu", "$|V|$, pu"), tuple(rows))]
    if len(problem.nodes) <= _MOST_IN_YBUS:
        work.append(LabelledMatrix(YBUS, problem.ybus.toarray(), problem.nodes, problem.nodes))
    start = "its value with no load, since a start at 1 pu fails" if problem.starts_unloaded else "1 pu"
    why = (
        "Two of $P$, $Q$, $|V|$ and the angle are known at each bus. Ybus has only the lines and transformers, "
        f"without their phase shifts. Start each unknown voltage at {start}."
    )
    return Step("flow-data", "Say what is known at each bus", Text(why), tuple(work))


def iteration_step(problem: FlowProblem, iteration: Iteration, number: int, acceleration: float) -> Step:
    work = [
        line for update in iteration.updates[:_MOST_WORKED] for line in _update(problem, update, acceleration)
    ]
    gaps = np.abs(problem.mismatch(iteration.voltages, iteration.limited)).round(9)
    notes = ("at its Q limit" * (k in iteration.limited) for k in range(len(gaps)))
    table = Table(
        ("Bus", "$V$, pu", "Mismatch, pu", ""),
        tuple(zip(problem.nodes, map(Polar, iteration.voltages), gaps, notes, strict=True)),
    )
    why = (
        (
            r"Take each bus in turn: $V_k = \left(S_k^*/V_k^* - \Sigma_k\right)/Y_{k,k}$, where "
            r"$\Sigma_k$ is the sum of $Y_{k,i} V_i$ over its neighbours, at their newest voltages."
        )
        if iteration.updates
        else "Solve the Jacobian's equations for the changes in angle and size that would cancel every mismatch at once."
    )
    return Step("iteration", f"Iteration {number}", Text(why), (*work, table), result=table)


def _update(problem: FlowProblem, update: Update, acceleration: float) -> Iterator[Any]:
    k, own = update.node, problem.ybus[update.node, update.node]
    values = {
        "k": problem.nodes[k],
        "s": update.power.conjugate(),
        "v": Polar(update.used.conjugate()),
        "sum": update.others,
        "y": own,
    }
    values |= {
        "old": Polar(update.used),
        "new": Polar(update.solved),
        "w": acceleration,
        "set": problem.held[k],
        "need": update.q_needed,
    }
    is_held = update.q_needed is not None and problem.q_min[k] <= update.q_needed <= problem.q_max[k]
    if update.q_needed is not None:
        values["q"] = (update.power - problem.fixed[k]).imag
        verdict = "" if is_held else " That is past its limit, so it gives @q and lets the voltage go."
        yield Text(f"To hold bus @k at @set pu, its source would give $Q = @need$.{verdict}", values)
    yield Equation("V_{@k}", "", r"\frac{(@s)/(@v) - @sum}{@y}", Polar(update.solved), values=values)
    if acceleration != 1:
        faster = update.used + acceleration * (update.solved - update.used)
        yield Equation(
            r"V_{@k}\text{, accelerated}", "", r"@old + @w \times (@new - @old)", Polar(faster), values=values
        )
    if is_held:
        yield Equation(r"V_{@k}\text{, at its set size}", result=Polar(update.new), values=values)


def result_step(flow: "PowerFlow") -> Step:
    net = flow.network
    powers = {
        name: complex(chop(np.asarray(flow.power_mva(name)), 1e6 * net.base_mva)) for name in flow._injections
    }
    limited = {flow._problem.nodes[k] for k in flow._last.limited}
    rows = tuple(
        (
            name,
            s.real,
            s.imag,
            "at its Q limit" * (hasattr(net[name], "v_pu") and net[name].terminals[0] in limited),
        )
        for name, s in powers.items()
        if s
    )
    voltages = Table(("Bus", "$V$, pu"), tuple((bus, Polar(flow.voltage_pu(bus))) for bus in net.kv))
    values = {"n": len(flow.mismatches), "loss": round(sum(powers.values()).real, 6)}
    why = "It converged in @n iterations. The voltages include the phase shifts, and the losses are @loss MW."
    return Step(
        "flow",
        "The state before the fault",
        Text(why, values),
        (voltages, Table(("Fed in by", "MW", "Mvar", ""), rows)),
        result=voltages,
    )
