"""`kind: components`: the components' resistances in each bolt row, and their shares of the flexibility."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from tstubmodels.compare.run.breakdowns import ModelRun, run_for_components
from tstubmodels.compare.stacking import stack
from tstubmodels.core.errors import InputError
from tstubmodels.report.caveats import memory_notes
from tstubmodels.report.figures.gamma.gamma_plots import DOTTED
from tstubmodels.report.figures.paper.gallery import TITLE_LINE, legend_below, lettered, panels, width_for, wrapped
from tstubmodels.report.figures.paper.styles import colour, legend_key
from tstubmodels.report.figures.source import Kind, Source
from tstubmodels.report.figures.specimens.chosen import Chosen, OfSpecimens, Shown, caption_of_runs, chosen_runs
from tstubmodels.report.tables.formats import rounded
from tstubmodels.report.titles import capitalised

_BAR: Any = {"height": 0.72, "edgecolor": "black", "linewidth": 0.4}
_NAMES, _LEAST_PANEL = 40, 30  # mm: the width of the components' names, and of a panel
_LONGEST = 4  # times the greatest force of a row. A longer bar runs off the axis, so that the others stay readable
_KINDS = {"resistance": "force", "available": "force", "force": "force", "k": "length", "lever": "length"}


class Components(OfSpecimens):
    ignores = ("x_range", "y_range", "log", "quantity", "only")


def prepare(source: Source, layout: Components) -> Chosen[ModelRun]:
    family = source.scope(layout).family
    if not (reader := family.components):
        raise InputError(f"the {family.name} family has no components. Choose another kind.")
    chosen = chosen_runs(source, layout, lambda model: reader.needs in model.all_outputs, run_for_components)
    if missing := dict.fromkeys(name for entry in chosen.shown for name in entry.content.missing):
        lacking = ", ".join(dict.fromkeys(entry.specimen for entry in chosen.shown if entry.content.missing))
        gap = f"Only the flexibility is shown for {lacking}, because the resistances need {', '.join(missing)}."
        chosen.gaps.append(gap)
        source.warnings.append(gap)
    return chosen


def _fills() -> dict[str, dict[str, Any]]:
    return {
        "governs the row": {"facecolor": colour(0)},
        "does not govern": {"facecolor": "0.82"},
        "used by the rows above": {"facecolor": "white", "hatch": "/////"},
    }


def _write_value(axes: Axes, text: str, y: int, is_bold: bool = False) -> None:
    """In a column to the right of the panel."""
    note = axes.annotate(text, (1, y), (2, 0), xycoords=("axes fraction", "data"), textcoords="offset points")
    note.set(va="center_baseline", weight="bold" if is_bold else "normal")


def _draw_row(axes: Axes, row: pd.DataFrame, names: list[str], end: float) -> None:
    governs, other, used = _fills().values()
    axes.set_xlim(0, end)
    for bar in row.to_dict("records"):
        y, available = names.index(bar["component"]), bar["available"]
        axes.barh(y, available, **_BAR, **(governs if bar["governs"] else other))
        if bar["resistance"] > available * (1 + 1e-9):
            axes.barh(y, bar["resistance"] - available, left=available, **_BAR, **used)
        _write_value(axes, rounded(available), y, is_bold=bar["governs"])
    axes.axvline(row["force"].iloc[0], **DOTTED)


def _draw_shares(axes: Axes, table: pd.DataFrame, names: list[str]) -> None:
    springs = table.dropna(subset="share").groupby("component").agg({"coefficient": "first", "share": "sum"})
    axes.set(xlim=(0, 110 * springs["share"].max()), xlabel="flexibility [%]")
    for name, coefficient, share in springs.itertuples():
        axes.barh(names.index(name), 100 * share, **_BAR, facecolor="0.6")
        _write_value(axes, f"{100 * share:.1f} ({coefficient})", names.index(name))


class _Block:
    """The panels of one specimen and model."""

    def __init__(self, chosen: Chosen[ModelRun], entry: Shown[ModelRun]) -> None:
        self.gallery, self.entry, self.run = chosen.gallery, entry, entry.content
        table = pd.DataFrame(self.run.breakdown.components).rename(columns={"name": "component"})
        rows = pd.DataFrame(self.run.breakdown.rows, columns=["force", "lever", "limit"])
        self.table, reader = table.join(rows.set_axis(rows.index + 1), on="row"), self.run.model.family_spec.components
        for column, kind in _KINDS.items():  # to the units of the axes
            self.table[column] = self.gallery.on_axis(self.table[column].astype(float), kind)
        assert reader is not None
        self.names = [name for name in reader.names if name in set(self.table["component"])]
        self.has_shares = bool(self.table["share"].notna().any())
        self.count = len(self.run.breakdown.rows) + self.has_shares

    def results(self) -> str:
        """The model's strength and stiffness, in words."""
        gallery, outputs = self.gallery, self.run.outputs
        texts: dict[str, str] = {}
        for quantity in (q for q in self.run.model.quantities.values() if q.output in outputs):
            value, unit = gallery.on_axis(outputs[quantity.output], quantity.kind), gallery.unit(quantity.kind)[0]
            texts.setdefault(quantity.output, f"{gallery.titles.quantity(quantity)} {rounded(value)} {unit}")
        return capitalised(", ".join(texts.values()))

    def _title(self, number: int, columns: int, width: float) -> str:
        gallery, row = self.gallery, self.run.breakdown.rows[number - 1]
        force = f"Row {number}: {rounded(gallery.on_axis(row.force, 'force'))} {gallery.unit('force')[0]}"
        texts = force, gallery.titles.mode(row.limit, self.run.model.name)
        return "\n".join(wrapped(text, (width - _NAMES) / columns - 3) for text in texts)

    def height(self, columns: int, width: float) -> float:
        """In mm, without the heading."""
        titles = [self._title(number + 1, columns, width) for number in range(len(self.run.breakdown.rows))]
        title_lines = 1 + max((title.count("\n") for title in titles), default=0)
        return math.ceil(self.count / columns) * (14 + TITLE_LINE * title_lines + 4 * len(self.names))

    def draw(self, part: SubFigure, columns: int, width: float) -> None:
        gallery, rows = self.gallery, self.table.dropna(subset="resistance")
        apart = {"wspace": 0.08}  # so that the numbers clearly belong to the panel on their left
        grid = panels(part, self.count, columns, gridspec_kw=apart)  # type: ignore[arg-type]
        end = min(1.05 * rows["resistance"].max(), _LONGEST * rows["force"].max())
        for axes, (number, row) in zip(grid, rows.groupby("row"), strict=False):
            _draw_row(axes, row, self.names, end)
            axes.set_title(self._title(int(str(number)), columns, width), loc="left", size=8)
            axes.set_xlabel(gallery.label("$F$", "force"))
        if self.has_shares:
            _draw_shares(grid[-1], self.table, self.names)
            grid[-1].set_title("All rows", loc="left", size=8)
        labels = [wrapped(gallery.titles.mode(name), _NAMES + 5) for name in self.names]
        for number, axes in enumerate(grid):
            axes.set_yticks(range(len(labels)), labels if number % columns == 0 else [""] * len(labels))
            axes.set_ylim(len(labels) - 0.4, -0.6)
            axes.tick_params(axis="y", length=0)
            axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 2.5, 5, 10], prune="upper"))


def _caption(chosen: Chosen[ModelRun], blocks: Sequence[_Block]) -> str:
    sentences = []
    if any(block.run.breakdown.rows for block in blocks):
        sentences.append(
            "The rows are counted from the top. Each number is the force that a component allows in that row, after "
            "the rows above have taken their forces from any group of rows and from the compression zone. The end "
            "plate and the column flange are T-stubs, which include their bolts. A long bar is cut at the edge."
        )
    if any(block.has_shares for block in blocks):
        sentences.append("The shares of the flexibility are summed over the rows, and add up to 100 %.")
    notes = memory_notes(chosen.gallery.titles, dict.fromkeys(block.run.model for block in blocks))
    return " ".join([*caption_of_runs(chosen, sentences, {}), *notes, *chosen.gaps])


def _data(chosen: Chosen[ModelRun], blocks: Sequence[_Block]) -> pd.DataFrame:
    table = stack(
        block.table.assign(series=block.entry.series, specimen=block.entry.specimen, model=block.run.model.name)
        for block in blocks
    )
    table = table[[*table.columns[-3:], *table.columns[:-3]]]
    return table.rename(columns={name: chosen.gallery.label(name, kind) for name, kind in _KINDS.items()})


def draw(chosen: Chosen[ModelRun]) -> None:
    gallery, name, layout, shown, _ = chosen
    titles, blocks = gallery.titles, [_Block(chosen, entry) for entry in shown]
    most = max(block.count for block in blocks)
    width = layout.width or width_for(most)
    room = max(int((width - _NAMES) // _LEAST_PANEL), 1)
    columns = min(layout.columns or math.ceil(most / math.ceil(most / room)), most)
    headings, heights = [], []
    for number, block in enumerate(blocks):
        heading = lettered(number, len(blocks), f"{chosen.title_of(block.entry)}, {titles.model(block.run.model.name)}")
        headings.append(f"{wrapped(heading, width - 4)}\n{wrapped(block.results(), width - 4)}")
        heights.append(TITLE_LINE * (1 + headings[-1].count("\n")) + block.height(columns, width))
    caption, data = layout.caption or _caption(chosen, blocks), _data(chosen, blocks)
    with gallery.figure(name, width, layout.height or sum(heights), caption, data) as figure:
        parts = figure.subfigures(len(blocks), squeeze=False, height_ratios=heights).ravel()
        for part, block, heading in zip(parts, blocks, headings, strict=True):
            block.draw(part, columns, width)
            part.suptitle(heading, x=0.01, ha="left")
        if data["governs"].any():
            keys = [Patch(label=label, edgecolor="black", linewidth=0.4, **fill) for label, fill in _fills().items()]
            legend_below(figure, [*keys, legend_key("force of the row", "", **DOTTED)])


KIND = Kind(Components, prepare, draw)
