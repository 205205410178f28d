"""Lines, bare impedances, and the coupling between them."""

from dataclasses import KW_ONLY
from typing import Annotated

from pydantic import PlainValidator

from coursekit.basics.phasors import as_complex
from coursekit.errors import CaseError
from coursekit.network.equipment.keys import at_most_one, check_signs, exactly_one
from coursekit.network.nameplate import LARGEST, SMALLEST, Complex, Name, Positive, Signed, nameplate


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
        at_most_one(self, "b_us", "b_pu")
        check_signs(self, "b_us", "b_pu")
        for key in filter(None, (self.impedance_key(1), self.impedance_key(0))):
            check_signs(self, key)
            if abs(getattr(self, key)) < SMALLEST:
                raise CaseError(
                    f"{key} is zero, or nearly. Give the real impedance, or make its two buses one."
                )
            if key.endswith("per_km") and self.length_km is None:
                raise CaseError(f"{key} needs a length. Add length_km.")

    def impedance_key(self, sequence: int) -> str | None:
        """The key that holds this sequence's impedance, or None where the zero sequence is not given."""
        if sequence == 0:
            return at_most_one(self, "z0_ohm", "z0_pu", "z0_ohm_per_km")
        return exactly_one(self, "z1_ohm", "z1_pu", "z1_ohm_per_km")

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
            exactly_one(self, "z0_ohm", "z0_pu")
        elif at_most_one(self, "z0_ohm", "z0_pu"):
            raise CaseError("z1_pu couples equivalents, and z0_ohm or z0_pu couples lines. Keep one of them.")
        if self.first == self.second:
            raise CaseError("a line cannot be coupled to itself. Name two different lines.")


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
