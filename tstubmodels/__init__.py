"""Design models for bolted steel connections, compared with laboratory tests.

The names in `__all__` are the public interface. Every submodule is internal.
"""

from tstubmodels.core.errors import InputError
from tstubmodels.core.fields import Field, Output
from tstubmodels.core.model import Limit, Model, governing
from tstubmodels.core.predict import predict, predict_curve

__all__ = ["Field", "InputError", "Limit", "Model", "Output", "governing", "predict", "predict_curve"]
