"""Fault currents as one finds them with a pencil, each beside the exact answer."""

from collections.abc import Callable

from coursekit.basics.names import as_name, known_name
from coursekit.errors import CaseError, listing, suggest
from coursekit.matrices.forms import in_form, refuse_shifters, require_elements
from coursekit.matrices.reduction_steps import reduction_steps
from coursekit.network.network import Network, require_network
from coursekit.steps import Derivation, Worked
from coursekit.studies.by_reduction import infinite_bus, mva_method, off_nominal, ohmic
from coursekit.studies.estimates import Estimate
from coursekit.studies.network_matrices import Elements, elements_of
from coursekit.studies.quick_estimates import quick, quick_ground

_METHODS: dict[str, Callable[[Network, str], Estimate]] = {
    "ohmic": ohmic,
    "mva": mva_method,
    "infinite-bus": infinite_bus,
    "quick": quick,
    "quick-ground": quick_ground,
}


def reduce_network(network: Elements, bus: object, *, form: str | None = None) -> Worked:
    """The Thevenin impedance at `bus`, as `value`, by series, parallel, delta–wye and wye–delta `steps`.

    `form` is as in `build_zbus`. A Network is reduced in per unit. The answer is exact, so couplings and
    off-nominal ratios, for which these moves have no rule, are refused.
    """
    elements = elements_of(network, whole=True)
    require_elements(elements)
    if as_name(bus) == elements.reference:
        raise CaseError(f"Bus {elements.reference!r} is the reference. Choose the bus that is faulted.")
    name = known_name(bus, elements.buses, "bus")
    if coupled := next((coupling for coupling in elements.couplings if coupling.z != 0), None):
        raise CaseError(
            f"Elements {coupled.first!r} and {coupled.second!r} are coupled, and the series and parallel rules "
            "do not hold for them. Use ck.build_zbus, or reduce elements.uncoupled() for an approximation."
        )
    refuse_shifters(elements)
    if taps := off_nominal(elements):
        raise CaseError(
            f"The turns ratio of {listing(taps)} is off nominal, so the network is more than impedances. Use "
            'ck.build_zbus, or ck.hand_method(net, bus, "ohmic"), which takes it as nominal and shows the error.'
        )
    steps = reduction_steps(in_form(elements, form), name, "pu" * isinstance(network, Network))
    return Worked(steps[-1].result, Derivation(f"Thevenin impedance at bus {name}, by reduction", steps))


def hand_method(net: Network, bus: object, method: str) -> Estimate:
    """A bolted fault's current in kA, as `value`, with the engine's `exact` one, the `error` and the `steps`.

    "ohmic" refers every impedance to the fault's voltage. "mva" combines short-circuit powers, without their
    angles. "infinite-bus" gives each utility no impedance, and keeps all else. These three take every turns
    ratio as nominal. "quick" counts only the utilities, generators and feeding transformers next to the bus.
    All are for a three-phase fault but "quick-ground", which estimates a line-to-ground one from the neutrals.
    """
    require_network(net)
    if not isinstance(method, str) or method not in _METHODS:
        raise CaseError(f"There is no hand method {method!r}. {suggest(method, _METHODS)}")
    return _METHODS[method](net, live_bus(net, bus))


def live_bus(net: Network, bus: object) -> str:
    name = known_name(bus, net.kv, "bus")
    if not net.is_live(name):
        raise CaseError(
            f"Bus {name!r} is dead: no utility or generator in service reaches it, so a fault there draws "
            "nothing. Choose a live bus."
        )
    return name
