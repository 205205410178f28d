"""Change a ground grid, and see its voltage map and verdict."""

from dataclasses import replace

from coursekit.display.ground_plots import MAPS, field_map
from coursekit.display.markup import to_html
from coursekit.grounding.field import Field
from coursekit.grounding.formulas import ieee80
from coursekit.grounding.site import Rods, Site, Surface, require_site
from coursekit.grounding.verdict import Assessment, assess
from coursekit.steps import Text
from coursekit.widgets.panel import Panel, dropdown, slider

_USUAL_RODS = Rods(0, length_m=3, diameter_m=0.016)
_USUAL_GRAVEL = Surface(2500, 0.1)
_POINTS_A_MESH, _FEWEST_POINTS = 6, 60  # of the map's shading, which is no part of the verdict


def grid_designer(site: Site) -> Panel:
    """A widget for a site's spacing, rods, depth, gravel and fault duration. Its `site` is the design on show."""
    require_site(site)
    return GridDesigner(site)


class GridDesigner(Panel):
    def __init__(self, site: Site) -> None:
        self.site = self._start = site
        self._found: Assessment | None = None
        rods, meshes, gravel = (
            site.rods or _USUAL_RODS,
            max(site.grid.meshes),
            site.surface.thickness_m if site.surface else 0,
        )
        self.meshes = slider("Meshes a side", meshes, 1, max(30, meshes), integer=True)
        self.depth = slider(
            "Depth, m", site.grid.depth_m, min(0.25, site.grid.depth_m), max(2.5, site.grid.depth_m), 0.05
        )
        self.rods = slider("Rods", rods.count, 0, max(80, rods.count), integer=True)
        self.rod_length = slider(
            "Rod length, m", rods.length_m, min(1.5, rods.length_m), max(30, rods.length_m), 0.5
        )
        self.layout_of_rods = dropdown(
            "Rods stand", {"round the edge": "perimeter", "inside": "inner"}, rods.layout
        )
        self.gravel = slider("Gravel, m", gravel, 0, max(0.3, gravel), 0.01)
        self.duration = slider(
            "Fault lasts, s",
            site.fault.duration_s,
            min(0.05, site.fault.duration_s),
            max(1, site.fault.duration_s),
            0.05,
        )
        self.show = dropdown("Map", tuple(MAPS), "touch")
        rows = [
            [self.meshes, self.depth, self.show],
            [self.rods, self.rod_length, self.layout_of_rods],
            [self.gravel, self.duration],
        ]
        super().__init__("Grid designer", rows, self._html)
        self.watch(*(control for row in rows for control in row))
        self.refresh()

    def _chosen(self) -> Site:
        start = self._start
        spacing = (
            start.grid.spacing_m
            if self.meshes.value == max(start.grid.meshes)
            else start.grid._square_spacing(self.meshes.value)
        )
        rods = replace(
            start.rods or _USUAL_RODS,
            count=self.rods.value,
            length_m=self.rod_length.value,
            layout=self.layout_of_rods.value,
        )
        return replace(
            start,
            grid=replace(start.grid, spacing_m=spacing, depth_m=self.depth.value),
            rods=rods if rods.count or start.rods else None,
            surface=replace(start.surface or _USUAL_GRAVEL, thickness_m=self.gravel.value)
            if self.gravel.value
            else None,
            fault=replace(start.fault, duration_s=self.duration.value),
        )

    def _assessed(self, site: Site) -> Assessment:
        last = self._found
        if last is None or (last.site.grid, last.site.rods) != (site.grid, site.rods):
            return assess(site)
        # Gravel and the fault's duration leave the buried wires as they were, and so their solution too.
        return last if last.site == site else Assessment(site, ieee80(site), Field(site, last.field._wires))

    def _html(self) -> str:
        self.site = site = self._chosen()
        self._found = found = self._assessed(site)
        volts = (
            found.ieee80.mesh_v,
            found.field.touch_v,
            found.ieee80.step_v,
            found.field.step_v,
            site.length_m,
            found.ieee80.touch_limit_v,
        )
        summary = Text(
            (
                f"**{found.verdict}** Touch: @em V by the formula and @et V by the field, against a "
                f"limit of @limit V. Step: @es V and "
                f"@ef V. Conductor: @m m."
            ),
            dict(zip(("em", "et", "es", "ef", "m", "limit"), map(round, volts), strict=True)),
        )
        across = max(_POINTS_A_MESH * max(site.grid.meshes), _FEWEST_POINTS)
        show, field = self.show.value, found.field
        # A step is a slope, which a coarser map would understate.
        plot = field_map(field, show, lambda: field.map if show == "step" else field._map_of(across))
        return "".join(map(to_html, (summary, plot, *map(Text, found.cautions))))
