"""Choose a transformer's windings, and see the zero-sequence circuit and the ground faults that follow."""

from typing import Any

from coursekit.basics.names import known_name
from coursekit.display.markup import to_html
from coursekit.display.sequence_diagram import sequence_diagram
from coursekit.display.winding_diagram import NAMES, SIDE_NAMES, winding_diagram, windings_of
from coursekit.errors import CaseError
from coursekit.network.equipment import Bus, ThreeWindingTransformer, Transformer, Utility
from coursekit.network.network import Network
from coursekit.network.vector_group import GROUNDED, parse_vector_group
from coursekit.steps import Table
from coursekit.studies.faults import ShuntFault
from coursekit.studies.solve import solve
from coursekit.widgets.panel import Panel, beside, dropdown, problem, require_small_network, text_box

_HEADINGS = ("Fault at", "$Z_0$, pu", "To ground, kA", "Three-phase, kA")


def winding_chooser(net: Network | None = None, transformer: object = None) -> Panel:
    """A widget that reconnects one transformer of `net` at a time, starting with the one named."""
    net = _substation() if net is None else net
    require_small_network(net)
    names = [
        name
        for name, item in net.equipment.items()
        if isinstance(item, Transformer | ThreeWindingTransformer)
    ]
    if not names:
        raise CaseError(f"Network {net.name!r} has no transformer. Add one, or call ck.winding_chooser().")
    return WindingChooser(
        net, names, names[0] if transformer is None else known_name(transformer, names, "transformer")
    )


def _substation() -> Network:
    grid = Utility("Grid", "Supply", sc_mva=2000, sc_mva_lg=1500)
    transformer = Transformer("T", "Supply", "Plant", mva=25, x_percent=10, vector_group="Dyn1")
    return Network([Bus("Supply", 115), Bus("Plant", 13.8), grid, transformer], name="Substation")


class WindingChooser(Panel):
    def __init__(self, net: Network, names: list[str], first: str) -> None:
        self.net, self.transformer = net, dropdown("Transformer", names, first)
        self.winding = {side: dropdown(label, ["Y"], "Y") for side, label in SIDE_NAMES.items()}
        self.neutral = {side: text_box("Neutral, Ω", "0") for side in SIDE_NAMES}
        self.clock = {side: dropdown("Clock", [0], 0) for side in SIDE_NAMES}
        self.clock["hv"].layout.display = "none"  # the others are counted from it
        rows = [[self.winding[side], self.neutral[side], self.clock[side]] for side in SIDE_NAMES]
        super().__init__("Winding chooser", [[self.transformer], *rows], self._html)
        self.watch(self.transformer, first=self._load)
        self.watch(*(control for row in rows for control in row), first=self._adapt)
        self.refresh(self._load)

    def _item(self, net: Network) -> Transformer | ThreeWindingTransformer:
        item = net[self.transformer.value]
        assert isinstance(item, Transformer | ThreeWindingTransformer)
        return item

    def _load(self) -> None:
        item = self._item(self.net)
        sides = windings_of(item)
        self.children[2].layout.display = None if "mv" in sides else "none"
        choices = [(name, key) for key, name in NAMES.items() if "mv" not in sides or "Z" not in key]
        for side, (winding, clock) in sides.items():
            self.winding[side].options, self.winding[side].value = choices, winding
            self.clock[side].options, self.clock[side].value = range(12), clock
            ohms = complex(getattr(item, f"{side}_neutral_ohm"))
            self.neutral[side].value = str(ohms).strip("()").removesuffix("+0j") if ohms else "0"
        self._adapt()

    def _adapt(self) -> None:
        """Offers only the neutrals and clock numbers that the chosen windings can have."""
        for side in windings_of(self._item(self.net)):
            winding, clock = self.winding[side].value, self.clock[side]
            self.neutral[side].disabled = winding not in GROUNDED
            hours = tuple(h for h in range(12) if _exists(f"{self.winding['hv'].value}{winding}{h}"))
            if clock.options != hours:
                clock.options, clock.value = hours, clock.value if clock.value in hours else hours[0]

    def chosen(self) -> Network:
        """The network with the transformer as it is now set."""
        sides = list(windings_of(self._item(self.net)))
        group = "".join(f"{self.winding[s].value}{'' if s == 'hv' else self.clock[s].value}" for s in sides)
        neutrals = {
            f"{s}_neutral_ohm": 0 if self.neutral[s].disabled else self.neutral[s].value for s in sides
        }
        return self.net.change(self.transformer.value, vector_group=group, **neutrals)

    def _html(self) -> str:
        net = self.chosen()
        item = self._item(net)
        rows, trouble = zip(*(_faults_at(net, bus) for bus in item.terminals), strict=True)
        try:
            circuit = to_html(sequence_diagram(net, 0))
        except CaseError as error:  # too large to draw, but the currents still hold
            circuit = problem(str(error))
        notes = "".join(map(problem, filter(None, dict.fromkeys(trouble))))
        return beside(circuit, to_html(winding_diagram(item)) + to_html(Table(_HEADINGS, rows))) + notes


def _exists(group: str) -> bool:
    try:
        parse_vector_group(group)
    except CaseError:
        return False
    return True


def _faults_at(net: Network, bus: str) -> tuple[tuple[Any, ...], str]:
    """A row of the table, and what is missing from it."""
    balanced = abs(solve(net, ShuntFault(bus)).fault_current_ka()[0])
    try:
        result = solve(net, ShuntFault(bus, "ag"))
        z0, current = result.thevenin_pu()[0], abs(result.fault_current_ka()[0])
    except CaseError as error:
        return (bus, "unknown", "unknown", balanced), str(error)
    return (bus, "no path" if z0 is None else z0, current, balanced), ""
