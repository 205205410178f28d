"""The diagonal of Zbus from the sparse factors, against dense inverses."""

import numpy as np
import pytest
from scipy import sparse

import coursekit as ck
from coursekit.matrices import factors
from coursekit.matrices.elements import Element
from coursekit.matrices.factors import Factors
from coursekit.matrices.sparse import NodeEquations
from coursekit.matrices.takahashi import selected_inverse


@pytest.fixture
def by_columns(monkeypatch):
    """The buses that had to be solved for one by one."""
    solved, original = [], Factors._by_columns
    monkeypatch.setattr(
        Factors, "_by_columns", lambda self, buses: solved.extend(buses) or original(self, buses)
    )
    return solved


def awkward_network(seed):
    """Two grounded islands and a floating one, with taps, shifters, negative reactances and coupling across them."""
    random, rows = np.random.default_rng(seed), []
    for island in range(3):
        count = random.integers(3, 40)
        pairs = [(random.integers(k), k) for k in range(1, count)]
        pairs += [random.choice(count, 2, replace=False) for _ in range(count)]
        for number, ends in enumerate(pairs):
            z = complex(random.uniform(0, 0.1), random.uniform(0.1, 1) * random.choice([1, 1, 1, -1]))
            element = Element(f"{island}/{number}", *(f"{island}.{end}" for end in ends), z)
            if island and number > 1 and random.random() < 0.3:
                element = element._replace(ratio=random.uniform(0.8, 1.2), shift=random.uniform(-60, 60))
            rows.append(element)
    rows += [Element(f"G{island}", "0", f"{island}.0", 0.01 + 0.2j) for island in (1, 2)]
    couplings = [("0/0", "1/0", 0.04j), ("1/0", "1/1", 0.01 + 0.03j), ("2/0", "2/1", -0.05j)]
    return ck.ElementList(rows, couplings)


def dense_ybus(elements):
    buses, names = list(elements.buses), list(elements.by_name)
    a, z = np.zeros((len(names), len(buses) + 1), dtype=complex), np.diag([e.z for e in elements])
    for row, e in enumerate(elements):
        a[row, [[*buses, "0"].index(bus) for bus in (e.from_bus, e.to_bus)]] = (
            1 / ck.polar(e.ratio, e.shift),
            -1,
        )
    for first, second, mutual in elements.couplings:
        z[names.index(first), names.index(second)] = z[names.index(second), names.index(first)] = mutual
    return a[:, :-1].conj().T @ np.linalg.inv(z) @ a[:, :-1]


def diagonal_of(matrix):
    return Factors(
        sparse.csc_array(matrix, dtype=complex), np.sum(matrix, axis=1, dtype=complex)
    ).inverse_diagonal()


@pytest.mark.parametrize("seed", range(25))
def test_random_networks_need_no_columns(seed, by_columns):
    elements = awkward_network(seed)
    equations, grounded = NodeEquations(elements), [not bus.startswith("0.") for bus in elements.buses]
    assert equations.grounded.tolist() == grounded
    expected = np.linalg.pinv(dense_ybus(elements), rtol=1e-12).diagonal()
    assert equations.diagonal[grounded] == pytest.approx(expected[grounded], rel=1e-9)
    assert not by_columns


@pytest.mark.parametrize("seed", range(10))
def test_any_entries_from_any_factors(seed):
    """Unrelated patterns in L and U stand for factors in which many entries have cancelled."""
    random, n = np.random.default_rng(seed), 30
    l_part, u_part = (random.normal(size=(n, n, 2)) @ [1, 1j] * (random.random((n, n)) < 0.07) for _ in "LU")
    lower, upper = np.tril(l_part, -1) + np.eye(n), np.triu(u_part, 1) + np.diag(random.uniform(1, 2, n))
    rows, columns = random.integers(n, size=(2, 20))
    found = selected_inverse(sparse.csc_array(lower), sparse.csc_array(upper), rows, columns)
    assert found == pytest.approx(np.linalg.inv(lower @ upper)[rows, columns], abs=1e-10)


def test_an_entry_that_cancels_exactly():
    """Eliminating the first bus takes away the whole of the entry between the second and third."""
    matrix = np.array([[1, 1, 1, 0], [1, 3, 1, 1], [1, 1, 5, 1], [0, 1, 1, 9]])
    lower = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [1, 0, 1, 0], [0, 0.5, 0.25, 1]], dtype=complex)
    upper = np.diag([1, 2, 4, 8.25]) @ lower.T
    assert (lower @ upper == matrix).all()
    found = selected_inverse(sparse.csc_array(lower), sparse.csc_array(upper), np.arange(4), np.arange(4))
    assert found == pytest.approx(np.linalg.inv(matrix).diagonal())


@pytest.mark.parametrize("own", [0, 1e-9])
def test_a_resonant_bus_is_pivoted_past(own, by_columns):
    matrix = np.array([[own, 1, 0, 0], [1, 3, 1, 1], [0, 1, 4, 2], [0, 1, 2, 5]]) + 0j
    matrix[1, 0] = 2
    assert diagonal_of(matrix) == pytest.approx(np.linalg.inv(matrix).diagonal(), abs=1e-14)
    assert 0 not in by_columns


def small_pivots():
    """Two buses hang on a full mesh, each nearly resonant, and are eliminated first."""
    matrix = np.diag([1e-9, -1.3e-9, 3.1, 4.7, 5.3, 6.1, 7.9]) + 0j
    matrix[2:, 2:] += 0.7
    matrix[0, 2:4] = matrix[2:4, 0] = 1.1, 0.9
    matrix[1, 3:5] = matrix[3:5, 1] = 0.3, 1.7
    return matrix


def test_a_bad_residual_falls_back_to_pivoted_solves(monkeypatch, by_columns):
    matrix = small_pivots()
    expected = np.linalg.inv(matrix).diagonal()
    assert diagonal_of(matrix) == pytest.approx(expected, rel=1e-12)
    assert not by_columns

    monkeypatch.setattr(factors, "_SMALLEST_PIVOT", 0)  # so that the small pivots are accepted
    assert diagonal_of(matrix) == pytest.approx(expected, rel=1e-12)
    assert by_columns == list(range(7))

    monkeypatch.setattr(factors, "_WORST_RESIDUAL", np.inf)
    assert diagonal_of(matrix) != pytest.approx(expected, rel=1e-10)


def test_reactances_that_cancel_give_exactly_zero(by_columns):
    equations = NodeEquations(ck.ElementList([(0, 1, 0.1j), (1, 2, 0.2j), (2, 3, -0.3j), (3, 4, 0.7j)]))
    assert equations.diagonal == pytest.approx([0.1j, 0.3j, 0, 0.7j])
    assert equations.diagonal[2] == 0
    assert by_columns == [2]


def test_a_long_feeder_adds_its_impedances(by_columns):
    equations = NodeEquations(ck.ElementList([(k, k + 1, 0.01 + 0.02j) for k in range(3000)]))
    assert equations.diagonal == pytest.approx((0.01 + 0.02j) * np.arange(1, 3001), rel=1e-8)
    assert not by_columns
