"""Turn the codes of labelled outputs into words."""

import numpy as np

from tstubmodels.core.evaluate import BLOCK, outputs_of
from tstubmodels.core.fields import Array
from tstubmodels.core.model import Model


def _broken(model: Model, code: int) -> str:
    return "; ".join(limit.text for bit, limit in enumerate(model.limits) if code & (1 << bit))


def decode(model: Model, name: str, values: Array) -> Array:
    """An output with its codes replaced by words."""
    if name == "outside_range":
        texts = [_broken(model, code) for code in range(values.max(initial=0) + 1)]
        return _notes(np.array(texts, dtype=object), values)
    labels = outputs_of(model)[name].labels
    if not labels:
        return values
    if name == "mode":  # no wider than the modes that occur, because these strings cost more than the model
        return _look_up(np.array(labels[: values.max(initial=0) + 1]), values)
    return _notes(np.array(labels, dtype=object), values)


def _notes(labels: Array, codes: Array) -> Array:
    """A note that is the same in every row is stored once."""
    if codes.size and codes.min() == codes.max():
        return np.broadcast_to(np.array(labels[codes.flat[0]], dtype=object), codes.shape)
    return _look_up(labels, codes)


def _look_up(labels: Array, codes: Array) -> Array:
    """In blocks, because `take` first widens all the codes to 64 bits."""
    found = np.empty(len(codes), dtype=labels.dtype)
    for start in range(0, len(codes), BLOCK):
        labels.take(codes[start : start + BLOCK], out=found[start : start + BLOCK], mode="clip")
    return found
