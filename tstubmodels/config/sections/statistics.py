"""The section `statistics`."""

from tstubmodels.config.sections.base import Count, Place, Section, key, term_fields
from tstubmodels.config.variability import DEFAULTS, FORMERLY_SHIPPED
from tstubmodels.core.declare.family import family_named, family_names
from tstubmodels.parts.bolts import BOLT_CLASSES
from tstubmodels.parts.steel import STEELS


class Variability(Section):
    cov: float = key(..., "Coefficient of variation.", ge=0, lt=1)
    bias: float = key(1.0, "Mean over nominal value.", gt=0)
    source: str = key(..., "The source of `cov` and `bias`.")


class Variable(Variability):
    grades: dict[str, Variability] = key(
        {}, "Other values of `cov`, `bias` and `source` for a steel grade or bolt class."
    )

    def of_grade(self, grade: str) -> Variability:
        """`grade` may name the product too, as in "A36 plate"."""
        return self.grades.get(grade) or self.grades.get(grade.removesuffix(" plate")) or self

    def check(self, at: Place) -> None:
        name = at.keys[-1]
        at.refuse_unknown("grade", self.grades, [*STEELS, *at.config.steels, *BOLT_CLASSES, "A36 plate"], "grades")
        has_grades = any(name in family_named(family).grades for family in family_names())
        for grade in self.grades:
            if not has_grades or (grade in BOLT_CLASSES) != (name == "f_ub"):
                at.no_effect(f"{name} has no such grade", "grades", grade)


class Calibration(Section):
    model: str = key(..., "The model.")
    option: str = key(..., "Its option to fit.")
    range: tuple[float, float] = key(..., "Least and greatest value to try.")
    target: float = key(1.0, "The γ to aim at; for an allowable model, the factor of safety.", gt=0)

    def check(self, at: Place) -> None:
        if model := at.models.get(self.model):
            model.variant(self.model, **{self.option: self.range[0]})  # this refuses an unknown option
            if not at.config.models.compares(model):
                at.no_effect(f"{self.model} is not compared with the tests")
        if self.range[0] >= self.range[1]:
            at.error("the range must go from low to high. Swap its ends.")


class Statistics(Section):
    seed: int = key(0, "Seed of the random draws behind the intervals.", ge=0)
    resamples: Count = key(2000, "Draws for each interval.", le=100_000)
    confidence: float = key(0.95, "Level of every interval.", gt=0.5, lt=1)
    reliability_index: float = key(4.0, "Target β of the AISC resistance factor.", gt=0, le=6)
    resistance_factor: float = key(0.75, "A resistance factor φ. The table gives the β that it achieves.", gt=0, le=3)
    variables: dict[str, Variable] = key(
        {}, "The variability of a field in practice. It replaces that field's [default values](#default-variability)."
    )
    trends: list[str] | None = key(None, "Fields against which γ is regressed and drawn; by default each family's own.")
    residuals: list[str] | None = key(None, "Fields, or ratios such as `t_f/d_b`, for the table of residuals.")
    calibrations: list[Calibration] = key(
        [], "Single options to fit, for calibration.csv only. To use a fit, see a variant's `fit`."
    )

    read_by = ("series_statistics", "statistics", "tables", "pooled_figures", "custom_figure", "reliability", "page")

    def check(self, at: Place) -> None:
        numbers = [name for name, kind in at.fields.items() if kind not in ("text", "choice")]
        at.refuse_unknown("field", self.trends or [], numbers, "trends")
        at.refuse_unknown("field", term_fields(self.residuals or []), numbers, "residuals")
        at.refuse_unknown("field", self.variables, numbers, "variables")
        at.refuse_unknown("model", [entry.model for entry in self.calibrations], at.callable_models, "calibrations")

    @property
    def all_variables(self) -> dict[str, Variable]:
        variables = {name: Variable.model_validate(default) for name, default in DEFAULTS.items()}
        for name, own in self.variables.items():
            if name in variables and (own.cov, own.bias, own.source) in FORMERLY_SHIPPED:
                variables[name].grades |= own.grades
            else:
                variables[name] = own
        return variables
