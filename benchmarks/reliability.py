"""FORM against OpenTURNS, on the same design cases of `en1993-method1`."""

import json
import subprocess
from pathlib import Path

import numpy as np

from benchmarks.models import rate, report
from tstubmodels.config.sections.reliability import Reliability
from tstubmodels.config.sections.statistics import Statistics
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.registry import installed_models
from tstubmodels.reliability.cases import design_cases
from tstubmodels.reliability.limit_state import LimitState
from tstubmodels.reliability.loads import random_loads

_THICKNESSES, _SPANS, _RATIO = np.linspace(8, 32, 50), np.linspace(30, 60, 20), 1.0
_B, _E, _F_Y, _F_BOLTS = 110, 45, 355, 2 * 0.9 * 245 * 800
_ERROR = {"mean": 1.2, "cov": 0.1}
_ENTRY = Reliability.model_validate(
    {
        "model": "en1993-method1",
        "inputs": {"t_f": [f"{t} mm" for t in _THICKNESSES], "m": [f"{m} mm" for m in _SPANS]}
        | {"b": f"{_B} mm", "e": f"{_E} mm", "steel": "S355", "n_bolts": "2", "bolt": "M20", "bolt_class": "8.8"}
        | {"l_eff_1": f"{_B} mm", "l_eff_2": f"{_B} mm"},
        "model_error": _ERROR,
        "loads": "en1990",
        "gamma_M": 1.1,
        "target": 3.8,
    }
)


def _ours() -> Array:
    """From the entry of the config, with its checks."""
    cases = design_cases(_ENTRY, installed_models()[_ENTRY.model], Statistics().all_variables)
    return LimitState.of(_ENTRY, cases, np.array([_RATIO]), **_ERROR).form().beta


def _problem_for_the_peer() -> str:
    """It shares only the statistical properties with ours. The design resistance is worked out here."""
    known = Statistics().all_variables
    inputs = known["f_y"].of_grade("S355"), known["f_ub"].of_grade("8.8"), known["t_f"]
    variables = [("lognormal", *_ERROR.values()), *(("lognormal", one.bias, one.cov) for one in inputs)]
    variables += [(load.distribution, load.bias, load.cov) for load in random_loads(_ENTRY.loads).values()]
    cases = []
    for m in _SPANS:
        for t_f in _THICKNESSES:
            M, n = 0.25 * _B * t_f**2 * _F_Y, min(_E, 1.25 * m)
            G_k = min(4 * M / m, (2 * M + n * _F_BOLTS) / (m + n), _F_BOLTS) / _ENTRY.factor / (1.35 + 1.5 * _RATIO)
            cases.append([t_f, _B, m, _E, _F_Y, _F_BOLTS, G_k, _RATIO * G_k])
    return json.dumps({"variables": variables, "cases": cases})


def form(python: str) -> None:
    command = [python, str(Path(__file__).with_name("peer_openturns.py"))]
    peer = json.loads(
        subprocess.run(command, input=_problem_for_the_peer(), capture_output=True, text=True, check=True).stdout
    )
    ours, theirs = _ours(), np.array(peer["betas"], dtype=float)
    report(f"FORM, against OpenTURNS {peer['version']}", rate(len(ours), _ours), len(theirs) / peer["seconds"])
    differences = np.abs(ours - theirs)
    print(
        f"β differs by at most {np.nanmax(differences):.1e}, and by more than 0.02 in {(differences > 0.02).sum()} of "
        f"{len(ours)} cases. Not converged: {np.isnan(ours).sum()} of ours, {np.isnan(theirs).sum()} of the peer's."
    )
