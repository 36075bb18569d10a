"""The family, models, series and quantity of a custom figure or table."""

from collections.abc import Mapping
from typing import NamedTuple

from tstubmodels.config.catalogue import compared, terms_of
from tstubmodels.config.schema import PREDICTED, Config, CustomFigure, Selection, term_fields
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.family import Family, Quantity, family_named
from tstubmodels.core.fields import Field
from tstubmodels.core.model import Model

# The columns of predictions.csv that `where` may name beside the fields.
TEXT_COLUMNS = ("specimen", "programme", "tags", "mode", "mechanism", "observed", "stopped", "lower_bound")


class Scope(NamedTuple):
    family: Family
    models: list[str]
    series: list[str]
    quantity: Quantity


def _refuse_unknown(what: str, names: list[str], known: list[str]) -> None:
    if errors := [f"unknown {what} '{name}'. {suggest(name, known)}" for name in names if name not in known]:
        raise InputError(*errors)


def _check_figure(figure: CustomFigure, family: Family) -> None:
    if (figure.kind == "trend") != bool(figure.x_terms):
        raise InputError("`kind: trend` needs `x`, and no other kind uses it. Give both or neither.")
    if figure.kind == "curves" and family.curve is None:
        raise InputError(f"the {family.name} family has no curves. Choose another kind.")
    declared = {"drawing": family.drafter, "components": family.components, "classification": family.classification}
    if not declared.get(figure.kind, True):
        raise InputError(f"the {family.name} family has no {figure.kind.rstrip('s')}s. Choose another kind.")
    for term in ("mode", "mechanism", "lower_bound"):
        if figure.shows_specimens and term in figure.where:
            raise InputError(f"`kind: {figure.kind}` cannot select by `{term}`, which is a model's result. Remove it.")
    if figure.shows_specimens and figure.only:
        raise InputError(f"`kind: {figure.kind}` cannot select by `only`. Use `where: {{specimen: [...]}}`.")
    for axis, limits in (("x", figure.x_range), ("y", figure.y_range)):
        if limits and not (0 if figure.log in (axis, "both") else -float("inf")) < limits[0] < limits[1]:
            raise InputError(f"{axis}_range must go from low to high, and be above 0 on a logarithmic axis.")


def _check_terms(terms: list[str], fields: Mapping[str, Field]) -> None:
    numbers = [name for name, field in fields.items() if ":" not in name and field.kind != "text"]
    outputs = [name for name in fields if ":" in name]
    for name in term_fields(terms):
        _refuse_unknown("output" if ":" in name else "field", [name], outputs if ":" in name else numbers)
    for name in term_fields(term for term in terms if "/" in term):
        if fields[name].choices:
            raise InputError(f"{name} is not a number, so it cannot be part of a ratio. Choose another field.")


def _check_origins(figure: CustomFigure, origins: set[str]) -> None:
    if figure.kind == "annex-d" and "simulation" in origins:
        raise InputError("`kind: annex-d` leads to design values, so it takes no simulations. Use `kind: ratio`.")
    if figure.kind == "programmes" and len(origins) > 1:
        raise InputError("`kind: programmes` pools its series, so give it either tests or simulations.")


def _suitable_models(figure: CustomFigure, family: Family, available: list[Model]) -> list[str]:
    """The models of a figure of components or of a classification. By default, the first one that gives them."""
    if figure.kind == "components":
        assert family.components is not None
        suitable = [model.name for model in available if family.components.needs in model.all_outputs]
    else:
        assert family.classification is not None
        classes = set(family.classification.classes)
        suitable = [model.name for model in available if model.has_curve and classes <= set(model.all_outputs)]
    if not suitable:
        raise InputError(f"every model that gives {figure.kind} is under `models.skip`. Remove one there.")
    for name in (name for name in figure.models if name not in suitable):
        raise InputError(f"{name} gives no {figure.kind}. Choose from: {', '.join(suitable)}.")
    return figure.models or suitable[:1]


def scope_of(config: Config, models: Mapping[str, Model], selection: Selection) -> Scope:
    """Fill in the selection's defaults, and check its names. Raises InputError."""
    _refuse_unknown("model", selection.models, list(models))
    _refuse_unknown("series", selection.series, list(config.series))
    families = {models[name].family for name in selection.models} | {config.series[n].family for n in selection.series}
    families = families or {series.family for series in config.series.values()}
    if len(families) != 1:
        raise InputError(f"name models and series of one family; these are of {', '.join(sorted(families)) or 'none'}.")
    family = family_named(families.pop())
    available = [model.name for model in compared(dict(models), config.models, family.name)]
    if any(entry.series in config.series_of(family.name) for entry in config.simulations.values()):
        available += [name for name, model in models.items() if model.is_simulation and model.family == family.name]
    for name in set(selection.models) - set(available):
        raise InputError(
            f"{name} is compared with no test, as it is skipped, gives no strength or needs `simulations`."
        )
    if not config.series_of(family.name):
        raise InputError(f"there is no {family.name} series. Add one.")

    quantity = selection.quantity or family.strength.name
    _refuse_unknown("quantity", [quantity], [known.name for known in family.quantities])
    terms = [term for term in selection.where if term not in TEXT_COLUMNS]
    if isinstance(selection, CustomFigure):
        _check_figure(selection, family)
        terms += [term for term in selection.x_terms if term != PREDICTED]
    _check_terms(terms, terms_of(family.name, models.values()))
    series = selection.series or config.default_series(family.name)
    if isinstance(selection, CustomFigure):
        _check_origins(selection, {config.series[name].origin for name in series})
        if selection.runs_models:
            available = _suitable_models(selection, family, [models[name] for name in available])
    return Scope(family, selection.models or available, list(dict.fromkeys(series)), family.quantity(quantity))
