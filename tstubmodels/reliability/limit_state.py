"""The limit state of a design whose factored resistance just equals its factored load."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tstubmodels.config.sections.reliability import Reliability
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.run.labels import decode
from tstubmodels.reliability.cases import Cases
from tstubmodels.reliability.form import DesignPoints, design_points
from tstubmodels.reliability.loads import acting_load, factored_load, lognormal, random_loads
from tstubmodels.reliability.resistance import correlated, factors_at


@dataclass(frozen=True)
class LimitState:
    """A problem is one case at one load ratio. Its variables are the model error, the random inputs and the loads."""

    entry: Reliability
    cases: Cases
    # Each of these has a value for each problem. `mu` and `sigma` are those of the logarithm of the model error.
    case: Array
    load_ratio: Array
    mu: Array
    sigma: Array

    @classmethod
    def of(cls, entry: Reliability, cases: Cases, ratios: Array, mean: float, cov: float) -> "LimitState":
        case, ratio = np.repeat(np.arange(len(cases)), len(ratios)), np.tile(ratios, len(cases))
        mu, sigma = lognormal(mean, cov)
        return cls(entry, cases, case, ratio, np.full(len(case), mu), np.full(len(case), sigma))

    @cached_property
    def variables(self) -> list[str]:
        return ["model_error", *(one.name for one in self.cases.real.inputs), *random_loads(self.entry.loads)]

    @cached_property
    def of_inputs(self) -> slice:
        return slice(1, 1 + len(self.cases.real.inputs))

    @cached_property
    def design_resistance(self) -> Array:
        return self.cases.resistance[self.case] * (self.entry.phi or 1 / self.entry.factor)

    @cached_property
    def _permanent_load(self) -> Array:
        """Its nominal value."""
        return self.design_resistance / factored_load(self.entry.loads, self.load_ratio)

    def _factors(self, u: Array, cases: Array) -> list[Array]:
        inputs = self.cases.real.inputs
        return factors_at(inputs, correlated(inputs, u[self.of_inputs], self.entry.correlation), cases)

    def margin(self, u: Array, problems: Array) -> Array:
        """ln(resistance / load). It is nearly linear in u, and a factor on the resistance only shifts it."""
        cases = self.case[problems]
        resistance = self.cases.real.resistance(cases, self._factors(u, cases))
        load = acting_load(self.entry.loads, self.load_ratio[problems], u[self.of_inputs.stop :])
        load = np.maximum(load, 1e-12) * self._permanent_load[problems]  # a normal load can be negative
        return self.mu[problems] + self.sigma[problems] * u[0] + np.log(resistance / load)

    def form(self, target: float | None = None) -> DesignPoints:
        return design_points(self.margin, len(self.variables), len(self.case), target)

    def factor_for(self, margin: Array) -> Array:
        """The φ or γ_M that takes this much from the margin."""
        return self.entry.factor * np.exp(margin if self.entry.phi else -margin)

    def sensitivities(self, points: DesignPoints) -> Array:
        """α as EN 1990 uses it: a variable's design value has the probability Φ(−α β). So a load has α < 0.

        For correlated variables, this does not depend on their order, as the direction of u would.
        """
        z = points.u.copy()
        for row, values in enumerate(correlated(self.cases.real.inputs, z[self.of_inputs], self.entry.correlation)):
            z[self.of_inputs.start + row] = values
        with np.errstate(invalid="ignore"):
            return -z / (np.sign(points.beta) * np.linalg.norm(points.u, axis=0)) + 0.0  # this turns −0 into 0

    def mode_at(self, u: Array) -> Array:
        real = self.cases.real
        codes = real.evaluate(self.case, self._factors(u, self.case), ["mode"]).outputs["mode"]
        return decode(real.model, "mode", np.broadcast_to(codes, self.case.shape))
