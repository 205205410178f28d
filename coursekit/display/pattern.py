"""Where a sparse matrix has its entries."""

from collections.abc import Mapping
from typing import Any

from scipy import sparse

from coursekit.display.plots import as_picture, figure
from coursekit.display.svg import BLUE, Picture
from coursekit.errors import CaseError


def plot_pattern(matrices: Mapping[str, Any]) -> Picture:
    """Named matrices side by side, dense or sparse, with a dot for each entry that is not zero."""
    try:
        patterns = {name: sparse.coo_array(getattr(m, "values", m) != 0) for name, m in matrices.items()}
    except (AttributeError, TypeError, ValueError):
        patterns = {}
    if not 1 <= len(patterns) <= 4 or any(pattern.ndim != 2 for pattern in patterns.values()):
        raise CaseError('Give one to four matrices by name, as in {"Ybus": Y}.')
    titles = [f"{name}: {pattern.nnz:,} entries" for name, pattern in patterns.items()]
    with figure(3.6 * len(patterns), 3.7) as plot:
        for k, (title, pattern) in enumerate(zip(titles, patterns.values(), strict=True), 1):
            axes = plot.add_subplot(1, len(patterns), k, xlabel="Column", ylabel="Row")
            dots = {"markersize": max(150 / max(pattern.shape), 0.7), "markeredgewidth": 0, "color": BLUE}
            axes.spy(pattern, **dots)  # type: ignore[arg-type]
            axes.xaxis.tick_bottom()
            axes.grid(visible=False)
            axes.set_title(title, fontsize=10)
        return as_picture(plot, f"Pattern of the non-zero entries. {'; '.join(titles)}")
