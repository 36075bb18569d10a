"""A calculation sheet as a whole LaTeX document. It needs only packages that every installation has."""

import re
from collections.abc import Sequence

from tstubmodels.core.describe.calculation import Block, Heading, Listing, Paragraph, Step, Verbatim
from tstubmodels.report.figures.specimens.drawing_layout import caption_of
from tstubmodels.report.sheets.drawing import as_picture
from tstubmodels.report.sheets.symbols import typeset, with_printed_units
from tstubmodels.report.tables.latex import latex_text

_START = r"""\documentclass[a4paper]{article}
\usepackage[margin=20mm]{geometry}
\usepackage{booktabs,color,graphicx,longtable}
\begin{document}
\begingroup\small\raggedright\setlength{\parindent}{0pt}\setlength{\parskip}{2pt}
\def\step#1#2#3{\par\makebox[0.1\linewidth][r]{#1~}\parbox[t]{0.76\linewidth}{\raggedright#2\strut}%
\parbox[t]{0.13\linewidth}{\raggedleft\footnotesize#3}\par}"""
_END = "\\endgroup\n\\end{document}\n"
_LINE = 100  # characters that fit on a line
_HEADINGS = {1: "section", 2: "subsection", 3: "subsubsection"}


def _plain(text: str) -> str:
    """Dots and powers are set with the fonts of plain LaTeX. A line may break inside a path."""
    text = re.sub(r"`(\w+)`", r"‘\1’", text)
    with_and_without_bar = re.split("([A-Za-z])\u0304", with_printed_units(text))  # as in x̄
    text = "".join(rf"\={{{part}}}" if i % 2 else latex_text(part) for i, part in enumerate(with_and_without_bar))
    text = text.replace("³", "$^3$").replace("·", r"$\cdot$")
    return text.replace("/", r"/\allowbreak{}")


def _formula(text: str) -> str:
    return typeset(text, _plain, r"\textit{%s}", r"\textsubscript{%s}", r"\textsuperscript{%s}")


def _step(step: Step) -> str:
    """A long line is broken before the numbers."""
    formula, numbers = (f"= {_formula(part)} " if part else "" for part in (step.formula, step.numbers))
    between = r"\newline " if numbers and len(step.formula + step.numbers + step.result) > 0.8 * _LINE else ""
    result = rf"\mbox{{= \textbf{{{_formula(step.result)}}}}}" + (f" ({_formula(step.remark)})" if step.remark else "")
    return rf"\step{{{_formula(step.symbol)}}}{{{formula}{between}{numbers}{result}}}{{{_plain(step.clause)}}}"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Each column is as wide as its longest text. The widest columns wrap if the line is too short."""
    lengths = [max(map(len, column)) + 3 for column in zip(header, *rows, strict=True)]
    most = max(lengths)
    while sum(min(length, most) for length in lengths) > _LINE:
        most -= 1
    widths = (rf"p{{\dimexpr{min(length, most) / _LINE:.2f}\linewidth-2\tabcolsep}}" for length in lengths)
    first, *others = (
        " & ".join(rf"\raggedright {_plain(cell)}" for cell in row) + r" \tabularnewline" for row in (header, *rows)
    )
    start = rf"\begin{{longtable}}[l]{{{''.join(widths)}}}"
    return "\n".join([start, r"\toprule", first, r"\midrule\endhead", *others, r"\bottomrule", r"\end{longtable}"])


def _verbatim(text: str) -> str:
    """LaTeX's own `verbatim` cannot set Greek letters. The blanks are kept, but a long line may break."""
    lines = (r"\mbox{}" + _plain(line).replace(" ", "\\ ") + r"\par" for line in text.splitlines())
    return "\n".join([r"{\ttfamily\scriptsize\setlength{\parskip}{0pt}", *lines, "}"])


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return rf"\{_HEADINGS[level]}*{{\raggedright {_plain(text)}}}"
        case Paragraph(text, has_symbols):
            return (_formula(text) if has_symbols else _plain(text)) + r"\par"
        case Verbatim(text):
            return _verbatim(text)
        case Listing(header, rows):
            return _table(header, rows)
        case Step():
            return _step(block)
    return "\n".join([r"\begin{center}", *as_picture(block), rf"\par {_plain(caption_of(block))}", r"\end{center}"])


def as_latex(blocks: Sequence[Block]) -> str:
    return "\n".join([_START, *map(_block, blocks), _END])
