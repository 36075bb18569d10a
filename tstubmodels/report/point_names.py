"""Write names beside points, clear of the other points and of each other."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from tstubmodels.core.fields import Array

_FONT_SIZE = 7
_MARGIN = 0.025  # of the axes, for a marker's own size and for the layout that follows


def _spots(point: Array, side: int) -> Iterator[Array]:
    """In fractions of the axes, the nearest first."""
    for steps in range(1, 14):
        for height in (point[1] + 0.04 * steps, point[1] - 0.04 * steps):
            if 0.03 < height < 0.97:
                yield np.array([point[0] + 0.05 * side, height])


def _box(axes: Axes, name: str, spot: Array, side: int) -> Bbox:
    width, height = np.array([0.65 * len(name), 1]) * _FONT_SIZE * axes.figure.dpi / 72 / axes.bbox.size
    left = spot[0] if side > 0 else spot[0] - width
    return Bbox.from_bounds(left, spot[1] - height / 2, width, height).padded(_MARGIN)


def name_points(axes: Axes, names: Sequence[tuple[str, tuple[float, float]]], points: Array) -> None:
    """Each name goes towards the middle, where it covers the fewest texts, and then the fewest of `points`."""
    if not names:
        return
    from_pixels = axes.transAxes.inverted()
    from_data = (axes.transData + from_pixels).transform
    points = from_data(points)
    texts = [text.get_window_extent().transformed(from_pixels) for text in axes.texts]
    for name, place in names:
        point = from_data(place)
        if not ((point >= 0) & (point <= 1)).all():
            continue
        side = 1 if point[0] < 0.5 else -1
        choices = [(spot, _box(axes, name, spot, side)) for spot in _spots(point, side)]
        spot, box = min(choices, key=lambda choice: (choice[1].count_overlaps(texts), choice[1].count_contains(points)))
        texts.append(box)
        axes.annotate(
            name, place, tuple(spot), textcoords="axes fraction", fontsize=_FONT_SIZE,
            ha="left" if side > 0 else "right", va="center", in_layout=False, zorder=5,
            arrowprops={"arrowstyle": "-", "linewidth": 0.4, "shrinkA": 0, "relpos": ((1 - side) / 2, 0.5)},
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.5},
        )  # fmt: skip
