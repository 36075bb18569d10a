"""The family, models, series and quantity of a custom figure or table."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tstubmodels.config.catalogue import compared, terms_of
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.base import term_fields
from tstubmodels.config.sections.outputs import Selection
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.family import Family, Quantity, family_named
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.fe.laboratory import laboratories

# The columns of predictions.csv that `where` may name beside the fields.
TEXT_COLUMNS = ("specimen", "programme", "tags", "mode", "mechanism", "observed", "stopped", "lower_bound")
OF_A_MODEL = ("mode", "mechanism", "lower_bound")


class Scope(NamedTuple):
    family: Family
    models: list[str]
    series: list[str]
    quantity: Quantity


def _refuse_unknown(what: str, names: list[str], known: list[str]) -> None:
    if errors := [f"unknown {what} '{name}'. {suggest(name, known)}" for name in names if name not in known]:
        raise InputError(*errors)


def labels_of(series: Iterable[Series]) -> list[str]:
    return list(dict.fromkeys(label for one in series for label in one.labels))


def check_terms(named: Iterable[str], fields: Mapping[str, Field], labels: list[str]) -> None:
    terms = [term for term in named if term not in (*TEXT_COLUMNS, *labels)]
    numbers = [name for name, field in fields.items() if ":" not in name and field.kind != "text"]
    outputs = [name for name in fields if ":" in name]
    for name in term_fields(terms):
        _refuse_unknown("output" if ":" in name else "field", [name], outputs if ":" in name else numbers + labels)
    for name in term_fields(term for term in terms if "/" in term):
        if fields[name].choices:
            raise InputError(f"{name} is not a number, so it cannot be part of a ratio. Choose another field.")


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
        available.append(laboratories()[family.name].declaration.name)
    available += [name for name in config.series_of(family.name) if config.series[name].validates]
    for name in set(selection.models) - set(available):
        raise InputError(
            f"{name} is compared with no test, as it is skipped, gives no strength or needs `simulations`."
        )
    if not config.series_of(family.name):
        raise InputError(f"there is no {family.name} series. Add one.")

    quantity = selection.quantity or family.strength.name
    _refuse_unknown("quantity", [quantity], [known.name for known in family.quantities])
    terms = [*selection.where, *selection.terms, *selection.groups]
    check_terms(terms, terms_of(family.name, models.values()), labels_of(config.series.values()))
    for term in (term for term in selection.groups if "/" in term and term not in labels_of(config.series.values())):
        raise InputError(f"the ratio {term} cannot group the specimens. Name a label or a field.")
    series = selection.series or config.default_series(family.name)
    return Scope(family, selection.models or available, list(dict.fromkeys(series)), family.quantity(quantity))
