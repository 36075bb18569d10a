"""Maps of modes whose boundaries the family knows in closed form, such as the β–λ chart."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from tstubmodels.core.declare.family import Chart
from tstubmodels.core.declare.fields import Array
from tstubmodels.report.figures.sweeps.mode_areas import BOUNDARY
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.maps import Map
from tstubmodels.sweep.execute.cases import evaluate_cases
from tstubmodels.sweep.execute.sampling import at_probabilities

_CHECKED_CASES = 2**15


class ExactChart(NamedTuple):
    chart: Chart
    modes: list[int]  # of each region, from the lowest; −1 if the sweep has no case in it
    is_turned: bool  # the chart's x is on the map's vertical axis

    def regions(self, x: Array, y: Array) -> Array:
        """The number of the region of each point of the map."""
        x, y = (y, x) if self.is_turned else (x, y)
        return np.sum([y > boundary(x) for boundary in self.chart.boundaries.values()], axis=0)

    def draw(self, axes: Axes, x: Array, y: Array, colours: Sequence[str]) -> None:
        """`x` and `y` are the least and greatest values to fill."""
        along, (low, high) = (y, x) if self.is_turned else (x, y)
        along = np.linspace(along[0], along[1], 200)
        boundaries = [np.broadcast_to(boundary(along), along.shape) for boundary in self.chart.boundaries.values()]
        limits = [low, *(np.clip(boundary, low, high) for boundary in boundaries), high]
        fill = axes.fill_betweenx if self.is_turned else axes.fill_between
        for mode, lower, upper in zip(self.modes, limits, limits[1:], strict=False):
            if mode >= 0:
                fill(along, lower, upper, facecolor=colours[mode], linewidth=0)
        for boundary in boundaries:
            axes.plot(*((boundary, along) if self.is_turned else (along, boundary)), **BOUNDARY)


def exact_chart(design: Design, plot: Map) -> ExactChart | None:
    """The family's chart with this map's axes, if a sample of the sweep's cases shows that the model obeys it.

    EN 1993-1-8 does not obey the β–λ chart with method 2, without prying, or with two different effective lengths.
    """
    model, _, output = plot.show.sources[0].rpartition(":")
    columns = (plot.x.column, plot.y.column)
    for chart in design.family.charts if output == "mode" else ():
        wanted = [(f"{model}:{chart.x}",), (f"{model}:{chart.y}",)]
        if sorted(column.sources for column in columns) != sorted(wanted):
            continue
        probabilities = np.random.default_rng(0).random((len(design.varying), _CHECKED_CASES))
        block = evaluate_cases(design, _CHECKED_CASES, at_probabilities(design, probabilities))
        exact = ExactChart(chart, [], is_turned=columns[0].sources != wanted[0])
        regions, modes = exact.regions(*map(block.column, columns)), block.column(plot.show)
        found = [np.unique(modes[regions == region]) for region in range(len(chart.boundaries) + 1)]
        if len(block) and all(len(of_region) <= 1 for of_region in found) and sum(map(len, found)) == len(set(modes)):
            return exact._replace(modes=[int(of_region[0]) if len(of_region) else -1 for of_region in found])
    return None
