"""The curves here are made from formulas, so the right values are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.coupons import mild_steel, rounded_steel
from tstubmodels.curves.coupon import mean_material, reduce_coupon
from tstubmodels.curves.material import Material


def test_a_plateau_gives_the_lower_yield_stress_not_the_upper():
    coupon = reduce_coupon(*mild_steel(f_y=300, f_u=450, upper_yield=330))
    assert coupon.has_plateau
    assert coupon.material[:2] == approx((300, 450), rel=0.002)
    assert coupon.material.eps_h == approx(0.02, rel=0.15)
    assert approx(205_000, rel=0.001) == coupon.material.E


def test_a_rounded_curve_gives_the_proof_stress():
    coupon = reduce_coupon(*rounded_steel(f_y=740, f_u=820))  # Ramberg and Osgood's law defines f_y as that
    assert not coupon.has_plateau
    assert coupon.material[:2] == approx((740, 820), rel=0.002)


def test_an_upper_yield_point_is_not_the_tensile_strength():
    assert reduce_coupon(*mild_steel(f_y=700, f_u=730, upper_yield=745)).material.f_u == approx(730, rel=0.002)


def test_a_planted_law_is_found():
    law = Material(f_y=320, f_u=480, eps_h=0.0015, eps_m=0.09, E=210_000)
    true_strain = np.linspace(0, 0.09, 3000)
    true_stress = np.minimum(210_000 * true_strain, 320 + (480 * np.exp(0.09) - 320) * (true_strain - 0.0015) / 0.0885)
    necked = np.r_[np.expm1(true_strain), 0.11, 0.12], np.r_[true_stress * np.exp(-true_strain), 460, 400]
    found = reduce_coupon(*necked).material
    assert (found.f_u, found.eps_m, found.E_h) == approx((480, 0.09, law.E_h), rel=0.03)


@pytest.mark.parametrize("steel", [mild_steel, rounded_steel])
def test_a_crosshead_gives_the_same_strengths_but_no_modulus(steel):
    strain, stress = steel()
    exact, soft = reduce_coupon(strain, stress), reduce_coupon(0.003 + strain + stress / 25_000, stress)
    assert not soft.has_slope_of_steel
    assert soft.material.E == 210_000
    assert soft.material[:2] == approx(exact.material[:2], rel=0.002)
    assert soft.material.eps_m == approx(exact.material.eps_m, rel=0.02)
    assert approx(205_000, rel=0.01) == mean_material([exact, soft]).E


@given(st.sampled_from([mild_steel, rounded_steel]), st.floats(235, 960), st.floats(1.05, 1.6), st.integers(0, 99))
def test_noise_and_the_spacing_of_points_change_little(steel, f_y, ratio, seed):
    strain, stress = steel(f_y=f_y, f_u=ratio * f_y)
    random = np.random.default_rng(seed)
    some = random.random(len(strain)) < 0.5
    law = reduce_coupon(strain[some], stress[some] + random.normal(0, 0.001 * f_y, some.sum())).material
    assert law.f_y == approx(f_y, rel=0.015)
    assert law.f_u == approx(stress[some].max(), rel=0.005)  # the points at the peak may be among those left out
    assert law.engineering_stress(np.linspace(0, 0.5, 2000)).max() == approx(law.f_u, rel=0.002)


def test_an_unloading_loop_and_a_spike_change_nothing():
    strain, stress = mild_steel()
    at, share = np.searchsorted(strain, 0.05), np.r_[np.linspace(1, 0.1, 20), np.linspace(0.1, 1, 20)]
    looped = (
        np.insert(strain, at, strain[at] - (1 - share) * stress[at] / 205_000),
        np.insert(stress, at, share * stress[at]),
    )
    looped[1][at + 80] = 2000
    assert reduce_coupon(*looped).material == approx(reduce_coupon(strain, stress).material, rel=0.01)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x, y: (100 * x, y), "per cent"),
        (lambda x, y: (x / 100, y), "Check the units"),
        (lambda x, y: (x[y < 250], y[y < 250]), "hardly passes the yield point"),
        (lambda x, y: (x[x > 0.01], y[x > 0.01]), "starts under load"),
    ],
)
def test_a_record_that_is_no_whole_test_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        reduce_coupon(*change(*mild_steel()))
