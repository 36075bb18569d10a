"""The drawing of a specimen as plain geometry, in mm with y upwards. A family makes it, and the report draws it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Point = tuple[float, float]
Side = Literal["top", "bottom", "left", "right"]
# A `part` is the steel that is tested, and a `support` is the steel around it. A `face` lies further back, such as a
# web between its flanges. An `unknown` part has a size that was not given. A `centre` line is open.
Role = Literal["part", "support", "face", "unknown", "bolt", "weld", "hole", "centre"]


class NotDrawable(Exception):
    """The message says why, as in "it lacks e_top"."""


class Shape(NamedTuple):
    role: Role
    points: Sequence[Point]


class Value(NamedTuple):
    """A length or a name that is written on the drawing."""

    field: str
    symbol: str  # what follows an underscore is a subscript
    value: float | str
    is_assumed: bool


class Dimension(NamedTuple):
    """A dimension line. It is horizontal at the top or the bottom of its view, and vertical at the left or right."""

    value: Value
    start: Point
    end: Point
    side: Side


@dataclass
class View:
    shapes: list[Shape] = field(default_factory=list)  # later shapes cover earlier ones
    dimensions: list[Dimension] = field(default_factory=list)


class Drawing(NamedTuple):
    views: Sequence[View]
    is_stacked: bool  # the views are one below the other and share x; otherwise they are side by side and share y
    notes: Sequence[Value]  # values that have no dimension line
    remarks: Sequence[str]  # sentences for the caption


@dataclass(frozen=True)
class Sizes:
    """The fields of one piece of one specimen, whether given or supplied by a rule. A choice is its text."""

    numbers: Mapping[str, float]
    choices: Mapping[str, str]
    assumed: Collection[str]
    shown: Callable[[str], str]  # the name by which the user knows a field

    def __contains__(self, name: str) -> bool:
        return name in self.numbers

    def __getitem__(self, name: str) -> float:
        return self.numbers[name]

    def get(self, name: str, otherwise: float = 0.0) -> float:
        return self.numbers.get(name, otherwise)

    def require(self, *names: str) -> None:
        if lacking := [self.shown(name) for name in names if name not in self]:
            raise NotDrawable(f"it lacks {', '.join(lacking)}")

    def notes(self, **symbols: str) -> list[Value]:
        """Each keyword is a field, with its symbol. A field that is unknown or 0 is skipped."""
        values = {name: self.choices.get(name) or self.get(name) for name in symbols}
        return [Value(self.shown(n), symbols[n], value, n in self.assumed) for n, value in values.items() if value]

    def dimension(self, name: str, symbol: str, start: Point, end: Point, side: Side) -> list[Dimension]:
        """The dimension line of a field, or none if the field is unknown or 0."""
        return [Dimension(value, start, end, side) for value in self.notes(**{name: symbol})]
