"""A ground grid seen from above, and the probes that survey its soil."""

from coursekit.display.numbers import real_text
from coursekit.display.svg import BLUE, GREY, PAPER, VERMILION, Canvas, Picture, Point
from coursekit.grounding.site import Site

_WIDTH, _HEIGHT = 340, 260


def site_plan(site: Site) -> Picture:
    grid, outline, canvas = site.grid, site.grid._outline, Canvas()
    scale = min((_WIDTH, _HEIGHT) / outline.size)
    width, height = map(float, scale * outline.size)

    def at(point: Point) -> Point:
        return float(scale * (point[0] - outline.low[0])), float(-scale * (point[1] - outline.low[1]))

    for start, end in outline.conductors(grid.meshes, cut=False):
        canvas.line(at(start), at(end), stroke=BLUE, stroke_width=min(1.2, scale * min(grid._spacings) / 5))
    for place in site._rod_places:
        canvas.circle(at(place), 3, fill=VERMILION, stroke="none")
    canvas.text((width / 2, 16), f"{outline.size[0]:.4g} m", anchor="middle", fill=GREY)
    canvas.text((-9, -height / 2), f"{outline.size[1]:.4g} m", anchor="end", fill=GREY)
    for row, line in enumerate(description := describe(site)):
        canvas.text((width + 22, -height + 8 + 20 * row), line)
    return canvas.picture(f"Plan of a ground grid. {'. '.join(description)}.")


def describe(site: Site) -> list[str]:
    grid, soil, rods, surface = site.grid, site.soil, site.rods, site.surface
    spacing = " by ".join(dict.fromkeys(real_text(each, 3) for each in grid._spacings))
    ground = f"{real_text(soil.resistivity_ohm_m, 3)} Ω·m"
    if soil.upper_thickness_m:
        ground = f"{soil.upper_thickness_m:.3g} m of {ground}, on {real_text(soil.lower, 3)} Ω·m"
    return [
        f"Conductors: {spacing} m apart, {grid.depth_m:g} m deep",
        f"{grid.length_m:,.0f} m of {1000 * grid.diameter_m:.3g} mm diameter",
        f"Rods: {rods.count} of {rods.length_m:g} m" if rods and rods.count else "No rods",
        f"Soil: {ground}",
        f"Surface: {surface.thickness_m:g} m of {surface.resistivity_ohm_m:.0f} Ω·m"
        if surface
        else "No surface layer",
        f"Fault: {site.fault.current_a:,.0f} A for {site.fault.duration_s:g} s"
        + f", {site.fault.split_factor:.0%} of it into the soil" * (site.fault.split_factor < 1),
    ]


def probe_array() -> Picture:
    """Wenner's four probes, from the side."""
    canvas, gap = Canvas(), 90
    canvas.polygon((-40, 0), (3 * gap + 40, 0), (3 * gap + 40, 62), (-40, 62), fill="#f3e7d3", stroke="none")
    canvas.line((-40, 0), (3 * gap + 40, 0), stroke=GREY)
    for sag in (55, 110):
        canvas.curve(
            (0, 14), (1.5 * gap, sag), (3 * gap, 14), stroke=VERMILION, stroke_dasharray="4 3", stroke_width=1
        )
    for first, last, height, meter, colour in ((0, 3, -72, "I", VERMILION), (1, 2, -40, "V", BLUE)):
        canvas.line(
            (first * gap, 0), (first * gap, height), (last * gap, height), (last * gap, 0), stroke=colour
        )
        canvas.circle((1.5 * gap, height), 12, fill=PAPER, stroke=colour)
        canvas.text((1.5 * gap, height), meter, anchor="middle", font_style="italic")
    for k in range(4):
        canvas.line((k * gap, -10), (k * gap, 14), stroke_width=3)
    for k in range(3):
        canvas.text(((k + 0.5) * gap, -10), "← a →", anchor="middle")
    canvas.text((-8, 8), "b", anchor="end")
    return canvas.picture(
        "Four probes in line, a apart and b deep. Current passes between the outer two, and the inner two read a voltage."
    )
