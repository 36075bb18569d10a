"""Find the blocks of data in an exported file, and read the header of each block. `find_blocks` has the steps."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.ingest.records.aligned import column_spans, header_cells
from tstubmodels.ingest.records.export import TEXT, Export
from tstubmodels.ingest.specimens.headings import split_heading, unit_endings, with_factor
from tstubmodels.ingest.specimens.sheet import is_summary
from tstubmodels.ingest.text.cells import cell_at
from tstubmodels.ingest.text.units import is_multiplier, kind_of, normalised

LEAST_POINTS = 5
_MOST_HEADER_LINES = 60
_SYMBOLS = ("t", "T", "k")  # in "Time t" or "Stiffness k", these are not the tonne or the kip
_LABEL = re.compile(r"\b(specimen|sample|test|name|id|date|operator|material|probe|[eé]prouvette)\b")
_COMMENT_MARKS = ("#", "//", "%")


class Channel(NamedTuple):
    """A column of a block."""

    names: tuple[str, ...]  # the texts above the column, without units, the nearest first
    unit: str
    dataset: str  # a title over several columns


@dataclass
class Block:
    export: Export
    lines: Array
    channels: list[Channel]
    preamble: list[list[str]]  # the lines of text above the data
    header_row: int

    def has_layout_of(self, other: "Block") -> bool:
        def layout(block: Block) -> list[tuple[tuple[str, ...], str]]:
            return [(channel.names[:1], channel.unit) for channel in block.channels if channel.names or channel.unit]

        return layout(self) == layout(other)


def name_and_unit(text: str) -> tuple[str, str]:
    """Split "Load [kN]", "Load_kN", "Load/kN" or "kN". A setting such as "50 mm" is not split."""
    is_setting = text[:1].isdigit() and not normalised(text).startswith("10^") and not split_heading(text)[1]
    if not text or is_setting or "=" in text:
        return text, ""
    if kind_of(text):
        return "", text
    name, unit = split_heading(text)
    if unit and not is_multiplier(unit):
        return name, unit
    for start, ending in reversed(unit_endings(name)):
        if kind_of(ending) and ending not in _SYMBOLS and not ending[0].isdigit():
            return start, with_factor(ending, unit)
    return name, unit


def _runs_of_data(export: Export) -> list[Array]:
    """Step 1. Consecutive lines with two numbers or more. Text such as "Paused" ends a run; an empty line does not."""
    filled = np.flatnonzero(~export.is_blank)
    is_data = export.numeric_cells[filled] > 1
    # After a gauge is removed, the lines of a file with two columns have only one number.
    has_one = (export.numeric_cells[filled] == 1) & (export.text_cells[filled] == 0) & (export.widths[filled] > 1)
    edges = np.flatnonzero(np.diff(has_one, prepend=False, append=False))
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        is_data[start:end] = end - start >= 3 and start > 0 and is_data[start - 1]
    starts_with_text = np.flatnonzero(is_data & (export.column(filled, 0)[0] == TEXT))
    if len(starts_with_text) < 1000:  # more would be a column of names or times
        is_data[[i for i in starts_with_text if export.cells(filled[i])[0].startswith(_COMMENT_MARKS)]] = False
    if export.delimiter == " " and is_data.any():  # "TIME  12 UY  12 FY" has two numbers, but too many words
        has_many_words = export.text_cells[filled] > np.median(export.text_cells[filled[is_data]]) + 1
        is_data &= ~(has_many_words & np.any([export.column(filled, c)[0] == TEXT for c in (0, 1)], axis=0))
    edges = np.flatnonzero(np.diff(is_data, prepend=False, append=False))
    return [filled[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _without_summaries(export: Export, lines: Array) -> Array:
    """Step 2. Remove lines such as "Max,205.5,20" from both ends: they have a word where the data have a number."""
    data = np.flatnonzero(export.column(lines, 0)[0] != TEXT)
    if len(lines) < 2 * LEAST_POINTS or len(data) < len(lines) / 2:
        return lines
    return lines[data[0] : data[-1] + 1]


def _is_damaged_point(export: Export, line: int, width: int) -> bool:
    """Step 3. Beside the data, "0.5,OVER" or "0.5," is a point with a bad cell, and not part of a header."""
    is_next_to_data = np.count_nonzero(export.numeric_cells[max(line - 1, 0) : line + 2]) > 1
    has_one_number = export.numeric_cells[line] == 1 and export.widths[line] == width
    if not (has_one_number and is_next_to_data):
        return False
    first = export.cells(line)[0]
    return not first.startswith(_COMMENT_MARKS) and not is_summary(first)


def _is_setting(export: Export, line: int, below: list[int]) -> bool:
    """Whether this line, such as "Specimen,A1" or "Width,100,mm", is no part of the header that follows it."""
    cells = export.cells(line)
    label, *values = filled = [cell for cell in cells if cell]
    is_pair = filled == cells[: len(filled)] and (len(values) == 1 or (len(values) == 2 and kind_of(values[1])))
    has_names_below = any(
        name_and_unit(cell)[0] for other in below if export.widths[other] > 1 for cell in export.cells(other)
    )
    is_apart = bool(below) and below[0] > line + 1
    is_labelled = label.endswith((":", "=")) or _LABEL.search(label.lower()) or export.numeric_cells[line] == 1
    has_units_below = any(name_and_unit(cell)[1] for other in below for cell in export.cells(other))
    return bool(
        has_names_below
        and ((is_pair and is_labelled) or (is_apart and has_units_below and len(filled) > 1 and is_pair))
    )


def _header_rows(export: Export, text_lines: list[int], data_lines: Array, width: int) -> list[list[str]]:
    """Step 4. Split the text above the data into cells, one for each column. Titles are left out."""
    if export.delimiter != " ":
        rows = [
            export.cells(line)
            for i, line in enumerate(text_lines)
            if not _is_setting(export, line, text_lines[i + 1 :])
        ]
        return [[first if kind_of(first) else first.lstrip("#% "), *rest] for first, *rest in rows if rest]
    # A last column of remarks, such as "ok", needs no name.
    while width > 2 and (export.column(data_lines[:50], width - 1)[0] == TEXT).all():
        if any(header_cells(export.text(line), [], width) for line in text_lines[-2:]):
            break
        width -= 1
    spans = column_spans(export, data_lines, width)
    return [cells for line in text_lines if (cells := header_cells(export.text(line), spans, width))]


def _read_header(header: list[list[str]], width: int) -> list[Channel]:
    """Step 5. The names, the unit and the dataset of each column. Only the names or the units need to be there.

    Test A1,     ,Test A2,         datasets: each title also covers the empty cells on its right
    Stroke ,Force,Stroke ,Force    names
    mm     ,kN   ,mm     ,kN       units, which may also stand beside the names
    """
    nearest_first = header[::-1]
    rows = [[name_and_unit(str(cell_at(cells, column))) for column in range(width)] for cells in nearest_first]
    if not rows:
        return [Channel((), "", "")] * width
    unit_row = max(rows, key=lambda row: sum(kind_of(unit) is not None for _, unit in row))
    unit_row_at = rows.index(unit_row) if any(unit for _, unit in unit_row) else 0
    if any(name and unit for name, unit in unit_row):  # beside "F [kN]", a lone t is the time
        unit_row[:] = [(unit, "") if not name and unit in _SYMBOLS else (name, unit) for name, unit in unit_row]
    channels, dataset = [], ""
    for column, (name_beside_unit, unit) in enumerate(unit_row):
        names = tuple(name for row in rows[: unit_row_at + 4] if (name := row[column][0]) not in ("", "-"))
        title_row_at = unit_row_at + (1 if name_beside_unit or not unit else 2)
        if title_row_at < len(rows):
            dataset = rows[title_row_at][column][0] or rows[title_row_at][column][1] or dataset
        factors = [row[column][1] for row in rows[: unit_row_at + 2] if row is not unit_row]
        channels.append(Channel(names, with_factor(unit, next(filter(is_multiplier, factors), "")), dataset))
    return channels


def _has_the_columns_of(block: Block, before: Block) -> bool:
    """Step 6. Data go on without a new header after "# paused", or after a remark such as "Rate changed"."""
    has_headings = sum(bool(channel.names or channel.unit) for channel in block.channels) > 1
    has_units = any(channel.unit for channel in block.channels)
    # Where blanks separate the cells, step 4 has already left out remarks.
    fills_the_row = has_headings and (block.export.delimiter == " " or len(block.preamble[-1]) >= len(block.channels))
    has_header = has_headings and (has_units or fills_the_row)
    return not has_header and abs(len(before.channels) - len(block.channels)) <= 1 and len(before.lines) > 1


def _block_of(export: Export, run: Array, start: int) -> Block:
    """A run of data, with the text between the line `start` and the run as its header."""
    lines = _without_summaries(export, run)
    width = int(np.median(export.widths[lines]))
    end = lines[0] if export.delimiter == " " else run[0]  # there, a header such as "X  1  2" looks like a summary
    above = [line for line in range(max(start, end - _MOST_HEADER_LINES), end) if not export.is_blank[line]]
    # A line with one number is a setting if a header follows it.
    last_text = max((line for line in above if not export.numeric_cells[line] and export.widths[line] > 1), default=-1)
    damaged = [line for line in above if line > last_text and _is_damaged_point(export, line, width)]
    text_lines = [line for line in above if line not in damaged]
    channels = _read_header(_header_rows(export, text_lines, lines, width), width)
    lines = np.concatenate([np.array(damaged, dtype=int), lines])
    preamble = [export.cells(line) for line in text_lines]
    header_row = int(export.rows[text_lines[-1] if text_lines else lines[0]])
    return Block(export, lines, channels, preamble, header_row)


def find_blocks(export: Export) -> list[Block]:
    blocks: list[Block] = []
    start = 0
    for run in _runs_of_data(export):
        block, start = _block_of(export, run, start), run[-1] + 1
        if blocks and _has_the_columns_of(block, blocks[-1]):
            if all(cells[0].startswith(_COMMENT_MARKS) for cells in block.preamble):
                blocks[-1].lines = np.concatenate([blocks[-1].lines, block.lines])
                continue
            if len(block.lines) >= LEAST_POINTS:  # fewer lines are results at the end of the file
                block.channels = blocks[-1].channels
        blocks.append(block)
    return blocks
