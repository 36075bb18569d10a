"""Descriptive statistics of a sample of γ, some of which may be lower bounds."""

import numpy as np
from scipy import stats

from tstubmodels.core.fields import Array
from tstubmodels.stats.bootstrap import LEAST_SAMPLE, Bootstrap

SMALL_SAMPLE = 10
_SHAPIRO_MOST = 5000  # beyond this its p-value is not reliable


def _mean_and_cov(gamma: Array, axis: int = -1) -> Array:
    mean = gamma.mean(axis=axis)
    return np.stack([mean, gamma.std(axis=axis, ddof=1) / mean])


def censored_lognormal(gamma: Array, stopped: Array) -> tuple[float, float]:
    """Maximum-likelihood mean and CoV of a lognormal γ. NaN without two different failures."""
    if len(np.unique(gamma[~stopped])) < 2:
        return np.nan, np.nan
    mu, sigma = stats.norm.fit(stats.CensoredData.right_censored(np.log(gamma), stopped))
    return np.exp(mu + sigma**2 / 2), np.sqrt(np.expm1(sigma**2))


def describe(gamma: Array, stopped: Array, bootstrap: Bootstrap) -> dict[str, float]:
    """What a sample is too small for is NaN: a spread needs two specimens, and an interval or a test three."""
    n = len(gamma)
    sd = gamma.std(ddof=1) if n > 1 else np.nan
    low = high = np.full(2, np.nan)
    lognormal_p = np.nan
    if n >= LEAST_SAMPLE:
        low, high = bootstrap.interval(_mean_and_cov, gamma)
        tested = np.log(gamma[:: -(-n // _SHAPIRO_MOST)])
        lognormal_p = stats.shapiro(tested).pvalue if np.ptp(tested) > 1e-12 else np.nan
    censored_mean, censored_cov = censored_lognormal(gamma, stopped)
    return {
        "n": n,
        "mean": gamma.mean(),
        "sd": sd,
        "cov": sd / gamma.mean(),
        "min": gamma.min(),
        "max": gamma.max(),
        "share_below_1": (gamma < 1).mean(),
        "mean_low": low[0],
        "mean_high": high[0],
        "cov_low": low[1],
        "cov_high": high[1],
        "lognormal_p": lognormal_p,
        "small_sample": n < SMALL_SAMPLE,
        "n_stopped": int(stopped.sum()),
        "censored_mean": censored_mean,
        "censored_cov": censored_cov,
    }


def trend(x: Array, gamma: Array, confidence: float) -> dict[str, float] | None:
    """The least-squares line of γ on x, with a Student interval of its slope. None if x does not vary."""
    if len(x) < LEAST_SAMPLE or np.ptp(x) <= 1e-9 * np.abs(x).max():
        return None
    line = stats.linregress(x, gamma)
    half = np.nan_to_num(line.stderr) * stats.t.ppf((1 + confidence) / 2, len(x) - 2)
    return {
        "n": len(x),
        "intercept": line.intercept,
        "slope": line.slope,
        "slope_low": line.slope - half,
        "slope_high": line.slope + half,
        "significant": abs(line.slope) > half,
    }


def trend_band(x: Array, gamma: Array, at: Array, confidence: float) -> Array:
    """Half the width of the interval of that line, at the given x."""
    line = stats.linregress(x, gamma)
    t = stats.t.ppf((1 + confidence) / 2, len(x) - 2)
    return t * np.nan_to_num(line.stderr) * np.sqrt(x.var() + (at - x.mean()) ** 2)
