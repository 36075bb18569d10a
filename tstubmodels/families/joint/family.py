"""A flush or extended end plate on a column, on another plate or on a rigid base."""

import itertools
from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np

from tstubmodels.core.declare.family import Assembly, Boundary, Channel, Classification, Curves, Family, Piece, Quantity
from tstubmodels.core.declare.fields import YES_NO, Array, Field
from tstubmodels.core.declare.rules import Condition, Constraint, Rule, between, reading, times
from tstubmodels.families import common
from tstubmodels.families.common import DISTANCE, STEEL, THICKNESS, assumed
from tstubmodels.families.joint.breakdown import READER
from tstubmodels.families.joint.drawing import DRAFTER
from tstubmodels.families.tstub.fields import TSTUB_FIELDS
from tstubmodels.families.tstub.rules import BOLT_RULES, DUCTILITY_CONSTRAINTS, DUCTILITY_RULES, TWO_BOLTS

MOST_ROWS = 6
ROWS = tuple(f"y_{row}" for row in range(1, MOST_ROWS + 1))
ON_A_COLUMN = ("one-sided", "two-sided")
CONFIGURATIONS = (*ON_A_COLUMN, "splice", "rigid-base")
# `f_column` is a parameter of the models. It stands for f_y_c or f_u_c, depending on the model.
_COLUMN = ("h_c", "b_f_c", "t_f_c", "t_w_c", "r_c", "f_y_c", "f_column")
_MOMENT = (1e6, 5e9)
_OF_BOLTS = ("n1", "e_x", "alpha_form", "t_bp", "f_y_bp", "d_w", "t_head", "t_nut", "t_washer", "grip", "L_b")
_OF_DUCTILITY = (
    *("E_h", "E_u", "eps_h", "eps_u", "reduction_of_area"),
    *("eps_ub", "eps_ub_min", "eps_ub_max", "f_ub_nominal"),
)


def _i_section(part: str, h: str, b: str, t_f: str, t_w: str, r: str, suffix: str) -> tuple[Field, ...]:
    radius = {r: "r"} if part == "column" else {}  # the beam's radius has a rule of its own
    return (
        common.section_field(part, f"section of the {part}", **{h: "h", b: "b", t_f: "t_f", t_w: "t_w"}, **radius),
        Field(h, "length", f"depth of the {part}", f"h_{part[0]}", usual=(60, 2500)),
        Field(b, "length", f"width of the {part}'s flange", f"b_{part[0]}", usual=DISTANCE),
        Field(t_f, "length", f"thickness of the {part}'s flange", f"t_{{f{part[0]}}}", usual=THICKNESS),
        Field(t_w, "length", f"thickness of the {part}'s web", f"t_{{w{part[0]}}}", usual=THICKNESS),
        Field(r, "length", f"root radius of the {part}, or the leg of its welds", zero_ok=True),
        common.steel_field(f"steel{suffix}", f"steel grade of the {part}"),
        Field(f"f_y{suffix}", "stress", f"yield stress of the {part}", usual=STEEL),
        Field(f"f_u{suffix}", "stress", f"tensile strength of the {part}", usual=STEEL),
    )


FIELDS = (
    Field("M_test", "moment", "maximum moment at the face of the column", usual=_MOMENT, role="result"),
    Field("M_plastic", "moment", "plastic moment read from the test curve", usual=_MOMENT, role="result"),
    Field("S_test", "rotational_stiffness", "initial stiffness of the joint alone", usual=(1e8, 2e12), role="result"),
    Field("rotation_test", "rotation", "the joint's rotation at failure", usual=(0.002, 0.4), role="result"),
    Field(
        "configuration",
        "choice",
        "by default one-sided; a two-sided joint has equal moments",
        choices=CONFIGURATIONS,
        role="branch",
        title="Configuration",
    ),
    *_i_section("beam", "h_beam", "b_beam", "t_f_beam", "t_w_beam", "r_beam", "_beam"),
    *_i_section("column", "h_c", "b_f_c", "t_f_c", "t_w_c", "r_c", "_c"),
    Field("t_p", "length", "thickness of the end plate; f_y and f_u refer to this plate", "t_p", usual=THICKNESS),
    Field("b_p", "length", "width of the end plate", "b_p", usual=DISTANCE),
    Field("overhang", "length", "overhang of the plate, past the compression flange", zero_ok=True),
    Field("a_flange", "length", "throat of the welds at the beam's flanges", zero_ok=True),
    Field("a_compression", "length", "throat of the welds at the compression flange, if it differs", zero_ok=True),
    Field("a_web", "length", "throat of the welds at the beam's web", zero_ok=True),
    *(
        Field(name, "length", f"tension row {name[-1]} below the top of the beam; negative above it", name, signed=True)
        for name in ROWS
    ),
    *(field for field in TSTUB_FIELDS if field.name in _OF_BOLTS + _OF_DUCTILITY),
    Field("preload", "force", "pretension of one bolt", "F_p", zero_ok=True, most=3e6),
    Field("e_1", "length", "first row to the end of the column; omit for a continuous column", usual=DISTANCE),
    Field("tension_stiffener", "choice", "stiffener at the tension flange, in the column", choices=YES_NO, default=0.0),
    Field("compression_stiffener", "choice", "stiffener at the compression flange", choices=YES_NO, default=0.0),
    Field("doublers", "count", "number of supplementary column web plates", zero_ok=True, most=2, default=0.0),
    Field(
        "fillet_welded_doublers", "choice", "doublers have fillet welds, not butt welds", choices=YES_NO, default=0.0
    ),
    Field("N_beam", "force", "axial force in the beam; tension is positive", "N", signed=True, default=0.0),
    Field("span_beam", "length", "span of the beam, for the classification", "L", usual=(1e3, 4e4), is_new=True),
    Field("braced", "choice", "bracing reduces the frame's sway by at least 80 %", choices=YES_NO, is_new=True),
    Field("M_Ed", "moment", "design moment, used to find the required size", usual=_MOMENT, is_new=True),
    common.factor_field("gamma_M1", "partial factor on buckling"),
)


def _twice_the_plate(configuration: str, text: str) -> Rule:
    when = Condition("configuration", configuration)
    return Rule("grip", "assumed", text, lambda t_p, t_washer: 2 * (t_p + t_washer), when, times(0.85, 1.5))


def _on_flange(t_p: Array, t_f_c: Array, t_washer: Array, t_bp: Array | float = 0.0) -> Array:
    return t_p + t_f_c + t_bp + 2 * t_washer


RULES = (
    *common.section_rules("beam", h_beam="h", b_beam="b", t_f_beam="t_f", t_w_beam="t_w", r_beam="r"),
    *common.section_rules("column", h_c="h", b_f_c="b", t_f_c="t_f", t_w_c="t_w", r_c="r"),
    *common.nominal_strengths("t_p"),
    *common.nominal_strengths("t_f_beam", "steel_beam", "_beam"),
    *common.nominal_strengths("t_f_c", "steel_c", "_c"),
    assumed("r_beam", "0, on the safe side", lambda: 0.0, between(0, 27)),
    assumed("a_flange", "t_f_beam/2, a full-strength weld", lambda t_f_beam: t_f_beam / 2, times(0, 1.5)),
    assumed("a_web", "t_w_beam/2, a full-strength weld", lambda t_w_beam: t_w_beam / 2, times(0, 1.5)),
    Rule("a_compression", "default", "a_flange", lambda a_flange: a_flange),
    assumed("overhang", "the leg of the weld", lambda a_compression: np.sqrt(2) * a_compression, between(0, 50)),
    Rule("n1", "default", "0: two bolts in a row", lambda: 0.0),
    *BOLT_RULES,
    *DUCTILITY_RULES,
    assumed(
        "preload",
        "0.175 A_s f_ub, snug-tight as in Mak & Elkady (2021)",
        lambda A_s, f_ub: 0.175 * A_s * f_ub,
        times(0, 4),
    ),
    _twice_the_plate("splice", "two plates and two washers"),
    assumed("grip", "plate, flange, any backing plate and two washers", _on_flange, times(0.85, 1.5)),
    _twice_the_plate("rigid-base", "twice the plate and two washers"),
    assumed("f_y_bp", "f_y_c", lambda f_y_c, t_bp: f_y_c, times(0.65, 1.3), completes=True),
    assumed("braced", "no, if span_beam is given", lambda span_beam: 0.0, between(0, 1), completes=True),
)


def _in_order(upper: str, lower: str) -> Constraint:
    holds = reading(lambda above, below, d_b: (below - above > d_b) & (below > 0), upper, lower, "d_b")
    return Constraint(lower, f"{lower} must be more than d_b below {upper}, and inside the beam", holds)


def _clear_of_the_flanges(row: str) -> Constraint:
    def holds(y: Array, h_beam: Array, t_f: Array, d_b: Array) -> Array:
        return (y < -d_b / 2) | ((y > t_f + d_b / 2) & (y < h_beam - t_f - d_b / 2))

    return Constraint(
        row, "the bolts meet a flange of the beam, or lie below it", reading(holds, row, "h_beam", "t_f_beam", "d_b")
    )


CONSTRAINTS = (
    *(_in_order(upper, lower) for upper, lower in itertools.pairwise(ROWS)),
    *map(_clear_of_the_flanges, ROWS),
    Constraint(
        "e_x",
        "a row above the beam needs e_x, larger than d_b/2",
        lambda y_1, d_b, e_x=0.0: (y_1 > 0) | (2 * e_x > d_b),
    ),
    Constraint("gauge", "the holes break the plate's edge", lambda gauge, b_p, d_b, n1=0.0: gauge + 2 * n1 + d_b < b_p),
    Constraint(
        "gauge", "the holes break the column's edge", lambda gauge, b_f_c, d_b, n1=0.0: gauge + 2 * n1 + d_b < b_f_c
    ),
    Constraint(
        "gauge",
        "the bolts meet the beam's web",
        lambda gauge, t_w_beam, d_b, a_web=0.0: gauge > t_w_beam + d_b + 2.3 * a_web,
    ),
    Constraint(
        "gauge",
        "the bolts meet the column's fillets",
        lambda gauge, t_w_c, r_c, d_b: gauge > t_w_c + 1.6 * r_c + d_b / 2,
    ),
    Constraint("n1", "the holes of a row overlap (n1 ≤ d_b)", lambda n1, d_b: (n1 == 0) | (n1 > d_b)),
    TWO_BOLTS,
    *DUCTILITY_CONSTRAINTS,
    Constraint("h_c", "the column has no web between its fillets", lambda h_c, t_f_c, r_c: h_c > 2 * (t_f_c + r_c)),
    Constraint("f_u_c", "f_u_c is below f_y_c", lambda f_u_c, f_y_c: f_u_c >= f_y_c),
    Constraint("f_u_beam", "f_u_beam is below f_y_beam", lambda f_u_beam, f_y_beam: f_u_beam >= f_y_beam),
)
DOUBTS = (
    *common.section_doubts("beam", h_beam="h", b_beam="b", t_f_beam="t_f", t_w_beam="t_w", r_beam="r"),
    *common.section_doubts("column", h_c="h", b_f_c="b", t_f_c="t_f", t_w_c="t_w", r_c="r"),
    Constraint("preload", "the preload is above the bolt's strength", lambda preload, A_s, f_ub: preload < A_s * f_ub),
    Constraint(
        "L_b",
        "L_b is unusual for a bolt through this plate",
        lambda L_b, t_p, d_b: (L_b > t_p) & (L_b < 4 * t_p + 6 * d_b),
    ),
)


class WholeJoint(Assembly):
    def divide(self, given: Collection[str], branches: Mapping[str, str]) -> list[Piece]:
        chosen = {"configuration": "one-sided", "alpha_form": "chart", **branches}
        last = max((place for place, name in enumerate(ROWS) if name in given), default=0)
        requires = (*ROWS[:last], *(_COLUMN if chosen["configuration"] in ON_A_COLUMN else ()))
        return [Piece("joint", {name: name for name in given}, chosen, requires=requires)]


FAMILY = Family(
    name="joint",
    title="End-plate joints",
    fields=(*common.FIELDS, *FIELDS),
    quantities=(
        Quantity("moment", "M_test", "moment", "moment", "M", "M", at_failure=True),
        Quantity("plastic_moment", "M_plastic", "moment", "moment", "M", "M_pl", level="plastic"),
        Quantity("rotational_stiffness", "S_test", "rotational_stiffness", "rotational_stiffness", "S", "S"),
        Quantity("rotation", "rotation_test", "rotation", "rotation", r"\phi", "φ", at_failure=True),
    ),
    mechanisms=("end plate", "bolts", "column flange", "webs or beam", "welds"),
    observed_words={
        **dict.fromkeys(("plate", "end-plate", "endplate"), "end plate"),
        **dict.fromkeys(("bolt", "bolt fracture", "bolt rupture", "stripping"), "bolts"),
        **dict.fromkeys(("weld", "weld fracture"), "welds"),
        **dict.fromkeys(("column web", "web panel", "beam", "beam flange", "beam web"), "webs or beam"),
    },
    rules=(*common.RULES, *RULES),
    constraints=(*common.CONSTRAINTS, *CONSTRAINTS),
    doubts=(*common.DOUBTS, *DOUBTS),
    geometry=("d_b", "h_beam", "t_f_beam", "t_w_beam", "b_f_c", "t_w_c", "r_c"),
    assembly=WholeJoint(),
    curve=Curves(
        (Channel("rotation", "rotation", r"\phi", "rotation"), Channel("moment", "moment", "M", "moment")),
        "Moment against the joint's rotation",
        "rotational_stiffness",
        "plastic_moment",
        "moment",
        "rotation",
        fractures={
            "end plate": "end plate fracture",
            "bolts": "bolt fracture",
            "column flange": "column flange fracture",
        },
    ),
    drafter=DRAFTER,
    components=READER,
    classification=Classification(
        {"stiffness_class": "stiffness", "strength_class": "strength", "ductile": "ductile"},
        (
            Boundary("S_rigid", "rigid", is_slope=True),
            Boundary("S_pinned", "pinned by stiffness", is_slope=True),
            Boundary("M_full", "full strength", is_slope=False),
            Boundary("M_pinned", "pinned by strength", is_slope=False),
        ),
        "The boundaries are those of EN 1993-1-8, 5.2.2.5 (from a secondary source) and 5.2.3 (from memory). A "
        "sloping boundary is compared with the initial slope of the curve. In an unbraced frame, a rigid joint also "
        "needs K_b/K_c ≥ 0.1, which is not checked. A joint is called ductile if it meets 6.4.2 (from memory).",
    ),
    trends=("t_p", "t_f_c", "h_beam", "d_b", "f_y"),
    residual_terms=("t_p/d_b", "t_f_c/d_b", "gauge/d_b", "y_1/h_beam", "h_beam", "f_u/f_y", "f_ub", "preload"),
    grades=common.grades(lambda steel=None: common.steel_grade(steel, is_plate=True)),
    headings=common.HEADINGS,
    words=common.WORDS
    | common.words(
        t_p="plate thickness; end plate thickness",
        preload="pretension; bolt preload; bolt pretension",
        b_p="plate width; end plate width",
        M_test="ultimate moment; peak moment; maximum moment; Mu; Mmax",
        S_test="initial stiffness; rotational stiffness; Sj,ini",
        rotation_test="rotation capacity; ultimate rotation",
    ),
    template="specimen configuration beam column t_p b_p gauge y_1 y_2 e_x overhang a_flange a_web bolt bolt_class "
    "f_y f_u f_y_beam f_u_beam f_y_c f_u_c M_test S_test rotation_test mode_test stopped",
    sketch=Path(__file__).with_name("sketch.svg"),
)
