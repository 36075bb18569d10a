"""A T-stub in tension: two identical T-stubs bolted together, or a T-stub on a column flange."""

from pathlib import Path

from tstubmodels.core.declare.family import Channel, Chart, Family
from tstubmodels.families import common
from tstubmodels.families.tstub.drawing import DRAFTER
from tstubmodels.families.tstub.fields import (
    COLUMN_FIELDS,
    FLANGE_FIELDS,
    PRYING_QUANTITIES,
    PRYING_RESULTS,
    TSTUB_FIELDS,
    prying_channels,
    prying_results,
)
from tstubmodels.families.tstub.mechanics.en1993_lengths import LENGTHS
from tstubmodels.families.tstub.on_column import TStubOnColumn
from tstubmodels.families.tstub.rules import CONSTRAINTS, DOUBTS, RULES

FAMILY = Family(
    name="tstub",
    title="T-stubs",
    fields=(*common.FORCE_RESULTS, *PRYING_RESULTS, *common.FIELDS, *TSTUB_FIELDS, *COLUMN_FIELDS),
    quantities=(*common.FORCE_QUANTITIES, *PRYING_QUANTITIES),
    mechanisms=("flange", "flange and bolts", "bolts", "welds", "thread stripping", "stem"),
    observed_words={
        **dict.fromkeys(("1", "c", "flange fracture"), "flange"),
        **dict.fromkeys(("2", "b"), "flange and bolts"),
        **dict.fromkeys(("3", "a"), "bolts"),
    },
    premature={
        "welds": r"(?<![a-z])(welds?|welding|weldment|haz|heat[\W_]*affected|fusion[\W_]*line)(?![a-z])",
        "thread stripping": r"stripp|\bstrips?\b|(thread|nut)s?[\W_]*(fail|shear|pull)|shear\w* (of )?(the )?threads",
        "stem": r"^\W*((stem|web)(\W+(fracture|rupture|failure))?|(fracture|rupture|failure) of (the )?(stem|web))\W*$",
    },
    rules=(*common.RULES, *RULES),
    formula_rules=LENGTHS,
    constraints=(*common.CONSTRAINTS, *CONSTRAINTS),
    doubts=(*common.DOUBTS, *DOUBTS, *common.section_doubts("section", t_f="t_f", t_w="t_w", r="r")),
    geometry=("d_b", "d_0"),
    assembly=TStubOnColumn(),
    curve=common.FORCE_CURVE._replace(
        channels=(
            *common.FORCE_CURVE.channels,
            Channel("bolt_force", "force", r"\Sigma B", "force in all bolts", per="n_bolts"),
            Channel("prying_force", "force", r"\Sigma Q", "prying force"),
            Channel("prying_factor", "ratio", r"\Sigma B/F", "prying factor", is_recorded=False),
        ),
        derived=prying_channels,
        further_results=prying_results,
        caption="Force against the displacement of the two coupled T-stubs. If a curve shows two bolt fractures, "
        "they belong to the least and the greatest elongation of the bolts",
        further_ends=(("displacement_min", "F_min"), ("displacement_max", "F_max")),
        fractures={"flange": "flange fracture", "flange and bolts": "bolt fracture", "bolts": "bolt fracture"},
    ),
    charts=(Chart("lambda", "beta", {"β = 2λ/(1 + 2λ)": lambda lam: 2 * lam / (1 + 2 * lam), "β = 2": lambda _: 2.0}),),
    drafter=DRAFTER,
    trends=("t_f", "m", "e", "d_b", "f_y"),
    stand_ins={"f_u": "f_u_true", "f_ub": "f_ub_nominal"},
    grades=common.grades(lambda steel=None, a_weld=None: common.steel_grade(steel, is_plate=a_weld is not None)),
    symbols={
        "displacement": r"\delta_u",
        "beta": r"\beta",
        "lambda": r"\lambda",
        "F_two_bolts": r"F_\mathrm{two\ bolts}",
        "t_required": r"t_\mathrm{req}",
    },
    headings=common.HEADINGS
    | common.words(f_yb="bolt fy; bolt fyb", L_b="bolt Lb")
    | {f"column {name}": f"{name}_c" for name in FLANGE_FIELDS},
    words=common.WORDS
    | common.FORCE_WORDS
    | common.words(
        t_f="flange thickness; plate thickness; t-stub flange thickness",
        t_w="stem thickness",
        t_f_c="column flange thickness",
        b="t-stub width; specimen width; t-stub length",
        e="edge distance",
        r="root radius; fillet radius",
        a_weld="weld throat; throat thickness",
        n_bolts="number of bolts; no of bolts; bolt count",
        pitch="bolt pitch",
        f_yb="bolt yield strength; bolt yield stress",
        d_w="washer diameter",
        t_washer="washer thickness",
        grip="grip length; clamp length",
        section="profile",
    ),
    template="specimen t_f b m e r n_bolts bolt bolt_class d_0 grip f_y f_u f_ub "
    "F_test delta_test K_test mode_test stopped",
    sketch=Path(__file__).with_name("sketch.svg"),
)
