"""The titles, the axis labels, the caption and the data of a line plot."""

import pandas as pd

from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.fields import Array
from tstubmodels.report.caveats import limit_notes, memory_notes, plateau_notes
from tstubmodels.report.figures.paper.gallery import lettered, wrapped, wrapped_label
from tstubmodels.report.figures.paper.styles import plain
from tstubmodels.report.figures.sweeps.line_overlays import overlay_caption
from tstubmodels.report.figures.sweeps.line_panels import LineSet, Panel
from tstubmodels.report.figures.sweeps.sweep_labels import in_words, input_in_words, symbol, value_in_words
from tstubmodels.report.titles import capitalised
from tstubmodels.sweep.define.axes import Axis
from tstubmodels.sweep.define.case_columns import Column


def _stated(lines: LineSet, axis: Axis, value: float | Array) -> str:
    return f"{axis.name} = {value_in_words(lines.gallery, axis, value)}"


def x_label(lines: LineSet, millimetres: float) -> str:
    design, x = lines.design, lines.plot.x
    name = symbol(lines.gallery, design, x) if x else f"${design.family.axes[0].symbol}$"
    return wrapped_label(lines.gallery.label(name, lines.x_kind), millimetres)


def y_label(lines: LineSet, panel: Panel) -> str:
    kind = lines.y_kind(panel.columns[0])
    if not lines.plot.x:
        return wrapped_label(lines.gallery.label(f"${lines.design.family.strength.symbol}$", kind), 45)
    symbols = {symbol(lines.gallery, lines.design, column) for column in panel.columns}
    return wrapped_label(lines.gallery.label(symbols.pop() if len(symbols) == 1 else kind.replace("_", " "), kind), 45)


def panel_title(lines: LineSet, number: int, width: float) -> str:
    panel, gallery = lines.panels[number], lines.gallery
    texts = [wrapped(models, 0.85 * width)] if (models := lines.own_models(panel)) else []
    for axis in lines.plot.others:
        name = wrapped(gallery.titles.field(axis.field), 0.85 * width)
        name = text if "$" in (text := symbol(gallery, lines.design, axis)) else name
        texts.append(f"{name} = {plain(value_in_words(gallery, axis, panel.others[axis.name]))}")
    return lettered(number, len(lines.panels), "\n".join(texts))


def line_caption(lines: LineSet) -> str:
    design, plot, titles = lines.design, lines.plot, lines.titles
    if plot.x:
        shown = "; ".join(in_words(titles, design, column) for column in plot.show)
        subject = f"{capitalised(shown)}, against {input_in_words(lines.gallery, plot.x)}."
        place = "the first case with another mode" if plot.x.is_discrete else "where the governing mode changes"
        marks = f"The markers on the lines show {place}."
    else:
        assert design.family.curve is not None
        models = "; ".join(titles.model(model.name) for model in lines.models)
        subject = f"{design.family.curve.caption}. Predicted by {models}."
        marks = "The markers on the lines show the predicted failure."
    axes = sorted(design.axes, key=lambda axis: list(design.settings.inputs).index(axis.name))
    fixed = [_stated(lines, axis, axis.constant) for axis in axes if not axis.varies]
    empty = _lines_without_values(lines)
    sentences = [
        f"{design.settings.title}." if design.settings.title else "",
        subject,
        f"There is a line for each {input_in_words(lines.gallery, plot.by)}." if plot.by else "",
        f"Constant inputs: {', '.join(fixed)}." if fixed else "",
        f"Typical values are assumed for: {', '.join(lines.assumed)}." if lines.assumed else "",
        marks if lines.shapes else "",
        *(f"Dashed parts are outside the model's range. {note}" for note in limit_notes(lines.rows, lines.models)),
        f"Cases that cannot be built are left out ({'; '.join(lines.left_out)})." if lines.left_out else "",
        f"Lines that have no values: {'; '.join(empty)}." if empty else "",
        *([] if plot.x else plateau_notes(titles, lines.models)),
        *memory_notes(titles, lines.models),
        overlay_caption(titles, design, plot, lines.overlays, stack(panel.tests for panel in lines.panels)),
    ]
    return " ".join(filter(None, sentences))


def _lines_without_values(lines: LineSet) -> list[str]:
    empty = []
    for panel in lines.panels:
        expected = range(len(lines.names)) if lines.plot.by else map(lines.plot.show.index, panel.columns)
        drawn = set(panel.rows.dropna(subset="y")["number"])
        values = (_stated(lines, axis, panel.others[axis.name]) for axis in lines.plot.others)
        title = ", ".join(filter(None, [lines.own_models(panel), *values]))
        empty += [lines.names[i][1] + (f" ({title})" if title else "") for i in expected if i not in drawn]
    return empty


def as_table(lines: LineSet, rows: pd.DataFrame, column: Column) -> pd.DataFrame:
    """Give x the name of its input, and y its unit."""
    x, curve = lines.plot.x, lines.design.family.curve
    if x and x.field.choices:
        rows = rows.assign(x=x.in_table(x.distinct_levels[rows["x"].to_numpy(int)]))
    names = {"x": lines.gallery.label(x.name if x else curve.x.name if curve else "", lines.x_kind), "y": "value"}
    return rows.assign(unit=lines.gallery.unit(lines.y_kind(column))[0]).rename(columns=names)


def line_data(lines: LineSet) -> pd.DataFrame:
    tables = []
    for panel in lines.panels:
        table, inputs = panel.rows[["column"]].copy(), lines.combinations.loc[panel.rows["line"]]
        for axis in lines.plot.listed:
            values = inputs[axis.name].to_numpy()
            shown = axis.in_table(values) if axis.field.choices else lines.gallery.on_axis(values, axis.kind)
            table[lines.gallery.label(axis.name, axis.kind)] = shown
        table = as_table(lines, table.join(panel.rows[["kind", "x", "y"]]), panel.columns[0])
        tables.append(table.join(panel.rows[["mode", "outside_range"]]))
    return stack(tables)
