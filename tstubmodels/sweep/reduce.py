"""Streaming reductions. Tallies merge, so their size does not grow with the number of cases."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tstubmodels.core.fields import Array
from tstubmodels.sweep.cases import Block
from tstubmodels.sweep.design import Design
from tstubmodels.sweep.kernels import in_cells, of_bits, of_codes, of_finite
from tstubmodels.sweep.maps import Map


class Extreme(NamedTuple):
    value: float
    case: tuple[float, ...]  # the values of the axes that vary


@dataclass
class Numbers:
    """Of the finite values of a numeric column."""

    count: int
    total: float
    squares: float
    low: Extreme
    high: Extreme
    histogram: Array

    def merge(self, other: "Numbers") -> None:
        self.count += other.count
        self.total += other.total
        self.squares += other.squares
        self.histogram += other.histogram
        if other.low.value < self.low.value:
            self.low = other.low
        if other.high.value > self.high.value:
            self.high = other.high


@dataclass
class Sums:
    """Counts or totals: of each label of a column, or in each cell of a map."""

    values: Array

    def merge(self, other: "Sums") -> None:
        self.values += other.values


def _merge_each(ours: dict, theirs: dict) -> None:
    for key, entry in theirs.items():
        if key in ours:
            ours[key].merge(entry)
        else:
            ours[key] = entry


@dataclass
class Tally:
    cases: int = 0  # that could be built
    left_out: Counter[str] = field(default_factory=Counter)  # by reason
    outside: Counter[tuple[str, str]] = field(default_factory=Counter)  # by model and limit
    numbers: dict[str, Numbers] = field(default_factory=dict)  # by column
    shares: dict[str, Sums] = field(default_factory=dict)  # by column
    maps: dict[int, Sums] = field(default_factory=dict)  # by the map's place in the design

    def merge(self, other: "Tally") -> None:
        """Merging in the order of the cases gives the same bits on every run."""
        self.cases += other.cases
        self.left_out.update(other.left_out)
        self.outside.update(other.outside)
        _merge_each(self.numbers, other.numbers)
        _merge_each(self.shares, other.shares)
        _merge_each(self.maps, other.maps)


def _for_kernel(values: Array, dtype: type | None = None) -> Array:
    """One layout of array, so that a kernel is not compiled again for another."""
    return np.require(values, dtype, ["C", "W"])


def _numbers(design: Design, block: Block, values: Array) -> Numbers | None:
    def extreme(index: int) -> Extreme:
        case = index if block.kept is None else block.kept[index]
        return Extreme(float(values[index]), tuple(float(block.points[axis.name][case]) for axis in design.varying))

    count, total, squares, low, high, histogram = of_finite(_for_kernel(values, np.float64))
    return Numbers(count, total, squares, extreme(low), extreme(high), histogram) if count else None


def _map_sums(plot: Map, block: Block) -> Sums:
    labels = len(plot.show.labels)
    sums = in_cells(plot.cell(block.column), _for_kernel(block.column(plot.show), np.float64), plot.size, labels)
    return Sums(sums.astype(np.int64) if labels else sums)


def tally(design: Design, block: Block) -> Tally:
    found = Tally(len(block), Counter(block.left_out))
    if not len(block):
        return found
    for name, model in design.models.items():
        broken = block.sources[f"{name}:outside_range"]
        if broken.ndim or broken:  # a single 0 if every limit holds
            counts = of_bits(_for_kernel(block.keep(broken), np.int16), len(model.limits))
            for limit, count in zip(model.limits, counts.tolist(), strict=True):
                found.outside[name, limit.text] = count
    for column in design.columns:
        values = block.column(column)
        if column.labels:
            found.shares[column.name] = Sums(of_codes(_for_kernel(values), len(column.labels)))
        elif numbers := _numbers(design, block, values):
            found.numbers[column.name] = numbers
    found.maps = {place: _map_sums(plot, block) for place, plot in enumerate(design.maps)}
    return found
