"""Write a short label on each line, so that lines can be told apart without colour or dashes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from tstubmodels.core.declare.fields import Array
from tstubmodels.report.figures.paper.styles import plain

_FONT_SIZE = 8
_SAMPLES = 120  # along each line


class LabelledLine(NamedTuple):
    label: str
    points: Array  # x and y in columns; NaN interrupts the line


def _evenly_spaced(pixels: Array) -> Array:
    """Points at equal distances along a line. There are none in its gaps."""
    steps = np.nan_to_num(np.hypot(*np.diff(pixels, axis=0).T))
    along = np.append(0, np.cumsum(steps))
    wanted = np.linspace(0, along[-1], _SAMPLES)
    spaced = np.column_stack([np.interp(wanted, along, coordinate) for coordinate in pixels.T])
    return spaced[np.isfinite(spaced).all(axis=1)]


def _clearance(spots: Array, obstacles: Array, half_size: Array) -> Array:
    """The distance from each spot to the nearest obstacle. Below 1, a label at that spot would cover the obstacle."""
    return (np.abs(spots[:, None] - obstacles[None]) / half_size).max(axis=2).min(axis=1, initial=np.inf)


def label_lines(axes: Axes, lines: Sequence[LabelledLine], markers: Array) -> None:
    """Each label goes where its line is furthest from the others. Call this after the axis limits are set."""
    font = _FONT_SIZE * axes.figure.dpi / 72
    samples = [_evenly_spaced(axes.transData.transform(line.points)) for line in lines]
    markers, labels = axes.transData.transform(markers), np.empty((0, 2))
    size = np.array([0.55 * max(len(line.label) for line in lines) + 0.5, 1.3]) * font
    for number, (line, spots) in enumerate(zip(lines, samples, strict=True)):
        on_line = spots[((spots >= axes.bbox.min) & (spots <= axes.bbox.max)).all(axis=1)]
        if not len(on_line):
            continue
        spots = np.clip(on_line, axes.bbox.min + 0.6 * size, axes.bbox.max - 0.6 * size)
        other_lines = np.concatenate([np.empty((0, 2)), *samples[:number], *samples[number + 1 :]])
        score = np.minimum(_clearance(spots, other_lines, size / 2), 3)
        score -= 9 * (spots != on_line).any(axis=1)  # a label beside its line is the last resort
        score += 5 * np.minimum(_clearance(spots, markers, size / 2 + 0.4 * font), 1)
        score += 20 * np.minimum(_clearance(spots, labels, 1.3 * size), 1)
        score -= 0.3 * np.abs(np.linspace(-0.8, 0.2, len(spots)))  # among equal spots, one near the end of the line
        spot = spots[score.argmax()]
        labels = np.vstack([labels, spot])
        x, y = axes.transData.inverted().transform(spot)
        text = axes.text(x, y, plain(line.label), size=_FONT_SIZE, ha="center", va="center_baseline", in_layout=False)
        text.set(zorder=2.4, bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.7})
