"""The drawings of the specimens as small SVG texts, for the page. templates/specimen.js shows them.

The page has hundreds, and matplotlib would take 0.1 s for each.
"""

import html
import itertools
from typing import Any

import pandas as pd

from tstubmodels.compare.run.drawings import drawings_of
from tstubmodels.config.sections.series import Series
from tstubmodels.core.describe.drawing import Drawing
from tstubmodels.report.figures.specimens import drawing_layout
from tstubmodels.report.figures.specimens.drawing_layout import FONT_SIZES, POINT, Label, Pen, Stroke, caption_of

MOST_DRAWN = 500  # specimens of a series
_VIEW = 42  # mm of paper for the largest view
_STEPS = 20  # units of the SVG in 1 mm of paper, so that whole numbers are precise enough
_PIXELS = 6  # on the screen, for 1 mm of paper
_SIZES = {font: round(points * POINT * _STEPS) for font, points in FONT_SIZES.items()}


def _path(pen: Pen, strokes: list[Stroke]) -> str:
    lines = (" ".join(map(str, (stroke.points * (_STEPS, -_STEPS)).round().astype(int).flat)) for stroke in strokes)
    outline = "".join(f"M{line}{'' if pen.fill == 'none' else 'z'}" for line in lines)
    dashes = " ".join(f"{length * POINT * _STEPS:.0f}" for length in pen.dashes)
    style = f"fill='{pen.fill}' stroke='{pen.line}' stroke-width='{pen.width * POINT * _STEPS:.1f}'"
    return f"<path d='{outline}' {style}" + (f" stroke-dasharray='{dashes}'/>" if dashes else "/>")


def _text(label: Label) -> str:
    spans, drop = [], 0.0
    for text, font, _, own_drop in label.runs:
        shift = own_drop * _STEPS - drop
        drop += shift
        style = {"plain": "", "symbol": " font-style='italic'"}.get(font, f" font-size='{_SIZES[font]}'")
        spans.append(f"<tspan{style}" + (f" dy='{shift:.0f}'" if shift else "") + f">{html.escape(text)}</tspan>")
    (x, y), width = label.start, label.width
    turn = " rotate(-90)" if label.is_vertical else ""
    fill = f" fill='{label.colour}'" if label.colour else ""
    # The browser may have only a wider font, which would cover other texts or be cut off.
    length = f"textLength='{width * _STEPS:.0f}' lengthAdjust='spacingAndGlyphs'"
    place = f"transform='translate({x * _STEPS:.0f} {-y * _STEPS:.0f}){turn}'"
    return f"<text {place} {length}{fill}>{''.join(spans)}</text>"


def _as_svg(drawing: Drawing) -> str:
    sheet = drawing_layout.drawn_alone(drawing, _VIEW)
    width, height = sheet.corners[1, 0] + 2, 2 - sheet.corners[0, 1]
    # Open lines with the same pen share a path. A filled shape must cover the outlines of those before it.
    places = enumerate(sheet.strokes)
    groups = itertools.groupby(places, lambda pair: (pair[1].pen, pair[1].pen.fill != "none" and pair[0]))
    paths = [_path(pen, [stroke for _, stroke in group]) for (pen, _), group in groups]
    box = f"viewBox='{-_STEPS} {-_STEPS} {width * _STEPS:.0f} {height * _STEPS:.0f}' width='{width * _PIXELS:.0f}'"
    font = f"font-family='STIXGeneral, Times New Roman, Liberation Serif, serif' font-size='{_SIZES['plain']}'"
    return f"<svg role='img' {box} {font}>{''.join(paths)}{''.join(map(_text, sheet.labels))}</svg>"


def drawings_data(series: Series, specimens: pd.DataFrame) -> dict[str, Any]:
    """`distinct` has an SVG text and a note for each different drawing, and `of` has each specimen's index into it."""
    drawings = drawings_of(series, specimens.head(MOST_DRAWN))
    distinct = {repr(drawing): drawing for drawing in drawings}  # repeated tests have the same drawing
    places = {key: place for place, key in enumerate(distinct)}
    shown = [
        ("", f"No drawing, because {drawing}.") if isinstance(drawing, str) else (_as_svg(drawing), caption_of(drawing))
        for drawing in distinct.values()
    ]
    return {"distinct": shown, "of": [places[repr(drawing)] for drawing in drawings]}
