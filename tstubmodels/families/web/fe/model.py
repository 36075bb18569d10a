"""The finite-element model of a beam end: materials, bolts, supports and loading."""

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.curves.material import hot_rolled_curve
from tstubmodels.families.web.fe.failure import gauges, planes
from tstubmodels.families.web.fe.mesh import CROWN, FLANGES, WEB, Density, WebMesh
from tstubmodels.families.web.fe.specimen import Hole, PlasticSpecimen, Specimen
from tstubmodels.fe.solid import Equation, Gap, Loading, Material, Solid, Sum, Term, Tightening, X, Y, Z
from tstubmodels.fe.steel import coupon_law

HALVES = 2  # the mesh is half of the thickness
_BEARING = 40_000.0  # MPa: the pressure on a hole over the overlap/d_b
# Overlap/d_b, and the share of the full stiffness up to it. A contact that starts softly needs fewer iterations.
_OVERLAPS, _SHARES = np.array([0.002, 0.006, 0.015, 0.5]), np.array([0.1, 0.3, 0.6, 1.0])


def _materials(s: Specimen, coupon: Array | None) -> dict[str, Material]:
    width = s.b_beam / s.t_w
    if not isinstance(s, PlasticSpecimen):
        return {WEB: Material(s.E), FLANGES: Material(width * s.E)}
    law = coupon_law(s.E, s.f_y, s.f_u, hot_rolled_curve(s.f_y, s.f_u, s.E) if coupon is None else coupon)
    return {WEB: Material(s.E, law), FLANGES: Material(width * s.E, law * [width, 1])}


def _follows(node: int, other: int) -> list[Equation]:
    return [((node, axis, 1.0), (other, axis, -1.0)) for axis in (X, Z)]


def _turns_with(mesh: WebMesh, node: int, centre: int, turning: int, radius: float) -> list[Equation]:
    """The node is part of a rigid body. The x of the node `turning` is the body's small rotation times `radius`."""
    arm = (mesh.point(node) - mesh.point(centre)) / radius
    return [
        ((node, axis, 1.0), (centre, axis, -1.0), *([(turning, X, float(weight))] if abs(weight) > 1e-9 else []))
        for axis, weight in ((X, arm[Z]), (Z, -arm[X]))
    ]


def _gap(s: Specimen, bolt: int, node: int, clearance: float, area: float) -> Gap:
    forces = _BEARING * area * np.cumsum(_SHARES * np.diff(_OVERLAPS, prepend=0))
    closed = zip((-forces).tolist(), (-clearance - _OVERLAPS * s.d_b).tolist(), strict=True)
    return Gap(bolt, node, (*reversed(list(closed)), (0.0, -clearance), (0.0, 20 * s.d_b)))


def _add_bolt(s: Specimen, mesh: WebMesh, hole: Hole, edge: Array) -> tuple[int, Array, list[Gap]]:
    """The bolt is one node, and touches the top of its hole. Returns it, the nodes that stick to it, and the gaps.

    If the crown could slide, the bolt would cut between its nodes, and the curve would get a false peak.
    """
    centre = np.array([hole.x, 0, hole.z + (s.d_0 - s.d_b) / 2])
    bolt, points = mesh.add_node(centre), mesh.nodes[edge]
    is_crown = (points[:, Z] > hole.z) & (np.abs(points[:, X] - hole.x) < 1.01 * s.d_0 / 2 * np.sin(CROWN))
    areas = np.linalg.norm(np.roll(points, 1, axis=0) - np.roll(points, -1, axis=0), axis=1) / 2 * s.t_w / HALVES
    clearances = (np.linalg.norm(points - centre, axis=1) - s.d_b / 2).clip(1e-3)
    others = zip(*(values[~is_crown].tolist() for values in (edge, clearances.round(5), areas.round(3))), strict=True)
    return bolt, edge[is_crown], [_gap(s, bolt, *other) for other in others]


def web_solid(s: Specimen, coupon: Array | None, density: Density) -> Solid:
    """The bolts are a rigid group. It is pushed up along the first bolt line, and is free to turn and to slide."""
    mesh = WebMesh(s, density)
    middle = mesh.nodes_where((WEB, FLANGES), lambda x, y, z: y == 0)
    face_of = dict(zip(middle.tolist(), mesh.at(mesh.nodes[middle][:, [X, Z]], -s.t_w / 2).tolist(), strict=True))
    held = mesh.nodes_where((WEB, FLANGES), lambda x, y, z: x > s.length - 1e-6)
    # A face moves with the middle of the web, so the web can become thinner but cannot buckle.
    equations = [equation for node, face in face_of.items() if node not in held for equation in _follows(face, node)]

    pivot = np.array([s.e_end, 0, np.mean([hole.z for hole in s.holes])])
    pushed, turning = mesh.add_node(pivot), mesh.add_node(pivot)
    sets = {"HELD": held, "PUSHED": np.array([pushed]), "TURNING": np.array([turning])}
    sets["DIAL"] = mesh.at(np.array([s.e_end, -s.depth]))
    behind = mesh.xs[mesh.xs > s.behind_holes + 0.4 * s.d_0][0]
    sets |= {"TOP": mesh.at(np.array([behind, s.web_top])), "BOTTOM": mesh.at(np.array([behind, -s.depth]))}
    channels = {
        "displacement": Sum("displacement", (Term("PUSHED", Z), Term("DIAL", Z, -1))),
        "force": Sum("reaction", (Term("HELD", Z, -HALVES),)),
    }
    gaps, spins = [], []
    for number, (hole, edge) in enumerate(zip(s.holes, mesh.edges, strict=True), start=1):
        bolt, crown, own_gaps = _add_bolt(s, mesh, hole, edge)
        gaps += own_gaps
        spins.append(spin := mesh.add_node(mesh.point(bolt)))
        equations += [equation for node in crown.tolist() for equation in _turns_with(mesh, node, bolt, spin, s.d_b)]
        equations += _turns_with(mesh, bolt, pushed, turning, s.depth)
        sets[f"BOLT{number}"] = np.array([bolt, *crown, *(face_of[node] for node in crown)])
        channels[f"bolt_{number}_vertical"] = Sum("reaction", (Term(f"BOLT{number}", Z, HALVES),))
        channels[f"bolt_{number}_horizontal"] = Sum("reaction", (Term(f"BOLT{number}", X, HALVES),))
    return Solid(
        mesh=mesh,
        materials=_materials(s, coupon),
        sets=sets | {"SPINS": np.array(spins)},
        fixed={"HELD": (X, Z), "SPINS": (Z,), "TURNING": (X, Z) if len(s.holes) == 1 else (Z,)},
        mirrors=(Y,),
        tightening=Tightening((Term("PUSHED", Z),)),
        loading=Loading((Term("PUSHED", Z),), 0.004 * s.d_b, 0.06 * s.d_b, 3 * s.d_b + 0.2 * s.length),
        channels=channels,
        gaps=gaps,
        equations=equations,
        tolerances=(0.25, 10.0),  # the test of the residual alone keeps the forces in equilibrium within 0.1 %
        gauges=gauges(s, mesh),
        view=(0, 0),
        shown="The beam end",
        planes=planes(s),
    )
