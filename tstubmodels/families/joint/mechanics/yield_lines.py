"""The bolt rows of an end plate or a column flange as equivalent T-stubs: EN 1993-1-8 Tables 6.4 to 6.6.

The yield-line pattern of a row has one length above the row and one below it. The length of a group is the length above
its first row, plus its height, plus the length below its last row. Rows of four bolts use Demonceau's lengths.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.arrays import uniform, where
from tstubmodels.core.declare.fields import Array
from tstubmodels.families.joint.mechanics.inputs import Geometry
from tstubmodels.families.tstub.mechanics import en1993_lengths
from tstubmodels.families.tstub.mechanics.alpha import alpha_chart, alpha_draft
from tstubmodels.families.tstub.models import demonceau


class Row(NamedTuple):
    y: Array
    m: Array
    e_min: Array
    up: Array  # length of the non-circular pattern above the row
    down: Array
    circular: Array  # length of the circular pattern of the row alone
    circular_up: Array  # length of the circular pattern above the row, if the row is the first of a group
    joins_above: Any  # whether the row can yield together with the row above
    is_extension: Any = False  # an extension row bends about the beam flange
    m_2: Any = np.nan  # these two exist only beside a beam flange or a stiffener
    alpha_m: Any = np.nan


class Flange(NamedTuple):
    """An end plate, or the flange of a column."""

    t: Array
    n1: Array
    rows: list[Row]

    def patterns(self, first: int, last: int) -> tuple[Array, Array]:
        """l_eff,cp and l_eff,nc of the rows from `first` to `last`."""
        top, bottom = self.rows[first], self.rows[last]
        between = bottom.y - top.y
        non_circular = top.up + between + bottom.down
        if first == last:
            return top.circular, non_circular
        return top.circular_up + 2 * between + np.pi * bottom.m + 2 * self.n1, non_circular

    def lengths(self, first: int, last: int) -> tuple[Array, Array]:
        """l_eff,1 and l_eff,2 of the rows from `first` to `last`."""
        circular, non_circular = self.patterns(first, last)
        return np.minimum(circular, non_circular), non_circular

    def is_group(self, first: int, last: int) -> Any:
        return reduce(np.logical_and, (row.joins_above for row in self.rows[first + 1 : last + 1]), True)

    def least_length(self, index: int) -> Array:
        """The l_eff of Table 6.11: the smallest length of a row, alone or as part of a group."""
        row, below = self.rows[index], self.rows[index + 1 : index + 2]
        above = where(row.joins_above, row.y - self.rows[index - 1].y, np.inf) if index else np.inf
        under = where(below[0].joins_above, below[0].y - row.y, np.inf) if below else np.inf
        non_circular = np.minimum(row.up, above / 2) + np.minimum(row.down, under / 2)
        in_a_group = np.minimum(row.circular_up + self.n1 + under, above + np.minimum(np.pi * row.m + self.n1, under))
        return np.minimum(non_circular, np.minimum(row.circular, in_a_group))


def _with_alpha(row: Row, e: Array, n1: Array, m_2: Array, applies: Any, alpha_form: str) -> Row:
    m = row.m
    alpha_m = (alpha_chart if alpha_form == "chart" else alpha_draft)(m, n1 + e, np.maximum(m_2, 1e-3 * m)) * m
    alpha_m = where(n1 > 0, np.maximum(alpha_m, 4 * m + 1.25 * (n1 + e)), alpha_m)
    return row._replace(m_2=where(applies, m_2, row.m_2), alpha_m=where(applies, alpha_m, row.alpha_m))


def _plain_rows(ys: Sequence[Array], m: Array, e: Array, e_min: Array, n1: Array) -> list[Row]:
    half, circular = 2 * m + 0.625 * (n1 + e), where(n1 > 0, 4, 2) * np.pi * m
    return [Row(y, m, e_min, half, half, circular, np.pi * m, np.True_) for y in ys]


def _below_a_flange(rows: list[Row], e: Array, n1: Array, toe: Array, has_one: Any, alpha_form: str) -> list[Row]:
    """The first row below a flange or stiffener has the length αm and forms no group upwards. `toe` is the hinge."""
    changed = list(rows)
    for index, row in enumerate(rows[:2]):
        is_first = has_one & uniform(row.y > 0 if index == 0 else rows[0].y < 0)
        if np.any(is_first):
            row = _with_alpha(row, e, n1, row.y - toe, is_first, alpha_form)
            changed[index] = row._replace(up=where(is_first, row.alpha_m - row.down, row.up), joins_above=~is_first)
    return changed


def end_plate(joint: Geometry) -> Flange:
    ys, e, n1, gauge, e_x = joint.ys, joint.e_plate, joint.n1, joint.gauge, joint.e_x
    m = (gauge - joint.t_w_beam) / 2 - 0.8 * np.sqrt(2) * joint.a_web
    weld = 0.8 * np.sqrt(2) * joint.a_flange
    rows = _plain_rows(ys, m, e, np.minimum(e, joint.e_column), n1)
    rows = _below_a_flange(rows, e, n1, joint.t_f_beam + weld, np.True_, joint.alpha_form)
    outside = uniform(ys[0] < 0)
    if e_x is not None and np.any(outside):
        m_x, four = -ys[0] - weld, n1 > 0
        two_bolts = en1993_lengths.extension(m_x, e, e_x, gauge, np.array(2))
        half = where(four, demonceau.extension(m_x, n1, e, e_x, gauge), two_bolts) / 2
        two_bolts = en1993_lengths.circular_extension(m_x, e, gauge)
        circular = where(four, demonceau.circular_extension(m_x, n1, e, gauge), two_bolts)
        extension = Row(ys[0], m_x, e_x, half, half, circular, circular / 2, np.False_, np.True_)
        rows[0] = Row(*(where(outside, new, old) for new, old in zip(extension, rows[0], strict=True)))
    return Flange(joint.t_p, n1, rows)


def column_flange(joint: Geometry) -> Flange:
    """A stiffener is assumed to have the same thickness and welds as the beam flange."""
    ys, e, n1, stiffened = joint.ys, joint.e_column, joint.n1, joint.tension_stiffener == 1
    m = (joint.gauge - joint.t_w_c) / 2 - 0.8 * joint.r_c
    weld = 0.8 * np.sqrt(2) * joint.a_flange
    rows = _plain_rows(ys, m, e, np.minimum(e, joint.e_plate), n1)
    rows = _below_a_flange(rows, e, n1, joint.t_f_beam + weld, stiffened, joint.alpha_form)
    first, above_stiffener = rows[0], stiffened & uniform(ys[0] < 0)
    if np.any(above_stiffener):
        first = _with_alpha(first, e, n1, -ys[0] - weld, above_stiffener, joint.alpha_form)
        first = first._replace(down=where(above_stiffener, first.alpha_m - first.up, first.down))
    if joint.e_1 is not None:
        reach = where(stiffened & (ys[0] > 0), np.inf, joint.e_1)  # the end has no effect behind a stiffener
        cut_off = np.maximum(np.pi * m - 2 * reach, 0)
        first = first._replace(
            up=np.minimum(first.up, reach), circular=first.circular - cut_off, circular_up=first.circular_up - cut_off
        )
    return Flange(joint.t_f_c, n1, [first, *rows[1:]])


class Flanges(NamedTuple):
    plate: Flange
    column: Flange | None


def flanges_of(joint: Geometry) -> Flanges:
    return Flanges(end_plate(joint), column_flange(joint) if joint.web else None)
