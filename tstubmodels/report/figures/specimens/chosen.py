"""The specimens of a figure that is made from their inputs, and so needs no test result."""

from collections.abc import Callable, Mapping
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from tstubmodels.compare.run.specimens import own_provenance
from tstubmodels.config.catalogue import terms_of
from tstubmodels.config.sections.base import Place, key
from tstubmodels.config.sections.series import Series
from tstubmodels.config.selections import OF_A_MODEL, Scope
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.specimens.values import choice_code
from tstubmodels.ingest.text.numbers import quantity
from tstubmodels.report.figures.paper.gallery import Gallery
from tstubmodels.report.figures.source import Layout, Source

MOST_RUNS = 8  # pairs of specimen and model
Content = TypeVar("Content")
Specimens = Mapping[str, pd.DataFrame]  # by series


class Shown(NamedTuple, Generic[Content]):
    series: str
    specimen: str
    content: Content


class OfSpecimens(Layout):
    assume: dict[str, str] = key({}, "Values for fields that a specimen lacks. They are marked as assumed.")

    def check_scope(self, at: Place, scope: Scope) -> None:
        for term in (term for term in OF_A_MODEL if term in self.where):
            at.error(f"`kind: {self.kind}` cannot select by `{term}`, which is a model's result. Remove it.")
        for name, text in self.assume.items():
            try:
                assumed_value(name, text, terms_of(scope.family.name, at.models.values()))
            except ValueError as error:
                at.error(f"{error}.".replace("?.", "?"), "assume", name)


class Chosen(NamedTuple, Generic[Content]):
    gallery: Gallery
    name: str
    layout: OfSpecimens
    shown: list[Shown[Content]]
    gaps: list[str]  # sentences on what is not shown, for the caption

    @property
    def series(self) -> list[str]:
        return list(dict.fromkeys(entry.series for entry in self.shown))

    def title_of(self, entry: Shown[Content]) -> str:
        return self.gallery.titles.specimen(entry.specimen, entry.series if len(self.series) > 1 else "")


def assumed_value(name: str, text: str, fields: Mapping[str, Field]) -> float:
    """An entry of `assume`, in the library's units. Raises ValueError with a remedy."""
    inputs = [other for other, field in fields.items() if field.is_input and field.role != "factor"]
    if name not in inputs:
        raise ValueError(f"unknown field '{name}'. {suggest(name, inputs).rstrip('.')}")
    field = fields[name]
    value = choice_code(field, text) if field.choices else quantity(text, field.kind)
    if not field.allows(np.float64(value)):
        raise ValueError(f"{text} is impossible. Give {field.requirement}")
    return value


def _with_assumed(specimens: pd.DataFrame, values: Mapping[str, float]) -> pd.DataFrame:
    for name, value in values.items():
        given, own = specimens.reindex(columns=[name])[name], own_provenance(specimens)
        marked = own.mask(given.isna(), own + f", {name} (assumed)")
        specimens = specimens.assign(**{name: given.fillna(value)}, provenance=marked)
    return specimens


def chosen_specimens(source: Source, figure: OfSpecimens) -> Specimens:
    """The specimens that meet `where`, with the values of `assume`."""
    terms, warnings = source.terms(figure), source.warnings
    tables, fields = terms.specimens_meeting(figure.where, source.scope(figure).series), terms.fields
    for name in (name for name in figure.series if tables[name].empty):
        warnings.append(f"the series {name} is not shown, because none of it meets `where`.")
    for name in figure.assume:
        if all(table.reindex(columns=[name]).notna().all(axis=None) for table in tables.values()):
            warnings.append(f"assume.{name} has no effect, because every specimen has its own value.")
    values = {name: assumed_value(name, text, fields) for name, text in figure.assume.items()}
    return {name: _with_assumed(table, values) for name, table in tables.items()}


def without_gaps(source: Source, figure: OfSpecimens, found: list[Shown]) -> Chosen:
    """Separate the entries whose content is only a reason. Raises InputError if there are no others."""
    names: dict[str, list[str]] = {}
    for entry in (entry for entry in found if isinstance(entry.content, str)):
        names.setdefault(entry.content, []).append(entry.specimen)
    gaps = [f"Not shown, because {why}: {', '.join(specimens)}." for why, specimens in names.items()]
    shown = [entry for entry in found if not isinstance(entry.content, str)]
    if not shown:
        raise InputError(f"no specimen can be shown: {'; '.join(names)}. Give what is missing under `assume`.")
    source.warnings += gaps
    return Chosen(source.gallery, source.name, figure, shown, gaps)


def chosen_runs(
    source: Source,
    figure: OfSpecimens,
    suits: Callable[[Model], bool],
    run: Callable[[Model, Series, pd.DataFrame], Content | str],
) -> Chosen[Content]:
    """An entry for each specimen and model. The default model is the first that `suits`. Raises InputError."""
    titles, scope, tables = source.gallery.titles, source.scope(figure), chosen_specimens(source, figure)
    suitable = [name for name, model in titles.models.items() if model.family == scope.family.name and suits(model)]
    for name in (name for name in figure.models if name not in suitable):
        raise InputError(f"{name} gives no {figure.kind}. Choose from: {', '.join(suitable)}.")
    if not (models := figure.models or [name for name in scope.models if name in suitable][:1]):
        raise InputError(f"every model that gives {figure.kind} is under `models.skip`. Remove one there.")
    if (count := len(models) * sum(map(len, tables.values()))) > MOST_RUNS:
        raise InputError(
            f"{count} pairs of specimen and model do not fit in one figure. "
            f"Select at most {MOST_RUNS}, as in `where: {{specimen: NAME}}`."
        )
    found = [
        Shown(name, specimen, run(titles.models[model], titles.config.series[name], table.iloc[[row]]))
        for name, table in tables.items()
        for row, specimen in enumerate(table["specimen"])
        for model in models
    ]
    return without_gaps(source, figure, found)


def models_shown(chosen: Chosen) -> list[Model]:
    return list(dict.fromkeys(entry.content.model for entry in chosen.shown))


def caption_of_runs(chosen: Chosen, about: list[str], values: Mapping[str, str]) -> list[str]:
    """The sentences `about` the figure, between its subject and its caveats. Assumed inputs get their `values`."""
    titles, runs = chosen.gallery.titles, [entry.content for entry in chosen.shown]
    models = "; ".join(titles.model(model.name) for model in models_shown(chosen))
    names = dict.fromkeys(name for run in runs for name in run.assumed)
    assumed = [f"{name} = {values[name]}" if name in values else name for name in names]
    limits = dict.fromkeys(filter(None, (run.outputs["outside_range"] for run in runs)))
    return [
        f"{titles.of_series(chosen.series)}: the {chosen.layout.kind}, by {models}, with partial factors of 1.",
        *about,
        *([f"Assumed inputs: {', '.join(assumed)}."] if assumed else []),
        *([f"Not all cases meet these limits of validity: {'; '.join(limits)}."] if limits else []),
    ]
