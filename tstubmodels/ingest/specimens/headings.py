"""The field and the unit that a heading names. A heading is matched only when its meaning is certain."""

import re
from collections.abc import Mapping

from tstubmodels.core.declare.fields import Field
from tstubmodels.ingest.text.cells import Cell, Row
from tstubmodels.ingest.text.grid import FIELD_SCORE, HEADER_ROWS
from tstubmodels.ingest.text.units import MULTIPLIER, is_multiplier, is_unit_of, kind_of, normalised

IGNORE = "ignore"
_BRACKETED = (re.compile(r"(.*?)\s*\[([^\[\]]*)\][\s*]*"), re.compile(r"(.*?)\s*[\[(]([^\[\]()]*)[\])][\s*]*"))
_OTHER_BRACKETS = str.maketrans("【〔〈《<】〕〉》>", "[[[[[]]]]]")
_BEFORE_A_UNIT = re.compile(r"\s+in\s+|\s*[,/:]\s*|[\s_-]+")
# A factor that ends a text. The x of "Fmax 100" or of "M20 x 100" is not a sign of multiplication.
_ENDS_IN_FACTOR = re.compile(rf"(|.*?[^\d\s])\s*(?<![A-Za-z](?=[xX]))({MULTIPLIER})")


def squeezed(name: str) -> str:
    """Without letter case, separators or LaTeX marks, so that "F y", "f_y" and "$f_{y}$" are equal."""
    return re.sub(r"[\s_,.*#:/>${}\\-]+", "", normalised(name)).lower()


def _in_brackets(text: str) -> tuple[str, str]:
    match = _BRACKETED[0].fullmatch(text) or _BRACKETED[1].fullmatch(text)
    return (match[1], match[2].strip()) if match else (text, "")


def _without_factor(text: str) -> tuple[str, str]:
    """Split "Rotation x 1000" or "Rotation (x 1000)"."""
    if match := _ENDS_IN_FACTOR.fullmatch(text):
        return match[1], match[2]
    name, bracketed = _in_brackets(text)
    return (name, bracketed) if is_multiplier(bracketed) else (text, "")


def with_factor(unit: str, factor: str) -> str:
    """One text for a unit and a factor that a header gives separately."""
    if not (unit and factor):
        return unit or factor
    return f"{unit} x {factor}" if factor[0].isdigit() else f"{unit} {factor}"


def split_heading(text: str) -> tuple[str, str]:
    """The name, and the unit in brackets after it. A factor goes with the unit: "θ x 1000 (rad)" has "rad x 1000"."""
    if len(text) >= 200:
        return text, ""
    plain = normalised(text)
    rest, factor_after = _without_factor(plain.translate(_OTHER_BRACKETS) if plain[-1:] in ">】〕〉》" else plain)
    name, unit = _in_brackets(rest)
    name, factor_before = _without_factor(name) if unit else (name, "")
    unit = with_factor(with_factor(unit, factor_before), factor_after)
    return (name, unit) if unit or name != plain else (text, "")


def unit_endings(text: str) -> list[tuple[str, str]]:
    """Each way to split a heading without brackets into a name and a possible unit, the longest name first."""
    text = normalised(text)
    splits = [(text[: gap.start()], text[gap.end() :]) for gap in _BEFORE_A_UNIT.finditer(text)]
    return [(name, unit) for name, unit in reversed(splits) if name and 0 < len(unit) < 20]


class Headings:
    """Reads headings in any letter case. `phrases` are other headings that always mean a field."""

    def __init__(self, fields: Mapping[str, Field], column_map: Mapping[str, str], phrases: Mapping[str, str]) -> None:
        self.fields = fields
        self.mapped = {
            squeezed(form): name for key, name in column_map.items() for form in (key, split_heading(key)[0])
        }
        self.phrases = {squeezed(phrase): name for phrase, name in phrases.items()}
        self.similar: dict[str, list[str]] = {}
        for name in fields:
            self.similar.setdefault(squeezed(name), []).append(name)

    def suits(self, name: str, unit: str) -> bool:
        """Whether a column with this unit can hold this field."""
        declared = self.fields[name]
        if declared.kind in ("choice", "text") or kind_of(unit) is None:
            return True
        return is_unit_of(unit, declared.kind)

    def named(self, name: str, unit: str) -> str:
        """The field of this name. If case or spacing differ, the unit must suit the field: `e` is not `E`."""
        candidates = sorted(self.similar.get(squeezed(name), []), key=lambda field: field != name)
        suitable = [candidate for candidate in candidates if self.suits(candidate, unit)]
        return suitable[0] if suitable else name if name in self.fields else ""

    def by_phrase(self, phrase: str, unit: str) -> str:
        name = self.phrases.get(squeezed(phrase), "")
        return name if name in self.fields and self.suits(name, unit) else ""

    def split(self, text: str) -> tuple[str, str]:
        """A heading's name and unit. The unit is in brackets, or follows the name, as in "f_y/MPa" or "M_test kN m"."""
        name, unit = split_heading(text)
        if is_multiplier(unit):  # as in "S_test/kNm/rad x 1000"
            name, inner = self.split(name)
            return name, with_factor(inner, unit)
        if unit or squeezed(text) in self.similar or len(text) > 200:
            return name, unit
        for name, unit in unit_endings(text):
            key = squeezed(name)
            fields = [*self.similar.get(key, []), self.mapped.get(key, ""), self.phrases.get(key, "")]
            if any(is_unit_of(unit, self.fields[field].kind) for field in fields if field in self.fields):
                return name, unit
        return text, ""

    def _may_name(self, text: str) -> str:
        name = squeezed(self.split(text)[0])
        return self.mapped.get(name) or self.similar.get(name, [""])[0] or self.phrases.get(name, "")

    def score(self, cells: list[Cell]) -> int:
        """How much some cells look like a header: by the fields that they name, and then by units in brackets."""
        texts = [cell for cell in cells[:500] if isinstance(cell, str)]
        named = {self._may_name(text) for text in texts} - {""}
        return FIELD_SCORE * len(named) + sum(bool(split_heading(text)[1]) for text in texts)

    def best_row(self, rows: list[Row]) -> int:
        return max((self.score(cells) for _, cells in rows[:HEADER_ROWS]), default=0)

    def best(self, rows: list[Row]) -> int:
        """The score with specimens in rows or in columns, whichever is higher."""
        rows = [row for row in rows if len(row[1]) > 1]  # a wrong delimiter gives rows of one cell
        return max(self.best_row(rows), self.score(first_column(rows)))


def first_column(rows: list[Row]) -> list[Cell]:
    rows = rows[:HEADER_ROWS]
    start = min((next(i for i, cell in enumerate(cells) if cell != "") for _, cells in rows), default=0)
    return [cells[start] for _, cells in rows]
