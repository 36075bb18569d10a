"""A calculation sheet as plain text, which has no drawing."""

from collections.abc import Sequence

from tstubmodels.core.describe.calculation import Block, Heading, Listing, Paragraph, Step, Verbatim

_WIDTH = 120  # in characters


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def _step(step: Step, indent: int) -> list[str]:
    """A long line is broken before each equals sign."""
    start = f"  {step.clause:{indent}}  {step.symbol}"
    result = f"{step.result}  ({step.remark})" if step.remark else step.result
    parts = [part for part in (step.formula, step.numbers, result) if part]
    if len(line := " = ".join([start, *parts])) <= _WIDTH:
        return [line]
    return [f"{' ' * len(start) if number else start} = {part}" for number, part in enumerate(parts)]


def as_text(blocks: Sequence[Block]) -> str:
    indent = max((len(block.clause) for block in blocks if isinstance(block, Step)), default=0)
    lines: list[str] = []
    for before, block in zip([None, *blocks], blocks, strict=False):
        match block:
            case Heading(text, level):
                lines += {1: [text], 2: ["", text], 3: ["", f"  {text}"]}[level]
            case Paragraph(text, has_symbols):
                lines.append(f"  {text}" if has_symbols else text)
            case Verbatim(text):
                lines.append(text)
            case Listing(header, rows):
                lines += [*([""] if isinstance(before, Listing) else []), *_aligned([header, *rows])]
            case Step():
                lines += _step(block, indent)
    return "\n".join(lines) + "\n"
