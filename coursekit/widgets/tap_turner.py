"""Turn a transformer's tap, and watch its pi model and the fault currents."""

from functools import cache

from coursekit.basics.names import known_name
from coursekit.display.markup import to_html
from coursekit.errors import CaseError
from coursekit.network.network import Network
from coursekit.steps import Table, Text
from coursekit.studies.tap_effect import from_flat, from_flow, on_nominal_taps, percent_change
from coursekit.studies.taps import tap_model
from coursekit.widgets.panel import Panel, checkbox, dropdown, problem, require_small_network, slider

_HEADINGS = ("Nominal taps, kA", "These taps, kA", "Change, %")


def tap_turner(net: Network, transformer: object = None) -> Panel:
    """A widget that sets the taps of two-winding transformers, starting at the one named. Each keeps its setting."""
    require_small_network(net)
    names = [item.name for item in net.transformers if net.is_connected(item.name)]
    if not names:
        raise CaseError(
            f"{net.name!r} has no two-winding transformer in service. Add one, or try "
            'ck.load("ieee13_industrial").'
        )
    return TapTurner(
        net, names, names[0] if transformer is None else known_name(transformer, names, "transformer")
    )


class TapTurner(Panel):
    def __init__(self, net: Network, names: list[str], first: str) -> None:
        self.net, nominal = net, on_nominal_taps(net)
        self._nominal_flat = cache(lambda: from_flat(nominal))
        self._nominal_flow = cache(lambda buses: from_flow(nominal, buses)[1])
        self._taps = {item.name: item.tap for item in net.transformers}
        self.transformer = dropdown("Transformer", names, first)
        self.tap = slider(
            "Tap", self._taps[first], min(0.9, *self._taps.values()), max(1.1, *self._taps.values()), 0.005
        )
        self.tap.readout_format = ".3f"
        self.flow = checkbox("Real prefault voltage", False)
        super().__init__("Tap turner", [[self.transformer, self.tap, self.flow]], self._html)
        self.watch(self.transformer, first=self._recall)
        self.watch(self.tap, first=self._turn)
        self.watch(self.flow)
        self.refresh()

    def _recall(self) -> None:
        self.tap.value = self._taps[self.transformer.value]

    def _turn(self) -> None:
        tap = round(self.tap.value, 9)  # the slider adds up its steps, and 1 must be exactly 1
        self.net = self.net.change(self.transformer.value, tap=tap)
        self._taps[self.transformer.value] = tap

    def _html(self) -> str:
        element = self.net.sequence(1)[self.transformer.value]
        ends = (element.from_bus, element.to_bus)
        caption = Text(
            "@name, from @h (high) to @l (low)."
            + " The pi model leaves out its phase shift." * bool(element.shift),
            {"name": element.name, "h": ends[0], "l": ends[1]},
        )
        model = f"{to_html(caption)}<div>{to_html(tap_model(element.z, element.ratio))}</div>"
        return model + (self._real(ends) if self.flow.value else "") + self._flat(ends)

    def _flat(self, ends: tuple[str, str]) -> str:
        before, after = self._nominal_flat(), from_flat(self.net)
        change = percent_change(before, after)
        buses = dict.fromkeys([*ends, *after])
        rows = tuple((bus, before[bus], after[bus], round(change[bus], 2)) for bus in buses)
        title = Text("**Three-phase faults from a flat 1 pu**, this transformer's buses first")
        return to_html(title) + to_html(Table(("Bus", *_HEADINGS), rows))

    def _real(self, ends: tuple[str, str]) -> str:
        try:
            before, (voltage, after) = self._nominal_flow(ends), from_flow(self.net, ends)
        except CaseError as error:  # the flat study needs no power flow, and can still be shown
            return problem(str(error))
        change = percent_change(before, after)
        rows = tuple((bus, before[bus], after[bus], round(change[bus], 2), voltage[bus]) for bus in ends)
        title = Text("**Three-phase faults from the power flow**")
        return to_html(title) + to_html(Table(("Bus", *_HEADINGS, "Prefault, pu"), rows))
