"""`draw`: the picture that suits a network, an element list, a set of phasors or a result."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

import numpy as np

from coursekit.basics.names import as_name
from coursekit.basics.phasors import Phasors
from coursekit.basics.waveforms import MachineFault, RLFault
from coursekit.display.graph import cut_off, element_graph
from coursekit.display.one_line import one_line
from coursekit.display.phasor_diagram import phasor_diagram
from coursekit.display.result_diagram import result_diagram
from coursekit.display.side_by_side import side_by_side
from coursekit.display.site_plan import probe_array, site_plan
from coursekit.display.svg import Picture
from coursekit.errors import CaseError
from coursekit.grounding.field import Field
from coursekit.grounding.site import Site
from coursekit.grounding.wenner import Probes, SoilFit
from coursekit.matrices.elements import ElementList, Highlighted
from coursekit.matrices.incidence import Incidence
from coursekit.matrices.labelled import LabelledMatrix
from coursekit.matrices.zbus_steps import ZBUS
from coursekit.network.network import Network
from coursekit.studies.connection import Connection, FaultSite
from coursekit.studies.faults import LineFault, OpenConductor, Series, SeriesFault, ShuntFault
from coursekit.studies.result import FaultResult
from coursekit.studies.taps import TapModel


def draw(
    thing: Any,
    *more: Any,
    highlight: Iterable[object] = (),
    titles: Sequence[str] = (),
    sequence: int | Sequence[int] | None = None,
) -> Picture:
    """A picture of `thing`.

    A network gives its one-line diagram, or with `sequence` that sequence network, or several side by side. An
    element list or oriented graph gives its graph, and Zbus its rake circuit; `highlight` names what to pick out
    in any of these. A result gives the one-line diagram with its voltages and currents, and a fault its circuit.
    Sets of three phasors give their diagrams side by side, under their `titles`; a dict names its three. A site gives
    its plan, a soil fit its plot, and a field its map.
    """
    names = [as_name(name) for name in ([highlight] if isinstance(highlight, str | int) else highlight)]
    if isinstance(thing, dict):
        return phasor_diagram(_phasors(Phasors([*thing.values()], labels=[*map(str, thing)])))
    if isinstance(thing, list | tuple | np.ndarray):
        return phasor_diagram(*map(_phasors, (thing, *more)), titles=[*map(str, titles)])
    if more:
        raise CaseError("Only sets of phasors are drawn side by side. Draw each of these on its own.")
    match thing:
        case Network() if sequence is not None:
            from coursekit.display.sequence_diagram import sequence_diagram

            if isinstance(sequence, list | tuple) and sequence:
                return side_by_side([sequence_diagram(thing, each) for each in sequence])
            return sequence_diagram(thing, cast(int, sequence))
        case Highlighted():
            return element_graph(thing.elements, highlight=thing.names)
        case TapModel():
            from coursekit.display.pi_circuit import pi_circuit

            return pi_circuit(thing)
        case LabelledMatrix() if thing.symbol == ZBUS:
            from coursekit.display.small_circuits import rake_circuit

            return rake_circuit(thing, names)
        case Network():
            return one_line(thing, highlight=names)
        case ElementList():
            return element_graph(thing, highlight=names)
        case Incidence():
            is_cut = any(set(names) == set(cut) for cut in thing.cut_sets.values()) if names else False
            shaded = cut_off(thing.elements, names) if is_cut else ()
            return element_graph(thing.elements, highlight=names, dashed=thing.cotree, shaded=shaded)
        case RLFault():
            from coursekit.display.small_circuits import rl_circuit

            return rl_circuit(thing)
        case MachineFault():
            from coursekit.display.plots import plot_current

            return plot_current(thing, cycles=30)
        case Probes():
            return probe_array()
        case Site():
            return site_plan(thing)
        case SoilFit() | Field():
            from coursekit.display.ground_plots import plot_field, plot_soil

            return plot_soil(thing) if isinstance(thing, SoilFit) else plot_field(thing)
        case FaultSite():
            return one_line(thing.network, faults=thing.faults)
        case FaultResult():
            return result_diagram(thing, names)
        case ShuntFault() | LineFault() | OpenConductor() | SeriesFault() | Connection():
            from coursekit.display import fault_circuits  # schemdraw is slow to load

            if isinstance(thing, Connection):
                return fault_circuits.connection_circuit(thing)
            return (
                fault_circuits.gap_circuit(thing)
                if isinstance(thing, Series)
                else fault_circuits.fault_circuit(thing)
            )
    raise CaseError(
        f"There is no picture of {thing!r}. Draw a network, elements, a fault, a result or phasors."
    )


def _phasors(values: Any) -> Phasors:
    try:
        phasors = Phasors(
            np.array(values, dtype=complex),
            *(getattr(values, k, getattr(Phasors, k)) for k in ("symbol", "labels", "unit")),
        )
    except (TypeError, ValueError):
        phasors = Phasors([])
    if phasors.shape != (3,) or not np.isfinite(phasors).all():
        raise CaseError(
            f"{values!r} is not a set of phasors. Give three complex numbers, as in [Ia, Ib, Ic]."
        )
    return phasors
