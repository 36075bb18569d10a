"""The drawing of two T-stubs, or of a T-stub on a column flange. x = 0 is the middle of the stem."""

import math
from collections.abc import Sequence

from tstubmodels.core.declare.family import Drafter
from tstubmodels.core.describe.drawing import Dimension, Drawing, NotDrawable, Role, Shape, Side, Sizes, Value, View
from tstubmodels.families.shapes import arc, bolt, broken, hole, rectangle


class _Flange:
    """One flange with its stem. `bolts` is the x of the inner bolts."""

    def __init__(self, sizes: Sizes, bolts: float) -> None:
        self.sizes, self.bolts, self.t_f = sizes, bolts, sizes["t_f"]
        self.outer_bolts = bolts + sizes.get("n1")
        self.edge = self.outer_bolts + sizes["e"]
        self.face = sizes.get("t_w", max(2 * (bolts - sizes["m_stem"]), 0.2 * self.t_f)) / 2
        self.root = math.sqrt(2) * sizes["a_weld"] if "a_weld" in sizes else sizes.get("r")
        self.height = self.t_f + self.root + 0.3 * bolts + 12

    def elevation(self, role: Role, up: int) -> list[Shape]:
        """With `up` = −1, the flange is the lower one."""
        t_f, face, root, top = self.t_f, self.face, self.root, self.height
        is_welded, has_stem = "a_weld" in self.sizes, "t_w" in self.sizes
        fillet = [(face, t_f)] if is_welded else arc((face + root, t_f + root), root, 270, 180)
        half = [(self.edge, 0.0), (self.edge, t_f), *fillet]
        end = broken((face, top), (-face, top), face)
        shapes = [Shape(role, [*half, *(end if has_stem else []), *((-x, y) for x, y in reversed(half))])]
        if not has_stem:
            shapes.append(Shape("unknown", [fillet[-1], *end, (-face, fillet[-1][1])]))
        for side in (1, -1) if is_welded else ():
            shapes.append(Shape("weld", [(side * face, t_f), (side * (face + root), t_f), (side * face, t_f + root)]))
        return [Shape(kind, [(x, up * y) for x, y in points]) for kind, points in shapes]

    def dimensions(self, up: int, suffix: str = "") -> list[Dimension]:
        sizes, y, top = self.sizes, up * self.t_f, up * self.height
        side: Side = "top" if up > 0 else "bottom"
        m, e = (f"{name}_{suffix}" if suffix else name for name in "me")
        return [
            *sizes.dimension("t_f", f"t_f{suffix}", (-self.edge, 0), (-self.edge, y), "left"),
            *sizes.dimension("t_w", f"t_w{suffix}", (-self.face, top), (self.face, top), side),
            *sizes.dimension("m", m, (self.bolts - sizes["m"], y), (self.bolts, y), side),
            *sizes.dimension("e", e, (self.outer_bolts, y), (self.edge, y), side),
        ]


def _bolt_line(pieces: Sequence[Sizes]) -> float:
    """A given gauge is drawn as it is. If it contradicts m, then m does not end at the root of the stem."""
    if gauge := pieces[0].get("gauge"):
        return gauge / 2
    known = [piece["m_stem"] + piece["t_w"] / 2 for piece in pieces if "t_w" in piece]
    return known[0] if known else max(piece["m_stem"] + 0.3 * piece["t_f"] for piece in pieces)


def _plan(tee: _Flange, column: _Flange | None) -> tuple[View, list[str]]:
    """y = 0 is the first bolt row."""
    sizes, remarks = tee.sizes, []
    rows = max(round(sizes["n_bolts"] / (4 if sizes.get("n1") else 2)), 1)
    pitch = sizes.get("pitch", sizes.get("b", 3 * sizes["m"] * rows) / rows)
    last = -(rows - 1) * pitch
    if rows > 1 and "pitch" not in sizes:
        remarks.append("Bolt rows without a known pitch are spread evenly.")
    if "b" in sizes:
        top = sizes.get("e_1", (sizes["b"] + last) / 2)
        bottom = top - sizes["b"]
    else:
        top, bottom = sizes.get("e_1", 1.5 * sizes["m"]), last - 1.5 * sizes["m"]

    def strip(role: Role, edge: float, high: float, low: float, is_cut: tuple[bool, bool]) -> Shape:
        ends = ((-edge, high), (edge, high)), ((edge, low), (-edge, low))
        edges = (broken(*end, 6) if cut else end for end, cut in zip(ends, is_cut, strict=True))
        return Shape(role, [point for points in edges for point in points])

    view = View()
    if column:
        end = column.sizes.get("e_1", top + 15)
        view.shapes.append(strip("support", column.edge, end, bottom - 15, ("e_1" not in column.sizes, True)))
        view.dimensions += column.sizes.dimension("e_1", "e_1c", (-tee.bolts, 0), (-column.edge, end), "left")
    has_no_width = "b" not in sizes
    view.shapes.append(strip("part", tee.edge, top, bottom, (has_no_width and "e_1" not in sizes, has_no_width)))
    if "a_weld" in sizes:
        view.shapes.append(rectangle("weld", (-tee.face - tee.root, tee.face + tee.root), (bottom, top)))
    view.shapes.append(rectangle("part" if "t_w" in sizes else "unknown", (-tee.face, tee.face), (bottom, top)))
    for x in sorted({side * x for side in (1, -1) for x in (tee.bolts, tee.outer_bolts)}):
        view.shapes += [shape for row in range(rows) for shape in hole((x, -row * pitch), sizes.get("d_0"))]
    view.dimensions += [
        *sizes.dimension("b", "b", (-tee.edge, top), (-tee.edge, bottom), "left"),
        *sizes.dimension("e_1", "e_1", (tee.outer_bolts, 0), (tee.edge, top), "right"),
        *sizes.dimension("gauge", "g", (-tee.bolts, last), (tee.bolts, last), "bottom"),
        *sizes.dimension("n1", "n_1", (tee.bolts, last), (tee.outer_bolts, last), "bottom"),
    ]
    if rows > 1:
        view.dimensions += sizes.dimension("pitch", "p", (tee.outer_bolts, 0), (tee.outer_bolts, -pitch), "right")
    return view, remarks


def _notes(sizes: Sizes, suffix: str = "") -> list[Value]:
    root = {"a_weld": "a"} if "a_weld" in sizes else {"r": "r"}
    symbols = {name: f"{symbol}_{suffix}" if suffix else symbol for name, symbol in root.items()}
    return sizes.notes(section="column" if suffix else "", **symbols, m_2=f"m_2{suffix}", t_bp=f"t_bp{suffix}")


def draw(pieces: Sequence[Sizes]) -> Drawing:
    sizes = pieces[0]
    if any(piece.choices["row"] == "extension" for piece in pieces):
        raise NotDrawable("it is the extension of an end plate, which has no stem between its bolts")
    for piece in pieces:
        piece.require("t_f", "m", "m_stem", "e", "n_bolts")
    bolts = _bolt_line(pieces)
    tee, column = _Flange(sizes, bolts), _Flange(pieces[1], bolts) if len(pieces) > 1 else None
    lower = column or tee

    elevation = View(tee.elevation("part", 1) + lower.elevation("support", -1), tee.dimensions(1))
    for x in sorted({side * x for side in (1, -1) for x in (tee.bolts, tee.outer_bolts)}):
        elevation.shapes += bolt(x, -lower.t_f, tee.t_f, sizes.get("d_b"), sizes.get("d_w"), sizes.get("t_washer"))
    notes = sizes.notes(**({"bolt": ""} if "bolt" in sizes.choices else {"d_b": "d_b"}), d_0="d_0") + _notes(sizes)
    if column:
        elevation.dimensions += column.dimensions(-1, "c")
        notes += _notes(column.sizes, "c")
    plan, remarks = _plan(tee, column)
    return Drawing([elevation, plan], is_stacked=True, notes=notes, remarks=remarks)


DRAFTER = Drafter(
    "Elevation and plan. The distance m runs from the bolt axis to the plastic hinge at the stem",
    (
        *("t_f", "b", "m", "m_stem", "e", "r", "a_weld", "t_w", "gauge", "n_bolts", "pitch", "n1", "e_1", "m_2"),
        *("t_bp", "bolt", "section", "d_b", "d_0", "d_w", "t_washer"),
    ),
    draw,
)
