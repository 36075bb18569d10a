"""More material, strength or edge distance never weakens, and nothing jumps, for every model and kind of row.

Where a source itself breaks this, the exception is listed here and in docs/models.md.
"""

from fnmatch import fnmatch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import without
from tstubmodels import predict
from tstubmodels.core.declare.registry import installed_models

pytestmark = pytest.mark.slow

MODELS = {
    name: model for name, model in installed_models().items() if model.predicts_resistance and model.family != "joint"
}
SIZE = 300

T_STUB = {
    "t_f": (5, 50),
    "m": (28, 70),
    "e": (25, 120),
    "r": (0, 25),
    "f_y": (235, 400),
    "f_u": (480, 600),
    "f_ub": (800, 1100),
}
ROWS = {
    "isolated": {"b": (70, 400), "n_bolts": 2},
    "two rows": {"b": (260, 500), "n_bolts": 4, "pitch": (60, 150)},
    "backed": {"b": (70, 400), "n_bolts": 2, "t_bp": (4, 20)},
    "with a grip": {"b": (70, 400), "n_bolts": 2, "L_b": (30, 150)},
    "inner": {"row": "inner", "n_bolts": 6, "pitch": (60, 350)},
    "end": {"row": "end", "n_bolts": 4, "pitch": (60, 350), "e_1": (25, 400)},
    "stiffened": {"row": "stiffened", "n_bolts": 4, "pitch": (60, 350), "m_2": (25, 300)},
    "stiffened-end": {"row": "stiffened-end", "n_bolts": 2, "e_1": (25, 400), "m_2": (25, 300)},
    "extension": {"row": "extension", "n_bolts": 2, "e_x": (25, 90), "gauge": (70, 200)},
    "on a column": {
        "b": (260, 400), "n_bolts": 4, "pitch": (60, 150), "t_f_c": (8, 40), "m_c": (28, 60), "e_c": (25, 120),
        "r_c": 20, "f_y_c": (235, 400), "f_u_c": 520, "e_1_c": (25, 300),
    },
}  # fmt: skip
FOUR_BOLTS = {"n_bolts": 4, "n1": (50, 120)}
WEB = {
    "t_w": (4, 20), "e_top": (25, 90), "e_end": (25, 90), "span": (110, 300), "depth": (520, 700), "f_y": (235, 480),
    "f_u": (560, 650), "f_ub": (400, 1100), "rows": 3, "eccentricity": 60, "cope_depth": 40, "shear_planes": 1,
    "R_bolt": 2e5, "cope_length": (80, 500),
}  # fmt: skip
HOLES = {
    "one line": {},
    "uncoped": {"cope_depth": 0},
    "two lines": {"lines": 2, "gauge": (60, 120)},
    "short slots": {"slot": 26},
    "long slots": {"slot": 50},
}
HELPS = {"t_f", "b", "e", "e_1", "e_x", "pitch", "t_bp", "f_y", "f_u", "f_ub", "t_w", "e_top", "e_end", "span", "depth"}
HELPS |= {"gauge", "t_f_c", "e_c", "f_y_c", "e_1_c"}
HURTS = {"m", "m_2", "m_c", "cope_length"}

# A pattern of model names → the inputs in which those models can weaken, or jump.
WEAKENS = {
    "en1993-method?": {"e", "b", "m", "t_f"},
    "en1993-ultimate": {"e", "b", "m", "t_f"},
    "en1993-method2": {"e_x", "e_c"},
    "demonceau-four-bolt": {"e", "e_x", "m"},
    "piluso-*": {"e", "e_c", "f_y", "f_y_c"},
    "francavilla-2016": {"b", "e", "e_c", "e_1_c", "f_y", "f_y_c", "t_bp", "t_f", "t_f_c"},
    "csa-*": {"f_y"},
    "en1993-coped-web": {"e_end", "e_top", "f_u", "span", "t_w"},
    "shelton-yura-1981": {"depth", "f_y"},
    "aisc-1978": {"gauge"},
    "bolt-group-*": {"gauge"},
}
JUMPS = {
    "en1993-method?": {"L_b", "b", "e", "m", "t_f"},
    "en1993-ultimate": {"L_b", "b", "e", "m", "t_f"},
    "csa-*": {"f_y"},
    "en1993-coped-web": {"f_u", "f_ub", "span", "t_w", "e_end", "e_top"},
    "shelton-yura-1981": {"depth", "e_end", "e_top", "f_u", "f_y", "gauge", "span"},
}
# These weaken by a few per cent at most, and so does EN 1993 once it is told to assume prying.
SLIGHT = ("piluso-*", "francavilla-2016", "demonceau-four-bolt", "aisc-1978")


def listed(table, name):
    return set().union(*(fields for pattern, fields in table.items() if fnmatch(name, pattern)))


def kinds(name):
    if MODELS[name].family == "web":
        return {kind: WEB | holes for kind, holes in HOLES.items()}
    if name == "demonceau-four-bolt":
        return {kind: T_STUB | ROWS[kind] | FOUR_BOLTS for kind in ("isolated", "inner", "stiffened", "extension")}
    return {kind: T_STUB | row for kind, row in ROWS.items() if "row" not in row or "l_eff_1" in MODELS[name].inputs}


def drawn(ranges, seed):
    random = np.random.default_rng(seed)
    cases = {
        name: random.uniform(*value, SIZE) if isinstance(value, tuple) else value for name, value in ranges.items()
    }
    return cases | {"bolt": "M20"}


def strength(name, cases, **options):
    return predict(name, cases, outputs=[MODELS[name].strength], **options)[MODELS[name].strength]


def largest_jump(name, cases, field, low, high):
    """Halve the interval towards the larger change: a slope shrinks with it, and a jump stays."""
    at_low, at_high = (np.log(strength(name, cases | {field: end})) for end in (low, high))
    for _ in range(10):
        middle = (low + high) / 2
        at_middle = np.log(strength(name, cases | {field: middle}))
        left = abs(at_middle - at_low) > abs(at_high - at_middle)
        low, at_low = np.where(left, low, middle), np.where(left, at_low, at_middle)
        high, at_high = np.where(left, middle, high), np.where(left, at_middle, at_high)
    return abs(at_high - at_low).max()


def losses(name, cases, ranges, **options):
    """The largest loss of strength from 15 % more of each input that should help, or 15 % less of one that hurts."""
    base, found = strength(name, cases, **options), {}
    for field, value in ranges.items():
        takes_from_the_ends = field == "pitch" and "b" in ranges
        if isinstance(value, tuple) and field in HELPS | HURTS and not takes_from_the_ends:
            ratio = strength(name, cases | {field: 1.15 * cases[field]}, **options) / base
            found[field] = 1 - (ratio if field in HELPS else 1 / ratio).min()
    return found


@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=2)
@given(seed=st.integers(0, 1000))
def test_more_never_weakens_and_nothing_jumps(name, seed):
    for kind, ranges in kinds(name).items():
        cases = drawn(ranges, seed)
        lost = losses(name, cases, ranges)
        assert {field for field, loss in lost.items() if loss > 1e-7} <= listed(WEAKENS, name), kind
        if "assume_prying" in MODELS[name].options:
            # Where α is 8, 18 mm more of e take 0.625 × 18 mm from a length of 118 mm or more: 9.5 %.
            most = 0.12 if kind == "stiffened-end" else 0.07
            assert max(losses(name, cases, ranges, assume_prying=True).values()) < most, kind
        elif any(fnmatch(name, pattern) for pattern in SLIGHT):
            assert max(lost.values()) < (0.07 if kind == "stiffened" else 0.04), kind  # α ends at 8 there too
        for field in {field for field, value in ranges.items() if isinstance(value, tuple)} - listed(JUMPS, name):
            assert largest_jump(name, cases, field, cases[field], 1.15 * cases[field]) < 2e-3, (kind, field)


INNER = T_STUB | {"row": "inner", "n_bolts": 2, "e": (25, 89)}  # e ≤ 3.2 m, within which α's chart reaches
ENDLESS_COLUMN = without(T_STUB | ROWS["on a column"], "e_1_c")
FOUR = T_STUB | FOUR_BOLTS | {"row": "inner"}
STIFFENER = {"row": "stiffened", "m_2": (25, 300)}
END = {"row": "end", "e_1": (25, 400)}
STIFFENED_END = END | STIFFENER | {"row": "stiffened-end"}
# What is added: the models, the weaker specimen and the stronger.
ADDITIONS = {
    "a stiffener": ("en1993-method?", INNER, INNER | STIFFENER),
    "a stiffener, by the draft": ("en1993-method?", INNER, INNER | STIFFENER | {"alpha_form": "draft-2019"}),
    "a stiffener at the end": ("en1993-method?", INNER | END, INNER | STIFFENED_END),
    "column past a stiffener": ("en1993-method?", INNER | STIFFENED_END, INNER | STIFFENER),
    "column past the T-stub": ("[aez]*", ENDLESS_COLUMN | {"e_1_c": (25, 300)}, ENDLESS_COLUMN),
    "a backing plate": ("en1993-method?", INNER, INNER | {"t_bp": (4, 20)}),
    "a row": ("en1993-method?", INNER, INNER | {"n_bolts": 4, "pitch": (60, 300)}),
    "a stiffener beside four bolts": ("demonceau-*", FOUR, FOUR | STIFFENER),
    "the same in a group": ("demonceau-*", FOUR | {"pitch": 90}, FOUR | {"pitch": 90} | STIFFENER),
    "round holes for slots": ("*", WEB | {"slot": 50}, WEB),
    "short slots for long": ("*", WEB | {"slot": 50}, WEB | {"slot": 26}),
    "the shank for the threads": ("aisc*", WEB | {"threads_in_shear": "yes"}, WEB),
    "the flange for a cope": ("*", WEB, WEB | {"cope_depth": 0}),
}  # fmt: skip


@pytest.mark.parametrize("addition", ADDITIONS)
@settings(max_examples=3)
@given(seed=st.integers(0, 1000))
def test_an_addition_never_weakens(addition, seed):
    pattern, weaker, stronger = ADDITIONS[addition]
    cases = drawn(weaker | stronger, seed)
    family = "web" if "e_top" in weaker else "tstub"
    # These two have the jumps that are listed above.
    names = [n for n in MODELS if fnmatch(n, pattern) and MODELS[n].family == family]
    names = [name for name in names if name not in ("en1993-coped-web", "shelton-yura-1981")]
    assert names
    for name in names:
        before, after = (
            strength(name, {"bolt": "M20"} | {f: cases[f] if isinstance(v, tuple) else v for f, v in specimen.items()})
            for specimen in (weaker, stronger)
        )
        assert (after >= before * (1 - 1e-9)).all(), name
