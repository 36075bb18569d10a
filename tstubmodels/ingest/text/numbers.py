"""Numbers as people type them: decimal commas, thousands marks, inch fractions, footnote stars."""

import re
from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.ingest.text.cells import Cell
from tstubmodels.ingest.text.units import TONNE_FORCE, factor

_MISSING = {"", "-", "--", "–", "—", "n/a", "n.a.", "na", "nan", "#n/a", "null", "none", "novalue"}
_GLYPHS = {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"}
_FULL_WIDTH = dict(zip("０１２３４５６７８９．－＋％", "0123456789.-+%", strict=True))
_PLAIN = str.maketrans({"−": "-", "⁄": "/", "’": "'", **_GLYPHS, **_FULL_WIDTH})
_FRACTION = re.compile(r"(?:(\d{1,4})[ -]+)?(\d{1,3})/([1-9]\d{0,2})(?![\d.,])(.*)", re.ASCII)
_DECIMAL = re.compile(r"([+-]?)(\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[\d.,]*\d[.,]?)([eE][+-]?\d{1,3})?(.*)", re.ASCII)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_TOLERANCE = re.compile(r"(?:±|\+/?[-−]) ?\d[\d.,]*(?: ?%(?= |$))?")  # as in 355 ± 4
_RAISED_MARK = re.compile(r"[-+\d.,' ]*\d ?⁽?⁻?[⁰¹²³⁴-⁹]+[)⁾]?", re.ASCII)
_OTHER = {".": ",", ",": "."}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def _plain(text: str) -> str:
    return text.translate(_PLAIN).strip().rstrip("*†‡ ")


def looks_like_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_DECIMAL.match(_plain(cell)))


def _shows(text: str, mark: str) -> bool:
    """Whether the text proves that `mark` is the decimal mark: "1,5" does, but "1,500" does not."""
    number = _DECIMAL.match(_plain(text))
    digits = number[2] if number else ""
    return digits.rfind(mark) > digits.rfind(_OTHER[mark]) and not _GROUPED[mark].fullmatch(digits)


def _marks_shown(cells: Sequence[Cell]) -> set[str]:
    texts = [cell for cell in cells if isinstance(cell, str)]
    joined = "".join(texts)
    return {mark for mark in ".," if mark in joined and any(_shows(text, mark) for text in texts if mark in text)}


def decimal_mark(columns: Iterable[Sequence[Cell]], delimiter: str) -> str | None:
    """The decimal mark that a table's numbers show. None if it is ambiguous, and "" if no number shows one."""
    shown = set().union(*(_marks_shown(cells) for cells in columns))
    if len(shown) == 1:
        return shown.pop()
    return None if shown or delimiter == ";" else ""


def _digits(text: str, mark: str | None, stated: bool) -> str:
    """`text` with a decimal point and no thousands marks. `mark` is as `decimal_mark` returns it."""
    text = text.replace(" ", "").replace("'", "")
    last = max(".,", key=text.rfind)
    if last not in text:
        return text
    if _GROUPED[last].fullmatch(text):
        if text.count(last) > 1 or (mark == _OTHER[last] and (stated or last == ",")):
            return text.replace(last, "")
        if mark != last and (mark, last) != ("", "."):
            raise ValueError(f"in '{text}', '{last}' may mark decimals or thousands. Set `decimal` for this file")
    whole, _, decimals = text.rpartition(last)
    if whole and not whole.isdigit() and not _GROUPED[_OTHER[last]].fullmatch(whole):
        raise ValueError(f"'{text}' is not a number. Correct it")
    return f"{whole.replace(_OTHER[last], '')}.{decimals}"


def parse(cell: Cell, mark: str | None = ".", stated: bool = False) -> tuple[float, str]:
    """A cell's number, and the unit written after it. Raises ValueError with a remedy."""
    if not isinstance(cell, str):
        return cell, ""
    text = _plain(cell)
    if _RAISED_MARK.fullmatch(text):
        raise ValueError(f"in '{cell[:40]}', the raised digit may be a footnote or a power. Remove it, or write 1e3")
    if tolerance := _TOLERANCE.search(text):
        before, after = text[: tolerance.start()].strip(" ("), text[tolerance.end() :].strip(" )")
        if tolerance[0].endswith("%") and before[-1:].isdigit() and not after:
            raise ValueError(f"in '{cell[:40]}', % may belong to the value or to its ± part. Remove the ± part")
        text = before if before.endswith(after) else f"{before} {after}"
    if fraction := _FRACTION.fullmatch(text):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), fraction[4].strip()
    number = _DECIMAL.fullmatch(text)
    if not number or re.match(r"\s*[-+/.,:±xX×*·]?\s*\d", number[4]):
        raise ValueError(f"'{cell[:40]}' is not a number. Write a number, or '-' if there is none")
    return float(number[1] + _digits(number[2], mark, stated) + (number[3] or "")), number[4].strip()


def plain_column(cells: Sequence[Cell], mark: str | None) -> Array | None:
    """A fast `parse` for a whole column. Returns None unless each cell is empty or a number without a unit."""
    try:
        text = "\n".join(cast(Sequence[str], cells))
    except TypeError:  # a workbook's numbers
        return None
    if mark is None or not re.fullmatch(rf"[0-9eE+\n{mark or '.'}-]*", text) or text.count("\n") != len(cells) - 1:
        return None
    if "e" in text.lower() and re.search(r"[eE][+-]?\d{4}", text):  # no exponent is that long
        return None
    try:
        return np.array([cell or "nan" for cell in text.replace(",", ".").split("\n")], dtype=float)
    except ValueError:
        return None


def quantity(text: str, kind: str, unit: str = "", tonne_force: float = TONNE_FORCE) -> float:
    """A config value such as "3/4 in", in the library's units. `unit` is used if the text has none."""
    value, own_unit = parse(text, "")
    return value * factor(own_unit or unit, kind, tonne_force)
