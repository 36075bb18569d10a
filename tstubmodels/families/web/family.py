"""A bolted beam web in shear."""

from pathlib import Path

import numpy as np

from tstubmodels.core.declare.family import Family, Quantity
from tstubmodels.core.declare.fields import INCH, KSI, YES_NO, Array, Field
from tstubmodels.core.declare.rules import Constraint, Rule, between, times
from tstubmodels.families import common
from tstubmodels.families.common import DISTANCE, assumed
from tstubmodels.families.web.drawing import DRAFTER
from tstubmodels.parts.bolts import is_class, of_diameter
from tstubmodels.parts.sections import of_section

_OF_SECTION = {"depth": "h", "t_w": "t_w", "b_beam": "b", "t_f_beam": "t_f"}

FIELDS = (
    common.section_field("section", "section of the beam; gives depth, t_w and the flanges", **_OF_SECTION),
    Field("depth", "length", "depth of the beam", "d", usual=(60, 2500)),
    Field("b_beam", "length", "width of the beam's flanges", "b_f", usual=(30, 1000), is_new=True),
    Field("t_f_beam", "length", "thickness of the beam's flanges", "t_f", usual=common.THICKNESS, is_new=True),
    Field("coped", "choice", "whether the beam is coped; use this if cope_depth is unknown", choices=YES_NO),
    Field("cope_depth", "length", "depth of the cope; 0 for none", "d_c", zero_ok=True),
    Field(
        "cope_length", "length", "length of the cope, from the beam end", "c", usual=DISTANCE, zero_ok=True, is_new=True
    ),
    Field("setback", "length", "beam end to the face of the support", usual=(1, 300), zero_ok=True, is_new=True),
    Field("e_top", "length", "top bolt to the cope, or to the top of the beam", "e_\\mathrm{top}", usual=DISTANCE),
    Field("e_end", "length", "beam end to the nearest bolt line", "e_\\mathrm{end}", usual=DISTANCE),
    Field("rows", "count", "number of bolts in the vertical line nearest the beam end", "n", usual=(1, 20), most=100),
    Field("rows_inner", "count", "number of bolts in each further line", usual=(1, 20), most=100),
    Field("lines", "count", "number of vertical bolt lines", usual=(1, 8), most=100),
    Field("span", "length", "top bolt to bottom bolt", "s", usual=DISTANCE, zero_ok=True),
    Field("slot", "length", "length of horizontal slots; 0 for round holes", zero_ok=True, default=0.0),
    Field("short_slot", "length", "greatest length of a slot that AISC 360 calls short"),
    Field(
        "hole_allowance",
        "length",
        "added to the hole size in net areas; AISC 360 has its own value",
        zero_ok=True,
        default=0.0,
    ),
    Field("eccentricity", "length", "horizontal distance from the load to the bolts' centroid", "e", zero_ok=True),
    Field("angle", "angle", "angle of the load from vertical", "\\theta", zero_ok=True, most=90, default=0.0),
    Field("E_r", "ratio", "eccentricity factor, C per bolt", "E_r", zero_ok=True, most=1),
    Field("shear_planes", "count", "shear planes of each bolt", usual=(1, 2), most=10),
    Field("threads_in_shear", "choice", "whether the bolts' threads are in the shear planes", choices=YES_NO),
    Field("R_bolt", "force", "shear strength of one bolt, over all its shear planes", usual=(5e3, 3e6)),
    Field("groups", "count", "number of identical bolt groups that share the load", usual=(1, 4), most=10, default=1.0),
    Field("F_v_bolt", "stress", "allowable bolt shear stress, in bearing", usual=(50, 400)),
    Field("F_v_slip", "stress", "allowable bolt shear stress in a friction connection", usual=(50, 400)),
    Field("F_Ed", "force", "design reaction, used to find the required size", usual=common.LOAD, is_new=True),
)


def _allowable_shear(f_ub: Array, threads_in_shear: Array, bolt_class: Array | None = None) -> Array:
    high_strength = f_ub / 4 * np.where(threads_in_shear, 0.7, 1)
    return high_strength if bolt_class is None else np.where(is_class(bolt_class, "A307"), 10 * KSI, high_strength)


RULES = (
    *common.nominal_strengths("t_w"),
    *common.section_rules("section", **_OF_SECTION),
    assumed("b_beam", "20 t_w, as in a rolled beam", lambda t_w: 20 * t_w, times(0.7, 1.4)),
    assumed("t_f_beam", "1.6 t_w, as in a rolled beam", lambda t_w: 1.6 * t_w, times(0.7, 1.15)),
    assumed("setback", "12.7 mm (1/2 in)", lambda: INCH / 2, between(10, 20)),
    Rule("short_slot", "nominal", "AISC 360 Table J3.3, from memory", lambda d_b: of_diameter("short_slot", d_b)),
    assumed("threads_in_shear", "no", lambda: 0.0, between(0, 1)),
    Rule("lines", "assumed", "1, or 2 if a gauge is given", lambda gauge=0.0: 1.0 + (gauge > 0)),
    Rule("rows_inner", "derived", "rows", lambda rows: rows),
    assumed("cope_depth", "38 mm (1.5 in) if the beam is coped", lambda coped: 38.1 * coped, times(2 / 3, 5 / 3)),
    assumed("shear_planes", "2: a pair of angles", lambda: 2.0, between(1, 2)),
    assumed(
        "F_v_bolt",
        "f_ub/4 as for A325 bolts, times 0.7 if the threads are in shear; 10 ksi for A307 (1978 values, from memory)",
        _allowable_shear,
        times(2 / 3, 16 / 15),
    ),
    assumed(
        "F_v_bolt",
        "as for A325 bolts: 30 ksi, or 21 ksi if the threads are in shear",
        lambda threads_in_shear: _allowable_shear(np.array(120 * KSI), threads_in_shear),
        times(0.7, 4 / 3),
    ),
)


CONSTRAINTS = (
    Constraint("e_top", "the hole breaks the top edge (e_top ≤ d_0/2)", lambda e_top, d_0: 2 * e_top > d_0),
    Constraint(
        "e_end",
        "the hole breaks the beam end (e_end ≤ d_0/2)",
        lambda e_end, d_0, hole_allowance=0.0: 2 * e_end > d_0 + hole_allowance,
    ),
    Constraint("span", "span must be 0 for one row, and above 0 for more", lambda span, rows: (span > 0) == (rows > 1)),
    Constraint(
        "span",
        "the holes of a line overlap",
        lambda span, rows, d_0, rows_inner=1: (span >= (rows - 1) * d_0) & (span >= (rows_inner - 1) * d_0),
    ),
    Constraint(
        "gauge",
        "two or more lines need a gauge wider than the holes",
        lambda lines, span, gauge=0.0, d_0=0.0, slot=0.0: (lines == 1) | ((gauge > d_0) & (gauge > slot)),
    ),
    Constraint(
        "cope_length",
        "a coped beam needs a cope_length above 0",
        lambda cope_length, cope_depth: (cope_length > 0) | (cope_depth == 0),
    ),
    Constraint(
        "cope_depth",
        "the cope leaves no web above the bottom flange",
        lambda cope_length, cope_depth, depth, t_f_beam: depth - cope_depth > t_f_beam,
    ),
    Constraint("b_beam", "the flange is narrower than the web is thick", lambda b_beam, t_w: b_beam >= t_w),
    Constraint("slot", "the slot is shorter than d_0", lambda slot, d_0: (slot == 0) | (slot >= d_0)),
    Constraint(
        "depth",
        "the bottom bolt lies below the beam",
        lambda depth, e_top, span, cope_depth=0.0: depth > cope_depth + e_top + span,
    ),
)

DOUBTS = (
    Constraint(
        "t_w", "t_w does not match the section", lambda t_w, section: abs(t_w / of_section("t_w", section) - 1) < 0.25
    ),
    Constraint("t_w", "t_w is more than 1/8 of the beam depth", lambda t_w, depth: t_w < depth / 8),
    Constraint("slot", "the slot is more than four times as long as the hole", lambda slot, d_0: slot <= 4 * d_0),
)

QUARTER_INCH_LOAD = Quantity("quarter_inch_load", "F_deformation", "quarter_inch_load", "force", "F", "F_1/4in")

FAMILY = Family(
    name="web",
    title="Web connections",
    fields=(*common.FORCE_RESULTS, *common.FIELDS, *FIELDS),
    quantities=(*common.FORCE_QUANTITIES, QUARTER_INCH_LOAD),
    mechanisms=("block shear", "bolt or hole", "web shear", "web buckling", "other"),
    observed_words={
        **dict.fromkeys(("tear-out", "tearout", "tear out", "bearing", "bolt shear"), "bolt or hole"),
        **dict.fromkeys(("block tearing", "net shear"), "block shear"),
    },
    rules=(*common.RULES, *RULES),
    constraints=(*common.CONSTRAINTS, *CONSTRAINTS),
    doubts=(*common.DOUBTS, *DOUBTS, *common.section_doubts("section", **_OF_SECTION)),
    geometry=("d_b", "d_0"),
    curve=common.FORCE_CURVE,
    drafter=DRAFTER,
    trends=("d_b", "e_top", "e_end", "span", "f_y"),
    grades=common.grades(),
    headings=common.HEADINGS,
    words=common.WORDS
    | common.FORCE_WORDS
    | common.words(
        depth="beam depth",
        b_beam="flange width; bf",
        t_f_beam="flange thickness; tf",
        cope_length="length of cope; notch length",
        e_end="end distance",
        e_top="top edge distance",
        rows="bolt rows; number of rows; bolts per line",
        lines="bolt lines; number of lines",
        slot="slot length",
        section="beam; beam section; profile",
    ),
    template=(
        "specimen t_w depth cope_depth cope_length e_top e_end rows lines span gauge eccentricity bolt bolt_class "
        "d_0 f_y f_u F_test mode_test stopped"
    ),
    sketch=Path(__file__).with_name("sketch.svg"),
)
