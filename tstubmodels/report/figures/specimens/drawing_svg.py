"""A specimen's drawing as a small SVG text. The page has hundreds, and matplotlib would take 0.1 s for each."""

import html
import itertools

from tstubmodels.core.describe.drawing import Drawing
from tstubmodels.report.figures.specimens.drawing_layout import (
    ASSUMED_COLOUR,
    FONT_SIZES,
    PENS,
    POINT,
    SUBSCRIPT_DROP,
    Label,
    Stroke,
    drawn_alone,
)

_VIEW = 42  # mm of paper for the largest view
_STEPS = 20  # units of the SVG in 1 mm of paper, so that whole numbers are precise enough
_PIXELS = 6  # on the screen, for 1 mm of paper


def _path(pen_name: str, strokes: list[Stroke]) -> str:
    pen = PENS[pen_name]
    lines = (" ".join(map(str, (stroke.points * (_STEPS, -_STEPS)).round().astype(int).flat)) for stroke in strokes)
    outline = "".join(f"M{line}{'' if pen.fill == 'none' else 'z'}" for line in lines)
    dashes = " ".join(f"{length * POINT * _STEPS:.0f}" for length in pen.dashes)
    style = f"fill='{pen.fill}' stroke='{pen.line}' stroke-width='{pen.width * POINT * _STEPS:.1f}'"
    return f"<path d='{outline}' {style}" + (f" stroke-dasharray='{dashes}'/>" if dashes else "/>")


def _text(label: Label) -> str:
    spans, drop = [], 0.0
    for text, font, _ in label.runs:
        shift = SUBSCRIPT_DROP * _STEPS * (font == "subscript") - drop
        drop += shift
        style = {"plain": "", "symbol": " font-style='italic'"}.get(font, f" font-size='{_size(font)}'")
        spans.append(f"<tspan{style}" + (f" dy='{shift:.0f}'" if shift else "") + f">{html.escape(text)}</tspan>")
    (x, y), width = label.start, sum(run.width for run in label.runs)
    turn = " rotate(-90)" if label.is_vertical else ""
    fill = f" fill='{ASSUMED_COLOUR}'" if label.is_assumed else ""
    # The browser may have only a wider font, which would cover other texts or be cut off.
    length = f"textLength='{width * _STEPS:.0f}' lengthAdjust='spacingAndGlyphs'"
    place = f"transform='translate({x * _STEPS:.0f} {-y * _STEPS:.0f}){turn}'"
    return f"<text {place} {length}{fill}>{''.join(spans)}</text>"


def _size(font: str) -> str:
    return f"{FONT_SIZES[font] * POINT * _STEPS:.0f}"


def as_svg(drawing: Drawing) -> str:
    sheet = drawn_alone(drawing, _VIEW)
    width, height = sheet.corners[1, 0] + 2, 2 - sheet.corners[0, 1]
    # Open lines with the same pen share a path. A filled shape must cover the outlines of those before it.
    places = enumerate(sheet.strokes)
    groups = itertools.groupby(places, lambda pair: (pair[1].pen, PENS[pair[1].pen].fill != "none" and pair[0]))
    paths = [_path(pen, [stroke for _, stroke in group]) for (pen, _), group in groups]
    box = f"viewBox='{-_STEPS} {-_STEPS} {width * _STEPS:.0f} {height * _STEPS:.0f}' width='{width * _PIXELS:.0f}'"
    font = f"font-family='STIXGeneral, Times New Roman, Liberation Serif, serif' font-size='{_size('plain')}'"
    return f"<svg role='img' {box} {font}>{''.join(paths)}{''.join(map(_text, sheet.labels))}</svg>"
