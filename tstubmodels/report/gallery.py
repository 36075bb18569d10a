"""Figures at a journal's exact widths, each saved in three formats with its data and caption."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from tstubmodels.config.files import staged
from tstubmodels.config.schema import Figures
from tstubmodels.core.errors import InputError
from tstubmodels.core.fields import INCH, KINDS, KIP, KSI
from tstubmodels.report.formats import write_csv

STYLE = Path(__file__).with_name("paper.mplstyle")
ONE_COLUMN, ONE_AND_A_HALF, TWO_COLUMNS = 90, 140, 190  # mm
MANY_POINTS = 2000  # more are drawn as an image inside the vector files

_LAYOUT_DIGITS = 5

# Whatever the style, sizes stay exact, fonts embedded and bytes repeatable.
_FIXED: Any = {
    "pdf.fonttype": 42, "svg.fonttype": "path", "svg.hashsalt": "tstubmodels", "savefig.bbox": "standard",
    "savefig.dpi": 381, "figure.dpi": 381,  # 15 pixels a millimetre
}  # fmt: skip
_NO_DATE: Any = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": None}
_US = {
    "length": ("in", INCH), "area": ("in²", INCH**2), "force": ("kip", KIP), "stress": ("ksi", KSI),
    "stiffness": ("kip/in", KIP / INCH), "moment": ("kip·in", KIP * INCH),
    "rotational_stiffness": ("kip·in/rad", KIP * INCH),
}  # fmt: skip


def axis_unit(kind: str, units: str) -> tuple[str, float]:
    """The unit on the axes, and its size in table units."""
    if units == "US" and kind in _US:
        return _US[kind][0], _US[kind][1] / KINDS[kind][2]
    return KINDS[kind][1].replace("^2", "²").replace("*", "·"), 1.0


def width_for(panels_across: int) -> int:
    return (ONE_COLUMN, ONE_AND_A_HALF, TWO_COLUMNS)[min(panels_across, 3) - 1]


def panels(figure: Figure, count: int, columns: int, **shared: Any) -> list[Axes]:
    grid = figure.subplots(-(-count // columns), columns, squeeze=False, **shared).ravel().tolist()
    for spare in grid[count:]:
        spare.remove()
    return grid[:count]


def legend_below(figure: Figure, handles: Sequence[Artist]) -> None:
    """With as many columns as fit. The figure grows, so that the axes keep their size."""
    for columns in range(min(len(handles), 6), 0, -1):
        legend = figure.legend(handles=handles, loc="outside lower center", ncols=columns)
        box = legend.get_window_extent()
        if box.width < 0.96 * figure.bbox.width or columns == 1:
            figure.set_figheight(figure.get_figheight() + box.height / figure.dpi)
            return
        legend.remove()


def _fix_layout(figure: Figure) -> None:
    """One layout for all formats, and for every run.

    The layout's solver differs in its last bits from run to run, and an SVG names each clip by a hash of those bits.
    """
    engine = figure.get_layout_engine()
    assert engine is not None
    engine.execute(figure)
    figure.set_layout_engine(None)
    for axes in figure.axes:
        axes.set_position(Bbox(np.round(axes.get_position(original=True).get_points(), _LAYOUT_DIGITS)))


@dataclass
class Gallery:
    folder: Path
    units: str

    def unit(self, kind: str) -> tuple[str, float]:
        return axis_unit(kind, self.units)

    def label(self, name: str, kind: str) -> str:
        unit = self.unit(kind)[0]
        return f"{name} [{unit}]" if unit else name

    @contextmanager
    def figure(self, name: str, width: int, height: float, caption: str, data: pd.DataFrame) -> Iterator[Figure]:
        figure = Figure(figsize=(width / INCH + 1e-9, height / INCH), layout="constrained")
        FigureCanvasAgg(figure)
        yield figure
        self.save(figure, name)
        write_csv(data, self.folder / f"{name}.csv")
        (self.folder / f"{name}.caption.txt").write_text(caption + "\n", encoding="utf-8")

    def save(self, figure: Figure, name: str) -> None:
        _fix_layout(figure)
        for suffix, metadata in _NO_DATE.items():
            figure.savefig(self.folder / f"{name}.{suffix}", metadata=metadata)


@contextmanager
def paper_style(settings: Figures) -> Iterator[None]:
    with mpl.rc_context():
        try:
            matplotlib.style.use(["default", settings.style or STYLE])
        except (OSError, UnicodeError) as error:
            raise InputError(f"{settings.style}: not a matplotlib style file ({error}).") from None
        yield


@contextmanager
def open_gallery(target: Path, settings: Figures) -> Iterator[Gallery]:
    with paper_style(settings), mpl.rc_context(_FIXED), staged(target, folder=True) as draft:
        yield Gallery(draft, settings.units)
