"""The statistical methods against tables, hand calculations, and simulations whose answer is known."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tstubmodels.stats.describe import censored_lognormal, describe
from tstubmodels.stats.least_squares import Problem
from tstubmodels.stats.pivots import Intervals
from tstubmodels.stats.reliability import annex_d, fractile_factors, reliability_index, resistance_factor
from tstubmodels.stats.scores import error

# EN 1990 Tables D1 and D2 for an unknown V, at second hand. n: k_n and k_d,n.
FRACTILES = {
    1: (np.nan, np.nan), 2: (np.nan, np.nan), 3: (3.37, np.nan), 4: (2.63, 11.40), 5: (2.33, 7.85), 6: (2.18, 6.36),
    8: (2.00, 5.07), 10: (1.92, 4.51), 20: (1.76, 3.64), 30: (1.73, 3.44), 100: (1.64, 3.04),
}  # fmt: skip


@pytest.fixture
def random():
    return np.random.default_rng(0)


def plain(gamma):
    return describe(np.array(gamma), np.zeros(len(gamma), bool), Intervals(), None)


def test_fractile_factors_are_the_tables_and_follow_student_between_them():
    for n, printed in FRACTILES.items():
        assert fractile_factors(n) == approx(printed, nan_ok=True)
    for n in range(4, 100):
        assert fractile_factors(n) == approx(stats.t(n - 1).ppf([0.95, 0.999]) * np.sqrt(1 + 1 / n), rel=0.015)


def test_description_by_hand_and_for_one_specimen():
    found = plain([0.9, 1.0, 1.4])
    assert [found[name] for name in ("n", "mean", "sd", "cov", "min", "max", "share_below_1")] == approx(
        [3, 1.1, 0.07**0.5, 0.07**0.5 / 1.1, 0.9, 1.4, 1 / 3]
    )
    assert found["small_sample"] and found == plain([0.9, 1.0, 1.4])
    assert plain([1.2])["mean"] == 1.2 and np.isnan([plain([1.2])[name] for name in ("sd", "cov", "mean_low")]).all()
    assert plain([1.2] * 5)["cov"] == approx(0)


def test_a_large_sample_has_the_normal_interval_and_lognormality_is_detected(random):
    gamma = random.lognormal(0.1, 0.2, 400)
    found = plain(gamma)
    assert found["mean_high"] - found["mean_low"] == approx(2 * 1.96 * gamma.std() / 20, rel=0.07)
    assert found["cov_low"] < np.sqrt(np.expm1(0.04)) < found["cov_high"]
    assert found["lognormal_p"] > 0.05 > plain(random.uniform(0.1, 2, 400))["lognormal_p"]


def test_censoring_recovers_the_true_distribution(random):
    true, rig = random.lognormal(0.2, 0.15, 4000), random.uniform(1.0, 1.5, 4000)
    seen = np.minimum(true, rig)
    assert censored_lognormal(seen, true > rig) == approx((np.exp(0.2 + 0.15**2 / 2), 0.151), rel=0.025)
    assert seen.mean() < 0.95 * true.mean()
    assert np.isnan(censored_lognormal(seen[:3], np.array([True, True, False]))).all()


def test_annex_d_finds_the_fractiles_of_simulated_tests(random):
    r_t = random.uniform(100, 900, 200_000)
    found = annex_d(1.1 * r_t * random.lognormal(-0.005, 0.1, len(r_t)), r_t, 0.07)
    assert (found["b"], found["V_delta"]) == approx((1.1, 0.10025), rel=0.005)
    built = 1.1 * random.lognormal(-0.005, 0.1, 2_000_000) * random.lognormal(-0.00244, 0.0699, 2_000_000)
    fractiles = np.quantile(built, stats.norm.cdf([-1.64, -3.04]))
    assert (found["characteristic"], found["design"], found["gamma_M"]) == approx(
        (*fractiles, fractiles[0] / fractiles[1]), rel=0.005
    )


def test_five_tests_give_a_characteristic_value_that_one_in_twenty_falls_below(random):
    samples = random.lognormal(0, 0.08, (3000, 5))
    values = [annex_d(sample, np.ones(5), 0.0)["characteristic"] for sample in samples]
    assert stats.lognorm(0.08).cdf(values).mean() == approx(0.05, abs=0.006)


def test_resistance_factor_by_hand():
    """For D = 1 and L = 3, the factored load is 6, Q_m = 4.05 and V_Q = 0.187."""
    gamma = 1.1 + 0.11 * np.array([-1, 0, 1])
    phi = 1.155 * 6 / 4.05 * np.exp(-4 * np.hypot(0.0125**0.5, 0.187))
    assert resistance_factor(gamma, 1.05, 0.05, 4.0) == approx(phi, rel=1e-4)
    assert reliability_index(gamma, 1.05, 0.05, phi) == approx(4, rel=1e-4)


def test_held_out_errors_of_a_mean(random):
    x = random.normal(0, 1, 12)
    problem = Problem(lambda mean: x - mean, np.zeros(1), np.array([-2.0]), np.array([2.0]), np.zeros(12))
    assert error(problem.held_out(range(12))) == approx(x.std() * 12 / 11, rel=1e-3)
    crossed = np.concatenate([x[:6] - x[6:].mean(), x[6:] - x[:6].mean()])
    assert problem.held_out(np.repeat(["a", "b"], 6)) == approx(crossed, rel=1e-3)
