"""The finite-element model of a T-stub on a column flange. The stem is parallel to the column's web.

x runs across the stem, y along the column, and z from the column's face to the stem.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.families.tstub.fe.mesh import FLANGE, STEM
from tstubmodels.families.tstub.fe.specimen import PlasticSpecimen, Specimen
from tstubmodels.families.tstub.fields import ROWS
from tstubmodels.fe.bolt import BOLT_MODULUS, SHANK
from tstubmodels.fe.bolted_plate import LEAST_CLEARANCE, Fineness, Holes, add_plate, lines_between, seat_radius
from tstubmodels.fe.laboratory import Inputs
from tstubmodels.fe.links import Links
from tstubmodels.fe.mesh import Mesh
from tstubmodels.fe.solid import Gauge, Loading, Material, Solid, Sum, Term, Tightening, X, Y, Z
from tstubmodels.fe.steel import Steel, plate_law
from tstubmodels.fe.tee import Tee, hinge_gauge
from tstubmodels.fe.through_bolt import Seat, add_bolts, rising_bolt_law

COLUMN, WEB = "column", "column_web"
_FINENESS = Fineness(layers=3, around_hole=4, rings=2, size=0.8)


@dataclass(frozen=True)
class OnColumn:
    """`column` has the column's fields, without `_c`."""

    tstub: Specimen
    column: Inputs

    @staticmethod
    def of(tstub: Specimen, inputs: Inputs) -> "OnColumn":
        return OnColumn(tstub, {name.removesuffix("_c"): v for name, v in inputs.items() if name.endswith("_c")})

    @property
    def row(self) -> str:
        return ROWS[int(self.column["row"])]

    @property
    def is_mirrored(self) -> bool:
        """Between its two rows."""
        return self.tstub.rows == 2 and self.row in ("inner", "isolated")

    @property
    def own_bolt_xs(self) -> tuple[float, float]:
        """Where the T-stub and the column each would have the bolts. They differ if a web's thickness is assumed."""
        return self.tstub.bolt_xs[0], self.column["t_w"] / 2 + self.column["m_stem"]

    @cached_property
    def holes(self) -> Holes:
        s = self.tstub
        ys = [s.bolt_y] if self.is_mirrored or s.rows == 1 else [-s.bolt_y, s.bolt_y]
        return Holes(max(self.own_bolt_xs), ys, s.d_0, seat_radius(s.d_b, s.d_0, s.d_w, s.t_washer))

    @cached_property
    def tees(self) -> tuple[Tee, Tee]:
        """The thinner web is made thicker, so that each flange keeps its own distances from the bolts."""

        def tee(of: Inputs, side: int) -> Tee:
            x, weld = self.holes.x, float(np.sqrt(2)) * of.get("a_weld", 0)
            return Tee(of["t_f"], x + of["e"], 2 * (x - of["m_stem"]), weld or of["r"], weld > 0, side)

        return tee(dataclasses.asdict(self.tstub), 1), tee(self.column, -1)

    @property
    def stiffener(self) -> tuple[float, float] | None:
        """Its faces. It is as thick as the flange, and has no welds, so its hinge lies at m_2 from the row."""
        if not self.row.startswith("stiffened"):
            return None
        near, far = self.column["m_2"], self.column["m_2"] + self.column["t_f"]
        return (near, far) if self.row == "stiffened-end" else (self.holes.ys[0] - far, self.holes.ys[0] - near)

    @property
    def column_ends(self) -> tuple[float, float]:
        """A continuous column is cut off beyond the reach of its yield lines."""
        s, reach = self.tstub, 1.3 * self.tees[1].half_width
        half = max(s.b / 2, s.bolt_y + self.column.get("m_2", 0) + self.column["t_f"]) + 0.3 * reach
        half = self.column["b"] / 2 if self.row == "isolated" else max(half, s.bolt_y + reach)
        start = self.holes.ys[0] - self.column["e_1"] if self.row.endswith("end") else -half
        return 0.0 if self.is_mirrored else start, half

    def refusals(self) -> dict[str, bool]:
        s, c, least = self.tstub, self.column, LEAST_CLEARANCE * self.tstub.d_0
        lengths = {"isolated": "b", "end": "e_1", "stiffened": "m_2"}
        needed = [name for word, name in lengths.items() if word in self.row.split("-")]
        to_ends = [c.get(name, np.inf) if name != "b" else c["b"] / 2 - s.bolt_y for name in needed]
        return {
            "a T-stub cannot be on a column and on a rigid base": bool(s.rigid_base),
            "rows of four bolts on a column are not modelled": s.n1 > 0,
            "backing plates on the column are not modelled": c.get("t_bp", 0) > 0,
            "an extension row of a column is not modelled": self.row == "extension",
            "two rows between a stiffener and the column's end are not modelled": len(needed) == s.rows == 2,
            f"row_c = {self.row} needs {' and '.join(f'{name}_c' for name in needed)}": not set(needed) <= set(c),
            "the hole is too close to the column's fillet to be meshed": not self.tees[1].is_clear_of(self.holes),
            "the hole is too close to an edge or a stiffener of the column to be meshed": min([c["e"], *to_ends])
            < least,
            "L_b is too short for the bolt to pass through both flanges": s.L_b < s.t_f + c["t_f"],
        }


def _add_tee(
    mesh: Mesh, parts: tuple[str, str], tee: Tee, holes: Holes, ends: tuple[float, float], ribs: list[Array],
    fineness: Fineness,
) -> None:  # fmt: skip
    """The web and any stiffener are cut off t_w/2 beyond the fillet."""
    across, along = tee.across(holes, fineness), lines_between(ends, ribs, holes.ys, holes, tee.t_f, fineness)
    add_plate(mesh, parts[0], across, along, holes, tee.surface, fineness)
    outline = tee.outline(fineness.split)
    outline = np.vstack([outline, outline[-1] + [0, tee.t_w / 2]])
    tee.add_web(mesh, parts[1], parts[0], across.at, along.at, outline)
    for rib in ribs:
        mesh.add_block(parts[1], tee.stiffener(across.at, rib, outline), parts[0])


def _materials(pair: OnColumn, coupon: Array | None) -> dict[str, Material]:
    s, laws = pair.tstub, dict.fromkeys((FLANGE, COLUMN, SHANK))
    if isinstance(s, PlasticSpecimen):
        steel = Steel(**{field.name: pair.column.get(field.name, s.E) for field in dataclasses.fields(Steel)})
        bolt = rising_bolt_law(s.f_yb, s.f_ub, (s.eps_ub_min + s.eps_ub_max) / 2)
        laws = {FLANGE: plate_law(s, coupon), COLUMN: plate_law(steel, None), SHANK: bolt}
    plastic = {part: Material(BOLT_MODULUS if part == SHANK else s.E, law) for part, law in laws.items()}
    return plastic | dict.fromkeys((STEM, WEB), Material(s.E, bends=False))


def on_column_solid(pair: OnColumn, coupon: Array | None, density: str) -> Solid:
    """Unless the specimen has its strengths, the model is elastic and gives the stiffness."""
    s, holes, (upper, lower), fineness = pair.tstub, pair.holes, pair.tees, _FINENESS.for_mesh(density)
    mesh, ribs = Mesh(), [np.linspace(*pair.stiffener, fineness.split + 1)] if pair.stiffener else []
    _add_tee(mesh, (FLANGE, STEM), upper, holes, (0 if pair.is_mirrored else -s.b / 2, s.b / 2), [], fineness)
    _add_tee(mesh, (COLUMN, WEB), lower, holes, pair.column_ends, ribs, fineness)
    links, nut = Links(mesh), mesh.add_node(np.array([holes.x, s.b / 2, s.t_f]))
    zs = (upper.t_f - lower.t_f) / 2 + s.L_b * np.linspace(-0.5, 0.5, 3 * fineness.split + 1)
    seats = Seat(FLANGE, upper.surface), Seat(COLUMN, lower.surface)
    shanks = add_bolts(links, holes, s.A_s, zs, seats, nut, 2 * fineness.split)
    pressed = links.clamp(FLANGE, COLUMN, holes)
    held = mesh.nodes_where((WEB,), lambda x, y, z: z < z.min() + 1e-6)
    sets = {
        "PULLED": mesh.nodes_where((STEM,), lambda x, y, z: z > z.max() - 1e-6),
        "HELD": held,
        "PIN": held[:1],
        "NUT": np.array([nut]),
        "BOLTS": np.concatenate([shank.high_end for shank in shanks]),
        "ANCHORS": np.array(links.anchors),
    }
    contacts = {
        name: (nodes, sign) for name, nodes, sign in zip(("BELOW", "ABOVE"), pressed, (1, -1), strict=True) if nodes
    }
    copies, stretch = 4 if pair.is_mirrored else 2, Term("NUT", Z)
    elastic = 0.0006 * (s.m**2 / (3 * s.t_f) + pair.column["m_stem"] ** 2 / (3 * lower.t_f) + s.L_b + s.t_f + lower.t_f)
    if s.preload:
        tightening = Tightening((stretch,), 0.15 * elastic, "bolt_force", s.preload * s.n_bolts)
    else:  # this only closes the contact
        tightening = Tightening((stretch, Term("PULLED", Z, 0)), 0.005 * elastic)
    span = s.m + pair.column["m_stem"]
    at_stiffener = [(Y, face, sense) for face, sense in zip(pair.stiffener or (), (-1, 1), strict=False)]
    return Solid(
        mesh=mesh,
        materials=_materials(pair, coupon),
        sets=sets | {name: np.array(nodes) for name, (nodes, _) in contacts.items()},
        fixed={"HELD": (Z,), "PIN": (Y,), "ANCHORS": (X, Y)},
        mirrors=(X, Y) if pair.is_mirrored else (X,),
        tightening=tightening,
        loading=Loading((Term("PULLED", Z),), elastic, 0.025 * span, 1.5 * span + 0.25 * s.L_b),
        channels={
            "displacement": Sum("displacement", (Term("PULLED", Z),)),
            "force": Sum("reaction", (Term("PULLED", Z, copies),)),
            "bolt_force": Sum("reaction", (Term("BOLTS", Z, copies),)),
            "prying_force": Sum(
                "reaction", tuple(Term(name, Z, sign * copies) for name, (_, sign) in contacts.items())
            ),
        },
        gaps=links.gaps,
        equations=links.equations,
        patience=12,
        settles_first=True,
        gauges={
            "flange": hinge_gauge(mesh, *seats[0], [(X, upper.root, 1)], upper.t_f),
            "column flange": hinge_gauge(mesh, *seats[1], [(X, lower.root, 1), *at_stiffener], lower.t_f),
            "bolt": Gauge([shank.axis for shank in shanks], s.L_b),
        },
        shown="One half of the specimen" if pair.is_mirrored else "The specimen",
        equal_at_rest={"prying_force": "bolt_force"},
    )
