"""Design models for bolted steel connections, compared with laboratory tests.

The names in `__all__` are the public interface. Every submodule is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from tstubmodels.config.shipped import WORKFLOW
from tstubmodels.core.declare.fields import Field, Output
from tstubmodels.core.declare.model import Limit, Model, governing
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.predict import predict, predict_curve
from tstubmodels.reliability.required_size import required_size

if TYPE_CHECKING:
    from tstubmodels.notebook.functions import plot_ratios, ratios, read_tests, summarise

__all__ = [
    "WORKFLOW",
    "Field",
    "InputError",
    "Limit",
    "Model",
    "Output",
    "governing",
    "plot_ratios",
    "predict",
    "predict_curve",
    "ratios",
    "read_tests",
    "required_size",
    "summarise",
]


def __getattr__(name: str) -> Any:
    """The notebook's functions come on first use, because they bring pandas with them."""
    if name in __all__:
        return getattr(importlib.import_module("tstubmodels.notebook.functions"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
