"""Descriptive statistics of a sample of γ. Some of the values may be lower bounds."""

import math

import numpy as np
from scipy import stats
from scipy.special import erfcx

from tstubmodels.core.declare.fields import Array
from tstubmodels.stats.pivots import LEAST_SAMPLE, Intervals, has_enough, normal_draws, units_of

SMALL_SAMPLE = 10
_MOST_STEPS = 20_000
_SHAPIRO_MOST = 5000  # the Shapiro–Wilk p-value is not reliable for larger samples


def censored_lognormal(gamma: Array, lower_bound: Array) -> tuple[float, float]:
    """Maximum-likelihood mean and CoV of a lognormal γ. NaN unless at least two failed specimens have different γ."""
    if len(np.unique(gamma[~lower_bound])) < 2:
        return np.nan, np.nan
    failed, bounds = np.log(gamma[~lower_bound]), np.log(gamma[lower_bound])
    mu, sigma = np.log(gamma).mean(), np.log(gamma).std()
    for _ in range(_MOST_STEPS):  # EM algorithm: each lower bound is replaced by its conditional mean and variance
        z = (bounds - mu) / sigma
        hazard = np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))
        means, variances = mu + sigma * hazard, sigma**2 * (1 + z * hazard - hazard**2)
        values, before = np.concatenate([failed, means]), (mu, sigma)
        mu, sigma = values.mean(), np.sqrt(values.var() + variances.sum() / len(values))
        if math.dist(before, (mu, sigma)) < 1e-10:
            break
    return np.exp(mu + sigma**2 / 2), np.sqrt(np.expm1(sigma**2))


def _lognormal_p(log_gamma: Array, programmes: Array | None) -> float:
    """The Shapiro–Wilk p-value. With several programmes, it uses contrasts within each, as these are independent."""
    if programmes is not None:
        groups = [log_gamma[programmes == name] for name in np.unique(programmes)]
        log_gamma = np.concatenate([_helmert_contrasts(group) for group in groups])
    if len(log_gamma) < LEAST_SAMPLE or np.ptp(log_gamma) < 1e-12:
        return np.nan
    return stats.shapiro(log_gamma[:: math.ceil(len(log_gamma) / _SHAPIRO_MOST)]).pvalue


def _helmert_contrasts(values: Array) -> Array:
    """Each value minus the mean of the values before it, scaled to have the same variance as the values."""
    before = np.arange(1, len(values))
    return (values[1:] - np.cumsum(values)[:-1] / before) * np.sqrt(before / (before + 1))


def mean_and_cov_intervals(log_gamma: Array, programmes: Array | None, intervals: Intervals) -> dict[str, float]:
    ends = (np.nan,) * 4
    if has_enough(len(log_gamma), programmes):
        mean, variance = normal_draws(units_of(log_gamma, programmes), intervals)
        with np.errstate(over="ignore"):  # with few tests and a large scatter, the upper end is infinite
            of_mean = np.exp(intervals.ends(mean + variance / 2))
            ends = (*of_mean, *np.sqrt(np.expm1(intervals.ends(variance))))
    return dict(zip(("mean_low", "mean_high", "cov_low", "cov_high"), ends, strict=True))


def describe(gamma: Array, lower_bound: Array, intervals: Intervals, programmes: Array | None) -> dict[str, float]:
    """A statistic is NaN if the sample is too small for it. Without `programmes`, the tests count as independent."""
    n, log_gamma = len(gamma), np.log(gamma)
    sd = gamma.std(ddof=1) if n > 1 else np.nan
    censored_mean, censored_cov = censored_lognormal(gamma, lower_bound)
    return {
        "n": n,
        "mean": gamma.mean(),
        "sd": sd,
        "cov": sd / gamma.mean(),
        "min": gamma.min(),
        "max": gamma.max(),
        "share_below_1": (gamma < 1).mean(),
        **mean_and_cov_intervals(log_gamma, programmes, intervals),
        "lognormal_p": _lognormal_p(log_gamma, programmes),
        "small_sample": n < SMALL_SAMPLE,
        "censored_mean": censored_mean,
        "censored_cov": censored_cov,
    }


def variance_components(log_gamma: Array, programmes: Array) -> tuple[float, float]:
    """The standard deviations within and between programmes, by one-way analysis of variance."""
    _, index, sizes = np.unique(programmes, return_inverse=True, return_counts=True)
    n, count = len(log_gamma), len(sizes)
    if n == count:  # with one test in each programme, the two cannot be separated
        return np.nan, np.nan
    means = np.bincount(index, log_gamma) / sizes
    within = ((log_gamma - means[index]) ** 2).sum() / (n - count)
    if count == 1:
        return np.sqrt(within), np.nan
    of_means = (sizes * (means - log_gamma.mean()) ** 2).sum() / (count - 1)
    typical_size = (n - (sizes**2).sum() / n) / (count - 1)
    return np.sqrt(within), np.sqrt(max(of_means - within, 0) / typical_size)
