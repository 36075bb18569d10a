"""An expression as a tree, and its value over arrays."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple, Union

import numpy as np

Expression = Union[float, str, "Operation"]  # a text is a name


class Operation(NamedTuple):
    operator: str  # a key of OPERATIONS
    parts: tuple[Expression, ...]


# A unit is 1, because all values are in N, mm and MPa. It only gives a number its dimension.
CONSTANTS = {"pi": np.pi, "inf": np.inf, "mm": 1.0, "MPa": 1.0}
UNITS = ("mm", "MPa")


def _comparison(compare: np.ufunc) -> Callable[[Any, Any], Any]:
    """A condition is 1, 0 or NaN. If NaN were simply false, an undefined value would choose a branch unnoticed."""
    return lambda left, right: np.where(np.isnan(left) | np.isnan(right), np.nan, compare(left, right))


def _choose(condition: Any, if_true: Any, if_false: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition == 1, if_true, if_false))


def _both(left: Any, right: Any) -> Any:
    """One false side decides, so that `x > 0 and ln(x) < 1` is defined for every x."""
    return np.where((left == 0) | (right == 0), 0.0, left * right)


def _either(left: Any, right: Any) -> Any:
    return 1 - _both(1 - left, 1 - right)


COMPARISONS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "==": np.equal}
OF_ONE_VALUE: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt, "abs": np.abs, "exp": np.exp, "ln": np.log, "log10": np.log10,
    "sin": np.sin, "cos": np.cos, "tan": np.tan, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh, "radians": np.radians, "degrees": np.degrees,
}  # fmt: skip
FUNCTIONS = ("min", "max", "if", *OF_ONE_VALUE)
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "if": _choose,
    "and": lambda *conditions: reduce(_both, conditions),
    "or": lambda *conditions: reduce(_either, conditions),
    "not": lambda condition: 1 - condition,
    **{sign: _comparison(compare) for sign, compare in COMPARISONS.items()},
    **OF_ONE_VALUE,
}


def names_in(expression: Expression) -> list[str]:
    """The names that need a value, in the order in which they are written."""
    if isinstance(expression, Operation):
        return list(dict.fromkeys(name for part in expression.parts for name in names_in(part)))
    return [expression] if isinstance(expression, str) and expression not in CONSTANTS else []


def value_of(expression: Expression, values: Mapping[str, Any]) -> Any:
    """Everything is a float, so a huge power overflows at once, where Python's integers would go on for hours."""
    if isinstance(expression, Operation):
        return OPERATIONS[expression.operator](*(value_of(part, values) for part in expression.parts))
    if isinstance(expression, str):
        return np.asarray(CONSTANTS[expression] if expression in CONSTANTS else values[expression], dtype=float)
    return np.float64(expression)
