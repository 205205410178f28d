"""Breakers and fuses. They carry ratings to be checked, and take no part in the circuit."""

import math
from dataclasses import KW_ONLY
from typing import Literal

from coursekit.basics.per_unit import base_ka
from coursekit.errors import CaseError
from coursekit.network.nameplate import Name, Positive, nameplate


@nameplate
class Device:
    name: Name
    bus: Name
    _: KW_ONLY
    interrupting_ka: Positive | None = None
    interrupting_mva: Positive | None = None
    test_x_r: Positive | None = None

    def __post_init__(self) -> None:
        if self.interrupting_ka is None and self.interrupting_mva is None:
            raise CaseError(
                "its rating is missing. Give interrupting_ka, or interrupting_mva for an old one."
            )

    def rating_ka(self, kv: float) -> float:
        """An MVA rating allows more current at a lower voltage, up to the kA rating if there is one too."""
        return min(self.interrupting_ka or math.inf, base_ka(kv, self.interrupting_mva or math.inf))


@nameplate
class Breaker(Device):
    """A circuit breaker at a bus.

    Above 1 kV, give its rated interrupting time in `cycles` and its rating `basis`, and optionally what it can
    close onto, as `momentary_ka` (asymmetrical rms) or `peak_ka`. At low voltage, give its `kind`.
    """

    _: KW_ONLY
    cycles: Literal[2, 3, 5, 8] = 5
    basis: Literal["symmetrical", "total"] = "symmetrical"
    momentary_ka: Positive | None = None
    peak_ka: Positive | None = None
    kind: Literal["power", "fused power", "moulded case"] | None = None


@nameplate
class Fuse(Device):
    """A fuse at a bus, rated in symmetrical current at its `test_x_r`."""
