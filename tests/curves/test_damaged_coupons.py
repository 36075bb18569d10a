"""Coupons from known laws, damaged as real records are. Each value must be right, or empty with its reason."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.coupons import E, mild_steel, rounded_steel, stainless_steel
from tstubmodels.curves.coupon import reduce_coupon


def with_rounded_knee(f_y, f_u):
    """The plateau starts only at 0.6 % of plastic strain."""
    strain, stress = mild_steel(f_y, f_u)
    on_knee = f_y * (1 - 0.25 * (1 - np.clip((strain - 0.75 * f_y / E) / 0.006, 0, 1)) ** 2)
    return strain, np.where(strain < 0.02, np.minimum(stress, on_knee), stress)


LAWS = {
    "mild": (mild_steel, (235, 460), (1.15, 1.6)),
    "rounded knee": (with_rounded_knee, (235, 460), (1.25, 1.6)),
    "high strength": (rounded_steel, (690, 960), (1.06, 1.2)),
    "stainless": (stainless_steel, (220, 500), (1.5, 2.6)),
}


@st.composite
def coupons(draw):
    law, strengths, ratios = LAWS[draw(st.sampled_from(list(LAWS)))]
    f_y, random = draw(st.floats(*strengths)), np.random.default_rng(draw(st.integers(0, 999)))
    f_u = f_y * draw(st.floats(*ratios))
    return f_y, f_u, *law(f_y, f_u), random


def noisy(strain, stress, random):
    return strain + random.normal(0, 3e-6, len(strain)), stress + random.normal(0, 0.4, len(stress))


def point(strain, stress, random):
    """Well after yield, and well before the peak."""
    return int(np.searchsorted(strain, random.uniform(0.2, 0.4) * strain[stress.argmax()]))


def removed(strain, stress, random):
    return np.where(np.arange(len(strain)) < point(strain, stress, random), strain, np.nan), stress


def frozen(strain, stress, random):
    return np.minimum(strain, strain[point(strain, stress, random)]), stress


def zeroed(strain, stress, random):
    return strain * (np.arange(len(strain)) < point(strain, stress, random)), stress


def slipping(strain, stress, random):
    elastic = int(np.argmax(stress > 0.3 * stress.max()))
    at = random.choice([elastic, point(strain, stress, random)])
    size = random.uniform(0.001, 0.004) * (1 if at == elastic else 3)
    return strain + (np.arange(len(strain)) >= at) * size * random.choice([-1, 1] if at == elastic else [-1]), stress


def stopped(strain, stress, random):
    end, share = point(strain, stress, random), np.linspace(1, 0, 15)[1:]
    return np.r_[strain[: end + 1], strain[end] - (1 - share) * stress[end] / E], np.r_[
        stress[: end + 1], share * stress[end]
    ]


def cut_off(strain, stress, random):
    end = point(strain, stress, random)
    return strain[:end], stress[:end]


def spiked(strain, stress, random):
    record = [strain.copy(), stress.copy()]
    channel, at = random.integers(2), random.integers(20, stress.argmax())
    record[channel][at] += random.choice([-1, 1]) * (0.02, 400)[channel]
    return record


def offset(strain, stress, random):
    return np.r_[0, strain + random.choice([-0.004, 0.004])], np.r_[0, stress]


def cyclic(strain, stress, random):
    """Masing's rule gives the reversed branch."""
    end = int(np.searchsorted(strain, 0.0195))
    x, y = strain[:end], stress[:end]
    return np.r_[x, x[-1] - 2 * x, -x[-1] + 2 * x], np.r_[y, y[-1] - 2 * y, -y[-1] + 2 * y]


@given(coupons())
def test_a_sound_record_with_noise_is_read_right_and_in_silence(coupon):
    f_y, f_u, strain, stress, random = coupon
    found = reduce_coupon(*noisy(strain, stress, random))
    assert not found.notes
    assert found.material[:2] == approx((f_y, f_u), rel=0.01)
    assert approx(E, rel=0.02) == found.material.E


@pytest.mark.parametrize(
    ("damage", "has_f_u", "has_law", "said"),
    [
        (removed, True, False, "the strain stops"),
        (frozen, True, False, "the strain stops"),
        (zeroed, True, False, "the strain stops"),
        (slipping, True, True, "slips"),
        (stopped, False, False, "ends before the coupon necks"),
        (cut_off, False, False, "ends before the coupon necks"),
        (spiked, True, True, "spikes"),
        (offset, True, True, ""),
        (cyclic, False, False, "cyclic"),
    ],
)
@settings(max_examples=40)
@given(coupon=coupons(), has_noise=st.booleans())
def test_a_damaged_record_is_read_right_or_named(damage, has_f_u, has_law, said, coupon, has_noise):
    f_y, f_u, strain, stress, random = coupon
    # A first loading that ends on a late plateau shows no plateau, and rightly gives the proof stress.
    assume(damage is not cyclic or not 0.8 < np.interp(0.004, strain, stress) / f_y < 0.96)
    sound = reduce_coupon(strain, stress).material
    record = noisy(strain, stress, random) if has_noise else (strain, stress)
    found = reduce_coupon(*damage(*record, random))
    assert found.material.f_y == approx(f_y, rel=0.015)
    assert found.material.f_u == approx(f_u if has_f_u else np.nan, rel=0.01, nan_ok=True)
    assert found.material.E_h == approx(sound.E_h if has_law else np.nan, rel=0.1, nan_ok=True)
    assert said in " ".join(found.notes)


@given(st.floats(220, 500), st.floats(1.4, 2.6), st.floats(5, 14))
def test_a_rounded_curve_gives_its_modulus_and_its_exponent(f_y, ratio, n):
    found = reduce_coupon(*stainless_steel(f_y, ratio * f_y, n))
    assert (found.material.E, found.material.f_y, found.n) == approx((E, f_y, n), rel=0.01)
