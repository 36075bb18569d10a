"""The drawing of a bolted beam web. x = 0 is the end of the beam, and y = 0 is its top."""

from collections.abc import Sequence

from tstubmodels.core.declare.family import Drafter
from tstubmodels.core.describe.drawing import Drawing, Role, Shape, Sizes, View
from tstubmodels.families.shapes import broken, hole, rectangle
from tstubmodels.families.web.mechanics.block import row_depths


class _Web:
    def __init__(self, sizes: Sizes) -> None:
        self.sizes, self.edge = sizes, -sizes.get("cope_depth")
        self.first = self.edge - sizes["e_top"]
        self.last = self.first - sizes["span"]
        self.lines = [sizes["e_end"] + line * sizes.get("gauge") for line in range(int(sizes["lines"]))]
        self.bottom = -sizes.get("depth", 60 - self.last)
        behind_holes = self.lines[-1] + max(sizes.get("slot"), sizes.get("d_0")) + 35
        self.cope_length = sizes.get("cope_length", behind_holes)
        self.length = max(self.cope_length if self.edge else 0, behind_holes) + 45
        self.flange_role: Role = "unknown"
        self.t_f, self.b = 1.6 * sizes["t_w"], 10 * sizes["t_w"]
        if all(name in sizes and name not in sizes.assumed for name in ("t_f_beam", "b_beam")):
            self.flange_role, self.t_f, self.b = "support", sizes["t_f_beam"], sizes["b_beam"]
        self.has_top = "cope_depth" in sizes  # otherwise, the edge may be a cope or the top of the beam

    def rows_of(self, line: int) -> list[float]:
        count = int(self.sizes["rows_inner" if line else "rows"])
        return [self.first - below for below in row_depths(self.sizes["span"], count)]

    def elevation(self) -> View:
        sizes, edge, bottom, length = self.sizes, self.edge, self.bottom, self.length
        cope = [(self.cope_length, edge), (self.cope_length, 0.0)] if edge else []
        lower_edge = [(0.0, bottom)] if "depth" in sizes else broken((length, bottom), (0, bottom), 8)
        view = View([Shape("part", [(0, edge), *cope, *broken((length, 0), (length, bottom), 8), *lower_edge])])
        if self.has_top:
            start = self.cope_length if -edge >= self.t_f else 0
            view.shapes.append(rectangle(self.flange_role, (start, length), (-self.t_f, 0 if start else edge)))
        if "depth" in sizes:
            view.shapes.append(rectangle(self.flange_role, (0, length), (bottom, bottom + self.t_f)))
        for line, x in enumerate(self.lines):
            for y in self.rows_of(line):
                view.shapes += hole((x, y), sizes.get("d_0"), sizes.get("slot"))
        x = self.lines[0]
        view.dimensions = [
            *sizes.dimension("cope_depth", "d_c", (self.cope_length, 0), (0, edge), "left"),
            *sizes.dimension("e_top", "e_top", (0, edge), (x, self.first), "left"),
            *sizes.dimension("span", "s", (x, self.first), (x, self.last), "left"),
            *sizes.dimension("e_end", "e_end", (0, edge), (x, self.first), "top"),
        ]
        if edge:
            view.dimensions += sizes.dimension("cope_length", "c", (0, edge), (self.cope_length, 0), "top")
        if len(self.lines) > 1:
            view.dimensions += sizes.dimension("gauge", "g", (x, self.first), (self.lines[1], self.first), "top")
        return view

    def section(self) -> View:
        """A cut through the first bolt line, looking along the beam."""
        sizes, web, flange = self.sizes, self.sizes["t_w"] / 2, self.b / 2
        view = View([rectangle("face", (-web, web), (self.edge, 0))] if self.edge else [])
        view.shapes.append(rectangle("part", (-web, web), (self.bottom, self.edge)))
        if self.has_top:
            view.shapes.append(rectangle(self.flange_role, (-flange, flange), (-self.t_f, 0)))
        if "depth" in sizes:
            view.shapes.append(rectangle(self.flange_role, (-flange, flange), (self.bottom, self.bottom + self.t_f)))
        for y in self.rows_of(0):
            view.shapes.append(rectangle("hole", (-web, web), (y - sizes.get("d_0") / 2, y + sizes.get("d_0") / 2)))
            view.shapes.append(Shape("centre", [(-4 * web, y), (4 * web, y)]))
        view.dimensions = [
            *sizes.dimension("t_w", "t_w", (-web, 0), (web, 0), "top"),
            *sizes.dimension("depth", "d", (flange, 0), (flange, self.bottom), "right"),
        ]
        return view


def draw(pieces: Sequence[Sizes]) -> Drawing:
    (sizes,) = pieces
    sizes.require("t_w", "e_top", "e_end", "span", "rows", "lines", *(["gauge"] if sizes.get("lines") > 1 else []))
    web = _Web(sizes)
    bolt = {"bolt": "bolt"} if "bolt" in sizes.choices else {"d_b": "d_b"}
    notes = sizes.notes(section="", **bolt, d_0="d_0", slot="slot", eccentricity="e")
    remarks = ["The bolts of a line are spread evenly over the span s."] if sizes["rows"] > 2 else []
    remarks += ["The length of a cope is not to scale."] if web.edge and "cope_length" not in sizes else []
    return Drawing([web.elevation(), web.section()], is_stacked=False, notes=notes, remarks=remarks)


DRAFTER = Drafter(
    "Elevation of the beam end, and section through the first bolt line",
    (
        *("t_w", "depth", "cope_depth", "e_top", "e_end", "span", "rows", "rows_inner", "lines", "gauge", "slot"),
        *("cope_length", "b_beam", "t_f_beam", "eccentricity", "section", "bolt", "d_b", "d_0"),
    ),
    draw,
)
