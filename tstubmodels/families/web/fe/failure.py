"""When and how a simulated web fails. The curve has no peak, so gauges of fixed lengths decide."""

import math

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.families.web.fe.mesh import CROWN, WEB, WebMesh
from tstubmodels.families.web.fe.specimen import Specimen
from tstubmodels.fe.laboratory import Curve, Inputs
from tstubmodels.fe.solid import Gauge, Sum, Term, X, Z

MODES = {"block shear": "block shear", "tear-out": "bolt or hole", "bearing": "bolt or hole"}
MODES |= {"web shear": "web shear", "beam bending": "web buckling"}
_BEAM_LIMITS = {"web shear": 0.1, "beam bending": 0.05}  # in rad; they end a run in which the beam is the weaker part
_END_STRAIN, _TOP_STRAIN = 0.02, 0.1  # they only name the mode


def gauges(s: Specimen, mesh: WebMesh) -> dict[str, Gauge | Sum]:
    nodes = mesh.nodes

    def along(axis: int, own: Array) -> Array:
        return own[nodes[own, axis].argsort()]

    # The quarter of each hole's edge that faces the beam's end. It starts at the crown.
    reach = 0.99 * s.d_0 / 2 * np.sin(CROWN)
    sides = [edge[nodes[edge, X] < hole.x - reach] for hole, edge in zip(s.holes, mesh.edges, strict=True)]
    end = mesh.nodes_where((WEB,), lambda x, y, z: (y == 0) & (x < 1e-6))
    top = mesh.nodes_where((WEB,), lambda x, y, z: (y == 0) & (x <= mesh.cope_end) & (np.abs(z - s.web_top) < 1e-5))
    height = s.depth + s.web_top
    return {
        "hole": Gauge(sides, math.inf),
        "beam end": Gauge([along(Z, end)], s.d_0),
        **({"cope": Gauge([along(X, top)], s.d_0)} if s.is_coped else {}),
        "web shear": Sum("displacement", (Term("DIAL", Z, 1 / (s.length - s.e_end)),)),
        "beam bending": Sum("displacement", (Term("TOP", X, 1 / height), Term("BOTTOM", X, -1 / height))),
    }


def limits(inputs: Inputs, fracture_strain: float) -> dict[str, float]:
    only_read = ["beam end", *(["cope"] if inputs["cope_depth"] else [])]
    return {"hole": fracture_strain, **_BEAM_LIMITS, **dict.fromkeys(only_read, math.inf)}


def mode(gauge: str, readings: Curve) -> str:
    if gauge in _BEAM_LIMITS:
        return gauge
    if readings["beam end"][-1] >= _END_STRAIN:  # the tension plane has yielded over its whole width
        return "block shear"
    return "tear-out" if "cope" in readings and readings["cope"][-1] >= _TOP_STRAIN else "bearing"


def planes(s: Specimen) -> dict[str, Array]:
    """The web shears beside the holes, and not through their centres as the formulas assume."""
    x, y, z = s.behind_holes + 0.02 * s.d_0, -s.t_w / 2, min(hole.z for hole in s.holes) + 0.02 * s.d_0
    return {
        "tension plane (from the beam end)": np.array([[0, y, z], [x, y, z]]),
        "shear plane (from the top)": np.array([[x, y, s.web_top], [x, y, z]]),
    }
