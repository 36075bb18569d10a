"""A model's resistance when its inputs vary as `statistics.variables` says."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tstubmodels.config.sections.statistics import Variable
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.declare.rules import call
from tstubmodels.core.run.evaluate import Evaluation, evaluate_block, field_values
from tstubmodels.core.run.plan import Part, take
from tstubmodels.reliability.loads import lognormal


@dataclass(frozen=True)
class RandomInput:
    """An input of one piece of a specimen. Its arrays have one value, or one for each case."""

    name: str  # as the user knows it, such as f_y_c for the f_y of a column flange
    basic: str  # its key in `statistics.variables`
    part: Part
    nominal: Mapping[str, Array]  # the fields that vary with it: itself, or what the model reads in its place
    grades: Array
    variability: Variable

    def _by_grade(self, attribute: str) -> Array:
        grades, places = np.unique(self.grades, return_inverse=True)
        values = [getattr(self.variability.of_grade(grade), attribute) for grade in grades.tolist()]
        return np.array(values)[places].reshape(self.grades.shape)

    @cached_property
    def bias(self) -> Array:
        return self._by_grade("bias")

    @cached_property
    def of_logarithm(self) -> tuple[Array, Array]:
        return lognormal(self.bias, self._by_grade("cov"))


def random_inputs(
    model: Model, parts: Sequence[Part], given: Mapping[str, Array], variables: Mapping[str, Variable]
) -> list[RandomInput]:
    """A column flange has its own steel, so its inputs vary apart from those of the T-stub. The bolts are shared."""
    family, found = model.family_spec, dict[str, RandomInput]()
    for part in parts:
        with np.errstate(all="ignore"):
            values = field_values(part, given, model)
        for basic, variability in variables.items():
            stand_in = family.stand_ins.get(basic, "")
            fields = [n for n in (basic, stand_in) if n in model.inputs] if stand_in in model.inputs else [basic]
            name = part.piece.shown(basic)
            if nominal := {field: values[field] for field in fields if field in part.used}:
                grades = call(family.grades[basic], values) if basic in family.grades else ""
                own = variables.get(name, variability)
                found.setdefault(name, RandomInput(name, basic, part, nominal, np.asarray(grades), own))
    return list(found.values())


def _key(name: str, field: str) -> str:
    return f"{field}, varied as {name}"


def _reading_varied(part: Part, inputs: Sequence[RandomInput]) -> Part:
    """The varied fields become given ones, and all rules that read them follow.

    So a strength keeps the nominal value of the nominal thickness, even if the real plate is a little thicker.
    """
    own = [one for one in inputs if part.piece.shown(one.basic) == one.name]
    keys = {field: _key(one.name, field) for one in own for field in one.nominal}
    steps = tuple(step for step in part.steps if step.field not in keys)
    return replace(part, piece=replace(part.piece, given=part.piece.given | keys), steps=steps, constraints=())


class VariedModel:
    """A model on some cases, with a factor on each random input."""

    def __init__(
        self, model: Model, parts: Sequence[Part], given: Mapping[str, Array], inputs: Sequence[RandomInput]
    ) -> None:
        self.model, self.inputs, self._given = model, inputs, given
        self._parts = tuple(_reading_varied(part, inputs) for part in parts)

    def evaluate(self, cases: Array, factors: Sequence[Array], wanted: Collection[str] = ()) -> Evaluation:
        given = take(self._given, cases)
        for one, factor in zip(self.inputs, factors, strict=True):
            given |= {_key(one.name, field): value * factor for field, value in take(one.nominal, cases).items()}
        return evaluate_block(self.model, self._parts, given, wanted)

    def resistance(self, cases: Array, factors: Sequence[Array]) -> Array:
        """NaN where the model gives no positive value."""
        found = np.broadcast_to(self.evaluate(cases, factors).outputs[self.model.strength], cases.shape)
        return np.where((found > 0) & (found < np.inf), found, np.nan)


def correlated(inputs: Sequence[RandomInput], u: Array, correlation: float) -> list[Array]:
    """Standard normal values, in which each f_u is correlated with the f_y of the same steel."""
    z = {one.name: row for one, row in zip(inputs, u, strict=True)}
    for name in z:
        if name.startswith("f_u") and (of_yield := name.replace("f_u", "f_y", 1)) in z:
            z[name] = correlation * z[of_yield] + np.sqrt(1 - correlation**2) * z[name]
    return list(z.values())


def factors_at(inputs: Sequence[RandomInput], z: Sequence[Array], cases: Array) -> list[Array]:
    """Each lognormal input over its nominal value."""
    factors = []
    for one, row in zip(inputs, z, strict=True):
        mu, sigma = (values[cases] if values.ndim else values for values in one.of_logarithm)
        factors.append(np.exp(mu + sigma * row))
    return factors
