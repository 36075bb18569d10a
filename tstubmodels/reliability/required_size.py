"""The least thickness, or the smallest bolt, that carries a design load."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import KINDS, Array, Field, in_table_units
from tstubmodels.core.declare.model import Model, Option
from tstubmodels.core.declare.rules import parameters
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.run.evaluate import Evaluation, evaluate
from tstubmodels.core.run.labels import decode
from tstubmodels.core.run.plan import Part, assumed_fields, plan, take
from tstubmodels.core.run.predict import Place, as_numbers, checked_groups, flat_columns, model_with
from tstubmodels.parts.bolts import BOLT_SIZES, is_class
from tstubmodels.reliability.size_search import least_value, scanned_values

MOST_CASES = 10_000
BOLT = "bolt"
NOT_GIVEN = " (not given)"
_OF_ONE_BOLT_SIZE = ("d_b", "A_s", "A_b", "sum_B_u", "R_bolt")  # if one is given, another bolt is no stronger
_IS_METRIC = np.array([name.startswith("M") for name in BOLT_SIZES])
_DECIMALS = 4  # of a length in mm, which is rounded up


class _ImpossibleCase(Exception):
    """Its text is the field and the problem."""


def load_field(model: Model) -> str:
    """`F_Ed` or `M_Ed`."""
    return f"{model.family_spec.strength.symbol}_Ed"


def searched_field(model: Model, name: str) -> Field:
    if not model.predicts_resistance or model.is_simulation:
        raise InputError(f"{model.name} gives no resistance that can be searched. Choose another model.")
    lengths = (f for f in model.all_fields.values() if f.kind == "length" and f.is_input)
    known = [BOLT, *(field.name for field in lengths if 0 < field.usual[0] < field.usual[1] < np.inf)]
    if name not in known:
        raise InputError(f"cannot search for '{name}'. It must be `{BOLT}` or a length. {suggest(name, known)}")
    return model.all_fields[name]


def _listed(field: Field, among: Sequence[float | str]) -> Array:
    """The user's own sizes, from the smallest."""
    values = np.unique(as_numbers(field, among))
    if not len(values) or not field.allows(values).all():
        raise InputError(f"the sizes to choose from must be values of {field.name}.")
    if field.choices:
        return np.array(sorted(values, key=lambda code: BOLT_SIZES[field.choices[int(code)]].d_b))
    return values


def _bolts_like(given: Mapping[str, Array]) -> Array:
    """Metric or inch sizes: as the given bolt, or else as its class suggests."""
    if BOLT in given:
        is_metric = _IS_METRIC[int(given[BOLT])]
    else:
        is_metric = "bolt_class" not in given or not is_class(given["bolt_class"], "A307", "A325", "A490")
    return np.flatnonzero(is_metric == _IS_METRIC).astype(float)


def _partial_factors(model: Model, given: Mapping[str, Array]) -> tuple[float, str]:
    """A factor on the whole resistance, and all the factors in words."""
    factors = [name for name, field in model.all_fields.items() if field.role == "factor"]
    stated = {name: float(given[name]) for name in factors if name in given}
    whole, used = 1.0, {name: stated.get(name, 1.0) for name in factors if name in model.inputs}
    words = [f"{name} = {value:g}{'' if name in stated else NOT_GIVEN}" for name, value in used.items()]
    if stated and not used:  # the model cannot tell its modes apart, so the most severe factor applies to them all
        multipliers = {name: 1 / value if name.startswith("gamma") else value for name, value in stated.items()}
        name = min(multipliers, key=multipliers.__getitem__)
        whole, used = multipliers[name], {name: stated[name]}
        words = [f"{name} = {stated[name]:g} on the resistance as a whole"]
    unused = [name for name in stated if name not in used]
    return whole, (", ".join(words) or "none") + (f"; not used: {', '.join(unused)}" if unused else "")


def _kept_as_given(model: Model, field: Field, parts: Sequence[Part], given: Mapping[str, Array]) -> list[str]:
    """Given lengths that would otherwise follow from the searched field, such as the hole of a bolt."""
    following, rules = {field.name}, (*model.rules, *model.family_spec.rules)
    while further := {rule.field for rule in rules if following & parameters(rule.function).keys()} - following:
        following |= further
    used = {name for part in parts for name in part.used}
    return [n for n in given if n in following & used and n != field.name and model.all_fields[n].kind == "length"]


@dataclass(frozen=True)
class _Case:
    model: Model
    field: Field
    parts: tuple[Part, ...]
    given: Mapping[str, Array]
    whole: float  # the factor on the resistance

    def evaluate(self, values: Array, wanted: Sequence[str] = ()) -> Evaluation:
        return evaluate(self.model, self.parts, {**self.given, self.field.name: values}, len(values), wanted)

    def resistance(self, values: Array) -> Array:
        """0 for a value that is impossible, such as a bolt that breaks the edge."""
        found = self.evaluate(values)
        resistances = self.whole * found.outputs[self.model.strength]
        for rows in found.errors.values():
            resistances[rows] = 0
        return resistances

    def shown(self, value: float) -> str:
        return self.field.choices[int(value)] if self.field.choices else f"{value:.4g} mm"

    def outputs_at(self, value: float) -> dict[str, Any]:
        found = self.evaluate(np.array([value]), ("mode", "outside_range")).outputs
        names = [name for name in ("mode", "component", "outside_range") if name in found]
        outputs = {name: decode(self.model, name, found[name])[0] for name in names}
        return {self.model.strength: self.whole * found[self.model.strength][0]} | outputs


def _why_none(case: _Case, values: Array, resistances: Array, best: int, outputs: Mapping[str, Any]) -> list[str]:
    kind, mode = case.model.family_spec.strength.kind, outputs["mode"]
    mechanism = case.model.modes.get(mode, mode)
    governs = ", ".join(
        filter(None, [mode if mechanism == mode else f"{mode} ({mechanism})", outputs.get("component")])
    )
    notes = [
        f"no {case.field.name} up to {case.shown(values[-1])} is enough: the greatest resistance is "
        f"{in_table_units(resistances[best], kind):.4g} {KINDS[kind][1]}, at {case.shown(values[best])}, "
        f"and its governing mode is {governs}"
    ]
    if best + 1 < len(values) and not resistances[best + 1]:
        problem = next(iter(case.evaluate(values[best + 1 : best + 2]).errors))
        notes.append(f"a larger one is impossible ({problem})")
    return notes


def _around(case: _Case, values: Array, resistances: Array, load: float, above: int, is_list: bool) -> list[str]:
    """Notes on a size that is enough. `values[above]` is the first that is not below it."""
    notes = []
    if above == 0 and not is_list:
        notes.append("this is the least value that is searched")
    elif above and not resistances[above - 1]:
        notes.append(f"a smaller one is impossible ({next(iter(case.evaluate(values[above - 1 : above]).errors))})")
    too_weak = above + np.flatnonzero((resistances[above:] < load) & (resistances[above:] > 0))
    if len(too_weak):
        # The true ends of a continuous range lie between the scanned values, so the range is given a step wider.
        first, last = (
            (too_weak[0], too_weak[-1]) if is_list else (too_weak[0] - 1, min(too_weak[-1] + 1, len(values) - 1))
        )
        span = " to ".join(dict.fromkeys(case.shown(values[end]) for end in (first, last)))
        notes.append(f"some larger sizes are NOT enough: {span}")
    return notes


def _size_of(case: _Case, load: float, listed: Array | None) -> dict[str, Any]:
    """Raises _ImpossibleCase if no value is possible."""
    field = case.field
    values = scanned_values(*field.usual) if listed is None else listed
    resistances = case.resistance(values)
    if not resistances.any():
        errors = case.evaluate(values).errors
        raise _ImpossibleCase(max(errors, key=lambda problem: errors[problem].sum()))
    if listed is None:
        size = least_value(case.resistance, load, values, resistances)
        above = int(np.searchsorted(values, size))
        tidy = np.ceil(np.array([size]) * 10**_DECIMALS) / 10**_DECIMALS
        size = tidy[0] if not math.isnan(size) and case.resistance(tidy)[0] >= load else size
    else:
        above = int(np.argmax(resistances >= load))
        size = values[above] if resistances[above] >= load else np.nan
    if math.isnan(size):
        best = int(np.argmax(resistances))
        outputs = case.outputs_at(values[best])
        notes = _why_none(case, values, resistances, best, outputs)
    else:
        outputs, notes = case.outputs_at(size), _around(case, values, resistances, load, above, listed is not None)
    if kept := _kept_as_given(case.model, field, case.parts, case.given):
        notes.append(f"kept as given for every {field.name}: {', '.join(kept)}")
    required = size if not field.choices else "" if math.isnan(size) else case.shown(size)
    return {f"{field.name}_required": required, **outputs, "note": "; ".join(notes)}


def _refuse_unsuitable(model: Model, field: Field, columns: Mapping[str, Array], size: int, place: Place) -> None:
    load = load_field(model)
    if size > MOST_CASES:
        raise InputError(f"{size:,} cases are above the limit of {MOST_CASES:,}. Use fewer at a time.")
    if load not in columns:
        raise InputError(f"field {load}: missing. Give the design load.")
    if empty := np.flatnonzero(np.isnan(np.broadcast_to(columns[load], size))).tolist():
        raise InputError(*(f"{place(row)}, field {load}: empty. Give the design load." for row in empty))
    fixed = [name for name in _OF_ONE_BOLT_SIZE if name in columns and not np.isnan(columns[name]).all()]
    if field.name == BOLT and fixed:
        raise InputError(
            f"field {', '.join(fixed)}: it holds for one size of bolt only. Remove it to search the sizes."
        )


def required_columns(
    model: Model, field: Field, columns: Mapping[str, Array], size: int, among: Sequence[float | str] | None,
    place: Place,
) -> dict[str, Array]:  # fmt: skip
    """Like `required_size`, for columns that are already flat numbers. `place` names a row in an error message."""
    _refuse_unsuitable(model, field, columns, size, place)
    listed = None if among is None else _listed(field, among)
    rows, errors = dict[int, dict[str, Any]](), []
    for group, given, _ in checked_groups(model, {**columns, field.name: np.array(field.usual[0])}, size, place):
        # Even a model that ignores the holes must not get a bolt that does not fit.
        parts = plan(model, given, model.family_spec.geometry)
        if not any(part.piece.given.get(name) == field.name for part in parts for name in part.used):
            raise InputError(f"with these inputs, {model.name} does not depend on {field.name}. Choose another field.")
        for number, row in enumerate(range(size) if group is None else group.tolist()):
            own = {name: np.asarray(value) for name, value in take(given, np.array(number)).items()}
            whole, factors = _partial_factors(model, own)
            sizes = listed
            if listed is None and field.name == BOLT:
                sizes = _bolts_like({n: v for n, v in take(columns, np.array(row)).items() if not np.isnan(v)})
            try:
                found = _size_of(_Case(model, field, parts, own, whole), float(own[load_field(model)]), sizes)
                rows[row] = found | {"partial_factors": factors, "assumed": ", ".join(assumed_fields(parts))}
            except _ImpossibleCase as problem:
                errors.append(f"{place(row)}, field {problem}. No {field.name} is possible.")
    if errors:
        raise InputError(*errors)
    names = dict.fromkeys(name for found in rows.values() for name in found)
    return {name: np.array([rows[row].get(name, "") for row in range(size)]) for name in names}


def required_size(
    model: str | Model, inputs: Mapping[str, Any], field: str, *, among: Sequence[float | str] | None = None,
    **options: Option,
) -> dict[str, Array]:  # fmt: skip
    """Find the least thickness, or the smallest bolt, that carries the design load.

    Parameters
    ----------
    model : str or Model
        A name from `tstub models`, or your own model.
    inputs : mapping or DataFrame
        As for `predict`, with the load `F_Ed` in N, or for a joint `M_Ed` in N·mm. A partial factor that is not
        given, such as `gamma_M2` or `phi`, is 1.
    field : str
        A length such as "t_f", "t_p" or "t_w", or "bolt".
    among : list, optional
        The sizes to choose from, such as `[10, 12, 15]` in mm or `["M16", "M20"]`. By default, any size.
    **options
        The model's options, such as `k2=1.0`.

    Returns
    -------
    dict
        Arrays in N, mm and MPa: `FIELD_required`, the resistance and the `mode` at that size, `partial_factors`,
        `outside_range`, `assumed` and `note`. If no size is enough, it is NaN (for a bolt, empty). The other results
        are then those of the strongest size. `note` also says if a larger size is not enough.

    Examples
    --------
    >>> tstub = dict(b=110, m=40, e=45, steel="S355", n_bolts=2, bolt="M20", bolt_class="8.8", gamma_M2=1.25)
    >>> found = required_size("en1993-method1", tstub | {"F_Ed": [97_625, 300_000]}, "t_f")
    >>> found["t_f_required"].round(2).tolist(), found["mode"].tolist()
    ([10.0, nan], ['1', '3'])
    """
    found = model_with(model, options)
    searched = searched_field(found, field)
    columns, shape = flat_columns(found, inputs)
    results = required_columns(found, searched, columns, int(np.prod(shape)), among, "index {}".format)
    return {name: values.reshape(shape) for name, values in results.items()}
