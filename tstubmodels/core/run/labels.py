"""Turn the codes of labelled outputs into words."""

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model, in_words
from tstubmodels.core.run.evaluate import outputs_of


def _distinct(codes: Array) -> tuple[list[int], Array]:
    """Codes that include all that occur, and each row's place among them. Only large codes are worth a sort."""
    if (greatest := int(codes.max(initial=0))) < 256:
        return list(range(greatest + 1)), codes
    distinct, places = np.unique(codes, return_inverse=True)
    return distinct.tolist(), places.reshape(codes.shape)


def decode(model: Model, name: str, values: Array) -> Array:
    """An output with its codes replaced by words."""
    if values.dtype.kind == "f":
        return values
    if name == "outside_range":
        codes, places = _distinct(values)
        labels, values = tuple(in_words(model.limits_in(code)) for code in codes), places
    else:
        labels = outputs_of(model)[name].labels
    if not labels:
        return values
    if name == "mode":  # only as wide as the modes that occur, because these strings cost more time than the model
        return np.array(labels[: values.max(initial=0) + 1]).take(values)
    if values.size and values.min() == values.max():  # a note that is the same in every row is stored once
        return np.broadcast_to(np.array(labels[values.flat[0]], dtype=object), values.shape)
    return np.array(labels, dtype=object).take(values)
