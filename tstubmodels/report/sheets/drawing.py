"""The drawing of a calculation sheet. It is inside the sheet's file, so the sheet needs no other file."""

import io
from collections.abc import Iterator

from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from tstubmodels.config.sections.outputs import Figures
from tstubmodels.core.declare.fields import INCH
from tstubmodels.core.describe.drawing import Drawing
from tstubmodels.report.figures.paper.gallery import paper_style
from tstubmodels.report.figures.specimens.drawing import draw_sheet
from tstubmodels.report.figures.specimens.drawing_layout import FONT_SIZES, POINT, Label, Stroke, drawn_alone
from tstubmodels.report.tables.latex import latex_text

_VIEW = 60  # mm of paper for the largest view
# TikZ is not in a small TeX installation, so the lines are PDF operators. Each engine has its own command for them.
_PDF_COMMAND = (
    r"\def\pdfpath#1{\ifdefined\pdfliteral\pdfliteral{#1}\else\ifdefined\pdfextension\pdfextension literal{#1}"
    r"\else\special{pdf:content #1}\fi\fi}"
)


def as_png(drawing: Drawing) -> bytes:
    sheet, image = drawn_alone(drawing, _VIEW), io.BytesIO()
    (left, bottom), (right, top) = sheet.corners + [[-1], [1]]  # noqa: RUF005
    with paper_style(Figures()):
        figure = Figure(figsize=((right - left) / INCH, (top - bottom) / INCH))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()
        draw_sheet(axes, sheet)
        figure.savefig(image, format="png", dpi=200, metadata={"Software": None})
    return image.getvalue()


def _rgb(colour: str, between: str = " ") -> str:
    return between.join(f"{share:.2f}" for share in to_rgb(colour))


def _path(stroke: Stroke) -> str:
    pen = stroke.pen
    words = [f"q {pen.width:g} w [{' '.join(f'{length:g}' for length in pen.dashes)}] 0 d"]
    words += [f"{_rgb(colour)} {use}" for colour, use in ((pen.fill, "rg"), (pen.line, "RG")) if colour != "none"]
    words += [f"{x:.2f} {y:.2f} {'l' if index else 'm'}" for index, (x, y) in enumerate(stroke.points / POINT)]
    paint = "S" if pen.fill == "none" else "f" if pen.line == "none" else "b"
    return rf"\put(0,0){{\pdfpath{{{' '.join(words)} {paint} Q}}}}"


def _runs(label: Label) -> Iterator[str]:
    for text, font, _, drop in label.runs:
        shown = rf"\fontsize{{{FONT_SIZES[font]}}}{{9}}\selectfont{{}}{latex_text(text)}"
        styles = {"symbol": rf"\textit{{{shown}}}", "subscript": rf"\raisebox{{-{drop}mm}}{{{shown}}}"}
        yield styles.get(font, f"{{{shown}}}")


def _label(label: Label) -> str:
    """The text gets the width that the layout has left for it, whatever the document's font is."""
    (x, y), width = label.start, label.width
    text = rf"\resizebox{{{width:.2f}mm}}{{\height}}{{{''.join(_runs(label))}}}"
    text = rf"\textcolor[rgb]{{{_rgb(label.colour, ',')}}}{{{text}}}" if label.colour else text
    text = rf"\rotatebox{{90}}{{\smash{{{text}}}}}" if label.is_vertical else text
    return rf"\put({x:.2f},{y:.2f}){{{text}}}"


def as_picture(drawing: Drawing) -> list[str]:
    """The lines of a LaTeX `picture`."""
    sheet = drawn_alone(drawing, _VIEW)
    width, height = sheet.corners[1, 0], -sheet.corners[0, 1]
    start = rf"\setlength{{\unitlength}}{{1mm}}\begin{{picture}}({width:.1f},{height:.1f})(0,{-height:.1f})"
    return [_PDF_COMMAND, start, *map(_path, sheet.strokes), *map(_label, sheet.labels), r"\end{picture}"]
