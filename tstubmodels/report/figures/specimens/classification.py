"""`kind: classification`: predicted curves, with the boundaries between their classes."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.run.breakdowns import Classified, classify
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.family import Classification
from tstubmodels.core.errors import InputError
from tstubmodels.report.caveats import plateau_notes
from tstubmodels.report.figures.paper.gallery import legend_below, lettered, panels, set_ranges, width_for, wrapped
from tstubmodels.report.figures.paper.styles import colour
from tstubmodels.report.figures.source import Kind, Source
from tstubmodels.report.figures.specimens.chosen import Chosen, OfSpecimens, caption_of_runs, chosen_runs, models_shown

_CURVE = "predicted curve"


class Classes(OfSpecimens):
    ignores = ("log", "quantity", "only")


def prepare(source: Source, layout: Classes) -> Chosen[Classified]:
    family = source.scope(layout).family
    if not family.classification:
        raise InputError(f"the {family.name} family has no classifications. Choose another kind.")
    classes = set(family.classification.classes)
    return chosen_runs(source, layout, lambda model: model.has_curve and classes <= set(model.all_outputs), classify)


def _lines(run: Classified, declared: Classification, x_end: float) -> dict[str, tuple[Any, Any]]:
    """The points of the curve and of each boundary, in N, mm and rad."""
    x_end = max(x_end, 2 * run.x[-1])
    curve = (np.append(run.x, x_end), np.append(run.y, run.y[-1])) if run.model.plateau else (run.x, run.y)
    top = 1.15 * max(run.y.max(), *(run.outputs[b.output] for b in declared.boundaries if not b.is_slope))
    lines: dict[str, tuple[Any, Any]] = {_CURVE: curve}
    for output, label, is_slope in declared.boundaries:
        value = run.outputs[output]
        end = min(x_end, top / value) if is_slope else x_end
        lines[label] = np.array([0, end]), np.array([0, value * end] if is_slope else [value, value])
    return lines


def _styles(declared: Classification) -> dict[str, dict[str, Any]]:
    styles: dict[str, dict[str, Any]] = {_CURVE: {"color": "black", "linewidth": 1.3, "zorder": 3}}
    for dashes, boundary in zip(("--", ":", "-.", (0, (7, 1.5, 1, 1.5, 1, 1.5))), declared.boundaries, strict=False):
        styles[boundary.label] = {"color": colour(0 if boundary.is_slope else 1), "linestyle": dashes}
    return styles


def draw(chosen: Chosen[Classified]) -> None:
    gallery, name, layout, shown, gaps = chosen
    family = shown[0].content.model.family_spec
    assert family.classification is not None
    declared, (x, y) = family.classification, family.axes
    x_name, y_name = gallery.label(x.name, x.kind), gallery.label(y.name, y.kind)
    x_end = layout.x_range[1] / gallery.on_axis(1.0, x.kind) if layout.x_range else 0.0
    tables = []
    for series, specimen, run in shown:
        named = {"series": series, "specimen": specimen, "model": run.model.name}
        named |= {output: run.outputs[output] for output in declared.classes}
        lines = [
            {"line": line, x_name: gallery.on_axis(xs, x.kind), y_name: gallery.on_axis(ys, y.kind)}
            for line, (xs, ys) in _lines(run, declared, x_end).items()
        ]
        tables.append(stack(pd.DataFrame(named | line) for line in lines))

    columns = min(layout.columns or (2 if len(shown) == 4 else 3), len(shown))
    width, height = layout.width or width_for(columns), layout.height or 70 * math.ceil(len(shown) / columns)
    models, styles = models_shown(chosen), _styles(declared)
    about = [declared.caption, *plateau_notes(gallery.titles, models)]
    caption = layout.caption or " ".join([*caption_of_runs(chosen, about, layout.assume), *gaps])
    with gallery.figure(name, width, height, caption, stack(tables)) as figure:
        grid = panels(figure, len(shown), columns)
        for number, (axes, entry, table) in enumerate(zip(grid, shown, tables, strict=True)):
            for line, points in table.groupby("line", sort=False):
                axes.plot(points[x_name], points[y_name], label=line, **styles[str(line)])
            model = f", {gallery.titles.model(entry.content.model.name)}" if len(models) > 1 else ""
            heading = lettered(number, len(shown), chosen.title_of(entry) + model)
            classes = ", ".join(f"{word}:\0{entry.content.outputs[o]}" for o, word in declared.classes.items())
            axes.set_title("\n".join(wrapped(text, width / columns - 12) for text in (heading, classes)), loc="left")
            axes.set(xlim=(0, table[x_name].max()), ylim=(0, 1.05 * table[y_name].max()))
            axes.set(xlabel=gallery.label(f"${x.symbol}$", x.kind), ylabel=gallery.label(f"${y.symbol}$", y.kind))
            axes.xaxis.set_major_locator(MaxNLocator(4))
            set_ranges(axes, "none", layout.x_range, layout.y_range)
        legend_below(figure, list(grid[0].lines))


KIND = Kind(Classes, prepare, draw)
