"""A block of evaluated cases."""

from dataclasses import dataclass, field

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.sweep.define.case_columns import Column


@dataclass
class Block:
    """Evaluated cases. `valid` indexes those that can be built; None means all."""

    size: int
    points: dict[str, Array]
    sources: dict[str, Array]
    valid: Array | None = None
    left_out: dict[str, int] = field(default_factory=dict)  # the first reason of each case → count
    _columns: dict[str, Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.size if self.valid is None else len(self.valid)

    def keep(self, values: Array) -> Array:
        values = values if values.shape == (self.size,) else np.broadcast_to(values, self.size)
        return values if self.valid is None else values.take(self.valid)

    def column(self, column: Column) -> Array:
        if column.name not in self._columns:
            values = self.points[column.name] if column.name in self.points else column.values(self.sources.__getitem__)
            self._columns[column.name] = self.keep(values)
        return self._columns[column.name]
