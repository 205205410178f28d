"""Uniform or two-layer soil, and the images that stand for its boundaries. Depths are positive downwards."""

import math
from dataclasses import KW_ONLY
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import NDArray

from coursekit.errors import CaseError
from coursekit.network.nameplate import Positive, nameplate

Reals = NDArray[np.float64]

WIDEST_CONTRAST = 1000
_SMALLEST_IMAGE = 1e-9
_EXACT_IMAGES, _STAND_INS = 8, 28


class Images(NamedTuple):
    """A source at depth z has an image at `sign` × z + `shift`, of this `weight` in Ω·m, in a soil without end."""

    weight: Reals
    sign: Reals
    shift: Reals


@lru_cache(maxsize=16)
def _bounces(k: float) -> tuple[Reals, Reals]:
    """Each n, and its weight Kⁿ.

    A strong contrast needs thousands. The effect of a far image is a smooth function of log n, so it can be
    interpolated from a few stand-ins, which then carry the weight of them all.
    """
    n = np.arange(math.ceil(math.log(_SMALLEST_IMAGE) / math.log(abs(k))) + 1.0)
    if len(n) <= _EXACT_IMAGES + _STAND_INS:
        return n, k**n
    near, far, nodes = n[:_EXACT_IMAGES], n[_EXACT_IMAGES:], chebpts1(_STAND_INS)
    span = math.log(far[-1] / far[0])
    moments = k**far @ chebvander(2 * np.log(far / far[0]) / span - 1, _STAND_INS - 1)
    weights = np.linalg.solve(chebvander(nodes, _STAND_INS - 1).T, moments)
    return np.append(near, far[0] * np.exp(span * (nodes + 1) / 2)), np.append(k**near, weights)


@nameplate
class Soil:
    """Uniform soil, or with the other two values an upper layer on a lower one that goes down for ever."""

    resistivity_ohm_m: Positive
    _: KW_ONLY
    upper_thickness_m: Positive | None = None
    lower_resistivity_ohm_m: Positive | None = None

    def __post_init__(self) -> None:
        if (self.upper_thickness_m is None) != (self.lower_resistivity_ohm_m is None):
            raise CaseError(
                "upper_thickness_m and lower_resistivity_ohm_m go together. Give both, or neither."
            )
        if not 1 / WIDEST_CONTRAST <= self.lower / self.resistivity_ohm_m <= WIDEST_CONTRAST:
            raise CaseError(
                f"lower_resistivity_ohm_m differs from the upper layer's more than {WIDEST_CONTRAST} times. Check it."
            )

    @property
    def lower(self) -> float:
        return self.lower_resistivity_ohm_m or self.resistivity_ohm_m

    @property
    def reflection(self) -> float:
        """K: towards +1 over rock, and -1 over wet ground."""
        return (self.lower - self.resistivity_ohm_m) / (self.lower + self.resistivity_ohm_m)

    @property
    def boundary(self) -> float:
        """The depth at which the resistivity changes."""
        return self.upper_thickness_m if self.upper_thickness_m and self.reflection else math.inf

    def images(self, source_is_low: bool, point_is_low: bool) -> Images:
        """The surface and the boundary are two mirrors, and each bounce off the boundary weakens an image by K."""
        upper, k = self.resistivity_ohm_m, self.reflection
        if not k:
            return Images(np.full(2, upper), np.array([1.0, -1]), np.zeros(2))
        n, fade = _bounces(k)
        away, one = 2 * self.boundary * n, np.ones(len(n))
        if source_is_low and point_is_low:
            own = (np.array([1, -k]) * self.lower, np.array([1.0, -1]), np.array([0, 2 * self.boundary]))
            families = [own, (self.lower * (1 - k**2) * fade, -one, -away)]
        elif source_is_low or point_is_low:
            through = upper * (1 + k) * fade
            families = [(through, one, away if source_is_low else -away), (through, -one, -away)]
        else:
            families = [
                (upper * fade[s:], sign * one[s:], side * away[s:])
                for sign in (1, -1)
                for side, s in ((1, 0), (-1, 1))
            ]
        return Images(*map(np.concatenate, zip(*families, strict=True)))

    def point_potential(self, distance: Reals, source_depth: float, depth: float) -> Reals:
        """The volts from one ampere at a point, at these horizontal distances."""
        weight, sign, shift = self.images(source_depth > self.boundary, depth > self.boundary)
        return np.asarray(
            (1 / np.hypot.outer(distance, sign * source_depth + shift - depth)) @ weight / (4 * np.pi)
        )
