"""The component method of EN 1993-1-8:2005, 6.2.7 and 6.3, for end plates. It is from memory of the standard,
and meets two independent calculations and a worked example."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.fields import Array, Output
from tstubmodels.core.model import Limit, Model, Result
from tstubmodels.families.joint import rows as share
from tstubmodels.families.joint.family import MOST_ROWS, ON_A_COLUMN
from tstubmodels.families.joint.rows import Force
from tstubmodels.families.joint.tees import bolt_factor, equivalent_tee
from tstubmodels.families.joint.webs import ColumnWeb, Section, beam_in_compression
from tstubmodels.families.joint.yield_lines import Flange, column_flange, end_plate
from tstubmodels.families.tstub import aisc360_prying, en1993, francavilla, piluso, zoetemeijer

CURVE_POINTS = 42
_PSI = 2.7  # Table 6.8


class Layout(NamedTuple):
    """All that the geometry alone decides."""

    levers: list[Array]  # from each row to the centre of compression
    plate: Flange
    flange: Flange | None
    web: ColumnWeb | None
    b_eff_c: Any
    stiffness: Callable[[], Array]


def layout(
    configuration: str, alpha_form: str, h_beam: Array, t_f_beam: Array, t_w_beam: Array, t_p: Array, b_p: Array,
    overhang: Array, a_flange: Array, a_compression: Array, a_web: Array, gauge: Array, n1: Array, A_s: Array,
    L_b: Array, E: Array, tension_stiffener: Array, compression_stiffener: Array, doublers: Array, y_1: Array,
    y_2: Array | None = None, y_3: Array | None = None, y_4: Array | None = None, y_5: Array | None = None,
    y_6: Array | None = None, e_x: Array | None = None, e_1: Array | None = None, h_c: Any = None, b_f_c: Any = None,
    t_f_c: Any = None, t_w_c: Any = None, r_c: Any = None,
) -> Layout:  # fmt: skip
    """S_j,ini = E z² / (1/k1 + 1/k2 + 1/k_eq), Eq. 6.27. In each row, k3, k4, k5 and k10 are in series."""
    ys = [y for y in (y_1, y_2, y_3, y_4, y_5, y_6) if y is not None]
    levers = [h_beam - t_f_beam / 2 - y for y in ys]
    flange, web = None, None
    b_eff_c: Any = None
    e_column: Any = np.inf
    if configuration in ON_A_COLUMN:
        stiffened = tension_stiffener == 1
        flange = column_flange(
            ys, t_f_c, b_f_c, t_w_c, r_c, gauge, n1, b_p, e_1, stiffened, t_f_beam, a_flange, alpha_form
        )
        web = ColumnWeb(Section(h_c, b_f_c, t_f_c, t_w_c, r_c), doublers, beta=float(configuration == "one-sided"))
        b_eff_c, e_column = web.b_eff_c(t_f_beam, a_compression, t_p, overhang), (b_f_c - gauge) / 2 - n1
    plate = end_plate(ys, t_p, b_p, gauge, n1, e_x, e_column, t_f_beam, t_w_beam, a_flange, a_web, alpha_form)

    def k_eff(row: int) -> Array:
        plates = 2 if configuration == "splice" else 1
        # Outer bolts stiffen only an extension row, where they stand as near the hinge as the inner ones.
        bolts = np.where((n1 > 0) & plate.rows[row].is_extension, 4, 2)
        flexibility = plates / en1993.k_4(plate.least_length(row), t_p, plate.rows[row].m) + 1 / en1993.k_10(
            A_s, bolts, L_b
        )
        if flange and web:
            length = flange.least_length(row)
            flexibility = flexibility + 1 / en1993.k_4(length, t_f_c, flange.rows[row].m) + 1 / web.k(length)
        return 1 / flexibility

    def stiffness() -> Array:
        k_h = [k_eff(row) * lever for row, lever in enumerate(levers)]
        z = sum(k * lever for k, lever in zip(k_h, levers, strict=True)) / sum(k_h)  # Eq. 6.31
        flexibility = z / sum(k_h)  # Eq. 6.29
        if web:
            flexibility = flexibility + web.beta * z / (0.38 * web.A_vc) + (1 - compression_stiffener) / web.k(b_eff_c)
        return E * z**2 / flexibility

    return Layout(levers, plate, flange, web, b_eff_c, stiffness)


def rotational_stiffness(**geometry: Any) -> Result:
    """S_j,ini by 6.3, which needs no strengths."""
    return {"rotational_stiffness": layout(**geometry).stiffness()}


rotational_stiffness.__signature__ = inspect.signature(layout)  # type: ignore[attr-defined]


def components(
    configuration: str, alpha_form: str, h_beam: Array, b_beam: Array, t_f_beam: Array, t_w_beam: Array, r_beam: Array,
    t_p: Array, b_p: Array, overhang: Array, a_flange: Array, a_compression: Array, a_web: Array, gauge: Array,
    n1: Array, f_beam: Array, f_plate: Array, f_y: Array, d_b: Array, A_s: Array, f_ub: Array, d_w: Array, L_b: Array,
    E: Array, N_beam: Array, tension_stiffener: Array, compression_stiffener: Array, doublers: Array, gamma_M0: Array,
    gamma_M1: Array, gamma_M2: Array, y_1: Array, y_2: Array | None = None, y_3: Array | None = None,
    y_4: Array | None = None, y_5: Array | None = None, y_6: Array | None = None, e_x: Array | None = None,
    e_1: Array | None = None, h_c: Any = None, b_f_c: Any = None, t_f_c: Any = None, t_w_c: Any = None, r_c: Any = None,
    f_column: Any = None, f_y_c: Array | None = None, f_u_c: Array | None = None, f_u: Array | None = None,
    t_bp: Array | None = None, f_y_bp: Array | None = None, bolt_class: Array | None = None, *, tstub: Model,
) -> Result:  # fmt: skip
    """M_j,Rd = Σ h_r F_r (Eq. 6.25), with h_r to the middle of the compression flange. From the top down,
    F_r is the least that the row has alone, or has left in any group that it ends, of:

        end plate, column flange    the T-stub of 6.2.6.4 and 6.2.6.5, by the model `tstub`, with prying
        beam web in tension         l_eff t_wb f                                      Eq. 6.22
        column web in tension       ω l_eff t_wc f                                    Eq. 6.15

    The rows together are bounded by the beam's flange (Eq. 6.21), the column's web in compression (Eq. 6.9)
    and its panel in shear (Eq. 6.7). Below a row of more than 1.9 F_t, forces fall in proportion to h_r.
    An axial force above 5 % of the beam's N_pl lowers the moment by M/M_j + N/N_j = 1 (Eq. 6.24).
    """
    joint = layout(
        configuration, alpha_form, h_beam, t_f_beam, t_w_beam, t_p, b_p, overhang, a_flange, a_compression, a_web,
        gauge, n1, A_s, L_b, E, tension_stiffener, compression_stiffener, doublers, y_1, y_2, y_3, y_4, y_5, y_6, e_x,
        e_1, h_c, b_f_c, t_f_c, t_w_c, r_c,
    )  # fmt: skip
    plate, flange, web = joint.plate, joint.flange, joint.web
    beam = Section(h_beam, b_beam, t_f_beam, t_w_beam, r_beam)
    shared = {"d_b": d_b, "A_s": A_s, "f_ub": f_ub, "d_w": d_w, "L_b": L_b, "E": E, "bolt_class": bolt_class}
    shared |= {"gamma_M0": gamma_M0, "gamma_M2": gamma_M2}

    @cache
    def on_plate(first: int, last: int) -> Force:
        known = shared | {"f_y": f_y, "f_u": f_u, "a_weld": np.maximum(a_web, 1e-6)}
        F, mechanism = equivalent_tee(tstub, plate, first, last, f_plate, known)
        F_web = np.where(
            plate.rows[last].is_extension, np.inf, plate.lengths(first, last)[0] * t_w_beam * f_beam / gamma_M0
        )
        force = Force(F, np.take([share.PLATE_1, share.PLATE_2, share.BOLTS], mechanism)).at_most(F_web, share.BEAM_WEB)
        return force._replace(value=np.where(plate.is_group(first, last), force.value, np.inf))

    @cache
    def on_column(first: int, last: int) -> Force:
        if not (flange and web):
            return Force(np.inf, share.FLANGE_1)
        known = shared | {"f_y": f_y_c, "f_u": f_u_c, "r": r_c, "t_bp": t_bp, "f_y_bp": f_y_bp}
        F, mechanism = equivalent_tee(tstub, flange, first, last, f_column, known)
        # A stiffener carries the web's share of the rows beside it.
        beside_stiffener = (tension_stiffener == 1) & ((first == 0) | ((first == 1) & (y_1 < 0)))
        F_web = np.where(beside_stiffener, np.inf, web.in_tension(flange.lengths(first, last)[0], f_column) / gamma_M0)
        force = Force(F, np.take([share.FLANGE_1, share.FLANGE_2, share.BOLTS], mechanism)).at_most(
            F_web, share.COLUMN_WEB
        )
        return force._replace(value=np.where(flange.is_group(first, last), force.value, np.inf))

    def of_rows(first: int, last: int) -> Force:
        return on_plate(first, last).at_most(*on_column(first, last))

    result: Result = {"F_beam_flange": beam_in_compression(beam, f_beam) / gamma_M0}
    in_compression = in_all = Force(result["F_beam_flange"], share.BEAM_FLANGE)
    if web:
        F_c = np.where(
            compression_stiffener, np.inf, web.in_compression(joint.b_eff_c, f_column, E, gamma_M0, gamma_M1)
        )
        V_wp = web.in_shear(f_column, tension_stiffener * compression_stiffener, h_beam - t_f_beam) / gamma_M0
        in_compression = in_compression.at_most(F_c, share.COMPRESSION)
        in_all = in_compression.at_most(V_wp, share.SHEAR)
        result |= {"F_web_compression": _finite(F_c), "F_web_shear": _finite(V_wp)}

    bolts_of_a_row = np.where(n1 > 0, 0.9 * 4, 2) * bolt_factor(tstub) * A_s * f_ub / gamma_M2
    forces = share.row_forces(of_rows, joint.levers, in_all, bolts_of_a_row)
    moment = sum(force.value * lever for force, lever in zip(forces, joint.levers, strict=True))
    is_large = np.abs(N_beam) > 0.05 * beam.area * f_beam / gamma_M0
    if np.any(is_large):  # N_j is that of a joint with the same rows at its other flange
        free = share.row_forces(of_rows, joint.levers, Force(np.inf, share.BOLTS), np.array(np.inf))
        N_j = 2 * np.where(N_beam > 0, sum(force.value for force in free), in_compression.value)
        moment = moment * (1 - is_large * np.abs(N_beam) / N_j)

    for row, (force, lever) in enumerate(zip(forces, joint.levers, strict=True)):
        columns = {"h": lever, "F_plate": on_plate(row, row).value, "F_column": _finite(on_column(row, row).value)}
        columns |= {"F": force.value, "limit": force.cause}
        result |= {f"{name}_row_{row + 1}": values for name, values in columns.items()}
    return result | {
        "moment": moment,
        "mode": share.governing_cause(forces, in_all),
        "rotational_stiffness": joint.stiffness,
    }


def _finite(force: Any) -> Array:
    return np.where(np.isinf(force), np.nan, force)


def curve(**inputs: Any) -> tuple[Array, Array]:
    """6.3.1(6): linear up to 2/3 of M_j,Rd, and then with μ = (1.5 M / M_j,Rd)^2.7."""
    result = components(**inputs)
    moment, stiffness = (np.reshape(value, (-1, 1)) for value in (result["moment"], result["rotational_stiffness"]()))
    shares = np.append(0, np.linspace(2 / 3, 1, CURVE_POINTS - 1))
    rotation = shares * moment * np.maximum(1.5 * shares, 1) ** _PSI / stiffness
    return rotation, np.broadcast_to(shares * moment, rotation.shape)


def _row_outputs(row: int) -> tuple[Output, ...]:
    return (
        Output(f"h_row_{row}", "length", "a row's lever arm; like the next four, for rows 1 to 6", working=True),
        Output(f"F_plate_row_{row}", "force", "the row alone, on the plate and the beam's web", working=True),
        Output(f"F_column_row_{row}", "force", "the row alone, on the column's flange and web", working=True),
        Output(f"F_row_{row}", "force", "the row's force in the joint", "6.2.7.2"),
        Output(f"limit_row_{row}", "choice", "what limits that force", labels=share.ROW_LIMITS, working=True),
    )


METHOD_1 = Model(
    name="en1993-joint",
    family="joint",
    level="plastic",
    source="EN1993-1-8",
    summary="The component method, with method 1 for the T-stubs.",
    function=components,
    alone={"rotational_stiffness": rotational_stiffness},
    curve=curve,
    options={"tstub": en1993.METHOD_1},
    reads={"f_plate": "f_y", "f_beam": "f_y_beam", "f_column": "f_y_c"},
    modes=share.MODES,
    outputs=(
        Output("rotational_stiffness", "rotational_stiffness", "initial stiffness S_j,ini", "Eq. 6.27"),
        Output("F_beam_flange", "force", "the beam's flange and web in compression", "Eq. 6.21"),
        Output("F_web_compression", "force", "the column's web in compression; none with a stiffener", "Eq. 6.9"),
        Output("F_web_shear", "force", "the web panel in shear; none in a two-sided joint", "Eq. 6.7"),
        *(output for row in range(1, MOST_ROWS + 1) for output in _row_outputs(row)),
    ),
    limits=(
        Limit("f_y ≤ 700 MPa", lambda f_y: f_y <= 700),
        Limit(
            "d_c/t_wc ≤ 69ε",
            lambda h_c, t_f_c, r_c, t_w_c, f_y_c: h_c - 2 * (t_f_c + r_c) <= 69 * t_w_c * np.sqrt(235 / f_y_c),
        ),
        Limit("two bolts in a row", lambda n1: n1 == 0),
    ),
    departures=(
        "k_wc is 1, the beam's section is taken as compact, and welds and shear are not checked.",
        "A stiffener is taken as strong enough for its web.",
        "A doubler is as thick as the web and as wide as its straight part.",
        "Four bolts in a row follow Demonceau, whichever T-stub model is chosen; backing plates then do not count.",
        "For an axial force, N_j is that of a joint with the same rows at both flanges.",
    ),
)

METHOD_2 = replace(
    METHOD_1,
    name="en1993-joint-method2",
    summary="The same, with the bolt force spread under the washer in mode 1.",
    options={"tstub": en1993.METHOD_2},
)

ULTIMATE = replace(
    METHOD_1,
    name="en1993-joint-ultimate",
    level="ultimate",
    summary="Method 2 with f_u in place of every f_y, and the bolts' full strength.",
    options={"tstub": en1993.METHOD_2.variant("en1993-method2", k2=1.0)},
    reads={"f_plate": "f_u", "f_beam": "f_u_beam", "f_column": "f_u_c"},
    curve=None,
    departures=("This variant is not in the standard.", *METHOD_1.departures),
)


def _with_tees_of(name: str, tstub: Model) -> Model:
    """It gives no stiffness of its own, so it offers none."""
    return replace(
        ULTIMATE,
        name=name,
        source=tstub.source,
        summary=f"en1993-joint-ultimate with {tstub.name} in the rows, on a width of l_eff,1.",
        options={"tstub": tstub},
        outputs=ULTIMATE.outputs[1:],
        alone={},
    )


ZOETEMEIJER = _with_tees_of("zoetemeijer-joint", zoetemeijer.ULTIMATE)
PILUSO = _with_tees_of("piluso-joint", piluso.STRESS_AREA)
FRANCAVILLA = _with_tees_of("francavilla-joint", francavilla.FRANCAVILLA)
AISC = _with_tees_of("aisc360-prying-joint", aisc360_prying.ULTIMATE)
