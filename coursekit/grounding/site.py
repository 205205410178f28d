"""A site: its soil, its grid and the fault that it must carry. Each key has its unit in its name."""

import math
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field
from scipy.spatial import KDTree

from coursekit.errors import CaseError, suggest
from coursekit.grounding.conductor import JOINTS, MATERIALS
from coursekit.grounding.outline import Outline
from coursekit.grounding.soil import Reals, Soil
from coursekit.network.nameplate import Positive, Real, Share, _not_boolean, nameplate
from coursekit.steps import Shown

MOST_CORNERS, MOST_MESHES, MOST_RODS = 100, 500, 5000


def _both_ways(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _corners(value: Any) -> Any:
    if isinstance(value, list | tuple):
        for corner in value:
            if not hasattr(corner, "__len__") or len(corner) != 2:
                raise CaseError(
                    f"holds {corner!r}. Give each corner as [x, y], as in [[0, 0], [70, 0], [70, 70]]."
                )
    return value


@nameplate
class Surface:
    """A thin layer of gravel or asphalt, which raises the resistance under a person's feet."""

    resistivity_ohm_m: Positive
    thickness_m: Positive


@nameplate
class Grid:
    """Conductors round `outline_m` and across it, along both axes.

    `spacing_m` is one value, or one along x and one along y. It is adjusted to fit a whole number of meshes.
    """

    outline_m: Annotated[
        tuple[tuple[Real, Real], ...], Field(max_length=MOST_CORNERS), BeforeValidator(_corners)
    ]
    _: KW_ONLY
    spacing_m: Annotated[tuple[Positive, Positive], BeforeValidator(_both_ways)]
    depth_m: Positive
    diameter_m: Positive
    material: str = "annealed copper"
    joints: str = "welded"

    def __post_init__(self) -> None:
        for key, choices in (("material", MATERIALS), ("joints", JOINTS)):
            if getattr(self, key) not in choices:
                raise CaseError(
                    f"{key} cannot be {getattr(self, key)!r}. {suggest(getattr(self, key), choices)}"
                )
        for spacing, size in zip(self.spacing_m, self._outline.size, strict=True):
            if spacing > size * (1 + 1e-9):
                raise CaseError(
                    f"spacing_m = {spacing:g} is wider than the site, which is {size:g} m that way. Make it smaller."
                )
        if max(self.meshes) > MOST_MESHES:
            raise CaseError(
                f"spacing_m gives {max(self.meshes)} meshes a side, and the limit is {MOST_MESHES}. Check its unit."
            )
        if 2 * self.diameter_m > min(self.depth_m, *self.spacing_m):
            raise CaseError(
                f"diameter_m = {self.diameter_m:g} is not small beside depth_m and spacing_m. Give it in metres."
            )
        if self._outline.area < self.diameter_m * self._outline.perimeter / 4:
            raise CaseError(
                "outline_m is so narrow that its sides would lie on each other. Check its corners."
            )

    @property
    def meshes(self) -> tuple[int, ...]:
        """How many fit along x, and along y."""
        return tuple(
            max(math.floor(size / spacing + 0.5), 1)
            for size, spacing in zip(self._outline.size, self.spacing_m, strict=True)
        )

    def carries(self, needed_mm2: float) -> bool:
        """Whether the conductor has this much section."""
        return math.pi * (500 * self.diameter_m) ** 2 >= needed_mm2

    @cached_property
    def length_m(self) -> float:
        pieces = self._outline.conductors(self.meshes, cut=False)
        return float(np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1).sum())

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self.outline_m)

    def _square_spacing(self, meshes: int) -> tuple[float, float]:
        """The spacing that gives this many meshes along the longer side, as nearly square as will fit."""
        x, y = map(float, self._outline.size)
        return min(max(x, y) / meshes, x), min(max(x, y) / meshes, y)

    @property
    def _spacings(self) -> Reals:
        return np.asarray(self._outline.size / self.meshes)


@nameplate
class Rods:
    """Vertical rods that hang from the grid: spread evenly round the "perimeter", or over its "inner" crossings."""

    count: Annotated[int, Field(ge=0, le=MOST_RODS), BeforeValidator(_not_boolean)]
    _: KW_ONLY
    length_m: Positive
    diameter_m: Positive
    layout: Literal["perimeter", "inner"] = "perimeter"

    def __post_init__(self) -> None:
        if 10 * self.diameter_m > self.length_m:
            raise CaseError(
                f"diameter_m = {self.diameter_m:g} is not small beside length_m. Give it in metres."
            )


@nameplate
class GroundFault:
    """`current_a` is the symmetrical 3 I0. `split_factor` is the share of it that leaves by the soil.

    Without `x_r` there is no dc offset.
    """

    current_a: Positive
    duration_s: Positive
    _: KW_ONLY
    body_kg: Literal[50, 70] = 50
    x_r: Positive | None = None
    hz: Literal[50, 60] = 60
    split_factor: Share = 1.0
    growth_factor: Annotated[Positive, Field(ge=1)] = 1.0

    @property
    def decrement_factor(self) -> float:
        """The rms over the whole fault, offset included, as a multiple of the symmetrical rms."""
        lasts = (self.x_r or 0) / (2 * math.pi * self.hz) / self.duration_s
        return math.sqrt(1 - lasts * math.expm1(-2 / lasts)) if lasts else 1.0

    @property
    def grid_current_a(self) -> float:
        return self.decrement_factor * self.split_factor * self.growth_factor * self.current_a


SECTIONS: dict[str, Any] = {
    "soil": Soil,
    "surface": Surface,
    "grid": Grid,
    "rods": Rods,
    "fault": GroundFault,
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Site(Shown):
    """A site never changes: `change` returns a new one."""

    soil: Soil
    grid: Grid
    fault: GroundFault
    surface: Surface | None = None
    rods: Rods | None = None
    name: str = "Site"
    source: str = ""

    def __post_init__(self) -> None:
        for key, kind in (SECTIONS | {"name": str, "source": str}).items():
            if not isinstance(value := getattr(self, key), kind) and (
                value is not None or key not in ("surface", "rods")
            ):
                raise CaseError(
                    f"{key} is {value!r}. Give {'text' if kind is str else f'a {kind.__name__}(...)'}."
                )
        _ = self._rod_places

    def change(self, section: str, /, **values: Any) -> "Site":
        """This site with new values in one section, as in `site.change("grid", spacing_m=5)`."""
        if section not in list(SECTIONS):
            raise CaseError(f"A site has no section {section!r}. {suggest(section, SECTIONS)}")
        old = getattr(self, section)
        kept = {} if old is None else {field.name: getattr(old, field.name) for field in fields(old)}
        return replace(self, **{section: SECTIONS[section](**kept | values)})

    @property
    def rod_length_m(self) -> float:
        """Of all the rods together."""
        return self.rods.count * self.rods.length_m if self.rods else 0.0

    @property
    def length_m(self) -> float:
        """Of all the buried conductor."""
        return self.grid.length_m + self.rod_length_m

    def __repr__(self) -> str:
        return f"<Site {self.name!r}: {self.grid.length_m:.0f} m of grid, {self.rods.count if self.rods else 0} rods>"

    @cached_property
    def _rod_places(self) -> Reals:
        outline, rods = self.grid._outline, self.rods
        if rods is None or not rods.count:
            return np.empty((0, 2))
        if rods.layout == "perimeter":
            places = outline.along(rods.count)
            # Two may also meet across a narrow part of the outline.
            nearest = np.min(KDTree(places).query(places, k=[2])[0])
            if outline.perimeter / rods.count < 10 * rods.diameter_m or nearest < rods.diameter_m:
                raise CaseError(f"Rods: a count of {rods.count} would stand them side by side. Use fewer.")
            return places
        crossings = outline.crossings(self.grid.meshes)
        if rods.count > len(crossings):
            raise CaseError(
                f"Rods: count is {rods.count}, but the grid has only {len(crossings)} inner "
                f"crossings. Use fewer, or a closer spacing_m."
            )
        if self.grid._spacings.min() < rods.diameter_m:
            raise CaseError(
                f"Rods: diameter_m = {rods.diameter_m:g} is wider than a mesh. Give it in metres."
            )
        return outline.spread(crossings, rods.count)


def require_site(site: object) -> None:
    if not isinstance(site, Site):
        raise CaseError(
            f'{site!r} is not a Site. Make one with ck.load_site("square_with_rods"), or grounding.Site(...).'
        )
