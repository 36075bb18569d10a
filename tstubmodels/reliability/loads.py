"""The factored load of a design, and the load that really acts. The nominal permanent load is 1."""

import numpy as np
from scipy.special import log_ndtr

from tstubmodels.config.sections.reliability import Load, Loads
from tstubmodels.core.declare.fields import Array


def lognormal(mean: Array | float, cov: Array | float) -> tuple[Array, Array]:
    """The mean and the standard deviation of the logarithm."""
    variance = np.log1p(np.square(cov))
    return np.log(mean) - variance / 2, np.sqrt(variance)


def load_at(load: Load, u: Array) -> Array:
    """The load over its nominal value, at the probability Φ(u).

    scipy.stats would go through Φ(u), which rounds to 1 in the far tail. It is also several times slower.
    """
    if load.distribution == "normal":
        return load.bias * (1 + load.cov * u)
    if load.distribution == "lognormal":
        mu, sigma = lognormal(load.bias, load.cov)
        return np.exp(mu + sigma * u)
    return load.bias * (1 - load.cov * np.sqrt(6) / np.pi * (np.euler_gamma + np.log(-log_ndtr(u))))


def random_loads(loads: Loads) -> dict[str, Load]:
    found = {"permanent": loads.permanent, "variable": loads.variable}
    return found | ({"effect": loads.effect} if loads.effect else {})


def factored_load(loads: Loads, ratios: Array) -> Array:
    return np.max([permanent + variable * ratios for permanent, variable in loads.combinations], axis=0)


def acting_load(loads: Loads, ratios: Array, u: Array) -> Array:
    """`u` has a row for each of the `random_loads`."""
    total = load_at(loads.permanent, u[0]) + ratios * load_at(loads.variable, u[1])
    return total * load_at(loads.effect, u[2]) if loads.effect else total
