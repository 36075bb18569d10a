"""The shipped series against print, and the tables made from them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq

import tstubmodels
from tests.helpers import ROOT, T_STUB
from tstubmodels import predict
from tstubmodels.compare.analyse.design_values import variability
from tstubmodels.compare.fit.calibration import calibrate
from tstubmodels.compare.run.predictions import compare_series
from tstubmodels.compare.run.specimens import numeric_columns
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.sections.series import Series
from tstubmodels.config.sections.statistics import Calibration, Statistics, Variable
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.core.run.evaluate import field_values
from tstubmodels.core.run.plan import geometry_plan
from tstubmodels.core.run.predict import as_numbers
from tstubmodels.study.intermediate import load, load_all


def table(shipped, name):
    return load_all(shipped.compared.values(), name)


def test_every_printed_value_is_met_or_is_a_named_discrepancy(shipped):
    rows = table(shipped, "verification")
    assert len(rows) == sum(len(path.read_text().splitlines()) - 1 for path in ROOT.glob("data/raw/*/printed.csv"))
    assert rows[rows["status"] == "DISAGREES"].empty
    # A discrepancy that is no longer one must be struck from the list.
    assert ((rows["discrepancy"] != "") == (rows["status"] == "known discrepancy")).all()
    lacking = rows[rows["status"] == "not recomputed"]
    assert set(lacking.loc[lacking["series"] != "stevin-6-69-13", "specimen"]) == {"18-13", "I-1", "II-1", "II-2"}


def test_the_main_comparisons_have_no_discrepancy(shipped):
    rows = table(shipped, "verification").query("status != 'agrees'")
    assert rows.query("series == 'stevin-6-72-13' and output != 'T_over_B_u'").empty
    assert rows.query("series == 'texas-single-row' and table == '4.1' and output not in ['web_shear', 'gamma']").empty
    assert rows.query("model == 'francavilla-2016' and output in ['resistance', 'mode']").empty
    tolerances = table(shipped, "verification").query("series == 'salerno' and tolerance != ''")["tolerance"]
    assert tolerances.str.removesuffix(" %").astype(float).max() <= 6


def test_salerno_against_an_independent_solution(shipped):
    """The values are from a separate solution of the paper's equations, made before this library's solver."""
    rows = table(shipped, "predictions").query("series == 'salerno' and model == 'francavilla-2016'")
    F, delta = (list(rows.loc[rows["quantity"] == name, "predicted"]) for name in ("resistance", "displacement"))
    assert approx([306, 303, 235, 313, 373, 421, 419, 276, 334, 360, 290, 193], abs=0.5) == F
    assert delta == approx([15.8, 17.1, 21.6, 65.3, 61.4, 27.3, 69.5, 30.4, 64.5, 42.4, 46.7, 90.6], abs=0.05)


def test_stevin_statistics_are_the_printed_ones(shipped):
    summary = shipped.frame("summary").set_index(["series", "model"])
    row = summary.loc[("stevin-6-72-13", "zoetemeijer-ultimate")].squeeze()
    assert (row["n"], row["mean"], row["cov"]) == approx((11, 1.055, 0.052), abs=0.001)
    assert (
        "stevin-6-69-13" not in summary.index and len(table(shipped, "as_printed")) == 6 + 3 + 1
    )  # 6-69-13, Toronto, 18-13


def test_nothing_is_dropped_in_silence(shipped):
    predictions, coverage = table(shipped, "predictions"), table(shipped, "coverage")
    accounted = set(
        pd.concat([predictions, coverage])[["series", "specimen", "model"]].itertuples(index=False, name=None)
    )
    assert accounted == {
        (name, specimen, model.name)
        for name, series in shipped.config.series.items()
        for specimen in load(shipped.ingested[name], "specimens")["specimen"]
        for model in catalogue(shipped.config.models).values()
        if model.family == series.family and model.predicts_resistance
        if not model.is_simulation or name in [entry.series for entry in shipped.config.simulations.values()]
    }
    assert np.isfinite(predictions["gamma"]).all()
    assert coverage.query("series == 'stevin-6-69-13' and model == 'zoetemeijer-ultimate'")["missing"].eq("f_y").all()
    assert set(coverage.query("series in ['salerno', 'stevin-6-72-13']")["model"]) == {"demonceau-four-bolt"}


def test_assumptions_are_marked_and_their_effect_is_shown(shipped):
    predictions = table(shipped, "predictions").set_index(["series", "model"]).sort_index()
    assert (
        predictions.loc[("stevin-6-72-13", "francavilla-2016"), "not_measured"]
        .str.contains("E_h (assumed)", regex=False)
        .all()
    )
    assert (predictions.loc[("stevin-6-72-13", "zoetemeijer-ultimate"), "rests_on"] == "").all()
    effects = table(shipped, "assumptions").set_index(["series", "model", "field"]).sort_index()
    hardening = effects.loc[("stevin-6-72-13", "piluso-2001", "eps_u")].squeeze()
    assert hardening["mean_gamma_at_high"] < hardening["mean_gamma"] < hardening["mean_gamma_at_low"]
    hole = effects.loc[("salerno", "zoetemeijer-ultimate", "d_0")].squeeze()
    assert hole["mean_gamma_at_low"] < hole["mean_gamma"] < hole["mean_gamma_at_high"]


def test_subsets_and_censoring(shipped):
    def row(name, **where):
        frame = shipped.frame(name)
        return frame[(frame[list(where)] == pd.Series(where)).all(axis=1)].squeeze()

    texas = {"series": "texas-single-row", "model": "aisc360-block-shear"}
    whole = row("summary", **texas)
    tests = raw("texas-single-row")
    counts = [len(tests), (tests["stopped"] == "yes").sum(), (tests["cope_depth"] == 0).sum()]
    assert list(whole[["n", "n_stopped", "n_outside_range"]]) == counts
    assert row("summary_by_mode", **texas)["n"] == len(tests.query("mode_test == 'block shear' and cope_depth > 0"))
    assert whole["censored_mean"] > whole["mean"]
    assert row("summary_by_authors", model="zoetemeijer-ultimate", tests="others'")["n"] == 12  # Salerno's
    modes = shipped.frame("modes").query("series == 'stevin-6-72-13' and model == 'zoetemeijer-ultimate'")
    assert modes["n"].sum() == 11  # the tests of the report
    ranking, levels = (
        shipped.frame("ranking"),
        {n: m.level for n, m in catalogue(shipped.config.models).items()},
    )
    assert (ranking["model"].map(levels) == ranking["level"]).all()
    assert (ranking.groupby(["family", "level", "quantity"])["n"].nunique() == 1).all()


def made_up(**columns):
    numbers = {name: value for name, value in T_STUB.items() if not isinstance(value, str)} | {
        "A_s": 245,
        "f_ub": 800,
        "d_0": 22,
    }
    frame = pd.DataFrame(numbers | columns).astype(float)
    return frame.assign(specimen=frame.index.astype(str), mode_test="", place="")


def test_v_rt_follows_the_governing_formula():
    variables = {
        name: Variable(cov=cov, bias=1.1, source="") for name, cov in (("t_f", 0.02), ("f_y", 0.06), ("f_ub", 0.03))
    }
    found = variability(
        installed_models()["en1993-method1"], Series(family="tstub", file=""), made_up(t_f=[8, 60]), variables
    )
    assert list(found["V_rt"]) == approx([np.hypot(2 * 0.02, 0.06), 0.03])
    assert list(found["bias"]) == approx([1.1**3, 1.1])
    nominal = Series(family="tstub", file="", provenance={"nominal": ["t_f", "f_ub"]})
    assert list(
        variability(installed_models()["en1993-method1"], nominal, made_up(t_f=[8, 60]), variables)["bias"]
    ) == approx([1.1, 1])


def test_the_assumed_hardening_curve_is_that_of_the_salerno_flanges(shipped):
    flanges = load(shipped.ingested["salerno"], "specimens")
    rules = [rule for rule in family_named("tstub").rules if "Salerno flanges" in rule.text]
    assert len(rules) == 4
    for rule in rules:
        assert (rule.function(), *rule.plausible(rule.function())) == approx(
            flanges[rule.field].agg(["mean", "min", "max"]).tolist(), rel=5e-4
        )


def test_calibration_recovers_a_planted_factor():
    model, specimens = installed_models()["zoetemeijer-ultimate"], made_up(t_f=np.linspace(8, 20, 6))
    specimens["F_test"] = predict(model, specimens, hardening=1.6)["resistance"]
    series = {"a": specimens[:3], "b": specimens[3:].reset_index(drop=True)}
    predictions = pd.concat(
        compare_series(n, Series(family="tstub", file=""), s, [model])[0] for n, s in series.items()
    )
    found = calibrate(Calibration(model=model.name, option="hardening", range=(1, 2)), model, series, predictions)
    assert (found["fitted"], found["error_leave_one_out"], found["error_leave_one_series_out"]) == approx(
        (1.6, 0, 0),
        abs=1e-6,  # the solver's own tolerance
    )


@pytest.mark.parametrize(
    ("column", "quantity"),
    [("K_test", "stiffness"), ("delta_test", "displacement"), ("F_plastic", "plastic_resistance")],
)
def test_a_series_is_compared_on_what_it_measured(column, quantity):
    models = [installed_models()[name] for name in ("francavilla-2016", "zoetemeijer-yield")]
    predictions, coverage = compare_series(
        "a", Series(family="tstub", file=""), made_up(d_b=20, **{column: [20.0]}), models
    )
    assert list(predictions["quantity"]) == [quantity]
    assert list(coverage["reason"]) == ["nothing that the model predicts was measured"]


@pytest.mark.parametrize("field", ["r", "d_w", "d_h", "t_head", "t_nut", "t_washer", "grip", "f_yb"])
def test_the_range_of_an_assumption_holds_the_measured_values(shipped, field):
    salerno = load(shipped.ingested["salerno"], "specimens").drop(columns=["bolt", "bolt_class", "a_weld"])
    given = numeric_columns(salerno.drop(columns=field))
    (part,) = geometry_plan(family_named("tstub"), given, (field,))
    low, high = part.steps[-1].plausible(field_values(part, given)[field])
    assert salerno[field].between(low, high).all()


def test_an_assumed_fillet_keeps_aisc_prying_near_that_of_the_real_one():
    tests = tstubmodels.read_tests("salerno").query("specimen == '4'")
    real, assumed = (predict("aisc360-prying", t)["resistance"] for t in (tests, tests.drop(columns="r")))
    assert assumed == approx(real, rel=0.06)


def raw(series):
    """A shipped table as it is in its file, without the library's reader."""
    return pd.read_csv(ROOT / "data/raw" / series / "tests.csv").rename(columns=lambda heading: heading.split()[0])


def test_design_factors_by_annex_d_worked_out_here(shipped):
    """Mode 1 governs every Salerno test, so the resistance is in proportion to f_y t_f²."""
    rows = shipped.frame("predictions").query("series == 'salerno' and model == 'en1993-method1'")
    r_e, r_t = (rows.loc[rows["quantity"] == "resistance", name] for name in ("test", "predicted"))
    V_rt, bias = np.hypot(0.07, 2 * 0.025), 0.98**2  # the paper names no grade, so there is no overstrength
    b = (r_e * r_t).sum() / (r_t**2).sum()
    Q_rt, Q_delta = np.sqrt(np.log(1 + V_rt**2)), np.log(r_e / r_t).std()
    Q = np.hypot(Q_rt, Q_delta)
    k_dn = np.interp(1 / 12, [1 / 20, 1 / 10], [3.64, 4.51])  # Table D2
    design = b * np.exp(-3.04 * Q_rt**2 / Q - k_dn * Q_delta**2 / Q - Q**2 / 2)
    factors = shipped.frame("reliability").set_index(["series", "model"])
    assert factors.loc[("salerno", "en1993-method1"), "gamma_M_nominal"] == approx(1 / (bias * design), rel=1e-3)
    assert factors.loc[("all tstub", "zoetemeijer-ultimate"), "note"].startswith("do not quote")


def test_variabilities_go_by_grade_and_a_class_mean_is_not_nominal():
    model, series = installed_models()["en1993-method1"], Series(family="tstub", file="")
    variables = {
        "f_y": Variable(cov=0.06, bias=1.25, source="", grades={"S355": {"cov": 0.05, "bias": 1.2, "source": ""}}),
        "f_ub": Variable(cov=0.07, bias=1.13, source="", grades={"10.9": {"cov": 0.02, "bias": 1.03, "source": ""}}),
    }
    classes = [model.all_fields["bolt_class"].code(name) for name in ("8.8", "8.8", "8.8", "10.9")]
    specimens = made_up(t_f=[8, 8, 60, 60], f_y=[300, 420, 300, 300], f_ub=[904, 904, 904, 1050], bolt_class=classes)
    specimens["steel"] = [model.all_fields["steel"].code(name) for name in ("S275", "S355", "S275", "S275")]
    found = variability(model, series, specimens, variables)
    assert (list(found["V_rt"]), list(found["bias"])) == (
        approx([0.06, 0.05, 0.07, 0.02]),
        approx([1.25, 1.2, 1.13, 1.03]),
    )
    called_nominal = Series(family="tstub", file="", provenance={"nominal": ["f_ub"]})
    assert variability(model, called_nominal, specimens, variables)["bias"][2] == approx(904 / 800)


OLD_F_Y = "EN 1993-1-1:2022 Annex E, S235 and S275, from memory; the JCSS Model Code has a CoV of 0.07"


@pytest.mark.parametrize(
    "variables",
    [{}, {"t_w": {"cov": 0.1, "source": "ours"}}, {"f_y": {"cov": 0.055, "bias": 1.25, "source": OLD_F_Y}}],
    ids=["no entry", "another field", "as release 0.3.0 wrote it"],
)
@pytest.mark.parametrize(
    ("steel", "more", "overstrength"),
    [
        ("S235", {}, 1.25),
        ("A992", {}, 1.1),
        ("A36", {}, 1.5),
        ("A36", {"a_weld": 5}, 1.1),
        ("1.4301", {}, 1),
        ("", {}, 1),
    ],
)
def test_the_overstrength_goes_by_grade(variables, steel, more, overstrength):
    model = installed_models()["en1993-method1"]
    specimens = made_up(t_f=[8], f_y=[300], **more).assign(steel=as_numbers(model.all_fields["steel"], [steel]))
    found = variability(
        model, Series(family="tstub", file=""), specimens, Statistics(variables=variables).all_variables
    )
    assert found["bias"].item() == approx(overstrength * 0.98**2, rel=1e-3) and found["V_rt"].item() > 0.07


def test_the_reliability_index_of_aisc_prying_is_that_of_the_commentarys_formula(shipped):
    row = shipped.frame("reliability").set_index(["series", "model"]).loc[("stevin-6-72-13", "aisc360-prying")]
    assert row["beta"] == approx(4.34, abs=0.005)


def test_programmes_are_the_units_of_an_interval():
    tests = pd.DataFrame(
        T_STUB | {"F_test": np.repeat([1.0, 1.2, 1.5, 1.1], 5) * np.tile(np.linspace(2e5, 2.1e5, 5), 4)}
    )
    one_lab, two, four = (
        tstubmodels.summarise(
            tstubmodels.ratios(tests.assign(programme=np.repeat(list(names), 5)), "en1993-method1")
        ).iloc[0]
        for names in ("aaaa", "aabb", "abcd")
    )
    assert np.isnan(two["mean_low"]) and two["note"] == "too few programmes for an interval; 4 are needed"
    assert four["mean_high"] - four["mean_low"] > 3 * (one_lab["mean_high"] - one_lab["mean_low"])
    assert four["scatter_between"] > 5 * four["scatter_within"]


def gammas(shipped, series, model):
    return list(shipped.frame("predictions").query("series == @series and model == @model")["gamma"])


def test_alberta_by_the_codes_formulas(shipped):
    c = raw("alberta")
    A_gv = (c.e_top + c.span) * c.t_w
    A_nv = A_gv - (c.rows - 0.5) * c.d_0 * c.t_w
    A_nt = (c.e_end + c.gauge - (c.lines - 0.5) * c.d_0) * c.t_w
    U_bs, U_t = np.where(c.lines == 1, 1, 0.5), np.where(c.lines == 1, 0.9, 0.3)
    for model, R in {
        "aisc360-block-shear": 0.6 * np.minimum(c.f_u * A_nv, c.f_y * A_gv) + U_bs * c.f_u * A_nt,
        "en1993-block-tearing": 0.5 * c.f_u * A_nt + c.f_y * A_nv / np.sqrt(3),
        "csa-s16-block-shear": U_t * c.f_u * A_nt + 0.3 * (c.f_y + c.f_u) * A_gv,
    }.items():
        assert gammas(shipped, "alberta", model) == approx(list(1e3 * c.F_test / R))


def test_the_delft_stiffnesses_by_table_6_11(shipped):
    """These T-stubs are so narrow that the effective length is their width. Bolts are as in ISO 4014 and 4032."""
    c = raw("delft-tees")
    m = (c.gauge - c.t_w) / 2 - 0.8 * np.sqrt(2) * c.a_weld
    A_s, head_and_nut = c.d_b.map({12: 84.3, 16: 157, 20: 245}), c.d_b.map({12: 18.3, 16: 24.8, 20: 30.5})
    k_4, k_10 = 0.9 * c.b * c.t_f**3 / m**3, 0.8 * c.n_bolts * A_s / (2 * c.t_f + head_and_nut / 2)
    assert gammas(shipped, "delft-tees", "en1993-method1") == approx(list(1e3 * c.K_test * (2 / k_4 + 1 / k_10) / c.E))


def test_crawford_and_kulak_by_a_search_for_the_centre(shipped):
    """Under a vertical load, the instantaneous centre lies at the height of the centroid, at -x."""

    def gamma(c):
        lines = [0] if c.lines == 1 else [-c.gauge / 2, c.gauge / 2]
        bolts = np.add.outer(lines, 1j * np.linspace(-c.span / 2, c.span / 2, c.rows)).ravel()

        def loads(x):
            """The load by the equilibrium of moments, and by that of vertical forces."""
            r = abs(bolts + x)
            R = c.R_bolt * (1 - np.exp(-3.4 * r / r.max())) ** 0.55
            return (R * r).sum() / (c.eccentricity + x), (R * (bolts + x).real / r).sum()

        return c.F_test / (2 * loads(brentq(lambda x: np.subtract(*loads(x)), 1e-3, 100))[0])

    expected = [gamma(c) for c in raw("crawford-kulak").itertuples()]
    assert gammas(shipped, "crawford-kulak", "bolt-group-ic-load") == approx(expected, rel=1e-5)


def test_the_delft_end_plates_meet_the_papers_own_eurocode_stiffness():
    rows = tstubmodels.ratios(tstubmodels.read_tests("delft-end-plates"), ["en1993-joint"])
    of_pairs = (1 / rows["gamma"]).groupby(rows["specimen"].str[:3]).mean()
    assert (of_pairs.min(), of_pairs.max()) == approx((2.0, 2.3), abs=0.05)
