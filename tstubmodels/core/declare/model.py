"""What a model declares about itself. Comparisons, sweeps, the CLI and the docs all read this."""

import dataclasses
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Union, cast

import numpy as np

from tstubmodels.core.declare.family import Family, Quantity, family_named, family_names, fields_of_any_family
from tstubmodels.core.declare.fields import KINDS, Array, Field, Output
from tstubmodels.core.declare.rules import Rule, parameters
from tstubmodels.core.errors import InputError, suggest

LEVELS = ("ultimate", "plastic", "design", "allowable")
SAFE_NAME = r"^[A-Za-z0-9][A-Za-z0-9._-]*$"  # names of models, series and sweeps become file names

# A value is an array, or a function without arguments that is called only when the output is wanted.
Result = dict[str, Any]
Option = Union[float, bool, str, "Model"]  # a model may be built on another


def governing(*limit_states: Any) -> tuple[Array, Array]:
    """Find the least of several resistances, in any one unit.

    Returns
    -------
    least, mode : array
        The least value, and the index of the argument that has it. The first argument wins a tie.

    Examples
    --------
    >>> least, mode = governing(np.array([200.0, 500.0]), 300.0)
    >>> least.tolist(), mode.tolist()
    ([200.0, 300.0], [0, 1])
    """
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
    """A limit of a model's range. A case beyond it is still computed, and is marked in `outside_range`.

    Examples
    --------
    >>> limit = Limit("m ≥ 1.5 t_f", lambda m, t_f: m >= 1.5 * t_f)
    """

    text: str
    """The condition, as users will read it."""
    holds: Callable[..., Any]
    """A function that is true inside the range. Its parameters are fields or outputs, in N, mm and MPa."""
    is_scope: bool = False  # beyond it, the model's limit state does not exist
    outputs: tuple[str, ...] = ()  # the outputs that it concerns; by default all

    def concerns(self, output: str) -> bool:
        return not self.outputs or output in self.outputs


def in_words(limits: Iterable[Limit]) -> str:
    return "; ".join(limit.text for limit in limits)


def specimen_key(programme: str, specimen: str) -> str:
    return f"{programme}, specimen {specimen}"


class Quote(NamedTuple):
    """The error on specimens that influenced neither the constants nor the form of a fitted model."""

    error: float  # the root mean square of ln γ
    basis: str  # continues the sentence "quote a typical deviation of 25 %, ..."


@dataclass(frozen=True)
class Fit:
    """Options of a model that were fitted to tests. No test is ever compared with a fit that has seen it."""

    bounds: Mapping[str, tuple[float, float]]
    # A programme, or the `specimen_key` of one test → the values that were fitted without it.
    without: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    is_pending: bool = False  # the config asks for the fit, which has not been made yet
    to_quote: Mapping[str, Quote] = field(default_factory=dict)  # by quantity


@dataclass(frozen=True, eq=False)
class Model:
    """A design model: a function over arrays, and its declaration. docs/adding-a-model.md describes every parameter.

    Parameters
    ----------
    name, family, level, source : str
        `tstub models` shows the families. The level is "ultimate", "plastic", "design" or "allowable".
    function : callable
        Its parameters are fields in N, mm and MPa, or `options`. It returns a dict of outputs in the same units.

    Examples
    --------
    >>> bolts = lambda n_bolts, A_s, f_ub: {"resistance": n_bolts * A_s * f_ub}
    >>> model = Model("bolts-only", family="tstub", level="ultimate", source="Our paper (2026)", function=bolts)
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
    curve: Callable[..., tuple[Array, ...]] | None = None  # same parameters → x, y and any further channels, in order
    fields: tuple[Field, ...] = ()  # inputs that the library does not know
    rules: tuple[Rule, ...] = ()  # tried before the family's. Rules and limits may read options too.
    comparison_rules: tuple[Rule, ...] = ()  # tried first in a comparison with tests; each text is a note for readers
    reads: Mapping[str, str | None] = field(default_factory=dict)  # parameter → another field, or nothing
    predicts_resistance: bool = True
    base: str = ""  # the model that this is a variant of
    from_memory: str = ""  # the constants that no source confirmed; results that rest on them say so
    # Output → a function that gives only that output, and needs fewer inputs than the whole model.
    alone: Mapping[str, Callable[..., Result]] = field(default_factory=dict)
    title: str = ""  # for print; by default the name
    fit: Fit | None = None
    # It gives no deformation capacity, so figures continue its curve at the resistance. Without a `curve` function,
    # the curve rises with the model's stiffness.
    plateau: bool = False
    is_simulation: bool = False  # it only names a `Laboratory`, whose results come from a solver
    # Function → what writes its hand calculation into a `Calculation`. A copy of the model with another function
    # therefore never shows these formulas.
    sheets: Mapping[Callable[..., Result], Callable[..., None]] = field(default_factory=dict)
    # Sentences for a user of the curve in a frame analysis. It gets the model and the branches of a specimen.
    curve_notes: Callable[["Model", Mapping[str, str]], list[str]] | None = None
    definition: str = ""  # the formulas of a model that has no source file; its stored results depend on this text

    def __post_init__(self) -> None:
        for part in ("outputs", "limits", "fields"):
            if not isinstance(getattr(self, part), tuple | list):
                raise InputError(f"model {self.name}: `{part}` must be a tuple. Put a comma after a single entry.")
        errors = self._unknown("family", [self.family], family_names()) or self._errors()
        if errors:
            raise InputError(*errors)

    def _unknown(self, what: str, names: Iterable[str], known: Collection[str]) -> list[str]:
        return [f"model {self.name}: unknown {what} '{n}'. {suggest(n, known)}" for n in names if n not in known]

    def _errors(self) -> list[str]:
        errors = [
            *self._unknown("level", [self.level], LEVELS),
            *self._unknown("input", self.inputs, self.all_fields),
            *self._unknown("name in a limit", self.names_in_limits, [*self.all_fields, *self.all_outputs]),
            *self._unknown("option", self.options, [*parameters(self.function), *self.options_of_rules]),
            *self._unknown("kind", [output.kind for output in self.outputs], KINDS),
            *self._unknown("kind", [own.kind for own in self.fields], KINDS),
            *self._unknown("mechanism", filter(None, self.modes.values()), self.family_spec.mechanisms),
        ]
        axes = self.family_spec.curve
        if self.plateau and not (self.curve or (axes and axes.stiffness in self.quantities)):
            errors.append(f"model {self.name}: `plateau` needs a `curve`, or a stiffness among the outputs.")
        if not re.match(SAFE_NAME, self.name):
            errors.append(f"model {self.name}: use letters, digits, '.', '_' and '-' in its name.")
        return errors

    @cached_property
    def family_spec(self) -> Family:
        return family_named(self.family)

    @property
    def strength(self) -> str:
        """The output that every model of its family gives, such as `resistance`."""
        return self.family_spec.strength.output

    @property
    def has_curve(self) -> bool:
        return self.curve is not None or self.plateau

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        """The quantities that it predicts. A quantity of another level needs an output with the quantity's name."""
        found = {}
        for quantity in self.family_spec.quantities:
            if quantity.name in self.all_outputs:
                found[quantity.name] = quantity._replace(output=quantity.name)
            elif quantity.output in self.all_outputs and quantity.level in ("", self.level):
                found[quantity.name] = quantity
        return found

    @cached_property
    def names_in_limits(self) -> list[str]:
        names = (name for limit in self.limits for name in parameters(limit.holds))
        return [name for name in names if name not in self.options_of_rules]

    @cached_property
    def options_of_rules(self) -> dict[str, Option]:
        read = (name for rule in self.rules for name in parameters(rule.function))
        return {name: self.options[name] for name in read if name in self.options}

    @cached_property
    def for_comparisons(self) -> "Model":
        if not self.comparison_rules:
            return self
        return dataclasses.replace(self, rules=(*self.comparison_rules, *self.rules))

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

    def limits_in(self, code: int) -> list[Limit]:
        """Bit i of the code is set if limit i is broken."""
        return [limit for bit, limit in enumerate(self.limits) if code >> bit & 1]

    def giving_only(self, output: str) -> "Model":
        return self._models_alone[output]

    @cached_property
    def _models_alone(self) -> dict[str, "Model"]:
        """The models of the functions in `alone`. They are made once, because plans are cached for each model."""
        models, usable = {}, [limit for limit in self.limits if set(parameters(limit.holds)) <= set(self.all_fields)]
        for output, function in self.alone.items():
            models[output] = dataclasses.replace(
                self,
                function=function,
                options={name: value for name, value in self.options.items() if name in parameters(function)},
                outputs=(dataclasses.replace(self.all_outputs[output], needs=""),),
                limits=tuple(limit for limit in usable if limit.concerns(output)),
                modes={},
                alone={},
                fit=self.fit if set(self.options) & set(parameters(function)) else None,
                plateau=False,
                predicts_resistance=False,
            )
        return models

    def option(self, path: str) -> Option:
        """`tstub.k2` is the option k2 of the model that is the option tstub."""
        name, _, inner = path.partition(".")
        if name not in self.options:
            raise InputError(f"{self.name} has no option '{name}'. {suggest(name, self.options)}")
        value = self.options[name]
        return value.option(inner) if inner and isinstance(value, Model) else value

    def with_values(self, values: Mapping[str, float]) -> "Model":
        """A copy with other values for some options, without checks. Options that the model lacks are skipped."""
        options = dict(self.options)
        for path, value in values.items():
            name, _, rest = path.partition(".")
            if (inner := options.get(name)) is not None:
                options[name] = inner.with_values({rest: value}) if isinstance(inner, Model) else value
        return dataclasses.replace(self, options=options)

    def for_programme(self, programme: str, specimen: str = "") -> "Model":
        """The model as it was fitted without that programme, or without that one specimen of it."""
        without = self.fit.without if self.fit else {}
        keys = tuple(key for key in (programme, specimen_key(programme, specimen)) if key in without)
        if keys not in self._held_out:
            self._held_out[keys] = self.with_values({name: v for key in keys for name, v in without[key].items()})
        return self._held_out[keys]

    @cached_property
    def _held_out(self) -> dict[tuple[str, ...], "Model"]:
        return {(): self}

    def __str__(self) -> str:
        return self.name

    def variant(self, name: str, **options: Option) -> "Model":
        """The same function with other options."""
        errors = []
        for option, value in options.items():
            inner = self.options.get(option)
            if isinstance(inner, Model):
                if not (isinstance(value, Model) and value.family == inner.family and value.predicts_resistance):
                    errors.append(f"option {option} of {self.name} takes a model like {inner.name}.")
            elif option not in self.options:
                errors.append(f"{self.name} has no option '{option}'. {suggest(option, self.options)}")
            elif isinstance(self.options[option], bool | str):
                if not isinstance(value, type(self.options[option])):
                    errors.append(f"option {option} of {self.name} takes a value like {self.options[option]!r}.")
            else:
                least = 0 if cast(float, inner) > 0 else -np.inf  # a term that is off by default may have any sign
                if isinstance(value, bool | str | Model) or not least < value < np.inf:
                    number = "a number above 0" if least == 0 else "a number"
                    errors.append(f"option {option} of {self.name} must be {number}, not {value!r}.")
        if errors:
            raise InputError(*errors)
        changes = ", ".join(f"{option} = {value}" for option, value in options.items())
        return dataclasses.replace(
            self,
            name=name,
            base=self.base or self.name,
            summary=f"{self.name} with {changes}." if changes else self.summary,
            options={**self.options, **options},
            title=self.title if name == self.name else "",
            fit=self._fit_beside(options),
        )

    def _fit_beside(self, options: Mapping[str, Option]) -> Fit | None:
        """The fit that remains when these options are set. An option that is a fitted model adds its own fit."""
        fits = [("", self.fit, set(options))] if self.fit else []
        fits += [(f"{name}.", m.fit, set()) for name, m in options.items() if isinstance(m, Model) and m.fit]
        bounds: dict[str, tuple[float, float]] = {}
        without: dict[str, dict[str, float]] = {}
        for prefix, fit, overridden in fits:
            free = [name for name in fit.bounds if name.partition(".")[0] not in overridden]
            bounds |= {prefix + name: fit.bounds[name] for name in free}
            for programme, values in fit.without.items():
                without.setdefault(programme, {}).update({prefix + n: values[n] for n in free if n in values})
        is_pending = any(fit.is_pending for _, fit, _ in fits)
        return Fit(bounds, without, is_pending, self.fit.to_quote if self.fit else {}) if bounds else None
