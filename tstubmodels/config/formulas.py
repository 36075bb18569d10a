"""From an entry of `models.formulas` to a model, with the errors and the doubts of its formulas."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

from tstubmodels.config.sections.base import Finding
from tstubmodels.config.sections.formulas import Formula
from tstubmodels.core.declare.family import Family, Quantity, family_named, family_names
from tstubmodels.core.declare.fields import YES_NO, Output
from tstubmodels.core.declare.model import Limit, Model
from tstubmodels.core.declare.rules import reading
from tstubmodels.core.errors import InputError, closest, suggest
from tstubmodels.core.formula import dimensions
from tstubmodels.core.formula.dimensions import Dimension
from tstubmodels.core.formula.expression import CONSTANTS, Expression, Operation, names_in
from tstubmodels.core.formula.function import FormulaFunction, Line, holds, inputs_of, names_behind
from tstubmodels.core.formula.parsing import parse_condition, parse_formula, why_not_a_name
from tstubmodels.core.formula.printing import symbol_of
from tstubmodels.core.formula.sheet import write_sheet

MOST_MODES = 30
# The results of a model have entries with these names, beside its outputs.
_TAKEN = ("mode", "component", "outside_range", "assumed", "missing", "error", "broken_limits", "details", "spring")


def _quantities(family: Family) -> dict[str, Quantity]:
    """By the key that gives the formula. The strength is the first."""
    by_key: dict[str, Quantity] = {}
    for quantity in family.quantities:
        by_key.setdefault(quantity.output, quantity)
        by_key.setdefault(quantity.name, quantity)
    return by_key


class Reading:
    """An entry, read from top to bottom. `findings` has its errors and warnings, with their keys inside the entry."""

    def __init__(self, entry: Formula) -> None:
        self.entry = entry
        self.findings: list[Finding] = []
        self.lines: list[Line] = []
        self.outputs: list[Output] = []
        self.conditions: dict[str, Expression] = {}
        if entry.family not in family_names():
            self._error(f"unknown family '{entry.family}'. {suggest(entry.family, family_names())}", "family")
            return
        self.family = family_named(entry.family)
        self.quantities, self.strength = _quantities(self.family), self.family.strength.output
        fields = [field for field in self.family.fields if field.is_input and field.choices in ((), YES_NO)]
        self.known = {field.name: dimensions.of_kind(field.kind) for field in fields}  # what a formula can use so far
        self._read_options()
        self._read_lets()
        self._read_quantities()
        self._read_limits()
        self._check_mechanisms()
        if not self.errors:
            self._find_unused()

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.is_error]

    def _error(self, text: str, *keys: str) -> None:
        self.findings.append(Finding(keys, text))

    def _warn(self, text: str, *keys: str) -> None:
        self.findings.append(Finding(keys, text, is_error=False))

    def _check_new_name(self, name: str, *keys: str) -> None:
        of_family = (*self.quantities, *(output.name for output in self.family.assembly.outputs))
        if problem := why_not_a_name(name):
            self._error(problem, *keys)
        elif name in self.family.all_fields:
            self._error(f"'{name}' is a field: {self.family.all_fields[name].meaning}. Choose another name.", *keys)
        elif name in (*_TAKEN, *of_family):
            self._error(f"'{name}' is the name of a result. Choose another name.", *keys)
        elif name in self.known:
            self._error(f"the name '{name}' is used twice. Rename one.", *keys)

    def _why_unknown(self, name: str) -> str:
        if name in self.entry.let or (name in self.quantities and name in (self.entry.model_extra or {})):
            order = f"The order is `let` from top to bottom, then `{self.strength}`, then the other quantities."
            return f"'{name}' is used before it has a value. {order}"
        if field := self.family.all_fields.get(name):
            why = "is a result of the test" if field.role == "result" else "is not a number"
            return f"the field '{name}' {why}, so a formula cannot use it."
        names = [*self.known, *CONSTANTS]
        # `fy` is closer to `f_y` than the general search can tell from so few letters.
        alike = [other for other in names if other.replace("_", "").lower() == name.replace("_", "").lower()]
        meant = alike[0] if alike else closest(name, names)
        hint = f"Did you mean '{meant}'? " if meant else ""
        return (
            f"unknown name '{name}'. {hint}Use a {self.family.name} field of docs/fields.md, or define it under `let`."
        )

    def _parse(self, text: Any, parse: Callable[[str], Expression], *keys: str) -> tuple[Expression, Dimension]:
        """After an error, a placeholder lets the reading go on to find the other errors."""
        try:
            if not isinstance(text, str):
                raise InputError(f"must be one formula, in quotes. Only `{self.strength}` can have modes.")
            expression = parse(text)
            if unknown := [name for name in names_in(expression) if name not in self.known]:
                raise InputError(*map(self._why_unknown, unknown))
        except InputError as error:
            self.findings += [Finding(keys, message) for message in error.messages]
            return 1.0, Dimension(None)
        misfits: list[str] = []
        dimension = dimensions.dimension_of(expression, self.known, misfits)
        for misfit in misfits:
            self._warn(f"the dimensions do not fit: {misfit}.", *keys)
        return expression, dimension

    def _parse_quantity(self, text: Any, quantity: Quantity, *keys: str) -> Expression:
        expression, found = self._parse(text, parse_formula, *keys)
        needed = dimensions.POWERS.get(quantity.kind, dimensions.NONE)
        if found.powers is not None and found.number is None and not dimensions.are_alike(found.powers, needed):
            self._warn(
                f"the dimensions do not fit: the formula is {dimensions.in_units(found.powers)}, but the "
                f"{quantity.words} is {dimensions.in_units(needed)}. Check its factors and powers. If a number in it "
                "has a unit, write the unit, as in 800 MPa or 10 mm.",
                *keys,
            )
        return expression

    def _read_options(self) -> None:
        for name, value in self.entry.options.items():
            self._check_new_name(name, "options", name)
            self.known[name] = Dimension(dimensions.NONE, value)

    def _read_lets(self) -> None:
        for name, text in self.entry.let.items():
            self._check_new_name(name, "let", name)
            expression, dimension = self._parse(text, parse_formula, "let", name)
            self.known[name] = dimension
            if self.errors:
                continue
            kind = dimensions.kind_of(dimension.powers)
            remark = "" if kind else "in N and mm"  # no table has a unit for it, so it is not converted
            self.lines.append(Line(name, expression, symbol_of(name), remark=remark))
            self.outputs.append(Output(name, kind or "ratio", ", ".join(filter(None, (text, remark))), working=True))

    def _read_modes(self, modes: dict[str, Any]) -> Expression:
        """Gives the formula of the strength."""
        quantity, names = self.family.strength, []
        if not 0 < len(modes) <= MOST_MODES:
            self._error(f"give a formula, or 1 to {MOST_MODES} modes with a formula each.", self.strength)
        for label, text in modes.items():
            expression = self._parse_quantity(text, quantity, self.strength, label)
            words = re.findall(r"[^\W_]+", label)
            name = "_".join(["mode", *words])
            self._check_new_name(name, self.strength, label)
            self.known[name] = dimensions.of_kind(quantity.kind)
            subscript = "−".join(word for word in words if word != "and")
            symbol = f"{quantity.short}_{subscript}"
            if symbol in (line.symbol for line in self.lines):
                symbol = f"{quantity.short}_mode,{subscript}"
            self.lines.append(Line(name, expression, symbol, mode=label))
            self.outputs.append(Output(name, quantity.kind, f"{quantity.words} in mode {label}"))
            names.append(name)
        return names[0] if len(names) == 1 else Operation("min", tuple(names))

    def _why_no_quantity(self, key: str) -> str:
        others = [family_named(name) for name in family_names()]
        if key in (other.strength.output for other in others):
            return (
                f"a {self.family.name} model gives `{self.strength}`, not `{key}`. Rename the key, or change `family`."
            )
        return f"unknown key. {suggest(key, [*self.quantities, *Formula.model_fields])}"

    def _read_quantities(self) -> None:
        given = dict(self.entry.model_extra or {})
        unknown = [key for key in given if key not in self.quantities]
        for key in unknown:
            self._error(self._why_no_quantity(key), key)
        if self.strength not in given and not unknown:
            self._error("missing. Add this key, with the formula.", self.strength)
        for key in sorted((key for key in given if key not in unknown), key=lambda key: key != self.strength):
            quantity = self.quantities[key]
            if key == self.strength and isinstance(given[key], dict):
                expression = self._read_modes(given[key])
            else:
                expression = self._parse_quantity(given[key], quantity, key)
            self.known[key] = dimensions.of_kind(quantity.kind)
            is_strength = key == self.strength
            self.lines.append(Line(key, expression, quantity.short, is_quantity=True, remark=key.replace("_", " ")))
            self.outputs += [] if is_strength else [Output(key, quantity.kind, key.replace("_", " "))]

    def _read_limits(self) -> None:
        for number, text in enumerate(self.entry.limits):
            condition, _ = self._parse(text, parse_condition, "limits", str(number))
            for option in (name for name in names_in(condition) if name in self.entry.options):
                problem = f"a limit cannot use the option '{option}' directly. Use it in a value under `let`."
                self._error(problem, "limits", str(number))
            self.conditions[text] = condition

    def _check_mechanisms(self) -> None:
        mechanisms, labels = self.family.mechanisms, [line.mode for line in self.lines if line.mode]
        for label, mechanism in self.entry.mechanisms.items():
            if label not in labels:
                self._error(f"unknown mode '{label}'. {suggest(label, labels)}", "mechanisms", label)
            if mechanism not in mechanisms:
                self._error(f"unknown mechanism '{mechanism}'. {suggest(mechanism, mechanisms)}", "mechanisms", label)
        if (state := self.entry.limit_state) and state not in mechanisms:
            self._error(f"unknown mechanism '{state}'. {suggest(state, mechanisms)}", "limit_state")

    @property
    def names_in_limits(self) -> list[str]:
        return [name for condition in self.conditions.values() for name in names_in(condition)]

    @property
    def fields_in_limits(self) -> list[str]:
        """They count as inputs, so that no limit goes unchecked in silence."""
        return [name for name in self.names_in_limits if name in self.family.all_fields]

    def _find_unused(self) -> None:
        used = names_behind([*self.quantities, *self.names_in_limits], self.lines)
        for section, names in (("options", self.entry.options), ("let", self.entry.let)):
            for name in (name for name in names if name not in used):
                self._warn("has no effect, because no result depends on it.", section, name)


def _lines_behind(names: Collection[str], lines: list[Line]) -> list[Line]:
    behind = names_behind(names, lines)
    return [line for line in lines if line.name in behind]


def _alone(read: Reading) -> dict[str, FormulaFunction]:
    """A stiffness gets a run of its own, in which its inputs may be assumed without touching the strength."""
    found = {}
    limits_need_outputs = any(line.name in read.names_in_limits for line in read.lines)  # that run would skip them
    for key, quantity in read.quantities.items():
        lines = _lines_behind([key], read.lines)
        is_independent = sum(line.is_quantity for line in lines) == 1 and not (quantity.at_failure or quantity.level)
        if key != read.strength and is_independent and not limits_need_outputs:
            inputs = dict.fromkeys([*inputs_of(lines), *read.fields_in_limits])
            found[key] = FormulaFunction(tuple(lines), tuple(inputs))
    return found


def _modes(read: Reading) -> dict[str, str]:
    """A mode has the mechanism that it is named after. Without one, it is not compared with the observed failure."""
    modes = {}
    for label in (line.mode for line in read.lines if line.mode):
        words = label.replace("_", " ").lower()
        modes[label] = read.entry.mechanisms.get(label, words if words in read.family.mechanisms else "")
    return modes


def formula_model(name: str, read: Reading) -> Model:
    """`read` must have no errors."""
    entry, lines = read.entry, read.lines
    # A specimen that lacks an input of the stiffness still gets its strength.
    essential = inputs_of(_lines_behind([read.strength, *read.names_in_limits], lines))
    required = tuple(dict.fromkeys([*essential, *read.fields_in_limits, *entry.options]))
    function = FormulaFunction(tuple(lines), required, tuple(n for n in inputs_of(lines) if n not in required))
    outputs = []
    for output in read.outputs:
        needs = [field for field in inputs_of(_lines_behind([output.name], lines)) if field not in required]
        outputs.append(replace(output, needs=", ".join(needs)))
    limits = [
        Limit(text, reading(partial(holds, condition, names_in(condition)), *names_in(condition)))
        for text, condition in read.conditions.items()
    ]
    alone = _alone(read)
    return Model(
        name=name,
        family=entry.family,
        level=entry.level,
        source=entry.source,
        title=entry.title,
        summary="Formulas from the config.",
        function=function,
        options=entry.options,
        modes=_modes(read),
        outputs=tuple(outputs),
        limits=tuple(limits),
        rules=read.family.formula_rules,
        limit_state=entry.limit_state,
        alone=alone,
        sheets={each: partial(write_sheet, each.lines) for each in (function, *alone.values())},
        departures=tuple(f"{'.'.join(warning.keys)}: {warning.text}" for warning in read.warnings),
        definition=entry.model_dump_json(exclude={"title", "source"}),
    )
