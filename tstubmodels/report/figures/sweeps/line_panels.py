"""Divide the points of a line plot among its panels and lines, and name the lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.run.predicted_curves import with_plateaus
from tstubmodels.compare.stacking import stack
from tstubmodels.report.figures.paper.gallery import Gallery
from tstubmodels.report.figures.paper.styles import line_colours
from tstubmodels.report.figures.sweeps.line_overlays import overlay_points
from tstubmodels.report.figures.sweeps.line_points import line_points
from tstubmodels.report.figures.sweeps.overlays import Overlays
from tstubmodels.report.figures.sweeps.sweep_labels import models_of, output_in_words, value_in_words
from tstubmodels.sweep.define.case_columns import Column
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.define.lines import LinePlot

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
SHAPES = "s^Dv<>pPh*"  # not a circle, which is a test, and no marker of lines only, which is a simulation


@dataclass
class Panel:
    columns: list[Column]
    others: pd.Series  # the values of the inputs that make the panels
    rows: pd.DataFrame  # in the units of the axes; `number` is an index into the names and colours of the lines
    tests: pd.DataFrame


class LineSet:
    """All that one line plot shows."""

    def __init__(self, gallery: Gallery, design: Design, plot: LinePlot, overlays: Overlays) -> None:
        self.gallery, self.titles, self.design, self.plot = gallery, gallery.titles, design, plot
        self.overlays = overlays
        self.rows, self.combinations, self.left_out, self.assumed = line_points(self.titles, design, plot)
        self.models = [design.models[name] for name in dict.fromkeys(m for c in plot.show for m, _ in c.outputs)]
        self.x_kind = plot.x.kind if plot.x else design.family.axes[0].kind
        self.names = self._line_names()
        self.colours = line_colours(len(self.names))
        meanings = sorted(set(self.rows["kind"]) - {"curve"})
        self.shapes = {kind: SHAPES[min(i, len(SHAPES) - 1)] for i, kind in enumerate(meanings)}
        self.panels = list(self._panels())
        if not plot.x:
            reach = max(stack(part for panel in self.panels for part in (panel.rows, panel.tests))["x"])
            for panel in self.panels:
                panel.rows = with_plateaus(panel.rows, "x", self.models, max([reach, *(plot.settings.x_range or ())]))

    def _line_names(self) -> list[tuple[str, str]]:
        """For each line: the label on the line, and its text in the legend."""
        if by := self.plot.by:
            texts = [value_in_words(self.gallery, by, level) for level in by.distinct_levels]
            return [(text if by.field.choices else text.partition(" ")[0], text) for text in texts]
        texts = self._column_titles(self.plot.show)
        return [(numeral, f"{numeral}: {text}") for numeral, text in zip(_NUMERALS, texts, strict=False)]

    def _column_titles(self, columns: Sequence[Column]) -> list[str]:
        """Name only what differs among the columns: the model, the output, or both."""
        models = [models_of(self.titles, column) for column in columns]
        outputs = [output_in_words(self.titles, self.design, column) for column in columns]
        parts = [texts for texts in (models, outputs) if len(set(texts)) > 1] or [models]
        return [", ".join(filter(None, texts)) for texts in zip(*parts, strict=True)]

    def y_kind(self, column: Column) -> str:
        return column.kind if self.plot.x else self.design.family.strength.kind

    def _x_on_axis(self, values: Any) -> Any:
        x = self.plot.x
        if x and x.field.choices:
            return pd.Series(values).map({code: place for place, code in enumerate(x.distinct_levels)}).to_numpy(float)
        return self.gallery.on_axis(np.asarray(values, float), self.x_kind)

    def _on_axes(self, rows: pd.DataFrame, column: Column) -> pd.DataFrame:
        return rows.assign(x=self._x_on_axis(rows["x"]), y=self.gallery.on_axis(rows["y"], self.y_kind(column)))

    def _within_ranges(self, tests: pd.DataFrame) -> pd.DataFrame:
        """Specimens may lie a little beyond the ends of the lines, but do not stretch the x axis further."""
        x, is_inside = self._x_on_axis(self.rows["x"]), tests["x"].notna()
        of_lines = (0.97 * x.min() if x.min() > 0 else 1.03 * x.min(), 1.03 * x.max()) if self.plot.x else None
        for name, limits in (("x", self.plot.settings.x_range or of_lines), ("y", self.plot.settings.y_range)):
            is_inside &= tests[name].between(*limits) if limits else True
        return tests[is_inside | (tests["kind"] == "curve")]

    def _panels(self) -> Iterator[Panel]:
        plot = self.plot
        groups: dict[str, list[Column]] = {}
        for column in plot.show:
            groups.setdefault(column.name if plot.by else column.kind, []).append(column)
        others = self.combinations[[axis.name for axis in plot.others]]
        if plot.by:
            numbers = {level: number for number, level in enumerate(plot.by.distinct_levels)}
            number = self.rows["line"].map(self.combinations[plot.by.name].map(numbers))
        else:
            numbers, number = {}, self.rows["column"].map({column.name: i for i, column in enumerate(plot.show)})
        for columns in groups.values():
            for _, values in (others.drop_duplicates() if plot.others else others[:1]).iterrows():
                lines = others.index[(others == values).all(axis=1)]
                is_shown = self.rows["line"].isin(lines) & self.rows["column"].isin([c.name for c in columns])
                rows = self._on_axes(self.rows.assign(number=number)[is_shown], columns[0])
                tests = overlay_points(self.design, plot, columns, values, self.overlays)
                tests = self._within_ranges(self._on_axes(tests, columns[0]))
                yield Panel(columns, values, rows, tests.assign(number=tests["level"].map(numbers)))

    def own_models(self, panel: Panel) -> str:
        """The panel's model, if it has only one and the other panels have another."""
        models = {models_of(self.titles, column) for column in panel.columns}
        is_common = len({models_of(self.titles, column) for column in self.plot.show}) == 1
        return models.pop() if len(models) == 1 and not is_common else ""
