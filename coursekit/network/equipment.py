"""Equipment as its nameplate describes it. Each key carries its unit in its name."""

from dataclasses import KW_ONLY, field
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PlainValidator

from coursekit.basics.phasors import as_complex
from coursekit.errors import CaseError
from coursekit.network.devices import Breaker, Device, Fuse
from coursekit.network.nameplate import (
    LARGEST,
    SMALLEST,
    Complex,
    Count,
    Impedance,
    Name,
    NotNegative,
    Percent,
    PerUnit,
    Positive,
    Real,
    Share,
    Signed,
    is_negative,
    nameplate,
)
from coursekit.network.typical import fill_typical
from coursekit.network.vector_group import GROUNDED, VectorGroup, parse_three_windings, parse_vector_group

KW_PER_HP = 0.746
_HIGHEST_KV = 2000

Connection = Literal["YN", "Y", "D"]
SIDES = ("hv", "mv", "lv")
PAIRS = ("hm", "hl", "ml")


def _at_most_one(item: object, *keys: str) -> str | None:
    given = [key for key in keys if getattr(item, key) is not None]
    if len(given) > 1:
        raise CaseError(f"{given[0]} and {given[1]} say the same thing. Keep one of them.")
    return given[0] if given else None


def _exactly_one(item: object, *keys: str) -> str:
    key = _at_most_one(item, *keys)
    if key is None:
        raise CaseError(f"its impedance is missing. Give {' or '.join(keys)}.")
    return key


def _check_signs(item: "Line | Transformer", *keys: str) -> None:
    """A minus sign is a slip, unless the branch is marked as standing for no single piece of equipment."""
    for key in () if item.reduced else keys:
        if (value := getattr(item, key)) is not None and is_negative(value):
            what = "has a negative resistance" if isinstance(value, complex) else "is negative"
            raise CaseError(
                f"{key} = {value:g} {what}. Check its sign, or set reduced = true if this is a branch of a "
                "reduced network or of a star equivalent."
            )


def _vector_group(text: str) -> str:
    hv, lv, clock = parse_vector_group(text)
    return f"{hv}{lv.lower()}{clock}"


def _three_windings(text: str) -> str:
    (hv, _), *others = parse_three_windings(text)
    return hv + "".join(f"{winding.lower()}{clock}" for winding, clock in others)


@nameplate
class Bus:
    """A node of the network. `kv` is line to line, and is the bus's base voltage."""

    name: Name
    kv: Positive
    _: KW_ONLY
    in_service: bool = True

    def __post_init__(self) -> None:
        if self.kv > _HIGHEST_KV:
            raise CaseError(f"kv = {self.kv:g} looks like volts. Give it in kV: {self.kv / 1000:g}.")


@nameplate
class _OnOneBus:
    name: Name
    bus: Name
    _: KW_ONLY
    in_service: bool = True

    @property
    def terminals(self) -> tuple[str, ...]:
        return (self.bus,)


@nameplate
class Utility(_OnOneBus):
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
        _at_most_one(self, "sc_mva_lg", "x0_x1")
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
class Machine(_OnOneBus):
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


@nameplate
class Load(_OnOneBus):
    """A static load. It feeds no fault, and a flat prefault state leaves it out."""

    _: KW_ONLY
    mw: Real = 0.0
    mvar: Real = 0.0


@nameplate
class Line:
    """A line, cable or reactor. Give each impedance in ohms, in per unit, or in ohms per km.

    `b_us` or `b_pu` is the whole line's charging susceptance, in microsiemens or per unit.
    `reduced` marks a branch of a reduced network, whose resistance and charging may be negative.
    """

    name: Name
    from_bus: Name
    to_bus: Name
    _: KW_ONLY
    z1_ohm: Complex | None = None
    z0_ohm: Complex | None = None
    z1_pu: Complex | None = None
    z0_pu: Complex | None = None
    z1_ohm_per_km: Complex | None = None
    z0_ohm_per_km: Complex | None = None
    length_km: Positive | None = None
    b_us: Signed | None = None
    b_pu: Signed | None = None
    reduced: bool = False
    in_service: bool = True

    def __post_init__(self) -> None:
        _at_most_one(self, "b_us", "b_pu")
        _check_signs(self, "b_us", "b_pu")
        for key in filter(None, (self.impedance_key(1), self.impedance_key(0))):
            _check_signs(self, key)
            if abs(getattr(self, key)) < SMALLEST:
                raise CaseError(
                    f"{key} is zero, or nearly. Give the real impedance, or make its two buses one."
                )
            if key.endswith("per_km") and self.length_km is None:
                raise CaseError(f"{key} needs a length. Add length_km.")

    def impedance_key(self, sequence: int) -> str | None:
        """The key that holds this sequence's impedance, or None where the zero sequence is not given."""
        if sequence == 0:
            return _at_most_one(self, "z0_ohm", "z0_pu", "z0_ohm_per_km")
        return _exactly_one(self, "z1_ohm", "z1_pu", "z1_ohm_per_km")

    @property
    def terminals(self) -> tuple[str, ...]:
        return (self.from_bus, self.to_bus)


@nameplate
class Mutual:
    """Zero-sequence coupling between two lines that run side by side from their `from_bus`.

    `z1_pu` instead couples two equivalents in the positive and negative sequences, as in a textbook's element list.
    """

    first: Name
    second: Name
    _: KW_ONLY
    z0_ohm: Complex | None = None
    z0_pu: Complex | None = None
    z1_pu: Complex | None = None

    def __post_init__(self) -> None:
        if self.z1_pu is None:
            _exactly_one(self, "z0_ohm", "z0_pu")
        elif _at_most_one(self, "z0_ohm", "z0_pu"):
            raise CaseError("z1_pu couples equivalents, and z0_ohm or z0_pu couples lines. Keep one of them.")
        if self.first == self.second:
            raise CaseError("a line cannot be coupled to itself. Name two different lines.")


@nameplate
class Transformer:
    """A two-winding transformer. Percentages are on its own rating; `tap` multiplies the high-side turns.

    With `shift_degrees` it is a phase shifter: the low side lags by that much more than its vector group says.
    `reduced` marks a branch of a reduced network or of a star equivalent, whose R and X may be negative.
    """

    name: Name
    hv_bus: Name
    lv_bus: Name
    _: KW_ONLY
    mva: Positive
    x_percent: Signed | None = None
    z_percent: Positive | None = None
    r_percent: Signed | None = None
    x_r: Positive | None = None
    x0_percent: Signed | None = None
    r0_percent: Signed | None = None
    hv_kv: Positive | None = None
    lv_kv: Positive | None = None
    tap: Positive = 1.0
    shift_degrees: Annotated[Real, Field(ge=-180, le=180)] = 0.0
    vector_group: Annotated[str, AfterValidator(_vector_group)] = "YNyn0"
    hv_neutral_ohm: Impedance = 0j
    lv_neutral_ohm: Impedance = 0j
    on_load_taps: bool = False
    tap_range_percent: Percent = 0.0
    reduced: bool = False
    in_service: bool = True

    def __post_init__(self) -> None:
        _exactly_one(self, "x_percent", "z_percent")
        _at_most_one(self, "r_percent", "x_r")
        _check_signs(self, "x_percent", "r_percent", "x0_percent", "r0_percent")
        for key in ("x_percent", "x0_percent"):
            if getattr(self, key) == 0:
                raise CaseError(f"{key} is zero. Give the leakage reactance, which every transformer has.")
        if self.z_percent and self.r_percent and abs(self.r_percent) >= self.z_percent:
            raise CaseError("r_percent is only a part of z_percent. Make it the smaller of the two.")
        _check_windings(self, {"hv": self.windings.hv, "lv": self.windings.lv})

    @property
    def windings(self) -> VectorGroup:
        return parse_vector_group(self.vector_group)

    @property
    def terminals(self) -> tuple[str, ...]:
        return (self.hv_bus, self.lv_bus)


@nameplate
class ThreeWindingTransformer:
    """A transformer with high-, medium- and low-voltage windings, tested two at a time.

    `mva` rates every winding that has no rating of its own. Each pair's percentages are on the smaller of its
    two ratings: `x_hm_percent` is between the high and medium windings, and so on.
    """

    name: Name
    hv_bus: Name
    mv_bus: Name
    lv_bus: Name
    _: KW_ONLY
    mva: Positive
    x_hm_percent: Positive
    x_hl_percent: Positive
    x_ml_percent: Positive
    mv_mva: Positive | None = None
    lv_mva: Positive | None = None
    x_r: Positive | None = None
    r_hm_percent: NotNegative | None = None
    r_hl_percent: NotNegative | None = None
    r_ml_percent: NotNegative | None = None
    x0_hm_percent: Positive | None = None
    x0_hl_percent: Positive | None = None
    x0_ml_percent: Positive | None = None
    r0_hm_percent: NotNegative | None = None
    r0_hl_percent: NotNegative | None = None
    r0_ml_percent: NotNegative | None = None
    hv_kv: Positive | None = None
    mv_kv: Positive | None = None
    lv_kv: Positive | None = None
    tap: Positive = 1.0
    vector_group: Annotated[str, AfterValidator(_three_windings)] = "YNyn0d1"
    hv_neutral_ohm: Impedance = 0j
    mv_neutral_ohm: Impedance = 0j
    lv_neutral_ohm: Impedance = 0j
    in_service: bool = True

    def __post_init__(self) -> None:
        for pair in PAIRS:
            _at_most_one(self, f"r_{pair}_percent", "x_r")
        # Any three coils satisfy this. Otherwise some pattern of currents would store negative energy.
        roots = {pair: (getattr(self, f"x_{pair}_percent") / self.pair_mva(pair)) ** 0.5 for pair in PAIRS}
        if 2 * max(roots.values()) >= sum(roots.values()) * (1 - 1e-9):
            raise CaseError(
                f"x_{max(PAIRS, key=roots.__getitem__)}_percent is too large beside the other two tests for any real "
                "transformer. Give each on the smaller rating of its two windings, and check mv_mva and lv_mva."
            )
        _check_windings(
            self, {side: winding for side, (winding, _) in zip(SIDES, self.windings, strict=True)}
        )

    def pair_mva(self, pair: str) -> float:
        """A test between two windings is made at the smaller one's rating."""
        return min({"h": self.mva, "m": self.mv_mva, "l": self.lv_mva}[letter] or self.mva for letter in pair)

    @property
    def windings(self) -> tuple[tuple[str, int], ...]:
        """Each winding's connection, and its lag behind the high side in steps of 30°."""
        return parse_three_windings(self.vector_group)

    @property
    def terminals(self) -> tuple[str, ...]:
        return (self.hv_bus, self.mv_bus, self.lv_bus)


def _check_windings(item: Transformer | ThreeWindingTransformer, windings: dict[str, str]) -> None:
    if not 0.5 <= item.tap <= 2:
        raise CaseError(f"tap = {item.tap:g} is not a turns multiplier. A tap of +5% is tap = 1.05.")
    for side, winding in windings.items():
        if getattr(item, key := f"{side}_neutral_ohm") and winding not in GROUNDED:
            raise CaseError(
                f"{key} is given, but that winding of {item.vector_group} has no grounded neutral. "
                f"Choose a vector_group with an N on that side, or take {key} out."
            )


@nameplate
class GroundingTransformer(_OnOneBus):
    """A zigzag winding that gives a bus a neutral. It draws only zero-sequence current, through `z0_ohm` in each phase."""

    _: KW_ONLY
    z0_ohm: Impedance
    neutral_ohm: Impedance = 0j

    def __post_init__(self) -> None:
        if abs(self.z0_ohm + 3 * self.neutral_ohm) < SMALLEST:
            raise CaseError("z0_ohm is zero. Give the zero-sequence impedance of each phase.")


def _impedance_or_open(value: object) -> complex | str:
    if isinstance(value, str) and value.strip().lower() == "open":
        return "open"
    if not SMALLEST <= abs(z := as_complex(value)) <= LARGEST:
        raise CaseError(f'cannot be {z:g}. Give the real impedance, or "open" for no path.')
    return z


_OrOpen = Annotated[complex | str, PlainValidator(_impedance_or_open)]


@nameplate
class Equivalent:
    """Bare per-unit impedances from `bus` to `to_bus`, or to the reference, where they count as a source.

    Each may be "open". `z2_pu` defaults to `z1_pu`. Without `z0_pu`, ground faults that depend on it are unknown.
    """

    name: Name
    bus: Name
    to_bus: Name | None = None
    _: KW_ONLY
    z1_pu: _OrOpen
    z2_pu: _OrOpen | None = None
    z0_pu: _OrOpen | None = None
    in_service: bool = True

    def __post_init__(self) -> None:
        if self.z2_pu is not None and (self.z1_pu == "open") != (self.z2_pu == "open"):
            raise CaseError(
                "only one of z1_pu and z2_pu is open, which no balanced equipment can be. Check the two."
            )

    @property
    def terminals(self) -> tuple[str, ...]:
        return (self.bus,) if self.to_bus is None else (self.bus, self.to_bus)


def is_source(item: object) -> bool:
    """Whether it keeps its bus live. A motor does not."""
    if isinstance(item, Equivalent):
        return item.to_bus is None and item.z1_pu != "open"
    return isinstance(item, Utility | Generator)


Equipment = (
    Utility
    | Generator
    | Transformer
    | ThreeWindingTransformer
    | GroundingTransformer
    | Line
    | Equivalent
    | Motor
    | Load
)
Part = Bus | Equipment | Mutual | Device

KINDS: dict[str, type[Part]] = {
    "bus": Bus,
    "utility": Utility,
    "generator": Generator,
    "transformer": Transformer,
    "three_winding_transformer": ThreeWindingTransformer,
    "grounding_transformer": GroundingTransformer,
    "line": Line,
    "equivalent": Equivalent,
    "mutual": Mutual,
    "motor": Motor,
    "load": Load,
    "breaker": Breaker,
    "fuse": Fuse,
}
"""Each kind of part, under the key that a case file gives its list."""
