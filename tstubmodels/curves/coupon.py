"""Reduce the engineering stress–strain curve of a steel coupon. docs/coupons.md gives the methods."""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.curves.coupon_record import CouponRecord, sound_part
from tstubmodels.curves.gauge import noise_of
from tstubmodels.curves.material import PROOF_STRAIN, Material, closest_law, knee

STEEL_MODULUS = 210_000.0
STEEL_SLOPES = (175_000.0, 225_000.0)  # a slope outside this range is an error of the measurement
_CROSSHEAD_SLOPE = 140_000.0  # a lower slope means that the strain was not measured on the coupon
_ELASTIC_PART = (0.2, 0.6)  # of f_y: above the seating of the grips, and below the knee
_PLATEAU_STARTS, _SHORTEST_PLATEAU = np.arange(0.002, 0.0121, 0.001), 0.004  # plastic strains
_FLAT = 0.012  # the largest rise of the stress along a plateau
_SHARP = 140.0  # the exponent n of a sharp knee
_SAMPLES = 400


class Coupon(NamedTuple):
    """A value that the record does not hold is NaN, and `notes` gives the reason."""

    material: Material
    n: float  # the exponent of a rounded curve; NaN if the curve has a plateau
    slope: float  # of the elastic part, as recorded
    strain_at_peak: float
    curve: Array  # strain and stress. The strain starts at 0, and has no elastic part of the rig.
    hardening: Array | None  # engineering plastic strain and stress, from yield to the peak, without noise or unloading
    notes: list[str]

    @property
    def has_plateau(self) -> bool:
        return bool(np.isnan(self.n))

    @property
    def has_slope_of_steel(self) -> bool:
        return STEEL_SLOPES[0] <= self.slope <= STEEL_SLOPES[1]


def _where_it_reaches(values: Array, levels: Array | float, other: Array) -> Array:
    """The value of `other` where `values` first reaches each level. The spacing of the points has no effect."""
    after = np.clip(np.searchsorted(np.maximum.accumulate(values), levels), 1, len(values) - 1)
    step = values[after] - values[after - 1]
    share = np.clip((levels - values[after - 1]) / np.where(step > 0, step, np.inf), 0, 1)
    return other[after - 1] + share * (other[after] - other[after - 1])


def _smoothed(values: Array, half_width: int) -> Array:
    ends = np.pad(values, half_width, mode="reflect", reflect_type="odd")
    sums = np.r_[0, ends.cumsum()]
    return (sums[2 * half_width + 1 :] - sums[: -2 * half_width - 1]) / (2 * half_width + 1)


def _line(strain: Array, stress: Array, low: float, high: float) -> tuple[float, float]:
    """The slope of the first loading between two stresses, and its strain at zero stress."""
    levels = np.linspace(max(low, stress[0]), high, 100)
    compliance, offset = np.polyfit(levels, _where_it_reaches(stress, levels, strain), 1)
    return 1 / compliance if compliance > 0 else np.nan, offset


def _plateau(plastic: Array, stress: Array) -> tuple[float, float] | None:
    """The mean stress of the yield plateau and the plastic strain at its end, or None if the curve is rounded."""

    def mean(start: float, end: float) -> float:
        return float(np.interp(np.linspace(start, end, 50), plastic, stress).mean())

    half = _SHORTEST_PLATEAU / 2
    for start in _PLATEAU_STARTS[plastic[-1] >= _PLATEAU_STARTS + _SHORTEST_PLATEAU]:
        first, second = mean(start, start + half), mean(start + half, start + 2 * half)
        if second > first * (1 + _FLAT / 3):
            continue
        level, is_sharp = min(first, second), start == _PLATEAU_STARTS[0]
        if stress[-1] < level * (1 + 2 * _FLAT):  # the steel hardly hardens, so the end of the plateau cannot be seen
            return (level, start + 2 * half) if is_sharp else None
        end = max(plastic[np.flatnonzero(stress <= level * (1 + _FLAT))[-1]], start + 2 * half)
        # A rounded curve also becomes flat in time, but does not get steeper again.
        length = end - start
        if is_sharp or mean(end + length / 2, end + length) - mean(end, end + length / 2) > level * _FLAT:
            return mean(start, end), float(end)
    return None


class _Yield(NamedTuple):
    slope: float
    plastic: Array  # the plastic strain at each point
    f_y: float
    n: float
    plateau_end: float


def _first_slope(strain: Array, stress: Array, top: float) -> tuple[float, float]:
    """The steepest part of the record. It is known before f_y is, whatever the steel and the seating of the grips."""
    starts = [start for start in np.arange(0.05, 0.5, 0.05) * top if start + 0.05 * top > stress[0]]
    if not starts or stress[0] > 0.3 * top:
        raise ValueError("the curve starts under load, so it has no elastic part. Give the whole record")
    lines = [line for start in starts if (line := _line(strain, stress, start, start + 0.15 * top))[0] > 0]
    if not lines:
        raise ValueError("the strain does not grow in the elastic part. Check the column of the strain")
    return max(lines)


def _yield(strain: Array, stress: Array) -> _Yield:
    """The slope, f_y and n depend on each other, so they are improved in turn. f_y is NaN if it is not reached."""
    slope, offset = _first_slope(strain, stress, stress.max())
    found = _Yield(slope, strain, np.nan, np.nan, 0.0)
    for _ in range(6):
        if slope > 5 * STEEL_MODULUS:
            raise ValueError(f"the elastic slope is {slope / 1000:.0f} GPa. Check the units of strain and stress")
        # A crosshead adds the rig's elastic strain, which must go. An extensometer's wrong slope only shows that the
        # coupon straightens or yields gradually, so the offset line then has the slope of steel.
        is_used = slope < _CROSSHEAD_SLOPE or STEEL_SLOPES[0] <= slope <= STEEL_SLOPES[1]
        plastic = strain - offset - stress / (slope if is_used else STEEL_MODULUS)
        plastic[: np.argmax(stress >= 0.2 * stress.max())] = 0  # the seating of the grips
        if plastic.max() < 1.1 * PROOF_STRAIN:
            return _Yield(slope, plastic, np.nan, np.nan, 0.0)
        sampled = np.geomspace(PROOF_STRAIN, plastic[: _peak(plastic, stress) + 1].max(), _SAMPLES)
        early, proof = _where_it_reaches(plastic, np.array([0.25, 1]) * PROOF_STRAIN, stress)
        n = np.log(4) / np.log(proof / early) if 0 < early < 0.99 * proof else _SHARP
        if plateau := _plateau(sampled, _where_it_reaches(plastic, sampled, stress)):
            found, bent = _Yield(slope, plastic, plateau[0], np.nan, plateau[1]), 0.0
        else:  # a rounded curve has some plastic strain even in its first part
            found = _Yield(slope, plastic, proof, n, 0.0)
            bent = PROOF_STRAIN * (stress / proof).clip(0, 1) ** max(n, 4)
        slope, offset = _line(strain - bent, stress, *np.multiply(_ELASTIC_PART, found.f_y))
        if not slope > 0:
            break
    return found


def _peak(plastic: Array, stress: Array) -> int:
    """The upper yield point of a steel that hardly hardens may be its highest stress, but is not f_u."""
    return int(np.argmax(np.where(np.maximum.accumulate(plastic) > PROOF_STRAIN, stress, -np.inf)))


def _necks(strain: Array, stress: Array, peak: int, f_y: float, has_hardened: bool) -> bool:
    """Whether the stress falls after its peak while the strain grows, or no longer rises there."""
    noise, reached = noise_of(stress) / stress[peak], np.maximum.accumulate(strain[: peak + 1])
    shares = np.linspace(0.9, 1, 100)
    rise = 0.1 * np.polyfit(shares, np.interp(shares * reached[-1], reached, stress[: peak + 1]), 1)[0]
    fall, is_later = 1 - stress[peak:] / stress[peak], strain[peak:] > 1.02 * reached[-1] + 0.001
    has_fallen = (is_later & (fall > (0.01 if has_hardened else 0.04) + 6 * noise) & (fall < 0.7)).any()
    is_flat = rise < 0.03 * (stress[peak] - f_y) or strain.max() > 1.2 * reached[-1]
    return bool(has_fallen or (has_hardened and is_flat and reached[-1] > 0.04))


def _necks_without_gauge(stress: Array, peak: int) -> bool:
    """A coupon that necks loses its load slowly at first, and then breaks. One that is unloaded loses it evenly."""
    fall = 1 - stress[peak:] / stress[peak]
    early, late = (np.count_nonzero((fall > low) & (fall < high)) for low, high in ((0.005, 0.3), (0.5, 0.95)))
    is_flat = stress[int(0.9 * peak)] > 0.998 * stress[peak]
    return bool(is_flat or (fall.max() > 0.02 and early > late + 1))


def _without_noise(record: CouponRecord) -> tuple[Array, Array]:
    strain, stress = record.strain, record.stress
    if noise_of(stress) < 2e-4 * stress.max() and noise_of(strain) < 5e-6:
        return strain, stress
    # The window is short beside the elastic part, so that the knee keeps its shape.
    half_width = min(int(np.argmax(stress > 0.5 * stress.max())) // 15, len(strain) // 100, 50)
    last = max(int(np.flatnonzero(stress > 0.5 * stress.max())[-1]) + 1, 2)  # the fall at fracture is no noise
    smooth_strain, smooth_stress = (np.r_[_smoothed(v[:last], half_width), v[last:]] for v in (strain, stress))
    return smooth_strain, smooth_stress


def reduce_coupon(strain: Array, stress: Array) -> Coupon:
    """Strains are fractions, and stresses are in MPa. Raises ValueError if the record holds neither f_y nor f_u."""
    record = sound_part(strain, stress)
    if len(record.strain) < 3:
        raise ValueError("the record is cyclic, or its strain does not grow. Give a whole tensile test")
    (strain, all_stress), notes = _without_noise(record), list(record.notes)
    stress = all_stress[: len(strain)]
    slope, plastic, f_y, n, plateau_end = _yield(strain, stress)
    E, peak = slope if STEEL_SLOPES[0] <= slope <= STEEL_SLOPES[1] else STEEL_MODULUS, _peak(plastic, stress)
    uniform = float(plastic[: peak + 1].max())
    if uniform > 0.8:
        raise ValueError(f"the strain at the peak is {uniform:.3g}. If it is in per cent, add [%] to its heading")

    # If the extensometer ends first, the stress alone must show whether the coupon reached its strength.
    has_gauge = len(all_stress) == len(stress) or all_stress[len(stress) :].max() < 1.003 * stress[peak]
    top = peak if has_gauge else len(stress) + int(all_stress[len(stress) :].argmax())
    has_hardened = n < _SHARP or not all_stress[top] < 1.03 * f_y  # on a plateau, the stress also falls at times
    near = slice(max(top - 50, int(np.argmax(plastic > PROOF_STRAIN))), top + 50)  # not the upper yield point
    raw_top = near.start + int(record.stress[near].argmax())
    is_whole = (
        f_y > 0
        and raw_top < len(strain)
        and _necks(record.strain - strain[0], record.stress[: len(strain)], raw_top, f_y, has_hardened)
    )
    if not is_whole and len(all_stress) > len(stress):
        is_whole = has_hardened and _necks_without_gauge(record.stress, raw_top)
    # Smoothing rounds off a peak, which the noise alone would raise by over two standard deviations.
    highest = max(all_stress[top], record.stress[raw_top] - 2 * noise_of(record.stress))
    f_u = float(np.fmax(highest, f_y)) if is_whole and not record.is_cyclic else np.nan
    if np.isnan(f_y) and np.isnan(f_u):
        what = "the first loading of this cyclic record" if record.is_cyclic else "the curve"
        raise ValueError(f"{what} hardly passes the yield point. Check the unit of the strain, and give the whole test")
    if np.isnan(f_u):
        why = "the record is cyclic" if record.is_cyclic else "the test ends before the coupon necks"
        notes.append(
            f"{why}, so it gives no f_u and no hardening law. Its highest stress is {all_stress.max():.0f} MPa"
        )
    elif not has_gauge:
        lacking = "hardening law" if f_y > 0 else "f_y and no hardening law"
        notes.append(f"the strain stops at {100 * strain.max():.2g} %, before the peak, so it gives no {lacking}")

    eps_h, curve = float(np.log1p(plateau_end + f_y / E)), np.array([plastic + stress / E, stress])
    if np.isnan(f_u) or not has_gauge:
        return Coupon(Material(f_y, f_u, np.nan, np.nan, E), n, slope, np.nan, curve, None, notes)
    sampled = np.geomspace(PROOF_STRAIN, uniform, _SAMPLES)  # dense near yield, where the curve bends most
    hardening = np.array([sampled, _where_it_reaches(plastic[: peak + 1], sampled, stress[: peak + 1])])
    return Coupon(closest_law(f_y, f_u, eps_h, E, hardening), n, slope, uniform + f_u / E, curve, hardening, notes)


def mean_of(values: list[float]) -> float:
    """Of the values that are known."""
    known = [value for value in values if np.isfinite(value)]
    return float(np.mean(known)) if known else np.nan


def mean_material(coupons: list[Coupon]) -> Material:
    """E is the mean of the slopes that are those of steel."""
    f_y, f_u, eps_h, eps_m = (mean_of([coupon.material[i] for coupon in coupons]) for i in range(4))
    slopes = [coupon.slope for coupon in coupons if coupon.has_slope_of_steel]
    return Material(f_y, f_u, eps_h, eps_m, float(np.mean(slopes)) if slopes else STEEL_MODULUS)


def mean_hardening(coupons: list[Coupon]) -> Array | None:
    """Plastic strain and stress. Each point is the mean at the same share of the way from yield to the peak."""
    points = (np.linspace(0, 1, 16) ** 0.5 * (_SAMPLES - 1)).round().astype(int)
    if not (curves := [coupon.hardening[:, points] for coupon in coupons if coupon.hardening is not None]):
        return None
    mean, n = np.mean(curves, axis=0), np.mean([coupon.n for coupon in coupons])
    return mean if np.isnan(n) else np.hstack([knee(mean[1, 0], float(n)), mean])
