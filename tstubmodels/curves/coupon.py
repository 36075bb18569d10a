"""Reduce the engineering stress–strain curve of a steel coupon. docs/coupons.md gives the methods."""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array

STEEL_MODULUS = 210_000.0
STEEL_SLOPES = (185_000.0, 225_000.0)  # a slope outside this range is an error of the measurement
PROOF_STRAIN = 0.002
_CROSSHEAD_SLOPE = 140_000.0  # a lower slope means that the strain was not measured on the coupon
_ELASTIC_PART = (0.15, 0.42)  # of f_u: above the seating of the grips, and below the yield stress of any steel
_SHORTEST_PLATEAU = 0.006  # plastic strain
_FLAT = 0.012  # the largest rise of the stress along a plateau
_SAMPLES = 400


class Material(NamedTuple):
    """The law of the curve models. In true stress it is flat up to eps_h, and has the slopes E_h and E_u after that."""

    f_y: float
    f_u: float
    eps_h: float
    eps_m: float  # the true strain at which the engineering stress reaches f_u, and E_h changes to E_u
    E: float

    @property
    def f_u_true(self) -> float:
        return self.f_u * float(np.exp(self.eps_m))

    @property
    def E_h(self) -> float:
        return (self.f_u_true - self.f_y) / (self.eps_m - self.eps_h)

    @property
    def E_u(self) -> float:
        """When necking starts, the slope of the true stress equals the true stress (Considère's condition)."""
        return self.f_u_true

    def engineering_stress(self, strain: Array) -> Array:
        true_strain = np.log1p(strain)
        corners = [0, self.f_y / self.E, max(self.eps_h, self.f_y / self.E), self.eps_m, self.eps_m + 1]
        true_stress = np.interp(true_strain, corners, [0, self.f_y, self.f_y, self.f_u_true, self.f_u_true + self.E_u])
        return true_stress / (1 + strain)


class Coupon(NamedTuple):
    material: Material
    has_plateau: bool
    slope: float  # of the elastic part, as recorded
    strain_at_peak: float
    curve: Array  # strain and stress. The strain starts at 0, and has no elastic part of the rig.
    hardening: Array  # engineering plastic strain and stress, from yield to the peak, without noise or unloading

    @property
    def has_slope_of_steel(self) -> bool:
        return STEEL_SLOPES[0] <= self.slope <= STEEL_SLOPES[1]


def _where_it_reaches(values: Array, levels: Array | float, other: Array) -> Array:
    """The value of `other` where `values` first reaches each level. The spacing of the points has no effect."""
    after = np.clip(np.searchsorted(np.maximum.accumulate(values), levels), 1, len(values) - 1)
    step = values[after] - values[after - 1]
    share = np.clip((levels - values[after - 1]) / np.where(step > 0, step, np.inf), 0, 1)
    return other[after - 1] + share * (other[after] - other[after - 1])


def _without_spikes(stress: Array) -> Array:
    """A single point far above both neighbours is a fault of the logger. A sparse curve stays as it is."""
    if len(stress) < 50:
        return stress
    higher_neighbour = np.maximum(np.r_[stress[1], stress[:-1]], np.r_[stress[1:], stress[-2]])
    return np.where(stress - higher_neighbour > 0.1 * np.median(stress), higher_neighbour, stress)


def _elastic_line(strain: Array, stress: Array) -> tuple[float, float]:
    """The slope, and the strain at zero stress."""
    levels = np.linspace(*_ELASTIC_PART, 30) * stress.max()
    if stress[0] > levels[len(levels) // 2]:
        raise ValueError("the curve starts under load, so it has no elastic part. Give the whole record")
    levels = levels[levels >= stress[0]]
    compliance, offset = np.polyfit(levels, _where_it_reaches(stress, levels, strain), 1)
    if compliance <= 0:
        raise ValueError("the strain does not grow in the elastic part. Check the column of the strain")
    return 1 / compliance, offset


def _plateau(plastic: Array, stress: Array) -> tuple[float, float] | None:
    """The mean stress of the yield plateau and the plastic strain at its end, or None if the curve is rounded."""
    if plastic[-1] < 2 * _SHORTEST_PLATEAU:
        return None
    start = np.linspace(PROOF_STRAIN, _SHORTEST_PLATEAU, 40)
    first, second = np.interp(start, plastic, stress).reshape(2, -1).mean(axis=1)
    if second > first * (1 + _FLAT / 3):
        return None
    level = min(first, second)
    if stress[-1] < level * (1 + 2 * _FLAT):  # the steel hardly hardens, so the end of the plateau cannot be seen
        return level, _SHORTEST_PLATEAU
    end = max(plastic[np.flatnonzero(stress <= level * (1 + _FLAT))[-1]], _SHORTEST_PLATEAU)
    return float(np.interp(np.linspace(PROOF_STRAIN, end, 100), plastic, stress).mean()), float(end)


def _closest_law(f_y: float, f_u: float, eps_h: float, E: float, strain: Array, stress: Array) -> Material:
    """Choose eps_m by least squares on the curve between yield and the peak."""
    last = max(float(np.log1p(strain[-1])), 1.5 * eps_h)
    laws = [Material(f_y, f_u, eps_h, float(eps_m), E) for eps_m in np.linspace(eps_h, last, 201)[1:]]
    laws = [law for law in laws if law.E_h > 1.02 * law.f_u_true] or laws[:1]  # otherwise it would exceed f_u
    return min(laws, key=lambda law: float(np.square(law.engineering_stress(strain) - stress).sum()))


def reduce_coupon(strain: Array, stress: Array) -> Coupon:
    """Strains are fractions, and stresses are in MPa. Raises ValueError if the record is not a whole tensile test."""
    strain, stress = (values if values.max() >= -values.min() else -values for values in (strain, stress))
    stress = _without_spikes(stress)
    slope, offset = _elastic_line(strain, stress)
    if slope > 5 * STEEL_MODULUS:
        raise ValueError(f"the elastic slope is {slope / 1000:.0f} GPa. Check the units of strain and stress")
    E = slope if STEEL_SLOPES[0] <= slope <= STEEL_SLOPES[1] else STEEL_MODULUS
    # A crosshead adds the rig's elastic strain, which must go. An extensometer's wrong slope only shows that the
    # coupon straightens or yields gradually, so the offset line then has the slope of steel.
    plastic = strain - offset - stress / (slope if slope < _CROSSHEAD_SLOPE else E)

    # The upper yield point of a steel that hardly hardens may be its highest stress, but is not f_u.
    is_past_yield = np.maximum.accumulate(plastic) > PROOF_STRAIN
    peak = int(np.argmax(np.where(is_past_yield, stress, -np.inf)))
    uniform = float(plastic[: peak + 1].max())
    if uniform < 1.5 * PROOF_STRAIN:
        raise ValueError(
            "the curve hardly passes the yield point. Check the unit of the strain, and give the whole test"
        )
    if uniform > 0.8:
        raise ValueError(f"the strain at the peak is {uniform:.3g}. If it is in per cent, add [%] to its heading")

    # The samples are dense near yield, where the curve bends most.
    sampled = np.geomspace(PROOF_STRAIN, uniform, _SAMPLES)
    hardening = _where_it_reaches(plastic[: peak + 1], sampled, stress[: peak + 1])
    plateau = _plateau(sampled, hardening)
    f_y, plateau_end = plateau or (float(hardening[0]), 0.0)
    f_u = max(float(stress[peak]), f_y)

    evenly = np.linspace(PROOF_STRAIN, uniform, 100)
    at_evenly = np.interp(evenly, sampled, hardening)
    material = _closest_law(f_y, f_u, float(np.log1p(plateau_end + f_y / E)), E, evenly + at_evenly / E, at_evenly)
    curve = np.array([plastic + stress / E, stress])
    return Coupon(material, bool(plateau), slope, uniform + f_u / E, curve, np.array([sampled, hardening]))


def mean_material(coupons: list[Coupon]) -> Material:
    """E is the mean of the slopes that are those of steel."""
    f_y, f_u, eps_h, eps_m, _ = map(float, np.mean([coupon.material for coupon in coupons], axis=0))
    slopes = [coupon.slope for coupon in coupons if coupon.has_slope_of_steel]
    return Material(f_y, f_u, eps_h, eps_m, float(np.mean(slopes)) if slopes else STEEL_MODULUS)


def mean_hardening(coupons: list[Coupon]) -> Array:
    """Plastic strain and stress at 16 points. Each is the mean at the same share of the way from yield to the peak."""
    points = np.linspace(0, 1, 16) ** 0.5 * (_SAMPLES - 1)
    return np.mean([coupon.hardening[:, points.round().astype(int)] for coupon in coupons], axis=0)
