"""Seeded ground-grid sites, ordinary and odd, and the worst voltages on them by brute force."""

import numpy as np

from coursekit.grounding import Grid, GroundFault, Rods, Site, Soil, Surface


def rectangle(x, y):
    return [(0, 0), (x, 0), (x, y), (0, y)]


def ell(x, y, notch_x, notch_y):
    return [(0, 0), (x, 0), (x, notch_y), (notch_x, notch_y), (notch_x, y), (0, y)]


def site_of(outline, spacing, *, depth=0.5, diameter=0.01, soil=None, amperes=1000, **others):
    grid = Grid(outline, spacing_m=spacing, depth_m=depth, diameter_m=diameter)
    return Site(soil=soil or Soil(100), grid=grid, fault=GroundFault(amperes, 0.5), **others)


def layers(upper, thickness, lower):
    return Soil(upper, upper_thickness_m=thickness, lower_resistivity_ohm_m=lower)


def ordinary_site(seed):
    rng = np.random.default_rng(seed)
    x, y, a, b = *rng.uniform(15, 50, 2), *rng.uniform(0.25, 0.75, 2)
    turns = np.sort(np.arange(7) + rng.uniform(0, 0.8, 7)) * 2 * np.pi / 7
    blob = np.column_stack([x * np.cos(turns), y * np.sin(turns)]) * rng.uniform(0.3, 0.6, (7, 1))
    outline = (rectangle(x, y), ell(x, y, a * x, b * y), [(0, 0), (x, b * y / 2), (a * x, y)], blob)[seed % 4]
    spacing = np.ptp(outline, axis=0) / rng.integers(1, 13, 2)
    soil = layers(100, rng.uniform(0.3, 6), 100 * 10 ** rng.uniform(-1.3, 1.3)) if seed % 3 == 0 else None
    site = site_of(np.array(outline).tolist(), spacing.tolist(), depth=rng.uniform(0.25, 1.5), soil=soil)
    layout, count = ("perimeter", "inner")[rng.integers(2)], int(rng.choice([0, 3, 4, 9, 20, 60]))
    if layout == "inner":
        count = min(count, len(site.grid._outline.crossings(site.grid.meshes)))
    return site.change("rods", count=count, length_m=rng.uniform(2, 12), diameter_m=0.016, layout=layout)


RODS = Rods(4, length_m=3, diameter_m=0.016)
ODD_SITES = {
    "tiny": lambda: site_of(rectangle(0.3, 0.2), 0.1, depth=0.1),
    "huge": lambda: site_of(rectangle(20_000, 9000), 3000),
    "one mesh": lambda: site_of(rectangle(30, 30), 30, rods=Rods(1, length_m=3, diameter_m=0.016)),
    "long and narrow": lambda: site_of(rectangle(900, 1), (100, 1)),
    "sliver": lambda: site_of([(0, 0), (40, 40), (40, 41)], 10),
    "nearly on a line": lambda: site_of(ell(40, 40, 20.00001, 20.002), 10),
    "nearly along a line": lambda: site_of([(0, 0), (40, 0), (40, 19.999), (20.002, 20.001), (19.999, 40), (0, 40)], 10),
    "a corner twice over": lambda: site_of([(0, 0), (20, 0), (20, 1e-5), (20, 20), (0, 20), (0, 0)], 10),
    "on rock": lambda: site_of(rectangle(20, 20), 10, soil=layers(10, 0.6, 10_000), rods=RODS),
    "on sea water": lambda: site_of(rectangle(20, 20), 10, soil=layers(1000, 1, 1), rods=RODS),
    "under a skin": lambda: site_of(rectangle(20, 20), 10, soil=layers(10, 0.01, 10_000)),
    "on the boundary": lambda: site_of(rectangle(20, 20), 10, soil=layers(300, 0.5, 30), rods=RODS),
    "thick conductor": lambda: site_of(rectangle(4, 4), 0.5, diameter=0.2),
    "thick rods": lambda: site_of(rectangle(12, 12), 3, rods=Rods(4, length_m=6, diameter_m=0.6)),
    "thick rods that are not there": lambda: site_of(rectangle(12, 12), 3, rods=Rods(0, length_m=6, diameter_m=0.6)),
    "deep": lambda: site_of(rectangle(10, 10), 5, depth=50, surface=Surface(3000, 0.1)),
}  # fmt: skip


def brute_touch(field, across=90, round_edge=1500):
    """The worst of a fine raster and of the edge, and then of a finer raster round each of the worst."""
    outline = field.site.grid._outline

    def touch(points):
        points = points[outline.contains(points)]
        return points, field.gpr_v - field.potential_v(*points.T)

    def raster(count):
        return np.stack(np.meshgrid(*[np.linspace(0, 1, count)] * 2), axis=-1).reshape(-1, 2)

    points, volts = touch(
        np.vstack([outline.low + outline.size * raster(across), outline.corners, outline.along(round_edge)])
    )
    patches = points[np.argsort(-volts)[:10], None] + (2 * raster(11) - 1) * outline.size / across
    return touch(patches.reshape(-1, 2))[1].max()


def brute_step(field, along_side=300):
    """Square to each side at many places, and off each corner on every bearing that leads 1 m clear of the site."""
    outline, steps = field.site.grid._outline, []
    for corner, side in zip(outline.corners, outline.sides, strict=True):
        near = corner + np.outer(np.linspace(0, 1, along_side), side)
        normal = np.array([side[1], -side[0]]) / np.linalg.norm(side)
        normal *= -1 if outline.contains(corner + side[None] / 2 + 1e-3 * normal)[0] else 1
        turns = np.exp(2j * np.pi * np.arange(180) / 180)
        far = corner + np.column_stack([turns.real, turns.imag])
        far = far[(outline.edge_distance(far) > 1 - 1e-9) & ~outline.contains(far)]
        steps += [np.hstack([near, near + normal]), np.hstack([0 * far + corner, far])]
    x, y, to_x, to_y = np.vstack(steps).T
    return (field.potential_v(x, y) - field.potential_v(to_x, to_y)).max()
