"""Steps that get a network ready for its faults: the loads made into impedances, and the lines cut."""

from typing import Any

from coursekit.network.equipment import Load
from coursekit.steps import Equation, Polar, Step, Text
from coursekit.studies.circuit import Circuit
from coursekit.studies.worked.flow import result_step
from coursekit.studies.worked.nameplates import MOST_ITEMS


def loads_step(circuit: Circuit) -> Step:
    assert circuit.flow is not None
    net, positive, work = circuit.network, circuit.sequences[1], list(result_step(circuit.flow).work)
    loads = [item for item in net._connected if isinstance(item, Load) and positive.owners[item.name]]
    for load in loads[:MOST_ITEMS]:
        values = {
            "n": load.name,
            "v": abs(circuit.flow.voltage_pu(load.bus)),
            "s": complex(load.mw, -load.mvar) / net.base_mva,
        }
        z = positive.elements.elements[positive.owners[load.name][0]].z
        work.append(Equation("z_{@n}", r"\frac{|V|^2}{S^*}", r"\frac{@v^2}{@s}", z, values=values))
    why = (
        "A power flow gives the voltages before the fault. Each load then becomes the impedance that draws its power at "
        "that voltage. It joins the positive and negative sequences, as line charging does, but has no ground."
    )
    return Step("prefault", "Find the state before the fault", Text(why), (circuit.flow.steps, *work))


def cuts_step(circuit: Circuit) -> Step:
    positive, whole = circuit.sequences[1], circuit.network._sequences[1].elements
    work: list[Any] = []
    for line in circuit.stops:
        pieces = [e for i in positive.owners[line] if not (e := positive.elements.elements[i]).is_charging]
        for piece in pieces if len(pieces) > 1 else ():
            values = {"n": piece.name, "share": abs(piece.z / whole[line].z), "z": whole[line].z}
            work.append(Equation("z_{@n}", "", r"@share \times @z", piece.z, values=values))
    for port, current in zip(circuit.ports, circuit.currents_before, strict=True):
        if port.back:
            turned = Polar(current * circuit.shifts[1, circuit.index[port.bus]])
            work.append(
                Text(
                    "The gap lies between node @p and the new node “@q”. Before the fault, it passed $@i$ pu.",
                    {"p": port.node, "q": port.back, "i": turned},
                )
            )
    if len(positive.elements) <= MOST_ITEMS:
        work.append(positive.elements)
    why = (
        "A fault along a line needs a node there, and each piece takes its share of the impedance, in every sequence. "
        "A line coupled to it is cut at the same place. A series fault needs a node on each side of its gap."
    )
    return Step(
        "cut", "Give each fault its nodes", Text(why), tuple(work), tuple(circuit.stops), positive.elements
    )
