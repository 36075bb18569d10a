"""Every model gives positive results, which a thicker plate or a stronger bolt does not lower by much.

A case that the model flags as outside its range may break the second rule, but not the first.
"""

from fnmatch import fnmatch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tstubmodels import predict
from tstubmodels.core.declare.registry import installed_models

MODELS = {name: model for name, model in installed_models().items() if model.predicts_resistance}
SIZE, STEPS = 60, 25

STEEL = {"f_y": (235, 400), "f_u": (480, 600), "bolt": "M20", "f_ub": (800, 1100)}
T_STUB = STEEL | {"t_f": (3, 45), "b": (70, 250), "m": (20, 80), "e": (25, 90), "r": (0, 30), "n_bolts": 2}
WEB = STEEL | {"t_w": (4, 20), "e_top": (25, 90), "e_end": (25, 90), "span": (110, 300), "depth": (520, 700), "rows": 3}
WEB |= {"eccentricity": 60, "cope_depth": 40, "cope_length": (100, 200), "R_bolt": 2e5}
JOINT = STEEL | {"t_p": (5, 45), "beam": "IPE 500", "steel_beam": "S355", "b_p": (190, 240), "gauge": (85, 130)}
JOINT |= {"L_b": 70}  # otherwise a thicker plate lengthens the bolts, which softens the joint
COLUMN = {"column": "HEB 300", "t_f_c": (12, 35), "steel_c": "S355"}
FLUSH = {"y_1": (50, 80), "y_2": (130, 170)}
EXTENDED = {"y_1": (-60, -35), "y_2": (55, 80), "y_3": 145, "y_4": 225, "e_x": (35, 60)}
SPECIMENS = {
    "tstub": [T_STUB, T_STUB | {"grip": 60}],
    "web": [WEB],
    "joint": [
        JOINT | rows | support for rows in (FLUSH, EXTENDED) for support in (COLUMN, {"configuration": "splice"})
    ],
}
RANGES = {"t_f": (3, 45), "t_w": (4, 20), "t_p": (5, 45), "f_ub": (400, 1200)}
PLATE = {"tstub": "t_f", "web": "t_w", "joint": "t_p"}

SMALL_LOSS = 0.05
# The sources' own jumps, as docs/models.md lists them: models, output and input → the greatest loss.
KNOWN_LOSSES = {
    ("en1993-method?", "resistance", "t_f"): 0.6,  # prying ends at L_b*
    ("en1993-ultimate", "resistance", "t_f"): 0.6,
    ("en1993-coped-web", "resistance", "t_w"): 0.5,  # 3.7
    ("en1993-joint*", "moment", "t_p"): 0.23,  # the triangular limit: 1 − Σh²/(h_1 Σh) for these rows
    **{(f"{name}-joint", "moment", "t_p"): 0.23 for name in ("zoetemeijer", "piluso", "francavilla", "aisc360-prying")},
    ("fitted-tstub-joint", "moment", "t_p"): 0.23,
    ("aisc-dg16-joint", "moment", "f_ub"): 0.25,  # a thick plate becomes a thin one
    ("piluso-2001*", "stiffness", "f_ub"): 0.15,
    ("piluso-joint-curve", "rotational_stiffness", "f_ub"): 0.15,
    ("piluso-joint-curve", "moment", "t_p"): 0.15,
    ("francavilla-joint-curve", "moment", "f_ub"): 0.1,
    ("piluso-joint-curve", "moment", "f_ub"): 0.15,  # as for t_p: type 2 becomes type 1, whose plate breaks early
}


def drawn(ranges, seed):
    random = np.random.default_rng(seed)
    return {name: random.uniform(*v, (SIZE, 1)) if isinstance(v, tuple) else v for name, v in ranges.items()}


def allowed_loss(name, output, field):
    known = [loss for key, loss in KNOWN_LOSSES.items() if fnmatch(name, key[0]) and key[1:] == (output, field)]
    return max([SMALL_LOSS, *known])


def losses(name, seed):
    """For each strength and stiffness and each input, the greatest fall below an earlier value as the input grows."""
    model = MODELS[name]
    for ranges in SPECIMENS[model.family]:
        if name == "demonceau-four-bolt":
            ranges = ranges | {"n_bolts": 4, "n1": (50, 120)}
        cases = drawn(ranges, seed)
        for field in (PLATE[model.family], "f_ub"):
            found = predict(name, cases | {field: np.geomspace(*RANGES[field], STEPS)})
            for quantity in model.quantities.values():
                values = found.get(quantity.output, np.array(np.nan))
                assert not (values <= 0).any() and not np.isinf(values).any(), quantity.name
                if quantity.kind not in ("length", "rotation") and values.ndim:
                    values = np.where(found["outside_range"] == "", values, np.nan)
                    fall = 1 - values / np.fmax.accumulate(values, axis=1)
                    yield quantity.output, field, np.nan_to_num(fall).max()


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=2)
@given(seed=st.integers(0, 1000))
def test_results_are_positive_and_do_not_fall(name, seed):
    for output, field, loss in losses(name, seed):
        assert loss <= allowed_loss(name, output, field), (output, field)
