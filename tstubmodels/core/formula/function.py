"""Named formulas as the function of a model."""

import inspect
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.model import Result, governing
from tstubmodels.core.formula.expression import Expression, names_in, value_of


class Line(NamedTuple):
    """One formula. Its value is the model's output `name`."""

    name: str
    expression: Expression
    symbol: str
    mode: str = ""  # the label, if it is one of the modes of the strength
    is_quantity: bool = False
    remark: str = ""


def names_behind(names: Iterable[str], lines: Sequence[Line]) -> set[str]:
    """These names, and all that their formulas use. A line uses only earlier lines."""
    found = set(names)
    for line in reversed(lines):
        if line.name in found:
            found.update(names_in(line.expression))
    return found


def inputs_of(lines: Sequence[Line]) -> list[str]:
    """The fields and options that the lines use."""
    defined = {line.name for line in lines}
    return list(dict.fromkeys(name for line in lines for name in names_in(line.expression) if name not in defined))


@dataclass(frozen=True, eq=False)
class FormulaFunction:
    """It is called like the function of any model. A line that lacks an optional input gives no output."""

    lines: tuple[Line, ...]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @property
    def __signature__(self) -> inspect.Signature:
        by_name = inspect.Parameter.KEYWORD_ONLY
        required = [inspect.Parameter(name, by_name) for name in self.required]
        return inspect.Signature(required + [inspect.Parameter(name, by_name, default=None) for name in self.optional])

    def __call__(self, /, **given: Any) -> Result:
        values, result = dict(given), {}
        for line in self.lines:
            if all(name in values for name in names_in(line.expression)):
                value = value_of(line.expression, values)
                if line.is_quantity:  # an infinite prediction would enter the statistics as γ = 0
                    value = np.where(np.isinf(value), np.nan, value)
                values[line.name] = result[line.name] = value
        if modes := [result[line.name] for line in self.lines if line.mode]:
            result["mode"] = governing(*modes)[1]
        return result


def holds(condition: Expression, names: Collection[str], *values: Any) -> Any:
    """A condition that cannot be evaluated does not hold."""
    known: Mapping[str, Any] = dict(zip(names, values, strict=True))
    return value_of(condition, known) == 1
