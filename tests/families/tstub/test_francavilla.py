import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid, quad

from tests.families.tstub.francavilla_reference import Reference, random_tstubs
from tests.helpers import T_STUB, one
from tstubmodels import predict, predict_curve
from tstubmodels.families.common import as_records
from tstubmodels.families.tstub.mechanics import francavilla_beam, hinge

MODEL = "francavilla-2016"
SALERNO_1 = (291.16, 517.21, 210000.0, 3276.0, 371.11, 0.01358, 0.4918)


def t_stubs(size, seed=1):
    return random_tstubs(np.random.default_rng(seed), size) | {"n_bolts": np.full(size, 2)}


def test_agrees_with_plain_root_finding():
    cases = t_stubs(150)
    F, delta, kinds = zip(
        *(Reference(**{n: v[i] for n, v in cases.items()}).failure() for i in range(150)), strict=True
    )
    ours = predict(MODEL, cases)
    assert ours["resistance"] == pytest.approx(F, rel=1e-5)
    assert ours["displacement"] == pytest.approx(delta, rel=1e-5)
    assert list(ours["mode"]) == list(kinds)
    assert len(set(kinds)) == 3


def test_converges_in_equilibrium_from_very_thin_to_very_thick():
    cases = random_tstubs(np.random.default_rng(2), 50_000, 0.5, 150) | {"n_bolts": 2}
    found = predict(MODEL, cases)
    F, Q, B = found["resistance"], found["prying_force"], found["q"] * cases["d_w"]
    np.testing.assert_allclose(F / 2 + Q, B, rtol=1e-9)
    np.testing.assert_allclose(F / 2 * cases["m"] - Q * found["n_star"], found["M"], rtol=1e-8)
    assert (cases["A_s"] * cases["f_ub"] * (1 + 1e-12) >= B).all()
    assert (found["n_star"] <= cases["e"]).all()
    assert (found["displacement"] > 0).all()


@pytest.mark.parametrize("kappa", [1.5, 9.0, 10.5, 40.0, 61.0, 200.0, 354.0])
def test_hinge_against_integration_over_the_fibres_and_along_the_cantilever(kappa):
    f_y, f_u, E, E_h, E_u, eps_h, _ = SALERNO_1
    strains = [0, f_y / E, eps_h, eps_h + (f_u - f_y) / E_h, 1]
    stresses = [0, f_y, f_y, f_u, f_u + E_u * (1 - strains[3])]

    def mu(k):
        kinks = [s / (k * f_y / E) for s in strains if 0 < s < k * f_y / E]
        return (
            3 * quad(lambda y: np.interp(k * f_y / E * y, strains, stresses) * y, 0, 1, points=kinks or None)[0] / f_y
        )

    steel = hinge.steel(*SALERNO_1)
    assert hinge.moment(kappa, steel.kappa_h, steel.kappa_m, steel.h, steel.g) == pytest.approx(mu(kappa), rel=1e-9)
    assert hinge.curvature(mu(kappa), steel) == pytest.approx(kappa, rel=1e-6)
    curvatures = np.concatenate([[1e-9], np.geomspace(1, kappa, 600)])
    turn = np.trapezoid(curvatures, np.array([mu(k) for k in curvatures]) / mu(kappa))
    assert hinge.rotation(mu(kappa), steel) == pytest.approx(f_y / E * (2 * turn - 1), rel=1e-3)


@pytest.mark.parametrize("n", [40.0, 25.0, 15.0])
def test_deflections_against_numerical_integration(n):
    m, d_w, B, M = 39.3, 37.0, 40e3, 0.8e6
    material = dict(zip(("f_y", "f_u_true", "E", "E_h", "E_u", "eps_h", "eps_u"), SALERNO_1, strict=True))
    (case,) = as_records(**material, t_f=14.4, b=126.5, m=m, e=n, d_w=d_w, A_side=245, f_yb=723, f_ub=904, L_b=51)
    t_stub = francavilla_beam.tstub_of(case)
    state = francavilla_beam.beam(t_stub, M, 0.0, B, n)
    z = np.linspace(0, m + n, 200_001)
    loaded = np.clip(z - n + d_w / 2, 0, d_w)
    moment = state.Q * z - B / d_w * loaded * (z - n + d_w / 2 - loaded / 2)
    slope = cumulative_trapezoid(moment / (210000 * 126.5 * 14.4**3 / 12), z, initial=0)
    slope -= slope[-1]
    v = cumulative_trapezoid(slope, z, initial=0)
    assert moment[-1] == pytest.approx(-M)
    assert np.interp(n, z, moment) == pytest.approx(state.psi * M, rel=1e-6)
    assert (state.slope, state.opening, state.rise) == pytest.approx(
        (slope[0], np.interp(n, z, v), v[-1] - np.interp(n, z, v)), rel=1e-6
    )


def test_a_rigid_flange_gives_the_bolts_strength_and_stretch():
    found = one(MODEL, T_STUB | {"t_f": 400.0, "L_b": 100.0, "eps_ub": 0.1})
    assert found["resistance"] == pytest.approx(2 * 245 * 800)
    assert found["displacement"] == pytest.approx(0.1 * 100, rel=1e-3)
    assert found["stiffness"] == pytest.approx(2 * 210000 * 245 / 100, rel=5e-3)
    assert (found["mode"], found["prying_force"]) == ("bolt fracture, no prying", pytest.approx(0, abs=1e-6))


def test_is_continuous_through_all_three_branches():
    found = predict(MODEL, T_STUB | {"t_f": np.linspace(5, 40, 35_001), "eps_ub": 0.12})
    assert len(set(found["mode"])) == 3
    assert np.abs(np.diff(np.log(found["resistance"]))).max() < 1e-3
    assert np.abs(np.diff(np.log(found["displacement"]))).max() < 5e-3


@pytest.mark.parametrize("model", [MODEL, "piluso-2001"])
def test_curves_rise_from_zero_to_the_failure_point(model):
    cases = t_stubs(200) | {"d_b": 20.0} if model == MODEL else T_STUB | {"t_f": np.linspace(6, 20, 20)}
    curve, found = predict_curve(model, cases), predict(model, cases)
    for name, end in (("force", "resistance"), ("displacement", "displacement")):
        assert (curve[name][:, 0] == 0).all()
        assert (np.diff(curve[name]) >= -1e-6 * curve[name][:, -1:]).all()
        assert curve[name][:, -1] == pytest.approx(found[end])
    assert curve["force"][:, 1] / curve["displacement"][:, 1] == pytest.approx(found["stiffness"], rel=1e-6)


def on_a_column(t_stub, t_f_c):
    return t_stub | {f"{name}_c": t_stub[name] for name in ("b", "m", "e", "f_y", "f_u")} | {"t_f_c": t_f_c}


@pytest.mark.parametrize("model", [MODEL, "piluso-2001"])
def test_a_tstub_on_a_like_flange_is_a_pair_and_on_a_rigid_one_loses_a_flange(model):
    t_stub = T_STUB | {"t_f": 8.0, "L_b": 50.0, "eps_ub": 0.12}
    pair, like, rigid = (one(model, case) for case in (t_stub, on_a_column(t_stub, 8.0), on_a_column(t_stub, 150.0)))
    assert like["displacement"] == pytest.approx(pair["displacement"])
    # The flange breaks, with the bolts still almost elastic.
    assert rigid["displacement"] == pytest.approx(pair["displacement"] / 2, rel=0.02)
    curve = predict_curve(model, on_a_column(t_stub, np.array([7.0, 9.0, 150.0])))
    ends = predict(model, on_a_column(t_stub, np.array([7.0, 9.0, 150.0])))
    assert curve["displacement"][:, -1] == pytest.approx(ends["displacement"], rel=1e-3)
    assert curve["force"][:, -1] == pytest.approx(ends["resistance"])


def test_two_thick_flanges_leave_the_bolts_their_whole_elongation():
    found = one(MODEL, on_a_column(T_STUB | {"t_f": 100.0, "L_b": 250.0, "eps_ub": 0.1}, 150.0))
    assert found["displacement"] == pytest.approx(25, rel=2e-3)
