"""A calculation sheet in Markdown."""

import base64
import itertools
import re
from collections.abc import Iterable, Sequence

from tstubmodels.core.describe.calculation import Block, Heading, Listing, Paragraph, Step, Verbatim
from tstubmodels.core.describe.drawing import Drawing
from tstubmodels.report.figures.specimens.drawing_layout import caption_of
from tstubmodels.report.sheets.drawing import as_png
from tstubmodels.report.sheets.symbols import typeset, with_printed_units


def _plain(text: str) -> str:
    text = with_printed_units(text).replace("&", "&amp;").replace("<", "&lt;").replace("\n", " ")
    return re.sub(r"[\\`*_\[\]|$~^]", r"\\\g<0>", text)


def _formula(text: str) -> str:
    return typeset(text, _plain, "*%s*", "<sub>%s</sub>", "<sup>%s</sup>")


def _table(header: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    lines = (map(_plain, header), [":--"] * len(header), *rows)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _cells(step: Step) -> list[str]:
    result = f"**{_formula(step.result)}**" + (f" ({_formula(step.remark)})" if step.remark else "")
    return [*map(_formula, (step.symbol, step.formula, step.numbers)), result, _plain(step.clause)]


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * level} {_plain(text)}"
        case Paragraph(text, has_symbols):
            return _formula(text) if has_symbols else _plain(text)
        case Verbatim(text):
            return f"```text\n{text}\n```"
        case Listing(header, rows):
            return _table(header, (map(_plain, row) for row in rows))
    assert isinstance(block, Drawing)
    return f"![The specimen][drawing]\n\n{_plain(caption_of(block))}"


def as_markdown(blocks: Sequence[Block]) -> str:
    parts: list[str] = []
    for are_steps, run in itertools.groupby(blocks, lambda block: isinstance(block, Step)):
        if are_steps:
            steps = (_cells(step) for step in run if isinstance(step, Step))
            parts.append(_table(("Symbol", "Formula", "Numbers", "Result", "Clause"), steps))
        else:
            parts += map(_block, run)
    for drawing in (block for block in blocks if isinstance(block, Drawing)):  # last, because the line is very long
        parts.append(f"[drawing]: data:image/png;base64,{base64.b64encode(as_png(drawing)).decode()}")
    return "\n\n".join(parts) + "\n"
