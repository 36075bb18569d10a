"""Evaluations that share a call of the model give what each gives alone."""

import numpy as np

from tests.helpers import TEE, without
from tstubmodels.core.batches import Run, evaluate_all
from tstubmodels.core.evaluate import Nudge, evaluate, outputs_of
from tstubmodels.core.plan import plan
from tstubmodels.core.predict import as_numbers
from tstubmodels.core.registry import installed_models


def test_runs_with_other_rules_nudges_and_faults():
    cases = [
        TEE | {"t_f": [10, 15]},
        without(TEE, "bolt") | {"d_b": [16, 24], "A_s": [157, 353]},
        TEE | {"e": [45, 2]},  # the second cannot be built
        TEE | {"L_b": [50, 500]},
        TEE | {"t_f_c": [9, 30], "m_c": 40, "e_c": 45, "r_c": 20, "f_y_c": 300, "f_u_c": 450},
    ]
    for model in map(installed_models().get, ("en1993-method1", "francavilla-2016")):
        given = [{name: as_numbers(model.all_fields[name], value) for name, value in case.items()} for case in cases]
        nudges = None, Nudge("f_ub", lambda value, _: 0.5 * value)
        runs = [Run(model, plan(model, own), own, 2, nudge) for own in given for nudge in nudges]
        for run, together in zip(runs, evaluate_all(runs, outputs_of(model)), strict=True):
            alone = evaluate(*run[:4], outputs_of(model), run.nudge)
            np.testing.assert_equal(together.outputs, alone.outputs)
            faults = ({text: rows for text, rows in found.faults.items() if rows.any()} for found in (together, alone))
            np.testing.assert_equal(*faults)
