"""Select the predictions for a custom figure or table."""

from collections.abc import Mapping

import pandas as pd

from tstubmodels.compare.analyse.conditions import Terms
from tstubmodels.compare.analyse.repeats import identities, without_repeats
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.outputs import Selection
from tstubmodels.config.selections import scope_of
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError


def _listed(rows: pd.DataFrame, only: Mapping[str, Mapping[str, list[str]]]) -> pd.DataFrame:
    """The rows that the key `only` lists. Raises InputError for a point that is not among the rows."""
    points = list(zip(rows["model"], rows["series"], rows["specimen"], strict=True))
    wanted = {(model, series, name) for model, of in only.items() for series, names in of.items() for name in names}
    if unknown := sorted(wanted - set(points)):
        model, series, specimen = unknown[0]
        raise InputError(
            f"only.{model}.{series}: the chosen models and series have no such prediction for the specimen "
            f"'{specimen}'. Correct the names, or remove the specimen."
        )
    if not wanted:
        raise InputError("only: no specimen is listed. List some, or remove this key.")
    return rows[[point in wanted for point in points]]


def selected(
    config: Config,
    models: Mapping[str, Model],
    selection: Selection,
    predictions: pd.DataFrame,
    specimens: Mapping[str, pd.DataFrame],
) -> pd.DataFrame:
    """The selected predictions, in the order of the selection. The fields of its `where` and `terms` are added."""
    scope = scope_of(config, models, selection)
    rows = predictions.assign(identity=identities(predictions, config.series))[
        predictions["model"].isin(scope.models)
        & predictions["series"].isin(scope.series)
        & (predictions["quantity"] == scope.quantity.name)
    ]
    if rows.empty:
        raise InputError(f"no test has a {scope.quantity.words} by these models. Choose another `quantity`.")
    if selection.only:
        rows = _listed(rows, selection.only)
    terms = Terms(scope.family, models, config.series, specimens)
    rows = terms.added(terms.meeting(selection.where, rows), [*selection.terms, *selection.groups])
    order = {"model": scope.models, "series": scope.series}
    return without_repeats(rows.sort_values(list(order), key=lambda c: c.map(order[str(c.name)].index), kind="stable"))


def without_rows(selection: Selection, rows: pd.DataFrame) -> list[str]:
    """A warning for each model or series that the selection names, but that has none of the `selected` rows."""
    quantity = rows["quantity"].iloc[0].replace("_", " ")
    return [
        f"the {column} {name} is not shown, because it has no {quantity} for the chosen tests and models."
        for column, names in (("model", selection.models), ("series", selection.series))
        for name in names
        if name not in set(rows[column])
    ]
