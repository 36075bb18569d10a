"""The component method of EN 1993-1-8:2005, 6.2.7 and 6.3, for end plates. It was written from memory of the standard,
and agrees with two independent calculations and a worked example."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import Array, Output
from tstubmodels.core.declare.model import Limit, Model, Result
from tstubmodels.core.declare.rules import taking
from tstubmodels.families.common import CARBON_STEEL
from tstubmodels.families.joint.family import MOST_ROWS
from tstubmodels.families.joint.mechanics import classification, working
from tstubmodels.families.joint.mechanics import rows as share
from tstubmodels.families.joint.mechanics.components import Components
from tstubmodels.families.joint.mechanics.curve_notes import notes_on
from tstubmodels.families.joint.mechanics.inputs import DuctileJoint, Geometry, Joint
from tstubmodels.families.joint.mechanics.rows import Force
from tstubmodels.families.joint.mechanics.springs import initial_stiffness
from tstubmodels.families.joint.mechanics.webs import Section
from tstubmodels.families.joint.mechanics.yield_lines import flanges_of
from tstubmodels.families.joint.sheets import details
from tstubmodels.families.joint.sheets import en1993 as sheet
from tstubmodels.families.tstub.models import aisc360_prying, en1993, francavilla, piluso, zoetemeijer
from tstubmodels.families.tstub.rules import MILD_STEEL
from tstubmodels.parts.steel import nominal_yield

CURVE_POINTS = 42
_PSI = 2.7  # Table 6.8


@taking(Geometry)
def rotational_stiffness(joint: Geometry) -> Result:
    """S_j,ini by 6.3, which needs no strengths."""
    flanges = flanges_of(joint)
    result: Result = {"rotational_stiffness": initial_stiffness(joint, flanges)}
    result |= working.stiffness_coefficients(joint, flanges)
    return result | {"details": partial(details.of_geometry, joint, flanges)}


def component_method(
    joint: Joint, *, tstub: Model, span_beam: Array | None = None, braced: Array | None = None,
    steel: Array | None = None,
) -> Result:  # fmt: skip
    """M_j,Rd = Σ h_r F_r (Eq. 6.25), with h_r measured to the middle of the compression flange. From the top row
    down, F_r is the smallest resistance of these components, for the row alone or as the last row of a group:

        end plate, column flange    the T-stub of 6.2.6.4 and 6.2.6.5, by the model `tstub`, with prying
        beam web in tension         l_eff t_wb f                                      Eq. 6.22
        column web in tension       ω l_eff t_wc f                                    Eq. 6.15

    In a group, the forces of the rows above are subtracted. The sum of all rows is limited by the beam flange
    (Eq. 6.21), the column web in compression (Eq. 6.9) and the web panel in shear (Eq. 6.7).
    Below a row that carries more than 1.9 F_t, the forces fall in proportion to h_r.
    An axial force above 5 % of the beam's N_pl lowers the moment by M/M_j + N/N_j = 1 (Eq. 6.24).

    `mode` is the component that limits the sum of the rows, if that limit is reached. Otherwise it is what limits
    the first row. A lower row can have a less ductile mode: see `limit_row_2` and the following, and `ductile`.
    """
    parts = Components(joint, tstub)
    on_plate, on_column, in_all = cache(parts.on_plate), cache(parts.on_column), parts.in_all()

    def of_rows(first: int, last: int) -> Force:
        return on_plate(first, last).at_most(*on_column(first, last))

    forces = share.row_forces(of_rows, joint.levers, in_all, parts.bolts_of_a_row())
    moment: Any = sum(force.value * lever for force, lever in zip(forces, joint.levers, strict=True))
    is_large = np.abs(joint.N_beam) > 0.05 * joint.beam.area * joint.f_beam / joint.gamma_M0
    M_rows, N_j = moment, np.array(np.nan)
    if np.any(is_large):  # N_j assumes the same bolt rows at both flanges of the beam
        free = share.row_forces(of_rows, joint.levers, Force(np.inf, share.BOLTS), np.array(np.inf))
        N_j = 2 * np.where(joint.N_beam > 0, sum(force.value for force in free), parts.in_compression().value)
        moment = moment * (1 - is_large * np.abs(joint.N_beam) / N_j)

    result: Result = {
        "moment": moment,
        "mode": share.governing_cause(forces, in_all),
        "rotational_stiffness": lambda: initial_stiffness(joint, parts.flanges),
        "F_beam_flange": parts.beam_flange,
        "details": lambda: details.of_joint(parts) | {"M_rows": M_rows, "N_j": np.where(is_large, N_j, np.nan)},
    }
    if span_beam is not None and braced is not None:
        result |= classification.by_stiffness(joint, result["rotational_stiffness"](), span_beam, braced)
        result |= classification.by_strength(joint, moment)
        result |= classification.rotation_capacity(joint, forces, result["mode"], is_large, steel)
    if joint.web:
        result["F_web_compression"] = lambda: working.finite(parts.web_compression())
        result["F_web_shear"] = lambda: working.finite(parts.web_shear())
    for row, (force, lever) in enumerate(zip(forces, joint.levers, strict=True)):
        columns = {"h": lever, "F_plate": on_plate(row, row).value, "F": force.value, "limit": force.cause}
        columns["F_column"] = partial(working.finite, on_column(row, row).value)
        result |= {f"{name}_row_{row + 1}": values for name, values in columns.items()}
    return result | working.resistances(parts, forces) | working.stiffness_coefficients(joint, parts.flanges)


components = taking(Joint)(component_method)
ductile_components = taking(DuctileJoint)(component_method)


def curve(**inputs: Any) -> tuple[Array, Array]:
    """6.3.1(6): linear up to 2/3 of M_j,Rd, and then with μ = (1.5 M / M_j,Rd)^2.7."""
    result = components(**inputs)
    moment, stiffness = (np.reshape(value, (-1, 1)) for value in (result["moment"], result["rotational_stiffness"]()))
    shares = np.append(0, np.linspace(2 / 3, 1, CURVE_POINTS - 1))
    rotation = shares * moment * np.maximum(1.5 * shares, 1) ** _PSI / stiffness
    return rotation, np.broadcast_to(shares * moment, rotation.shape)


def _row_outputs(row: int) -> tuple[Output, ...]:
    return (
        Output(f"h_row_{row}", "length", "lever arm; each output of row 1 exists for rows 2 to 6 too", working=True),
        Output(f"F_plate_row_{row}", "force", "resistance of the row alone: end plate and beam web", working=True),
        Output(f"F_column_row_{row}", "force", "resistance of the row alone: column flange and web", working=True),
        Output(f"F_row_{row}", "force", "force of the row in the joint", "6.2.7.2"),
        Output(f"limit_row_{row}", "choice", "what limits the force of the row", labels=share.ROW_LIMITS, working=True),
    )


def _has_eurocode_grades(
    f_y: Array, steel: Array | None = None, f_y_c: Array | None = None, steel_c: Array | None = None
) -> Array | bool:
    return en1993.is_up_to_S700(f_y, steel) & en1993.is_up_to_S700(f_y_c, steel_c)


def _has_a_stocky_web(
    h_c: Array, t_f_c: Array, r_c: Array, t_w_c: Array, f_y_c: Array, steel_c: Array | None = None
) -> Array:
    """6.2.6.1(1)."""
    epsilon = np.sqrt(235 / nominal_yield(f_y_c, steel_c))
    return h_c - 2 * (t_f_c + r_c) <= 69 * epsilon * t_w_c


def _has_a_small_axial_force(
    N_beam: Array, h_beam: Array, t_f_beam: Array, t_w_beam: Array, r_beam: Array, b_beam: Any = 0.0,
    f_y_beam: Any = 235.0,
) -> Array | bool:  # fmt: skip
    """6.3.1(4). If the beam's width or steel is not known, the defaults give the smallest N_pl."""
    if not np.any(N_beam):
        return True
    return np.abs(N_beam) <= 0.05 * Section(h_beam, b_beam, t_f_beam, t_w_beam, r_beam).area * f_y_beam


STOCKY_WEB = Limit("d_c/t_wc ≤ 69ε", _has_a_stocky_web)
_LIMITS = (
    Limit(en1993.UP_TO_S700, _has_eurocode_grades),
    STOCKY_WEB,
    Limit("two bolts in a row", lambda n1: n1 == 0),
    CARBON_STEEL,
)
_SMALL_AXIAL_FORCE = Limit(
    "N ≤ 5 % of the beam's N_pl for the stiffness",
    _has_a_small_axial_force,
    outputs=("rotational_stiffness", "stiffness_class"),
)

METHOD_1 = Model(
    name="en1993-joint",
    title="EN 1993-1-8 joint, method 1",
    family="joint",
    level="plastic",
    source="EN1993-1-8",
    summary="The component method, with method 1 for the T-stubs.",
    function=components,
    alone={"rotational_stiffness": rotational_stiffness},
    sheets={components: sheet.whole, ductile_components: sheet.whole, rotational_stiffness: sheet.stiffness_alone},
    curve=curve,
    curve_notes=partial(notes_on, curve),
    plateau=True,
    options={"tstub": en1993.METHOD_1},
    reads={"f_plate": "f_y", "f_beam": "f_y_beam", "f_column": "f_y_c"},
    modes=share.MODES,
    outputs=(
        Output("rotational_stiffness", "rotational_stiffness", "initial stiffness S_j,ini", "Eq. 6.27"),
        Output("F_beam_flange", "force", "the beam's flange and web in compression", "Eq. 6.21"),
        Output("F_web_compression", "force", "the column web in compression; NaN with a stiffener", "Eq. 6.9"),
        Output("F_web_shear", "force", "the web panel in shear; NaN in a two-sided joint", "Eq. 6.7"),
        *(output for row in range(1, MOST_ROWS + 1) for output in _row_outputs(row)),
        *working.RESISTANCES,
        *working.COEFFICIENTS,
        *classification.OUTPUTS,
        *details.OUTPUTS,
    ),
    limits=(*_LIMITS, _SMALL_AXIAL_FORCE),
    departures=(
        "k_wc is 1, and the beam section is assumed to be compact. Welds and vertical shear are not checked.",
        "A stiffener is assumed to be strong enough, so the stiffened web is not checked. In Eq. 6.8, the stiffener "
        "has the thickness of the beam flange, and the width and steel of the column.",
        "A doubler (supplementary web plate) is as thick as the web and as wide as the straight part of the web. The "
        "effective web thickness is 1.5 t_wc with one doubler and 2 t_wc with two. With `fillet_welded_doublers`, the "
        "resistance in tension uses 1.4 t_wc, or 1.3 t_wc for S420 and above (6.2.6.3(8), from memory).",
        "Rows of four bolts always use Demonceau's model, whichever T-stub model is chosen, and ignore backing plates. "
        "The triangular limit starts at 0.95 × 0.9 ΣB, also in an extension row, whose mode 3 is ΣB.",
        "For an axial force, N_j assumes the same bolt rows at both flanges of the beam.",
    ),
)

METHOD_2 = replace(
    METHOD_1,
    name="en1993-joint-method2",
    title="EN 1993-1-8 joint, method 2",
    summary="As en1993-joint, but with the bolt force spread under the washer in mode 1.",
    options={"tstub": en1993.METHOD_2},
)

ULTIMATE = replace(
    METHOD_1,
    name="en1993-joint-ultimate",
    title="EN 1993-1-8 joint, ultimate",
    level="ultimate",
    summary="Method 2 with f_u in place of f_y for plate, beam and column, and the bolts' full strength.",
    options={"tstub": en1993.METHOD_2.variant("en1993-method2", k2=1.0)},
    reads={"f_plate": "f_u", "f_beam": "f_u_beam", "f_column": "f_u_c"} | classification.NO_INPUTS,
    outputs=tuple(output for output in METHOD_1.outputs if output not in classification.OUTPUTS),
    curve=None,
    plateau=False,
    departures=("This variant is not in the standard.", *METHOD_1.departures),
)


def _with_tstubs_of(name: str, title: str, tstub: Model, function: Callable[..., Result] = components) -> Model:
    """en1993-joint-ultimate with another T-stub model. The stiffness would not change, so it is not an output."""
    return replace(
        ULTIMATE,
        name=name,
        title=title,
        function=function,
        source=tstub.source,
        summary=f"en1993-joint-ultimate with {tstub.name} for the bolt rows, each with the width l_eff,1.",
        options={"tstub": tstub},
        outputs=tuple(output for output in ULTIMATE.outputs[1:] if output not in working.COEFFICIENTS),
        limits=(*_LIMITS, MILD_STEEL) if MILD_STEEL in tstub.limits else _LIMITS,
        alone={},
    )


ZOETEMEIJER = _with_tstubs_of("zoetemeijer-joint", "Joint with Zoetemeijer's T-stubs", zoetemeijer.ULTIMATE)
PILUSO = _with_tstubs_of("piluso-joint", "Joint with Piluso's T-stubs", piluso.STRESS_AREA, ductile_components)
FRANCAVILLA = _with_tstubs_of(
    "francavilla-joint", "Joint with Francavilla's T-stubs", francavilla.FRANCAVILLA, ductile_components
)
AISC = _with_tstubs_of("aisc360-prying-joint", "Joint with AISC prying", aisc360_prying.ULTIMATE)
