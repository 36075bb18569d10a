"""Compile the iterative solvers with numba."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np

from tstubmodels.core.declare.fields import Array

Function = TypeVar("Function", bound=Callable[..., Any])


def compiler(*called_files: str) -> Callable[[Function], Function]:
    """A decorator that compiles a function at its first call, caches it on disk, and releases the GIL.

    numba's cache notices an edit of the function's own file only, and would keep the old code of functions that it
    calls in other files. So the contents of `called_files` go into the name of the cache entry.
    """
    digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in (__file__, *called_files))).hexdigest()

    def compile_function(function: Any) -> Any:
        function.__qualname__ += f"_{digest[:8]}"
        try:
            return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
        except RuntimeError:  # neither the package nor the home folder can be written to
            return numba.njit(nogil=True, error_model="numpy")(function)

    return compile_function


def as_rows(*columns: Any) -> Array:
    """One row per case: a single array type, so that each function is compiled once."""
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, columns)), axis=1, dtype=np.float64)
