"""The least conductor that makes a site safe."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Integral

from scipy.spatial.distance import cdist

from coursekit.errors import CaseError
from coursekit.grounding.formulas import ieee80
from coursekit.grounding.outline import Outline
from coursekit.grounding.site import Site, require_site
from coursekit.grounding.verdict import Assessment, assess
from coursekit.steps import Derivation, Explained, Step, Table, Text

CLOSEST_M = 2.5
"""The formulas were not checked at any closer spacing."""
MOST_MESHES, MOST_RODS = 50, 200
_NEAR_MISS = 1.05
_HEADINGS = ("Rods", "Spacing, m", "Conductor, m", "Mesh, formula, V", "Touch, field, V", "Safe")


@dataclass(frozen=True, repr=False)
class Design(Explained):
    """`best` is the assessment of the chosen site, `best.site`; it is None where no design is safe."""

    best: Assessment | None
    steps: Derivation

    def __repr__(self) -> str:
        return f"<Design: {self.best.site!r}>" if self.best else "<Design: none is safe>"


def design(site: Site, *, rod_counts: Iterable[int] | None = None, edition: int = 2000) -> Design:
    """Keep the site's outline, depth and kind of rod, and choose its spacing and its number of rods.

    By default it tries no rods, and rods about one, two, four and eight of their lengths apart. Then it trades rods
    against meshes near the best of those. A conductor that is too thin is raised to the stock size needed. Each
    candidate must pass the formulas and the field solver.
    """
    require_site(site)
    needed = ieee80(site, edition=edition).conductor
    if not site.grid.carries(needed.value):
        site = site.change("grid", diameter_m=needed.diameter_m)
    search = _Search(site, edition)
    for count in _rod_counts(site, rod_counts):
        search.halve(s for meshes in _mesh_counts(site) for s in search.layouts(meshes, [count]))
    if rod_counts is None and site.rods:
        every = range(int(min(2 * site.grid._outline.perimeter / site.rods.length_m, MOST_RODS)) + 1)
        # Safety grows steadily with the counts that reach the corners, and only by fits with the rest.
        search.trade_rods_for_meshes(sorted({_on_corners(site, count) for count in every}))
        search.trade_rods_for_meshes(list(every))

    why = (
        "The formulas rule out the sparse layouts. The field solver then checks those that could beat the best so far."
        if search.rows
        else "No spacing passes even the formulas, with any of these rods."
    )
    tried = Table(_HEADINGS, tuple(search.rows.values()))
    steps = [Step("search", "Search", Text(why), (tried,) * bool(search.rows))]
    if best := search.best:
        steps += [Step("layout", "The least conductor that is safe", Text(""), (best.site,)), *best.steps]
    else:
        steps.append(Step("none", "There is no safe design", _advice(site)))
    return Design(best, Derivation("Design", tuple(steps)))


class _Search:
    """The best layout so far, and a row for each that the field solver has tried."""

    def __init__(self, site: Site, edition: int) -> None:
        self.site, self.edition = site, edition
        self.best: Assessment | None = None
        self.rows: dict[Site, tuple[float | str, ...]] = {}

    def halve(self, layouts: Iterable[Site], from_most: bool = False) -> bool:
        """Look for the lightest safe one of a series that grows safer as it grows heavier. Says if one beat the best."""
        before = self.best
        options = [s for s in layouts if s not in self.rows and ieee80(s, edition=self.edition).safe]
        options.sort(key=lambda option: option.length_m)  # on an L, a closer spacing can take less
        probe = len(options) - 1 if from_most else 0
        while options:
            found = self._try(options[probe])
            if found.safe:
                self.best, options = found, options[:probe]
            else:
                # Lighter ones would fail too, unless this was close: meshes fit each outline a little unevenly.
                options = options[: probe * (not from_most and _nearly_safe(found))] + options[probe + 1 :]
            # If the lightest fails, see whether the heaviest passes before halving the range between them.
            probe = len(options) - 1 if probe == 0 else len(options) // 2
        return self.best is not before

    def trade_rods_for_meshes(self, counts: list[int]) -> None:
        """Take rods from the best layout. Then try fewer meshes, and more, until three in a row gain nothing."""
        if self.best is None:
            return
        start = max(self.best.site.grid.meshes)
        for series in (range(start, 0, -1), _mesh_counts(self.site)[start:]):
            idle = 0
            for meshes in series:
                gained = self.halve(self.layouts(meshes, counts), from_most=True)
                if (idle := 0 if gained else idle + 1) == 3:
                    break

    def layouts(self, meshes: int, counts: Iterable[int]) -> Iterator[Site]:
        """Those that take less conductor than the best so far, and have room for their rods and conductor."""
        site, longest = self.site, self.best.site.length_m if self.best else math.inf
        try:
            grid = replace(site.grid, spacing_m=site.grid._square_spacing(meshes))
        except CaseError:
            return
        for count in counts:
            if grid.length_m + (count * site.rods.length_m if site.rods else 0) < longest:
                with suppress(CaseError):
                    yield replace(site, grid=grid, rods=site.rods and replace(site.rods, count=count))

    def _try(self, option: Site) -> Assessment:
        found = assess(option, edition=self.edition)
        self.rows[option] = (
            len(option._rod_places),
            float(option.grid._spacings.max()),
            *map(round, (option.length_m, found.ieee80.mesh_v, found.field.touch_v)),
            "yes" if found.safe else "no",
        )
        return found


def _advice(site: Site) -> Text:
    rods = "use longer rods" if site.rods else "add a rods section for the search to draw on"
    surface = "lay thicker gravel or asphalt" if site.surface else "lay gravel"
    return Text(
        f"No spacing down to @closest m is safe {'with these rods' if site.rods else 'without rods'}. Clear the fault "
        f"sooner, {surface}, lower the grid's share of the current, {rods}, or take in more ground.",
        {"closest": round(_closest(site), 2)},
    )


def _nearly_safe(found: Assessment) -> bool:
    field, limits = found.field, found.ieee80
    return max(field.touch_v / limits.touch_limit_v, field.step_v / limits.step_limit_v) < _NEAR_MISS


def _rod_counts(site: Site, given: Iterable[int] | None) -> list[int]:
    if given is None:
        most = site.grid._outline.perimeter / site.rods.length_m if site.rods else 0
        return sorted(
            {0, *(_on_corners(site, min(most / apart, MOST_RODS)) for apart in (1, 2, 4, 8))}, reverse=True
        )
    counts = list(given) if isinstance(given, Iterable) else []
    if not counts or not all(isinstance(count, Integral) and int(count) >= 0 for count in counts):
        raise CaseError(f"rod_counts is {given!r}. Give a list of whole numbers, such as [0, 20, 40].")
    if site.rods is None and any(counts):
        raise CaseError(
            "The site has no rods to copy. Add a rods section, with their length_m and diameter_m."
        )
    return sorted(set(map(int, counts)), reverse=True)


def _on_corners(site: Site, about: float) -> int:
    """A count near this one that, spread evenly, comes nearest to a rod on every corner, where rods do most."""
    near = range(math.ceil(about / 1.5), math.floor(1.5 * about) + 1) if about else ()
    return min(near, key=lambda count: (_miss(site.grid._outline, count), abs(count - about)), default=0)


@lru_cache(maxsize=1024)
def _miss(outline: Outline, count: int) -> float:
    return float(cdist(outline.corners, outline.along(count)).min(axis=1).max().round(3))


def _closest(site: Site) -> float:
    size = site.grid._outline.size
    return float(min(max(CLOSEST_M, size.max() / MOST_MESHES), size.max()))


def _mesh_counts(site: Site) -> range:
    """Along the longer side."""
    return range(1, math.floor(site.grid._outline.size.max() / _closest(site) + 1e-9) + 1)
