"""The least conductor that makes a site safe."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral

from scipy.spatial.distance import cdist

from coursekit.errors import CaseError
from coursekit.grounding.formulas import ieee80
from coursekit.grounding.site import Site, require_site
from coursekit.grounding.verdict import Assessment, assess
from coursekit.steps import Derivation, Explained, Step, Table, Text

CLOSEST_M = 2.5
"""The formulas were not checked at any closer spacing."""
MOST_MESHES, MOST_RODS = 50, 200
_NEAR_MISS = 1.05


@dataclass(frozen=True, repr=False)
class Design(Explained):
    """`best` is the assessment of the chosen site, `best.site`; it is None where no design is safe."""

    best: Assessment | None
    steps: Derivation

    def __repr__(self) -> str:
        return f"<Design: {self.best.site!r}>" if self.best else "<Design: none is safe>"


def design(site: Site, *, rod_counts: Iterable[int] | None = None, edition: int = 2000) -> Design:
    """Keep the site's outline, depth and kind of rod, and choose its spacing and its number of rods.

    By default it tries no rods, and rods about one, two, four and eight of their lengths apart. A conductor that
    is too thin is raised to the stock size needed. Each candidate must pass the formulas and the field solver.
    """
    require_site(site)
    needed = ieee80(site, edition=edition).conductor
    if not site.grid.carries(needed.value):
        site = site.change("grid", diameter_m=needed.diameter_m)
    best: Assessment | None = None
    rows = []
    for count in _rod_counts(site, rod_counts):
        options = [
            s
            for s in _spacings(site, count, best.site.length_m if best else math.inf)
            if ieee80(s, edition=edition).safe
        ]
        options.sort(key=lambda option: option.length_m)  # on an L, a closer spacing can take less
        probe = 0
        while options:
            found = assess(options[probe], edition=edition)
            option = found.site
            rows.append(
                (
                    count,
                    float(option.grid._spacings.max()),
                    round(option.length_m),
                    round(found.ieee80.mesh_v),
                    round(found.field.touch_v),
                    "yes" if found.safe else "no",
                )
            )
            if found.safe:
                best, options = found, options[:probe]
            else:
                # Wider spacings would fail too, unless this was close: the meshes fit each outline a little unevenly.
                options = options[: probe * _nearly_safe(found)] + options[probe + 1 :]
            # If the widest fails, see whether the closest passes before halving the range between them.
            probe = len(options) - 1 if probe == 0 else len(options) // 2

    tried = Table(
        ("Rods", "Spacing, m", "Conductor, m", "Mesh, formula, V", "Touch, field, V", "Safe"), tuple(rows)
    )
    why = (
        "For each number of rods, the formulas rule out the wide spacings. The field solver then checks "
        "those that could beat the best so far."
    )
    steps = [
        Step(
            "search",
            "Search",
            Text(why if rows else "No spacing passes even the formulas, with any of these rods."),
            (tried,) * bool(rows),
        )
    ]
    if best is None:
        advice = (
            "No spacing down to @closest m is safe with these rods. Clear the fault sooner, lay "
            "gravel, lower the grid's share of "
            "the current, use longer rods, or take in more ground."
        )
        return Design(
            None,
            Derivation(
                "Design",
                (
                    *steps,
                    Step(
                        "none", "There is no safe design", Text(advice, {"closest": round(_closest(site), 2)})
                    ),
                ),
            ),
        )
    return Design(
        best,
        Derivation(
            "Design",
            (*steps, Step("layout", "The least conductor that is safe", Text(""), (best.site,)), *best.steps),
        ),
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
    outline = site.grid._outline

    def miss(count: int) -> tuple[float, float]:
        return cdist(outline.corners, outline.along(count)).min(axis=1).max().round(3), abs(count - about)

    return (
        min(range(math.ceil(about / 1.5), math.floor(1.5 * about) + 1), key=miss, default=0) if about else 0
    )


def _closest(site: Site) -> float:
    size = site.grid._outline.size
    return float(min(max(CLOSEST_M, size.max() / MOST_MESHES), size.max()))


def _spacings(site: Site, rods: int, longest: float) -> Iterator[Site]:
    """Each spacing that takes less conductor than `longest`."""
    size = site.grid._outline.size
    bare = site.change("rods", count=0) if site.rods else site
    for meshes in range(1, math.floor(size.max() / _closest(site) + 1e-9) + 1):
        try:
            option = bare.change("grid", spacing_m=site.grid._square_spacing(meshes))
            option = option.change("rods", count=rods) if rods else option
        except CaseError:  # there is no room for these rods, or for this conductor
            continue
        if option.length_m < longest:
            yield option
