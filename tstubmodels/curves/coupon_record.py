"""Find the sound part of a coupon's record. docs/coupons.md lists the faults that are recognised."""

from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.curves.gauge import jumps, noise_of, spikes, working_points

_LEAST_JUMP = 1.5e-4  # of the strain
_LEAST_MODULUS = 60_000.0  # a slope above this is elastic
_COMPRESSION = 0.25  # of the highest stress; less may be the offset of the load cell


class CouponRecord(NamedTuple):
    strain: Array  # as long as the extensometer works, so it may be shorter than the stress
    stress: Array
    is_cyclic: bool  # then the arrays end with the first loading in tension
    notes: list[str]


def _stress_gained(strain: Array, stress: Array, start: int, span: float) -> float:
    """From this point on over a span of strain, which is negative for the span before the point."""
    side = slice(start, None) if span > 0 else slice(start, None, -1)
    distance = np.maximum.accumulate(np.sign(span) * (strain[side] - strain[start]))
    return float(np.sign(span) * (np.interp(abs(span), distance, stress[side]) - stress[start]))


def _is_slip(strain: Array, stress: Array, step: int) -> bool:
    """Whether a jump of the strain lacks the change of stress that goes with such a strain."""
    size, gained = strain[step + 1] - strain[step], stress[step + 1] - stress[step]
    if size < 0:
        return gained > 0.1 * _LEAST_MODULUS * size
    nearby = (_stress_gained(strain, stress, *side) for side in ((step, -_LEAST_JUMP), (step + 1, _LEAST_JUMP)))
    is_elastic = min(nearby) > _LEAST_MODULUS * _LEAST_JUMP
    around = min(_stress_gained(strain, stress, step, -size), _stress_gained(strain, stress, step + 1, size))
    # A plateau may be recorded as one step. It then starts at the end of the elastic line.
    follows_the_knee = _stress_gained(strain, stress, step, -0.003) > 0.3 * stress[step]
    is_significant = around > 0.002 * stress.max() + 8 * noise_of(stress)
    return (is_elastic or not follows_the_knee) and is_significant and gained < 0.3 * around


def _without_slips(strain: Array, stress: Array) -> tuple[Array, list[str]]:
    strain, notes = strain.copy(), []
    for step in jumps(strain[: stress.argmax()], _LEAST_JUMP)[:20]:
        if _is_slip(strain, stress, step):
            size = strain[step + 1] - strain[step] - np.median(np.diff(strain[max(step - 5, 0) : step + 7]))
            strain[step + 1 :] -= size
            notes.append(f"the extensometer slips by {100 * size:.2g} % at {stress[step]:.0f} MPa, which is corrected")
    return strain, notes


def _first_loading(strain: Array, stress: Array) -> int | None:
    """The number of points before the load is reversed, if the record is cyclic."""
    has_loaded = np.maximum.accumulate(stress) > _COMPRESSION * stress.max()
    is_compressed = stress < -_COMPRESSION * stress.max()
    if not is_compressed[: stress.argmax()].any() and is_compressed.sum() < 3:  # a coupon recoils when it breaks
        return None
    reversal = int(np.argmax(is_compressed & has_loaded))
    return int(np.nan_to_num(np.abs(strain[: max(reversal, 1)] - strain[0])).argmax()) + 1


def sound_part(strain: Array, stress: Array) -> CouponRecord:
    """Missing strains are NaN."""
    if strain[0] == stress[0] == 0 and abs(stress[1]) < 0.02 * np.abs(stress).max() and abs(strain[1]) > 5e-4:
        strain, stress = strain[1:], stress[1:]  # an origin that was typed in before a record with an offset
    is_spike = spikes(stress, 0.05 * np.median(np.abs(stress))) | spikes(strain, _LEAST_JUMP)
    notes = [f"spikes are left out ({is_spike.sum()} of its points)"] if is_spike.any() else []
    is_gap = np.isnan(strain) & (np.arange(len(strain)) < np.flatnonzero(np.isfinite(strain))[-1])
    strain, stress = strain[~is_spike & ~is_gap], stress[~is_spike & ~is_gap]
    stress = stress * np.sign(stress[np.argmax(np.abs(stress) > 0.5 * np.abs(stress).max())])
    if end := _first_loading(strain, stress):
        strain, stress = strain[:end], stress[:end]
    strain = strain[: working_points(strain, stress)]
    if len(strain) > 2 and np.median(np.diff(strain[: stress.argmax() + 2])) < 0:
        strain = -strain
    while len(strain) > 2 and len(strain) < len(stress) and len(strain) - 2 in jumps(strain, _LEAST_JUMP):
        strain = strain[:-1]  # the extensometer was being removed
    strain, slips = _without_slips(strain, stress[: len(strain)])
    return CouponRecord(strain, stress, bool(end), notes + slips)
