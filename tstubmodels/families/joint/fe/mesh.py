"""The mesh of half a joint. x runs across the plate, y down the column, and z along the beam from the column's face."""

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.families.joint.fe.specimen import Specimen
from tstubmodels.fe.bolted_plate import Fineness, Lines, add_plate, lines_between, under_rib
from tstubmodels.fe.mesh import Mesh, graded
from tstubmodels.fe.plate import grid
from tstubmodels.fe.tee import Tee

PLATE, BEAM, COLUMN, COLUMN_WEB = "plate", "beam", "column", "column_web"
_COARSE, _USUAL, _DENSE = Fineness(2, 4, 1, 1.2), Fineness(2, 4, 2, 1.0), Fineness(2, 6, 2, 0.7)
_MUCH_THICKER = 1.4
_STUB = 0.7  # the length of the beam, over its depth


def _under_flanges(s: Specimen, fineness: Fineness) -> list[Array]:
    """The lines under each flange and its welds."""
    toes = s.flange_toes
    return [under_rib(toes[0], toes[1], s.t_p, fineness.split), np.linspace(toes[2], toes[3], 2 * fineness.split + 1)]


def _without_welds(s: Specimen, ys: Array) -> Array:
    """Moves the lines at the toes of the welds to the faces of the flanges."""
    toes = np.array(s.flange_toes)
    return ys + np.interp(ys, toes, s.flange_faces - toes)


def weld_height(s: Specimen) -> float:
    return max(np.sqrt(2) * max(s.a_flange, s.a_web), s.t_w_beam)


def _add_beam(mesh: Mesh, s: Specimen, xs: Array, ys: Array, fineness: Fineness) -> None:
    """The beam stands on the plate's elements. Its first layer narrows from the toes of the welds to the section."""
    toes, weld = s.flange_toes, weld_height(s)
    tip = xs[np.abs(xs - s.b_beam / 2 - weld / 2).argmin()]
    zs = np.r_[
        np.linspace(0, weld, fineness.split + 1)[:-1],
        graded(weld, _STUB * s.h_beam, fineness.size * 0.12 * s.h_beam, 1 + fineness.size),
    ]
    share = np.minimum(zs / weld, 1)[:, None]
    for end, low, high in ((tip, *toes[:2]), (s.web_toe, *toes[1:3]), (tip, *toes[2:])):
        plan = grid(xs[xs < end + 1e-6], ys[(ys > low - 1e-6) & (ys < high + 1e-6)])
        section = np.stack(
            [
                np.interp(plan[..., 0], [0, s.web_toe, tip], [0, s.t_w_beam / 2, s.b_beam / 2]),
                _without_welds(s, plan[..., 1]),
            ],
            axis=-1,
        )
        xy = plan[:, :, None] + share * (section - plan)[:, :, None]
        mesh.add_block(BEAM, np.concatenate([xy, np.broadcast_to(s.t_p + zs[:, None], (*xy.shape[:3], 1))], -1), PLATE)


def _add_end_plate(mesh: Mesh, s: Specimen, fineness: Fineness) -> None:
    holes, under_web = s.holes, np.linspace(0, s.web_toe, fineness.split + 1)
    across = lines_between((0, s.b_p / 2), [under_web], [holes.x], holes, s.t_p, fineness)
    flanges = _under_flanges(s, fineness)
    along = lines_between(s.plate_ends, flanges, holes.ys, holes, s.t_p, fineness)
    add_plate(mesh, PLATE, across, along, holes, lambda x: np.full_like(x, s.t_p), fineness)
    _add_beam(mesh, s, across.at, along.at, fineness)


def column_ends(s: Specimen) -> tuple[float, float]:
    """Far enough from the plate for the yield lines of the flange, and for the spread of the forces in the web."""
    top, bottom = s.plate_ends
    margin = max(0.7 * s.b_f_c, 0.6 * s.h_c)
    return top - margin if s.e_1 is None else s.y_1 - s.e_1, bottom + margin


def _along_column(s: Specimen, column: Tee, fineness: Fineness) -> Lines:
    top, bottom = column_ends(s)
    under = [np.linspace(low, high, fineness.split + 1) for low, high in np.reshape(s.flange_toes, (2, 2))]
    # The compression flange always has its own lines, so that its force enters the web at the right place.
    ribs = [under[i] for i in sorted({*s.stiffeners, 1})]
    top = min(top, ribs[0][0])
    spread = [(s.h_beam - s.t_f_beam / 2, 1.2 * (column.t_f + column.leg))]
    return lines_between((top, bottom), ribs, s.holes.ys, s.holes, column.t_f, fineness, spread)


def _add_column(mesh: Mesh, s: Specimen, column: Tee, fineness: Fineness) -> None:
    """A two-sided joint ends in the middle of the web. A stiffener is as thick as the beam's flange, with its welds."""
    across, along = column.across(s.holes, fineness), _along_column(s, column, fineness)
    add_plate(mesh, COLUMN, across, along, s.holes, column.surface, fineness)
    near = column.outline(fineness.split)
    depths = graded(near[-1, 1], s.h_c / 2, fineness.size * 0.13 * s.h_c, 1 + 0.7 * fineness.size)[1:]
    outline = np.vstack([near, np.c_[np.full(len(depths), s.t_w_c / 2), depths]])
    is_whole = s.kind == "one-sided"
    if is_whole:  # the far half has no local forces, and needs fewer elements
        far = np.linspace(s.h_c / 2, s.h_c - near[-1, 1], fineness.split + 1)[1:-1]
        outline = np.vstack([outline, np.c_[np.full(len(far), s.t_w_c / 2), far], [0, s.h_c] + [1, -1] * near[::-1]])
    share = np.minimum(np.arange(len(outline)) / fineness.split, 1)[:, None] * bool(s.stiffeners)
    ys = along.at + share * (_without_welds(s, along.at) - along.at)
    column.add_web(mesh, COLUMN_WEB, COLUMN, across.at, ys, outline)

    xs = across.at
    for low, high in (s.flange_toes[2 * i : 2 * i + 2] for i in s.stiffeners):
        points = column.stiffener(xs, ys[:, (along.at > low - 1e-6) & (along.at < high + 1e-6)], outline)
        if is_whole:
            points[:, :, -1, 2] = -s.h_c - points[:, :, 0, 2]
        mesh.add_block(COLUMN_WEB, points, COLUMN)
    if is_whole:
        toe = xs[np.abs(xs - s.t_w_c / 2 - column.radius).argmin()]
        xs = xs if s.stiffeners else np.unique(np.r_[xs[xs < column.root + 1e-6], toe, xs[-1]])
        heights = column.depth(xs)[:, None, None] * np.linspace(0, 1, fineness.split + 1) - s.h_c
        mesh.add_prism(COLUMN_WEB, grid(xs, ys[-1]), heights, COLUMN)


def fineness_of(s: Specimen, density: str) -> tuple[Fineness, Fineness]:
    """Of the end plate and of the column. If one of them is much thicker, its elements go to the other, which bends."""
    if not s.column or s.t_f_c > _MUCH_THICKER * s.t_p:
        plate, column = _DENSE, _COARSE
    else:
        plate, column = (_COARSE, _DENSE) if s.t_p > _MUCH_THICKER * s.t_f_c else (_USUAL, _USUAL)
    return plate.for_mesh(density), column.for_mesh(density)


def joint_mesh(s: Specimen, of_plate: Fineness, of_column: Fineness) -> Mesh:
    """Without the bolts."""
    mesh = Mesh()
    _add_end_plate(mesh, s, of_plate)
    if s.column:
        _add_column(mesh, s, s.column, of_column)
    return mesh
