"""Our own model of flush end plates: the component method, with corrections that are fitted to tests.

docs/fitted-joint.md gives the evidence for the model and its limits.
"""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Fit, Limit, Model, Quote, Result
from tstubmodels.core.declare.rules import reading, taking
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.joint.mechanics import rows as share
from tstubmodels.families.joint.mechanics.components import Components
from tstubmodels.families.joint.mechanics.inputs import Geometry, Joint
from tstubmodels.families.joint.mechanics.springs import initial_stiffness
from tstubmodels.families.joint.mechanics.yield_lines import flanges_of
from tstubmodels.families.joint.models.en1993 import ULTIMATE
from tstubmodels.families.joint.models.fitted_constants import HALF_WIDTHS, VALUES, WITHOUT

_FULL_PRELOAD = 0.004  # as a strain of the bolt


def _moment(parts: Components, far_row: float) -> tuple[Array, Array]:
    joint, in_all = parts.joint, parts.in_all()
    forces = share.row_forces(parts.of_rows, joint.levers, in_all, bolts_of_a_row=np.array(np.inf))
    moment: Any = sum(force.value * lever for force, lever in zip(forces, joint.levers, strict=True))

    h_far = np.maximum(joint.y_1 - joint.t_f_beam / 2, 0)
    has_room = np.clip((joint.levers[-1] - h_far) / (2.2 * joint.d_b), 0, 1)
    F_far = has_room * np.minimum(far_row * h_far / joint.levers[0], 1) * forces[0].value
    moment = moment + h_far * np.minimum(F_far, in_all.value - sum(force.value for force in forces))

    of_bolts = np.where(joint.n1 > 0, 4, 2) * joint.A_s * joint.f_ub / joint.gamma_M2 * sum(joint.levers)
    of_tension = np.maximum(joint.N_beam, 0) * (joint.h_beam - joint.t_f_beam) / 2
    mode = np.where(of_bolts < moment, share.BOLTS, share.governing_cause(forces, in_all))
    return np.minimum(moment, of_bolts) - of_tension, mode


def _with_interval(name: str, value: Array) -> Result:
    factor = np.exp(HALF_WIDTHS[name])
    return {name: value, f"{name}_low": value / factor, f"{name}_high": value * factor}


def _stiffness(joint: Geometry, *, d_w: Array, preload: Array, washer: float, panel: float, contact: float) -> Result:
    clamped = washer * d_w / 2 * np.minimum(preload / (joint.E * joint.A_s) / _FULL_PRELOAD, 1)
    return _with_interval("rotational_stiffness", contact * initial_stiffness(joint, flanges_of(joint), clamped, panel))


@taking(Joint)
def fitted_joint(
    joint: Joint, *, f_y_beam: Array, preload: Array, bending: float, far_row: float, knee: float,
    far_row_at_knee: float, washer: float, panel: float, contact: float,
) -> Result:  # fmt: skip
    """The row forces F_r are as in en1993-joint-ultimate, but without the triangular limit, and with the stress
    `bending` × f_u in the hinges of plate and column flange. The "far" row beside the compression flange mirrors the
    first row, and also carries tension. Only the bolts of the listed rows limit M, and only a tensile N lowers M:

        F_far = min(far_row h_far / h_1, 1) F_1, but at most the unused resistance of the compression zone
        M = min(Σ F_r h_r + F_far h_far, Σ n A_s f_ub h_r) − N (h − t_f)/2
        M_plastic = knee × M, where M has f_y in place of `bending` × f_u, and far_row_at_knee in place of far_row

    M_plastic is at most M. F_far falls linearly to 0 if the last listed row is within 2.2 d_b of the far row.
    The stiffness is the secant at one third of the peak moment. A preload F_p clamps the plate under the washer, which
    shortens each span m of EN 1993-1-8. Only the fraction `panel` of the web panel's shear deformation is included:

        c = washer (d_w/2) min(F_p / (0.004 E A_s), 1)          m → m exp(−c/m)
        S = contact E z² / (panel/k1 + 1/k2 + 1/k_eq)
    """
    tstub = cast(Model, ULTIMATE.options["tstub"])
    at_peak = Components(joint, tstub, bending)
    at_yield = replace(joint, f_plate=joint.f_y, f_beam=f_y_beam, f_column=joint.f_y_c)
    peak, mode = _moment(at_peak, far_row)
    of_yield, _ = _moment(Components(at_yield, tstub, flanges=at_peak.flanges), far_row_at_knee)
    plastic = np.minimum(knee * of_yield, peak)
    stiffness = _stiffness(joint, d_w=joint.d_w, preload=preload, washer=washer, panel=panel, contact=contact)
    return {"mode": mode} | _with_interval("moment", peak) | _with_interval("plastic_moment", plastic) | stiffness


def _interval(name: str, kind: str) -> list[Output]:
    meaning = "end of the 90 % prediction interval, for a joint from a new laboratory"
    return [Output(f"{name}_{end}", kind, f"{word} {meaning}") for end, word in (("low", "lower"), ("high", "upper"))]


def _within(text: str, low: float, high: float, *fields: str) -> Limit:
    """A limit on one field, or on the ratio of two fields."""

    def holds(value: Array, over: Any = 1.0) -> Array:
        return (low <= value / over) & (value / over <= high)

    return Limit(f"{low:g} ≤ {text} ≤ {high:g}", reading(holds, *fields))


_UNSEEN = "that had no part in choosing the model's form. Errors on the whole SRConED database overstate its accuracy"

FITTED = Model(
    name="fitted-joint",
    title="Fitted joint model",
    family="joint",
    level="ultimate",
    source="Mak2021",
    summary="Our own model of peak moment, plastic moment and stiffness, with seven constants fitted to tests.",
    function=fitted_joint,
    alone={"rotational_stiffness": taking(Geometry)(_stiffness)},
    options=VALUES,
    fit=Fit(
        {
            "bending": (0.4, 2),
            "far_row": (0, 10),
            "knee": (0.5, 1),
            "far_row_at_knee": (0, 10),
            "washer": (0, 4),
            "panel": (0, 2),
            "contact": (0.3, 2),
        },
        WITHOUT,
        to_quote={
            "moment": Quote(0.255, f"from 49 tests {_UNSEEN}"),
            "plastic_moment": Quote(0.294, f"from 48 tests {_UNSEEN}"),
            "rotational_stiffness": Quote(0.703, f"from 44 tests {_UNSEEN}"),
        },
    ),
    reads=ULTIMATE.reads,
    modes=share.MODES,
    outputs=(
        *_interval("moment", "moment"),
        Output("plastic_moment", "moment", "moment at the knee of the curve, by the equal-area method"),
        *_interval("plastic_moment", "moment"),
        Output("rotational_stiffness", "rotational_stiffness", "secant stiffness at one third of the peak moment"),
        *_interval("rotational_stiffness", "rotational_stiffness"),
    ),
    limits=(
        Limit("a flush plate", lambda y_1: y_1 > 0),
        Limit("at most three rows", lambda y_4: np.False_),
        _within("h_beam [mm]", 200, 915, "h_beam"),
        _within("d_b [mm]", 15.8, 27, "d_b"),
        _within("t_p/d_b", 0.33, 1.61, "t_p", "d_b"),
        _within("t_f_c/d_b", 0.42, 1.67, "t_f_c", "d_b"),
        _within("gauge/d_b", 2.9, 9.6, "gauge", "d_b"),
        _within("y_1/h_beam", 0.05, 0.34, "y_1", "h_beam"),
        _within("f_y [MPa]", 220, 960, "f_y"),
        _within("f_ub [MPa]", 440, 1420, "f_ub"),
        Limit("no axial force", lambda N_beam: N_beam == 0),
        CARBON_STEEL,
    ),
    departures=(
        "The cited source is the database of tests. The model's range is the range of the tests used in the fit.",
        "The model assumes a row of bolts beside the compression flange. Do not list that row in the inputs.",
        "The measured rotations include almost no shear deformation of the web panel. For a frame analysis, add this "
        "deformation, or set `panel` to 1.",
    ),
)
