"""Many small evaluations in few calls of the model, because a call costs as much as thousands of rows."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.evaluate import Evaluation, Nudge, evaluate, evaluate_values, field_values, input_faults
from tstubmodels.core.fields import Array
from tstubmodels.core.model import Model
from tstubmodels.core.plan import Part

_SMALL = 500  # rows


class Run(NamedTuple):
    """The arguments of `evaluate`."""

    model: Model
    parts: tuple[Part, ...]
    given: Mapping[str, Array]
    size: int
    nudge: Nudge | None = None


def _in_one_call(runs: Sequence[Run], wanted: Collection[str], fields: Collection[str]) -> list[Evaluation]:
    """The runs may get their `fields` by different rules."""
    values = [field_values(run.parts[0], run.given, run.nudge) for run in runs]
    ends = np.cumsum([run.size for run in runs])
    places = [slice(end - run.size, end) for run, end in zip(runs, ends, strict=True)]
    stacked = {
        name: np.empty(ends[-1], dtype=np.result_type(*{np.asarray(own[name]).dtype for own in values}))
        for name in fields
    }
    for own, rows in zip(values, places, strict=True):
        for name in fields:
            stacked[name][rows] = own[name]
    together, _ = evaluate_values(runs[0].model, runs[0].parts[0], stacked, wanted)
    outputs, faults = (
        {n: np.broadcast_to(v, ends[-1]) for n, v in of.items()} for of in (together.outputs, together.faults)
    )

    found = []
    for run, own, rows in zip(runs, values, places, strict=True):
        of_inputs = {
            text: np.broadcast_to(v, run.size) for text, v in input_faults(run.model, run.parts[0], own).items()
        }
        of_model = {text: holds[rows] for text, holds in faults.items()}
        found.append(Evaluation({name: v[rows] for name, v in outputs.items()}, of_inputs | of_model))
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
