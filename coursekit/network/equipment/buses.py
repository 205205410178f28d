"""A bus, and the utilities and loads that stand on one."""

from dataclasses import KW_ONLY

from coursekit.errors import CaseError
from coursekit.network.equipment.keys import at_most_one
from coursekit.network.nameplate import Name, NotNegative, PerUnit, Positive, Real, nameplate

HIGHEST_KV = 2000


@nameplate
class Bus:
    """A node of the network. `kv` is line to line, and is the bus's base voltage."""

    name: Name
    kv: Positive
    _: KW_ONLY
    in_service: bool = True

    def __post_init__(self) -> None:
        if self.kv > HIGHEST_KV:
            raise CaseError(f"kv = {self.kv:g} looks like volts. Give it in kV: {self.kv / 1000:g}.")


@nameplate
class OnOneBus:
    name: Name
    bus: Name
    _: KW_ONLY
    in_service: bool = True

    @property
    def terminals(self) -> tuple[str, ...]:
        return (self.bus,)


@nameplate
class Utility(OnOneBus):
    """The grid beyond the study, known by its short-circuit power. `sc_mva_lg=0` makes it ungrounded."""

    _: KW_ONLY
    sc_mva: Positive
    sc_mva_lg: NotNegative | None = None
    x_r: Positive | None = None
    v_pu: PerUnit = 1.0
    mw: Real = 0.0
    """What it feeds in, where another utility is the slack."""
    x0_x1: Positive | None = None
    x0_r0: Positive | None = None
    sc_mva_min: Positive | None = None

    def __post_init__(self) -> None:
        at_most_one(self, "sc_mva_lg", "x0_x1")
        if self.x0_r0 and not self.x0_x1:
            raise CaseError("x0_r0 goes with x0_x1. Add that, or take x0_r0 out.")
        if self.sc_mva_min and self.sc_mva_min > self.sc_mva:
            raise CaseError("sc_mva_min is above sc_mva. Swap the two.")
        if self.sc_mva_lg is not None and self.sc_mva_lg >= 1.5 * self.sc_mva:
            raise CaseError(
                f"sc_mva_lg = {self.sc_mva_lg:g} leaves no zero-sequence impedance. It is √3 × kV × the "
                f"line-to-ground kA, and must be below 1.5 × sc_mva = {1.5 * self.sc_mva:g}."
            )


@nameplate
class Load(OnOneBus):
    """A static load. It feeds no fault, and a flat prefault state leaves it out."""

    _: KW_ONLY
    mw: Real = 0.0
    mvar: Real = 0.0
