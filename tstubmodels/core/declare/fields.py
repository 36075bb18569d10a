"""The inputs and outputs of models: what each means, its dimension and its possible values."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# A branch is a choice that selects rules. A factor is 1 in comparisons. A result was measured, and no model reads
# it. Users seldom know an intermediate value, so messages ask for the fields that it follows from.
Role = Literal["input", "branch", "factor", "result", "intermediate"]

INCH = 25.4
KIP = 4448.2216152605
KSI = KIP / INCH**2

# For each kind: the unit inside the library, the unit in tables, and the table unit in library units.
KINDS = {
    "length": ("mm", "mm", 1.0),
    "area": ("mm^2", "mm^2", 1.0),
    "section_modulus": ("mm^3", "mm^3", 1.0),
    "second_moment": ("mm^4", "mm^4", 1.0),
    "force": ("N", "kN", 1e3),
    "stress": ("MPa", "MPa", 1.0),
    "moment": ("N*mm", "kN*m", 1e6),
    "stiffness": ("N/mm", "kN/mm", 1e3),
    "angle": ("deg", "deg", 1.0),
    "rotation": ("rad", "rad", 1.0),
    "rotational_stiffness": ("N*mm/rad", "kN*m/rad", 1e6),
    "ratio": ("", "", 1.0),
    "count": ("", "", 1.0),
    "choice": ("", "", 1.0),
    "text": ("", "", 1.0),
}


OUTPUT_KINDS = ("section_modulus", "second_moment")  # no table has these, so a heading such as "l" is not a litre


def header(name: str, kind: str) -> str:
    unit = KINDS[kind][1]
    return f"{name} [{unit}]" if unit else name


def in_table_units(values: Any, kind: str) -> Any:
    size = KINDS[kind][2]
    return values if size == 1 else values / size


def _spelling(text: object) -> str:
    plain = str(text).lower().replace(",", ".").strip(' "″').removesuffix(" in").removesuffix(" in.")
    if plain.startswith("m "):  # as in "M 20"
        plain = "m" + plain[2:].lstrip()
    return "-".join(plain.split())


@cache
def _codes(choices: tuple[str, ...]) -> dict[str, int]:
    return {_spelling(choice): code for code, choice in enumerate(choices)}


@dataclass(frozen=True)
class Field:
    """An input of a model. Declare one only for an input that docs/fields.md does not list.

    `kind`, such as "length" or "stress", decides the unit: a model gets N, mm and MPa. Values must be positive,
    unless `zero_ok` or `signed` is set. A value outside the `usual` range gets a warning to check its unit.

    Examples
    --------
    >>> stiffener = Field("t_stiffener", "length", "thickness of the stiffener", usual=(2, 50))
    """

    name: str
    kind: str
    meaning: str
    symbol: str = ""
    family: str = "any"
    usual: tuple[float, float] = (0.0, np.inf)
    zero_ok: bool = False
    most: float = np.inf
    default: float | None = None
    choices: Sequence[str] = ()
    role: Role = "input"
    signed: bool = False  # it may be negative or 0
    # For a choice: reads a designation such as "M20 10.9", and returns the fields that it states.
    reader: Callable[[str], Mapping[str, str | float]] | None = None
    # An unknown choice is no error if one of these fields is given.
    needless_with: tuple[str, ...] = ()
    is_label: bool = False  # tables often hold this choice as a mere label, so an unknown value is no error
    title: str = ""  # for print; by default the start of its meaning
    is_new: bool = False  # an earlier release ignored such a column, so one that cannot be read is no error

    @property
    def is_input(self) -> bool:
        """Whether a model can read it."""
        return self.kind != "text" and self.role != "result"

    def code(self, text: object) -> int | None:
        """The index of a choice in `choices`, which is how the models get it."""
        codes = _codes(tuple(self.choices))
        code = codes.get(_spelling(text))
        if code is None and self.reader:
            return codes.get(_spelling(self.reader(str(text)).get(self.name, "")))
        return code

    def allows(self, values: Any) -> Any:
        if self.signed:
            return np.isfinite(values)
        allowed = (values >= 0 if self.zero_ok or self.choices else values > 0) & (values < np.inf)
        allowed &= values <= self.most
        return allowed & (values == np.floor(values)) if self.kind == "count" else allowed

    def allows_all(self, values: Array) -> bool:
        if self.kind == "count" and values.dtype.kind == "f":
            return bool(self.allows(values).all())
        if not values.ndim:
            return bool(self.allows(float(values)))
        return bool(self.allows(float(values.min())) and self.allows(float(values.max())))

    @property
    def requirement(self) -> str:
        if self.signed:
            return "a finite number"
        number = "whole number" if self.kind == "count" else "finite number"
        most = f" and at most {self.most:g}" if self.most < np.inf else ""
        return f"a {number} {'of 0 or more' if self.zero_ok else 'above 0'}{most}"


@dataclass(frozen=True)
class Output:
    """A result of a model. `kind` decides its unit, as for a `Field`. With `labels`, it is an index into them.

    Examples
    --------
    >>> flange = Output("F_flange", "force", "the flange yields", equation="Eq. 3")
    """

    name: str
    kind: str
    meaning: str
    equation: str = ""
    labels: tuple[str, ...] = ()
    working: bool = False  # an intermediate value, which `predict` gives on request
    needs: str = ""  # the optional inputs without which it is not given, with ", " between
    # An intermediate value that only a calculation sheet shows. It may be a field that a rule has supplied.
    is_detail: bool = False

    def lacks(self, inputs: Container[str]) -> list[str]:
        return [name for name in self.needs.split(", ") if name and name not in inputs]


def detail(name: str, kind: str, meaning: str, equation: str = "") -> Output:
    return Output(name, kind, meaning, equation, working=True, is_detail=True)


YES_NO = ("no", "yes")

# What every family's tests have.
TEST_FIELDS = (
    Field("specimen", "text", "name of the specimen"),
    Field("programme", "text", "tests that share a laboratory, a rig and their steel; by default the series"),
    Field("tags", "text", "subsets that the test belongs to, with commas between; each gets its own statistics"),
    Field("provenance", "text", "of this specimen's own values, as in `f_y (assumed), t_f (nominal)`"),
    Field("mode_test", "text", "observed mode of failure", role="result"),
    Field("stopped", "choice", "the test ended before failure: a lower bound", choices=YES_NO, role="result"),
)
