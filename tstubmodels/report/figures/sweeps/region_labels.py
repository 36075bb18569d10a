"""Write the name of each mode into its region of a map, so that the map can be read in greyscale."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from scipy import ndimage

from tstubmodels.core.declare.fields import Array
from tstubmodels.report.figures.paper.styles import plain

RASTER = 120  # points along each axis
_MARKER = 6  # points of type that are kept free around a marker


def raster(axes: Axes) -> tuple[Array, Array]:
    """x and y of a regular grid over the axes."""
    shares = (np.arange(RASTER) + 0.5) / RASTER
    x, y = np.meshgrid(*(low + shares * (high - low) for low, high in (axes.get_xlim(), axes.get_ylim())))
    return x, y


def _cells(axes: Axes, pixels: Array) -> list[int]:
    """The rows and columns of the raster that a width and a height cover."""
    return (np.ceil(pixels / axes.bbox.size * RASTER)[::-1].astype(int) | 1).tolist()


def label_regions(axes: Axes, codes: Array, labels: Sequence[str], colours: Sequence[str], markers: Array) -> None:
    """`codes` has the mode at each point of the `raster`. A region that is too small for its name gets none.

    The axes must have their final size.
    """
    places = np.clip(axes.transLimits.transform(markers) * RASTER, 0, RASTER - 1).astype(int)
    is_covered = np.zeros(codes.shape, dtype=bool)
    is_covered[places[:, 1], places[:, 0]] = True
    is_covered = ndimage.maximum_filter(is_covered, _cells(axes, np.full(2, _MARKER * axes.figure.dpi / 72)))
    for code in np.unique(codes[codes >= 0]).astype(int):
        is_dark = np.dot(to_rgb(colours[code]), (0.3, 0.59, 0.11)) < 0.5
        text = axes.text(0, 0, "", color="white" if is_dark else "black", ha="center", va="center", in_layout=False)
        for width, rotation in ((40, 0), (14, 0), (8, 0), (40, 90), (14, 90)):
            lines = textwrap.fill(labels[code], width, break_long_words=False)
            text.set(text=plain(lines), rotation=rotation, transform=axes.transAxes)
            size = _cells(axes, 1.1 * np.array(text.get_window_extent().size))
            fits = ndimage.minimum_filter((codes == code) & ~is_covered, size, mode="constant")
            if fits.any():
                depth = ndimage.distance_transform_edt(fits)
                deepest = np.argwhere(depth == depth.max())
                text.set_position(tuple((deepest[len(deepest) // 2, ::-1] + 0.5) / RASTER))
                break
        else:
            text.remove()
