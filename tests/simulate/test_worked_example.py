"""The shipped parametric study, and the figures that docs/design-formula.md quotes from it."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import ROOT, T_STUB, one
from tstubmodels.core.declare.model import specimen_key
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.fe.laboratory import laboratories
from tstubmodels.stats.reliability import annex_d

PAGE = (ROOT / "docs/design-formula.md").read_text(encoding="utf-8")


def rows_of(shipped, series, model, quantity):
    return shipped.frame("predictions").query("series == @series and model == @model and quantity == @quantity")


@pytest.mark.parametrize(
    ("series", "quantity", "words"),
    [
        ("set-aside", "plastic_resistance", "Set aside, plastic resistance"),
        ("set-aside", "stiffness", "Set aside, stiffness"),
        ("delft-tees", "stiffness", "Delft tests, stiffness"),
    ],
)
def test_the_quoted_errors(shipped, series, quantity, words):
    errors = [
        np.sqrt((np.log(rows_of(shipped, series, model, quantity)["gamma"]) ** 2).mean())
        for model in ("en1993-method1", "en1993-method2", "fitted-tstub")
    ]
    (line,) = (line for line in PAGE.splitlines() if line.startswith(f"| {words}"))
    assert [float(cell) for cell in line.split("|")[3:6]] == approx(errors, abs=6e-4)
    if (series, quantity) != ("set-aside", "stiffness"):
        assert installed_models()["fitted-tstub"].fit.to_quote[quantity].error == approx(errors[-1], abs=6e-4)


def test_the_fit_has_seen_only_the_parametric_series_and_never_the_specimen_that_it_predicts(shipped):
    specimens = rows_of(shipped, "parametric", "fitted-tstub", "stiffness")["specimen"]
    assert set(installed_models()["fitted-tstub"].fit.without) == {
        specimen_key("parametric", name) for name in specimens
    }


def test_sampled_series_are_simulations_with_their_error_beside_them(shipped):
    assert set(shipped.frame("predictions").query("series == 'parametric'")["origin"]) == {"simulation"}
    assert laboratories()["tstub"].accuracy_note in shipped.tables["ratios-parametric"].notes
    pooled = shipped.frame("summary-pooled").query("model == 'en1993-ultimate' and quantity == 'resistance'")
    assert pooled["n"].tolist() == [23]


def test_factors_from_simulations_include_their_bias_and_scatter(shipped):
    gamma = rows_of(shipped, "set-aside", "fitted-tstub", "plastic_resistance")["gamma"]
    chosen = "series == 'set-aside' and model == 'fitted-tstub' and quantity == 'plastic_resistance'"
    (row,) = shipped.frame("reliability").query(chosen).itertuples()
    n, mean, cov = laboratories()["tstub"].accuracy["resistance"]
    V_R = np.sqrt((gamma.std() / gamma.mean()) ** 2 + row.V_rt**2 + cov**2)
    assert row.phi == approx(6 / 4.05 * gamma.mean() * mean * row.bias * np.exp(-4 * np.hypot(V_R, 0.187)), rel=1e-4)
    assert row.V_delta == approx(np.hypot(np.log(gamma).std(), cov), rel=0.01)
    assert row.n_effective == n and "from simulations" in row.note
    assert row.bias > 1.05  # nominal steel is as weak as that in a simulation, but stronger in practice


def test_exact_simulations_leave_the_scatter_of_the_tests():
    loads = np.linspace(100, 300, 20)
    assert annex_d(loads, loads, 0.0, V_sim=0.1)["V_delta"] == approx(0.1)


@pytest.mark.parametrize("model", ["en1993-ultimate", "zoetemeijer-ultimate", "piluso-2001-stress-area"])
def test_where_the_bolts_break_with_prying_the_factor_brings_the_load_to_their_strength(model):
    found = one(model, T_STUB | {"t_f": 19, "r": 18})
    assert found["prying_factor"] > 1
    assert found["prying_factor"] * found["resistance"] == approx(2 * 245 * 800)
