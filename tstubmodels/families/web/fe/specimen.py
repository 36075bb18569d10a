"""The dimensions and steel of a beam end, as its finite-element model needs them.

x runs along the beam from its end, y through the web, and z upwards from the top of the beam.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tstubmodels.families.web.mechanics.block import row_depths


class Hole(NamedTuple):
    """A slot has its bolt in the end that is nearest to the beam's end, and this is the centre of that end."""

    x: float
    z: float


@dataclass(frozen=True, kw_only=True)
class Specimen:
    """The attributes are fields, in N, mm and MPa."""

    t_w: float
    depth: float
    b_beam: float
    t_f_beam: float
    cope_depth: float
    cope_length: float
    e_top: float
    e_end: float
    span: float
    rows: float
    rows_inner: float
    lines: float
    d_b: float
    d_0: float
    slot: float
    E: float
    gauge: float = 0.0

    @property
    def is_coped(self) -> bool:
        return self.cope_depth > 0

    @property
    def travel(self) -> float:
        """The length of a slot's straight sides. A slot that is hardly longer than wide counts as a round hole."""
        return self.slot - self.d_0 if self.slot > 1.05 * self.d_0 else 0.0

    @property
    def bolt_lines(self) -> list[list[Hole]]:
        """From the beam's end, and each line from the top."""
        counts = [self.rows, *[self.rows_inner] * (int(self.lines) - 1)]
        top = -self.cope_depth - self.e_top
        return [
            [Hole(self.e_end + line * self.gauge, top - below) for below in row_depths(self.span, int(count))]
            for line, count in enumerate(counts)
        ]

    @property
    def holes(self) -> list[Hole]:
        return [hole for line in self.bolt_lines for hole in line]

    @property
    def web_top(self) -> float:
        """Above the bolts."""
        return -self.cope_depth if self.is_coped else -self.t_f_beam

    @property
    def web_bottom(self) -> float:
        return self.t_f_beam - self.depth

    @property
    def behind_holes(self) -> float:
        return self.holes[-1].x + self.travel + self.d_0 / 2

    @property
    def length(self) -> float:
        """Of the piece of the beam that is meshed."""
        return max(self.cope_length * self.is_coped, self.behind_holes + 3 * self.d_0) + 0.4 * self.depth

    @property
    def least_ligament(self) -> float:
        """The narrowest strip of the web beside a hole."""
        zs = [hole.z for hole in self.holes]
        to_edges = [self.e_end, self.web_top - max(zs), min(zs) - self.web_bottom]
        pitches = [line[0].z - line[1].z for line in self.bolt_lines if len(line) > 1]
        between = [*pitches, self.gauge - self.travel if self.lines > 1 else np.inf]
        return min(min(to_edges), min(between) / 2) - self.d_0 / 2


@dataclass(frozen=True, kw_only=True)
class PlasticSpecimen(Specimen):
    """With the further fields that a simulation to failure needs."""

    f_y: float
    f_u: float
