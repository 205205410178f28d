import json

import pytest
from click.testing import CliRunner
from pytest import approx

import coursekit as ck
from coursekit.cli import main
from coursekit.grounding import assess, design

SITE = """
soil = {resistivity_ohm_m = 100}
grid = {outline_m = [[0, 0], [20, 0], [20, 15], [0, 15]], spacing_m = 10, depth_m = 0.5, diameter_m = 0.01}
fault = {current_a = 300, duration_s = 0.5}
"""


def grid(*arguments):
    return CliRunner().invoke(main, ["grid", *map(str, arguments)], catch_exceptions=False)


def record(*arguments):
    return json.loads(grid(*arguments, "--json").stdout, parse_constant=pytest.fail)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "yard.toml").write_text(SITE)
    return tmp_path / "yard.toml"


def test_json_of_annex_b():
    found = record("square_with_rods")
    assert found["ieee80"] == approx({"rg_ohm": 2.753, "mesh_v": 749.1, "step_v": 549.1}, rel=2e-3)
    assert (found["touch_limit_v"], found["step_limit_v"]) == approx((840.5, 2696.1), rel=2e-3)
    assert set(found["field"]) == {"rg_ohm", "touch_v", "step_v"} and found["safe"] is True


@pytest.mark.parametrize("edition", [1986, 2000])
def test_each_edition_in_json_and_in_steps(path, edition):
    found, expected = record(path, "--edition", edition), assess(ck.load_site(path), edition=edition)
    assert found["ieee80"]["mesh_v"] == expected.ieee80.mesh_v
    assert found["field"] == {key: getattr(expected.field, key) for key in found["field"]}
    assert found["safe"] is False
    short, long = (grid(path, "--edition", edition, *more).stdout for more in ((), ("--steps",)))
    assert f"IEEE 80-{edition}" in long and long.endswith(short) and "Not safe" in short
    assert "\\" not in long and "@" not in long


def test_design(path):
    found, best = record(path, "--design"), design(ck.load_site(path)).best
    assert (found["safe"], found["length_m"], found["rods"]) == (True, best.site.length_m, 0)
    assert "The least conductor that is safe" in grid(path, "--design").stdout


@pytest.mark.parametrize(
    ("old", "new", "options", "words"),
    [
        ("= 100", "= -100", [], "resistivity_ohm_m"),
        ("spacing_m = 10", "spacing_m = 30", ["--json"], "spacing_m"),
        ("spacing_m = 10", "spacing_m = 0.05", [], "GB"),
        ("[20, 0], [20, 15]", "[20, 15], [20, 0]", [], "outline_m"),
        ("= 0.5}", "= nan}", ["--json"], "duration_s"),
        ("soil = {", "soil = ", [], "yard.toml"),
        ("= 300", "= 9000", ["--design", "--json"], "no safe design"),
    ],
)
def test_a_failure_is_one_message(path, old, new, options, words):
    path.write_text(SITE.replace(old, new))
    result = grid(path, *options)
    assert (result.exit_code, result.stdout, result.stderr.count("Error")) == (1, "", 1)
    assert words in result.stderr
