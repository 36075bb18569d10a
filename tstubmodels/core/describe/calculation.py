"""The contents of a calculation sheet. A family writes its formulas, and the report sets them in a format."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import KINDS, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.core.describe.drawing import Drawing

_PLACEHOLDER = re.compile(r"\{(.+?)\}")


class Heading(NamedTuple):
    text: str
    level: int = 2  # the title has 1


class Paragraph(NamedTuple):
    text: str
    has_symbols: bool = False  # F_t is then a symbol with a subscript, and not the name of a field


class Verbatim(NamedTuple):
    text: str


class Listing(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Step(NamedTuple):
    """One line of a hand calculation. Only `symbol` and `result` are never empty."""

    symbol: str
    formula: str
    numbers: str  # the formula with the values in N, mm and MPa
    result: str
    clause: str
    remark: str


Block = Heading | Paragraph | Verbatim | Listing | Step | Drawing


def number(value: float) -> str:
    """Five significant digits, without an exponent."""
    return np.format_float_positional(value + 0.0, precision=5, fractional=False, trim="-")


def with_unit(value: Any, kind: str) -> str:
    """A value that does not apply is a dash."""
    if isinstance(value, str):
        return value
    return "–" if math.isnan(value) else f"{number(in_table_units(value, kind))} {KINDS[kind][1]}".strip()


class Calculation:
    """A hand calculation of one piece of a specimen. It calculates nothing: each value is from the model's run.

    `values` has the inputs and outputs by name; a choice is its text. `rules` has the text of the rule that supplied
    an input.
    """

    def __init__(self, model: Model, values: Mapping[str, Any], rules: Mapping[str, str]) -> None:
        self.model, self.values, self.rules = model, values, rules
        self.blocks: list[Block] = []
        self.symbols: dict[str, str] = {}  # input → its symbol in the formulas
        self._known: dict[str, Any] = dict(values)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def has(self, name: str) -> bool:
        value = self.values.get(name, math.nan)
        return isinstance(value, str) or math.isfinite(value)

    def name_inputs(self, **symbols: str) -> None:
        for name in filter(self.has, symbols):
            self.symbols[name] = symbols[name]
            self.let(symbols[name], self.values[name])

    def let(self, symbol: str, value: float) -> None:
        self._known[symbol] = value

    def heading(self, text: str, level: int = 2) -> None:
        self.blocks.append(Heading(text, level))

    def say(self, text: str) -> None:
        self.blocks.append(Paragraph(text, has_symbols=True))

    def _number(self, placeholder: re.Match[str]) -> str:
        value = self._known[placeholder[1]]
        return f"(−{number(-value)})" if value < 0 else number(value)

    def step(self, symbol: str, name: str, formula: str, clause: str, remark: str = "") -> None:
        """Show the input or output `name` as `symbol`. In the formula, symbols are in braces, as in "2 × {m}"."""
        in_symbols = re.sub(r" × (?!\d)", " ", _PLACEHOLDER.sub(r"\1", formula))
        is_trivial = not _PLACEHOLDER.search(formula) or (_PLACEHOLDER.fullmatch(formula) and formula.count("{") == 1)
        numbers = "" if is_trivial else _PLACEHOLDER.sub(self._number, formula)
        kind = (self.model.all_outputs.get(name) or self.model.all_fields[name]).kind
        self.blocks.append(Step(symbol, in_symbols, numbers, with_unit(self.values[name], kind), clause, remark))
        self.let(symbol, self.values[name])


def least(terms: Sequence[str]) -> str:
    """The formula for the smallest of these terms."""
    return terms[0] if len(terms) == 1 else f"min({', '.join(terms)})"
