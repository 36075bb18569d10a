"""The section `reliability`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from tstubmodels.config.load_models import LOAD_MODELS
from tstubmodels.config.sections.base import Count, Place, Section, as_list, key
from tstubmodels.config.sections.sweeps import Inputs
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import suggest

_LoadFactor = Annotated[float, Field(ge=0, le=5)]
_LoadRatio = Annotated[float, Field(ge=0, le=100)]


class Load(Section):
    distribution: Literal["normal", "lognormal", "gumbel"] = key(..., "`normal`, `lognormal` or `gumbel`.")
    bias: float = key(1.0, "Mean over nominal value.", ge=0.1, le=5)
    cov: float = key(..., "Coefficient of variation, as a fraction.", ge=0, le=1)
    source: str = key("given in the config", "The source of these values.")


class Loads(Section):
    combinations: list[tuple[_LoadFactor, _LoadFactor]] = key(
        ..., "Factors on the permanent and the variable load, as in `[[1.2, 1.6]]`. The greatest governs.", min_length=1
    )
    source: str = key("given in the config", "The source of the combinations.")
    permanent: Load = key(..., "The permanent load.")
    variable: Load = key(..., "The greatest variable load in the period that `target` refers to.")
    effect: Load | None = key(None, "The error of the structural analysis, which multiplies both loads.")

    @model_validator(mode="after")
    def _each_load_has_a_factor(self) -> Self:
        if not all(map(any, zip(*self.combinations, strict=True))):
            raise ValueError("each of the two loads needs a factor above 0 in one of the `combinations`")
        return self


def _named_loads(given: Any) -> Any:
    if isinstance(given, str) and given not in LOAD_MODELS:
        raise ValueError(f"unknown loads '{given}'. {suggest(given, LOAD_MODELS).rstrip('.')}")
    return LOAD_MODELS[given] if isinstance(given, str) else given


class ModelError(Section):
    mean: float | None = key(None, "The mean of γ = test / predicted, for measured inputs.", ge=0.1, le=10)
    cov: float | None = key(None, "Its coefficient of variation, as a fraction.", ge=0, le=1)
    n: Count | None = key(None, "The number of tests behind `mean` and `cov`, for the interval of β.", ge=3, le=100_000)
    series: Annotated[list[str], BeforeValidator(as_list)] = key(
        [], "Instead of these: series of tests, or of simulations whose error against tests is known."
    )
    quantity: str | None = key(None, "What the series measured, such as `plastic_resistance`; by default the maximum.")
    modes: Annotated[list[str], BeforeValidator(as_list)] = key(
        [], "Use only the specimens for which the model predicts one of these modes."
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        given = {name for name, value in self if value not in (None, [])}
        if given - {"n"} != {"mean", "cov"} and given - {"quantity", "modes"} != {"series"}:
            raise ValueError("give either `mean` and `cov`, perhaps with `n`, or `series`, perhaps with the other keys")
        return self

    def quantity_for(self, model: Model) -> str:
        return self.quantity or model.family_spec.strength.name

    def set_aside(self, series: set[str]) -> None:
        self.series = [name for name in self.series if name not in series]


class Reliability(Section):
    model: str = key(..., "The model that the cases are designed with.")
    inputs: Inputs = key(..., "Nominal design cases, as for a sweep on a grid. They may include partial factors.")
    model_error: ModelError = key(..., "The lognormal error of the model.")
    loads: Annotated[Loads, BeforeValidator(_named_loads)] = key(
        ..., f"{', '.join(f'`{name}`' for name in LOAD_MODELS)}, or your own factors and distributions."
    )
    load_ratios: Annotated[list[_LoadRatio], BeforeValidator(as_list)] = key(
        [0.5, 1, 2, 3, 4],
        "Values of nominal variable load / nominal permanent load.",
        min_length=1,
        max_length=50,
    )
    phi: float | None = key(None, "The resistance factor φ. It multiplies the resistance as a whole.", ge=0.1, le=3)
    gamma_M: float | None = key(None, "Instead of `phi`: γ_M, which divides the resistance as a whole.", ge=0.3, le=10)
    target: float = key(..., "The target of β.", ge=1, le=7)
    correlation: float = key(0.75, "Between ln f_y and ln f_u of one steel; by default that of the JCSS.", ge=0, le=1)
    samples: Count = key(10_000, "Draws of the importance sampling, for each β.", ge=1000, le=1_000_000)
    title: str = key("", "Heading of the results.")

    @model_validator(mode="after")
    def _has_one_factor(self) -> Self:
        if (self.phi is None) == (self.gamma_M is None):
            raise ValueError("give either `phi` or `gamma_M`. If `inputs` has all the partial factors, give it as 1")
        return self

    @property
    def factor(self) -> float:
        return self.phi or self.gamma_M or 1.0

    @property
    def symbol(self) -> str:
        return "φ" if self.phi else "γ_M"

    @property
    def has_model_error(self) -> bool:
        """It has none if all its series were set aside."""
        return bool(self.model_error.mean or self.model_error.series)

    def check(self, at: Place) -> None:
        at.refuse_unknown("model", [self.model], at.callable_models, "model")
        if self.model not in at.callable_models:
            return
        model = at.models[self.model]
        if not model.predicts_resistance:
            at.error(f"{model.name} gives no resistance. Choose another model.", "model")
        elif model.level == "allowable":
            at.error(f"{model.name} gives an allowable load, which is not compared with factored loads.", "model")
        else:
            self._check_series(at, model)

    def _check_series(self, at: Place, model: Model) -> None:
        names, quantity, family = self.model_error.series, self.model_error.quantity_for(model), model.family_spec
        strengths = [name for name, found in model.quantities.items() if found.output == model.strength]
        at.refuse_unknown("quantity", [quantity], strengths, "model_error", "quantity")
        at.refuse_unknown("mode", self.model_error.modes, model.modes, "model_error", "modes")
        at.refuse_unknown("series", names, at.config.series_of(family.name), "model_error", "series")
        origins = {name: at.config.series[name].origin for name in names if name in at.config.series_of(family.name)}
        simulated = [name for name, origin in origins.items() if origin != "test"]
        for name in (n for n in simulated if not (at.config.is_sampled(n) or at.config.series[n].validated_by)):
            reason = f"{name} is simulated, and the error of its finite-element model against tests is not known"
            at.error(
                f"{reason}. Give it `validated_by`, name tests, or give `mean` and `cov`.", "model_error", "series"
            )
        if 0 < len(simulated) < len(origins):
            at.error("tests and simulations are never pooled. Make an entry for each.", "model_error", "series")
