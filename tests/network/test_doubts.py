"""Values in the wrong unit load, but not in silence."""

import warnings

import pytest

import coursekit as ck
from coursekit.files.own.guide import TEMPLATE


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("interrupting_ka = 25", "interrupting_ka = 25000", "interrupting_ka of 'Incomer'.*amperes"),
        ("z_percent = 5.75", "z_percent = 0.0575", "z_percent of 'T2'.*per unit"),
        ("mva = 1.5", "mva = 1500", "mva of 'T2'.*kVA"),
        ("mva = 10, power", "mva = 10000, power", "mva of 'G1'.*kVA"),
    ],
)
def test_a_slip_is_named_on_loading_and_in_the_report(right, wrong, words, tmp_path):
    (tmp_path / "case.toml").write_text(TEMPLATE.read_text().replace(right, wrong))
    with pytest.warns(ck.CaseWarning, match=words):
        net = ck.load(tmp_path / "case.toml")
    ck.report(net, tmp_path / "report.html")
    assert "Data to check" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "case", [*ck.bundled_cases(), TEMPLATE], ids=lambda case: getattr(case, "stem", case)
)
def test_sound_cases_raise_no_doubt(case):
    with warnings.catch_warnings(action="error"):
        assert ck.load(case).buses


def test_the_template_has_the_data_for_both_standards():
    net = ck.load(TEMPLATE)
    with warnings.catch_warnings(action="error"):
        assert ck.ansi_duties(net).notna().all().all() and ck.iec60909(net).notna().all().all()
