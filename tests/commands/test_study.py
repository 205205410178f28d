import json
import math

import pandas as pd
import pytest
from click.testing import CliRunner

from coursekit.cli import main
from coursekit.display.terminal import as_text, on_a_screen

CASE = 'bus = [{name = "A", kv = 10}]\nutility = [{name = "U", bus = "A", sc_mva = 100, sc_mva_min = 50, x_r = 10}]'
MATPOWER = """function mpc = one
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 10 1 1.1 0.9];
mpc.gen = [1 0 0 50 -50 1 100 1 100 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];
"""


def study(*arguments):
    return CliRunner().invoke(main, ["study", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


def test_json_with_a_report_does_both(tmp_path):
    result = study("five_bus", "--json", "--report", tmp_path / "r.html", "--fault", "3:bc")
    assert result.stdout == study("five_bus", "--json").stdout and result.stderr.count("Note:") == 1
    assert "phases b and c at bus 3" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_case_is_never_the_report(case):
    result = study(case, "--report", case.parent / "." / case.name)
    assert result.exit_code == 1 and "the case itself" in result.stderr and case.read_text() == CASE


def test_iec_takes_its_frequency_and_its_minimum(case):
    def at_bus(*options):
        return json.loads(study(case, "--standard", "iec", "--json", *options).stdout)["A"]

    assert at_bus("--minimum")["ikss_ka"] == pytest.approx(50 / math.sqrt(3) / 10)
    # The offset dies away in so many cycles, so its heat goes inversely with the frequency.
    heat = [(row["ith_ka"] / row["ikss_ka"]) ** 2 - 1 for row in (at_bus(), at_bus("--hz", 60))]
    assert heat[0] / heat[1] == pytest.approx(60 / 50)
    assert "minimum currents, at 60 Hz" in study(case, "--standard", "iec", "--minimum", "--hz", 60).stdout


def test_assume_reaches_the_reader(tmp_path):
    (tmp_path / "one.m").write_text(MATPOWER)
    assumed = ["--assume", "x_subtransient = 0.5", "--assume", "power_factor=1", "--assume", "x_r=10"]
    result = study(tmp_path / "one.m", "--json", *assumed)
    assert json.loads(result.stdout)["1"]["sc_mva"] == pytest.approx(100 / abs(0.05 + 0.5j))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--hz", 60], "Add --standard iec"),
        (["--standard", "ansi", "--minimum"], "Add --standard iec"),
        (["--fault", 1], "Add --report"),
        (["--assume", "kv"], "not KEY=VALUE"),
        (["--assume", "kv=1", "--assume", "kv=2"], "Keep one"),
        (
            ["--standard", "iec"],
            "'G2' is missing too. For a copy to edit, run: coursekit convert two_machine",
        ),
    ],
)
def test_a_refusal_says_what_to_add(arguments, message):
    result = study("two_machine", *arguments)
    assert result.exit_code != 0 and result.stdout == "" and message in result.stderr


def test_a_screen_gets_the_worst_of_a_long_table():
    names = pd.Index([f"B{k}" for k in range(1000)], name="bus")
    table = pd.DataFrame({"kv": [10.0] * 500 + [20.0] * 500, "i3ph_ka": range(1000)}, index=names)
    lines = [line.split() for line in on_a_screen(table).splitlines()]
    assert lines[3] == ["B999", "20", "999"] and ["B499", "10", "499"] in lines and len(lines) < 40
    assert len(as_text(table).splitlines()) == 1001
