"""The first tables of a paper: the specimens, the results of their tests, and the validation of their simulations."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from tstubmodels.compare.origins import words_for
from tstubmodels.compare.run.specimens import own_provenance, stated_provenance
from tstubmodels.compare.stacking import stack
from tstubmodels.config.sections.series import LABEL
from tstubmodels.core.declare.family import Family, Quantity
from tstubmodels.core.declare.fields import KINDS, Field, header, in_table_units
from tstubmodels.report.tables.formats import Table, rounded
from tstubmodels.report.titles import Titles, capitalised, unit_in_print

Tables = Mapping[str, pd.DataFrame]  # by series


def _with_unit(text: str, kind: str) -> str:
    return f"{text} ({unit_in_print(KINDS[kind][1])})" if KINDS[kind][1] else text


def _named(titles: Titles, tables: Tables) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, list[str]]]:
    """All specimens, and the first columns of the CSV file and of the printed table."""
    rows = stack(table.assign(series=name) for name, table in tables.items())
    labels = {column: column.removeprefix(LABEL) for column in rows if column.startswith(LABEL)}
    frame = rows[["series", "specimen", *labels]].fillna("").rename(columns=labels)
    shown = {"Series": list(map(titles.series, rows["series"]))} if rows["series"].nunique() > 1 else {}
    shown |= {"Specimen": rows["specimen"].tolist()}
    return rows, frame, shown | {capitalised(label): frame[label].tolist() for label in labels.values()}


def _as_typed(values: pd.Series) -> list[str]:
    """With the same number of decimals in each row: as many as the values have, but at most four digits."""
    known = values.dropna().to_numpy()
    most = max(3 - int(np.log10(max(np.abs(known).max(), 1e-3)) // 1), 0)
    places = next((n for n in range(most) if np.allclose(known, known.round(n), rtol=1e-9)), max(most - 1, 0))
    return [rounded(value, places) for value in values]


def specimens_table(titles: Titles, name: str, caption: str, tables: Tables, fields: Mapping[str, Field]) -> Table:
    """`fields` are the columns to show, if a specimen has them."""
    rows, frame, shown = _named(titles, tables)
    stated = [
        stated_provenance(titles.config.series[s], own)
        for s, own in zip(rows["series"], own_provenance(rows).fillna(""), strict=True)
    ]
    meanings, not_measured = [], dict[str, list[str]]()
    for field in (field for field in fields.values() if field.name in rows and rows[field.name].notna().any()):
        values, symbol = in_table_units(rows[field.name], field.kind), titles.symbol(field)
        if field.choices:
            values = values.map(dict(enumerate(field.choices)))
        frame[header(field.name, field.kind)] = values
        shown[_with_unit(symbol, field.kind)] = values.fillna("–").tolist() if field.choices else _as_typed(values)
        meaning = re.sub(r"^[A-Z](?=[a-z])", lambda letter: letter[0].lower(), titles.field(field))
        meanings += [f"{symbol}: {meaning}"] if symbol != titles.field(field) else []
        for kind in dict.fromkeys(of_row.get(field.name, "measured") for of_row in stated):
            not_measured.setdefault(kind, []).append(symbol)
    not_measured.pop("measured", None)
    words = {"secondary": "From a secondary source", "mean": "Mean values"}
    notes = [f"{'; '.join(meanings)}."] if meanings else []
    notes += [
        f"{words.get(kind, f'{kind.capitalize()} values')}, for some or all specimens: {', '.join(of)}."
        for kind, of in not_measured.items()
    ]
    caption = caption or f"Dimensions and materials of the specimens: {titles.of_series(rows['series'].unique())}."
    return Table(name, caption, frame, pd.DataFrame(shown), notes, sections=int("Series" in shown))


def results_table(titles: Titles, name: str, caption: str, tables: Tables, family: Family) -> Table:
    rows, frame, shown = _named(titles, tables)
    stopped = rows.reindex(columns=["stopped"])["stopped"] == 1
    axes = family.curve
    first = [family.quantity(q) for q in (axes.stiffness, axes.plastic, axes.peak, axes.deformation)] if axes else []
    for quantity in dict.fromkeys([*first, *family.quantities]):
        if quantity.test in rows and rows[quantity.test].notna().any():
            frame[header(quantity.test, quantity.kind)] = values = in_table_units(rows[quantity.test], quantity.kind)
            bounds = np.where(stopped & quantity.at_failure & values.notna(), "≥ ", "")
            shown[_heading(titles, quantity)] = [bound + rounded(v) for bound, v in zip(bounds, values, strict=True)]
    if (rows["mode_test"] != "").any():
        shown["Failure mode"] = [titles.mode(mode) or "–" for mode in rows["mode_test"]]
    words = words_for(titles.config.series[series].origin for series in rows["series"].unique())
    notes = [f"≥: a lower bound, because the {words.one} was stopped before failure."] if stopped.any() else []
    caption = caption or f"Results of the {words.many}: {titles.of_series(rows['series'].unique())}."
    frame = frame.assign(mode_test=rows["mode_test"], stopped=stopped)
    return Table(name, caption, frame, pd.DataFrame(shown), notes, sections=int("Series" in shown))


def _heading(titles: Titles, quantity: Quantity) -> str:
    return _with_unit(capitalised(titles.quantity(quantity)), quantity.kind)


def validation_table(titles: Titles, series: str, predictions: pd.DataFrame) -> Table:
    """The series of simulations against its tests. The mean and the CoV leave out lower bounds."""
    tests, family = str(titles.config.series[series].validates), titles.models[series].family_spec
    rows = predictions[(predictions["model"] == series) & (predictions["series"] == tests)]
    lines, records = [], []
    for quantity in (quantity for quantity in family.quantities if quantity.name in set(rows["quantity"])):
        own, heading = rows[rows["quantity"] == quantity.name], _heading(titles, quantity)
        for row in own.itertuples():
            bound = "≥ " if row.lower_bound else ""
            lines.append(
                (heading, row.specimen, bound + rounded(row.test), rounded(row.predicted), f"{bound}{row.gamma:.2f}")
            )
        gamma = own.loc[~own["lower_bound"], "gamma"]
        mean, cov = gamma.mean(), gamma.std() / gamma.mean()
        lines += [(heading, "Mean", "", "", rounded(mean, 2)), (heading, "CoV (%)", "", "", rounded(100 * cov, 1))]
        records.append(own.assign(n=len(gamma), mean=mean, cov=cov))
    columns = ["quantity", "specimen", "unit", "test", "predicted", "gamma", "lower_bound", "n", "mean", "cov"]
    frame = stack(records, columns).rename(columns={"predicted": "simulation", "gamma": "ratio"})
    shown = pd.DataFrame(lines, columns=["Quantity", "Specimen", "Test", "Simulation", "Test / simulation"])
    notes = ["≥: the test was stopped or failed in another way. It is not in the mean or the CoV."] * int(
        rows["lower_bound"].any()
    )
    caption = f"Validation of the finite-element model: {titles.series(series)} against {titles.series(tests)}."
    return Table(f"validation-{series}", caption, frame, shown, notes, sections=1)
