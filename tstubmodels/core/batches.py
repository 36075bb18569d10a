"""Many small evaluations in few calls of the model, because a call costs as much as thousands of rows."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.evaluate import Evaluation, Nudge, evaluate, evaluate_values, field_values, input_faults
from tstubmodels.core.fields import Array
from tstubmodels.core.model import Model
from tstubmodels.core.plan import Part, take

_SMALL = 500  # rows


class Run(NamedTuple):
    """The arguments of `evaluate`."""

    model: Model
    parts: tuple[Part, ...]
    given: Mapping[str, Array]
    size: int
    nudge: Nudge | None = None


def _end_to_end(values: Sequence[Array], sizes: Sequence[int]) -> Array:
    """A value may be one for all rows of its run."""
    ends = np.cumsum(sizes)
    joined = np.empty(ends[-1], dtype=np.result_type(*{np.asarray(value).dtype for value in values}))
    for value, size, end in zip(values, sizes, ends, strict=True):
        joined[end - size : end] = value
    return joined


def _of_size(arrays: Mapping[str, Array], size: int) -> dict[str, Array]:
    return {name: np.broadcast_to(values, size) for name, values in arrays.items()}


def _in_one_call(runs: Sequence[Run], wanted: Collection[str], fields: Collection[str]) -> list[Evaluation]:
    """The runs may get their `fields` by different rules."""
    sizes = [run.size for run in runs]
    values = [field_values(run.parts[0], run.given, run.nudge) for run in runs]
    joined = {name: _end_to_end([own[name] for own in values], sizes) for name in fields}
    together, _ = evaluate_values(runs[0].model, runs[0].parts[0], joined, wanted)
    outputs, of_model = _of_size(together.outputs, sum(sizes)), _of_size(together.faults, sum(sizes))

    found, start = [], 0
    for run, own in zip(runs, values, strict=True):
        rows = slice(start, start + run.size)
        of_inputs = _of_size(input_faults(run.model, run.parts[0], own), run.size)
        found.append(Evaluation(take(outputs, rows), of_inputs | take(of_model, rows)))
        start = rows.stop
    return found


def evaluate_all(runs: Sequence[Run], wanted: Collection[str]) -> list[Evaluation]:
    """What `evaluate` gives for each."""
    found: dict[int, Evaluation] = {}
    batches: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for place, (model, parts, given, size, nudge) in enumerate(runs):
        if len(parts) > 1 or size > _SMALL or len(runs) == 1:
            found[place] = evaluate(model, parts, given, size, wanted, nudge)
            continue
        (part,) = parts
        known = {*part.piece.given, *(rule.field for rule in part.steps)}
        fields = frozenset(part.used) | known.intersection(model.names_in_limits)
        batches[model, fields, frozenset(part.used), tuple(part.piece.branches.items())].append(place)
    with np.errstate(all="ignore"):  # impossible rows are reported as faults
        for (_, fields, *_), places in batches.items():
            found |= zip(places, _in_one_call([runs[place] for place in places], wanted, fields), strict=True)
    return [found[place] for place in range(len(runs))]
