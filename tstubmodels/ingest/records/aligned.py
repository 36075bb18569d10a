"""Match the words of a header to columns that only blanks separate, as in the listings of finite-element solvers.

Counting words is not enough there. A name may have several words or none, and may continue on the next line:

       TIME         12 UY      RF:RF2 PI: ASSEMB
                    UY_2            LY N: 1
     0.025000     0.100000         15000.0
"""

import re
from itertools import pairwise

from tstubmodels.core.declare.fields import Array
from tstubmodels.ingest.records.export import Export

Span = tuple[int, int]  # the first character, and the one after the last
_BRACKETS = r"[\[(][^\[\]()]*[\])]"
_WORD = re.compile(rf"(?:{_BRACKETS}|\S)+")
_PHRASE = re.compile(r"\S+(?: \S+)*")  # ends at two blanks


def column_spans(export: Export, lines: Array, width: int) -> list[Span]:
    """The characters that each column covers. Empty if the columns do not stand under each other."""
    full = lines[export.widths[lines] == width][:10]
    rows = [[cell.span() for cell in re.finditer(r"\S+", export.text(line).expandtabs())] for line in full]
    columns = zip(*(row for row in rows if len(row) == width), strict=True)
    spans = [(min(start for start, _ in cells), max(end for _, end in cells)) for cells in columns]
    return spans if all(left[1] < right[0] for left, right in pairwise(spans)) else []


def _overlap(one: Span, other: Span) -> int:
    """The number of shared characters; negative for a gap."""
    return min(one[1], other[1]) - max(one[0], other[0])


def _column_under(word: Span, spans: list[Span]) -> int:
    return max(range(len(spans)), key=lambda column: _overlap(word, spans[column]))


def _words_with_units(text: str) -> list[str]:
    """In "Load [kN]", the unit is not a name of its own."""
    words: list[str] = []
    for word in _WORD.findall(text):
        if words and re.fullmatch(_BRACKETS, word) and words[-1][-1] not in ")]":
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _by_position(text: str, spans: list[Span]) -> list[str]:
    cells: list[list[str]] = [[] for _ in spans]
    for phrase in _PHRASE.finditer(text):
        covers_several = sum(_overlap(phrase.span(), span) > 0 for span in spans) > 1
        for piece in _WORD.finditer(text, *phrase.span()) if covers_several else [phrase]:
            cells[_column_under(piece.span(), spans)].append(piece[0])
    return [" ".join(words) for words in cells]


def header_cells(line: str, spans: list[Span], width: int) -> list[str]:
    """One cell for each column. Empty for a title, and for names whose columns cannot be known."""
    text = re.sub(r"^\s*(#+|//|%(?= ?[A-Za-z]))", lambda mark: " " * len(mark[0]), line.expandtabs())
    phrases = list(_PHRASE.finditer(text))
    if len(phrases) == width:
        return [phrase[0] for phrase in phrases]
    if not phrases:
        return []
    first_word = next(_WORD.finditer(text)).span()
    starts_in_first_column = not spans or _column_under(first_word, spans) == 0
    up_to_each_unit = [name.strip() for name in re.findall(rf"[^\[\]()]+{_BRACKETS}", text)]
    if starts_in_first_column:
        for names in (_words_with_units(text), up_to_each_unit):
            if len(names) == width:
                return names
    is_title = len(phrases) == 1 and starts_in_first_column
    return [] if is_title or not spans else _by_position(text, spans)
