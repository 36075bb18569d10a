"""Figures at the exact column widths of a journal, each saved in three formats with its data and caption."""

import math
import re
import string
import tempfile
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter
from matplotlib.transforms import Bbox

from tstubmodels.cache.atomic import staged
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.outputs import Figures
from tstubmodels.core.declare.family import Channel
from tstubmodels.core.declare.fields import INCH, KINDS, KIP, KSI, Field, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.report.figures.paper.fonts import add_fallbacks
from tstubmodels.report.figures.paper.styles import plain, size_for
from tstubmodels.report.file_names import INDEX
from tstubmodels.report.tables.formats import write_csv
from tstubmodels.report.titles import Titles, unit_in_print, with_unit

STYLE = Path(__file__).with_name("paper.mplstyle")
ONE_COLUMN, ONE_AND_A_HALF, TWO_COLUMNS = 90, 140, 190  # mm
PAGE_HEIGHT = 230  # mm; it leaves room for a caption on an A4 or Letter page
TITLE_LINE = 4.6  # mm
_LAYOUT_DIGITS = 5
_Range = tuple[float, float] | None

# These override the user's style, so that sizes are exact, fonts are embedded and every run writes the same bytes.
_FIXED: Any = {
    "pdf.fonttype": 42, "svg.fonttype": "path", "svg.hashsalt": "tstubmodels", "savefig.bbox": "standard",
    "savefig.dpi": 381, "figure.dpi": 381,  # 15 pixels a millimetre
}  # fmt: skip
_FORMATS: Any = {
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
    "png": {"pil_kwargs": {"compress_level": 3}},
}
_US = {
    "length": ("in", INCH), "area": ("in²", INCH**2), "force": ("kip", KIP), "stress": ("ksi", KSI),
    "stiffness": ("kip/in", KIP / INCH), "moment": ("kip·in", KIP * INCH),
    "rotational_stiffness": ("kip·in/rad", KIP * INCH),
}  # fmt: skip


def axis_unit(kind: str, units: str) -> tuple[str, float]:
    """The unit on the axes, and its size in table units."""
    if units == "US" and kind in _US:
        return _US[kind][0], _US[kind][1] / KINDS[kind][2]
    return unit_in_print(KINDS[kind][1]), 1.0


def width_for(panels_across: int) -> int:
    return (ONE_COLUMN, ONE_AND_A_HALF, TWO_COLUMNS)[min(panels_across, 3) - 1]


def wrapped(text: str, millimetres: float) -> str:
    """Break a title into lines that fit this width."""
    per_line = int(millimetres / (0.165 * FontProperties(size=mpl.rcParams["axes.titlesize"]).get_size_in_points()))
    text = re.sub(r" (?=\d\b(?![.\d])|[/=] )|(?<= =) ", "\0", text)  # no break in "method 1", or before "/" or "="
    return plain(textwrap.fill(text, max(per_line, 8), max_lines=3, placeholder="…").replace("\0", " "))


def wrapped_label(label: str, millimetres: float) -> str:
    """Break an axis label that the user has given in words. Nothing is cut off, because the unit is at the end."""
    size = FontProperties(size=mpl.rcParams["axes.labelsize"]).get_size_in_points()
    return label if "$" in label else textwrap.fill(label, max(int(millimetres / (0.165 * size)), 8))


def lettered(number: int, count: int, title: str) -> str:
    """Put (a), (b), ... (z), (aa), ... before the title, unless there is only one panel."""
    letters = string.ascii_lowercase[number % 26] * (1 + number // 26)
    return f"({letters}) {title}" if count > 1 else title


def set_ranges(axes: Axes, log: str, x_range: _Range = None, y_range: _Range = None) -> None:
    """`log` is `x`, `y`, `both` or `none`."""
    for name, axis, limits in (("x", axes.xaxis, x_range), ("y", axes.yaxis, y_range)):
        if log in (name, "both"):
            axes.set(**{f"{name}scale": "log"})
            axes.autoscale(axis=name)  # type: ignore[arg-type]
        if limits:
            axes.set(**{f"{name}lim": limits})
        if log in (name, "both"):
            _plain_log_ticks(axis)


def _plain_log_ticks(axis: Axis) -> None:
    """Label the ticks with numbers such as 0.5, 1 and 2, not with powers of ten."""
    low, high = sorted(axis.get_view_interval())
    if high < 6 * low:
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    else:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 150 * low else (1,)))
    axis.set_major_formatter(StrMethodFormatter("{x:.10g}"))
    axis.set_minor_locator(NullLocator())


def panels(figure: Figure, count: int, columns: int, **shared: Any) -> list[Axes]:
    grid = figure.subplots(math.ceil(count / columns), columns, squeeze=False, **shared).ravel().tolist()
    for spare in grid[count:]:
        spare.remove()
    return grid[:count]


def legend_below(figure: Figure, handles: Sequence[Artist], title: str = "") -> None:
    """Add a legend with as many columns as fit. The figure grows, so that the axes keep their size."""
    per_line = int((figure.get_figwidth() * INCH - 18) / (0.165 * mpl.rcParams["font.size"]))
    for handle in handles:  # a label that is wider than the figure would be cut off
        handle.set_label(textwrap.fill(str(handle.get_label()), per_line, break_long_words=False))
    has_dashes = any(isinstance(handle, Line2D) and handle.is_dashed() for handle in handles)
    style: Any = {"handlelength": 3.0} if has_dashes else {}  # long enough to show each pattern
    style |= size_for(*(handle.get_label() for handle in handles))
    style["title"] = plain(textwrap.fill(title, per_line))
    for columns in range(min(len(handles), 6), 0, -1):
        legend = figure.legend(handles=handles, loc="outside lower center", ncols=columns, **style)
        box = legend.get_window_extent()
        if box.width < 0.96 * figure.bbox.width or columns == 1:
            figure.set_figheight(figure.get_figheight() + box.height / figure.dpi)
            return
        legend.remove()


def lay_out(figure: Figure) -> None:
    """Give the axes their final size."""
    engine = figure.get_layout_engine()
    assert engine is not None
    engine.execute(figure)


def _fix_layout(figure: Figure) -> None:
    """Compute the layout once for all formats, and round it.

    Unrounded positions differ in their last bits between runs. That would change the SVG file, whose ids are hashes.
    """
    lay_out(figure)
    figure.set_layout_engine(None)
    for axes in figure.axes:
        axes.set_position(Bbox(np.round(axes.get_position(original=True).get_points(), _LAYOUT_DIGITS)))


@dataclass
class Gallery:
    """A folder of figures: decides which figures are drawn, and saves them."""

    folder: Path
    units: str
    titles: Titles
    chosen: str = "all"  # or `overview`, or the name of one figure
    offered: list[str] = field(default_factory=list)  # all figures that could be drawn
    drawn: list[str] = field(default_factory=list)
    missing_characters: set[str] = field(default_factory=set)  # no installed font has these

    def wants(self, name: str, in_overview: bool = False) -> bool:
        self.offered.append(name)
        return self.chosen in ("all", name) or (in_overview and self.chosen == "overview")

    def symbol(self, declared: Field) -> str:
        has_symbol = declared.symbol and declared.name not in self.titles.given.fields
        return f"${declared.symbol}$" if has_symbol else plain(self.titles.field(declared))

    @property
    def notices(self) -> list[str]:
        shown = " ".join(sorted(self.missing_characters)[:20])
        remedy = "Install a font that has them, or change the `titles` in the config."
        return [f"no installed font has {shown}, so the figures show boxes instead. {remedy}"] if shown else []

    def unit(self, kind: str) -> tuple[str, float]:
        return axis_unit(kind, self.units)

    def on_axis(self, values: Any, kind: str) -> Any:
        """Convert values in N and mm to the units on the axes."""
        return in_table_units(values, kind) / self.unit(kind)[1]

    def label(self, name: str, kind: str) -> str:
        return with_unit(name, self.unit(kind)[0])

    def channels_on_axes(self, curves: pd.DataFrame, channels: Sequence[Channel]) -> pd.DataFrame:
        """The table with these channels in the units on the axes, and with these units in their headings."""
        converted = curves.assign(**{c.name: self.on_axis(curves[c.name], c.kind) for c in channels})
        return converted.rename(columns={c.name: self.label(c.name, c.kind) for c in channels})

    @contextmanager
    def figure(self, name: str, width: float, height: float, caption: str, data: pd.DataFrame) -> Iterator[Figure]:
        figure = Figure(figsize=(width / INCH + 1e-9, height / INCH), layout="constrained")
        FigureCanvasAgg(figure)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # `notices` gives one warning for all figures
            yield figure
            self.missing_characters |= add_fallbacks(figure)
            self.save(figure, name)
        self.drawn.append(name)
        write_csv(data, self.folder / f"{name}.csv")
        (self.folder / f"{name}.caption.txt").write_text(caption + "\n", encoding="utf-8")

    def save(self, figure: Figure, name: str) -> None:
        _fix_layout(figure)
        for suffix, settings in _FORMATS.items():
            figure.savefig(self.folder / f"{name}.{suffix}", **settings)


@contextmanager
def paper_style(settings: Figures) -> Iterator[None]:
    with mpl.rc_context():
        try:
            matplotlib.style.use(["default", settings.style or STYLE])
        except (OSError, UnicodeError) as error:
            raise InputError(f"{settings.style}: not a matplotlib style file ({error}).") from None
        yield


@contextmanager
def open_gallery(target: Path, config: Config, models: Mapping[str, Model], only: str = "") -> Iterator[Gallery]:
    """Replace the folder `target` with the automatic figures. With `only`, add that one figure to the folder."""
    settings = config.figures
    with paper_style(settings), mpl.rc_context(_FIXED):
        if not only:
            with staged(target, folder=True) as draft:
                gallery = Gallery(draft, settings.units, Titles(config, models), settings.automatic)
                yield gallery
                (draft / INDEX).write_text("".join(f"{name}\n" for name in gallery.drawn), encoding="utf-8")
            return
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=target) as folder:
            gallery = Gallery(Path(folder), settings.units, Titles(config, models), only)
            yield gallery
            if only not in gallery.drawn:
                raise InputError(f"{(target / only).as_posix()}: no such figure. {suggest(only, gallery.offered)}")
            for file in Path(folder).glob(f"{only}.*"):
                file.replace(target / file.name)
