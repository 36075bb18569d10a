"""The finite-element model of a joint: materials, bolts, contact, supports and loading."""

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.families.joint.fe.mesh import BEAM, COLUMN, COLUMN_WEB, PLATE, fineness_of, joint_mesh, weld_height
from tstubmodels.families.joint.fe.specimen import PlasticSpecimen, Specimen
from tstubmodels.fe.bolt import BOLT_MODULUS, SHANK
from tstubmodels.fe.bolted_plate import Fineness
from tstubmodels.fe.links import Links
from tstubmodels.fe.mesh import Mesh
from tstubmodels.fe.solid import Gauge, Loading, Material, Solid, Spring, Sum, Term, Tightening, X, Y, Z
from tstubmodels.fe.steel import plate_law
from tstubmodels.fe.tee import hinge_gauge
from tstubmodels.fe.through_bolt import Seat, Shank, add_bolts, rising_bolt_law

HALVES = 2  # the mesh is one half of the joint
_UPRIGHT = tuple(np.array([[0, 0, 1], [-1, 0, 0], [0, -1, 0]]))  # in a picture, the beam points to the right
_LOAD_CELL = 1e8  # N/mm
_FRICTION_SPRING = 1e5  # N/mm. It keeps the compression flange from sliding along the column.


def _at(values: Array, level: float) -> Array:
    return np.abs(values - level) < 1e-6


def _nearest(mesh: Mesh, part: str, point: tuple[float, float, float]) -> int:
    own = mesh.nodes_where((part,), lambda x, y, z: np.isfinite(x))
    return int(own[np.linalg.norm(mesh.nodes[own] - point, axis=1).argmin()])


def _materials(s: Specimen, coupon: Array | None) -> dict[str, Material]:
    steels = {PLATE: "", BEAM: "_beam"} | ({COLUMN: "_c", COLUMN_WEB: "_c"} if s.column else {})
    if not isinstance(s, PlasticSpecimen):
        return dict.fromkeys(steels, Material(s.E)) | {SHANK: Material(BOLT_MODULUS)}
    laws = {part: plate_law(s.steel(suffix), None if suffix else coupon) for part, suffix in steels.items()}
    bolt = Material(BOLT_MODULUS, rising_bolt_law(s.f_yb, s.f_ub, s.bolt_elongation))
    return {part: Material(s.E, law) for part, law in laws.items()} | {SHANK: bolt}


def _plate_seat(s: Specimen) -> Seat:
    return Seat(PLATE, lambda x: np.full_like(x, s.t_p))


def _add_bolts(links: Links, s: Specimen, nut: int, fineness: Fineness) -> list[Shank]:
    """The shank has the whole elongation length L_b. Each plate of a splice has half of it."""
    middle = (s.t_p - s.t_f_c) / 2 if s.column else 0.0
    zs = np.linspace(0 if s.kind == "splice" else middle - s.L_b / 2, middle + s.L_b / 2, 3 * fineness.split + 1)
    seats = [_plate_seat(s), *([Seat(COLUMN, s.column.surface)] if s.column else [])]
    return add_bolts(links, s.holes, s.A_s, zs, seats, nut, 2 * fineness.split)


def _turn_the_beam(links: Links, s: Specimen) -> Spring:
    """The end of the beam stays plane, and has no axial force. It turns by the motion of the first node over h_beam.

    The solver gives no reaction at a node that has only equations, so a stiff spring acts as a load cell.
    """
    mesh = links.mesh
    end, nodes = mesh.nodes_where((BEAM,), lambda x, y, z: _at(z, z.max())), mesh.nodes
    driver, turned, shifted = (mesh.add_node(nodes[end].mean(axis=0)) for _ in range(3))
    for node in end:
        links.tie(node, Z, [(shifted, Z, 1.0), (turned, Z, 0.5 - nodes[node, Y] / s.h_beam)])
    links.anchors += [driver, turned]
    return Spring(driver, turned, Z, _LOAD_CELL)


def _hold_the_column(links: Links, s: Specimen) -> tuple[dict[str, Array], dict[str, tuple[int, ...]]]:
    """The sets, and how they are fixed. The ends cannot turn. The top can sway, so the column has no shear force."""
    mesh, parts = links.mesh, (COLUMN, COLUMN_WEB)
    nodes = mesh.nodes
    own = mesh.nodes_where(parts, lambda x, y, z: np.isfinite(x))
    # The lines of the web are shifted beside a stiffener, so an end is not quite plane.
    shift = np.abs(np.subtract(s.flange_toes, s.flange_faces))[[0, -1]] * bool(s.stiffeners) + 1e-6
    top, foot = own[nodes[own, Y] < nodes[own, Y].min() + shift[0]], own[nodes[own, Y] > nodes[own, Y].max() - shift[1]]
    if s.kind == "two-sided":
        return {"FOOT": foot, "MIDDLE": own[_at(nodes[own, Z], -s.h_c / 2)]}, {"FOOT": (Y,), "MIDDLE": (Z,)}
    for node in top[1:] if s.e_1 is None else ():
        links.tie(node, Y, [(top[0], Y, 1.0)])
    panel = own[_at(nodes[own, X], 0) & (nodes[own, Y] > 0) & (nodes[own, Y] < s.h_beam)]
    depth = float(s.column.depth(np.array(0.0))) if s.column else 0
    sets = {
        "FOOT": foot,
        "PIN": foot[_at(nodes[foot, X], 0)],
        "NEAR": panel[nodes[panel, Z] > -depth - 1e-6],
        "FAR": panel[nodes[panel, Z] < depth - s.h_c + 1e-6],
    }
    return sets, {"FOOT": (Y,), "PIN": (Z,)}


def _rotation(mesh: Mesh, s: Specimen, sets: dict[str, Array]) -> tuple[Term, ...]:
    """The rotation of the beam at its welds, less that of the column's cross-sections in the panel. Adds its sets."""
    nodes, level = mesh.nodes, s.t_p + weld_height(s)
    at_welds = mesh.nodes_where((BEAM,), lambda x, y, z: _at(z, level) & (x < s.t_w_beam / 2 + 1e-6))
    sets["TENSION"] = at_welds[nodes[at_welds, Y] < s.t_f_beam + 1e-6]
    sets["COMPRESSION"] = at_welds[nodes[at_welds, Y] > s.lever - 1e-6]
    weight = (2 if s.kind == "splice" else 1) / (
        nodes[sets["COMPRESSION"], Y].mean() - nodes[sets["TENSION"], Y].mean()
    )
    terms = (Term("TENSION", Z, weight), Term("COMPRESSION", Z, -weight))
    if s.kind != "one-sided":
        return terms
    depth = nodes[sets["NEAR"], Z].mean() - nodes[sets["FAR"], Z].mean()
    return (*terms, Term("NEAR", Y, -1 / depth), Term("FAR", Y, 1 / depth))


def _gauges(mesh: Mesh, s: Specimen, shanks: list[Shank]) -> dict[str, Gauge]:
    outer, inner = s.flange_toes[:2]
    toes = [(X, s.web_toe, 1), (Y, inner, 1), *([(Y, outer, -1)] if s.y_1 < 0 else [])]
    gauges = {
        "end plate": hinge_gauge(mesh, *_plate_seat(s), toes, s.t_p),
        "bolt": Gauge([shank.axis for shank in shanks], s.L_b),
    }
    if s.column:
        toes = [(X, s.column.root, 1), *(toes[1:] if s.tension_stiffener else [])]
        gauges["column flange"] = hinge_gauge(mesh, COLUMN, s.column.surface, toes, s.t_f_c)
    return gauges


def joint_solid(s: Specimen, coupon: Array | None, density: str) -> Solid:
    """Unless the specimen has its strengths, the model is elastic and gives the stiffness."""
    of_plate, of_column = fineness_of(s, density)
    mesh = joint_mesh(s, of_plate, of_column)
    links, nut = Links(mesh), mesh.add_node(np.array([s.gauge / 2, s.y_1, s.t_p]))
    shanks = _add_bolts(links, s, nut, of_plate)
    links.clamp(PLATE, COLUMN if s.column else None, s.holes)
    rows = {f"ROW{row}": shank.high_end for row, shank in enumerate(shanks, start=1)}
    load_cell = _turn_the_beam(links, s)
    sets = {"TURNED": np.array([load_cell.node]), "NUT": np.array([nut]), **rows}
    sets["ANCHORS"] = np.array(links.anchors)
    fixed: dict[str, tuple[int, ...]] = {"ANCHORS": (X, Y)}
    if s.column:
        supports, held = _hold_the_column(links, s)
    else:
        supports = {"RIGID": np.array(links.grounded), "ENDS": np.concatenate([shank.low_end for shank in shanks])}
        held = {"RIGID": (X, Y, Z), "ENDS": (Z,) if s.kind == "splice" else (X, Y, Z)}
    sets, fixed = sets | supports, fixed | held
    heel = (0, s.h_beam - s.t_f_beam / 2, 0)
    friction = Spring(
        _nearest(mesh, PLATE, heel), _nearest(mesh, COLUMN, heel) if s.column else None, Y, _FRICTION_SPRING
    )

    plates, rotation = 2 if s.kind == "splice" else 1, _rotation(mesh, s, sets)
    first = 0.00075 if isinstance(s, PlasticSpecimen) else 0.0015  # an elastic run has only this increment
    of_members = (Term("TURNED", Z, plates / s.h_beam), *(term._replace(weight=-term.weight) for term in rotation))
    stretch, all_bolts = (
        (Term("NUT", Z), Term("TURNED", Z, 0)),
        Sum("reaction", tuple(Term(n, Z, HALVES) for n in rows)),
    )
    return Solid(
        mesh=mesh,
        materials=_materials(s, coupon),
        sets=sets,
        fixed=fixed,
        mirrors=(X,),
        # Without preload, this only closes the contact.
        tightening=Tightening(stretch, (5e-4 if s.preload else 1e-5) * s.L_b, "bolt_force", 2 * len(rows) * s.preload),
        loading=Loading((Term("TURNED", Z, s.h_beam / plates),), first, longest_increment=0.007, most=0.3),
        channels={
            "rotation": Sum("displacement", rotation),
            "moment": Sum("reaction", (Term("TURNED", Z, HALVES * s.h_beam),)),
            "bolt_force": all_bolts,
            **{f"bolt_force_row_{row}": Sum("reaction", (term,)) for row, term in enumerate(all_bolts.terms, start=1)},
        },
        springs=[friction, load_cell],
        gaps=links.gaps,
        equations=links.equations,
        tolerances=(0.02, 0.05),
        patience=12,
        settles_first=True,
        upright=_UPRIGHT,
        view=(35, 18),
        shown="The joint" if s.kind in ("one-sided", "rigid-base") else "One half of the joint",
        gauges=_gauges(mesh, s, shanks)
        | {"rotation": Sum("displacement", rotation), "members": Sum("displacement", of_members)},
    )
