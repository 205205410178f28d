"""Class each machine from its nameplate, and rescale it for the three networks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from coursekit.errors import CaseError, missing_too, suggest
from coursekit.network.equipment import Generator, Motor, Part
from coursekit.network.network import Network
from coursekit.studies.options import as_number

NETWORKS = ("first-cycle", "interrupting", "30-cycle")

# The multipliers of the reactance in the first-cycle and interrupting networks. None leaves the machine out.
MULTIPLIERS: dict[str, tuple[float, float | None]] = {
    "generator": (1.0, 1.0),
    "hydro without dampers": (0.75, 0.75),
    "synchronous motor": (1.0, 1.5),
    "large induction": (1.0, 1.5),
    "medium induction": (1.2, 3.0),
    "small induction": (1.67, None),
    "motor group": (1.0, None),
}


class Classed(NamedTuple):
    machine: Generator | Motor
    name: str
    why: str
    multipliers: tuple[float, float | None]


def classify(net: Network, override: Mapping[Any, Any] | None) -> dict[str, Classed]:
    if override is not None and not isinstance(override, Mapping):
        raise CaseError(f"override is {override!r}. Map a machine to its class, or to its two multipliers.")
    chosen = {net[name].name: value for name, value in (override or {}).items()}
    machines: dict[str, Generator | Motor] = {
        m.name: m for m in net._connected if isinstance(m, Generator | Motor)
    }
    for name in (name for name in chosen if not isinstance(net[name], Generator | Motor)):
        raise CaseError(f"override: {name!r} is not a machine. Name a generator or a motor.")
    wanted = [(machine, chosen.get(name, machine.ansi_class)) for name, machine in machines.items()]
    _require_data(wanted)
    return {machine.name: _classed(machine, choice) for machine, choice in wanted}


def _require_data(wanted: list[tuple[Generator | Motor, Any]]) -> None:
    """One complaint names every machine that cannot be classed."""
    lacking = [(machine, key) for machine, choice in wanted if (key := _lacks(machine, choice))]
    if not lacking:
        return
    (first, key), *others = lacking
    complaint = (
        "has no dampers, so it is represented by its transient reactance. Add x_transient."
        if key == "x_transient"
        else f"cannot be classed without its {key}. Add that (for a lumped group, a typical member's), "
        "or set its ansi_class, such as 'medium induction' or 'motor group'."
    )
    for key in dict.fromkeys(key for _, key in others):
        complaint += missing_too(key, [machine.name for machine, other in others if other == key])
    raise CaseError(f"{type(first).__name__} {first.name!r} {complaint}")


def _lacks(machine: Generator | Motor, chosen: Any) -> str | None:
    kind = machine.kind if chosen is None else chosen
    if isinstance(kind, str) and kind == "hydro without dampers" and machine.x_transient is None:
        return "x_transient"
    if chosen is not None or not isinstance(machine, Motor) or machine.kind == "synchronous":
        return None
    if machine.hp is None:
        return "hp"
    return "rpm" if 250 < machine.hp <= 1000 and machine.rpm is None else None


def _classed(machine: Generator | Motor, chosen: Any) -> Classed:
    where = f"{type(machine).__name__} {machine.name!r}"
    if isinstance(chosen, list | tuple) and len(chosen) == 2:
        first = as_number(chosen[0], f"{where}: the first multiplier")
        second = None if chosen[1] is None else as_number(chosen[1], f"{where}: the second multiplier")
        if max(first, second or 0) * max(machine.x_subtransient, machine.x2 or 0, machine.x0 or 0) > 5:
            raise CaseError(
                f"{where}: the multipliers {chosen!r} take its reactance above 5 per unit. Give smaller ones, "
                "or None as the second, to leave it out of the interrupting network."
            )
        return Classed(machine, "own multipliers", "set by you", (first, second))
    if chosen is not None and (not isinstance(chosen, str) or chosen not in MULTIPLIERS):
        raise CaseError(f"{where}: there is no class {chosen!r}. {suggest(chosen, MULTIPLIERS)}")
    name, why = (chosen, "set by you") if chosen else _from_nameplate(machine)
    return Classed(machine, name, why, MULTIPLIERS[name])


def _from_nameplate(machine: Generator | Motor) -> tuple[str, str]:
    if isinstance(machine, Generator):
        return machine.kind if machine.kind in MULTIPLIERS else "generator", machine.kind
    if machine.kind == "synchronous":
        return "synchronous motor", "synchronous"
    hp = machine.hp or 0
    if hp > 1000:
        return "large induction", "over 1000 hp"
    if hp > 250 and (machine.rpm or 0) > 1800:
        return "large induction", "over 250 hp, two poles"
    return ("medium induction", "50 hp and up") if hp >= 50 else ("small induction", "under 50 hp")


def rescaled(net: Network, classes: Mapping[str, Classed], which: str) -> Network:
    """The same network with each machine's reactance, and so its resistance, multiplied for this moment."""
    if which not in NETWORKS:
        raise CaseError(f"There is no network {which!r}. {suggest(which, NETWORKS)}")

    def scaled(part: Part) -> Part:
        if not isinstance(part, Generator | Motor) or part.name not in classes:
            return part
        if which == "30-cycle" and isinstance(part, Generator):
            if part.x_transient is None:
                _, *others = (g.name for g in net.generators if g.name in classes and g.x_transient is None)
                raise CaseError(
                    f"Generator {part.name!r} has no x_transient, which the 30-cycle network needs. Add it."
                    + missing_too("x_transient", others)
                )
            return _with_reactance(part, part.x_transient, 1)
        multiplier = None if which == "30-cycle" else classes[part.name].multipliers[NETWORKS.index(which)]
        if multiplier is None:
            return replace(part, in_service=False)
        undamped = classes[part.name].name == "hydro without dampers"
        return _with_reactance(part, (undamped and part.x_transient) or part.x_subtransient, multiplier)

    return net._with(map(scaled, net.parts))


def _with_reactance(machine: Generator | Motor, x: float, multiplier: float) -> Part:
    """The winding's resistance, and its other sequences, do not depend on which reactance is used."""
    own = machine.x_subtransient
    x2, x0 = (multiplier * (other or own) for other in (machine.x2, machine.x0))
    return replace(
        machine, x_subtransient=multiplier * x, x2=x2, x0=x0, x_r=machine.x_r and machine.x_r * x / own
    )
