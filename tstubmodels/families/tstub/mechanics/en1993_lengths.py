"""Effective lengths of EN 1993-1-8:2005 Tables 6.4 to 6.6.

A group has n_bolts/2 bolt rows at a mean `pitch`. `row` gives the position of the first row; the last row is an
ordinary outer row. The length of a group is at most the sum of the lengths of its single rows.
"""

from collections.abc import Callable

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.rules import Condition, Rule, times
from tstubmodels.families.common import assumed
from tstubmodels.families.tstub.mechanics.alpha import alpha_chart, alpha_draft
from tstubmodels.families.tstub.rules import rows_length


def _with_further_rows(first: Array, other: Array, added: Array, n_bolts: Array) -> Array:
    """Each further row adds its own pattern `other`. If all rows yield together, they add `added` in total instead."""
    return first + np.minimum((n_bolts / 2 - 1) * other, added)


def circular(m: Array, n_bolts: Array, pitch: Array | None = None) -> Array:
    """2πm alone; in a group πm + p for an outer row and 2p for an inner one."""
    return _with_further_rows(2 * np.pi * m, 2 * np.pi * m, 2 * rows_length(n_bolts, pitch), n_bolts)


def circular_end(m: Array, e_1: Array, n_bolts: Array, pitch: Array | None = None) -> Array:
    """min(2πm, πm + 2e1) alone; min(πm + p, 2e1 + p) in a group."""
    return circular(m, n_bolts, pitch) - np.maximum(np.pi * m - 2 * e_1, 0)


def inner(m: Array, e: Array, n_bolts: Array, pitch: Array | None = None) -> Array:
    """4m + 1.25e alone; in a group 2m + 0.625e + 0.5p for an outer row and p for an inner one."""
    alone = 4 * m + 1.25 * e
    return _with_further_rows(alone, alone, rows_length(n_bolts, pitch), n_bolts)


def end(m: Array, e: Array, e_1: Array, n_bolts: Array, pitch: Array | None = None) -> Array:
    """min(4m + 1.25e, 2m + 0.625e + e1) alone; min(2m + 0.625e, e1) + 0.5p in a group."""
    return inner(m, e, n_bolts, pitch) - np.maximum(2 * m + 0.625 * e - e_1, 0)


def stiffened(m: Array, e: Array, alpha: Array, n_bolts: Array, pitch: Array | None = None) -> Array:
    """αm alone; 0.5p + αm − (2m + 0.625e) in a group."""
    return _with_further_rows(alpha * m, 4 * m + 1.25 * e, rows_length(n_bolts, pitch), n_bolts)


def stiffened_end(m: Array, e: Array, e_1: Array, alpha: Array, n_bolts: Array) -> Array:
    """e1 + αm − (2m + 0.625e), but at most the αm of a continuous column; one row only."""
    return np.where(n_bolts == 2, alpha * m - np.maximum(2 * m + 0.625 * e - e_1, 0), np.nan)


def circular_extension(m: Array, e: Array, gauge: Array) -> Array:
    """min(2πm_x, πm_x + w, πm_x + 2e), with m for m_x and gauge for w."""
    return np.pi * m + np.minimum(np.pi * m, np.minimum(gauge, 2 * e))


def extension(m: Array, e: Array, e_x: Array, gauge: Array, n_bolts: Array) -> Array:
    """min(4m_x + 1.25e_x, e + 2m_x + 0.625e_x, 0.5b_p, 0.5w + 2m_x + 0.625e_x), with b_p = w + 2e; one row only."""
    half = 2 * m + 0.625 * e_x
    return np.where(n_bolts == 2, np.minimum(half, gauge / 2) + np.minimum(half, e), np.nan)


def circular_isolated(m: Array, b: Array, n_bolts: Array, pitch: Array | None = None) -> Array:
    """As for two end rows; without a pitch, 2πm for each row, because the other circular patterns then exceed b."""
    if pitch is None:
        return np.pi * n_bolts * m
    e_1 = (b - rows_length(n_bolts, pitch)) / 2
    return circular_end(m, e_1, n_bolts, pitch) - (n_bolts > 2) * np.maximum(np.pi * m - 2 * e_1, 0)


def isolated(m: Array, e: Array, b: Array, n_bolts: Array, pitch: Array | None = None) -> Array:
    """The length of inner rows, but at most the width b; without a pitch the rows are evenly spread."""
    if pitch is None:
        return np.minimum(b, n_bolts / 2 * (4 * m + 1.25 * e))
    ends = np.minimum(b - rows_length(n_bolts, pitch), 4 * m + 1.25 * e)
    return inner(m, e, n_bolts, pitch) - (4 * m + 1.25 * e) + ends


def length_rules(patterns: dict[str, tuple[Callable[..., Array], Callable[..., Array]]]) -> tuple[Rule, ...]:
    """Rules for the circular and non-circular pattern of each kind of row. A pattern's docstring is the rule's text."""
    return (
        Rule(
            "l_eff_1", "derived", "min(l_eff_cp, l_eff_nc)", lambda l_eff_cp, l_eff_nc: np.minimum(l_eff_cp, l_eff_nc)
        ),
        Rule("l_eff_2", "derived", "l_eff_nc", lambda l_eff_nc: l_eff_nc),
        assumed("l_eff_2", "l_eff_1, its lower bound", lambda l_eff_1: l_eff_1, times(1, 1.5)),
        *(
            Rule(name, "derived", str(function.__doc__).rstrip("."), function, when=Condition("row", row))
            for row, functions in patterns.items()
            for name, function in zip(("l_eff_cp", "l_eff_nc"), functions, strict=True)
        ),
    )


ALPHA = (
    Rule("alpha", "derived", "Figure 6.11 by SCI P398", alpha_chart, when=Condition("alpha_form", "chart")),
    Rule("alpha", "derived", "2019 draft", alpha_draft, when=Condition("alpha_form", "draft-2019")),
)
LENGTHS = ALPHA + length_rules(
    {
        "isolated": (circular_isolated, isolated),
        "inner": (circular, inner),
        "end": (circular_end, end),
        "stiffened": (circular, stiffened),
        "stiffened-end": (circular_end, stiffened_end),
        "extension": (circular_extension, extension),
    }
)
