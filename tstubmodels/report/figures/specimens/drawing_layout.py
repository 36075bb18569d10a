"""Put a specimen's drawing on paper: scale its views, and place its dimension lines and texts.

The result is a list of lines and texts in mm of paper, with y upwards. A figure and the page both show this list.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from tstubmodels.core.declare.fields import INCH, Array
from tstubmodels.core.describe.drawing import Dimension, Drawing, Point, Value, View
from tstubmodels.report.figures.paper.gallery import axis_unit

POINT = INCH / 72  # mm
FONT_SIZES = {"plain": 8, "symbol": 8, "subscript": 7}
SUBSCRIPT_DROP = 0.6  # mm
ASSUMED_COLOUR = "#B84A00"
LINE_HEIGHT = 3.6
_LANE, _FIRST_LANE, _GAP = 4.4, 2.2, 3.0  # between dimension lines, from the view to the first, and between views
_TICK = 0.55


class Pen(NamedTuple):
    fill: str  # or "none" for an open line
    line: str
    width: float  # in points
    dashes: tuple[float, ...] = ()  # in points


PENS = {
    "part": Pen("#C3D6E8", "#000000", 0.6),
    "support": Pen("#DEDEDE", "#000000", 0.5),
    "face": Pen("#F5F5F5", "#000000", 0.4),
    "unknown": Pen("#FFFFFF", "#000000", 0.4, (1.5, 1.0)),
    "bolt": Pen("#969696", "#000000", 0.4),
    "weld": Pen("#505050", "#000000", 0.2),
    "hole": Pen("#FFFFFF", "#000000", 0.5),
    "centre": Pen("none", "#000000", 0.25),
    "extension": Pen("none", "#707070", 0.25),
    "dimension": Pen("none", "#000000", 0.35),
    "mask": Pen("#FFFFFF", "none", 0),  # behind a text that a line would cross
}


class Stroke(NamedTuple):
    pen: Pen
    points: Array


class Run(NamedTuple):
    """A part of a text that has one font."""

    text: str
    font: str  # a key of FONT_SIZES
    width: float
    drop: float  # below the baseline


class Label(NamedTuple):
    runs: Sequence[Run]
    start: Point  # of the baseline
    is_vertical: bool
    colour: str  # empty for black

    @property
    def width(self) -> float:
        return sum(run.width for run in self.runs)

    @property
    def corners(self) -> Array:
        """The lower left and the upper right corner."""
        (x, y), width = self.start, self.width
        return np.array([(x - 2.3, y), (x + 1, y + width)] if self.is_vertical else [(x, y - 1), (x + width, y + 2.3)])


@dataclass
class Sheet:
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    @property
    def corners(self) -> Array:
        points = np.concatenate([stroke.points for stroke in self.strokes] + [label.corners for label in self.labels])
        return np.array([points.min(axis=0), points.max(axis=0)])

    def add(self, other: "Sheet", x: float, y: float) -> None:
        self.strokes += [Stroke(pen, points + np.array([x, y])) for pen, points in other.strokes]
        self.labels += [label._replace(start=(label.start[0] + x, label.start[1] + y)) for label in other.labels]


@cache
def _run(text: str, font: str, families: tuple[str, ...]) -> Run:
    slant: Literal["italic", "normal"] = "italic" if font == "symbol" else "normal"
    properties = FontProperties(family=list(families), style=slant, size=FONT_SIZES[font])
    # The bars give blanks at the ends of the text their width.
    with_bars, bars = (TextToPath().get_text_width_height_descent(t, properties, False)[0] for t in (f"|{text}|", "||"))
    return Run(text, font, (with_bars - bars) * POINT + 0.15, SUBSCRIPT_DROP if font == "subscript" else 0)


class Lettering(NamedTuple):
    units: str
    families: tuple[str, ...]  # of the font
    has_symbols: bool = True  # on the dimension lines; without them, small drawings have more room

    def number(self, millimetres: float) -> str:
        unit, size = axis_unit("length", self.units)
        return f"{round(millimetres / size, 2 if unit == 'mm' else 3):g}".replace("-", "−")

    def on_a_line(self, value: Value) -> list[Run]:
        if self.has_symbols:
            return self.runs(value)
        return [_run(self.number(abs(float(value.value))) + ("*" if value.is_assumed else ""), "plain", self.families)]

    def runs(self, value: Value, ending: str = "") -> list[Run]:
        letter, _, subscript = value.symbol.partition("_")
        if isinstance(value.value, str):
            text = f" {value.value}" if letter else value.value
        else:
            text = f" = {self.number(value.value)}"
        text += ("*" if value.is_assumed else "") + ending
        parts = (letter, "symbol" if len(letter) == 1 else "plain"), (subscript, "subscript"), (text, "plain")
        return [_run(part, font, self.families) for part, font in parts if part]


def _overlap(first: Array, second: Array) -> bool:
    """Of two boxes or two intervals, each given by its lower and upper end."""
    return bool(np.all((first[0] < second[1] - 1e-6) & (second[0] < first[1] - 1e-6)))


class _Side:
    """The dimension lines at one side of a view. They lie in lanes, with the shortest lines nearest to the view."""

    def __init__(self, sheet: Sheet, side: str, corners: Array, dimensions: Sequence[tuple[Dimension, Array]]) -> None:
        self.sheet, self.is_vertical = sheet, side in ("left", "right")
        self.along, self.across = (1, 0) if self.is_vertical else (0, 1)
        self.outwards = 1 if side in ("top", "right") else -1
        self.edge, self.middle = corners[int(self.outwards > 0), self.across], corners[:, self.along].mean()
        self.text_is_inside = side in ("bottom", "right")  # a text stands above its line, or to the left of it
        self.spans = [np.sort(points[:, self.along]) for _, points in dimensions]
        self.taken: list[tuple[int, Array]] = []

    def _point(self, along: float, across: float) -> Point:
        return (across, along) if self.is_vertical else (along, across)

    def _is_crossed(self, start: float, width: float) -> bool:
        return any(start - 0.3 < end < start + width + 0.3 for span in self.spans for end in span)

    def _text_start(self, low: float, high: float, width: float) -> float:
        """In the middle if the text has room there. Otherwise beside it, clear of the other lines if possible."""
        centred = np.array([low + high - width, low + high + width]) / 2
        is_free = not self.text_is_inside and sum(_overlap(centred, span) for span in self.spans) == 1
        if is_free or width + 0.8 <= high - low:
            return centred[0]
        beside = [high + 1, low - 1 - width] if low + high > 2 * self.middle else [low - 1 - width, high + 1]

        def conflicts(start: float) -> tuple[bool, int]:
            extent = np.array([start, start + width])
            return self._is_crossed(start, width), sum(_overlap(extent, span) for span in self.spans)

        return min(beside, key=conflicts)

    def add(self, points: Array, runs: Sequence[Run], is_assumed: bool) -> list[Stroke]:
        """Add the lines and the text. Returns the mask for the text, if it needs one."""
        (low, high), width = np.sort(points[:, self.along]), sum(run.width for run in runs)
        start, lane = self._text_start(low, high, width), 0
        extent = np.array([min(low, start - 0.3), max(high, start + width + 0.3)])
        is_over_a_tick = any(start - _TICK < end < start + width + _TICK for end in (low, high))
        clearance = 1.2 + SUBSCRIPT_DROP * is_over_a_tick
        while True:
            level = self.edge + self.outwards * (_FIRST_LANE + _LANE * lane + 3.0 * self.text_is_inside)
            baseline = level + (-clearance if self.is_vertical else clearance)
            label = Label(runs, self._point(start, baseline), self.is_vertical, ASSUMED_COLOUR if is_assumed else "")
            is_taken = any(other == lane and _overlap(extent, used) for other, used in self.taken)
            if not (is_taken or any(_overlap(label.corners, other.corners) for other in self.sheet.labels)):
                break
            lane += 1
        self.taken.append((lane, extent))
        self.sheet.labels.append(label)
        is_centred = start < (low + high) / 2 < start + width  # otherwise the line leads to its text
        lines = [("dimension", [self._point(end, level) for end in ((low, high) if is_centred else extent)])]
        for point in points:
            end = np.array(self._point(point[self.along], level))
            reach = self._point(point[self.along], level + 0.5 * self.outwards)
            lines += [("extension", [tuple(point), reach]), ("dimension", [end - _TICK, end + _TICK])]
        self.sheet.strokes += [Stroke(PENS[pen], np.array(line)) for pen, line in lines]
        (left, bottom), (right, top) = label.corners
        mask = Stroke(PENS["mask"], np.array([(left, bottom), (right, bottom), (right, top), (left, top)]))
        needs_mask = self._is_crossed(start, width) and (self.text_is_inside or not start < low < high < start + width)
        return [mask] if needs_mask else []


def _view(view: View, scale: float, lettering: Lettering) -> Sheet:
    sheet, masks = Sheet([Stroke(PENS[role], scale * np.array(points)) for role, points in view.shapes]), []
    corners = sheet.corners
    for name in ("top", "bottom", "left", "right"):
        dimensions = [(d, scale * np.array([d.start, d.end])) for d in view.dimensions if d.side == name]
        side = _Side(sheet, name, corners, dimensions)
        for dimension, points in sorted(dimensions, key=lambda pair: abs(float(pair[0].value.value))):
            masks += side.add(points, lettering.on_a_line(dimension.value), dimension.value.is_assumed)
    sheet.strokes += masks
    return sheet


def _notes(notes: Sequence[Value], width: float, lettering: Lettering) -> Iterable[Label]:
    """Lines of at most this width. They start at x = 0, below y = 0."""
    x, y = 0.0, -LINE_HEIGHT
    for note in notes:
        runs = lettering.runs(note, "" if note is notes[-1] else ",")
        length = sum(run.width for run in runs)
        if x and x + length > width:
            x, y = 0.0, y - LINE_HEIGHT
        yield Label(runs, (x, y), False, ASSUMED_COLOUR if note.is_assumed else "")
        x += length + 1.2


def on_paper(drawing: Drawing, scale: float, lettering: Lettering) -> Sheet:
    """`scale` is the length on paper of 1 mm. The upper left corner of the result is at the origin."""
    whole = Sheet()
    for view in (_view(view, scale, lettering) for view in drawing.views):
        if not whole.strokes:
            whole.add(view, 0, 0)
        elif drawing.is_stacked:
            whole.add(view, 0, whole.corners[0, 1] - _GAP - view.corners[1, 1])
        else:
            whole.add(view, whole.corners[1, 0] + _GAP - view.corners[0, 0], 0)
    (left, bottom), (right, top) = whole.corners
    whole.add(Sheet(labels=list(_notes(drawing.notes, right - left, lettering))), left, bottom - 0.5)
    sheet = Sheet()
    sheet.add(whole, -left, -top)
    return sheet


def values_of(drawing: Drawing) -> list[Value]:
    return [*(dimension.value for view in drawing.views for dimension in view.dimensions), *drawing.notes]


def size_of(drawing: Drawing) -> float:
    """The greatest width or height of a view, in mm of the specimen."""
    views = (np.concatenate([points for _, points in view.shapes]) for view in drawing.views)
    return max(np.ptp(points, axis=0).max() for points in views)


def remarks_on(drawings: Sequence[Drawing]) -> list[str]:
    """The sentences that a reader of these drawings needs."""
    remarks = list(dict.fromkeys(remark for drawing in drawings for remark in drawing.remarks))
    if any(shape.role == "unknown" for drawing in drawings for view in drawing.views for shape in view.shapes):
        remarks.append("The size of a part with a dashed outline is not known.")
    if any(value.is_assumed for drawing in drawings for value in values_of(drawing)):
        remarks.append("A value with an asterisk is assumed, or follows from an assumed value.")
    return remarks


def drawn_alone(drawing: Drawing, largest_view: float) -> Sheet:
    """For the page and the calculation sheets. `largest_view` is in mm of paper. STIX is as wide as Times."""
    return on_paper(drawing, largest_view / size_of(drawing), Lettering("SI", ("STIXGeneral",)))


def caption_of(drawing: Drawing) -> str:
    return " ".join(["Dimensions in mm.", *remarks_on([drawing])])
