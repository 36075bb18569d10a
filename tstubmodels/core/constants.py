"""Work out once what is the same in every block of a long evaluation."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tstubmodels.core.fields import Array
from tstubmodels.core.model import Model
from tstubmodels.core.plan import Part
from tstubmodels.core.rules import call, parameters


def with_constants(model: Model, part: Part, given: Mapping[str, Array]) -> Part:
    """The part with what follows from the `given` constants alone. A fault in that is left for each block to report."""
    known = {name: given[source] for name, source in part.piece.given.items() if source in given}
    unknown = set(part.piece.given) - set(known)

    def is_constant(function: Callable[..., Any]) -> bool:
        return unknown.isdisjoint(parameters(function))

    constants = {}
    with np.errstate(all="ignore"):
        for rule in part.steps:
            value = np.asarray(call(rule.function, known)) if is_constant(rule.function) else None
            if value is not None and model.all_fields[rule.field].allows_all(value):
                known[rule.field] = constants[rule.field] = value
            else:
                unknown.add(rule.field)
        to_check = [c for c in part.constraints if not (is_constant(c.holds) and np.all(call(c.holds, known)))]
    return replace(part, constants=constants, constraints=tuple(to_check))
