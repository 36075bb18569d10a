"""The finite-element model of a T-stub: materials, contact, supports and loading."""

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.families.tstub.fe.mesh import BASE, FLANGE, STEM, Density, tstub_mesh
from tstubmodels.families.tstub.fe.specimen import PlasticSpecimen, Specimen
from tstubmodels.fe.bolt import BOLT_MODULUS, HEAD, SHANK, WASHER, bolt_law
from tstubmodels.fe.mesh import Mesh
from tstubmodels.fe.solid import Contact, Gauge, Loading, Material, Solid, Spring, Sum, Term, Tightening, X, Y, Z
from tstubmodels.fe.steel import plate_law

QUARTERS = 4  # the mesh is a quarter of one T-stub
FRICTION = 0.25  # under the washer or the head


def _at(values: Array, level: float) -> Array:
    return np.abs(values - level) < 1e-6


def _contacts(mesh: Mesh, s: Specimen, can_bear: bool) -> list[Contact]:
    def radius(x: Array, y: Array) -> Array:
        return np.min([np.hypot(x - centre, y - s.bolt_y) for centre in s.bolt_xs], axis=0)

    def is_on_top(x: Array, y: Array, z: Array) -> Array:
        return _at(z, s.t_f)

    underside = mesh.faces_where((FLANGE,), lambda x, y, z: _at(z, 0))
    seat = mesh.faces_where((WASHER, HEAD), lambda x, y, z: _at(z, s.t_f) & (radius(x, y) > 0.49 * s.d_0))
    contacts = [
        Contact(underside, mesh.faces_where((BASE,), lambda x, y, z: _at(z, 0))),
        Contact(seat, mesh.faces_where((FLANGE,), is_on_top), FRICTION),
    ]
    if can_bear:
        hole = mesh.faces_where((FLANGE,), lambda x, y, z: radius(x, y) < 0.52 * s.d_0)
        shank = mesh.faces_where((SHANK,), lambda x, y, z: radius(x, y) > 0.95 * s.shank_radius)
        contacts.append(Contact(hole, shank))
    return contacts


def _springs(mesh: Mesh, s: Specimen, anchors: Array) -> list[Spring]:
    """They hold each bolt in its hole until friction does. A whole bolt also needs them against turning."""

    def nearest(nodes: Array, x: float, y: float) -> int:
        return int(nodes[np.hypot(*(mesh.nodes[nodes, :2] - [x, y]).T).argmin()])

    bottom, springs = mesh.nodes_where((FLANGE,), lambda x, y, z: _at(z, 0)), []
    for x in s.bolt_xs:
        for side in (1,) if s.has_half_bolts else (1, -1):
            hole = nearest(bottom, x, s.bolt_y + side * s.d_0 / 2)
            bolt = nearest(anchors, x, s.bolt_y + side * s.shank_radius)
            springs += [Spring(bolt, hole, axis, 150 * s.d_b) for axis in ((X,) if s.has_half_bolts else (X, Y))]
    return springs


def _gauges(mesh: Mesh, s: Specimen) -> dict[str, Gauge]:
    """One gauge lies on the flange, across the hinge at the stem. The other measures the axis of a bolt."""
    nodes = mesh.nodes
    on_top = mesh.faces_where((FLANGE,), lambda x, y, z: z > s.t_f - 1e-6)
    corners = nodes[mesh.corners(on_top)]
    is_upright = np.ptp(corners[..., 1], axis=1) < 1e-6
    surface = np.unique(mesh.corners(on_top[~is_upright]))
    surface = surface[
        (nodes[surface, 0] > s.t_w / 2 + s.is_welded * s.leg - 1e-6) & (nodes[surface, 0] <= s.bolt_xs[0])
    ]
    surface = surface[nodes[surface, 0].argsort()]
    starts = surface[_at(nodes[surface, 0], nodes[surface[0], 0])]
    across = [surface[_at(nodes[surface, 1], y)] for y in nodes[starts, 1]]
    shank = mesh.nodes_where((SHANK,), lambda x, y, z: _at(y, s.bolt_y))
    shank = shank[nodes[shank, 2].argsort()]
    axes = [shank[_at(nodes[shank, 0], x)] for x in s.bolt_xs]
    return {"flange": Gauge(across, s.t_f), "bolt": Gauge(axes, s.elongation_length)}


def tstub_solid(s: Specimen, coupon: Array | None, density: Density) -> Solid:
    """Unless the specimen has its strengths, the model is elastic and gives the stiffness."""
    mesh = tstub_mesh(s, density)
    plate, bolt = (plate_law(s, coupon), bolt_law(s.f_yb, s.f_ub)) if isinstance(s, PlasticSpecimen) else (None, None)
    materials = {
        FLANGE: Material(s.E, plate),
        STEM: Material(s.E, bends=False),
        SHANK: Material(BOLT_MODULUS, bolt),
        HEAD: Material(BOLT_MODULUS, bends=False),
        WASHER: Material(BOLT_MODULUS, bolt, bends=False),
        BASE: Material(BOLT_MODULUS, bends=False),
    }
    sets = {
        "PULLED": mesh.nodes_where((STEM,), lambda x, y, z: _at(z, z.max())),
        "ANCHORS": mesh.nodes_where((SHANK,), lambda x, y, z: _at(z, s.anchor_z)),
        "RIGID": mesh.nodes_where((BASE,), lambda x, y, z: np.isfinite(z)),
    }
    # A beam of length m that is clamped at both ends, and the bolt, each at a strain of 0.06 %.
    elastic = 0.0006 * (s.m**2 / (3 * s.t_f) + s.elongation_length + s.t_f)
    stretch, flanges = Term("ANCHORS", Z, -1), 1 if s.rigid_base else 2
    if s.preload:  # it squeezes the flange, so the stem must be free to follow
        tightening = Tightening((stretch,), 0.3 * elastic, "bolt_force", s.preload * s.n_bolts)
    else:  # this only closes the contact. The stem is held, or the flange would be loose.
        tightening = Tightening((stretch, Term("PULLED", Z, 0)), 0.005 * elastic)
    amounts = flanges * np.array([elastic, 0.035 * s.m, 1.5 * s.m + 0.25 * s.L_b])
    return Solid(
        mesh=mesh,
        materials=materials,
        sets=sets,
        fixed={"RIGID": (X, Y, Z), "ANCHORS": (X, Y) if s.rigid_base else ()},
        mirrors=(X, Y),
        tightening=tightening,
        loading=Loading((Term("PULLED", Z, 1 / flanges),), *amounts.tolist()),
        channels={
            "displacement": Sum("displacement", (Term("PULLED", Z, flanges),)),
            "force": Sum("reaction", (Term("PULLED", Z, QUARTERS),)),
            "bolt_force": Sum("reaction", (Term("ANCHORS", Z, -QUARTERS),)),
            "prying_force": Sum("reaction", (Term("RIGID", Z, QUARTERS),)),
        },
        contacts=_contacts(mesh, s, can_bear=plate is not None),
        springs=[] if s.rigid_base else _springs(mesh, s, sets["ANCHORS"]),
        gauges=_gauges(mesh, s),
        equal_at_rest={"prying_force": "bolt_force"},
        hidden=(BASE,),
    )
