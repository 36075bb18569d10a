"""The drawing of an end-plate joint. y = 0 is the top of the beam. In the side view, x = 0 is the back of the plate."""

import itertools
import math
from collections.abc import Sequence

from tstubmodels.core.declare.family import Drafter
from tstubmodels.core.describe.drawing import Dimension, Drawing, Shape, Sizes, Value, View
from tstubmodels.families.shapes import bolt, broken, hole, i_section, mirrored, rectangle, transposed

_ROWS = tuple(f"y_{row}" for row in range(1, 7))
_COLUMN = ("h_c", "b_f_c", "t_f_c", "t_w_c")


class _Joint:
    def __init__(self, sizes: Sizes) -> None:
        self.sizes, self.configuration = sizes, sizes.choices["configuration"]
        self.has_column = self.configuration in ("one-sided", "two-sided")
        self.rows = {name: -sizes[name] for name in _ROWS if name in sizes}
        self.is_extended = sizes["y_1"] < 0
        self.top = self.rows["y_1"] + sizes["e_x"] if self.is_extended else sizes["overhang"]
        self.bottom = -sizes["h_beam"] - sizes["overhang"]
        self.margin = 0.1 * sizes["h_beam"]  # of the column or base, beyond the plate
        self.zigzag = 0.04 * sizes["h_beam"]
        self.column_top = self.rows["y_1"] + sizes["e_1"] if "e_1" in sizes else self.top + self.margin
        h, t_f = sizes["h_beam"], sizes["t_f_beam"]
        self.flange_levels = [(-t_f, 0), (-h, t_f - h)]  # the lower and upper y of the beam's two flanges

    def _beam_and_plate(self) -> list[Shape]:
        sizes, t_p, h = self.sizes, self.sizes["t_p"], self.sizes["h_beam"]
        end = t_p + 0.3 * h
        shapes = [Shape("face", [(t_p, 0), *broken((end, 0), (end, -h), self.zigzag), (t_p, -h)])]
        for (low, high), throat in zip(self.flange_levels, ("a_flange", "a_compression"), strict=True):
            leg = math.sqrt(2) * sizes.get(throat)
            shapes.append(rectangle("support", (t_p, end), (low, high)))
            for y, up in ((high, 1), (low, -1)):
                shapes.append(Shape("weld", [(t_p, y), (t_p + leg, y), (t_p, y + up * leg)]))
        return [*shapes, rectangle("part", (0, t_p), (self.bottom, self.top))]

    def _column_outline(self, left: float, right: float) -> Shape:
        ends = (left, self.column_top), (right, self.column_top)
        bottom = self.bottom - self.margin
        upper = ends if "e_1" in self.sizes else broken(*ends, self.zigzag)
        return Shape("face", [*upper, *broken((right, bottom), (left, bottom), self.zigzag)])

    def _column(self) -> list[Shape]:
        sizes, heights = self.sizes, (self.bottom - self.margin, self.column_top)
        h, t_f = sizes["h_c"], sizes["t_f_c"]
        shapes = [self._column_outline(-h, 0), *(rectangle("support", x, heights) for x in ((-t_f, 0), (-h, t_f - h)))]
        for level, name in zip(self.flange_levels, ("tension_stiffener", "compression_stiffener"), strict=True):
            if sizes.choices.get(name) == "yes":
                shapes.append(rectangle("unknown", (t_f - h, -t_f), level))
        return shapes

    def _bolts(self, back: float) -> list[Shape]:
        sizes = self.sizes
        size = (sizes.get("d_b"), sizes.get("d_w"), sizes.get("t_washer"))
        return transposed(shape for y in self.rows.values() for shape in bolt(y, -back, sizes["t_p"], *size))

    def side_view(self) -> View:
        sizes, beam, t_p = self.sizes, self._beam_and_plate(), self.sizes["t_p"]
        view = View(dimensions=sizes.dimension("t_p", "t_p", (0, self.top), (t_p, self.top), "top"))
        if self.has_column:
            back, low = sizes["t_f_c"] + sizes.get("t_bp"), self.bottom - self.margin
            reach = (min(self.rows.values()) - 2 * sizes.get("d_b"), self.rows["y_1"] + 2 * sizes.get("d_b"))
            beam += [rectangle("unknown", (-back, -sizes["t_f_c"]), reach)] if sizes.get("t_bp") else []
            beam += self._bolts(back)
            view.shapes = self._column() + beam
            view.shapes += mirrored(beam, -sizes["h_c"] / 2) if self.configuration == "two-sided" else []
            view.dimensions += [
                *sizes.dimension("h_c", "h_c", (-sizes["h_c"], low), (0, low), "bottom"),
                *sizes.dimension("t_f_c", "t_fc", (-sizes["t_f_c"], self.column_top), (0, self.column_top), "top"),
                *sizes.dimension("e_1", "e_1", (0, self.rows["y_1"]), (-sizes["h_c"], self.column_top), "left"),
            ]
        elif self.configuration == "splice":
            view.shapes = beam + mirrored(beam, 0) + self._bolts(t_p)
        else:
            base = rectangle("unknown", (-3 * t_p, 0), (self.bottom - self.margin, self.top + self.margin))
            view.shapes = [base, *beam, *self._bolts(3 * t_p)]
        end = t_p + 0.3 * sizes["h_beam"]
        view.dimensions += sizes.dimension("h_beam", "h_b", (end, 0), (end, -sizes["h_beam"]), "right")
        return view

    def _row_dimensions(self, x: float) -> list[Dimension]:
        """The rows beside the tension flange are measured from the top of the beam, and further rows by their pitch."""
        sizes, names = self.sizes, list(self.rows)
        from_the_top = names[: 2 if self.is_extended else 1]
        found = [d for name in from_the_top for d in sizes.dimension(name, name, (x, 0), (x, self.rows[name]), "right")]
        for upper, lower in itertools.pairwise(names[len(from_the_top) - 1 :]):
            is_assumed = upper in sizes.assumed or lower in sizes.assumed
            pitch = Value(f"{lower} − {upper}", "p", sizes[lower] - sizes[upper], is_assumed)
            found.append(Dimension(pitch, (x, self.rows[upper]), (x, self.rows[lower]), "right"))
        if self.is_extended:
            found += sizes.dimension("e_x", "e_x", (x, self.rows["y_1"]), (x, self.top), "right")
        return found

    def end_view(self) -> View:
        """The end plate, seen from the beam."""
        sizes, edge, inner = self.sizes, self.sizes["b_p"] / 2, self.sizes["gauge"] / 2
        outer, first = inner + sizes.get("n1"), self.rows["y_1"]
        view = View([self._column_outline(-sizes["b_f_c"] / 2, sizes["b_f_c"] / 2)] if self.has_column else [])
        view.shapes.append(rectangle("part", (-edge, edge), (self.bottom, self.top)))
        section = sizes["h_beam"], sizes.get("b_beam", 1.6 * edge), sizes["t_f_beam"], sizes["t_w_beam"]
        view.shapes.append(i_section("support" if "b_beam" in sizes else "unknown", *section, sizes.get("r_beam")))
        for x, y in itertools.product(sorted({-outer, -inner, inner, outer}), self.rows.values()):
            view.shapes += hole((x, y), sizes.get("d_0"))
        view.dimensions = [
            *sizes.dimension("gauge", "g", (-inner, first), (inner, first), "top"),
            *sizes.dimension("n1", "n_1", (inner, first), (outer, first), "top"),
            *sizes.dimension("b_p", "b_p", (-edge, self.bottom), (edge, self.bottom), "bottom"),
            *self._row_dimensions(outer),
            *sizes.dimension("overhang", "u", (edge, -sizes["h_beam"]), (edge, self.bottom), "right"),
        ]
        return view


def draw(pieces: Sequence[Sizes]) -> Drawing:
    (sizes,) = pieces
    sizes.require("h_beam", "t_f_beam", "t_w_beam", "t_p", "b_p", "gauge", "y_1", "overhang")
    sizes.require(*(["e_x"] if sizes["y_1"] < 0 else []))
    joint = _Joint(sizes)
    sizes.require(*(_COLUMN if joint.has_column else ()))
    notes = sizes.notes(**({"bolt": ""} if "bolt" in sizes.choices else {"d_b": "d_b"}), d_0="d_0")
    notes += sizes.notes(beam="beam", b_beam="b_b", t_f_beam="t_fb", t_w_beam="t_wb", a_flange="a_f", a_web="a_w")
    remarks = ["Only the bolt rows in tension are drawn."]
    if joint.has_column:
        notes += sizes.notes(column="column", b_f_c="b_c", t_w_c="t_wc", t_bp="t_bp")
        remarks += ["Supplementary web plates are not drawn."] if sizes.get("doublers") else []
    if not joint.is_extended:
        remarks.append("A flush plate is drawn with the same overhang u at both flanges.")
    return Drawing([joint.side_view(), joint.end_view()], is_stacked=False, notes=notes, remarks=remarks)


DRAFTER = Drafter(
    "Side view, and the end plate seen from the beam",
    (
        *("beam", "h_beam", "b_beam", "t_f_beam", "t_w_beam", "r_beam", "column", *_COLUMN, "e_1", "t_bp", "doublers"),
        *("tension_stiffener", "compression_stiffener", "t_p", "b_p", "overhang", "a_flange", "a_compression", "a_web"),
        *(*_ROWS, "e_x", "gauge", "n1", "bolt", "d_b", "d_0", "d_w", "t_washer"),
    ),
    draw,
)
