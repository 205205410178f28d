"""The order of the steps in a worked solution."""

from collections.abc import Iterator

from coursekit.steps import Derivation, Step, Text
from coursekit.studies.connection import connection_kind, connection_of
from coursekit.studies.result import FaultResult
from coursekit.studies.worked import at_the_fault, together
from coursekit.studies.worked.elsewhere import currents_step, site_step, voltages_step
from coursekit.studies.worked.nameplates import bases_step, impedances_step
from coursekit.studies.worked.preparing import cuts_step, loads_step
from coursekit.studies.worked.thevenin import thevenin_step


def worked_solution(result: FaultResult) -> Derivation:
    return Derivation("; ".join(map(str, result.faults)) or "No fault", tuple(_steps(result)))


def fault_steps(result: FaultResult) -> tuple[Step, ...]:
    """The five steps from the boundary conditions to the voltages at the faults, or one if they are all dead."""
    if _is_dead(result):
        why = "No utility or generator in service reaches bus @k. It has no voltage, so the fault draws no current."
        return (
            Step(
                "dead", "The bus is dead", Text(why, {"k": tuple(port.bus for port in result._circuit.ports)})
            ),
        )
    connection = connection_of(result)
    return tuple(at_the_fault.fault_steps(result, connection) if connection else together.fault_steps(result))


def _is_dead(result: FaultResult) -> bool:
    return not any(result.network.is_live(port.bus) for port in result._circuit.ports)


def _steps(result: FaultResult) -> Iterator[Step]:
    net, circuit = result.network, result._circuit
    yield site_step(result)
    if _is_dead(result):
        yield from fault_steps(result) if result.faults else [loads_step(circuit)] if circuit.flow else []
        return

    yield bases_step(net)
    kinds = {connection_kind(fault) for fault in result.faults}
    for sequence in (1, 2, 0):
        if (sequence == 2 and kinds == {"three-phase"}) or (sequence == 0 and kinds <= {"three-phase", "LL"}):
            continue
        if sequence != 2 or net._sequences[2] is not net._sequences[1]:
            yield impedances_step(net, sequence)
        if sequence == 1 and circuit.flow:
            yield loads_step(circuit)
        if sequence == 1 and circuit.stops:
            yield cuts_step(circuit)
        yield thevenin_step(result, sequence)

    yield from fault_steps(result)
    connection = connection_of(result)
    yield voltages_step(result, connection)
    yield currents_step(result, connection)
