"""Simulate one case: an elastic run for the stiffness, and a run to failure. A run that fails is tried again."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.curves.reduction import FAILURE_DROP
from tstubmodels.fe.solid import Solid, State
from tstubmodels.simulate.cases import Case, rounded
from tstubmodels.simulate.deck import Controls, input_deck
from tstubmodels.simulate.kept_files import keep_files
from tstubmodels.simulate.pending import time_limit
from tstubmodels.simulate.record import LENGTH_STEP, STRAIN_STEP, Record, is_result, write_record
from tstubmodels.simulate.solver import Run, solve

# A soft contact converges well, but lowers the stiffness by about 10 %. So the elastic run has a stiffer one.
ELASTIC_ATTEMPTS = (Controls(penalty=1e5, iterations=40), Controls(penalty=7e4, iterations=60, contact_changes=0.1))
ATTEMPTS = (
    Controls(),
    Controls(penalty=1e4, step_size=0.5, iterations=30, contact_changes=0.05, stick_slope=0.03),
    Controls(penalty=5e3, step_size=0.3, iterations=40, contact_changes=0.1, stick_slope=0.01),
)
_PAST_FRACTURE = 1.08  # a run goes on to this multiple of the fracture strain, so that a refit needs no new run
_LEAST_PAST_FRACTURE = 1.04  # a run that stops converging counts only if it has got this far


class _Follower:
    """Turns each state into a point of the curve, and says when the specimen has failed."""

    def __init__(self, case: Case, solid: Solid, is_elastic: bool) -> None:
        self.solid, self.least_displacement = solid, case.least_displacement
        options = case.laboratory.declaration.options
        self.limits = {} if is_elastic else case.laboratory.fracture_strains(case.inputs, **options)
        self.states: list[State] = []
        self.points: list[list[float]] = []  # the channels, of which the first two are deformation and load
        self.strains: dict[str, list[float]] = {name: [] for name in self.limits}

    def add(self, state: State) -> bool:
        """Returns whether the run can stop."""
        if state.time <= 1:  # the curve starts at the last state of the tightening, which may take several increments
            self.states, self.points, self.strains = [], [], {name: [] for name in self.limits}
        self.states.append(state)
        now, at_rest = self.solid.read(state), self.solid.read(self.states[0])
        channels = self.solid.channels.items()
        self.points.append([now[name] - (at_rest[name] if of == "displacement" else 0) for name, (of, _) in channels])
        for name, strains in self.strains.items():
            strains.append(self.solid.reading(name, state, self.states[0]))
        return self.has_failed(_PAST_FRACTURE) and self.points[-1][0] >= 1.02 * self.least_displacement

    def has_failed(self, margin: float) -> bool:
        force = [point[1] for point in self.points]
        has_dropped = len(force) > 2 and force[-1] < FAILURE_DROP * max(force)
        return bool(self.limits) and (has_dropped or self.damage().max(initial=0) >= margin)

    def damage(self) -> Array:
        """At each point, the highest ratio of a gauge's reading to its limit."""
        return np.max([np.array(self.strains[name]) / limit for name, limit in self.limits.items()], axis=0)

    def picture(self) -> dict[str, list[int]]:
        point, mesh = int(np.abs(self.damage() - 1).argmin()), self.solid.mesh
        moved = self.states[point].displacements[np.unique(mesh.corners(self.solid.outer_faces()))]
        # Differences between neighbours compress better than the values do.
        steps = np.diff((moved.T / LENGTH_STEP).round().astype(int), prepend=0)
        strain = (self.states[point].plastic_strain / STRAIN_STEP).round().astype(int)
        return {"point": [point], **dict(zip("xyz", steps.tolist(), strict=True)), "strain": strain.tolist()}


class _Simulation:
    def __init__(self, case: Case, folder: Path, minutes: float, keeps_files: bool) -> None:
        self.case, self.folder, self.minutes, self.keeps_files = case, folder, minutes, keeps_files

    def _solve(
        self, solid: Solid, controls: Controls, tightened: float, travel: float, stop: Callable[[State], bool]
    ) -> Run:
        deck = input_deck(solid, controls, tightened, travel, self.keeps_files)
        return solve(deck, solid, self.folder, self.minutes, stop)

    def _attempt(self, follower: _Follower, controls: Controls, travel: float) -> Run:
        solid, (_, amount, channel, preload) = follower.solid, follower.solid.tightening
        if preload:  # the force is proportional to the amount, so one trial gives the right amount
            trial = self._solve(solid, controls, amount, 0, lambda _: False)
            if trial.problem or not trial.states:
                return trial
            amount *= preload / solid.read(trial.states[-1])[channel]
        return self._solve(solid, controls, amount, travel, follower.add)

    def run(self, is_elastic: bool) -> tuple[_Follower, Run, int]:
        """The first attempt that succeeds, or else the one that got furthest. The last value counts the retries."""
        solid, failed = self.case.solid(is_elastic), []
        travel = solid.loading.elastic if is_elastic else max(solid.loading.most, 1.05 * self.case.least_displacement)
        for retries, controls in enumerate(ELASTIC_ATTEMPTS if is_elastic else ATTEMPTS):
            follower = _Follower(self.case, solid, is_elastic)
            run = self._attempt(follower, controls, travel)
            has_points = len(follower.points) > 1
            if has_points and (not run.problem if is_elastic else follower.has_failed(_LEAST_PAST_FRACTURE)):
                return follower, run._replace(problem=""), retries
            if has_points and not run.problem:
                return follower, run._replace(problem="nothing had broken at the largest displacement"), retries
            failed.append((follower, run._replace(problem=run.problem or "the solver gave no result")))
        # After a time-out or a fault of the solver, it is not known whether the specimen can be simulated.
        failed = [attempt for attempt in failed if not is_result(attempt[1].problem)] or failed
        follower, run = max(failed, key=lambda attempt: attempt[0].points[-1][0] if attempt[0].points else -1)
        return follower, run, retries


def _curve(follower: _Follower, stiffness: float | None) -> dict[str, list[float]]:
    names = list(follower.solid.channels)
    curve = dict(zip(names, np.array(follower.points).reshape(-1, len(names)).T, strict=True))
    x, y, *_ = curve.values()
    if len(y) > 1:
        x -= y * (x[1] / y[1] - 1 / stiffness) if stiffness else 0  # the extra overlap of the softer contact
        x[0] = y[0] = 0
        for name, other in follower.solid.equal_at_rest.items():
            curve[name][0] = curve[other][0]
    return {name: [rounded(value, 5) for value in values] for name, values in curve.items()}


def _record(simulation: _Simulation) -> tuple[Record, _Follower]:
    case, attempts, stiffness = simulation.case, 1, None
    if case.is_elastic or not case.laboratory.stiffness:
        follower, run, elastic_retries = simulation.run(is_elastic=True)
        attempts += elastic_retries
        if run.problem:
            where = " (in the elastic run)" if is_result(run.problem) else ""
            return Record(run.version, run.problem + where, attempts), follower
        stiffness = rounded(follower.points[-1][1] / follower.points[-1][0], 5)
        if case.is_elastic:
            return Record(run.version, "", attempts, stiffness, _curve(follower, stiffness)), follower
    follower, run, retries = simulation.run(is_elastic=False)
    strains = {name: [round(value, 5) for value in values] for name, values in follower.strains.items()}
    record = Record(run.version, run.problem, attempts + retries, None, _curve(follower, stiffness), strains)
    return record if run.problem else replace(record, stiffness=stiffness, picture=follower.picture()), follower


def simulate(case: Case, minutes: float | None = None, keeps_files: bool = False) -> Record:
    """Store the record, if it is a result. `minutes` limits each attempt."""
    with tempfile.TemporaryDirectory(prefix="tstub-") as folder:
        record, follower = _record(_Simulation(case, Path(folder), time_limit(case, minutes), keeps_files))
        if not is_result(record.problem):
            return record
        write_record(case.key, record)
        if keeps_files:
            shown = record.picture["point"][0] if record.picture else -1
            keep_files(case.key, Path(folder), follower.solid, follower.states[shown] if follower.states else None)
    return record
