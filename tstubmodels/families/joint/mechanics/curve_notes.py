"""What a user must know before a joint's curve goes into a frame analysis."""

from collections.abc import Callable, Mapping
from typing import Any

from tstubmodels.core.declare.model import Model
from tstubmodels.families.joint.mechanics.curve_constants import MEASURED

WORDS = {
    "moment": "peak moment",
    "plastic_moment": "plastic moment",
    "rotational_stiffness": "stiffness",
    "rotation": "rotation capacity, tests since 1996",
}
_ROTATIONS = "Joints in tests failed at much smaller or much larger rotations than curves of this kind predict."
_NO_COLUMN = "The web panel's shear is not included, because this joint has no column."
PANEL = {
    "one-sided": "The web panel's shear is included. Do not add a panel spring to the frame.",
    "two-sided": "The web panel's shear is not included, because the two moments are taken as equal. "
    "If they differ, add a panel spring to the frame.",
    "splice": f"{_NO_COLUMN} The spring is for both end plates together.",
    "rigid-base": _NO_COLUMN,
}


def notes_on(curve: Callable[..., Any], model: Model, branches: Mapping[str, str]) -> list[str]:
    """The notes hold only for the function `curve`, and the errors only for a shipped model with its own options."""
    if model.curve is not curve:
        return []
    notes = [PANEL[branches["configuration"]]]
    if "rotation" in model.quantities:
        notes.append(_ROTATIONS)
    if model.name in MEASURED and not model.base:
        errors = "; ".join(f"{WORDS[q]} {mean:.2f} (CoV {cov} %)" for q, (_, mean, cov) in MEASURED[model.name].items())
        tests = "the monotonic tests of flush end plates in the SRConED database, with partial factors of 1"
        return [*notes, f"Measured error, as the mean of test / predicted over {tests}: {errors}."]
    return [*notes, "The error of this model is not recorded here. Compare it with tests before you use the spring."]
