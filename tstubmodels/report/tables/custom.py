"""The tables of `tables.custom`."""

from collections.abc import Mapping

import pandas as pd

from tstubmodels.compare.analyse.conditions import Terms, groups_by
from tstubmodels.compare.analyse.design_values import reliability
from tstubmodels.compare.analyse.selection import selected, without_rows
from tstubmodels.compare.analyse.summaries import summary
from tstubmodels.compare.origins import TEST, words_for
from tstubmodels.compare.stacking import stack
from tstubmodels.config.sections.outputs import CustomTable
from tstubmodels.config.selections import scope_of
from tstubmodels.core.errors import InputError
from tstubmodels.fe.laboratory import Accuracy
from tstubmodels.report.tables.for_paper import PaperTables
from tstubmodels.report.tables.formats import Table
from tstubmodels.report.tables.of_specimens import results_table, specimens_table
from tstubmodels.report.titles import Titles, capitalised

Frames = Mapping[str, pd.DataFrame]


def chosen_rows(
    titles: Titles, wanted: CustomTable, predictions: pd.DataFrame, specimens: Frames
) -> tuple[Frames | pd.DataFrame, list[str]]:
    """The predictions of the table, or the specimens of each series. Also gives warnings. Raises InputError."""
    if wanted.kind not in ("specimens", "results"):
        rows = selected(titles.config, titles.models, wanted, predictions, specimens)
        return rows, without_rows(wanted, rows)
    scope = scope_of(titles.config, titles.models, wanted)
    terms = Terms(scope.family, titles.models, titles.config.series, specimens)
    return terms.specimens_meeting(wanted.where, scope.series), []


def _with_groups(titles: Titles, wanted: CustomTable, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The rows, and the columns that `by` groups them by. A specimen with several tags is in the group of each."""
    if not wanted.groups:
        return rows, [] if wanted.by == "none" else [wanted.by]
    scope = scope_of(titles.config, titles.models, wanted)
    rows = rows.assign(group=groups_by(wanted.by, rows, Terms(scope.family, titles.models, {}, {}).fields))
    if wanted.by == "tags":
        rows = rows.assign(group=rows["group"].str.split(r"\s*,\s*", regex=True)).explode("group", ignore_index=True)
    return rows, ["group"]


def _design_values(titles: Titles, rows: pd.DataFrame, keys: list[str], frames: Frames) -> pd.DataFrame:
    """Simulations get the error that their series has in reliability.csv."""
    rows, settings = (
        rows.merge(frames["variability"], on=["series", "specimen", "model", "quantity"]),
        titles.config.statistics,
    )
    known = frames["reliability"].dropna(subset="simulation_bias").groupby("series")
    errors = {
        name: Accuracy(int(of["n_effective"].max()), *of[["simulation_bias", "simulation_cov"]].iloc[0])
        for name, of in known
    }
    simulated = rows[rows["origin"] != TEST]
    parts = [reliability(rows, titles.models, settings, keys=keys)]
    parts += [
        reliability(of, titles.models, settings, errors[name], keys)
        for name, of in simulated.groupby("series")
        if name in errors
    ]
    if (frame := stack(parts)).empty:
        raise InputError(
            "none of these rows gives a design value. Choose a strength, and tests or validated simulations."
        )
    return frame


def table_of(titles: Titles, name: str, frames: Frames, specimens: Frames) -> tuple[Table, list[str]]:
    """Also gives warnings. Raises InputError."""
    wanted, paper, name = titles.config.tables.custom[name], PaperTables(titles), f"custom/{name}"
    rows, warnings = chosen_rows(titles, wanted, frames["predictions"], specimens)
    if not isinstance(rows, pd.DataFrame):
        family = scope_of(titles.config, titles.models, wanted).family
        if wanted.kind == "results":
            return results_table(titles, name, wanted.caption, rows, family), warnings
        known = Terms(family, titles.models, {}, {}).fields
        inputs = [n for n, field in known.items() if field.is_input and ":" not in n]
        dimensions_first = sorted(inputs, key=lambda n: known[n].kind != "length")
        fields = {n: known[n] for n in wanted.fields or dimensions_first}
        return specimens_table(titles, name, wanted.caption, rows, fields), warnings
    gamma = words_for(rows["origin"]).gamma
    if wanted.kind == "ratios":
        return paper.ratios(name, wanted.caption or f"{gamma}.", rows, by_series=True), warnings
    (rows, by), of_series = _with_groups(titles, wanted, rows), titles.of_series(rows["series"].unique())
    if wanted.kind == "design-values":
        table = paper.reliability(_design_values(titles, rows, [*by, "model", "quantity"], frames))
        table.name, table.caption = name, wanted.caption or f"{of_series}. {table.caption}"
    else:
        frame = summary(rows, titles.config.statistics, [*by, "model", "quantity"])
        table = paper.summary(name, wanted.caption or f"Statistics of {gamma} on {of_series}.", frame)
    if wanted.groups and table.shown is not None and wanted.by not in table.frame:
        table.frame = table.frame.rename(columns={"group": wanted.by})
        table.shown = table.shown.rename(columns={"Group": capitalised(wanted.by.replace("_", " "))})
    return table, warnings
