"""A rotational spring for each row of a file, from its simulated curve."""

import os
from pathlib import Path

from tstubmodels.compare.run.predict_file import read_inputs
from tstubmodels.compare.run.springs import Spring, spring_of, warnings_about
from tstubmodels.config.sections.series import Layout
from tstubmodels.core.declare.model import Model, in_words
from tstubmodels.core.errors import InputError
from tstubmodels.simulate.of_file import requests_of, run_pending
from tstubmodels.simulate.outcome import CONVERGED, outcome_of


def simulated_springs(model: Model, path: Path, layout: Layout) -> tuple[list[Spring], list[str]]:
    """The springs in the order of the rows, and the warnings. It runs the simulations that are not stored."""
    table = read_inputs(model, path, layout)
    requests = requests_of(table, model.family, "default")
    reasons = {
        row: r.refusal or f"the curve needs {r.missing}" for row, r in enumerate(requests) if r.refusal or r.missing
    }
    if reasons:
        raise InputError(*(f"{table.place(row)}: cannot be simulated: {why}." for row, why in reasons.items()))
    faults = run_pending(requests, os.cpu_count() or 1, None, keeps_files=False)
    outcomes = [outcome_of(request, reasons=faults) for request in requests]
    if failed := [f"{table.place(row)}: {o.status}." for row, o in enumerate(outcomes) if o.status != CONVERGED]:
        raise InputError(*failed)
    springs, family = [], model.family_spec
    for row, outcome in enumerate(outcomes):
        request = outcome.request
        assert request.case is not None
        inputs = request.case.inputs
        branches = {n: family.all_fields[n].choices[int(inputs[n])] for n in family.branches if n in inputs}
        limits = in_words(model.limits_in(request.broken_limits))
        results = {"mode": outcome.mode, "outside_range": limits, "assumed": request.assumed}
        notes = model.curve_notes(model, branches) if model.curve_notes else []
        x, y = (outcome.curve[channel.name] for channel in family.axes)
        springs.append(spring_of(table.place(row), x, y, results, notes))
    return springs, table.warnings + warnings_about(springs)
