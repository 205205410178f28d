"""The kernel's time for one step of each widget, and the time to import the package.

    python -m benchmarks.widgets

Each control in turn is moved a notch and back. The peer is the least that a widget built on Matplotlib would do: make a
figure with one line, and save it as PNG.
"""

import io
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import ipywidgets
from matplotlib.figure import Figure

import coursekit as ck

STEP_MS, PLOT_MS = 100, 300


def panels() -> list:
    """Every widget, on the network that its lesson gives it."""
    rows = [(0, 1, 0.6j), (0, 2, 0.5j), (2, 3, 0.5j), (0, 1, 0.4j), (1, 3, 0.2j)]
    coupled = ck.ElementList(rows, couplings=[(1, 2, 0.1j), (1, 4, 0.2j)])
    ring, five, circuits = map(ck.load, ("two_machine", "five_bus", "double_circuit"))
    plant = ck.load("industrial_plant")
    for name in ("G", "MS A", "MS B"):
        plant = plant.change(name, power_factor=0.8)
    return [
        ck.operating_states(),
        ck.base_mover(ring),
        ck.sequence_sets(),
        ck.ybus_stepper(five),
        ck.tree_chooser(coupled),
        ck.coupling_slider(coupled),
        ck.zbus_stepper(coupled),
        ck.offset_explorer(),
        ck.fault_mover(five),
        ck.reduction_stepper(five, 3),
        ck.winding_chooser(),
        ck.fault_connections(ring),
        ck.flow_iterator(circuits),
        ck.fault_switches(ring),
        ck.broken_conductor(circuits),
        ck.tap_turner(ck.load("ieee13_industrial")),
        ck.ansi_networks(plant, "Main"),
        ck.two_standards(plant, "Main"),
        ck.electrode_potential(),
        ck.grid_designer(ck.load_site("square_with_rods")),
    ]


def moves(widget: ipywidgets.Widget) -> list[tuple[ipywidgets.Widget, str, object]]:
    """(control, attribute, value), for a notch away and then back."""
    if isinstance(widget, ipywidgets.Box):
        return [move for child in widget.children for move in moves(child)]
    if isinstance(widget, ipywidgets.Checkbox):
        return [(widget, "value", value) for value in (not widget.value, widget.value)]
    if isinstance(widget, ipywidgets.Dropdown):
        return [
            (widget, "index", k % len(widget.options)) for k in ((widget.index or 0) + 1, widget.index or 0)
        ]
    if isinstance(widget, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        notch = widget.step if widget.value < widget.max else -widget.step
        return [(widget, "value", value) for value in (widget.value + notch, widget.value)]
    return []


def milliseconds(action: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - start)


def bare_plot() -> None:
    figure = Figure()
    figure.add_subplot().plot([0, 1])
    figure.savefig(io.BytesIO(), format="png")


def import_ms(modules: str) -> float:
    code = f"import time; start = time.perf_counter(); import {modules}; print(time.perf_counter() - start)"
    return 1000 * statistics.median(
        float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(7)
    )


def main() -> None:
    peer = statistics.median(milliseconds(bare_plot) for _ in range(9))
    print(
        f"A bare Matplotlib redraw: {peer:.0f} ms\n\n{'Widget':30}{'Median':>8}{'Slowest':>9}{'Target':>8}{'× peer':>8}"
    )
    for panel in panels():
        times = []
        for move in moves(panel):
            before, taken = panel.view.value, milliseconds(setattr, *move)
            times += [taken] * (panel.view.value != before)
        median, target = statistics.median(times), PLOT_MS if "image/png" in panel.view.value else STEP_MS
        print(
            f"{panel.title:30}{median:8.0f}{max(times):9.0f}{target:8}{median / peer:8.2f}{'  too slow' * (median > target)}"
        )
    ours, theirs = import_ms("coursekit"), import_ms("numpy, scipy.sparse.linalg")
    print(
        f"\nimport coursekit: {ours:.0f} ms, {ours / theirs:.2f} times NumPy with scipy.sparse.linalg ({theirs:.0f} ms)"
    )


if __name__ == "__main__":
    main()
