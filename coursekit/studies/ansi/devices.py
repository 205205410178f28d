"""Each breaker's and fuse's duty, against its rating. The duty is the bus total, which is never too little."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from coursekit.errors import CaseError
from coursekit.network.equipment import Breaker, Device
from coursekit.studies.ansi import factors

if TYPE_CHECKING:
    from coursekit.studies.ansi.study import AnsiStudy

LOW_VOLTAGE_KV = 1


class Check(NamedTuple):
    name: str
    symmetrical_ka: float
    factor: float
    rating_ka: float

    @property
    def duty_ka(self) -> float:
        return self.symmetrical_ka * self.factor


def checks(study: "AnsiStudy", device: Device) -> Iterator[Check]:
    row: Any = study._table.loc[device.bus]
    rating, is_low = device.rating_ka(row["kv"]), row["kv"] <= LOW_VOLTAGE_KV
    for fault, infix in (("three-phase", ""), ("line-to-ground", "_lg")):
        first, x_r = row[f"first_cycle{infix}_ka"], row[f"first_cycle{infix}_x_r"]
        if math.isnan(first):
            continue
        if isinstance(device, Breaker) and not is_low:
            factor = study._interrupting_factor(
                row[f"interrupting{infix}_x_r"], row["nacd"], device.bus, device.cycles, device.basis
            )
            yield Check(f"interrupting, {fault}", row[f"interrupting{infix}_ka"], factor, rating)
            if device.momentary_ka:
                yield Check(f"momentary, {fault}", first, float(factors.rms_factor(x_r)), device.momentary_ka)
            if device.peak_ka:
                yield Check(f"peak, {fault}", first, float(factors.peak_factor(x_r)), device.peak_ka)
            continue
        # It opens within the first cycle, and its rating already allows for the offset of its test circuit.
        kind = device.kind if isinstance(device, Breaker) else "fuse"
        if device.test_x_r is None and (kind is None or not is_low):
            needed = (
                "its kind: 'power', 'fused power' or 'moulded case'"
                if kind is None
                else "the test_x_r from its data sheet"
            )
            raise CaseError(
                f"{type(device).__name__} {device.name!r} at {row['kv']:g} kV cannot be checked. Give {needed}."
            )
        tested = device.test_x_r or factors.low_voltage_test_x_r(str(kind), rating)
        asymmetry = factors.rms_factor if "fuse" in str(kind) else factors.peak_factor
        yield Check(f"first cycle, {fault}", first, max(float(asymmetry(x_r) / asymmetry(tested)), 1), rating)


def device_table(study: "AnsiStudy") -> pd.DataFrame:
    rows = []
    for device in study._net.devices:
        worst = max(checks(study, device), key=lambda check: round(check.duty_ka / check.rating_ka, 9))
        verdict = "adequate" if worst.duty_ka <= worst.rating_ka else "overdutied"
        if verdict == "adequate" and math.isnan(study._table["first_cycle_lg_ka"][device.bus]):
            verdict = "ground fault unknown"
        rows.append(
            (
                device.bus,
                worst.name,
                worst.duty_ka,
                worst.rating_ka,
                100 * (1 - worst.duty_ka / worst.rating_ka),
                verdict,
            )
        )
    index = pd.Index([device.name for device in study._net.devices], name="device")
    return pd.DataFrame(
        rows, index=index, columns=["bus", "check", "duty_ka", "rating_ka", "margin_percent", "verdict"]
    )
