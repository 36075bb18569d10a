"""Sentences that warn the reader, shared by captions, table notes and findings."""

from collections.abc import Iterable

import pandas as pd

from tstubmodels.compare.run.predictions import broken_limits
from tstubmodels.core.declare.model import Model
from tstubmodels.report.titles import Titles


def limit_notes(rows: pd.DataFrame, models: Iterable[Model]) -> list[str]:
    limits = broken_limits(rows, models)
    return [f"Not all cases meet these limits of validity: {'; '.join(limits)}."] if limits else []


def plateau_notes(titles: Titles, models: Iterable[Model]) -> list[str]:
    names = "; ".join(titles.model(model.name) for model in models if model.plateau)
    return [f"The end of a plateau is not a failure. No deformation capacity is given by: {names}."] if names else []


def comparison_notes(models: Iterable[Model]) -> list[str]:
    return list(dict.fromkeys(rule.text for model in models for rule in model.comparison_rules))


def figure_to_quote(titles: Titles, name: str, quantity: str) -> str:
    """Empty unless the error in the study's tables overstates the accuracy of this fitted model."""
    model = titles.models[name]
    if not (model.fit and (quote := model.fit.to_quote.get(quantity))):
        return ""
    subject = f"{titles.model(model.base or name)}, {titles.quantity(model.family_spec.quantity(quantity))}"
    return f"{subject}: quote a typical deviation of {100 * quote.error:.1f} %, {quote.basis}."


def memory_notes(titles: Titles, models: Iterable[Model]) -> list[str]:
    text = "{} uses values quoted from memory, not checked against the source: {}."
    return [text.format(titles.model(model.name), model.from_memory) for model in models if model.from_memory]
