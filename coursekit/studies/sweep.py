"""A bolted fault of each type at every bus in turn."""

import warnings

import numpy as np
import pandas as pd

from coursekit.basics.components import T
from coursekit.errors import CaseError, CaseWarning, listing
from coursekit.network.network import Network, require_network
from coursekit.network.sequence import lacking_z0
from coursekit.studies.missing_data import undetermined_buses


def sweep(net: Network) -> pd.DataFrame:
    """A table by bus name of the largest phase current, in kA, of each bolted fault.

    Columns: `kv`; `i3ph_ka`, `ilg_ka`, `ill_ka` and `illg_ka`; `illg_ground_ka`, the ground current of the
    double-line-to-ground fault; and `sc_mva`, the three-phase short-circuit power.

    A ground fault that depends on a line without zero-sequence data is NaN, with a `CaseWarning`.
    """
    require_network(net)
    table, unknown = quiet_sweep(net)
    if unknown:
        warnings.warn(unknown, CaseWarning, stacklevel=2)
    return table


def quiet_sweep(net: Network) -> tuple[pd.DataFrame, str]:
    """The table, and a sentence about what is unknown in it, if anything is."""
    zero, positive, negative = net._sequences
    if negative.columns.z == positive.columns.z:
        negative = positive  # phase shifters alone only transpose Zbus, which leaves its diagonal
    live = np.fromiter(map(net._clocks.__contains__, net._homes), bool)
    z1, z2 = (np.where(live, sequence.equations.diagonal, 1) for sequence in (positive, negative))
    grounded, z0 = zero.equations.grounded, zero.equations.diagonal
    unknown, lines = undetermined_buses(zero, live)

    with np.errstate(divide="ignore", invalid="ignore"):
        # The share of I1 that returns through the zero sequence: none, where that network is open.
        share = np.where(grounded, z2 / (z2 + z0), 0)
        i1 = 1 / (z1 + z2 * (1 - share))
        llg = np.array([-share * i1, i1, (share - 1) * i1])
        per_unit = {
            "i3ph_ka": 1 / z1,
            "ilg_ka": np.where(grounded, 3 / (z0 + z1 + z2), 0),
            "ill_ka": np.sqrt(3) / (z1 + z2),
            "illg_ka": np.abs(T @ llg).max(axis=0),
            "illg_ground_ka": 3 * llg[0],
        }
    kv = np.array(list(net.kv.values()))
    base_ka = net.base_mva / (np.sqrt(3) * kv)
    live, unknown = live[: len(kv)], unknown[: len(kv)]  # without the star points
    columns = {
        name: np.where(live, np.abs(current[: len(kv)]) * base_ka, 0) for name, current in per_unit.items()
    }
    table = pd.DataFrame({"kv": kv, **columns}, index=pd.Index(list(net.kv), name="bus"))
    table["sc_mva"] = np.sqrt(3) * kv * table["i3ph_ka"]

    if len(unlimited := table.index[~np.isfinite(table.to_numpy()).all(axis=1)]):
        raise CaseError(
            f"Nothing limits the fault current at bus {listing(unlimited)}: the reactances in its path "
            "cancel. Check the negative ones, or add some resistance."
        )
    if unknown.any():
        table.loc[unknown, ["ilg_ka", "illg_ka", "illg_ground_ka"]] = np.nan
        return (
            table,
            f"Ground-fault currents are unknown at {listing(table.index[unknown])}. {lacking_z0(lines, net)}",
        )
    return table, ""
