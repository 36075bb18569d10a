"""The simulations of a series' specimens, for the page. templates/simulation.js shows them."""

import json
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.run.details import MOST_EXPLORED, short
from tstubmodels.core.declare.fields import in_table_units
from tstubmodels.report.figures.curves.deformed_mesh import LEAST_SCALE, picture_of
from tstubmodels.simulate.cases import rounded
from tstubmodels.simulate.outcome import CONVERGED, Outcome
from tstubmodels.simulate.tables import file_names

MOST_MESHES = 25  # of one series, because each adds 20 kB to the page
_MESH_SIZE = 600  # the corners are rounded to whole numbers on this scale


def _mesh(outcome: Outcome) -> dict[str, Any]:
    solid, corners, _, strain = picture_of(outcome)
    corners = corners * [1, -1]  # y points down on a screen
    corners -= corners.min(axis=(0, 1))
    corners = np.rint(corners * _MESH_SIZE / corners.max()).astype(int)
    greatest = max(strain.max(), LEAST_SCALE)
    return {
        "shown": solid.shown,
        "size": corners.max(axis=(0, 1)).tolist(),
        "faces": corners.reshape(len(corners), -1).tolist(),
        "percents": np.rint(100 * strain / greatest).astype(int).tolist(),  # of the greatest strain
        "strain": rounded(greatest, 2),
    }


def _simulation(outcome: Outcome, file_name: str, has_mesh: bool) -> dict[str, Any]:
    if outcome.status != CONVERGED:
        return {"status": outcome.status}
    assert outcome.request.case is not None
    laboratory = outcome.request.case.laboratory
    outputs = laboratory.declaration.all_outputs
    values = {name: in_table_units(v, outputs[name].kind) for name, v in outcome.values.items() if name in outputs}
    results = dict(zip(values, short(np.array(list(values.values()))), strict=True))
    found: dict[str, Any] = {"model": laboratory.declaration.name, "note": laboratory.accuracy_note}
    if outcome.mode:
        results["mode"] = outcome.mode
        found |= {"mesh": _mesh(outcome)} if has_mesh else {"figure": f"simulation-{file_name}"}
    return found | {"results": results}


def simulation_details(outcomes: list[Outcome]) -> pd.DataFrame:
    """A table of one JSON cell, with an entry for each specimen. It is made once for a series, as meshes take time."""
    outcomes = outcomes[:MOST_EXPLORED]
    names = file_names(outcome.request.specimen for outcome in outcomes)
    with_mesh = [name for name, outcome in zip(names, outcomes, strict=True) if outcome.mode][:MOST_MESHES]
    found = [_simulation(outcome, name, name in with_mesh) for name, outcome in zip(names, outcomes, strict=True)]
    return pd.DataFrame({"json": [json.dumps(found)]})
