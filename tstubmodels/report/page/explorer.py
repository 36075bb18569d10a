"""The data of the page's explorer, in table units. templates/explorer.js reads it."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.repeats import identities
from tstubmodels.compare.run.details import MOST_EXPLORED, short
from tstubmodels.compare.run.predicted_curves import with_plateaus
from tstubmodels.compare.run.specimens import stated_provenance
from tstubmodels.compare.stacking import stack
from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import Family, family_named
from tstubmodels.core.declare.fields import KINDS, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.report.figures.curves.curve_pages import end_of_curve
from tstubmodels.report.figures.paper.gallery import axis_unit
from tstubmodels.report.page.drawings import drawings_data
from tstubmodels.report.page.levels import LEVEL_WORDS
from tstubmodels.report.titles import Titles, capitalised, unit_in_print

_MOST_POINTS = 150  # of one curve
_TEXTS = ("series", "specimen", "programme", "model", "quantity", "mode", "observed", "outside_range", "not_measured")


class SeriesDetails(NamedTuple):
    specimens: pd.DataFrame
    working: dict[str, Any]  # from `details`
    simulations: list[dict[str, Any]]  # from `simulation_details`
    pictures: dict[str, Any]  # from `pictures_of`


def explorer_link(quantity: str, models: Iterable[str], series: Iterable[str], ranked: Iterable[str] = ()) -> str:
    """The address of a selection, as templates/address.js reads it."""
    query = {"quantity": quantity, "model": list(models), "series": list(series), "ranked": list(ranked)}
    return "#explorer?" + urlencode(query, doseq=True)


def _unit(kind: str) -> str:
    return unit_in_print(KINDS[kind][1])


def _curves(models: Mapping[str, Model], family: Family, curves: pd.DataFrame) -> dict[str, list[dict[str, Any]]]:
    """The curves and end points of each specimen, thinned out to keep the page small."""
    pieces: dict[str, list[dict[str, Any]]] = {}
    if family.curve is None or curves.empty:
        return pieces
    along, of_specimens = family.curve.x.name, curves.dropna(subset=family.curve.x.name).groupby("specimen", sort=False)
    curves = stack(with_plateaus(of, along, models.values()) for _, of in of_specimens)
    x, y = (in_table_units(curves[channel.name].to_numpy(float), channel.kind) for channel in family.axes)
    for (specimen, source, kind), rows in curves.groupby(["specimen", "source", "kind"], sort=False).indices.items():
        sample = rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_POINTS)).round().astype(int)]
        piece = {"source": source, "line": kind == "curve", "x": short(x[sample]), "y": short(y[sample])}
        if source in models and kind != "curve":
            piece["end"] = end_of_curve(models[source], kind)[0]
        pieces.setdefault(specimen, []).append(piece)
    return pieces


def pictures_of(
    series: Series, specimens: pd.DataFrame, curves: pd.DataFrame, models: Mapping[str, Model]
) -> dict[str, Any]:
    """The drawing and the curves of each specimen. They take long, so each series stores its own."""
    pieces = _curves(models, family_named(series.family), curves)
    explored = specimens["specimen"].head(MOST_EXPLORED)
    return {"drawings": drawings_data(series, specimens), "curves": [pieces.get(name, []) for name in explored]}


def _on_axis(titles: Titles, title: str, kind: str) -> dict[str, Any]:
    """`figureUnit` is the size of the unit in a figure of `figures.custom`, which may be in US units."""
    return {"title": title, "unit": _unit(kind), "figureUnit": axis_unit(kind, titles.config.figures.units)[1]}


def _curve_chart(family: Family) -> dict[str, Any] | None:
    """The axes of the chart of curves, and the kind of line that shows each quantity in it."""
    if (curve := family.curve) is None:
        return None
    lines = {curve.stiffness: "slope", curve.plastic: "level", curve.peak: "level", curve.deformation: "end"}
    return {"axes": [f"{capitalised(axis.title)} [{_unit(axis.kind)}]" for axis in family.axes], "lines": lines}


def _family(titles: Titles, family: Family, rows: pd.DataFrame) -> dict[str, Any]:
    fields = fields_of(family.name, titles.models.values())
    measured = [quantity for quantity in family.quantities if quantity.name in set(rows["quantity"])]
    return {
        "title": family.title,
        "quantities": {q.name: _on_axis(titles, capitalised(titles.quantity(q)), q.kind) for q in measured},
        "fields": {n: _on_axis(titles, titles.field(f), f.kind) | {"choices": [*f.choices]} for n, f in fields.items()},
        "chart": _curve_chart(family),
    }


def _model(titles: Titles, name: str) -> dict[str, Any]:
    model = titles.models[name]
    outputs = (output for output in model.all_outputs.values() if not output.is_detail)
    return {
        "title": titles.model(name),
        "family": model.family,
        "level": model.level,
        "modes": {mode: titles.mode(mode, name) for mode in model.modes},
        "mechanisms": dict(model.modes),
        "isSimulation": model.is_simulation,
        "outputs": {output.name: [_unit(output.kind), output.meaning, output.equation] for output in outputs},
    }


def _series(titles: Titles, name: str, details: SeriesDetails) -> dict[str, Any]:
    series, explored = titles.config.series[name], details.working["specimens"]
    return (
        details.working
        | details.pictures
        | {
            "name": name,
            "title": titles.series(name),
            "origin": series.origin,
            "provenance": stated_provenance(series),
            "isCut": len(explored) < len(details.specimens),
            "isSampled": titles.config.is_sampled(name),
            "simulations": details.simulations,
        }
    )


def explorer_data(titles: Titles, predictions: pd.DataFrame, details: Mapping[str, SeriesDetails]) -> dict[str, Any]:
    """The user's names are stored in lists, never as keys: `__proto__` has a special meaning in JavaScript."""
    series = [_series(titles, name, of_series) for name, of_series in details.items()]
    is_included = np.zeros(len(predictions), dtype=bool)
    for one in series:
        is_included |= (predictions["series"] == one["name"]) & predictions["specimen"].isin(one["specimens"])
    rows = predictions.assign(identity=identities(predictions, titles.config.series))[is_included]
    # To save space, a column of text is stored as its distinct values and each row's index into them.
    rows = rows.assign(programmeTitle=list(map(titles.programme, rows["programme"], rows["origin"])))
    texts = {name: pd.factorize(rows[name]) for name in (*_TEXTS, "programmeTitle")}
    return {
        "families": {n: _family(titles, family_named(str(n)), of) for n, of in rows.groupby("family", sort=False)},
        "models": {name: _model(titles, name) for name in rows["model"].unique()},
        "levels": {level: words.title for level, words in LEVEL_WORDS.items()},
        "series": series,
        "texts": {name: [values.tolist(), indices.tolist()] for name, (indices, values) in texts.items()},
        "numbers": {n: short(rows[n].to_numpy(float), 6) for n in ("test", "predicted", "gamma", "lower_bound")}
        | {"identity": rows["identity"].tolist()},
    }
