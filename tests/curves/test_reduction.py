"""The reduction of curves whose answer is known. Every curve here is made up."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tstubmodels.curves import envelope as record
from tstubmodels.curves import reduction
from tstubmodels.curves.reduction import reduce_curve

BILINEAR = ([0, 1.5, 21.5], [0, 150, 250])
RIGHT = (100, 150, 250, 21.5)
# The corners of each shape, whose knee is the second.
SHAPES = {
    "bilinear": BILINEAR,
    "hardening that fades": ([0, 2, 12, 24, 40, 64], [0, 200, 270, 330, 380, 410]),
    "steep hardening": ([0, 1, 8, 25, 60], [0, 100, 190, 290, 360]),
    "a plateau, then stiffening": ([0, 1, 11, 27, 30, 31], [0, 120, 130, 235, 242, 60]),
    "a short plateau": ([0, 1, 4, 20, 30], [0, 100, 102, 260, 280]),
    "perfectly plastic": ([0, 2, 30], [0, 200, 200]),
    "softening": ([0, 2, 6, 20], [0, 200, 206, 120]),
    "little ductility": ([0, 2, 5, 5.1], [0, 200, 230, 0]),
}


def traced(corners, points=2000):
    x = np.linspace(corners[0][0], corners[0][-1], points)
    return x, np.interp(x, *corners)


def values(*curve, **options):
    return reduce_curve(*curve, **options)[:4]


def cycled(amplitudes, stiffness=100.0, points=60):
    """Reversed cycles with kinematic hardening, whose envelope is BILINEAR."""
    turns = [0, *(sign * a for a in amplitudes for sign in (1, -1))]
    x = np.concatenate([np.linspace(a, b, points, endpoint=False) for a, b in itertools.pairwise(turns)])
    y = [0.0]
    for before, now in itertools.pairwise(x):
        y.append(np.clip(y[-1] + stiffness * (now - before), 5 * now - 142.5, 5 * now + 142.5))
    return x, np.array(y)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("noise", [0, 0.005])
def test_the_default_finds_the_knee(shape, noise):
    (x, y), random = traced(SHAPES[shape]), np.random.default_rng(0)
    found = reduce_curve(x + random.normal(0, 2 * noise, len(x)), y + random.normal(0, noise * y.max(), len(x)))
    knee_x, knee_y = (axis[1] for axis in SHAPES[shape])
    assert (found.stiffness, found.plastic, found.peak) == approx((knee_y / knee_x, knee_y, y.max()), rel=0.07)
    assert found.notes == []


@pytest.mark.parametrize("shape", SHAPES)
def test_ten_digitised_points_are_enough(shape):
    corners_x, corners_y = SHAPES[shape]
    x = np.union1d(corners_x, np.linspace(0, corners_x[-1], 12 - len(corners_x)))
    found = reduce_curve(x, np.interp(x, corners_x, corners_y))
    assert len(x) <= 10 and (found.stiffness, found.plastic) == approx(
        (corners_y[1] / corners_x[1], corners_y[1]), rel=0.07
    )


@pytest.mark.parametrize("sharpness", [2, 4, 10])
def test_a_rounded_knee_is_where_the_asymptotes_meet(sharpness):
    x = np.linspace(0, 40, 800)
    y = 97 * x / (1 + (97 * x / 194) ** sharpness) ** (1 / sharpness) + 3 * x  # Richard's curve
    assert reduce_curve(x, y).plastic == approx(200, rel=0.1)


@pytest.mark.parametrize("hardening", [0, 3])
@pytest.mark.parametrize("lost_preload", [120, 180])
def test_a_preload_that_is_lost_gradually_does_not_lower_the_plastic_resistance(lost_preload, hardening):
    x = np.r_[0, np.geomspace(0.01, 20, 200)]
    steep_start, to_yield = lost_preload * np.tanh(1500 * x / 400), (400 - lost_preload) * np.tanh(x / 0.9)
    assert reduce_curve(x, steep_start + to_yield + hardening * x).plastic == approx(400, rel=0.03)


def test_a_slip_is_no_knee():
    assert reduce_curve(*traced(([0, 1, 3, 4, 24], [0, 100, 102, 200, 240]))).plastic == approx(200, rel=0.05)


def test_the_other_definitions_by_hand():
    curve = traced(([0, 1, 3, 23], [0, 100, 160, 200]), 2301)
    assert reduce_curve(*curve, "eccs").plastic == approx((160 - 10 * 3) / 0.9)
    assert reduce_curve(*curve, "limit", 13).plastic == approx(180)
    knee = reduce_curve(*curve, "equal-areas").plastic
    assert knee**2 / 200 + (knee + 200) / 2 * (23 - knee / 100) == approx(50 + 260 + 3600, rel=1e-4)
    assert np.isnan(reduce_curve(*curve, "limit", 30).plastic)


def test_a_spike_and_an_unloading_are_ignored():
    path = np.concatenate([np.linspace(0, 10, 1000), np.linspace(10, 9, 100), np.linspace(9, 21.5, 1250)])
    reached = np.maximum.accumulate(path)
    force = np.interp(reached, *BILINEAR) - 100 * (reached - path)
    force[500] = 900
    assert values(path, force) == approx(RIGHT, rel=0.01)
    assert np.isnan(reduce_curve(path, 5 * path).plastic)


def test_noise_in_the_deformation_does_not_bias_the_reduction():
    (x, y), random = traced(BILINEAR, 5000), np.random.default_rng(0)
    found = np.mean([values(20 + x + random.normal(0, 0.1, 5000), y) for _ in range(30)], axis=0)
    assert found == approx(RIGHT, rel=0.02)


@given(st.floats(-50, 50).filter(lambda offset: abs(offset) > 1), st.sampled_from([1, -1]), st.floats(-4, 4))
def test_offset_sign_and_units_do_not_matter(offset, sign, power):
    x, y = traced(BILINEAR, 431)
    found = reduce_curve(sign * (x + offset) * 10**power, sign * y)
    assert found[:4] == approx((100 / 10**power, 150, 250, 21.5 * 10**power), rel=1e-6)
    assert found.notes == [reduction.ZEROED]


def test_slack_is_taken_off():
    found = reduce_curve(*traced(([0, 2.95, 4.4, 24.4], [0, 5, 150, 250])))
    assert found[:4] == approx(RIGHT, rel=0.005) and found.notes == [reduction.SLACK]


@given(st.permutations(range(14)))
def test_clicked_points_in_any_order(order):
    x = np.array([0, 0.5, 1, 1.5, 2, 4, 6, 8, 10, 12, 15, 18, 20, 21.5])[order]
    assert values(x, np.interp(x, *BILINEAR)) == approx(RIGHT)


def test_a_final_unloading_is_not_sorted_in():
    x, y = np.array([0, 0.5, 1, 1.5, 5, 10, 21.5, 20.5, 19]), np.array([0, 50, 100, 150, 167.5, 192.5, 250, 150, 0])
    assert values(x, y) == approx(RIGHT) and reduce_curve(x, y).notes == []


@pytest.mark.parametrize("points", [25, 60, 600])
def test_the_envelope_of_reversed_cycles(points):
    x, y = cycled([0.5, 0.5, 1, 2, 2, 4, 8, 8, 14, 21.5], points=points)
    assert values(x, y) == approx(RIGHT, rel=0.02)
    assert values(x, y, side=-1)[:2] == approx(RIGHT[:2], rel=0.03)
    assert reduce_curve(x, y).notes == [record.CYCLIC.format(side="positive")]
    with pytest.raises(ValueError, match="the load is reversed and opposes"):
        reduce_curve(x, -y)


def test_bearing_in_compression_is_not_the_peak():
    x, y = cycled([2, 8, 21.5])
    x, y = np.where(x < 0, x / 50, x), np.where(y < 0, 2 * y, y)
    assert values(x, y) == approx(RIGHT, rel=0.02) == values(-x, -y)


def test_a_late_start_gives_no_false_stiffness():
    x, y = traced(([0.5, 2, 4, 40], [90, 165, 200, 370]))
    assert reduce_curve(x, y).stiffness == approx(180) and reduce_curve(x, y).notes == [reduction.FROM_ORIGIN]
    for start in (0, 37):
        found = reduce_curve(x - 0.5 + start, y)
        assert np.isnan([found.stiffness, found.plastic]).all() and found.notes == [reduction.TOO_LATE]
    assert values(*traced(([0.6, 1.5, 21.5], [60, 150, 250]))) == approx(RIGHT, rel=0.005)


@given(st.lists(st.tuples(st.integers(-20, 20), st.integers(-20, 20)), min_size=5, max_size=70))
def test_any_points_give_values_or_a_remedy(points):
    x, y = np.array(points, dtype=float).T
    if np.ptp(x) and np.ptp(y):
        try:
            found = reduce_curve(x, y)
        except ValueError as error:
            assert "Change the sign" in str(error)
        else:
            assert not found.plastic > found.peak and found.peak <= np.abs(y).max()


def every_value(x, y):
    found = reduce_curve(x, y)
    others = [reduce_curve(x, y, definition, limit=3).plastic for definition in ("eccs", "equal-areas", "limit")]
    return [*found[:4], found.secant, *others]


def with_points_added(x, y, counts, seed):
    """Each straight piece gets its own number of points, crowded towards one of its ends."""
    random, index = np.random.default_rng(seed), np.arange(len(x))
    added = [
        piece + abs(random.integers(2) - random.random(count) ** random.uniform(1, 4))
        for piece, count in zip(index[:-1], itertools.cycle(counts))
    ]
    at = np.sort(np.concatenate([index, *added]))
    return np.interp(at, index, x), np.interp(at, index, y)


def richard(x):
    return 97 * x / (1 + (97 * x / 194) ** 2) ** 0.5 + 3 * x


ROUNDED = np.append(0, np.geomspace(0.05, 40, 25))
PATHS = SHAPES | {
    "rounded": (ROUNDED, richard(ROUNDED)),
    "a slip": ([0, 0.3, 1.3, 3, 24], [0, 30, 32, 200, 240]),
    "slack": ([0, 2.95, 4.4, 24.4], [0, 5, 150, 250]),
    "a late start": ([0.5, 2, 4, 40], [90, 165, 200, 370]),
    "fracture": ([0, 1.5, 21.5, 22, 30], [0, 150, 250, 20, 15]),
    "a final unloading": ([0, 1.5, 21.5, 21.3], [0, 150, 250, 230]),
    "an unloading": ([0, 1.5, 10, 8.5, 10.1, 21.5], [0, 150, 190, 40, 191, 250]),
}
COUNTS = st.lists(st.sampled_from([0, 1, 3, 20, 300]), min_size=1, max_size=6)


@pytest.mark.parametrize("path", PATHS)
@given(COUNTS, st.integers(0, 1000))
def test_adding_or_thinning_points_changes_no_value(path, counts, seed):
    x, y = np.array(PATHS[path], dtype=float)
    assert every_value(*with_points_added(x, y, counts, seed)) == approx(every_value(x, y), rel=1e-6, nan_ok=True)


@given(COUNTS, st.integers(0, 1000))
def test_uneven_points_rounded_in_a_file(counts, seed):
    x, y = with_points_added(*np.array(BILINEAR), counts, seed)
    assert values(x.round(4), y.round(2)) == approx(RIGHT, rel=0.002)


@pytest.mark.parametrize("points", [60, 700, 100_000])
def test_a_few_long_steps_and_then_many_short_ones(points):
    """The reference is the chord of the formula itself, from 10 % to 40 % of the peak."""
    x = np.concatenate([np.linspace(0, 1.6, 9), 1.6 + np.geomspace(1e-3, 18.4, points)])
    fine = np.linspace(0, 20, 10**5)
    low, high = np.interp(np.array([0.1, 0.4]) * richard(20), richard(fine), fine)
    found = reduce_curve(x, richard(x))
    assert found.stiffness == approx(0.3 * richard(20) / (high - low), rel=0.005) and found.notes == []


def test_a_noisy_record_whose_rate_changes():
    x, random = np.concatenate([np.linspace(0, 1.5, 15), np.linspace(1.51, 21.5, 8000)]), np.random.default_rng(0)
    found = reduce_curve(x + random.normal(0, 0.003, len(x)), np.interp(x, *BILINEAR) + random.normal(0, 0.5, len(x)))
    assert found[:4] == approx(RIGHT, rel=0.02) and found.notes == []


def test_a_spike_of_several_points_in_a_noisy_record():
    (x, y), random = traced(BILINEAR), np.random.default_rng(0)
    y[700:703] += 300
    assert values(x, y + random.normal(0, 0.5, len(x))) == approx(RIGHT, rel=0.01)


def test_failure_is_where_the_load_passes_80_per_cent_of_the_peak():
    """200 is a third of the way from 250 to 100."""
    assert reduce_curve(*np.array([[0, 1, 1.5, 21.5, 27.5], [0, 100, 150, 250, 100]])).deformation == approx(23.5)


def test_the_secant_at_a_third_of_the_peak():
    """A third of 300 lies on the second piece, at 0.5 + 40/40 mm."""
    assert reduce_curve(*traced(([0, 0.5, 4, 30], [0, 60, 200, 300]))).secant == approx(100 / 1.5, rel=1e-3)
