"""Work out once what is the same in every block of a long evaluation."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tstubmodels.core.fields import Array
from tstubmodels.core.model import Model
from tstubmodels.core.plan import Part
from tstubmodels.core.rules import Constraint, call, parameters


def with_constants(model: Model, part: Part, given: Mapping[str, Array]) -> Part:
    """The part with what follows from the `given` constants alone. A fault in that is left for each block to report."""
    known = {name: given[source] for name, source in part.piece.given.items() if source in given}
    left_to_blocks = set(part.piece.given) - set(known)

    def is_constant(function: Callable[..., Any]) -> bool:
        return left_to_blocks.isdisjoint(parameters(function))

    def always_holds(constraint: Constraint) -> bool:
        return is_constant(constraint.holds) and bool(np.all(call(constraint.holds, known)))

    constants = {}
    with np.errstate(all="ignore"):
        for rule in part.steps:
            if not is_constant(rule.function):
                left_to_blocks.add(rule.field)
                continue
            value = np.asarray(call(rule.function, known))
            if model.all_fields[rule.field].allows_all(value):
                known[rule.field] = constants[rule.field] = value
            else:
                left_to_blocks.add(rule.field)
        to_check = tuple(constraint for constraint in part.constraints if not always_holds(constraint))
    return replace(part, constants=constants, constraints=to_check)
