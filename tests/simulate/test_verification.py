"""The finite-element model against theory. These tests run the solver."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import T_STUB
from tests.simulate.specimens import ELASTIC, request
from tstubmodels.fe.mesh import Mesh
from tstubmodels.fe.solid import Loading, Material, Solid, Sum, Term, X, Y, Z
from tstubmodels.simulate.deck import Controls, input_deck
from tstubmodels.simulate.outcome import outcome_of
from tstubmodels.simulate.record import STORE
from tstubmodels.simulate.run import simulate
from tstubmodels.simulate.solver import solve

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("solver", "folder")]


def simulated(inputs, **options):
    wanted = request(inputs)
    simulate(wanted.case, **options)
    return outcome_of(wanted)


def test_a_clamped_strip_follows_beam_theory(folder):
    length, width, t, E, f_y = 200.0, 10.0, 10.0, 210_000.0, 300.0
    mesh = Mesh()
    plan = np.stack(np.meshgrid(np.linspace(0, length, 81), [0, width], indexing="ij"), axis=-1)
    mesh.add_prism("strip", plan, np.linspace(0, t, 4), "strip")
    clamped, free = (mesh.nodes_where(("strip",), lambda x, y, z, at=at: x == at) for at in (0, length))
    material = Material(E, np.array([[f_y, 0], [f_y + 0.1, 1]]))
    tip = (Term("FREE", Z),)
    solid = Solid(
        mesh=mesh,
        materials={"strip": material},
        sets={"FREE": free, "CLAMPED": clamped},
        fixed={"CLAMPED": (X, Y, Z)},
        loading=Loading(tip, elastic=1, longest_increment=2, most=12),
        channels={"displacement": Sum("displacement", tip), "force": Sum("reaction", tip)},
    )
    run = solve(input_deck(solid, Controls(), 0.0, 12.0), solid, folder, 5, lambda _: False)
    first, last = solid.read(run.states[1]), solid.read(run.states[-1])
    assert not run.problem
    assert first["force"] / first["displacement"] == approx(3 * E * width * t**3 / 12 / length**3, rel=0.02)
    # The clamp holds the steel across the strip, which raises the yield stress by up to 2/√3.
    assert 0.97 < last["force"] * length / (f_y * width * t**2 / 4) < 2 / np.sqrt(3)


def test_a_thick_flange_carries_the_strength_of_its_preloaded_bolts():
    outcome = simulated(T_STUB | {"t_f": 50, "r": 15, "b": 70, "preload": 120e3}, keeps_files=True)
    assert outcome.values["resistance"] == approx(2 * 245 * 800, rel=0.02)
    assert outcome.mode == "bolt fracture, no prying"
    assert outcome.curve["bolt_force"][0] == approx(2 * 120e3, rel=0.02)
    curve = outcome.curve
    assert curve["force"] + curve["prying_force"] == approx(curve["bolt_force"], rel=0.005)

    deck, results, picture = (next(STORE.glob(f"*.{suffix}")).read_text() for suffix in ("inp", "frd", "vtk"))
    assert "*CONTACT PAIR" in deck
    assert " -4  DISP" in results and " -4  PE" in results and results.endswith(" -3\n 9999\n")
    assert "SCALARS plastic_strain" in picture


def test_a_thin_stem_breaks_first():
    heavy = {"t_f": 35, "t_w": 8, "b": 100, "m": 35, "e": 45, "r": 12, "bolt": "M24", "bolt_class": "10.9"}
    outcome = simulated(T_STUB | heavy | {"f_y": 235, "f_u": 360})
    assert (outcome.values["resistance"], outcome.mode) == (approx(100 * 8 * 360), "stem fracture")
    assert outcome.values["plastic_resistance"] == approx(100 * 8 * 235)


def test_a_rigid_base_is_half_of_a_pair_with_twice_the_bolt_length():
    pair, single = simulated(ELASTIC | {"L_b": 100}), simulated(ELASTIC | {"L_b": 50, "rigid_base": "yes"})
    assert single.values["stiffness"] == approx(2 * pair.values["stiffness"], rel=0.02)


def test_two_rows_are_like_two_t_stubs_and_outer_bolts_add_little_stiffness():
    one_row = simulated(ELASTIC).values["stiffness"]
    # The rows restrain each other's curvature across the width, which adds at most 1/(1 − ν²).
    assert 0.98 < simulated(ELASTIC | {"n_bolts": 4, "b": 120, "pitch": 60}).values["stiffness"] / (2 * one_row) < 1.1
    assert 0.98 < simulated(ELASTIC | {"n_bolts": 4, "n1": 60}).values["stiffness"] / one_row < 1.1
