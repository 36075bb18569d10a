import pandas as pd
import pytest

import tstubmodels
from tests.helpers import T_STUB
from tstubmodels.core.declare.family import family_named


@pytest.mark.parametrize(
    ("words", "mechanism"),
    [
        *((words, "welds") for words in ("weld", "Weld fracture", "HAZ", "crack in heat-affected zone", "2, weld toe")),
        *(
            (words, "thread stripping")
            for words in ("stripping", "Nut stripped", "thread failure", "3 (threads stripped)")
        ),
        ("Mode 1", "flange"),
        ("bolt fracture, no crack in the weld", "bolt fracture, no crack in the weld"),
        ("hazard", "hazard"),
    ],
)
def test_words(words, mechanism):
    assert family_named("tstub").observed_mechanism(words) == mechanism


def test_the_load_is_a_lower_bound_but_the_stiffness_is_not():
    tests = pd.DataFrame(
        [T_STUB | {"F_test": 2e5, "K_test": 1e5, "mode_test": mode} for mode in ("2", "HAZ", "stripped")]
    )
    rows = tstubmodels.ratios(tests, "francavilla-2016")
    bounds = rows.groupby("quantity")["lower_bound"].agg(list).to_dict()
    assert bounds == {"resistance": [False, True, True], "stiffness": [False] * 3}
