"""Find the symbols in a formula, so that a format can set their subscripts and powers."""

import re
from collections.abc import Callable

from tstubmodels.report.titles import unit_in_print

_SYMBOL = re.compile(
    r"(?<![A-Za-z_])([A-Za-zα-ωΔ])_([A-Za-z0-9]+(?:[,−][A-Za-z0-9]+)*)"  # with a subscript, as F_T,1 or F_p,2−3
    r"|(?<![\w·'])([b-zB-Z])(?![A-Za-z0-9_])"  # a single letter; an upright "4 m" would mean four metres
    r"|\^([\d.]*\d)"  # a power
    r"|\^(?=\()"  # a power that is itself a formula, in brackets
)


def _closing_bracket(text: str, opening: int) -> int:
    depth = 0
    for place in range(opening, len(text)):
        depth += (text[place] == "(") - (text[place] == ")")
        if not depth:
            return place
    return len(text)


def typeset(text: str, plain: Callable[[str], str], italic: str, lowered: str, raised: str) -> str:
    """`plain` escapes ordinary text. The other arguments are templates for the % operator."""
    text, pieces, end = with_printed_units(text), [], 0
    while match := _SYMBOL.search(text, end):
        letter, subscript, single, exponent = match.groups()
        pieces += [plain(text[end : match.start()])]
        if match[0] == "^":
            end = _closing_bracket(text, match.end()) + 1
            pieces += [raised % typeset(text[match.end() + 1 : end - 1], plain, italic, lowered, raised)]
            continue
        pieces += [raised % exponent if exponent else italic % plain(letter or single)]
        pieces += [lowered % plain(subscript)] if subscript else []
        end = match.end()
    return "".join([*pieces, plain(text[end:])])


def with_printed_units(text: str) -> str:
    return re.sub(r"kN\*m|mm\^2", lambda unit: unit_in_print(unit[0]), text)
