"""Small helpers for numpy on long arrays."""

from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import Array

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")  # for numpy


def uniform(condition: Any) -> Array:
    """One truth value in place of an array of them, if all cases agree."""
    condition = np.asarray(condition)
    if condition.ndim and (condition.all() or not condition.any()):
        return np.asarray(condition.all())
    return condition


def where(condition: Any, if_true: Any, if_false: Any) -> Array:
    """Like `np.where`. If the condition is the same in all cases, it returns that side without copying it."""
    condition = uniform(condition)
    if condition.ndim:
        return np.where(condition, if_true, if_false)
    return np.asarray(if_true if condition else if_false)


def keep_freed_memory() -> None:
    """Freeing one large array makes glibc keep freed memory, rather than fetch new pages for each temporary.

    Without this, a sweep of EN 1993 takes twice as long."""
    np.empty(32_000_000, dtype=np.uint8)
