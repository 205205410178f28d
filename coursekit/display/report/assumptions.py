"""What a report's figures rest on, and what they leave unknown."""

from collections.abc import Iterator, Mapping

from coursekit.display.numbers import real_text
from coursekit.display.report.blocks import Points
from coursekit.display.report.findings import Findings
from coursekit.errors import listing
from coursekit.network.doubts import doubts
from coursekit.network.equipment import Generator, Motor
from coursekit.network.network import Network


def assumptions(found: Findings) -> list[Points]:
    """Call it last, when every calculation has left its notes."""
    lists = {
        "Data to check": doubts(found.net),
        "Notes that come with the case": list(found.net.notes),
        "Method": list(_method(found)),
        "Data taken by default": list(_defaults(found.net)),
        "What is unknown or uncertain, and why": found.notes,
    }
    return [Points(title, sentences) for title, sentences in lists.items() if sentences]


def _method(found: Findings) -> Iterator[str]:
    net, options = found.net, found.options
    yield (
        f"Faults are solved by symmetrical components, on a base of {real_text(net.base_mva, 6)} MVA and each "
        "bus's line-to-line voltage. Currents are symmetrical rms values, unless a heading says otherwise."
    )
    yield "Before the fault, every live bus is at 1 pu and no current flows. Loads and line charging are left out."
    if net.generators or net.motors:
        yield f"Machines stand behind their {net.period} reactances. Motors alone do not keep a bus live."
    if any(t.tap != 1 for t in net.transformers) or any(t.tap != 1 for t in net.three_winding_transformers):
        yield "A tap multiplies its transformer's high-side turns, and the leakage is on the low side of the ratio."
    if idle := [name for name in net.equipment if not net.is_connected(name)]:
        yield f"Equipment out of service is left out: {listing(idle)}."
    if found.standard == "ansi" or len(found.verdicts[0]):
        readings = options.get("local_factor")
        curves = "The local decay curves are not included: the remote factor, which is never smaller, is used"
        yield (
            "The ANSI/IEEE duties rescale each machine by its class, and take X/R from separate R and X networks. "
            + curves
            + (
                "."
                if readings is None
                else f" wherever no reading is given. Readings: {_readings(readings)}."
            )
        )
    if found.standard == "iec":
        yield (
            f"The IEC 60909 currents use the voltage factor c for a low-voltage tolerance of {options['lv_tolerance']}%, "
            "and transformers at their rated ratio. The peak ip is by method C, Ib by the formula for meshed "
            "networks, and Ith with n = 1."
        )
        if options["case"] == "min":
            celsius = real_text(float(options["line_celsius"]))
            yield f"The minimum case has no motors and no correction factors, and its lines are at {celsius} °C."


def _readings(readings: object) -> str:
    if isinstance(readings, Mapping):
        return "; ".join(f"{factor} at bus {bus}" for bus, factor in readings.items())
    return f"{readings} at every bus"


def _defaults(net: Network) -> Iterator[str]:
    machines = [item for item in net._connected if isinstance(item, Generator | Motor)]
    transformers = [t for t in net.transformers if net.is_connected(t.name)]
    utilities = [u for u in net.utilities if net.is_connected(u.name)]
    lossless = [
        *(item for item in (*utilities, *machines) if item.x_r is None),
        *(t for t in transformers if t.x_r is None and t.r_percent is None),
    ]
    groups: dict[str, list[object]] = {
        "X″ is assumed, not from a nameplate,": [m for m in machines if "x_subtransient" in m.assumed],
        "X′ is assumed, not from a nameplate,": [m for m in machines if "x_transient" in m.assumed],
        "X2 is taken as X″": [m for m in machines if m.x2 is None],
        "X0 is taken as X″": [m for m in machines if m.x0 is None and m.connection == "YN"],
        "Z0 is taken as Z1": [
            *(u for u in utilities if u.sc_mva_lg is None and u.x0_x1 is None),
            *(t for t in transformers if t.x0_percent is None and t.r0_percent is None),
        ],
        "The resistance is taken as zero": [*lossless],
    }
    for what, items in groups.items():
        if items:
            yield f"{what} for {listing(item.name for item in items)}."  # type: ignore[attr-defined]
    if machines or net.transformers:
        yield (
            "Unless the data say otherwise, a generator is a solidly grounded wye, a motor an ungrounded wye and a "
            "two-winding transformer YNyn0, and each is rated at its bus's voltage."
        )
