"""Make a chunk's cases from its index alone."""

from collections.abc import Iterator

import numpy as np

from tstubmodels.core.compiled import compiler
from tstubmodels.core.declare.fields import Array
from tstubmodels.sweep.define.design import Design
from tstubmodels.sweep.execute.sobol import Sobol

kernel = compiler()
# Cases in memory at a time, on each thread. With shorter arrays, threads mostly wait for the GIL.
BLOCK = 262_144


def at_probabilities(design: Design, u: Array) -> dict[str, Array]:
    return {axis.name: axis.at(row) for axis, row in zip(design.varying, u, strict=True)}


@kernel
def _grid_levels(levels: Array, repeats: int, start: int, size: int) -> Array:
    """Cases `start` onwards of an axis that goes round its levels, and stays for `repeats` cases at each.

    With numpy's integer division in its place, a grid sweep of EN 1993 takes 33 % longer.
    """
    values = np.empty(size)
    level, left = start // repeats % len(levels), repeats - start % repeats
    for i in range(size):
        values[i] = levels[level]
        left -= 1
        if not left:
            level, left = (level + 1 if level + 1 < len(levels) else 0), repeats
    return values


def _grid_points(design: Design, start: int, size: int) -> dict[str, Array]:
    """The last axis varies fastest."""
    points, repeats = {}, 1
    for axis in reversed(design.varying):
        assert axis.levels is not None
        values = _grid_levels(axis.levels.astype(np.float64), repeats, start, size)
        points[axis.name] = values.astype(axis.levels.dtype, copy=False)  # a choice is a whole number
        repeats *= len(axis.levels)
    return points


def sample(design: Design, chunk: int) -> Iterator[tuple[int, dict[str, Array]]]:
    """Blocks of a chunk: their size, and the values of the axes that vary.

    Each chunk has its own random stream, or its own scrambling of the Sobol sequence.
    """
    first, last = chunk * design.chunk_size, min((chunk + 1) * design.chunk_size, design.cases)
    blocks = [(start, min(BLOCK, last - start)) for start in range(first, last, BLOCK)]
    if design.settings.sampling == "grid":
        return ((size, _grid_points(design, start, size)) for start, size in blocks)
    random, dimensions = np.random.default_rng([design.settings.seed, chunk]), len(design.varying)
    if design.settings.sampling == "sobol" and dimensions:
        sobol = Sobol(dimensions, design.chunk_size, random)
        return ((size, at_probabilities(design, sobol.points(start - first, size))) for start, size in blocks)
    return ((size, at_probabilities(design, random.random((dimensions, size)))) for _, size in blocks)
