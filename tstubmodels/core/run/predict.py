"""The public calls: check the caller's arrays, evaluate a model, and give its outputs in words and numbers."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.family import fields_of_any_family
from tstubmodels.core.declare.fields import YES_NO, Array, Field
from tstubmodels.core.declare.model import Model, Option
from tstubmodels.core.declare.registry import find, installed_models, variant_of
from tstubmodels.core.errors import InputError, closest, suggest
from tstubmodels.core.run.evaluate import evaluate, evaluate_curve, field_values, input_errors, outputs_of
from tstubmodels.core.run.labels import decode
from tstubmodels.core.run.plan import Part, alike, assumed_fields, missing_inputs, plan

_ROWS_NAMED = 1000
Place = Callable[[int], str]


def as_numbers(field: Field, given: Any) -> Array:
    """Numbers, with NaN for a missing value. A choice becomes its code."""
    if hasattr(given, "units"):
        raise InputError(f"field {field.name}: give plain numbers in N, mm and MPa, not a quantity with units.")
    if field.choices:
        given = np.asarray(given)
        texts, codes = np.unique(given.astype(str), return_inverse=True)
        known: dict[str, float | None] = {"nan": np.nan, "None": np.nan, "<NA>": np.nan, "": np.nan}
        if field.choices == YES_NO:
            known |= dict.fromkeys(("False", "0", "0.0"), 0) | dict.fromkeys(("True", "1", "1.0"), 1)
        found = [known[text] if text in known else field.code(text) for text in texts.tolist()]
        if None in found and not field.is_label:
            text = str(texts[found.index(None)])
            raise InputError(f"field {field.name}: unknown value '{text}'. {suggest(text, field.choices)}")
        return np.array(found, dtype=float)[codes].reshape(given.shape)
    try:
        return np.asarray(given, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"field {field.name}: not numbers ({error}).") from None


def refuse_misspelling(fields: Mapping[str, Field], name: str, inputs: Collection[str]) -> None:
    """A table may have other columns. But a misspelt optional input would change the result, so it is refused."""
    meant = closest(name.partition("[")[0].strip(), fields, cutoff=0.85)
    is_likely = meant and meant not in inputs and fields[meant].is_input
    if is_likely and name not in fields_of_any_family():
        raise InputError(f"unknown field '{name}'. Did you mean '{meant}'? Values are in N, mm and MPa.")


def flat_columns(model: Model, inputs: Mapping[str, Any]) -> tuple[dict[str, Array], tuple[int, ...]]:
    columns = {}
    for name in inputs:
        field = model.all_fields.get(name)
        if field is None:
            refuse_misspelling(model.all_fields, str(name), inputs)
        elif field.is_input and inputs[name] is not None:
            columns[name] = as_numbers(field, inputs[name])
    try:
        shape = np.broadcast_shapes((1,), *(values.shape for values in columns.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in columns.items() if values.ndim)
        raise InputError(f"the inputs differ in length: {shapes}.") from None
    flat = {n: v.reshape(()) if v.size == 1 else np.broadcast_to(v, shape).reshape(-1) for n, v in columns.items()}
    return flat, shape


def impossible_values(field: Field, values: Array, place: Place) -> list[str]:
    empty = np.isnan(values)
    rows = np.flatnonzero(~field.allows(values) & ~empty)[:_ROWS_NAMED]
    errors = [f"{place(int(row))}, field {field.name}: {values[row]:g} is not {field.requirement}." for row in rows]
    if field.role == "factor" and empty.any() and not empty.all():
        errors.append(f"{place(int(empty.argmax()))}, field {field.name}: empty. Give it in every row or in none.")
    return errors


class _Group(NamedTuple):
    rows: Array | None  # None stands for all rows
    given: dict[str, Array]
    parts: tuple[Part, ...]


def checked_groups(model: Model, columns: dict[str, Array], size: int, place: Place) -> list[_Group]:
    """Groups of rows that have the same fields. Raises InputError for an impossible or missing value."""
    if not size:
        return []
    errors = []
    suspect = [name for name, values in columns.items() if not model.all_fields[name].allows_all(values)]
    for name in suspect:
        errors += impossible_values(model.all_fields[name], np.atleast_1d(columns[name]), place)
    if errors:
        raise InputError(*errors)

    has_gaps = bool(suspect)
    branches_vary = any(columns[name].ndim for name in model.family_spec.branches if name in columns)
    if has_gaps or branches_vary:
        groups = [_Group(rows, given, plan(model, given)) for rows, given in alike(model.family_spec, columns, size)]
    else:
        groups = [_Group(None, columns, plan(model, columns))]
    for rows, _, parts in groups:
        if missing := missing_inputs(parts):
            problem = f"{model.name} needs {', '.join(missing)}. Add what is missing."
            if rows is None or len(groups) == 1:
                errors.append(problem)
            else:
                errors += [f"{place(row)}: {problem}" for row in rows[:_ROWS_NAMED]]
    if errors:
        raise InputError(*errors)
    return groups


def _insert(results: dict[str, Array], group: Mapping[str, Array], rows: Array, size: int) -> None:
    for name, values in group.items():
        if name not in results:
            results[name] = np.full(size, np.nan if values.dtype.kind == "f" else "", dtype=values.dtype)
        # The labels of this group may be longer than those before.
        results[name] = results[name].astype(np.result_type(results[name], values), copy=False)
        results[name][rows] = values


def predict_columns(
    model: Model, columns: dict[str, Array], size: int, wanted: Collection[str], place: Place
) -> dict[str, Array]:
    """Like `predict`, for columns that are already flat numbers. `place` names a row in an error message."""
    results: dict[str, Array] = {}
    errors = []
    for rows, given, parts in checked_groups(model, columns, size, place):
        count = size if rows is None else len(rows)
        found = evaluate(model, parts, given, count, wanted)
        for problem, mask in found.errors.items():
            bad = np.flatnonzero(mask) if rows is None else rows[mask]
            errors += [f"{place(row)}, field {problem}." for row in bad[:_ROWS_NAMED]]
        group = {name: decode(model, name, values) for name, values in found.outputs.items()}
        group["assumed"] = np.broadcast_to(np.array(", ".join(assumed_fields(parts)), dtype=object), count)
        if rows is None:
            results = group
        else:
            _insert(results, group, rows, size)
    if errors:
        raise InputError(*errors)
    return results or {name: np.empty(0) for name in wanted}


def model_with(model: str | Model, options: dict[str, Option]) -> Model:
    found = find(model, installed_models()) if isinstance(model, str) else model
    return variant_of(found, found.name, options, installed_models()) if options else found


def _index(row: int) -> str:
    return f"index {row}"


def predict(
    model: str | Model, inputs: Mapping[str, Any], *, outputs: Collection[str] | None = None, **options: Option
) -> dict[str, Array]:
    """Evaluate a model on one case or on many.

    Parameters
    ----------
    model : str or Model
        A name from `tstub models`, or your own model.
    inputs : mapping or DataFrame
        For each field, one value or an array, in N, mm and MPa. A single value is used for all cases.
    outputs : list of str, optional
        The outputs to return. "all" adds the intermediate values to the usual outputs.
    **options
        The model's options, such as `k2=1.0`.

    Returns
    -------
    dict
        An array for each output, in N, mm and MPa. `outside_range` names the limits of the model that a case
        breaks, and `assumed` names the inputs that were not given and got a typical value.

    Examples
    --------
    >>> tstub = dict(t_f=[10, 40], b=110, m=40, e=45, f_y=355, n_bolts=2, bolt="M20", bolt_class="8.8")
    >>> predict("en1993-method1", tstub)["resistance"].round().tolist()
    [97625.0, 352800.0]
    """
    found = model_with(model, options)
    declared = outputs_of(found)
    if outputs is None:
        outputs = [name for name, output in declared.items() if not output.working]
    elif isinstance(outputs, str):
        outputs = list(declared) if outputs == "all" else [outputs]
    for name in outputs:
        if name not in declared:
            raise InputError(f"{found.name} has no output '{name}'. {suggest(name, declared)}")
    columns, shape = flat_columns(found, inputs)
    if len(outputs) == 1 and set(outputs) <= set(found.alone) and missing_inputs(plan(found, columns)):
        found = found.giving_only(*outputs)
    results = predict_columns(found, columns, int(np.prod(shape)), outputs, _index)
    return {name: values.reshape(shape) for name, values in results.items()}


def _is_possible(model: Model, parts: tuple[Part, ...], given: Mapping[str, Array]) -> bool:
    with np.errstate(all="ignore"):
        return not any(input_errors(model, part, field_values(part, given, model)) for part in parts)


def predict_curve(model: str | Model, inputs: Mapping[str, Any], **options: Option) -> dict[str, Array]:
    """Compute a model's curve for each case, from no load to failure. The parameters are those of `predict`.

    EN 1993-1-8 gives no deformation capacity, so its curves end where they reach the resistance.

    Returns
    -------
    dict
        `displacement` (mm) and `force` (N), or for joints `rotation` (rad) and `moment` (N·mm). Each array has a
        row for each case and a column for each point.

    Examples
    --------
    >>> tstub = dict(t_f=[10, 15], b=110, m=40, e=45, steel="S355", n_bolts=2, bolt="M20", bolt_class="8.8")
    >>> predict_curve("piluso-2001", tstub)["force"].shape
    (2, 101)
    """
    found = model_with(model, options)
    axes = found.family_spec.curve
    if not found.has_curve or axes is None:
        raise InputError(f"{found.name} gives no curve.")
    columns, shape = flat_columns(found, inputs)
    size = int(np.prod(shape))
    curves: dict[str, Array] = {}
    for rows, given, parts in checked_groups(found, columns, size, _index):
        curve = evaluate_curve(found, parts, given) if _is_possible(found, parts, given) else {}
        if not curve or not np.all(curve[axes.y.name][..., -1] > 0):
            predict_columns(found, columns, size, (), _index)  # raises the error that names the cases
        if not curve and found.curve is None:
            needed = found.all_outputs[found.quantities[axes.stiffness].output].needs
            raise InputError(f"the curve of {found.name} needs its stiffness. Add {needed or 'the inputs for it'}.")
        if not curve:
            raise InputError(f"this curve is for a single piece. Leave out the fields of the {parts[1].piece.name}.")
        for name, values in curve.items():
            if name not in curves:
                curves[name] = np.empty((size, values.shape[-1]))
            curves[name][slice(None) if rows is None else rows] = values
    return curves
