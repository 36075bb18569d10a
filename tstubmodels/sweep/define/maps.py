"""The cells of a sweep's maps."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.sweep.define.case_columns import Column


@dataclass(frozen=True, eq=False)
class Bins:
    """Equal or listed cells along one column of a map."""

    column: Column
    edges: Array
    labels: tuple[str, ...] = ()  # of the cells, if the column is a list of values
    order: Array | None = None  # the cell of each code of a choice

    def __len__(self) -> int:
        return len(self.edges) - 1

    def cell(self, values: Array) -> Array:
        """Outside 0 … len − 1 for a value that is off the map."""
        if self.order is not None:
            return self.order.take(np.nan_to_num(values, nan=-1).astype(np.intp))
        if self.labels:
            return np.searchsorted(self.edges, values, side="right") - 1
        scaled = (values - self.edges[0]) * (len(self) * (1 - 1e-12) / (self.edges[-1] - self.edges[0]))
        return np.fmax(np.minimum(np.floor(scaled), len(self)), -1).astype(np.intp)


@dataclass(frozen=True, eq=False)
class Map:
    x: Bins
    y: Bins
    panels: Bins | None
    show: Column
    tests: bool | list[str]

    @property
    def bins(self) -> list[Bins]:
        return [*([self.panels] if self.panels else []), self.y, self.x]

    @property
    def size(self) -> int:
        return math.prod(map(len, self.bins))

    def cell(self, column: Callable[[Column], Array]) -> Array:
        """The flat index of each case's cell; one past the last for a case that is off the map."""
        index, inside = np.array(0), np.array(True)
        for bins in self.bins:
            cell = bins.cell(column(bins.column))
            index, inside = index * len(bins) + cell, inside & (cell >= 0) & (cell < len(bins))
        return np.where(inside, index, self.size)
