"""Decide, from the names of the given fields alone, how a model gets each of its inputs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tstubmodels.core.declare.family import Family, Piece
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.declare.rules import Constraint, Rule, can_call, parameters
from tstubmodels.core.run.resolver import Resolver


@dataclass(frozen=True)
class Part:
    """A piece of a specimen, with the steps from its given fields to a model's inputs."""

    piece: Piece
    steps: tuple[Rule, ...]
    used: tuple[str, ...]  # the fields that the result depends on
    constraints: tuple[Constraint, ...]
    missing: tuple[str, ...]


def _describe_missing(piece: Piece, resolver: Resolver, lacking: list[str]) -> tuple[str, ...]:
    missing = []
    for name in lacking:
        sources = resolver.alternative(name)
        instead = [piece.shown(source) for source in sources if source not in lacking]
        if instead:
            missing.append(f"{piece.shown(name)} (or {' and '.join(instead)})")
        elif not sources:  # otherwise it follows from other fields that are already listed
            missing.append(piece.shown(name))
    return tuple(missing or map(piece.shown, lacking))


def _constraints(model: Model, known: set[str]) -> tuple[Constraint, ...]:
    def binds(constraint: Constraint) -> bool:
        if constraint.unless_read:
            return model.predicts_resistance and constraint.field not in model.inputs
        return True

    return tuple(c for c in model.family_spec.constraints if can_call(c.holds, known) and binds(c))


def _part(model: Model, piece: Piece, extra: tuple[str, ...]) -> Part:
    all_rules = (*model.rules, *model.family_spec.rules)
    rules = [rule for rule in all_rules if rule.when is None or rule.when.holds(piece.branches)]
    given = {*piece.given, *piece.branches, *model.options_of_rules}

    resolver = Resolver(rules, model.all_fields, given)
    required = {model.arguments.get(parameter, parameter) for parameter in piece.requires}
    steps, lacking = resolver.inputs({name: must or name in required for name, must in model.inputs.items()})
    known = given | {step.field for step in steps}
    needed = list(model.inputs)
    for step in steps:
        needed += [*parameters(step.function), step.field]
    used = tuple(n for n in dict.fromkeys(needed) if n in known and n not in {*piece.branches, *model.options_of_rules})

    # The checks may use assumed values that the model itself does not get.
    in_limits = [name for name in model.names_in_limits if name not in model.all_outputs]
    rules = [rule for rule in rules if rule.field not in piece.unchecked]
    for_checks, _ = Resolver(rules, model.all_fields, known).inputs(dict.fromkeys((*in_limits, *extra), True))
    steps += for_checks
    checked = given | {step.field for step in steps if step.field not in piece.unchecked}

    return Part(piece, tuple(steps), used, _constraints(model, checked), _describe_missing(piece, resolver, lacking))


@lru_cache(maxsize=1024)
def _plan(
    model: Model, names: tuple[str, ...], branches: tuple[tuple[str, str], ...], extra: tuple[str, ...]
) -> tuple[Part, ...]:
    pieces = model.family_spec.assembly.divide(names, dict(branches))
    return tuple(_part(model, piece, extra) for piece in pieces)


def plan(model: Model, given: Mapping[str, Array], extra: tuple[str, ...] = ()) -> tuple[Part, ...]:
    """The parts of specimens that all have the same fields. `extra` fields are supplied where they can be."""
    names, branches = [], []
    for name in sorted(given):
        declared = model.all_fields.get(name)
        if declared and declared.role == "branch":
            code = int(np.ravel(given[name])[0])
            branches.append((name, declared.choices[code]))
        elif not declared or declared.role != "result":
            names.append(name)
    return _plan(model, tuple(names), tuple(branches), extra)


@lru_cache
def _geometry_model(family: Family) -> Model:
    family.declare()  # on a cluster's worker, it has arrived with a pickled model
    return Model("geometry", family.name, "design", "", lambda: {}, predicts_resistance=False)


def geometry_plan(family: Family, given: Mapping[str, Array], extra: tuple[str, ...] = ()) -> tuple[Part, ...]:
    """A plan for no model in particular: it supplies the `extra` fields where it can."""
    return plan(_geometry_model(family), given, extra)


def missing_inputs(parts: Iterable[Part]) -> list[str]:
    return list(dict.fromkeys(name for part in parts for name in part.missing))


def assumed_fields(parts: Iterable[Part]) -> list[str]:
    steps = ((part, step) for part in parts for step in part.steps if step.field in part.used)
    assumed = [part.piece.shown(step.field) for part, step in steps if step.provenance == "assumed"]
    return list(dict.fromkeys(assumed))


def take(columns: Mapping[str, Array], rows: Array | slice) -> dict[str, Array]:
    return {name: values[rows] if values.ndim else values for name, values in columns.items()}


def alike(family: Family, columns: Mapping[str, Array], size: int) -> Iterator[tuple[Array, dict[str, Array]]]:
    """Split rows into groups that have the same fields. Yields each group's indices and its fields."""
    if not size:
        return
    group = np.zeros(size, dtype=np.intp)
    for name, values in columns.items():
        # Rows differ in whether they have a field, and for a branch in its value too.
        trait = np.nan_to_num(values + 1).astype(np.intp) if name in family.branches else np.isnan(values)
        if trait.ndim and trait.min() != trait.max():
            _, group = np.unique(group * (int(trait.max()) + 1) + trait, return_inverse=True)
    order = np.argsort(group, kind="stable")
    starts = np.flatnonzero(np.diff(group[order])) + 1
    for rows in np.split(order, starts):
        yield rows, {name: values for name, values in take(columns, rows).items() if not np.isnan(values.flat[0])}
