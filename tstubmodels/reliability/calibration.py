"""The results of an entry of `reliability`: β, its interval, the sensitivity factors, and the factor for the target."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tstubmodels.config.sections.reliability import Reliability
from tstubmodels.core.declare.fields import Array, header, in_table_units
from tstubmodels.reliability.cases import Cases
from tstubmodels.reliability.form import DesignPoints
from tstubmodels.reliability.importance import MOST_UNDEFINED, Estimate, Sampler
from tstubmodels.reliability.limit_state import LimitState
from tstubmodels.reliability.model_error import ErrorEstimate
from tstubmodels.stats.pivots import Intervals

# FORM and sampling disagree if they differ by more than this, and by more than three standard errors.
AGREEMENT = 0.05
DISAGREES = "FORM and sampling disagree"
_SPREAD_OF_INPUTS = 1.4  # only the inputs decide the mode, so only their draws are wider
_POINTS_OF_A_CURVE = 25


@dataclass(frozen=True)
class Calibration:
    entry: Reliability
    cases: Cases
    error: ErrorEstimate
    confidence: float
    betas: pd.DataFrame  # beta.csv
    curve: pd.DataFrame  # the results of FORM at further load ratios, for the figure


def _end_of_interval(state: LimitState, points: DesignPoints, draws: tuple[Array, Array], share: float) -> Array:
    """The β that this share of the draws of the model error's parameters falls below.

    The tangent plane at the design point puts the draws in order. FORM then runs with the draws at that rank.
    """
    mu, sigma = draws
    alpha = state.sensitivities(points)[0]
    with np.errstate(all="ignore"):
        slope = np.where(state.sigma > 0, state.sigma / alpha, 1)  # the standard deviation of the margin
    of_others = np.maximum(slope**2 - state.sigma**2, 1e-12)
    rank, spare = round(share * (len(mu) - 1)), len(mu) // 400  # the mean of some neighbours gives a smooth curve
    chosen = np.empty((2, len(state.case)))
    for problem, margin in enumerate(points.beta * slope - state.mu):
        order = np.argsort((margin + mu) / np.sqrt(of_others[problem] + sigma**2))
        neighbours = order[max(rank - spare, 0) : rank + spare + 1]
        chosen[:, problem] = mu[neighbours].mean(), sigma[neighbours].mean()
    return np.where(np.isnan(points.beta), np.nan, replace(state, mu=chosen[0], sigma=chosen[1]).form().beta)


def _by_form(state: LimitState, points: DesignPoints, error: ErrorEstimate, confidence: float) -> dict[str, Array]:
    columns = {"load_ratio": state.load_ratio, "beta": points.beta}
    for name, share in (("beta_low", (1 - confidence) / 2), ("beta_high", (1 + confidence) / 2)):
        columns[name] = _end_of_interval(state, points, error.draws, share) if error.draws else points.beta * np.nan
    return columns


def _note(beta: float, sampled: Estimate, factor: float) -> str:
    notes = []
    if np.isnan(beta):
        notes.append("FORM finds no design point")
    if sampled.undefined:
        outcome = "too many for sampling" if sampled.undefined > MOST_UNDEFINED else "they are left out"
        notes.append(f"the model gives no resistance for {100 * sampled.undefined:.2g} % of the draws: {outcome}")
    if np.isnan(sampled.beta) and sampled.undefined <= MOST_UNDEFINED:
        notes.append("sampling does not confirm FORM, because too few draws carry its estimate")
    if abs(beta - sampled.beta) > max(AGREEMENT, 3 * sampled.standard_error):
        notes.append(f"{DISAGREES}: use the results of sampling")
    if np.isnan(factor):
        notes.append("FORM finds no factor for the target")
    return "; ".join(notes)


def _betas(state: LimitState, error: ErrorEstimate, intervals: Intervals) -> pd.DataFrame:
    entry, cases, strength = state.entry, state.cases, state.cases.real.model.family_spec.strength
    points, at_target = state.form(), state.form(entry.target)
    spreads = np.ones(len(state.variables))
    spreads[state.of_inputs] = _SPREAD_OF_INPUTS
    sampler = Sampler(state.margin, spreads, entry.samples, intervals.seed)
    sampled = [sampler.beta(centre, problem) for problem, centre in enumerate(points.u.T)]
    spare = np.array([sampler.margin_at(entry.target, centre, problem) for problem, centre in enumerate(at_target.u.T)])
    factors = state.factor_for(at_target.margin)
    return pd.DataFrame(
        {
            "case": state.case + 1,
            **{heading: values[state.case] for heading, values in cases.inputs.items()},
            **_by_form(state, points, error, intervals.confidence),
            "beta_sampling": [estimate.beta for estimate in sampled],
            "beta_sampling_error": [estimate.standard_error for estimate in sampled],
            "target": entry.target,
            "factor_name": "phi" if entry.phi else "gamma_M",
            "factor": entry.factor,
            "factor_for_target": factors,
            "factor_for_target_sampling": state.factor_for(spare),
            header("design_resistance", strength.kind): in_table_units(state.design_resistance, strength.kind),
            "mode": cases.mode[state.case],
            "mode_at_design_point": np.where(np.isnan(points.beta), "", state.mode_at(points.u)),
            **{f"alpha_{name}": row for name, row in zip(state.variables, state.sensitivities(points), strict=True)},
            "outside_range": cases.outside_range[state.case],
            "note": list(map(_note, points.beta, sampled, factors)),
        }
    )


def calibrate(entry: Reliability, cases: Cases, error: ErrorEstimate, intervals: Intervals) -> Calibration:
    ratios = np.unique(np.array(entry.load_ratios, dtype=float))
    betas = _betas(LimitState.of(entry, cases, ratios, error.mean, error.cov), error, intervals)
    # β changes fastest at small ratios, so the points are evenly spaced in the share of the variable load.
    first, last = (ratios / (1 + ratios))[[0, -1]]
    shares = np.linspace(first, last, _POINTS_OF_A_CURVE if first < last else 0)[1:-1]
    curve = []
    for ratio in np.union1d(ratios, shares / (1 - shares)):  # one at a time, to bound the memory
        state = LimitState.of(entry, cases, np.array([ratio]), error.mean, error.cov)
        curve.append(pd.DataFrame(_by_form(state, state.form(), error, intervals.confidence)))
    return Calibration(entry, cases, error, intervals.confidence, betas, pd.concat(curve, ignore_index=True))
