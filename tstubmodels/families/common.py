"""What all families share: the fields for steel, bolts, partial factors and the results of a test under a force."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tstubmodels.core.compiled import as_rows
from tstubmodels.core.declare.family import Channel, Curves, Quantity
from tstubmodels.core.declare.fields import Array, Field
from tstubmodels.core.declare.model import Limit
from tstubmodels.core.declare.rules import Constraint, Range, Rule, reading, times
from tstubmodels.parts.bolts import BOLT_CLASSES, BOLT_SIZES, is_class, of_class, of_diameter, of_size, read_designation
from tstubmodels.parts.sections import SECTIONS, of_section, read_section, suits_section
from tstubmodels.parts.steel import GRADE_NAMES, of_grade, of_steel, steel_named

# Usual ranges. A value outside its range probably has a wrong unit.
THICKNESS, DISTANCE, STEEL, BOLT_STEEL = (2.0, 150.0), (8.0, 1500.0), (150.0, 1400.0), (200.0, 1700.0)
LOAD = (2e3, 2e7)


def between(value: Array, low: float, high: float) -> Array:
    """With 1 % to spare, because the ends of a range are rounded."""
    return (value >= 0.99 * low) & (value <= 1.01 * high)


def steel_field(name: str, meaning: str) -> Field:
    return Field(name, "choice", meaning, choices=GRADE_NAMES, reader=lambda t: {name: steel_named(t)}, is_label=True)


def section_field(name: str, meaning: str, **dimensions: str) -> Field:
    """The keywords are as for `section_rules`: the fields that a name such as "H-400x200x8x13" gives."""
    reader = partial(read_section, field=name, dimensions=dimensions)
    return Field(name, "choice", meaning, choices=SECTIONS, reader=reader, is_label=True)


def section_doubts(section: str, **dimensions: str) -> tuple[Constraint, ...]:
    problem = f"contradicts the section named under `{section}`"
    return tuple(
        Constraint(name, f"{name} {problem}", reading(partial(suits_section, column), name, section))
        for name, column in dimensions.items()
    )


def factor_field(name: str, meaning: str, symbol: str = "") -> Field:
    return Field(name, "ratio", meaning, symbol, usual=(0.5, 2.5), default=1.0, role="factor")


def assumed(field: str, text: str, function: Callable[..., Any], plausible: Range, completes: bool = False) -> Rule:
    """A rule that assumes a typical value. The real value is expected to lie in the `plausible` range."""
    return Rule(field, "assumed", text, function, plausible=plausible, completes=completes)


def section_rules(section: str, **dimensions: str) -> tuple[Rule, ...]:
    """Rules that look up a section by name. Each keyword is a field; its value is a column of the section table."""
    return tuple(
        Rule(name, "nominal", f"by `{section}`", reading(partial(of_section, column), section))
        for name, column in dimensions.items()
    )


def as_records(**columns: Array | float) -> Array:
    """One record for each case, so that compiled code can read a value by its name: `cases[i].t_f`."""
    return as_rows(*columns.values()).view([(name, np.float64) for name in columns])[:, 0].view(np.recarray)


def words(**phrases: str) -> dict[str, str]:
    """Column headings that mean a field. Each keyword is a field; its value lists headings, separated by semicolons."""
    return {phrase.strip(): name for name, text in phrases.items() for phrase in text.split(";")}


FORCE_RESULTS = (
    Field("F_test", "force", "maximum load on the whole specimen", "F_\\mathrm{test}", usual=LOAD, role="result"),
    Field("F_plastic", "force", "plastic resistance read from the test curve", usual=LOAD, role="result"),
    Field("F_deformation", "force", "load at a deformation limit (Texas: 1/4 in)", usual=LOAD, role="result"),
    Field(
        "delta_test", "length", "displacement at failure, of both T-stubs of a pair", usual=(0.3, 500), role="result"
    ),
    Field("K_test", "stiffness", "initial stiffness, of both T-stubs of a pair", usual=(1e3, 2e7), role="result"),
)

FORCE_QUANTITIES = (
    Quantity("resistance", "F_test", "resistance", "force", "F", "F", at_failure=True, earlier_test="F_deformation"),
    Quantity("plastic_resistance", "F_plastic", "resistance", "force", "F", "F_pl", level="plastic"),
    Quantity("displacement", "delta_test", "displacement", "length", r"\delta", "δ", at_failure=True),
    Quantity("stiffness", "K_test", "stiffness", "stiffness", "K", "K"),
)

FORCE_CURVE = Curves(
    (Channel("displacement", "length", r"\delta", "displacement"), Channel("force", "force", "F", "force")),
    caption="Force against displacement",
    stiffness="stiffness",
    plastic="plastic_resistance",
    peak="resistance",
    deformation="displacement",
)

FIELDS = (
    Field("f_y", "stress", "yield stress of the flange or web", "f_y", usual=STEEL, title="Yield stress"),
    Field("f_u", "stress", "tensile strength, as an engineering stress", "f_u", usual=STEEL),
    steel_field("steel", "steel grade, which gives the nominal strengths"),
    Field("E", "stress", "Young's modulus", "E", usual=(1.5e5, 2.5e5)),
    Field("bolt", "choice", "bolt size", choices=tuple(BOLT_SIZES), reader=read_designation, needless_with=("d_b",)),
    Field(
        "bolt_class",
        "choice",
        "bolt property class or grade",
        choices=tuple(BOLT_CLASSES),
        reader=read_designation,
        needless_with=("f_ub", "sum_B_u"),
        title="Bolt class",
    ),
    Field("d_b", "length", "bolt diameter", "d_b", usual=(5, 80)),
    Field("d_0", "length", "hole diameter; 0 ignores the holes", "d_0", usual=(5, 90), zero_ok=True),
    Field("A_s", "area", "stress area of one bolt", "A_s", usual=(12, 4000)),
    Field("A_b", "area", "shank area of one bolt", "A_b", usual=(15, 5000)),
    Field("f_ub", "stress", "tensile strength of the bolts", "f_{ub}", usual=BOLT_STEEL),
    Field("t_w", "length", "thickness of the web, or of the stem of a T-stub", "t_w", usual=THICKNESS),
    Field("gauge", "length", "distance between bolt lines; w of EN 1993-1-8", "g", usual=DISTANCE, zero_ok=True),
    factor_field("gamma_M0", "partial factor on yielding", "\\gamma_{M0}"),
    factor_field("gamma_M2", "partial factor on bolts and fracture", "\\gamma_{M2}"),
    factor_field("phi", "resistance factor on the plate", "\\phi"),
    factor_field("phi_b", "resistance factor on the bolts", "\\phi_b"),
)


def bolt_dimension(name: str, low: float, high: float, completes: bool = False) -> tuple[Rule, Rule]:
    text = "the value for a standard bolt of diameter d_b"
    return (
        Rule(name, "nominal", "by bolt size", lambda bolt: of_size(name, bolt)),
        assumed(name, text, lambda d_b: of_diameter(name, d_b), times(low, high), completes),
    )


def nominal_strengths(thickness: str, steel: str = "steel", suffix: str = "") -> tuple[Rule, ...]:
    """Rules for f_y and f_u (with `suffix` added to the names), from the steel grade and thickness of a part."""
    text = f"by `{steel}` and {thickness}"
    return tuple(
        Rule(f"{name}{suffix}", "nominal", text, reading(partial(of_steel, name), steel, thickness))
        for name in ("f_y", "f_u")
    )


def is_grade_up_to(grade: float, measured: float, f_y: Array | None, steel: Array | None) -> Array | bool:
    """Check `steel` against `grade`. Without `steel`, check f_y against `measured`, as real steel exceeds its grade."""
    if steel is not None:
        return of_steel("f_y", steel, 0) <= grade
    return f_y is None or f_y < measured


def is_carbon(*steels: Array | None) -> Any:
    return ~np.logical_or.reduce(np.broadcast_arrays(*(of_grade("is_stainless", steel, False) for steel in steels)))


def _is_of_carbon_steel(
    steel: Array | None = None, steel_c: Array | None = None, bolt_class: Array | None = None
) -> Any:
    return is_carbon(steel, steel_c) & (bolt_class is None or ~is_class(bolt_class, "A4-70", "A4-80"))


# No shipped model was made for stainless steel, or has been compared with tests of it.
CARBON_STEEL = Limit("plates and bolts of carbon steel, not stainless", _is_of_carbon_steel)


def steel_grade(steel: Array | None = None, is_plate: bool = False) -> Array:
    """The grade is never estimated from f_y: a stainless steel or A992 would get the overstrength of mild steel."""
    names = [f"{name} plate" if is_plate else name for name in GRADE_NAMES]
    return np.array("") if steel is None else np.array(names)[steel.astype(np.intp)]


def _bolt_grade(bolt_class: Array | None = None) -> Array:
    return np.array("") if bolt_class is None else np.array(list(BOLT_CLASSES))[bolt_class.astype(np.intp)]


def grades(of_steel: Callable[..., Array] = steel_grade) -> dict[str, Callable[..., Array]]:
    return {"f_y": of_steel, "f_u": of_steel, "f_ub": _bolt_grade}


RULES = (
    Rule(
        "E", "nominal", "by `steel`; 210 000 MPa for carbon steel", lambda steel=None: of_grade("E", steel, 210_000.0)
    ),
    Rule("d_b", "nominal", "by bolt size", lambda bolt: of_size("d_b", bolt)),
    Rule("A_b", "derived", "π d_b²/4", lambda d_b: np.pi / 4 * d_b**2),
    *bolt_dimension("A_s", 1.0, 1.11),  # a fine thread has up to 11 % more area
    # The hole size counts as assumed, because the fabricator chooses it: it can be tight or oversize.
    assumed("d_0", "the normal clearance for d_b", lambda d_b: of_diameter("d_0", d_b), times(0.95, 1.12)),
    Rule("f_ub", "derived", "sum_B_u / (n_bolts A_s)", lambda sum_B_u, n_bolts, A_s: sum_B_u / (n_bolts * A_s)),
    Rule("f_ub", "nominal", "by bolt class", lambda bolt_class: of_class("f_ub", bolt_class)),
)

CONSTRAINTS = (
    Constraint("d_b", "d_b contradicts the bolt size", lambda d_b, bolt: np.abs(d_b / of_size("d_b", bolt) - 1) < 0.05),
    Constraint("f_u", "f_u is below f_y", lambda f_u, f_y: f_u >= f_y),
    Constraint("d_0", "the hole is smaller than the bolt", lambda d_0, d_b: (d_0 >= d_b) | (d_0 == 0)),
)

DOUBTS = (
    Constraint("A_b", "A_b contradicts the bolt size", lambda A_b, d_b: np.abs(A_b / (np.pi / 4 * d_b**2) - 1) < 0.1),
    # A fine thread has up to 14 % more area.
    Constraint("A_s", "A_s contradicts the bolt size", lambda A_s, bolt: abs(A_s / of_size("A_s", bolt) - 1.02) < 0.12),
    Constraint("d_0", "d_0 is more than 1.5 times the bolt diameter", lambda d_0, d_b: d_0 <= 1.5 * d_b),
    Constraint(
        "A_s", "A_s does not match the bolt diameter", lambda A_s, d_b: (A_s > 0.45 * d_b**2) & (A_s < 0.8 * d_b**2)
    ),
    Constraint(
        "f_u",
        "f_u is more than 2.3 times f_y, or 3 times if the steel may be stainless",
        lambda f_u, f_y, steel=None: f_u <= np.where(of_grade("is_stainless", steel, True), 3, 2.3) * f_y,
    ),
    Constraint(
        "f_ub",
        "f_ub does not match the bolt class",
        lambda f_ub, bolt_class: np.abs(f_ub / of_class("f_ub", bolt_class) - 1.2) < 0.35,
    ),
    Constraint(
        "f_y",
        "f_y does not match the steel grade",
        lambda f_y, steel: np.abs(f_y / of_steel("f_y", steel, 0) - 1.3) < 0.5,
    ),
)

HEADINGS = words(
    bolt="bolt size",
    bolt_class="bolt grade; bolt property class",
    steel="steel grade",
    d_b="bolt d; bolt db; bolt diameter",
    A_s="bolt As",
    f_ub="bolt fu; bolt fub",
    reduction_of_area="reduction in area; area reduction",
)
WORDS = words(
    specimen="specimen name; specimen id; specimen no; test; test id; test no; test name; id; name; label; sample",
    f_y="yield strength; yield stress; yield point; Re; ReH; Rp0.2; sigma y",
    f_u="tensile strength; ultimate strength; ultimate stress; ultimate tensile strength; UTS; Rm; sigma u",
    E="young's modulus; elastic modulus; modulus of elasticity",
    reduction_of_area="Z; RA; RoA; contraction",
    steel="material; steel type",
    bolt="bolt type",
    d_0="hole diameter; hole size; hole; bolt hole diameter; diameter of holes",
    A_s="stress area; tensile stress area; bolt stress area",
    f_ub="bolt strength; bolt tensile strength; bolt ultimate strength",
    t_w="web thickness",
    gauge="gage; bolt gauge; bolt gage",
    mode_test="failure mode; mode of failure; observed mode; failure",
    programme="program; test programme; test program",
)
FORCE_WORDS = words(
    F_test="ultimate load; peak load; maximum load; max load; failure load; test load; Fmax; Pmax; Fu; Pu; Fexp; Ptest",
    F_plastic="plastic resistance; yield load; plastic load",
    K_test="initial stiffness; stiffness; elastic stiffness",
    delta_test="ultimate displacement; displacement at failure; deformation capacity",
)
