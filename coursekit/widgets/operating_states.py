"""Trip a unit or raise the demand, and watch a system move between its operating states."""

from collections.abc import Sequence

from coursekit.basics.per_unit import as_positive
from coursekit.display.markup import to_html
from coursekit.display.state_diagram import state_diagram
from coursekit.errors import CaseError
from coursekit.studies.operating_state import operating_state
from coursekit.widgets.panel import Panel, checkbox, slider


def operating_states(units_mw: Sequence[float] = (400, 300, 300, 200), demand_mw: float = 650) -> Panel:
    """A widget for a system with generating units of these ratings."""
    if not isinstance(units_mw, Sequence) or not units_mw:
        raise CaseError(f"units_mw is {units_mw!r}. List the units' ratings, as in [400, 300].")
    return OperatingStates(
        [float(as_positive(mw, "A unit's rating")) for mw in units_mw], as_positive(demand_mw, "demand_mw")
    )


class OperatingStates(Panel):
    def __init__(self, ratings: list[float], demand_mw: float) -> None:
        self.ratings, most = ratings, round(max(1.25 * sum(ratings), demand_mw))
        self.units = [checkbox(f"G{n}, {mw:g} MW", True) for n, mw in enumerate(ratings, 1)]
        step = 10 if most > 200 else 1
        self.demand = slider("Demand, MW", demand_mw, 0, most, step, integer=True)
        self.shed = slider("Load shed, MW", 0, 0, most // 2, step, integer=True)
        super().__init__("Operating states", [self.units, [self.demand, self.shed]], self._html)
        self.watch(*self.units, self.demand, self.shed)
        self.refresh()

    def _html(self) -> str:
        running = [mw for mw, unit in zip(self.ratings, self.units, strict=True) if unit.value]
        name, why = operating_state(running, self.demand.value, self.shed.value)
        return f"<p><b>{name.capitalize()} state.</b></p>{to_html(why)}{to_html(state_diagram(name))}"
