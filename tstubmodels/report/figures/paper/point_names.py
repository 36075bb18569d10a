"""Write names beside points, without covering other points or texts."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from tstubmodels.core.declare.fields import Array
from tstubmodels.report.figures.paper.styles import plain

_FONT_SIZE = 7
_MARGIN = 0.025  # a fraction of the axes; allows for the size of a marker and for later changes of the layout


class _Spot(NamedTuple):
    """A possible position of a name, in fractions of the axes."""

    x: float
    y: float
    side: int  # 1 is to the right of the point, and -1 to its left
    box: Bbox


def _spots(axes: Axes, name: str, point: Array) -> Iterator[_Spot]:
    """The possible positions, nearest first. The side towards the middle of the axes is preferred."""
    width, height = np.array([0.65 * len(name), 1]) * _FONT_SIZE * axes.figure.dpi / 72 / axes.bbox.size
    inwards = 1 if point[0] < 0.5 else -1
    for steps, side, up in product(range(1, 14), (inwards, -inwards), (1, -1)):
        x, y = point[0] + 0.05 * side, point[1] + 0.04 * steps * up
        box = Bbox.from_bounds(x if side > 0 else x - width, y - height / 2, width, height).padded(_MARGIN)
        if 0.03 < y < 0.97 and (side == inwards or 0 < box.x0 < box.x1 < 1):
            yield _Spot(x, y, side, box)


def name_points(axes: Axes, names: Sequence[tuple[str, tuple[float, float]]], points: Array) -> None:
    """Each name goes where it covers the fewest texts, and then the fewest of `points`."""
    if not names:
        return
    from_pixels = axes.transAxes.inverted()
    from_data = (axes.transData + from_pixels).transform
    points = from_data(points)
    texts = [text.get_window_extent().transformed(from_pixels) for text in axes.texts]
    for name, xy in names:
        point = from_data(xy)
        if not ((point >= 0) & (point <= 1)).all():
            continue
        spots = _spots(axes, name, point)
        x, y, side, box = min(spots, key=lambda spot: (spot.box.count_overlaps(texts), spot.box.count_contains(points)))
        texts.append(box)
        axes.annotate(
            plain(name), xy, (x, y), textcoords="axes fraction", fontsize=_FONT_SIZE,
            ha="left" if side > 0 else "right", va="center", in_layout=False, zorder=5,
            arrowprops={"arrowstyle": "-", "linewidth": 0.4, "shrinkA": 0, "relpos": ((1 - side) / 2, 0.5)},
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.5},
        )  # fmt: skip
