"""What a family declares so that its specimens can be simulated. It is in `fe/laboratory.py` of its folder."""

import importlib
import importlib.util
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, NoReturn

from tstubmodels.core.declare.family import FAMILY_PACKAGE, Channel, Curves, Piece, shipped_families
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.fe.solid import Solid

Inputs = Mapping[str, float]  # fields, in N, mm and MPa
Curve = Mapping[str, Array]  # by channel


class Accuracy(NamedTuple):
    """Of γ = test / simulated, on tests that no setting was fitted to."""

    n: int
    mean: float
    cov: float


class Strength(NamedTuple):
    """The loads on the whole specimen at which one part yields and breaks."""

    yields: float
    breaks: float


@dataclass(frozen=True)
class Laboratory:
    """A simulation takes many seconds, so it is a job with a stored result, and not a model that can be called.

    `declaration` gives it a name, inputs, outputs and modes, so that tables and figures can show it beside the models.
    """

    declaration: Model
    recipe: int  # stored results are found by this number. Raise it with every change that changes a result.
    refusal: Callable[[Sequence[Piece], Inputs], str]  # why a specimen cannot be simulated, or ""
    solid: Callable[[Inputs, Array | None, str, bool], Solid]  # of inputs, coupon, mesh, and whether it is elastic
    fracture_strains: Callable[..., dict[str, float]]  # of inputs and the options: each gauge's reading at failure
    elastic_parts: Callable[[Inputs], dict[str, Strength]]  # the mesh keeps these elastic, so formulas limit them
    mode: Callable[[str, Curve], str]  # of the gauge or part that broke, and the curve and readings up to then
    further_kinds: Mapping[str, str]  # of the `further_results` of its family's curve, and of its own
    seconds: Callable[[Inputs, str], float]  # a typical time to failure, for inputs and a mesh
    accuracy: Mapping[str, Accuracy]  # by quantity
    further_channels: tuple[Channel, ...] = ()  # that a solid may have, beside those of the family's curve
    further_results: Callable[[Curve], dict[str, float]] = lambda _: {}  # of the curve up to failure
    # Reads the stiffness from the curve up to failure. Without it, the stiffness needs an elastic run of its own.
    stiffness: Callable[[Curve], float] | None = None
    reaches_test_end: bool = True  # a run goes on to the deformation at which its test failed, for a refit
    caveat: str = ""  # follows the figures of accuracy, wherever they are quoted

    @property
    def axes(self) -> Curves:
        assert self.declaration.family_spec.curve is not None
        return self.declaration.family_spec.curve

    @property
    def channels(self) -> list[Channel]:
        """All that its curves may have."""
        return [channel for channel in (*self.axes.channels, *self.further_channels) if channel.is_recorded]

    @property
    def kinds(self) -> dict[str, str]:
        """Of all results."""
        of_curve = (self.axes.peak, self.axes.plastic, self.axes.deformation, self.axes.stiffness)
        return {name: self.declaration.family_spec.quantity(name).kind for name in of_curve} | dict(self.further_kinds)

    @property
    def accuracy_note(self) -> str:
        figures = "; ".join(
            f"{quantity.replace('_', ' ')} {mean:.2f} with a CoV of {100 * cov:.0f} % (n = {n})"
            for quantity, (n, mean, cov) in self.accuracy.items()
        )
        note = f"Against tests, the finite-element model has these mean ratios of measured to simulated: {figures}."
        return f"{note} {self.caveat}".strip()


def not_callable() -> NoReturn:
    """The function of a declaration."""
    raise InputError(
        "a simulation cannot be called like a model. Use `tstub simulate`, or `simulations` in the config."
    )


@cache
def laboratories() -> Mapping[str, Laboratory]:
    """By family."""
    folders = {family: f"{FAMILY_PACKAGE}.{family}.fe" for family in shipped_families()}
    found = {family: name for family, name in folders.items() if importlib.util.find_spec(name)}
    return {family: importlib.import_module(f"{name}.laboratory").LABORATORY for family, name in found.items()}
