import re

import pytest

import coursekit as ck
from coursekit import grounding


def test_electrode_potential_shows_every_shape_at_both_ends_of_its_range():
    panel = ck.electrode_potential(60)
    assert "A rod 3 m long: 20 Ω. Limits: touch 179 V" in panel.view.value
    panel.gravel.value = True
    assert "touch 678 V" in panel.view.value
    for shape in panel.shape.options:
        for size in (panel.size.max, panel.size.min):
            panel.shape.value, panel.size.value = shape, size
            assert "<img" in panel.view.value and "alert" not in panel.view.value


def test_grid_designer_gives_the_verdict_of_the_site_that_it_shows():
    example = ck.load_site("square_with_rods")
    panel = ck.grid_designer(example)
    assert panel.site == example and "Safe, by both" in panel.view.value
    panel.rods.value = 0
    assert "Not safe" in panel.view.value and "hatched is unsafe" in panel.view.value
    panel.meshes.value, panel.gravel.value = 4, 0
    assert panel.site.surface is None and panel.site.grid.meshes == (4, 4)
    shown = re.search(r"Worst touch (\d+) V", panel.view.value)[1]
    assert int(shown) == round(grounding.solve_field(panel.site).touch_v)


def test_grid_designer_agrees_with_assess_when_it_reuses_a_solution():
    panel = ck.grid_designer(ck.load_site("square_with_rods").change("grid", spacing_m=14))
    panel.duration.value, panel.gravel.value = 0.1, 0.15
    fresh = grounding.assess(panel.site)
    assert fresh.verdict in panel.view.value and ck.plot_field(fresh.field).alt in panel.view.value


def test_grid_designer_says_why_a_choice_is_impossible_and_recovers():
    panel = ck.grid_designer(ck.load_site("two_layer"))
    panel.layout_of_rods.value = "inner"
    assert "only 16 inner crossings" in panel.view.value
    panel.rods.value = 4
    assert "alert" not in panel.view.value


def test_maps_of_an_l():
    outline = [[0, 0], [40, 0], [40, 20], [20, 20], [20, 40], [0, 40]]
    field = grounding.solve_field(
        ck.load_site("square_with_rods").change("grid", outline_m=outline, spacing_m=10)
    )
    alts = [ck.plot_field(field, show).alt for show in ("touch", "step", "potential", "leakage")]
    assert f"{field.touch_v:.0f} V" in alts[0] and f"{field.step_v:.0f} V" in alts[1]
    assert f"{field.gpr_v:.0f} V" in alts[2] and "the rods carry" in alts[3]
    with pytest.raises(ck.CaseError, match="Did you mean 'touch'"):
        ck.plot_field(field, "tuoch")
