"""The reduction of curves whose answer is known."""

import numpy as np
import pytest
from pytest import approx

from tstubmodels.stats.curve import reduce_curve


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_curve_reduction_ignores_a_spike_and_an_unloading_cycle():
    path = np.concatenate([np.linspace(0, 10, 1000), np.linspace(10, 9, 100), np.linspace(9, 21.5, 1250)])
    reached = np.maximum.accumulate(path)
    force = np.interp(reached, [0, 1.5, 21.5], [0, 150, 250]) - 100 * (reached - path)
    force[500] = 900
    assert reduce_curve(path, force) == approx((100, 150, 250, 21.5), rel=0.01)
    assert np.isnan(reduce_curve(path, 5 * path).plastic)


def test_noise_and_an_offset_in_the_displacement_do_not_bias_the_reduction(random):
    path = np.linspace(0, 21.5, 5000)
    force = np.interp(path, [0, 1.5, 21.5], [0, 150, 250])
    found = np.mean([reduce_curve(20 + path + random.normal(0, 0.1, 5000), force) for _ in range(30)], axis=0)
    assert found[:2] == approx([100, 150], rel=0.02)
