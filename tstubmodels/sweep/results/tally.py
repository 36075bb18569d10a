"""Streaming reductions. Tallies merge, so their size does not grow with the number of cases."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.maps import Map
from tstubmodels.sweep.results.block import Block
from tstubmodels.sweep.results.histogram import HALF, of_finite


class Extreme(NamedTuple):
    value: float
    case: tuple[float, ...]  # the values of the axes that vary


@dataclass
class Numbers:
    """The running statistics of a numeric column, over its finite values."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0
    low: Extreme = field(default_factory=lambda: Extreme(np.inf, ()))
    high: Extreme = field(default_factory=lambda: Extreme(-np.inf, ()))
    histogram: Array = field(default_factory=lambda: np.zeros(2 * HALF, dtype=np.int64))

    def add(self, count: int, total: float, squares: float, low: Extreme, high: Extreme) -> None:
        self.count += count
        self.total += total
        self.squares += squares
        self.low = low if low.value < self.low.value else self.low
        self.high = high if high.value > self.high.value else self.high


@dataclass
class Tally:
    """The running totals of a sweep."""

    cases: int = 0  # that could be built
    left_out: Counter[str] = field(default_factory=Counter)  # by reason
    outside: Counter[tuple[str, str]] = field(default_factory=Counter)  # by model and limit
    numbers: dict[str, Numbers] = field(default_factory=lambda: defaultdict(Numbers))  # by column
    shares: dict[str, Any] = field(default_factory=Counter)  # each label's count, by column
    maps: dict[int, Any] = field(default_factory=Counter)  # each cell's sums, by the map's place

    def merge(self, other: "Tally") -> None:
        """Merging in the order of the cases gives the same bits on every run. A Counter's `update` adds."""
        self.cases += other.cases
        self.left_out.update(other.left_out)
        self.outside.update(other.outside)
        self.shares.update(other.shares)
        self.maps.update(other.maps)
        for name, numbers in other.numbers.items():
            self.numbers[name].add(numbers.count, numbers.total, numbers.squares, numbers.low, numbers.high)
            self.numbers[name].histogram += numbers.histogram


def _add_numbers(numbers: Numbers, design: Design, block: Block, values: Array) -> None:
    """In place, because merging would need a fresh histogram for every block."""

    def extreme(value: float, index: int) -> Extreme:
        case = index if block.valid is None else block.valid[index]
        return Extreme(value, tuple(float(block.points[axis.name][case]) for axis in design.varying))

    values = np.require(values, np.float64, ["C", "W"])  # one type of array, so that the kernel is compiled once
    count, total, squares, least, low, greatest, high = of_finite(values, numbers.histogram)
    numbers.add(count, total, squares, extreme(least, low), extreme(greatest, high))


def _map_sums(plot: Map, block: Block) -> Array:
    """A row for each cell: the count of each label, or for a number the count of cases and their total."""
    cell, values, labels = plot.cell(block.column), block.column(plot.show), len(plot.show.labels)
    is_shown = (cell < plot.size) & np.isfinite(values)
    cell, values = cell[is_shown], values[is_shown]
    if labels:
        return np.bincount(cell * labels + values.astype(np.intp), minlength=plot.size * labels).reshape(-1, labels)
    return np.column_stack([np.bincount(cell, weights, minlength=plot.size) for weights in (None, values)])


def add_block(tally: Tally, design: Design, block: Block) -> None:
    tally.cases += len(block)
    tally.left_out.update(block.left_out)
    if not len(block):
        return
    for name, model in design.models.items():
        broken = block.sources[f"{name}:outside_range"]
        if broken.ndim or broken:  # a single 0 if every limit holds
            broken = block.keep(broken)
            for bit, limit in enumerate(model.limits):
                tally.outside[name, limit.text] += int(np.count_nonzero(broken & (1 << bit)))
    for column in design.columns:
        values = block.column(column)
        if column.labels:
            tally.shares[column.name] += np.array([np.count_nonzero(values == i) for i in range(len(column.labels))])
        else:
            _add_numbers(tally.numbers[column.name], design, block, values)
    for place, plot in enumerate(design.maps):
        tally.maps[place] += _map_sums(plot, block)
