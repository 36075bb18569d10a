"""An input of a sweep: a constant, a list, a range or a distribution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from tstubmodels.config.sections import sweeps
from tstubmodels.core.declare.fields import Array, Field, in_table_units
from tstubmodels.core.errors import suggest
from tstubmodels.ingest.specimens.values import choice_code
from tstubmodels.ingest.text.numbers import quantity


@dataclass(frozen=True, eq=False)
class Axis:
    name: str  # as in the config: `t_f`, or `e/m`
    field: Field
    over: str = ""  # the field that it is a multiple of
    levels: Array | None = None
    bounds: tuple[float, float] | None = None
    log: bool = False
    distribution: str = ""
    mean: float = 0.0
    cov: float = 0.0

    @property
    def varies(self) -> bool:
        return self.levels is None or len(self.levels) > 1

    @property
    def sources(self) -> tuple[str, ...]:
        """Its field, and the one that it is a multiple of."""
        return (self.field.name, self.over) if self.over else (self.field.name,)

    @property
    def kind(self) -> str:
        return "ratio" if self.over else self.field.kind

    @property
    def is_discrete(self) -> bool:
        """Whether no values lie between the listed ones, as for bolt sizes or a number of rows."""
        return self.field.kind in ("choice", "count")

    @property
    def distinct_levels(self) -> Array:
        """The listed values in their order, each once. Empty for a continuous range or a distribution."""
        return np.array([] if self.levels is None else list(dict.fromkeys(self.levels.tolist())))

    def in_table(self, values: Array) -> Array:
        """Values of this input in table units. A choice becomes its text."""
        if self.field.choices:
            return np.array(self.field.choices)[values.astype(np.intp)]
        return in_table_units(values, self.kind)

    @property
    def unusual(self) -> bool:
        low, high = self.field.usual
        middle = np.abs(self.at(np.array(0.5)))
        return not self.over and not self.field.choices and middle != 0 and not low <= middle <= high

    @cached_property
    def constant(self) -> Array:
        """The value of an axis that does not vary."""
        return np.asarray(self.at(np.array(0.0)))

    def at(self, u: Array) -> Array:
        """The values at probabilities in [0, 1)."""
        if self.levels is not None:
            return self.levels.take((u * len(self.levels)).astype(np.intp))
        if self.bounds:
            low, high = self.bounds
            return low * (high / low) ** u if self.log else (high - low) * u + low
        z = ndtri(np.maximum(u, 1e-16))
        if self.distribution == "normal":
            return self.mean * (1 + self.cov * z)
        sigma = np.sqrt(np.log1p(self.cov**2))
        return self.mean * np.exp(sigma * z - sigma**2 / 2)


def make_axis(name: str, given: sweeps.Axis, fields: dict[str, Field]) -> Axis:
    """Raises ValueError with a remedy."""
    own, _, over = (part.strip() for part in name.partition("/"))
    usable = [n for n, field in fields.items() if field.is_input]
    for part in (own, over) if "/" in name else (own,):
        if part not in usable:
            raise ValueError(f"unknown field '{part}'. {suggest(part, usable)}")
    field = fields[own]
    if over and (field.kind != fields[over].kind or field.choices):
        raise ValueError(f"{own} and {over} differ in dimension. A ratio needs two fields of one kind.")

    def number(text: str) -> float:
        value = quantity(text, "ratio" if over else field.kind, given.unit)
        if not (0 <= value < np.inf if over else field.allows(np.float64(value))):
            raise ValueError(f"{text} is impossible. Give {field.requirement}")
        return value

    ranged = given.start is not None and given.to is not None
    stated = given.model_fields_set - {"unit"}
    if given.values and stated == {"values"}:
        levels = [choice_code(field, text) if field.choices else number(text) for text in given.values]
        return Axis(name, field, over, np.array(levels))
    if field.choices or (field.kind == "count" and not given.steps):
        raise ValueError("give a value or a list of values.")
    if ranged and stated <= {"start", "to", "steps", "log"}:
        low, high = number(str(given.start)), number(str(given.to))
        if not low < high or (given.log and low == 0):
            raise ValueError("`from` must be below `to`, and above 0 with `log`.")
        if given.steps is None:
            return Axis(name, field, over, bounds=(low, high), log=given.log)
        spaced = np.geomspace if given.log else np.linspace
        return Axis(name, field, over, spaced(low, high, given.steps), log=given.log)
    if stated == {"distribution", "mean", "cov"}:
        mean = number(str(given.mean))
        return Axis(name, field, over, distribution=str(given.distribution), mean=mean, cov=given.cov or 0)
    raise ValueError("give a value, a list, {from, to} with optional steps, or {distribution, mean, cov}.")
