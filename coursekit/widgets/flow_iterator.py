"""Watch a power flow converge, or fail to, one iteration at a time."""

from functools import lru_cache
from itertools import islice

from coursekit.display.markup import to_html
from coursekit.display.plots import plot_curves
from coursekit.network.network import Network
from coursekit.studies.flow_equations import Iteration, iterations
from coursekit.studies.flow_setup import flow_problem
from coursekit.studies.worked.flow import iteration_step
from coursekit.widgets.panel import Panel, Stepper, dropdown, problem, require_small_network, slider

_MOST_ITERATIONS, _SOLVED = 150, 1e-6


def flow_iterator(net: Network, *, step: int = 1) -> Panel:
    """A widget that steps through the power flow of `net`, by either method and with any acceleration."""
    require_small_network(net)
    return FlowIterator(net, step)


class FlowIterator(Panel):
    def __init__(self, net: Network, step: int) -> None:
        self._problem, self._run = flow_problem(net), lru_cache(maxsize=8)(self._iterate)
        self.method = dropdown("Method", {"Gauss–Seidel": "gauss-seidel", "Newton": "newton"}, "gauss-seidel")
        self.acceleration = slider("Acceleration", 1, 0.5, 2.2, 0.05)
        self.stepper = Stepper(_MOST_ITERATIONS, step)
        super().__init__(
            "Flow iterator", [[self.method, self.acceleration], self.stepper.controls], self._html
        )
        self.watch(self.method, self.acceleration, self.stepper.position)
        self.refresh()

    def _iterate(self, method: str, acceleration: float) -> tuple[list[Iteration], str]:
        """The iterations, and a plot of their mismatches."""
        found = []
        for iteration in islice(iterations(self._problem, method, acceleration), _MOST_ITERATIONS):
            found.append(iteration)
            if iteration.mismatch < _SOLVED:
                break
        curve = {"Mismatch": [max(iteration.mismatch, 1e-12) for iteration in found]}
        plot = plot_curves(
            range(1, len(found) + 1),
            curve,
            xlabel="Iteration",
            ylabel="Largest mismatch, pu",
            log_y=True,
            levels={"solved": _SOLVED},
        )
        return found, to_html(plot)

    def _html(self) -> str:
        self.acceleration.disabled = self.method.value == "newton"
        acceleration = 1 if self.acceleration.disabled else round(self.acceleration.value, 2)
        found, plot = self._run(self.method.value, acceleration)
        if not found:
            return problem("The very first iteration fails. The network probably cannot carry this load.")
        self.stepper.resize(len(found))
        number = self.stepper.position.value
        verdict = (
            f"<p>It converges in {len(found)} iterations, to a mismatch below {_SOLVED:f} pu. "
            "<code>ck.power_flow</code> asks for a smaller one, and so may take more.</p>"
            if found[-1].mismatch < _SOLVED
            else problem(f"It has not converged after {len(found)} iterations.")
        )
        return (
            verdict + to_html(iteration_step(self._problem, found[number - 1], number, acceleration)) + plot
        )
