"""The section `models`."""

from fractions import Fraction
from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    PrivateAttr,
)

from tstubmodels.config.sections.base import Name, Place, Section, Where, key
from tstubmodels.config.sections.formulas import Formula
from tstubmodels.core.declare.model import Model


def _option(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value.lower() in ("true", "false", "yes", "no"):
        return value.lower() in ("true", "yes")
    try:
        return float(Fraction(value) if "/" in value else value)
    except (ValueError, ZeroDivisionError, OverflowError):
        return value


Option = Annotated[bool | float | str, BeforeValidator(_option)]


class Fitting(Section):
    options: dict[str, tuple[float, float]] = key(
        ...,
        "Each option to fit, with its least and greatest value. `tstub.k2` means `k2` of the inner model.",
        min_length=1,
    )
    quantities: list[str] = key([], "The quantities to fit; by default the strength.")
    series: list[str] = key([], "The series to fit to; by default the family's monotonic tests.")
    where: Where = key({}, "[Conditions](groups.md) that the tests of the fit must meet.")
    target: float = key(1.0, "The value of γ that the fit aims at.", gt=0)
    select: bool = key(False, "Fit only the options that lower the cross-validated error.")

    def check(self, at: Place) -> None:
        if model := at.models.get(at.keys[-2]):
            suitable = at.config.series_of(model.family)
            at.refuse_unknown("series", self.series, suitable, "series")
            if not (suitable or at.is_reported("family", model.family)):
                at.error(f"there is no {model.family} series to fit to. Add one.")

    def set_aside(self, series: set[str]) -> None:
        self.series[:] = [name for name in self.series if name not in series] or self.series


class Variant(Section):
    model: str = key(..., "The model that it is a variant of.")
    options: dict[str, Option] = key({}, "The options to change, with their values.")
    fit: Fitting | None = key(None, "Options to fit to the tests.")


class Models(Section):
    files: list[str] = key([], "Python files that define your own models. They are run as code.")
    formulas: dict[Name, Formula] = key(
        {},
        "[Models that are written as formulas](formulas.md), by name. Each has the keys below, and a key with the "
        "formula of each quantity, such as `resistance` or `moment`.",
    )
    variants: dict[Name, Variant] = key({}, "Models with other options, by name.")
    skip: list[str] = key([], "Models to leave out of the comparisons.")
    _validating: dict[str, Any] = PrivateAttr({})  # the series that have `validates`, which count as models
    read_by = ("tables", "page")  # other steps get only the formulas and variants that they run

    @property
    def validating(self) -> dict[str, Any]:
        return self._validating

    def check(self, at: Place) -> None:
        at.refuse_unknown("model", self.skip, at.callable_models, "skip")

    def compares(self, model: Model) -> bool:
        return model.predicts_resistance and not model.is_simulation and model.name not in self.skip
