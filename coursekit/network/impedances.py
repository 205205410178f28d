"""From nameplates to per-unit impedances on the network's base."""

import cmath
import math
from typing import TYPE_CHECKING

from coursekit.basics.per_unit import base_ohm, rebase
from coursekit.network.equipment import Generator, Line, Motor, Mutual, Transformer, Utility

if TYPE_CHECKING:
    from coursekit.network.network import Network

PERIODS = ("subtransient", "transient", "synchronous")


def ohms_to_pu(net: "Network", bus: str, z_ohm: complex) -> complex:
    return z_ohm / base_ohm(net.kv[bus], net.base_mva)


def at_x_r(magnitude: float, x_r: float | None) -> complex:
    """The impedance of this magnitude and X/R; a pure reactance where X/R is not given."""
    return cmath.rect(magnitude, math.atan(x_r)) if x_r else 1j * magnitude


def utility_impedance(net: "Network", utility: Utility, sequence: int) -> complex | None:
    """None where the utility is ungrounded and so has no zero-sequence path."""
    z1 = net.base_mva / utility.sc_mva
    if sequence == 0 and utility.x0_x1:
        x_r = utility.x0_r0 or utility.x_r
        return complex(1 / x_r if x_r else 0, 1) * utility.x0_x1 * at_x_r(z1, utility.x_r).imag
    if sequence != 0 or utility.sc_mva_lg is None:
        return at_x_r(z1, utility.x_r)
    if utility.sc_mva_lg == 0:
        return None
    return at_x_r(3 * net.base_mva / utility.sc_mva_lg - 2 * z1, utility.x_r)


def feeds(machine: object, period: str) -> bool:
    """Whether a machine still feeds a fault in this period."""
    if isinstance(machine, Motor):
        return period == "subtransient" or (period, machine.kind) == ("transient", "synchronous")
    return True


def machine_own_impedance(machine: Generator | Motor, sequence: int, period: str = "subtransient") -> complex:
    """One machine's winding impedance on its own rating."""
    x = getattr(machine, f"x_{period}") if sequence == 1 else machine.x2 if sequence else machine.x0
    return complex(machine.x_subtransient / machine.x_r if machine.x_r else 0, x or machine.x_subtransient)


def machine_impedance(net: "Network", machine: Generator | Motor, sequence: int) -> complex | None:
    """None where the neutral is not grounded and so there is no zero-sequence path, or a motor has run down."""
    if (sequence == 0 and machine.connection != "YN") or not feeds(machine, net.period):
        return None
    kv = net.kv[machine.bus]
    z = rebase(
        machine_own_impedance(machine, sequence, net.period),
        machine.rated_mva,
        machine.kv or kv,
        net.base_mva,
        kv,
    )
    if sequence == 0 and machine.neutral_ohm:
        z += 3 * ohms_to_pu(net, machine.bus, machine.neutral_ohm)
    return z / machine.count


def line_impedance(net: "Network", line: Line, sequence: int) -> complex | None:
    """None where the zero-sequence impedance is not given."""
    if pu := line.z1_pu if sequence else line.z0_pu:
        return pu
    ohms, per_km = (line.z1_ohm, line.z1_ohm_per_km) if sequence else (line.z0_ohm, line.z0_ohm_per_km)
    if per_km and line.length_km:
        ohms = per_km * line.length_km
    return None if ohms is None else ohms_to_pu(net, line.from_bus, ohms)


def line_charging(net: "Network", line: Line) -> complex:
    """The whole line's shunt admittance."""
    return 1j * (line.b_pu or (line.b_us or 0) * 1e-6 * base_ohm(net.kv[line.from_bus], net.base_mva))


def mutual_impedance(net: "Network", mutual: Mutual) -> complex:
    if mutual.z0_ohm is None:
        return mutual.z0_pu or mutual.z1_pu or 0j
    first_kv, second_kv = (net.kv[net[name].terminals[0]] for name in (mutual.first, mutual.second))
    return mutual.z0_ohm * net.base_mva / (first_kv * second_kv)


def transformer_own_impedance(transformer: Transformer, sequence: int) -> complex:
    """The leakage impedance on the transformer's own rating."""
    r, x = transformer.r_percent or 0.0, transformer.x_percent or 0.0
    if transformer.z_percent and transformer.x_r:
        z = at_x_r(transformer.z_percent, transformer.x_r)
    elif transformer.z_percent:
        z = complex(r, math.sqrt(transformer.z_percent**2 - r**2))
    else:
        z = complex(x / transformer.x_r if transformer.x_r else r, x)
    if sequence == 0:
        r0 = z.real if transformer.r0_percent is None else transformer.r0_percent
        z = complex(r0, transformer.x0_percent or z.imag)
    return z / 100


def transformer_leakage(net: "Network", transformer: Transformer, sequence: int) -> complex:
    """The leakage impedance, which sits on the low side of the ideal ratio."""
    kv = net.kv[transformer.lv_bus]
    own = transformer_own_impedance(transformer, sequence)
    return rebase(own, transformer.mva, transformer.lv_kv or kv, net.base_mva, kv)


def transformer_ratio(net: "Network", transformer: Transformer) -> float:
    """The off-nominal ratio t: the turns ratio over the ratio of the two base voltages."""
    hv, lv = net.kv[transformer.hv_bus], net.kv[transformer.lv_bus]
    return transformer.tap * ((transformer.hv_kv or hv) / hv) / ((transformer.lv_kv or lv) / lv)
