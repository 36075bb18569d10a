"""FORM by OpenTURNS for EN 1993 T-stubs. Runs in the peers' own environment, and reads the problem as JSON.

The limit state is a symbolic function, and the distributions are built once. The solver keeps its default settings.
"""

import json
import sys
import time

import openturns as ot

_VARIABLES = ["error", "k_y", "k_ub", "k_t", "G", "Q", "effect"]
_PARAMETERS = ["t_f", "b", "m", "e", "f_y", "F_bolts", "G_k", "Q_k"]
# Modes 1, 2 and 3 of Table 6.2, where each k is an input over its nominal value.
_MARGIN = (
    "log(error * min(b * (k_t * t_f)^2 * k_y * f_y / m, min((0.5 * b * (k_t * t_f)^2 * k_y * f_y"
    " + min(e, 1.25 * m) * k_ub * F_bolts) / (m + min(e, 1.25 * m)), k_ub * F_bolts)) / (effect * (G_k * G + Q_k * Q)))"
)
_KINDS = {
    "normal": ot.Normal,
    "lognormal": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
    "gumbel": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
}


def betas(variables: list[tuple[str, float, float]], cases: list[list[float]]) -> list[float | None]:
    joint = ot.JointDistribution([_KINDS[kind](mean, mean * cov) for kind, mean, cov in variables])
    margin = ot.SymbolicFunction([*_PARAMETERS, *_VARIABLES], [_MARGIN])
    vector, found = ot.RandomVector(joint), list[float | None]()
    for case in cases:
        of_case = ot.ParametricFunction(margin, range(len(_PARAMETERS)), case)
        event = ot.ThresholdEvent(ot.CompositeRandomVector(of_case, vector), ot.Less(), 0.0)
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(joint.getMean())
        form = ot.FORM(solver, event)
        try:
            form.run()
            found.append(form.getResult().getHasoferReliabilityIndex())
        except RuntimeError:  # it has not converged
            found.append(None)
    return found


if __name__ == "__main__":
    ot.Log.Show(ot.Log.NONE)
    problem = json.load(sys.stdin)
    start = time.perf_counter()
    result = betas(problem["variables"], problem["cases"])
    print(json.dumps({"betas": result, "seconds": time.perf_counter() - start, "version": ot.__version__}))
