"""The four .dat layouts, on the examples of F. Toledo's Análisis de sistemas de potencia."""

import json

import numpy as np
import pytest

import coursekit as ck
from coursekit.cli import main
from coursekit.files.foreign.dat import read_dat
from tests.files.mutations import mutations

pytestmark = pytest.mark.filterwarnings("ignore::coursekit.CaseWarning")


def rows(*elements):
    return "".join(f"{a} {b} ({z.real},{z.imag})\n" for a, b, z in elements)


COUPLED = [(0, 1, 0.6j), (0, 2, 0.5j), (2, 3, 0.5j), (0, 1, 0.4j), (1, 3, 0.2j)]
ATYA = f"3 5\n{rows(*COUPLED)}2\n{rows((1, 2, 0.1j), (1, 4, 0.2j))}"
ZBUS_AL = "3 5\n" + rows(
    (0, 1, 0.1 + 0.4j), (1, 2, 0.05 + 0.2j), (0, 2, 0.1 + 0.5j), (1, 3, 0.05 + 0.25j), (2, 3, 0.06 + 0.25j)
)
YBUS_IN = "2 3\n0 1 (0.0,0.25) 0\n1 2 (0.0,0.5) (0.0,0.08)\n0 2 (0.0,0.2) 0\n"
CORTOZB = (
    "5\n100.0\n25.0\n230.0\n230.0\n230.0\n13.8\n7\n"
    + rows((0, 1, 0.2j), (1, 2, 0.05j), (2, 3, 0.1j), (2, 4, 0.1j), (3, 4, 0.1j), (4, 5, 0.05j), (0, 5, 0.2j))
    + "7\n"
    + rows(
        (0, 1, 0.14j), (1, 2, 0.05j), (2, 3, 0.3j), (2, 4, 0.3j), (3, 4, 0.3j), (0, 4, 0.05j), (0, 5, 0.14j)
    )
)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **assume):
        (path := tmp_path / "case.dat").write_bytes(text.encode(encoding))
        return read_dat(path, assume)

    return read


def test_couplings_give_the_published_matrices(read):
    net = read(ATYA)
    ybus = -1j * np.array([[8.020833, -0.208333, -5], [-0.208333, 4.083333, -2], [-5, -2, 7]])
    zbus = 1j * np.array(
        [[0.271264, 0.126437, 0.229885], [0.126437, 0.343678, 0.188506], [0.229885, 0.188506, 0.360920]]
    )
    assert ck.oriented_graph(net).ybus.values == pytest.approx(ybus, abs=1e-6)
    assert ck.build_zbus(net).values == pytest.approx(zbus, abs=1e-6)
    table = ck.sweep(net)
    assert table.sc_mva.to_numpy() == pytest.approx(100 / zbus.diagonal().imag, rel=1e-5)
    assert table.ill_ka.to_numpy() == pytest.approx(table.i3ph_ka.to_numpy() * 3**0.5 / 2)
    assert abs(ck.solve(net, ck.ShuntFault("3", "abc")).fault_current_ka()[0]) == pytest.approx(
        table.i3ph_ka["3"]
    )


def test_a_row_written_towards_the_reference_keeps_its_direction(read):
    turned = [(1, 0, 0.6j), *COUPLED[1:]]
    couplings = [(1, 2, 0.1j), (1, 4, 0.2j)]
    net = read(f"3 5\n{rows(*turned)}2\n{rows(*couplings)}")
    assert ck.build_zbus(net).values == pytest.approx(ck.build_zbus(ck.ElementList(turned, couplings)).values)


def test_an_element_takes_its_coupling_with_it(read):
    assert [(m.first, m.second) for m in read(ATYA).remove("4").mutuals] == [("1", "2")]


def test_zbus_al_gives_the_published_diagonal(read):
    published = [0.057764 + 0.246671j, 0.057980 + 0.260421j, 0.077873 + 0.347727j]
    assert ck.build_zbus(read(ZBUS_AL)).values.diagonal() == pytest.approx(published, abs=1e-6)


@pytest.mark.parametrize("g", [0, 0.02])
def test_half_the_shunt_admittance_is_at_each_end(read, g):
    net = read(YBUS_IN.replace("(0.0,0.08)", f"({g},0.08)"))
    expected = np.array([[g / 2 - 5.96j, 2j], [2j, g / 2 - 6.96j]])
    assert ck.ybus_by_inspection(net, charging=True).values == pytest.approx(expected)


def test_cortozb_is_two_machine(read, tmp_path, capsys):
    expected = ck.sweep(ck.load("two_machine"))
    assert ck.sweep(read(CORTOZB)).to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-6)
    main(["study", str(tmp_path / "case.dat"), "--json"], standalone_mode=False)
    assert json.loads(capsys.readouterr().out)["4"]["ilg_ka"] == pytest.approx(expected.ilg_ka["4"], rel=1e-5)


def test_ground_faults_are_unknown_until_assumed(read):
    assert ck.sweep(read(ZBUS_AL)).ilg_ka.isna().all()
    table = ck.sweep(read(ZBUS_AL, z0_z1="3", kv=13.8, base_mva=10))
    assert table.ilg_ka.to_numpy() == pytest.approx(0.6 * table.i3ph_ka.to_numpy())
    assert table.i3ph_ka["1"] == pytest.approx(10 / 3**0.5 / 13.8 / abs(0.057764 + 0.246671j), rel=1e-5)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_comments_captions_and_fortran_numbers(read, encoding):
    typed = (
        "¡NÚMERO DE NODOS (3), elementos\r\n3,5 ! counts\r\n\r\n0 1 ( .100E+00 , 4.D-1 )¡línea 1\r\n"
        "1\t2\t(5.d-2,.2)\r\n0, 2, (0.1,.5+00)\r\n1 3(+.05,0.25) !a¡b\r\n2 3 (6E-2,25.0e-2)\r\n>>fin de archivo\r\n\x1a"
    )
    assert read(typed, encoding).parts == read(ZBUS_AL).parts


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "none of the four"),
        (ZBUS_AL.replace("3 5", "3 6", 1), "line 6: .* 5 rows, but its count is 6"),
        (ZBUS_AL.replace("3 5", "2 5", 1), "line 5: 1 and 3 .* from 0 to 2"),
        (ZBUS_AL.replace("(0.1,0.4)", "(0,1,0,4)"), "line 2: .*decimal point"),
        (ZBUS_AL.replace("(0.1,0.4)", "(0,0)"), "line 2: .*cannot be 0"),
        (YBUS_IN.replace("(0.0,0.08)", "0.08"), "line 3: .*could be g or b"),
        (ATYA.replace("1 4 (", "1 6 ("), "line 9: .*element numbers from 1 to 5"),
        (ATYA.replace("(0.0,0.1)", "(0.0,0.9)"), "as large as"),
        (ATYA + "0\n", "line 10: there is more"),
        (CORTOZB.replace("13.8\n", ""), "or 8 .* but there are 7"),
        (CORTOZB[: CORTOZB.rindex("7\n")], "zero-sequence list is missing"),
        ("2 1\n1 2 (0,1)", "no source"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(ck.CaseError, match=message):
        read(text)


@pytest.mark.parametrize("sample", [ATYA, ZBUS_AL, YBUS_IN, CORTOZB], ids=["atya", "zbus", "ybus", "corto"])
def test_damaged_files_give_a_network_or_a_case_error(read, sample):
    outcomes = set()
    for text in mutations(sample, 100):
        try:
            outcomes.add(type(read(text)))
        except ck.CaseError:
            outcomes.add(ck.CaseError)
    assert outcomes == {ck.Network, ck.CaseError}
