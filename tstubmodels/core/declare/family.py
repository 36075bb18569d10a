"""The declaration of a family of specimens. The rest of the library knows a family only through this."""

import importlib
import pkgutil
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from tstubmodels.core.declare.fields import TEST_FIELDS, Array, Field, Output
from tstubmodels.core.declare.rules import Constraint, Rule
from tstubmodels.core.errors import InputError, suggest

FAMILY_PACKAGE = "tstubmodels.families"  # each of its folders declares a family in `family.py`
# In "bolt fracture, no crack in the weld", the second remark names a failure that did not happen.
_BETWEEN_REMARKS = re.compile(r"[,;()]|\. |\bbut\b|(?=\b(?:no|not|without|outside|(?:away|far) from)\b)")
_DENIAL = re.compile(r"\b(no|not|without|outside|(away|far) from|intact|undamaged|uncracked|ok)\b")


class Quantity(NamedTuple):
    """Something that tests measure and models predict."""

    name: str
    test: str  # the field that was measured
    output: str
    kind: str
    symbol: str  # in figures
    short: str  # in tables
    level: str = ""  # the only level of model that predicts it
    at_failure: bool = False  # so a test that was stopped gives only a lower bound
    earlier_test: str = ""  # the field of a second measurement, at a limit of deformation

    @property
    def words(self) -> str:
        return self.name.replace("_", " ")


class Boundary(NamedTuple):
    """A boundary between two classes, as a line in the chart of a curve."""

    output: str
    label: str
    is_slope: bool  # a line through the origin; otherwise a horizontal line


class Classification(NamedTuple):
    classes: Mapping[str, str]  # output → its title
    boundaries: tuple[Boundary, ...]
    caption: str


class Drafter(NamedTuple):
    """How a family's specimens are drawn."""

    caption: str  # says what the views are
    fields: tuple[str, ...]  # the fields that `draw` may read
    draw: Callable[..., Any]  # from the `Sizes` of each piece to a `Drawing`. Raises NotDrawable


class ComponentReader(NamedTuple):
    names: tuple[str, ...]  # of all components, in the order of a figure
    needs: str  # an output that only the models with components have
    read: Callable[..., Any]  # from the outputs of one specimen to a `Breakdown`


class Channel(NamedTuple):
    """A column of a curve. A force is the sum over the whole specimen."""

    name: str
    kind: str
    symbol: str
    title: str
    per: str = ""  # a record has it for single parts, and this field counts the parts
    is_recorded: bool = True  # or else it only follows from other channels


class Curves(NamedTuple):
    """A curve is a table of these channels, for tests, models and simulations alike.

    The first two channels are the default axes, from which the quantities `stiffness` to `deformation` are read.
    """

    channels: tuple[Channel, ...]
    caption: str
    stiffness: str
    plastic: str
    peak: str
    deformation: str
    further_ends: tuple[tuple[str, str], ...] = ()  # outputs (x, y) of models that give more than one fracture
    fractures: Mapping[str, str] = {}  # mechanism → what breaks in it
    # Both get a table of the channels. The first gives those that follow from others. The second also gets the plastic
    # resistance, and gives further quantities.
    derived: Callable[[Any], Mapping[str, Any]] = lambda _: {}
    further_results: Callable[[Mapping[str, Array], float], dict[str, float]] = lambda *_: {}

    @property
    def x(self) -> Channel:
        return self.channels[0]

    @property
    def y(self) -> Channel:
        return self.channels[1]


class Chart(NamedTuple):
    """A chart over two outputs, in which the boundaries between the modes are known in closed form."""

    x: str
    y: str
    boundaries: Mapping[str, Callable[[Array], Any]]  # equation → y as a function of x, from the lowest to the highest


@dataclass(frozen=True)
class Piece:
    """One of the components that a model is run on. Most specimens are a single piece."""

    name: str
    given: dict[str, str]  # field → the given field that it is read from
    branches: dict[str, str]
    renamed: Mapping[str, str] = field(default_factory=dict)  # field → the name that the user knows it by
    requires: tuple[str, ...] = ()  # parameters that are optional for other pieces, but not for this one
    unchecked: tuple[str, ...] = ()  # derived fields that the constraints do not apply to

    def shown(self, name: str) -> str:
        return self.renamed.get(name) or self.given.get(name, name)


class PieceResult(Protocol):
    """What a model returned for one piece: its checked outputs by name, and the raw `result`."""

    result: dict[str, Any]

    def __getitem__(self, name: str) -> Array: ...


class Assembly:
    """How a specimen divides into pieces, and how their results combine. This base class has a single piece."""

    outputs: tuple[Output, ...] = ()  # the outputs that `combine` adds

    def divide(self, given: Collection[str], branches: Mapping[str, str]) -> list[Piece]:
        return [Piece("specimen", {name: name for name in given}, dict(branches))]

    def combine(self, wanted: Sequence[dict[str, Array]], results: Sequence[PieceResult]) -> dict[str, Array]:
        """The specimen's outputs, from each piece's wanted outputs and its whole result."""
        return wanted[0]

    def join_curves(
        self, curves: Sequence[tuple[Array, Array]], results: Sequence[PieceResult]
    ) -> tuple[Array, Array] | None:
        return None


_DECLARED: dict[str, "Family"] = {}


@dataclass(frozen=True, eq=False)
class Family:
    """Declaring a family makes it known by its name."""

    name: str
    title: str
    fields: tuple[Field, ...]
    quantities: tuple[Quantity, ...]  # the first is the strength, which every model gives
    mechanisms: tuple[str, ...]  # the words in which models' modes and observed failures are compared
    observed_words: Mapping[str, str] = field(default_factory=dict)  # what laboratories write → mechanism
    # Mechanisms that most models lack → a regular expression that finds them in a description of the failure.
    premature: Mapping[str, str] = field(default_factory=dict)
    rules: tuple[Rule, ...] = ()
    formula_rules: tuple[Rule, ...] = ()  # further rules for a model of the config, which cannot bring its own
    constraints: tuple[Constraint, ...] = ()
    doubts: tuple[Constraint, ...] = ()  # combinations that are possible, but probably a typing error
    geometry: tuple[str, ...] = ()  # fields that the constraints need, even if no model reads them
    assembly: Assembly = field(default_factory=Assembly)
    curve: Curves | None = None
    charts: tuple[Chart, ...] = ()
    drafter: Drafter | None = None
    components: ComponentReader | None = None
    classification: Classification | None = None
    trends: tuple[str, ...] = ()  # the main inputs, against which γ is regressed
    residual_terms: tuple[str, ...] = ()  # fields or ratios that ln γ is regressed on; by default the `trends`
    stand_ins: Mapping[str, str] = field(default_factory=dict)  # variable → what some models read in its place
    grades: Mapping[str, Callable[..., Array]] = field(default_factory=dict)  # variable → each case's grade, by name
    symbols: Mapping[str, str] = field(default_factory=dict)  # output → its symbol in figures
    headings: Mapping[str, str] = field(default_factory=dict)  # these certainly mean a field; a group comes first
    words: Mapping[str, str] = field(default_factory=dict)  # these usually mean a field; `tstub add` proposes them
    template: str = ""  # the columns of `tstub template`; by default all
    sketch: Path | None = None

    def __post_init__(self) -> None:
        self.declare()

    def declare(self) -> None:
        _DECLARED[self.name] = self

    @cached_property
    def all_fields(self) -> dict[str, Field]:
        return {declared.name: declared for declared in (*TEST_FIELDS, *self.fields)}

    @cached_property
    def branches(self) -> tuple[str, ...]:
        return tuple(declared.name for declared in self.fields if declared.role == "branch")

    @property
    def axes(self) -> tuple[Channel, Channel]:
        """The default axes of its curves."""
        assert self.curve is not None
        return self.curve.x, self.curve.y

    @property
    def strength(self) -> Quantity:
        return self.quantities[0]

    def quantity(self, name: str) -> Quantity:
        return next(quantity for quantity in self.quantities if quantity.name == name)

    def observed_mechanism(self, mode_test: str) -> str:
        word = mode_test.lower().removeprefix("mode ").removeprefix("type ")
        remarks = [remark for remark in _BETWEEN_REMARKS.split(word) if not _DENIAL.search(remark)]
        for mechanism, pattern in self.premature.items():
            if any(re.search(pattern, remark) for remark in remarks):
                return mechanism
        return self.observed_words.get(word, word)


@cache
def shipped_families() -> tuple[str, ...]:
    return tuple(
        found.name for found in pkgutil.iter_modules(importlib.import_module(FAMILY_PACKAGE).__path__) if found.ispkg
    )


def family_names() -> list[str]:
    return list(dict.fromkeys([*shipped_families(), *_DECLARED]))


def family_named(name: str) -> Family:
    if name not in _DECLARED and name in shipped_families():
        importlib.import_module(f"{FAMILY_PACKAGE}.{name}.family")
    if name not in _DECLARED:
        raise InputError(f"unknown family '{name}'. {suggest(name, family_names())}")
    return _DECLARED[name]


def fields_of_any_family() -> dict[str, Field]:
    return {name: field for family in family_names() for name, field in family_named(family).all_fields.items()}
