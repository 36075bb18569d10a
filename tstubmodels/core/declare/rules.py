"""Rules supply a field that is not given; constraints name combinations that no specimen can have."""

import inspect
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any, NamedTuple

from tstubmodels.core.declare.fields import Array

Range = Callable[[Array], tuple[Any, Any]]  # the least and greatest plausible value, from the typical one


@cache
def parameters(function: Callable[..., Any]) -> dict[str, bool]:
    """Each parameter's name, and whether it is required."""
    return {name: p.default is p.empty for name, p in inspect.signature(function).parameters.items()}


def can_call(function: Callable[..., Any], known: Container[str]) -> bool:
    return all(name in known for name, required in parameters(function).items() if required)


def call(function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    """Call a rule, limit or constraint with the values that its parameters name."""
    return function(**{name: values[name] for name in parameters(function) if name in values})


def reading(function: Callable[..., Any], *fields: str) -> Callable[..., Any]:
    """Wrap `function` so that its parameters are these fields. One formula can then serve several parts."""

    def of_fields(**values: Any) -> Any:
        return function(*(values[name] for name in fields))

    named = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in fields]
    of_fields.__signature__ = inspect.Signature(named)  # type: ignore[attr-defined]
    return of_fields


def taking(record: type, **fixed: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Lets a model's function take its many inputs as one dataclass, which is its first parameter.

    The dataclass's fields, apart from the `fixed` ones, become the model's inputs.
    """

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        fields = [p for p in inspect.signature(record).parameters.values() if p.name not in fixed]
        _, *options = inspect.signature(function).parameters.values()

        @wraps(function)
        def of_fields(**values: Any) -> Any:
            chosen = {option.name: values.pop(option.name) for option in options if option.name in values}
            return function(record(**values, **fixed), **chosen)

        of_fields.__signature__ = inspect.Signature([*fields, *options])  # type: ignore[attr-defined]
        return of_fields

    return decorate


class Condition(NamedTuple):
    """The condition that a branch, such as the kind of bolt row, has a value. If `negated`, it has another value."""

    branch: str
    value: str
    negated: bool = False

    def holds(self, branches: Mapping[str, str]) -> bool:
        matches = branches.get(self.branch) == self.value
        return not matches if self.negated else matches

    def __str__(self) -> str:
        return f"{self.branch}{'!=' if self.negated else '='}{self.value}"


@dataclass(frozen=True)
class Rule:
    """The parameters of `function` name the fields that it reads.

    The first rule that can be applied wins, but any chain without an assumption wins over one with.
    """

    field: str
    provenance: str
    text: str
    function: Callable[..., Any]
    when: Condition | None = None
    plausible: Range | None = None  # around an assumed value
    completes: bool = False  # assumed even for an optional input, because a given value would go unused without it


class Constraint(NamedTuple):
    field: str
    problem: str
    holds: Callable[..., Any]
    unless_read: bool = False  # it applies only to the models that would otherwise ignore the field


def between(low: float, high: float) -> Range:
    return lambda _: (low, high)


def times(low: float, high: float) -> Range:
    return lambda typical: (low * typical, high * typical)
