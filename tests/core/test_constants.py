"""Working out constants beforehand changes no result and hides no fault."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import TEE, without
from tstubmodels import Model
from tstubmodels.core.constants import with_constants
from tstubmodels.core.evaluate import evaluate, outputs_of
from tstubmodels.core.plan import plan
from tstubmodels.core.predict import as_numbers
from tstubmodels.core.registry import installed_models
from tstubmodels.core.rules import Rule

CASES = {
    "sound": TEE,
    "on a column": TEE | {"t_f_c": 9, "m_c": 40, "e_c": 45, "r_c": 20, "f_y_c": 300, "f_u_c": 450},
    "a broken constraint": TEE | {"e": 2},
    "a rule without a value": without(TEE, "m") | {"m_stem": 10, "r": 20},
}


def evaluated(model, case, varying):
    """Plainly, and with the constants worked out first."""
    fields = {name: as_numbers(model.all_fields[name], value).reshape(()) for name, value in case.items()}
    constants = without(fields, *varying)
    fields |= {name: fields[name] * np.array([1, 1.1]) for name in varying}
    parts = plan(model, fields, model.family_spec.geometry)
    prepared = tuple(with_constants(model, part, constants) for part in parts)
    return [evaluate(model, own, fields, 2, outputs_of(model)) for own in (parts, prepared)]


@pytest.mark.parametrize("name", ["en1993-method2", "piluso-2001-stress-area"])
@pytest.mark.parametrize("case", CASES)
@given(varying=st.sets(st.sampled_from(["t_f", "b", "e", "f_y", "f_u"])))
def test_outputs_and_faults_are_the_same_whatever_varies(name, case, varying):
    plain, prepared = evaluated(installed_models()[name], CASES[case], varying)
    np.testing.assert_equal(prepared.outputs, plain.outputs)
    np.testing.assert_equal(prepared.faults, plain.faults)
    assert bool(prepared.faults) == case.startswith("a ")


def test_a_constant_is_worked_out_once_and_stays_unseen_by_earlier_rules():
    calls = []
    rules = (
        Rule("grip", "derived", "", lambda t_f, t_washer=0.0: t_f + t_washer),
        Rule("t_washer", "assumed", "", lambda: calls.append(1) or 4.0),
    )
    model = Model("mine", "tstub", "plastic", "", lambda grip, t_washer: {"resistance": grip * t_washer}, rules=rules)
    fields = {"t_f": np.array([10.0, 20.0])}
    parts = tuple(with_constants(model, part, {}) for part in plan(model, fields))
    for _ in range(3):
        assert evaluate(model, parts, fields, 2, ()).outputs["resistance"].tolist() == [40, 80]
    assert len(calls) == 1
