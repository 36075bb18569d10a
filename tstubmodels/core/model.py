"""What a model declares about itself. Comparisons, sweeps, the CLI and the docs all read this."""

import dataclasses
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Union

import numpy as np

from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.family import Family, family_named, family_names, fields_of_any_family
from tstubmodels.core.fields import KINDS, Array, Field, Output
from tstubmodels.core.rules import Rule, parameters

LEVELS = ("ultimate", "plastic", "design", "allowable")
SAFE_NAME = r"^[A-Za-z0-9][A-Za-z0-9._-]*$"  # names of models, series and sweeps become file names

# A value is an array, or a function without arguments that is called only when the output is wanted.
Result = dict[str, Any]
Option = Union[float, bool, str, "Model"]  # a model may be built on another


def governing(*limit_states: Any) -> tuple[Array, Array]:
    """The least of the limit states, and its place among them; the first wins a tie."""
    least = limit_states[0]
    place: Any = np.int8(0)
    for number, state in enumerate(limit_states[1:], start=1):
        # Arithmetic, because selecting by an unpredictable mask is several times slower.
        lower = np.less(state, least).view(np.int8)
        place = lower if number == 1 else np.maximum(place, lower * np.int8(number))
        least = np.minimum(least, state)
    return least, place


@dataclass(frozen=True)
class Limit:
    """A bound of a model's range. The parameters of `holds` name fields or outputs."""

    text: str
    holds: Callable[..., Any]
    is_scope: bool = False  # beyond it the model's limit state does not exist, so a test there says nothing of it


@dataclass(frozen=True, eq=False)
class Model:
    """A pure function over arrays in N, mm and MPa, with its declaration.

    The function's parameters are its inputs, apart from `options`; one that defaults to None is optional.
    """

    name: str
    family: str
    level: str
    source: str  # a key of references.bib, or a citation in words
    function: Callable[..., Result]
    summary: str = ""
    modes: Mapping[str, str] = field(default_factory=dict)  # label → mechanism, in the order of their codes
    outputs: tuple[Output, ...] = ()
    limits: tuple[Limit, ...] = ()
    options: Mapping[str, Option] = field(default_factory=dict)
    departures: tuple[str, ...] = ()  # from the printed source
    limit_state: str = ""  # the only mechanism that the model describes, if it describes one
    curve: Callable[..., tuple[Array, Array]] | None = None  # same parameters → x and y of the family's curve
    fields: tuple[Field, ...] = ()  # inputs that the library does not know
    rules: tuple[Rule, ...] = ()  # tried before the family's
    reads: Mapping[str, str | None] = field(default_factory=dict)  # parameter → another field, or nothing
    predicts_resistance: bool = True
    base: str = ""  # the model that this is a variant of
    from_memory: str = ""  # the constants that no source confirmed; results that rest on them say so
    # Output → a function that gives it alone, from fewer inputs than the whole model needs.
    alone: Mapping[str, Callable[..., Result]] = field(default_factory=dict)
    title: str = ""  # for print; by default the name

    def __post_init__(self) -> None:
        for part in ("outputs", "limits", "fields"):
            if not isinstance(getattr(self, part), tuple | list):
                raise InputError(f"model {self.name}: `{part}` must be a tuple. Put a comma after a single entry.")
        faults = self._unknown("family", [self.family], family_names()) or self._faults()
        if faults:
            raise InputError(*faults)

    def _unknown(self, what: str, names: Iterable[str], known: Collection[str]) -> list[str]:
        return [f"model {self.name}: unknown {what} '{n}'. {suggest(n, known)}" for n in names if n not in known]

    def _faults(self) -> list[str]:
        faults = [
            *self._unknown("level", [self.level], LEVELS),
            *self._unknown("input", self.inputs, self.all_fields),
            *self._unknown("name in a limit", self.names_in_limits, [*self.all_fields, *self.all_outputs]),
            *self._unknown("option", self.options, parameters(self.function)),
            *self._unknown("kind", [output.kind for output in self.outputs], KINDS),
            *self._unknown("kind", [own.kind for own in self.fields], KINDS),
            *self._unknown("mechanism", filter(None, self.modes.values()), self.family_spec.mechanisms),
        ]
        if not re.match(SAFE_NAME, self.name):
            faults.append(f"model {self.name}: use letters, digits, '.', '_' and '-' in its name.")
        return faults

    @cached_property
    def family_spec(self) -> Family:
        return family_named(self.family)

    @property
    def strength(self) -> str:
        """The output that every model of its family gives, such as `resistance`."""
        return self.family_spec.strength.output

    @cached_property
    def names_in_limits(self) -> list[str]:
        return [name for limit in self.limits for name in parameters(limit.holds)]

    @cached_property
    def all_fields(self) -> dict[str, Field]:
        known = self.family_spec.all_fields | {own.name: own for own in self.fields}
        limited = set(self.names_in_limits) - set(self.all_outputs)
        others = (set(self.inputs) | limited) - set(known)
        if others:  # a model may borrow a field of another family
            known |= {name: borrowed for name, borrowed in fields_of_any_family().items() if name in others}
        return known

    @cached_property
    def arguments(self) -> dict[str, str | None]:
        """The field that each parameter reads."""
        return {p: self.reads.get(p, p) for p in parameters(self.function) if p not in self.options}

    @cached_property
    def inputs(self) -> dict[str, bool]:
        """Each input field, and whether it is required."""
        required = parameters(self.function)
        needed = {name for parameter, name in self.arguments.items() if required[parameter]}
        return {name: name in needed for name in self.arguments.values() if name}

    @cached_property
    def all_outputs(self) -> dict[str, Output]:
        """The declared outputs, and those that every model has."""
        common = [Output("mode", "choice", "governing mode", labels=tuple(self.modes) or ("not stated",))]
        if self.predicts_resistance:
            strength = self.family_spec.strength
            common.insert(0, Output(strength.output, strength.kind, f"{strength.words} of the whole specimen"))
        return {output.name: output for output in (*common, *self.outputs)}

    def giving_only(self, output: str) -> "Model":
        return self._models_alone[output]

    @cached_property
    def _models_alone(self) -> dict[str, "Model"]:
        """Kept, because plans are remembered for each model."""
        return {
            output: dataclasses.replace(
                self,
                function=function,
                options={name: value for name, value in self.options.items() if name in parameters(function)},
                outputs=(dataclasses.replace(self.all_outputs[output], needs=""),),
                limits=tuple(limit for limit in self.limits if set(parameters(limit.holds)) <= set(self.all_fields)),
                modes={},
                alone={},
                predicts_resistance=False,
            )
            for output, function in self.alone.items()
        }

    def __str__(self) -> str:
        return self.name

    def variant(self, name: str, **options: Option) -> "Model":
        """The same function with other options."""
        faults = []
        for option, value in options.items():
            inner = self.options.get(option)
            if isinstance(inner, Model):
                if not (isinstance(value, Model) and value.family == inner.family and value.predicts_resistance):
                    faults.append(f"option {option} of {self.name} takes a model like {inner.name}.")
            elif option not in self.options:
                faults.append(f"{self.name} has no option '{option}'. {suggest(option, self.options)}")
            elif isinstance(self.options[option], bool | str):
                if not isinstance(value, type(self.options[option])):
                    faults.append(f"option {option} of {self.name} takes a value like {self.options[option]!r}.")
            elif isinstance(value, bool | str | Model) or not 0 < value < np.inf:
                faults.append(f"option {option} of {self.name} must be a number above 0, not {value!r}.")
        if faults:
            raise InputError(*faults)
        changes = ", ".join(f"{option} = {value}" for option, value in options.items())
        return dataclasses.replace(
            self,
            name=name,
            base=self.base or self.name,
            summary=f"{self.name} with {changes}." if changes else self.summary,
            options={**self.options, **options},
        )
