"""Run a planned model over arrays. Specimens, sweeps and `predict` all come through here."""

import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.arrays import keep_freed_memory
from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Model, Result
from tstubmodels.core.declare.rules import Rule, call, can_call, parameters
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.plan import Part, missing_inputs, plan, take

BLOCK = 65_536  # rows at a time, so that a model's temporaries stay in the processor's cache


class InputChange(NamedTuple):
    """A change to one field, whether given or derived. The rules that follow see the changed value."""

    field: str
    apply: Callable[[Array, Rule | None], Array]  # gets the value and the rule that made it (None if it was given)


@dataclass
class Evaluation:
    """The outputs of a model. An output with labels holds their indices, and `outside_range` one bit per limit."""

    outputs: dict[str, Array] = field(default_factory=dict)
    errors: dict[str, Array] = field(default_factory=dict)  # "field: problem" → a mask of the rows


def outputs_of(model: Model) -> dict[str, Output]:
    """The model's own outputs, those that its family adds, and `outside_range`."""
    outside = Output("outside_range", "text", "the limits of the model's range that do not hold")
    combined = model.family_spec.assembly.outputs if model.predicts_resistance else ()
    return model.all_outputs | {output.name: output for output in (*combined, outside)}


def field_values(
    part: Part, given: Mapping[str, Array], model: Model | None = None, change: InputChange | None = None
) -> dict[str, Any]:
    """The part's given fields, and those that its rules supply. `model` is the model that the part was planned for."""
    values: dict[str, Any] = {name: given[source] for name, source in part.piece.given.items()}
    values |= model.options_of_rules if model else {}
    if change and change.field in values:
        values[change.field] = change.apply(values[change.field], None)
    for rule in part.steps:
        values[rule.field] = np.asarray(call(rule.function, values))
        if change and rule.field == change.field:
            values[rule.field] = np.asarray(change.apply(values[rule.field], rule))
    return values


def _read_only(values: Array) -> Array:
    """The same arrays go to the next model, so this one must not change them."""
    view = np.asarray(values).view()
    view.flags.writeable = False
    return view


def arguments(model: Model, part: Part, values: Mapping[str, Any]) -> dict[str, Any]:
    assert not (model.fit and model.fit.is_pending), f"{model.name} is run before it is fitted"
    known = {name: _read_only(values[name]) for name in part.used} | part.piece.branches
    found: dict[str, Any] = {name: value for name, value in model.options.items() if name in parameters(model.function)}
    for parameter, name in model.arguments.items():
        if name is None:  # this variant of the model does not use it
            found[parameter] = None
        elif name in known:
            found[parameter] = known[name]
    return found


def _coded(model: Model, output: Output, value: Any) -> Array:
    value = np.asarray(value)
    if output.labels and value.dtype.kind in "UO":
        labels, codes = np.unique(value, return_inverse=True)
        if unknown := set(labels.tolist()) - set(output.labels):
            raise InputError(f"model {model.name} gave {output.name} {sorted(unknown)}. Declare it in the Model.")
        value = np.array([output.labels.index(label) for label in labels])[codes].reshape(value.shape)
    if output.labels and not 0 <= value.min() <= value.max() < len(output.labels):
        raise InputError(f"model {model.name} gave {output.name} {value.max()}. Number its labels from 0.")
    return value.astype(np.int8 if output.labels else np.float64, copy=False)


def _call_model(model: Model, given: dict[str, Any]) -> Result:
    try:
        result = model.function(**given)
    except Exception as error:
        if model.function.__module__.startswith("tstubmodels."):
            raise  # a bug in the library, for which a traceback is the right report
        frames = traceback.extract_tb(error.__traceback__)[1:]
        where = f"{frames[0].filename}, line {frames[0].lineno}: " if frames else ""
        raise InputError(f"{where}model {model.name} raised {type(error).__name__}: {error}") from error
    if not isinstance(result, dict) or (model.predicts_resistance and model.strength not in result):
        raise InputError(f"model {model.name} must return a dict with '{model.strength}'.")
    return result


class Outputs:
    """What a model returned. An output is computed and checked when it is first asked for.

    The entry `details` is a function that gives further entries. A usual call then does not even list them.
    """

    def __init__(self, model: Model, result: Result) -> None:
        self.model = model
        self.result: Result = {"mode": 0} | result

    def __contains__(self, name: str) -> bool:
        declared = self.model.all_outputs.get(name)
        if declared and declared.is_detail and "details" in self.result:
            self.result = self.result.pop("details")() | self.result
        return name in self.result and declared is not None

    def __getitem__(self, name: str) -> Array:
        if callable(self.result[name]):
            self.result[name] = self.result[name]()
        return _coded(self.model, self.model.all_outputs[name], self.result[name])


def run_part(model: Model, part: Part, values: Mapping[str, Any]) -> Outputs:
    return Outputs(model, _call_model(model, arguments(model, part, values)))


def _repeats_a_checked_field(model: Model, rule: Rule, values: Mapping[str, Any]) -> bool:
    """Whether a rule only copies another field, as e_min copies e. An error is then reported for that field alone."""
    for name in parameters(rule.function):
        if values.get(name) is values[rule.field] and name in model.all_fields:
            return model.all_fields[name].requirement == model.all_fields[rule.field].requirement
    return False


def input_errors(model: Model, part: Part, values: Mapping[str, Any]) -> dict[str, Array]:
    errors = {}
    for constraint in part.constraints:
        holds = np.asarray(call(constraint.holds, values))
        if not holds.all():
            errors[f"{part.piece.shown(constraint.field)}: {constraint.problem}"] = ~holds
    for rule in part.steps:
        declared, value = model.all_fields[rule.field], values[rule.field]
        if not (_repeats_a_checked_field(model, rule, values) or declared.allows_all(value)):
            problem = f"its rule ({rule.text}) gives no possible value"
            if lacking := [name for name in parameters(rule.function) if name not in values]:
                problem += f"; give {', '.join(lacking)}"
            errors[f"{part.piece.shown(rule.field)}: {problem}"] = ~declared.allows(value)
    return errors


def broken_limits(model: Model, values: Mapping[str, Any], outputs: Outputs | None = None) -> Array:
    """Bit i is set in the rows that break the model's limit i."""
    broken = np.array(0, dtype=np.int16 if len(model.limits) < 16 else np.int64)
    for bit, limit in enumerate(model.limits):
        known = {**values, **{name: outputs[name] for name in parameters(limit.holds) if outputs and name in outputs}}
        if can_call(limit.holds, known):
            holds = np.asarray(call(limit.holds, known))
            if not holds.all():
                broken = broken | (np.logical_not(holds).astype(broken.dtype) << bit)
    return broken


def _evaluate_part(
    model: Model, part: Part, given: Mapping[str, Array], wanted: Collection[str], change: InputChange | None
) -> tuple[Evaluation, Outputs]:
    values = field_values(part, given, model, change)
    errors, outputs = input_errors(model, part, values), run_part(model, part, values)
    found, wanted = {}, set(wanted)
    for name in filter(wanted.__contains__, model.all_outputs):
        if name in outputs:
            found[name] = outputs[name]
        elif model.all_outputs[name].is_detail and name in part.used:
            found[name] = np.asarray(values[name], dtype=float)
    if model.predicts_resistance:
        strength = found[model.strength] = outputs[model.strength]
        if not (strength.min() > 0 and strength.max() < np.inf):
            errors[f"{model.strength}: the model gives no positive value"] = ~((strength > 0) & (strength < np.inf))
    if "outside_range" in wanted:
        found["outside_range"] = broken_limits(model, values, outputs)
    return Evaluation(found, errors), outputs


def _combined(model: Model, parts: Sequence[Evaluation], results: Sequence[Outputs]) -> Evaluation:
    """Combine the pieces of a specimen. An error or a broken limit of any piece counts for the whole specimen."""
    whole = Evaluation(model.family_spec.assembly.combine([part.outputs for part in parts], results))
    if "outside_range" in whole.outputs:
        whole.outputs["outside_range"] = reduce(np.bitwise_or, (part.outputs["outside_range"] for part in parts))
    for part in parts:
        for problem, rows in part.errors.items():
            whole.errors[problem] = np.asarray(rows | whole.errors.get(problem, False))
    return whole


def evaluate_block(
    model: Model,
    parts: tuple[Part, ...],
    given: Mapping[str, Array],
    wanted: Collection[str],
    change: InputChange | None = None,
) -> Evaluation:
    """Evaluate all rows at once. An output that is the same in every row may be a scalar."""
    with np.errstate(all="ignore"):  # impossible rows are reported as errors
        found, results = zip(*(_evaluate_part(model, part, given, wanted, change) for part in parts), strict=True)
        return found[0] if len(found) == 1 else _combined(model, found, results)


def _elastic_line(model: Model, parts: tuple[Part, ...], given: Mapping[str, Array]) -> tuple[Array, Array] | None:
    """From the origin to the resistance, with the stiffness that a comparison with tests uses."""
    assert model.family_spec.curve is not None
    stiffness = model.quantities[model.family_spec.curve.stiffness].output
    found = evaluate_block(model, parts, given, [stiffness]).outputs
    if stiffness not in found and stiffness in model.alone:
        alone = model.giving_only(stiffness)
        if not missing_inputs(parts := plan(alone, given)):
            found[stiffness] = evaluate_block(alone, parts, given, [stiffness]).outputs[stiffness]
    if stiffness not in found:
        return None
    load = np.reshape(found[model.strength], (-1, 1)) * [0, 1]
    deformation = load / np.reshape(found[stiffness], (-1, 1))
    return deformation, np.broadcast_to(load, deformation.shape)


def _axes_of_curve(model: Model, parts: tuple[Part, ...], given: Mapping[str, Array]) -> tuple[Array, ...] | None:
    if model.curve is None:
        return _elastic_line(model, parts, given)
    with np.errstate(all="ignore"):
        values = [field_values(part, given, model) for part in parts]
        curves = [model.curve(**arguments(model, part, known)) for part, known in zip(parts, values, strict=True)]
        if len(parts) == 1:
            return curves[0]
        results = [run_part(model, part, known) for part, known in zip(parts, values, strict=True)]
        return model.family_spec.assembly.join_curves([(x, y) for x, y, *_ in curves], results)


def evaluate_curve(model: Model, parts: tuple[Part, ...], given: Mapping[str, Array]) -> dict[str, Array]:
    """Each channel, with a row for each case or one row for all.

    Empty if the pieces' curves cannot be joined, or if a model without a `curve` function lacks its stiffness.
    """
    assert model.family_spec.curve is not None
    names = (channel.name for channel in model.family_spec.curve.channels)
    return dict(zip(names, _axes_of_curve(model, parts, given) or (), strict=False))


def evaluate(
    model: Model,
    parts: tuple[Part, ...],
    given: Mapping[str, Array],
    size: int,
    wanted: Collection[str],
    change: InputChange | None = None,
) -> Evaluation:
    """Evaluate `size` rows, block by block. Every array of the result has that size."""
    if size > BLOCK:
        keep_freed_memory()
    whole = Evaluation()
    for start in range(0, size, BLOCK):
        rows = slice(start, start + BLOCK)
        block = evaluate_block(model, parts, take(given, rows), wanted, change)
        _fill(whole.outputs, block.outputs, rows, size)
        _fill(whole.errors, block.errors, rows, size)
    return whole


def _fill(whole: dict[str, Array], block: Mapping[str, Array], rows: slice, size: int) -> None:
    for name, values in block.items():
        if name not in whole:
            whole[name] = np.zeros(size, dtype=values.dtype)
        is_zero = values.ndim == 0 and values == 0
        if not is_zero:  # memory that is never written costs nothing
            whole[name][rows] = values
