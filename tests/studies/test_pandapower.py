"""IEC 60909 against pandapower, on seeded random networks that are built in both.

Where the two model different things, the tests say how they make up for it. The networks avoid three more
differences: pandapower takes c as 1.1 in every three-winding K_T, takes the c of K_S at the generator's bus,
and counts exactly 1 kV as high voltage.
"""

import math
import random
import warnings
from functools import cache

import pandapower as pp
import pytest
from pandapower.shortcircuit import calc_sc

import coursekit as ck
from coursekit.network.impedances import transformer_own_impedance

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

BOUND = 1e-8
SEEDS = range(6)
MVA = {220: 300, 110: 120, 30: 40, 10: 16, 0.4: 1}
CELSIUS = 140


@cache
def network(seed):
    """Every bus has one source or motor at most, since pandapower mishandles a generator that has company."""
    rng = random.Random(seed)
    between, kv, clock, parts = rng.uniform, {}, {}, []

    def add(kind, *terminals, **values):
        parts.append(kind(f"{kind.__name__} {len(parts)}", *terminals, **values))
        return parts[-1]

    def bus(level, lag):
        name = add(ck.Bus, level).name
        kv[name], clock[name] = level, lag % 12
        return name

    def rated(at):
        return kv[at] * rng.choice([1, 1.05, 0.97])

    def line(start, end):
        x = kv[start] ** 2 / MVA[kv[start]] * between(0.02, 0.15)
        z1 = complex(between(0.1, 1.5 if kv[start] < 1 else 0.5) * x, x)
        add(ck.Line, start, end, z1_ohm=z1, z0_ohm=complex(between(2, 4) * z1.real, between(2, 4) * x))

    def transformer(high, low, windings, **values):
        x, lag = between(4, 15), (clock[low] - clock[high]) % 12
        values = {"mva": MVA[kv[low]] * between(0.6, 1.5), "hv_kv": rated(high), "lv_kv": rated(low)} | values
        values |= {"x_percent": x, "x_r": between(5, 40), "x0_percent": x * between(0.8, 1)}
        return add(ck.Transformer, high, low, vector_group=f"{windings}{lag}", **values)

    def generator(at, mva, **values):
        values |= {"x_subtransient": between(0.1, 0.25), "x_r": between(15, 90), "connection": "Y"}
        add(ck.Generator, at, mva=mva, kv=rated(at), power_factor=between(0.75, 0.95), **values)

    def ring(first):
        buses = [first, *(bus(kv[first], clock[first]) for _ in range(rng.randint(2, 3)))]
        for start, end in zip(buses, [*buses[1:], first], strict=True):
            line(start, end)
        return buses

    high = ring(bus(rng.choice([220, 110]), 0))
    for at in high[: rng.randint(1, 2)]:
        sc_mva = between(1500, 9000)
        zero = {"x0_x1": between(1, 3), "x0_r0": between(4, 9)}
        add(ck.Utility, at, sc_mva=sc_mva, sc_mva_min=sc_mva * between(0.4, 0.9), x_r=between(6, 20), **zero)

    middle, tertiary = ring(bus(30, 0)), bus(10, 5)
    h, m, t = between(8, 12), between(-0.5, 2), between(8, 14)
    tests = {"x_hm_percent": h + m, "x_hl_percent": (h + t) / 2, "x_ml_percent": (m + t) / 2}
    ratings = {"hv_kv": rated(high[0]), "mv_kv": rated(middle[0]), "lv_kv": rated(tertiary)}
    ratings |= {"mva": 60, "mv_mva": 50, "lv_mva": 25, "x_r": between(15, 40)}
    add(ck.ThreeWindingTransformer, high[0], middle[0], tertiary, vector_group="YNyn0d5", **tests, **ratings)
    transformer(high[-1], middle[-1], "YNyn")

    plant = ring(bus(10, 5))
    transformer(middle[1], plant[0], "Dyn", lv_neutral_ohm=complex(between(0, 5), between(0, 5)))
    low = ring(bus(0.4, 10))
    transformer(plant[1], low[0], "Dyn")
    transformer(plant[2], low[1], "Dyn")

    for at, size in ((plant[0], between(3, 20)), (low[2], between(0.2, 0.8)), (tertiary, between(5, 20))):
        generator(at, size, voltage_range_percent=rng.choice([0, 5]))
    for at in (plant[1], plant[2], low[0]):
        values = {"x_subtransient": between(0.14, 0.25), "x_r": between(2.4, 10), "count": rng.randint(1, 3)}
        add(ck.Motor, at, mva=MVA[kv[at]] * between(0.05, 0.2), kv=rated(at), **values)
    for on_load in (True, False):
        terminals, mva = bus(10, 5), between(50, 160)
        taps = {"on_load_taps": on_load, "tap_range_percent": rng.choice([0, 5])}
        neutral = 1j * rng.choice([0, 20])
        unit = transformer(rng.choice(high), terminals, "YNd", mva=mva, hv_neutral_ohm=neutral, **taps)
        generator(terminals, mva, unit_transformer=unit.name, voltage_range_percent=rng.choice([0, 7.5]))
    return ck.Network(parts, base_mva=rng.choice([1, 100]))


def twin(net, hz=50):
    other, units = empty(hz), {g.unit_transformer for g in net.generators}
    at = dict(zip(net.kv, pp.create_buses(other, len(net.kv), list(net.kv.values())), strict=True))
    for u in net.utilities:
        ratios = {"rx": 1 / u.x_r, "x0x": u.x0_x1, "r0x0": 1 / u.x0_r0}
        both = {f"{key}_{case}": value for key, value in ratios.items() for case in ("max", "min")}
        pp.create_ext_grid(other, at[u.bus], s_sc_max_mva=u.sc_mva, s_sc_min_mva=u.sc_mva_min, **both)

    def table(create, rows):
        """One call for each kind of element, since adding rows singly is slow."""
        if rows:
            create(other, **{key: [row[key] for row in rows] for key in rows[0]})

    table(pp.create_lines_from_parameters, [line_row(line, at) for line in net.lines])
    table(pp.create_transformers_from_parameters, [transformer_row(t, at) for t in net.transformers])
    other.trafo["vector_group"] = [t.vector_group.rstrip("0123456789") for t in net.transformers]
    other.trafo["power_station_unit"] = [t.name in units for t in net.transformers]
    for t in net.three_winding_transformers:
        pp.create_transformer3w_from_parameters(other, *map(at.get, t.terminals), **three_winding_row(t))
    position = {t.name: k for k, t in enumerate(net.transformers)}
    for g in net.generators:
        values = {"xdss_pu": g.x_subtransient, "rdss_ohm": g.x_subtransient / g.x_r * g.kv**2 / g.mva}
        values |= {"cos_phi": g.power_factor, "pg_percent": g.voltage_range_percent}
        values |= {"power_station_trafo": position.get(g.unit_transformer, math.nan)}
        pp.create_gen(other, at[g.bus], 0, sn_mva=g.mva, vn_kv=g.kv, **values)
    for m in net.motors:
        values = {"lrc_pu": 1 / (m.x_subtransient * math.hypot(1, 1 / m.x_r)), "rx": 1 / m.x_r, "vn_kv": m.kv}
        pp.create_motor(other, at[m.bus], m.count * m.mva, 1, cos_phi_n=1, efficiency_n_percent=100, **values)
    return other


def empty(hz):
    return pp.create_empty_network(f_hz=hz, add_stdtypes=False)


def line_row(line, at):
    row = {"from_buses": at[line.from_bus], "to_buses": at[line.to_bus], "length_km": 1, "max_i_ka": 1}
    for zero, z in (("", line.z1_ohm), ("0", line.z0_ohm)):
        row |= {f"r{zero}_ohm_per_km": z.real, f"x{zero}_ohm_per_km": z.imag, f"c{zero}_nf_per_km": 0}
    return row | {"endtemp_degree": CELSIUS}


def transformer_row(t, at):
    r, neutral = t.x_percent / t.x_r, t.hv_neutral_ohm + t.lv_neutral_ohm
    row = {"hv_buses": at[t.hv_bus], "lv_buses": at[t.lv_bus], "vn_hv_kv": t.hv_kv, "vn_lv_kv": t.lv_kv}
    row |= {"sn_mva": t.mva, "vkr_percent": r, "vk_percent": math.hypot(r, t.x_percent)}
    row |= {"vkr0_percent": r, "vk0_percent": math.hypot(r, t.x0_percent), "pfe_kw": 0, "i0_percent": 0}
    # We have no magnetising branch, so theirs is made too large to count.
    row |= {"mag0_percent": 1e14, "mag0_rx": 0, "si0_hv_partial": 0.5}
    row |= {"rn_ohm": neutral.real, "xn_ohm": neutral.imag}
    return row | {"oltc": t.on_load_taps, "pt_percent": t.tap_range_percent}


def three_winding_row(t):
    row = {"sn_hv_mva": t.mva, "sn_mv_mva": t.mv_mva, "sn_lv_mva": t.lv_mva, "pfe_kw": 0, "i0_percent": 0}
    for side, x in (("hv", t.x_hm_percent), ("mv", t.x_ml_percent), ("lv", t.x_hl_percent)):
        row[f"vn_{side}_kv"] = getattr(t, f"{side}_kv")
        for zero in ("", "0"):
            row |= {
                f"vk{zero}_{side}_percent": math.hypot(x, x / t.x_r),
                f"vkr{zero}_{side}_percent": x / t.x_r,
            }
    return row | {"vector_group": "YNynd"}


def theirs(net, other, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        calc_sc(other, **{"lv_tol_percent": 6, "kappa_method": "C", "ip": True, "ith": True} | options)
    return other.res_bus_sc.set_axis(list(net.kv))


def ours(net, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ck.CaseWarning)  # about the motors' speeds, which only Ib needs
        return ck.iec60909(net, line_celsius=CELSIUS, **options)


def agree(mine, other, buses):
    assert mine[buses].to_numpy() == pytest.approx(other[buses].to_numpy(), rel=BOUND, abs=1e-12)


def outside_units(net):
    inside = {g.bus for g in net.generators if g.unit_transformer}
    return [bus for bus in net.kv if bus not in inside]


def with_leaks(net):
    """pandapower grounds every generator through 1000 + j1000 per unit on 1 MVA."""
    z0 = (1000 + 1000j) * net.base_mva
    return net.add(*(ck.Equivalent(f"{g.name} leak", g.bus, z1_pu="open", z0_pu=z0) for g in net.generators))


def compare(net, seed, case):
    tolerance, t_k, buses = (6, 10)[seed % 2], (0.05, 0.3, 1)[seed % 3], outside_units(net)
    mine, other = ours(with_leaks(net), case=case, lv_tolerance=tolerance, t_k=t_k), twin(net)
    options = {"case": case, "lv_tol_percent": tolerance, "tk_s": t_k}
    three_phase = theirs(net, other, **options)
    for column in ("ikss_ka", "skss_mva", "ip_ka", "ith_ka"):
        agree(mine[column], three_phase[column.replace("mva", "mw")], buses)
    for column, fault in (("ikss_ll_ka", "2ph"), ("ikss_lg_ka", "1ph")):
        agree(mine[column], theirs(net, other, fault=fault, ip=False, ith=False, **options)["ikss_ka"], buses)


@pytest.mark.parametrize("seed", SEEDS)
def test_maximum_currents(seed):
    compare(network(seed), seed, "max")


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_minimum_currents(seed):
    """pandapower keeps K_G and K_S in the minimum case, and we do not. These nameplates make K_G one."""
    net = network(seed)
    for g in net.generators:
        c = 1.05 if net.kv[g.bus] < 1 and seed % 2 == 0 else 1.1
        above = 100 * (c * net.kv[g.bus] / g.kv - 1)
        net = net.change(
            g.name, unit_transformer=None, power_factor=1, voltage_range_percent=round(above, 12)
        )
    compare(net, seed, "min")


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_faults_at_the_terminals_of_a_units_generator(seed):
    """pandapower leaves the unit's transformer uncorrected here, so it is given one that already has K_T,S."""
    net = network(seed)
    mine, other = ours(net), twin(net)
    plain = other.trafo.copy()
    for g in (g for g in net.generators if g.unit_transformer):
        unit = net[g.unit_transformer]
        k = 1.1 / (1 - transformer_own_impedance(unit, 1).imag * math.sin(math.acos(g.power_factor)))
        k /= 1 if unit.on_load_taps else 1 + g.voltage_range_percent / 100
        other.trafo = plain.copy()
        other.trafo.loc[net.transformers.index(unit), ["vk_percent", "vkr_percent"]] *= k
        for column, values in theirs(net, other)[["ikss_ka", "ip_ka", "ith_ka"]].items():
            agree(mine[column], values, [g.bus])


def test_k_t_s_lowers_the_current_inside_a_unit():
    net = network(0)
    ratio = (ours(net)["ikss_ka"] / theirs(net, twin(net))["ikss_ka"]).drop(outside_units(net))
    assert ratio.between(0.9, 0.99).all()


def test_at_60_hz_only_the_heat_differs():
    """pandapower takes 50 Hz in m, whatever the network's frequency. m depends on f and Tk only as f × Tk."""
    net = network(1)
    mine, other = ours(net, hz=60, t_k=0.1), theirs(net, twin(net, 60), tk_s=0.1 * 60 / 50)
    for column in ("ikss_ka", "ip_ka", "ith_ka"):
        agree(mine[column], other[column], outside_units(net))


def test_a_motor_beside_a_generator_agrees_but_for_the_peak():
    """In method C, pandapower's generator replaces all else on its bus. A very short cable parts the two."""
    net = network(2)
    bus, motor = net.generators[0].bus, net.motors[0].name
    together = net.change(motor, bus=bus)
    cable = ck.Line("Cable", bus, "Beside", z1_ohm=1e-7j, z0_ohm=1e-7j)
    apart = net.add(ck.Bus("Beside", 10), cable).change(motor, bus="Beside")
    mine, other = ours(together), theirs(together, twin(together))
    agree(mine["ikss_ka"], other["ikss_ka"], outside_units(net))
    assert mine["ip_ka"][bus] != pytest.approx(other["ip_ka"][bus], rel=1e-3)
    assert mine["ip_ka"][bus] == pytest.approx(theirs(apart, twin(apart))["ip_ka"][bus], rel=1e-6)
