"""Close the four switches of the general shunt circuit, and watch its matrices."""

from functools import lru_cache
from typing import Any

from coursekit.basics.names import known_name
from coursekit.basics.per_unit import base_ohm
from coursekit.display.markup import to_html
from coursekit.display.templates import escape
from coursekit.display.values import value_text
from coursekit.errors import CaseError
from coursekit.network.nameplate import as_passive
from coursekit.network.network import Network
from coursekit.steps import Polar, Table, Text
from coursekit.studies.fault_limits import SWITCHES
from coursekit.studies.fault_matrix import FaultMatrix, in_per_unit
from coursekit.studies.faults import ShuntFault
from coursekit.studies.solve import solve
from coursekit.widgets.panel import Panel, checkbox, dropdown, require_small_network, text_box


def fault_switches(net: Network, bus: object = None) -> Panel:
    """A widget with the switches and impedances of the general shunt fault, starting at `bus`."""
    require_small_network(net)
    if bus is None:
        bus = next(filter(net.is_live, net.kv), net.buses[0].name)
    return FaultSwitches(net, known_name(bus, net.kv, "bus"))


class FaultSwitches(Panel):
    def __init__(self, net: Network, bus: str) -> None:
        self.net = net
        self.bus, self.form = (
            dropdown("Bus", list(net.kv), bus),
            dropdown("Show", ("symbols", "numbers"), "symbols"),
        )
        # A tenth of the base makes a difference that can be seen at any voltage.
        start = f"{float(f'{base_ohm(net.kv[bus], net.base_mva) / 10:.0e}'):g}"
        self.switches = {s: checkbox("Ground" if s == "g" else f"Phase {s}", True) for s in SWITCHES}
        self.ohms = {s: text_box(f"Z{s}, Ω", start, 108) for s in SWITCHES}
        pairs = [control for s in SWITCHES for control in (self.switches[s], self.ohms[s])]
        for control in self.ohms.values():
            control.layout.margin = "2px 10px 2px 0"
        super().__init__("Fault switches", [pairs[:6], [*pairs[6:], self.bus, self.form]], self._html)
        self.watch(self.bus, self.form, *self.ohms.values())
        self.watch(*self.switches.values(), first=self._adapt)
        self.refresh()

    def _adapt(self) -> None:
        for switch, box in self.ohms.items():
            box.disabled = not self.switches[switch].value

    def _impedance(self, switch: str) -> complex:
        try:
            return as_passive(self.ohms[switch].value.strip() or 0) if self.switches[switch].value else 0
        except CaseError as error:
            raise CaseError(f"Z{switch}: {error}") from None

    def _html(self) -> str:
        closed = "".join(switch for switch in SWITCHES if self.switches[switch].value)
        if len(closed) < 2:
            return "<p>No fault: a current needs a way in and a way out. Close at least two switches.</p>"
        *zf, zg = map(self._impedance, SWITCHES)
        fault = ShuntFault(self.bus.value, closed, tuple(zf), zg)
        matrix = in_per_unit(self.net, fault)
        if self.form.value == "symbols":
            matrix = matrix._in_letters()
        result = solve(self.net, fault)
        phases, sequences = result.fault_current_ka(), result.fault_current_ka(sequence=True)
        tables = "".join(
            to_html(
                Table((name, "Current, kA"), tuple(zip(currents.labels, map(Polar, currents), strict=True)))
            )
            for name, currents in (("Phase", phases), ("Sequence", sequences))
        )
        heading = f"{fault}: largest phase current {value_text(abs(phases).max())} kA."
        matrices = _matrices(matrix.phases, tuple(matrix._impedances.items()))
        note = "Matrices are in per unit, and marked entries couple one sequence to another."
        return f"<p>{escape(heading)}</p>{to_html(fault)}{tables}<p>{note}</p>{matrices}"


@lru_cache(maxsize=256)
def _matrices(phases: str, impedances: tuple[tuple[str, Any], ...]) -> str:
    """Z_F, and Y_F unless it is only a long-winded inverse of that. Where one is missing, the reason."""
    matrix, parts = FaultMatrix(phases, dict(impedances)), []
    for name in ("z_012",) if phases == SWITCHES and matrix._has_y else ("z_012", "y_012"):
        try:
            parts.append(to_html(getattr(matrix, name)))
        except CaseError as missing:
            parts.append(to_html(Text(str(missing))))
    return "".join(parts)
