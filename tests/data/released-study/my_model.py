import numpy as np

from tstubmodels import Limit, Model, Output, governing


def two_hinges(t_f, b, m, f_u, n_bolts, A_s, f_ub, *, factor):
    """The flange's mechanism at f_u, or the bolts."""
    F_flange = factor * b * t_f**2 * f_u / m
    F_bolts = n_bolts * A_s * f_ub
    resistance, mode = governing(F_flange, F_bolts)
    return {"resistance": resistance, "mode": mode, "F_flange": F_flange, "F_bolts": F_bolts}


MODEL = Model(
    name="my-model",
    family="tstub",
    level="ultimate",
    source="Your paper (2026)",
    function=two_hinges,
    options={"factor": 1.2},
    modes={"flange": "flange", "bolts": "bolts"},
    outputs=(Output("F_flange", "force", "flange mechanism", "Eq. 1"), Output("F_bolts", "force", "bolts")),
    limits=(Limit("m ≥ t_f", lambda m, t_f: np.greater_equal(m, t_f)),),
)
