"""Reduce a measured curve to four numbers. docs/curves.md gives the methods."""

from typing import Any, Literal, NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.curves.envelope import Record, prepare

FAILURE_DROP = 0.8  # of the peak load
_SAMPLED_LOADS = 400
Definition = Literal["tangents", "eccs", "equal-areas", "limit"]

ZEROED = "the deformation does not start at zero, so it is counted from the first point"
SLACK = "the curve starts with slack, which is subtracted from the deformation"
FROM_ORIGIN = "the curve starts under load, so the stiffness is the secant from the origin, and may be too low"
TWO_KNEES = "the curve has two knees, as after a preload is overcome. The plastic resistance is read at the second"
TOO_LATE = "the curve starts under load, and too high to give a stiffness"


class Line(NamedTuple):
    slope: float = np.nan
    intercept: float = np.nan

    @staticmethod
    def through(start: tuple[float, float], end: tuple[float, float]) -> "Line":
        slope = (end[1] - start[1]) / (end[0] - start[0]) if end[0] > start[0] else np.nan
        return Line(slope, start[1] - slope * start[0])

    def at(self, x: Any) -> Any:
        return self.intercept + self.slope * x

    def load_where_it_meets(self, other: "Line") -> float:
        return self.at((other.intercept - self.intercept) / (self.slope - other.slope))


class Reduced(NamedTuple):
    """A value that the record cannot give is NaN. The fields after the first four are for drawing."""

    stiffness: float
    plastic: float
    peak: float
    deformation: float
    plastic_at: float  # the deformation at which the plastic resistance is read
    record: Array  # x and y of every point
    envelope: Array
    construction: list[Array]  # lines, each as x and y
    notes: list[str]
    origin: float = 0.0  # the recorded deformation from which the others are counted

    @property
    def ends_rising(self) -> bool:
        """Whether it ends at its highest load, which has risen by 0.5 % in the last tenth of the deformation."""
        x, y = self.envelope
        is_unloaded = self.record[1, -1] < FAILURE_DROP * self.peak and self.record[0, -1] > 0.999 * x[-1]
        has_risen = y[-1] - np.interp(0.9 * x[-1], x, y) > 0.005 * self.peak
        return bool(has_risen and y[-1] > 0.995 * y.max() and not is_unloaded)

    @property
    def secant(self) -> float:
        """The stiffness from the origin to a third of the peak. NaN if there is no initial slope."""
        x, y = self.envelope
        reached = _Rise(x, y, self.peak).reaches(self.peak / 3) if self.stiffness > 0 else np.nan
        return self.peak / 3 / reached if reached > 0 else np.nan


class _Rise:
    """The envelope from its start to failure."""

    def __init__(self, x: Array, y: Array, peak: float) -> None:
        self.x, self.y, self.peak = x, y, peak
        self.top = int(y.argmax())
        self._highest = np.maximum.accumulate(y)

    def load_at(self, x: Any) -> Any:
        return np.interp(x, self.x, self.y)

    def reaches(self, load: Any) -> Any:
        """The deformation at which the curve first carries this load."""
        after = np.clip(np.searchsorted(self._highest, load), 1, max(self.top, 1))
        climb = np.maximum(self.y[after] - self.y[after - 1], 1e-300)
        share = np.clip((load - self.y[after - 1]) / climb, 0, 1)
        return self.x[after - 1] + share * (self.x[after] - self.x[after - 1])

    def chord(self, low: float, high: float) -> Line:
        return Line.through((self.reaches(low), low), (self.reaches(high), high))

    def tangent(self, start: float, end: float) -> Line:
        at = np.linspace(start, end, 21)
        load = self.load_at(at)
        slope = max(((at - at.mean()) @ load) / ((at - at.mean()) ** 2).sum(), 0)
        return Line(slope, load.mean() - slope * at.mean())


def _steep_part(rise: _Rise) -> tuple[Line, float]:
    """The steepest chord over 12 % of the peak, and the load up to which the curve is at least a third as steep."""
    loads = np.linspace(max(rise.y[0], 0.04 * rise.peak), rise.y[rise.top], 49)
    reached = rise.reaches(loads)
    with np.errstate(divide="ignore"):
        long, short = ((loads[n:] - loads[:-n]) / (reached[n:] - reached[:-n]) for n in (6, 2))
    steepest = int(np.where(np.isfinite(long[:24]), long[:24], 0).argmax())
    line = rise.chord(loads[steepest], loads[steepest + 6])
    # After the bolts slip the curve is steep again, so the last long steep part counts.
    steep = short > line.slope / 3
    long_enough = np.flatnonzero(steep[:-3] & steep[1:-2] & steep[2:-1] & steep[3:])
    return line, loads[long_enough[-1] + 5] if len(long_enough) else loads[steepest + 6]


def _tangent_after_the_knee(rise: _Rise, elastic: Line, steep_up_to: float) -> Line:
    """From two to five yield deformations past the steep part; nearer, if the curve stiffens after a plateau."""
    knee, end = rise.reaches(steep_up_to), rise.x[-1]
    step = steep_up_to / elastic.slope
    if end - knee < 0.5 * step:
        return Line()
    # After the peak, a falling curve says nothing about hardening.
    step = min(step, (max(rise.x[rise.top], min(knee + 2 * step, end)) - knee) / 5)
    near, middle, far = (rise.tangent(knee + a * step, knee + b * step) for a, b in ((0.5, 2), (1, 3), (2, 5)))
    stiffens = far.slope > min(near.slope, middle.slope) + 0.005 * elastic.slope
    return min(near, middle) if stiffens else far


def _past_a_long_knee(rise: _Rise, elastic: Line, steep_up_to: float, tangent: Line) -> Line:
    """A preload makes the start steep and the yield deformation short, so `tangent` may still lie in the knee."""
    knee, step, flatter = rise.reaches(steep_up_to), 3 * steep_up_to / elastic.slope, tangent
    most_slope = tangent.slope
    while step > 0 and knee + 5 * step <= rise.x[rise.top]:
        most_slope /= 4  # at three times the distance, hardening by a power law keeps at least a third of its slope
        further = rise.tangent(knee + 2 * step, knee + 5 * step)
        if further.slope < min(most_slope, flatter.slope / 4):
            flatter = further
        step *= 3
    load = elastic.load_where_it_meets(flatter)
    softens_early = rise.chord(0.5 * load, 0.7 * load).slope < 0.45 * elastic.slope
    return flatter if softens_early else tangent


def _second_knee(rise: _Rise, elastic: Line, first_knee: float) -> tuple[Line, Line] | None:
    """If the first knee is not yield, as after a preload: the straight part that follows, and the next tangent."""
    loads = np.linspace(first_knee, rise.y[rise.top], 49)
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = np.diff(loads) / np.diff(rise.reaches(loads))
    usual = np.median(slopes[6:20])
    if not elastic.slope / 12 < usual < elastic.slope / 2.5:
        return None
    end = 6 + int(np.argmax(np.r_[slopes[6:], 0] < usual / 2))
    low, middle, high = first_knee + np.array([0.15, 0.5, 0.85]) * (loads[end] - first_knee)
    branch, start, stop = rise.chord(low, high), rise.reaches(first_knee), rise.reaches(loads[end])
    is_straight = rise.chord(low, middle).slope < 1.25 * rise.chord(middle, high).slope
    has_no_plateau = rise.chord(first_knee, low).slope > branch.slope / 2
    tangent = rise.tangent(stop + 0.2 * (stop - start), stop + (stop - start))
    is_sharp = rise.x[-1] > stop + (stop - start) / 2 and tangent.slope < branch.slope / 4
    is_long = loads[end] - first_knee > 0.25 * rise.peak
    return (branch, tangent) if is_straight and has_no_plateau and is_sharp and is_long else None


def _elastic_line(record: Record, rise: _Rise, upper: float) -> Line:
    """The chord of the first loading from the load `upper` / 4 to `upper`. With noise, each end is a mean."""
    loads = np.linspace(max(upper / 4, rise.y[0]), upper, _SAMPLED_LOADS)
    first = record.smooth_y[: np.argmax(record.smooth_y > upper) + 1]
    highest = np.maximum.accumulate(first)
    has_unloaded = (highest - first)[highest >= upper / 4].max(initial=0) > 0.2 * upper
    if has_unloaded or first[0] > loads[0] or len(first) < 2:
        x, y = rise.reaches(loads), loads
    else:  # smoothing would bend the line near its ends, so it only says where to read the raw record
        index = np.arange(len(record.x))
        at = _Rise(index[: len(first)], first, upper).reaches(loads)
        x, y = np.interp(at, index, record.x), np.interp(at, index, record.y)
    if not (np.ptp(x) and np.ptp(y)):
        return Line()
    # The more noise, the longer the part that each end is the mean of: from one load up to a third of the loads.
    share = min(20 * (record.noise_x / np.ptp(x) + record.noise_y / np.ptp(y)), 1 / 3)
    count = 1 + int(share * _SAMPLED_LOADS)
    return Line.through((x[:count].mean(), y[:count].mean()), (x[-count:].mean(), y[-count:].mean()))


def _plastic(rise: _Rise, elastic: Line, tangent: Line, definition: Definition, limit: float) -> tuple[float, Line]:
    """The plastic resistance, and the second line of its construction. The deformation starts at 0."""
    x, y = rise.x[: rise.top + 1], rise.y[: rise.top + 1]
    if definition == "limit":
        load = rise.load_at(limit) if rise.x[0] <= limit <= rise.x[-1] else np.nan
        return load, Line(0, load)
    if not tangent.slope < elastic.slope / 2:  # no knee
        return np.nan, Line()
    if definition == "eccs":
        tangent = Line(elastic.slope / 10, (y - elastic.slope / 10 * x).max())
    if definition == "equal-areas":  # of the curve and of two straight lines, up to the peak
        travel = x[-1] + elastic.intercept / elastic.slope
        if not travel > 1.05 * y[-1] / elastic.slope:
            return rise.peak, Line(0, rise.peak)
        load = (2 * np.trapezoid(y, x) - y[-1] * travel) / (travel - y[-1] / elastic.slope)
        slope = (y[-1] - load) / (travel - load / elastic.slope)
        tangent = Line(slope, y[-1] - slope * x[-1])
    load = elastic.load_where_it_meets(tangent)
    return (min(load, rise.peak), tangent) if load > 0 else (np.nan, Line())


def _up_to_failure(record: Record) -> tuple[Array, Array, float]:
    """The envelope up to where it last falls below 80 % of the peak, and the recorded deformation there."""
    points = np.flatnonzero(record.on_envelope)
    if not record.smooth_y[points].max() > 0:
        raise ValueError("the load does not rise with the deformation. Change the sign of a column, or choose others")
    x, y, raw_x = record.smooth_x[points], record.smooth_y[points], record.x[points]
    failure_load = FAILURE_DROP * y.max()
    last = np.flatnonzero(y >= failure_load)[-1]
    if last == len(y) - 1:
        return x, y, raw_x[-1]
    end, raw_end = (np.interp(failure_load, y[[last + 1, last]], values[[last + 1, last]]) for values in (x, raw_x))
    return np.append(x[: last + 1], end), np.append(y[: last + 1], failure_load), raw_end


def _late_start(x: Array, y: Array, peak: float) -> tuple[Array, Array, str]:
    """For a curve that starts under load: add the origin if it fits the first points. Also returns a note."""
    following = _Rise(x, y, peak).chord(y[0], min(y[0] + 0.1 * peak, y.max())).slope
    if x[0] > 0 and y[0] / x[0] > 0.8 * following and y[0] <= 0.4 * peak:
        note = FROM_ORIGIN if y[0] / x[0] > 1.1 * following else ""
        return np.append(0, x), np.append(0, y), note
    return x, y, "" if y[0] <= 0.15 * peak and x[0] >= 0 else TOO_LATE


def _origin(x: Array, y: Array, elastic: Line, yield_deformation: float) -> tuple[float, list[str]]:
    """Where the deformation is counted from. A shift below a tenth of the yield deformation is noise."""
    start = x[0] - y[0] / elastic.slope
    crossing = -elastic.intercept / elastic.slope
    least = 0.1 * yield_deformation
    origin, notes = (start, [ZEROED]) if abs(start) > least else (0.0, [])
    return (crossing, [*notes, SLACK]) if crossing - origin > least else (origin, notes)


def reduce_curve(
    x: Array, y: Array, definition: Definition = "tangents", limit: float = np.nan, side: int | None = None
) -> Reduced:
    """x is the deformation and y the load. Raises ValueError with a remedy for a record that cannot be read."""
    record = prepare(x, y, side)
    peak, notes = record.smooth_y.max(), list(record.notes)
    x, y, failure = _up_to_failure(record)
    if len(x) > 1 and y[0] > 0.1 * peak:
        x, y, note = _late_start(x, y, peak)
        notes += filter(None, [note])
    rise = _Rise(x, y, peak)

    elastic, tangent, branch, origin = Line(), Line(), Line(), 0.0
    if rise.top > 0 and TOO_LATE not in notes:
        steepest, steep_up_to = _steep_part(rise)
        tangent = _tangent_after_the_knee(rise, steepest, steep_up_to) if steepest.slope > 0 else Line()
        knee = steepest.load_where_it_meets(tangent) if tangent.slope < steepest.slope / 2 else peak
        if knee < 0.7 * peak and (later := _second_knee(rise, steepest, knee)):
            branch, tangent = later
        elif knee < peak:
            tangent = _past_a_long_knee(rise, steepest, steep_up_to, tangent)
        upper = min(0.4 * peak, 2 / 3 * knee)
        elastic = Line(y[1] / x[1], 0) if FROM_ORIGIN in notes else _elastic_line(record, rise, upper)
    if elastic.slope > 0:
        origin, origin_notes = _origin(x, y, elastic, knee / elastic.slope)
        notes += origin_notes
    else:
        elastic = Line()

    rise = _Rise(x - origin, y, peak)
    elastic, tangent, branch = (Line(line.slope, line.at(origin)) for line in (elastic, tangent, branch))
    has_two_knees = definition == "tangents" and branch.slope > 0 and elastic.slope > 0
    before_yield = branch if has_two_knees else elastic
    plastic, second = _plastic(rise, before_yield, tangent, definition, limit)
    first_ends = (np.array([0, peak]) - elastic.intercept) / elastic.slope
    second_end = min(rise.x[-1], (peak - second.intercept) / second.slope) if second.slope > 0 else rise.x[-1]
    lines = ((elastic, first_ends), (second, np.array([0, second_end])))
    construction = [np.array([ends, line.at(ends)]) for line, ends in lines if np.isfinite(line.slope)]
    if definition == "limit" and plastic > 0:
        construction[-1] = np.array([[limit, limit, 0], [0, plastic, plastic]])
    if has_two_knees:
        ends = (np.array([elastic.load_where_it_meets(branch), peak]) - branch.intercept) / branch.slope
        construction.append(np.array([ends, branch.at(ends)]))
        notes.append(TWO_KNEES)
    plastic_at = limit if definition == "limit" else (plastic - before_yield.intercept) / before_yield.slope
    points = record.points - [[origin], [0]]
    return Reduced(
        elastic.slope,
        plastic,
        peak,
        failure - origin,
        plastic_at,
        points,
        np.array([rise.x, y]),
        construction,
        notes,
        origin,
    )
