"""The points of scipy's scrambled Sobol sequence, made without holding the GIL as scipy does.

With scipy's own generator, a Sobol sweep of EN 1993 on two cores takes 48 % longer.
A coordinate is a whole number of BITS binary digits, until it is divided into a probability.
"""

from functools import cache

import numpy as np
from scipy.stats import qmc

from tstubmodels.core.compiled import compiler
from tstubmodels.core.declare.fields import Array

kernel = compiler()
BITS = 30


@cache
def _directions(dimensions: int, count: int) -> Array:
    """A row for each dimension. Direction k is point 2^(k+1) − 1 of the unscrambled sequence."""
    sequence = qmc.Sobol(dimensions, scramble=False, bits=BITS).fast_forward(1)
    directions = np.empty((dimensions, count), dtype=np.int64)
    for k in range(count):
        directions[:, k] = sequence.fast_forward(2**k - 1).random(1)[0] * 2**BITS
    return directions


@kernel
def _scrambled(directions: Array, shift: Array, matrices: Array) -> tuple[Array, Array]:
    """The first point and the directions. Each digit of these is flipped by a random choice of those before it."""
    first, scrambled = np.zeros(len(directions), dtype=np.int64), directions.copy()
    for dimension in range(len(directions)):
        for digit in range(BITS):
            first[dimension] |= shift[dimension, digit] << digit
            for earlier in range(digit):
                is_chosen = matrices[dimension, digit, earlier]
                for k in range(directions.shape[1]):
                    flip = is_chosen & directions[dimension, k] >> (BITS - 1 - earlier)
                    scrambled[dimension, k] ^= flip << (BITS - 1 - digit)
    return first, scrambled


@kernel
def _points(first: Array, directions: Array, start: int, size: int) -> Array:
    """Point i is the first, with the direction of each bit in the Gray code of i added without carry."""
    points = np.empty((len(first), size))
    for dimension in range(len(first)):
        point, steps = first[dimension], directions[dimension]
        for bit in range(len(steps)):
            if (start ^ start >> 1) >> bit & 1:
                point ^= steps[bit]
        points[dimension, 0] = point / 2**BITS
        for i in range(1, size):
            bit = 0
            while not (start + i) >> bit & 1:  # the one bit in which the code differs from the last
                bit += 1
            point ^= steps[bit]
            points[dimension, i] = point / 2**BITS
    return points


class Sobol:
    """The first `length` points of `qmc.Sobol(dimensions, rng=random)`."""

    def __init__(self, dimensions: int, length: int, random: np.random.Generator) -> None:
        (own,) = random.spawn(1)
        shift = own.integers(2, size=(dimensions, BITS), dtype=np.uint32)
        matrices = own.integers(2, size=(dimensions, BITS, BITS), dtype=np.uint32)
        directions = _directions(dimensions, (length - 1).bit_length())
        self._first, self._directions = _scrambled(directions, shift, matrices)

    def points(self, start: int, size: int) -> Array:
        """A row of probabilities for each dimension."""
        return _points(self._first, self._directions, start, size)
