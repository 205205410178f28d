"""The current that a ground grid must carry, from a fault study of its network."""

from typing import Any

from coursekit.errors import CaseError
from coursekit.grounding.site import GroundFault
from coursekit.network.network import Network
from coursekit.steps import Derivation, Equation, Step, Table, Text, Worked
from coursekit.studies.faults import ShuntFault
from coursekit.studies.separate_networks import separate_thevenin
from coursekit.studies.solve import solve


def ground_fault(net: Network, bus: object, duration_s: float, **others: Any) -> Worked:
    """The worse of the two ground faults at a bus. Its `value` is a `GroundFault`, which takes the `others` too.

    Unless `x_r` is given, it comes from separate R and X networks.
    """
    results = [solve(net, ShuntFault(bus, phases)) for phases in ("ag", "bcg")]  # type: ignore[arg-type]
    amperes = [3000 * abs(result.fault_current_ka(sequence=True)[0]) for result in results]
    name, is_double = results[0]._port(0).bus, bool(amperes[1] > amperes[0] * (1 + 1e-9))
    if not max(amperes):
        raise CaseError(
            f"A ground fault at bus {name!r} draws nothing: the bus is dead or ungrounded. Choose another."
        )
    how = "as given"
    if others.get("x_r") is None:
        k, how = list(net.kv).index(name), "from separate R and X networks"
        z0, z1, z2 = (
            complex(*(part[k] for part in separate_thevenin(sequence.elements)))
            for sequence in net._sequences
        )
        loop = z0 + z1 + (z0 * z1 / z2 if is_double else z2)
        if loop.real <= 1e-12 * abs(loop):
            raise CaseError(
                f"The network has no resistance behind bus {name!r}, so its X/R is infinite. Give x_r, such as 10."
            )
        others["x_r"] = abs(loop.imag / loop.real) or None
    fault = GroundFault(max(amperes), duration_s, **others)
    table = Table(
        ("Fault", "$3I_0$, A"),
        tuple((str(result.faults[0]), current) for result, current in zip(results, amperes, strict=True)),
    )
    why = Text(
        "Only the ground current, $3I_0$, enters the soil. The double-line-to-ground fault gives "
        "more where $Z_0$ is below $Z_2$."
    )
    step = Step(
        "ground-fault",
        "Take the worse ground fault",
        why,
        (table, Equation("X/R", result=fault.x_r or 0, unit=how)),
        result=fault,
    )
    return Worked(fault, Derivation("The ground fault", (step,)))
