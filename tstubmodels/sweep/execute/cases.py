"""Evaluate the models on the cases of a sweep, and leave out those that cannot be built."""

from collections.abc import Collection, Iterable

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.run.evaluate import evaluate_block, field_values, input_errors
from tstubmodels.core.run.plan import geometry_plan
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.execute.sampling import at_probabilities, sample
from tstubmodels.sweep.results.block import Block

PROBED_CASES = 2**21


def _supplied(design: Design, given: dict[str, Array], name: str) -> Array:
    if name in given:
        return given[name]
    with np.errstate(all="ignore"):
        return field_values(geometry_plan(design.family, given, (name,))[0], given)[name]


def fields_and_errors(design: Design, points: dict[str, Array]) -> tuple[dict[str, Array], dict[str, Array]]:
    """The given fields of some cases, and the errors of the cases with impossible values."""
    given: dict[str, Array] = {}
    errors: dict[str, Array] = {}
    for axis in design.axes:
        values = points[axis.name] if axis.varies else axis.constant
        values = np.asarray(values * _supplied(design, given, axis.over) if axis.over else values)
        may_be_impossible = axis.over or axis.distribution or axis.field.kind == "count"
        if may_be_impossible and not axis.field.allows_all(values):
            allowed = axis.field.allows(values)
            errors[f"{axis.field.name}: not {axis.field.requirement}"] = ~allowed
            values = np.where(allowed, values, 1.0)  # harmless to the kernels; the case is left out
        given[axis.field.name] = values
    return given, errors


def _leave_out(block: Block, errors: Iterable[tuple[str, Array]]) -> Block:
    is_valid = np.ones(block.size, dtype=bool)
    for problem, rows in errors:
        if count := int(np.count_nonzero(is_valid & rows)):
            block.left_out[problem] = block.left_out.get(problem, 0) + count
            is_valid &= ~rows
    if block.left_out:
        block.valid = np.flatnonzero(is_valid)
    return block


def why_unbuildable(design: Design) -> list[str]:
    """The reasons why no case can be built, or an empty list. A large sweep is judged by a random sample."""
    if design.cases <= PROBED_CASES:
        blocks = (block for chunk in range(design.chunks) for block in sample(design, chunk))
    else:
        random, size = np.random.default_rng(0), PROBED_CASES // 64
        blocks = ((size, at_probabilities(design, random.random((len(design.varying), size)))) for _ in range(64))
    reasons: dict[str, int] = {}
    for size, points in blocks:
        given, impossible = fields_and_errors(design, points)
        errors = list(impossible.items())
        for name, model in design.models.items():
            for part in design.parts[name]:
                with np.errstate(all="ignore"):
                    errors += input_errors(model, part, field_values(part, given, model)).items()
        block = _leave_out(Block(size, points, {}), errors)
        if len(block):
            return []
        reasons |= block.left_out
    return list(reasons)


def evaluate_cases(design: Design, size: int, points: dict[str, Array], wanted: Collection[str] = ()) -> Block:
    """`wanted` are fields and outputs; by default, those of the sweep's columns and maps."""
    given, errors = fields_and_errors(design, points)
    wanted = wanted or design.sources
    sources = {name: _supplied(design, given, name) for name in wanted if ":" not in name}
    for name, model in design.models.items():
        outputs = {source.rpartition(":")[2] for source in wanted if source.startswith(f"{name}:")}
        outputs.add("outside_range")
        found = evaluate_block(model, design.parts[name], given, outputs)
        sources |= {f"{name}:{output}": found.outputs.get(output, np.array(np.nan)) for output in outputs}
        for problem, rows in found.errors.items():
            errors[problem] = rows | errors.get(problem, False)

    block = Block(size, points, sources)
    return _leave_out(block, errors.items()) if errors else block
