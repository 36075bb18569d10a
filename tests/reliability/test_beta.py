"""β against print, against closed formulas, and against plain Monte Carlo written out here."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from tests.helpers import INCH, KSI
from tstubmodels import Model, governing
from tstubmodels.config.sections.reliability import Load, Reliability
from tstubmodels.config.sections.statistics import Statistics, Variable
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.reliability.calibration import DISAGREES, calibrate
from tstubmodels.reliability.cases import design_cases
from tstubmodels.reliability.loads import load_at
from tstubmodels.reliability.model_error import given_error
from tstubmodels.stats.pivots import Intervals

T_STUB = {"t_f": "10 mm", "b": "110 mm", "m": "40 mm", "e": "45 mm", "n_bolts": "2"}
T_STUB |= {"steel": "S355", "bolt": "M20", "bolt_class": "8.8"}
FIXED = {"distribution": "normal", "cov": 0}
FIXED_LOADS = {"combinations": [(1, 1)], "permanent": FIXED, "variable": FIXED}
DEFAULTS = Statistics().all_variables


def varying(**covs):
    return {name: Variable(cov=cov, source="made up") for name, cov in covs.items()}


def own_model(function, **declared):
    return Model("mine", "tstub", "ultimate", "made up", function, **declared)


def betas(model="en1993-method1", variables=DEFAULTS, **keys):
    model = installed_models()[model] if isinstance(model, str) else model
    usual = {"inputs": T_STUB, "model_error": {"mean": 1.1, "cov": 0.1}, "loads": "asce7", "load_ratios": [3]}
    factor = {} if "gamma_M" in keys else {"phi": 0.75}
    entry = Reliability.model_validate({"model": model.name, "target": 4} | usual | factor | keys)
    error = given_error(entry.model_error, Intervals(draws=20_000))
    return calibrate(entry, design_cases(entry, model, variables), error, Intervals()).betas


def beta(*arguments, **keys):
    return betas(*arguments, **keys).iloc[0]


def sigma_of(cov):
    return np.sqrt(np.log(1 + cov**2))


def lognormal(mean, cov):
    return stats.lognorm(sigma_of(cov), scale=mean / np.sqrt(1 + cov**2))


def gumbel(mean, cov):
    scale = mean * cov * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


SORENSEN = [(0.2, 3.8, 11.256), (0.2, 4.3, 12.747), (0.2, 4.8, 14.462)]
SORENSEN += [(0.4, 3.8, 15.581), (0.4, 4.3, 18.295), (0.4, 4.8, 21.428)]


def of_sorensen(cov, target, z):
    """Sørensen (2004), Example 1, as pystra recalculates it: g = z R − G − Q, with means of 1, 2 and 3."""
    loads = FIXED_LOADS | {"permanent": FIXED | {"cov": 0.1}, "variable": {"distribution": "gumbel", "cov": cov}}
    error = {"mean": 1, "cov": 0.15}
    return beta(variables={}, model_error=error, loads=loads, load_ratios=[1.5], gamma_M=z / 5, target=target)


@pytest.mark.parametrize(("cov", "target", "z"), SORENSEN)
def test_the_example_of_sorensen(cov, target, z):
    found = of_sorensen(cov, target, z)
    assert found["beta"] == pytest.approx(target, abs=0.02)
    assert 5 * found["factor_for_target"] == pytest.approx(z, rel=0.005)


@pytest.mark.parametrize(
    ("name", "same"),
    [("normal", stats.norm(1.2, 0.36)), ("lognormal", lognormal(1.2, 0.3)), ("gumbel", gumbel(1.2, 0.3))],
)
def test_the_loads_have_the_distributions_of_scipy(name, same):
    u = np.linspace(-3, 7, 11)
    assert (same.mean(), same.std()) == pytest.approx((1.2, 0.36))
    assert load_at(Load(distribution=name, bias=1.2, cov=0.3), u) == pytest.approx(same.isf(stats.norm.sf(u)))


@settings(max_examples=25)
@given(st.floats(0.5, 2), st.floats(0.03, 0.3), st.floats(0, 0.1), st.floats(0, 0.05), st.floats(0.5, 1.5))
def test_a_product_of_lognormals_has_a_closed_beta(mean, cov, of_yield, of_thickness, phi):
    """Mode 1 is proportional to f_y t_f². This includes β < 0."""
    keys = {
        "model_error": {"mean": mean, "cov": cov},
        "loads": FIXED_LOADS,
        "phi": phi,
        "inputs": T_STUB | {"t_f": "5 mm"},
    }
    found = beta(variables=varying(f_y=of_yield, t_f=of_thickness), **keys)
    sigmas = np.array([sigma_of(cov), sigma_of(of_yield), sigma_of(of_thickness)])
    powers = np.array([1, 1, 2])
    median, scatter = np.log(mean) - powers @ sigmas**2 / 2, np.linalg.norm(powers * sigmas)
    exact = (median - np.log(phi)) / scatter
    if abs(exact) < 25:
        assert found["beta"] == pytest.approx(exact, abs=1e-3)
        assert abs(found["beta_sampling"] - exact) < 4 * found["beta_sampling_error"]
        alphas = found[["alpha_model_error", "alpha_f_y", "alpha_t_f"]].to_numpy(float)
        assert alphas == pytest.approx(powers * sigmas / scatter, abs=1e-3)
    assert found["factor_for_target"] == pytest.approx(np.exp(median - 4 * scatter), rel=1e-4)
    assert found["factor_for_target_sampling"] == pytest.approx(np.exp(median - 4 * scatter), rel=0.01)


@settings(max_examples=15)
@given(st.integers(8, 35), st.floats(0, 5), st.floats(2.5, 5), st.sampled_from(["asce7", "en1990", "en1990-6.10ab"]))
def test_the_factor_for_the_target_gives_the_target(t_f, ratio, target, loads):
    keys = {"inputs": T_STUB | {"t_f": f"{t_f} mm"}, "load_ratios": [ratio], "loads": loads, "target": target}
    first = beta(**keys)
    assert beta(gamma_M=1 / first["factor_for_target"], **keys)["beta"] == pytest.approx(target, abs=0.002)
    sampled = beta(phi=first["factor_for_target_sampling"], **keys)
    assert abs(sampled["beta_sampling"] - target) < 4 * sampled["beta_sampling_error"]
    assert first["alpha_permanent"] < 0 < first["alpha_model_error"]


@pytest.mark.parametrize("correlation", [0, 0.75, 1])
def test_the_two_strengths_are_correlated(correlation):
    keys = {"model_error": {"mean": 1, "cov": 0}, "loads": FIXED_LOADS, "correlation": correlation}
    found = beta(own_model(lambda f_y, f_u: {"resistance": f_y * f_u}), varying(f_y=0.07, f_u=0.04), **keys)
    a, b = sigma_of(0.07), sigma_of(0.04)
    scatter = np.sqrt(a**2 + b**2 + 2 * correlation * a * b)
    assert found["beta"] == pytest.approx((-np.log(0.75) - (a**2 + b**2) / 2) / scatter, abs=1e-3)
    assert found["alpha_f_u"] == pytest.approx((b + correlation * a) / scatter, abs=1e-3)


def test_sampling_shows_that_form_misses_one_of_two_equal_modes():
    """Two independent modes, each with the probability p, fail with 1 − (1 − p)²."""

    def two_modes(f_y, f_ub):
        return dict(zip(("resistance", "mode"), governing(f_y / 355, 1.001 * f_ub / 800), strict=True))

    model = own_model(two_modes, modes={"1": "flange", "3": "bolts"})
    keys = {"model_error": {"mean": 1, "cov": 0}, "loads": FIXED_LOADS, "samples": 400_000, "phi": 0.8}
    found = beta(model, varying(f_y=0.1, f_ub=0.1), **keys)
    p_1, p_3 = lognormal(1, 0.1).cdf(0.8), lognormal(1.001, 0.1).cdf(0.8)
    assert found["beta"] == pytest.approx(stats.norm.isf(p_1), abs=1e-3)
    assert abs(found["beta_sampling"] - stats.norm.isf(p_1 + p_3 - p_1 * p_3)) < 3 * found["beta_sampling_error"]
    assert DISAGREES in found["note"]


def test_a_t_stub_where_modes_cross_against_plain_monte_carlo():
    """The partial factors are in the design resistance, but not in the real one."""
    inputs = T_STUB | {"t_f": "15 mm", "gamma_M0": "1.1", "gamma_M2": "1.25"}
    found = beta(inputs=inputs, loads="en1990", load_ratios=[1], gamma_M=0.65)

    def table_6_2(t_f, f_y, f_ub):
        M, bolts = 110 * t_f**2 * f_y / 4, 2 * 0.9 * 245 * f_ub
        return np.minimum(4 * M / 40, np.minimum((2 * M + 45 * bolts) / 85, bolts))

    random, size = np.random.default_rng(1), 1_000_000
    of = [(1.1, 0.1), (15 * 0.98, 0.025), (355 * 1.2, 0.05), (800 * 1.13, 0.07), (1, 0.1)]
    error, t_f, f_y, f_ub, effect = (lognormal(*one).rvs(size, random) for one in of)
    G_k = table_6_2(15, 355 / 1.1, 800 / 1.25) / 0.65 / (1.35 + 1.5)
    load = G_k * effect * (random.normal(1, 0.1, size) + gumbel(0.6, 0.35).rvs(size, random))
    assert found["beta_sampling"] == pytest.approx(
        stats.norm.isf(np.mean(error * table_6_2(t_f, f_y, f_ub) < load)), abs=0.02
    )


@pytest.mark.parametrize(("ratio", "factored"), [(3, 1.2 + 1.6 * 3), (0.1, 1.4)])
def test_the_loads_of_asce_7_against_integration(ratio, factored):
    found = beta(variables={}, model_error={"mean": 1.202, "cov": 0.069}, load_ratios=[ratio])
    resistance, live = lognormal(1.202 * factored / 0.75, 0.069), gumbel(ratio, 0.25)
    r, dead = np.linspace(*resistance.ppf([1e-14, 1 - 1e-9]), 400)[:, None], np.linspace(0.2, 2, 400)
    density = resistance.pdf(r) * stats.norm(1.05, 0.105).pdf(dead) * live.sf(r - dead)
    exact = stats.norm.isf(integrate.simpson(integrate.simpson(density, x=dead), x=r[:, 0]))
    assert abs(found["beta_sampling"] - exact) < 3 * found["beta_sampling_error"] < 0.025


@pytest.mark.parametrize("n", [5, 30])
def test_the_interval_of_beta_is_that_of_the_noncentral_t(n):
    """If only the model error is random, β is a standardised mean. Its exact interval is known."""
    found = beta(variables={}, model_error={"mean": 1.1, "cov": 0.1, "n": n}, loads=FIXED_LOADS)
    for end, share in (("beta_low", 0.975), ("beta_high", 0.025)):
        observed, centre = found["beta"] * np.sqrt(n), found[end] * np.sqrt(n)
        assert stats.nct.cdf(observed, n - 1, centre) == pytest.approx(share, abs=0.004)


def test_a_plate_at_the_limit_of_its_thickness_keeps_its_nominal_strength():
    """S355 has 355 MPa up to 40 mm. The scatter of the thickness must not make a part of the plates weaker."""
    model, inputs = own_model(lambda f_y, t_f: {"resistance": f_y * t_f}), T_STUB | {"t_f": ["20 mm", "40 mm"]}
    assert np.ptp(betas(model, inputs=inputs)["beta_sampling"]) < 1e-9


def test_a_column_flange_varies_with_its_own_grade():
    column = {"t_f": "30 mm", "t_f_c": "8 mm", "m_c": "40 mm", "e_c": "45 mm", "b_c": "110 mm", "steel_c": "S460"}
    on_column = beta(inputs=T_STUB | column | {"steel": "S235"})
    alone = beta(inputs=T_STUB | {"t_f": "8 mm", "steel": "S460"})
    assert on_column["beta"] == pytest.approx(alone["beta"], abs=1e-4)
    assert (on_column["alpha_f_y"], on_column["alpha_f_y_c"]) == pytest.approx((0, alone["alpha_f_y"]), abs=1e-4)


def test_the_allowance_on_holes_is_in_the_design_resistance_only():
    web = {"t_w": "0.355 in", "e_top": "1.25 in", "e_end": "1.375 in", "rows": "3", "lines": "1", "span": "6 in"}
    web |= {"d_0": "13/16 in", "f_y": "50 ksi", "f_u": "65 ksi"}
    found = beta("aisc360-block-shear", {}, inputs=web, loads=FIXED_LOADS)

    def j4_5(hole):
        shear = min(0.6 * 65 * (7.25 - 2.5 * hole), 0.6 * 50 * 7.25)
        return 0.355 * (shear + 65 * (1.375 - hole / 2)) * KSI * INCH**2

    assert 1000 * found["design_resistance [kN]"] == pytest.approx(0.75 * j4_5(7 / 8))
    probability = lognormal(1.1 * j4_5(13 / 16), 0.1).cdf(0.75 * j4_5(7 / 8))
    assert found["beta"] == pytest.approx(stats.norm.isf(probability), abs=1e-3)


def test_a_missing_result_has_a_reason():
    fixed = beta(variables={}, model_error={"mean": 1, "cov": 0}, loads=FIXED_LOADS)
    assert np.isnan(fixed[["beta", "beta_sampling", "factor_for_target"]].to_numpy(float)).all()
    assert "FORM finds no design point" in fixed["note"]
    gaps = beta(own_model(lambda f_y: {"resistance": np.where(f_y < 450, f_y, np.nan)}))
    assert np.isnan(gaps["beta_sampling"]) and "gives no resistance" in gaps["note"]
