"""Generators and motors."""

from dataclasses import KW_ONLY, field
from typing import Any, Literal

from coursekit.errors import CaseError
from coursekit.network.equipment.buses import OnOneBus
from coursekit.network.nameplate import (
    Count,
    Impedance,
    Name,
    Percent,
    PerUnit,
    Positive,
    Real,
    Share,
    nameplate,
)
from coursekit.network.typical import fill_typical

KW_PER_HP = 0.746

Connection = Literal["YN", "Y", "D"]


@nameplate
class Machine(OnOneBus):
    """What generators and motors share. Reactances are per unit on one machine's own rating."""

    _: KW_ONLY
    x_subtransient: PerUnit
    mva: Positive | None = None
    kv: Positive | None = None
    x_transient: PerUnit | None = None
    x_synchronous: PerUnit | None = None
    x2: PerUnit | None = None
    x0: PerUnit | None = None
    x_r: Positive | None = None
    connection: Connection = "YN"
    neutral_ohm: Impedance = 0j
    power_factor: Share | None = None
    count: Count = 1
    rpm: Positive | None = None
    ansi_class: str | None = None
    assumed: tuple[str, ...] = ()
    """The keys that were given as "typical"."""

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        return fill_typical(given, getattr(cls, "kind", ""))

    def __post_init__(self) -> None:
        if self.neutral_ohm and self.connection != "YN":
            raise CaseError(
                f"neutral_ohm is given, but connection {self.connection!r} has no grounded neutral. "
                "Set connection = 'YN', or take neutral_ohm out."
            )


@nameplate
class Generator(Machine):
    """A synchronous generator, or `count` equal ones in parallel, each with its own neutral impedance."""

    _: KW_ONLY
    mva: Positive = field()  # required here, with no default inherited
    mw: Real = 0.0
    v_pu: PerUnit = 1.0
    mvar_min: Real | None = None
    mvar_max: Real | None = None
    kind: Literal["turbo", "hydro", "hydro without dampers", "condenser"] = "turbo"
    unit_transformer: Name | None = None
    voltage_range_percent: Percent = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mvar_min is not None and self.mvar_max is not None and self.mvar_min > self.mvar_max:
            raise CaseError("mvar_min is above mvar_max. Swap the two.")

    @property
    def rated_mva(self) -> float:
        return self.mva


@nameplate
class Motor(Machine):
    """A motor, or `count` equal ones. Give `mva`, or else `hp`, `power_factor` and `efficiency`."""

    _: KW_ONLY
    connection: Connection = "Y"
    kind: Literal["induction", "synchronous"] = "induction"
    hp: Positive | None = None
    efficiency: Share | None = None
    mw: Real = 0.0
    mvar: Real = 0.0
    """What each one draws in a power flow."""

    def __post_init__(self) -> None:
        super().__post_init__()
        _ = self.rated_mva

    @property
    def rated_mva(self) -> float:
        if self.mva:
            return self.mva
        if self.hp and self.power_factor and self.efficiency:
            return self.hp * KW_PER_HP / (self.power_factor * self.efficiency) / 1000
        raise CaseError("its rating is incomplete. Give mva, or all of hp, power_factor and efficiency.")
