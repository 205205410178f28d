"""Transformers of two windings and of three, and grounding transformers."""

from dataclasses import KW_ONLY
from typing import Annotated

from pydantic import AfterValidator, Field

from coursekit.errors import CaseError
from coursekit.network.equipment.buses import OnOneBus
from coursekit.network.equipment.keys import at_most_one, check_signs, exactly_one
from coursekit.network.nameplate import (
    SMALLEST,
    Impedance,
    Name,
    NotNegative,
    Percent,
    Positive,
    Real,
    Signed,
    nameplate,
)
from coursekit.network.vector_group import (
    GROUNDED,
    VectorGroup,
    parse_three_windings,
    parse_vector_group,
    standard_group,
    standard_three_windings,
)

SIDES = ("hv", "mv", "lv")
PAIRS = ("hm", "hl", "ml")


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
    vector_group: Annotated[str, AfterValidator(standard_group)] = "YNyn0"
    hv_neutral_ohm: Impedance = 0j
    lv_neutral_ohm: Impedance = 0j
    on_load_taps: bool = False
    tap_range_percent: Percent = 0.0
    reduced: bool = False
    in_service: bool = True

    def __post_init__(self) -> None:
        exactly_one(self, "x_percent", "z_percent")
        at_most_one(self, "r_percent", "x_r")
        check_signs(self, "x_percent", "r_percent", "x0_percent", "r0_percent")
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
    vector_group: Annotated[str, AfterValidator(standard_three_windings)] = "YNyn0d1"
    hv_neutral_ohm: Impedance = 0j
    mv_neutral_ohm: Impedance = 0j
    lv_neutral_ohm: Impedance = 0j
    in_service: bool = True

    def __post_init__(self) -> None:
        for pair in PAIRS:
            at_most_one(self, f"r_{pair}_percent", "x_r")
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
class GroundingTransformer(OnOneBus):
    """A zigzag winding that gives a bus a neutral. It draws only zero-sequence current, through `z0_ohm` in each phase."""

    _: KW_ONLY
    z0_ohm: Impedance
    neutral_ohm: Impedance = 0j

    def __post_init__(self) -> None:
        if abs(self.z0_ohm + 3 * self.neutral_ohm) < SMALLEST:
            raise CaseError("z0_ohm is zero. Give the zero-sequence impedance of each phase.")
