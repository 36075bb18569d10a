"""Two savings that numpy does not make by itself on long arrays."""

from typing import Any

import numpy as np

from tstubmodels.core.fields import Array


def uniform(condition: Any) -> Array:
    """One truth value in place of an array of them, if all cases agree."""
    condition = np.asarray(condition)
    if condition.ndim and (condition.all() or not condition.any()):
        return np.asarray(condition.all())
    return condition


def where(condition: Any, if_true: Any, if_false: Any) -> Array:
    """`np.where`, but if all cases agree it gives that side itself, which is neither copied nor broadcast."""
    condition = uniform(condition)
    if condition.ndim:
        return np.where(condition, if_true, if_false)
    return np.asarray(if_true if condition else if_false)


def keep_freed_memory() -> None:
    """Freeing one large array makes glibc keep freed memory, rather than fetch new pages for each temporary."""
    np.empty(32_000_000, dtype=np.uint8)
