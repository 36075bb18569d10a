"""Find the least value whose resistance carries a load. The resistance may fall, jump, or not exist."""

from collections.abc import Callable

import numpy as np

from tstubmodels.core.declare.fields import Array

STEP = 0.005  # between the values of the first scan, as a fraction
_ZOOMS, _POINTS = 3, 65  # each closer look divides a step by 64


def scanned_values(low: float, high: float) -> Array:
    return np.geomspace(low, high, int(np.log(high / low) / STEP) + 2)


def _peaks_near(resistances: Array, load: float) -> Array:
    """The places where the resistance may reach the load between two values, just before it falls."""
    before, here, after = resistances[:-2], resistances[1:-1], resistances[2:]
    return 1 + np.flatnonzero((after < here) & (load - here < 2 * (here - before)))


def least_value(
    resistance: Callable[[Array], Array], load: float, values: Array, resistances: Array, zooms: int = _ZOOMS
) -> float:
    """NaN if none is enough. `values` rise, and have these `resistances`; an impossible value has 0.

    Every value is tried, from the lowest. A root finder would return any of several crossings.
    """

    def between(low: int, high: int) -> float:
        closer = np.linspace(values[low], values[high], _POINTS)
        return least_value(resistance, load, closer, resistance(closer), zooms - 1)

    enough = np.flatnonzero(resistances >= load)
    first = int(enough[0]) if len(enough) else len(values)
    for peak in _peaks_near(resistances[:first], load) if zooms else ():
        if not np.isnan(found := between(peak - 1, peak + 1)):
            return found
    if not len(enough):
        return np.nan
    return between(first - 1, first) if zooms and first else float(values[first])
