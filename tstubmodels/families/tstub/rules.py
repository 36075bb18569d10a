"""Rules that supply the missing fields of a T-stub, and checks for impossible or unusual combinations."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Limit
from tstubmodels.core.declare.rules import Condition, Constraint, Rule, between, times
from tstubmodels.families.common import (
    assumed,
    bolt_dimension,
    is_carbon,
    is_grade_up_to,
    nominal_strengths,
    section_rules,
)
from tstubmodels.parts.bolts import of_class
from tstubmodels.parts.sections import of_section
from tstubmodels.parts.steel import of_grade


def rows_length(n_bolts: Array, pitch: Array | None) -> Array:
    """The distance from the first bolt row to the last. Several rows without a pitch give NaN, reported as an error."""
    return np.where(n_bolts <= 2, 0.0, np.nan if pitch is None else (n_bolts / 2 - 1) * pitch)


def true_strength(f_u: Array, f_y: Array, E_h: Array, eps_h: Array) -> Array:
    """x = f_u_true/E_h solves x = c exp(x). Newton's method, started below, finds the lower root if c < 1/e."""
    c = f_u / E_h * np.exp(eps_h - f_y / E_h)
    x = c / (1 - c)
    for _ in range(40):
        grown = c * np.exp(x)
        step = np.where(c < 1 / np.e, (grown - x) / (1 - grown), 0)
        x = x + step
        if not np.any(step > 1e-9 * x):
            break
    return np.where(c < 1 / np.e, E_h * x, np.nan)


def _column_yield_length(
    m: Array, e: Array, n_bolts: Array, pitch: Array | None = None, e_1: Array | None = None
) -> Array:
    one_row = (m + e) * np.sqrt(2)
    cut_off = 0 if e_1 is None else np.maximum(one_row / 2 - e_1, 0)
    return np.minimum(rows_length(n_bolts, pitch) + one_row, n_bolts / 2 * one_row) - cut_off


def _grip(t_f: Array, t_washer: Array, t_other: Array | None = None, t_bp: Array | float = 0.0) -> Array:
    return t_f + (t_f if t_other is None else t_other) + t_bp + 2 * t_washer


def _of_steel(name: str, mean: float, low: float, high: float, of_curve: Callable[..., Any] | None = None) -> Rule:
    """The mean of the Salerno flanges, with their range, unless the grade has a value of its own."""

    def value(steel: Array | None = None, f_y: Array | None = None, f_u: Array | None = None) -> Any:
        if steel is None or f_y is None or f_u is None:
            return mean
        found = of_curve(f_y, f_u, *(of_grade(strain, steel, np.nan) for strain in ("eps_h", "eps_m")))  # type: ignore[misc]
        return np.where(np.isnan(found), mean, found)

    text = f"{mean:g}, the mean of the 12 Salerno flanges, unless the grade has its own"
    function = value if of_curve else lambda steel=None: of_grade(name, steel, mean)
    return assumed(name, text, function, times(low / mean, high / mean))


def _elongation(name: str, class_8_8: float, class_10_9: float) -> tuple[Rule, ...]:
    def by_strength(f_ub_nominal: Array) -> Array:
        return np.where(f_ub_nominal < 1000, class_8_8, class_10_9)

    text = f"{class_8_8} (class 8.8) where f_ub_nominal < 1000 MPa, else {class_10_9} (class 10.9)"
    return (
        Rule(name, "derived", "eps_ub", lambda eps_ub: eps_ub),
        assumed(name, text, by_strength, times(0.8, 1.2)),
    )


BOLT_RULES = (
    *bolt_dimension("d_w", 0.9, 1.15),
    *bolt_dimension("t_head", 0.9, 1.15, completes=True),
    *bolt_dimension("t_nut", 0.8, 1.2, completes=True),
    *bolt_dimension("t_washer", 0.0, 1.5),
    Rule("L_b", "derived", "grip + (t_head + t_nut)/2", lambda grip, t_head, t_nut: grip + (t_head + t_nut) / 2),
)

_MILD_EPS_U = 0.729
DUCTILITY_RULES = (
    Rule("f_ub_nominal", "nominal", "by bolt class", lambda bolt_class: of_class("f_ub", bolt_class)),
    assumed("f_ub_nominal", "f_ub; a measured f_ub is higher than the nominal value", lambda f_ub: f_ub, times(0.8, 1)),
    _of_steel("E_h", 2974.5, 2163, 3423, lambda f_y, f_u, eps_h, eps_m: (f_u * np.exp(eps_m) - f_y) / (eps_m - eps_h)),
    _of_steel("E_u", 434.9, 347.93, 516.05, lambda f_y, f_u, eps_h, eps_m: f_u * np.exp(eps_m)),
    _of_steel("eps_h", 0.01224, 0.006, 0.0204),
    Rule("eps_u", "derived", "−ln(1 − reduction_of_area)", lambda reduction_of_area: -np.log1p(-reduction_of_area)),
    _of_steel("eps_u", _MILD_EPS_U, 0.4812, 0.9698),
    *_elongation("eps_ub_min", 0.12, 0.09),
    *_elongation("eps_ub_max", 0.18, 0.14),
)


def is_mild(f_y: Array, steel: Array | None, f_y_c: Array | None, steel_c: Array | None) -> Any:
    return is_grade_up_to(460, 550, f_y, steel) & is_grade_up_to(460, 550, f_y_c, steel_c) & is_carbon(steel, steel_c)


def _has_its_own_ductility(
    eps_u: Array, f_y: Array, steel: Array | None = None, f_y_c: Array | None = None, steel_c: Array | None = None
) -> Array:
    return is_mild(f_y, steel, f_y_c, steel_c) | (eps_u != _MILD_EPS_U)


# The assumed ductility is typical of mild steel. A high-strength steel breaks much earlier.
MILD_STEEL = Limit(
    "mild steel (up to S460) unless its ductility eps_u is given",
    _has_its_own_ductility,
    outputs=("resistance", "displacement", "moment", "rotation"),
)

# Each flange turns about the bolts, so it cannot lift further than its span m. The formulas assume small rotations.
SMALL_DISPLACEMENT = Limit(
    "displacement ≤ 2m", lambda displacement, m: ~(displacement > 2 * m), outputs=("displacement",)
)

# On a rigid base, one flange deforms and takes the whole elongation of the bolts.
PAIR = Limit(
    "a pair of T-stubs, not a rigid base", lambda rigid_base: rigid_base == 0, outputs=("stiffness", "displacement")
)

# For a T-stub on a column, `e_other` and `t_other` are the edge distance and thickness of the other flange.
RULES = (
    Rule("m", "derived", "m_stem − 0.8 a_weld √2", lambda m_stem, a_weld: m_stem - 0.8 * np.sqrt(2) * a_weld),
    Rule("m", "derived", "m_stem − 0.8 r", lambda m_stem, r: m_stem - 0.8 * r),
    Rule(
        "m_stem",
        "derived",
        "(gauge − t_w)/2",
        lambda gauge, t_w: (gauge - t_w) / 2,
        when=Condition("row", "extension", negated=True),
    ),
    Rule("m_stem", "derived", "m + 0.8 a_weld √2", lambda m, a_weld: m + 0.8 * np.sqrt(2) * a_weld),
    Rule("m_stem", "derived", "m + 0.8 r", lambda m, r: m + 0.8 * r),
    Rule("r", "derived", "a_weld √2, the leg of the weld", lambda a_weld: np.sqrt(2) * a_weld),
    *section_rules("section", t_f="t_f", t_w="t_w", r="r"),
    Rule(
        "e",
        "nominal",
        "(width of the section − gauge)/2",
        lambda section, gauge, n1=0.0: (of_section("b", section) - gauge) / 2 - n1,
    ),
    # If m is given, r = 0 would put the stem too near the bolts, which is unsafe. If m_stem is given, r = 0 is safe.
    assumed(
        "r",
        "0.42 × m and at most 27 mm, the mean and maximum of the 12 Salerno T-stubs",
        lambda m: np.minimum(0.42 * m, 27),
        between(0, 30),
    ),
    assumed("r", "0, on the safe side, if m is not given", lambda: 0.0, between(0, 30)),
    Rule("e_min", "derived", "e_x", lambda e_x: e_x, when=Condition("row", "extension")),
    Rule("e_min", "derived", "the smaller e of T-stub and column", lambda e, e_other: np.minimum(e, e_other)),
    Rule("e_min", "derived", "e", lambda e: e),
    Rule(
        "b",
        "derived",
        "a + l√2 of the Stevin report, with a = (rows − 1) pitch and l = m + e; at most l√2 for each row, and not "
        "past the end of the column",
        _column_yield_length,
        when=Condition("part", "column"),
    ),
    *bolt_dimension("d_h", 0.85, 1.15),
    *BOLT_RULES,
    assumed("grip", "two flanges, two washers and any backing plate", _grip, times(0.85, 1.5)),
    Rule(
        "f_yb",
        "nominal",
        "f_ub times the yield ratio of the bolt class",
        lambda f_ub, bolt_class: f_ub * of_class("f_yb", bolt_class) / of_class("f_ub", bolt_class),
    ),
    assumed("f_yb", "0.85 f_ub", lambda f_ub: 0.85 * f_ub, times(0.6 / 0.85, 0.9 / 0.85)),
    Rule(
        "f_u",
        "derived",
        "f_u_true / exp(ε_m), with ε_m = eps_h + (f_u_true − f_y)/E_h",
        lambda f_u_true, f_y, E_h, eps_h: f_u_true / np.exp(eps_h + (f_u_true - f_y) / E_h),
    ),
    *nominal_strengths("t_f"),
    Rule("f_u_true", "derived", "the root of f_u = f_u_true / exp(ε_m)", true_strength),
    *DUCTILITY_RULES,
    assumed("f_y_bp", "f_y, if backing plates are given", lambda f_y, t_bp: f_y, times(0.65, 1.3), completes=True),
)


def _rows(n_bolts: Any, n1: Any) -> Any:
    return n_bolts / np.where(n1 > 0, 4, 2)


TWO_BOLTS = Constraint("n1", "the model is for two bolts in a row, not four", lambda n1: n1 == 0, unless_read=True)
DUCTILITY_CONSTRAINTS = (
    Constraint("eps_u", "eps_u is not above eps_h", lambda eps_u, eps_h: eps_u > eps_h),
    Constraint("eps_ub_max", "eps_ub_max is below eps_ub_min", lambda eps_ub_min, eps_ub_max: eps_ub_max >= eps_ub_min),
)
CONSTRAINTS = (
    Constraint("e", "the bolt breaks the edge (e ≤ d_b/2)", lambda e, d_b, d_0=None: d_0 is not None or 2 * e > d_b),
    Constraint("e_min", "e_min is above e", lambda e_min, e, e_x=0.0: e_min is e or (e_min <= e) | (e_min <= e_x)),
    Constraint("n1", "the holes of a row overlap (n1 ≤ d_0)", lambda n1, d_0: (n1 == 0) | (n1 > d_0)),
    Constraint(
        "pitch",
        "the rows do not fit the width b",
        lambda b, pitch, n_bolts, d_0=0.0, n1=0.0: b > (_rows(n_bolts, n1) - 1) * pitch + d_0,
    ),
    Constraint(
        "sum_B_u",
        "sum_B_u contradicts n_bolts A_s f_ub",
        lambda sum_B_u, n_bolts, A_s, f_ub: np.abs(n_bolts * A_s * f_ub / sum_B_u - 1) < 0.02,
    ),
    Constraint("f_u_true", "f_u_true is below f_y", lambda f_u_true, f_y: f_u_true >= f_y),
    Constraint("f_yb", "f_yb is above f_ub", lambda f_yb, f_ub: f_yb <= f_ub),
    *DUCTILITY_CONSTRAINTS,
    Constraint("n_bolts", "n_bolts is odd, but it must count both sides", lambda n_bolts: n_bolts.astype(int) & 1 == 0),
    Constraint("e", "the hole breaks the edge (e ≤ d_0/2)", lambda e, d_0: e > d_0 / 2),
    Constraint("m", "the hole cuts the hinge at the stem (m ≤ d_0/2)", lambda m, d_0: m > d_0 / 2),
    Constraint(
        "b", "the holes take up the whole width b", lambda b, n_bolts, d_0, n1=0.0: b > _rows(n_bolts, n1) * d_0
    ),
    Constraint("pitch", "the holes overlap (pitch ≤ d_0)", lambda pitch, d_0: pitch > d_0),
    TWO_BOLTS,
)


def _suits_the_plates(length: Array, t_f: Array, d_b: Array, t_other: Array | None) -> Array:
    return (length > t_f) & (length < 2 * (t_f + (t_f if t_other is None else t_other)) + 5 * d_b)


DOUBTS = (
    Constraint(
        "L_b",
        "L_b is unusual for a bolt through these flanges; L_b is the bolt length, and a long bolt prevents prying",
        lambda L_b, t_f, d_b=30.0, t_other=None: _suits_the_plates(L_b, t_f, d_b, t_other),
    ),
    Constraint(
        "grip",
        "the grip is unusual for these flanges; a long grip prevents prying",
        lambda grip, t_f, d_b=30.0, t_other=None: _suits_the_plates(grip, t_f, d_b, t_other),
    ),
    Constraint("d_w", "the washer does not match the bolt", lambda d_w, d_b: (d_w > 1.2 * d_b) & (d_w < 4 * d_b)),
    Constraint(
        "t_f", "t_f does not match the section", lambda t_f, section: np.abs(t_f / of_section("t_f", section) - 1) < 0.2
    ),
    Constraint("m", "m reaches past the face of the stem", lambda m, m_stem: m <= 1.02 * m_stem),
    Constraint(
        "gauge", "the gauge is less than 2m", lambda gauge, m, e_x=0.0: (gauge >= 2 * m) | (e_x > 0) | (gauge == 0)
    ),
    Constraint("t_f", "the flange is thicker than five bolt diameters", lambda t_f, d_b: t_f < 5 * d_b),
)
