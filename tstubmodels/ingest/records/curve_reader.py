"""Read measured curves, from one file for each specimen or from one file with all specimens."""

import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from tstubmodels.config.sections.series import Layout
from tstubmodels.core.declare.fields import KINDS, Array
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.records.blocks import LEAST_POINTS, Block, Channel, find_blocks
from tstubmodels.ingest.records.channels import Chosen, Found, Wanted, check_units, choose, column_of, entries_in
from tstubmodels.ingest.records.export import EMPTY, NUMBER, TEXT, Export, read_exports
from tstubmodels.ingest.specimens.headings import squeezed
from tstubmodels.ingest.specimens.values import tonne_force_of
from tstubmodels.ingest.text import numbers
from tstubmodels.ingest.text.units import NO_UNIT, factor, kind_of, meaning_taken

_MOST_BAD_CELLS = 1000
_TIMES = ("s", "sec", "ms", "min", "h")
_TOO_FEW_POINTS = f"a curve needs {LEAST_POINTS} points or more, with two values that both change. Check the file."


class Points(NamedTuple):
    """Deformation (x) and load (y), in the library's units. x is NaN where only the load was recorded."""

    x: Array
    y: Array
    notes: list[str]
    headings: tuple[str, str] = ("", "")
    further: Mapping[str, Array] = {}  # each further channel, as the mean of its columns


class _Part(NamedTuple):
    """The lines and columns of a block that may hold one specimen's curve."""

    block: Block
    lines: Array
    columns: list[int]

    @property
    def channels(self) -> dict[int, Channel]:
        return {column: self.block.channels[column] for column in self.columns}


class _Piece(NamedTuple):
    """The points of one part, and their rows in the file."""

    x: Array
    y: Array
    rows: Array
    further: Array  # a column for each further channel


def _whole(block: Block) -> _Part:
    # Leave out empty columns, such as the one after a delimiter at the end of each line.
    some = block.lines[:: max(len(block.lines) // 50, 1)]
    columns = [c for c in range(len(block.channels)) if (block.export.column(some, c)[0] != EMPTY).any()]
    return _Part(block, block.lines, columns)


def _named(texts: Iterable[str], names: Collection[str]) -> str:
    """The one specimen that these texts name. If both "A1" and "A1 bis" match, it is the longer name."""
    word = r"(?<![\w.-]){}(?![^\s_:,;)\]/])"
    found = {name for text in texts for name in names if name in text and re.search(word.format(re.escape(name)), text)}
    longest = [name for name in found if not any(name != other and name in other for other in found)]
    return longest[0] if len(longest) == 1 else ""


def _side_by_side(part: _Part, names: Collection[str]) -> dict[str, _Part]:
    channels = part.block.channels
    owners = {c: _named([channels[c].dataset], names) or _named(channels[c].names, names) for c in part.columns}
    if len(set(owners.values())) < 2:
        return {}
    shared = [column for column, owner in owners.items() if not owner and not channels[column].dataset]
    return {
        name: part._replace(columns=sorted([*shared, *(c for c, owner in owners.items() if owner == name)]))
        for name in dict.fromkeys(filter(None, owners.values()))
    }


def _has_datasets(part: _Part) -> bool:
    """Whether the same kind of column comes under several titles. A line such as "Specimen,A1" gives no such titles."""
    titles: dict[object, set[str]] = {}
    for channel in part.channels.values():
        titles.setdefault(channel.names[:1] if channel.names[:1] != (channel.dataset,) else channel.unit, set()).add(
            channel.dataset
        )
    return any(len(found - {""}) > 1 for found in titles.values())


def _by_name_column(part: _Part, names: Collection[str]) -> dict[str, _Part]:
    export = part.block.export
    for column in part.columns:
        lines = part.lines[export.widths[part.lines] > column]
        is_text = export.column(lines[:1], column)[0] == TEXT
        is_headed = bool({"specimen", "test", "name", "id"} & set(map(squeezed, part.block.channels[column].names)))
        if is_headed or is_text.any():
            texts = export.texts(lines, column)
            if found := [name for name in pd.unique(texts) if name in names]:
                return {name: part._replace(lines=lines[texts == name]) for name in found}
    return {}


def _divide(exports: Mapping[str, Export], names: Collection[str]) -> dict[str, list[_Part]]:
    """A shared file names its specimens in sheets, over columns, in a column, or above blocks."""
    parts: dict[str, list[_Part]] = {}
    for sheet, export in exports.items():
        of_sheet = sheet if sheet in names else _named([sheet], names)
        owner = of_sheet
        for block in find_blocks(export):
            whole = _whole(block)
            divided = {} if of_sheet else _side_by_side(whole, names) or _by_name_column(whole, names)
            if not divided and not of_sheet:
                # After a repeated header the same specimen continues. A new title starts another specimen.
                has_title = any(
                    sum(map(bool, cells)) == 1 or "specimen" in " ".join(cells).lower() for cells in block.preamble
                )
                owner = _named(itertools.chain(*block.preamble), names) or ("" if has_title else owner)
            for name, part in (divided or ({owner: whole} if owner else {})).items():
                parts.setdefault(name, []).append(part)
    return parts


class CurveReader:
    def __init__(self, layout: Layout, wanted: Wanted) -> None:
        self.layout, self.wanted = layout, wanted
        self.key, self.settings, self.axes, self.kinds, self.further = wanted
        self.tonne_force = tonne_force_of(layout, Path(self.settings.files))

    def _exports(self, path: Path, names: Iterable[str]) -> dict[str, Export]:
        exports = read_exports(path, self.layout.encoding, self.layout.decimal)
        if self.settings.sheet is None or "" in exports:
            return exports
        wanted = {self.settings.sheet.replace("{specimen}", name): name for name in names}
        by_specimen = "{specimen}" in self.settings.sheet
        if not set(wanted) & set(exports):
            raise InputError(f"{path}: no sheet '{self.settings.sheet}'. {suggest(self.settings.sheet, exports)}")
        return {wanted[sheet] if by_specimen else sheet: export for sheet, export in exports.items() if sheet in wanted}

    def _column(self, path: Path, part: _Part, column: int, unit: str, name: str, kind: str) -> Array:
        export = part.block.export
        kinds, values = export.column(part.lines, column)
        try:
            values = values * factor(unit, kind, self.tonne_force)
        except ValueError as error:
            raise InputError(f"{path}, row {part.block.header_row}, field {name}: {error}.") from None
        errors = []
        for i in np.flatnonzero((kinds != NUMBER) & (kinds != EMPTY)):
            cell = export.cells(part.lines[i])[column]
            try:
                if not numbers.is_missing(cell):
                    value, own_unit = numbers.parse(cell, export.mark, export.stated)
                    values[i] = value * factor(own_unit or unit, kind, self.tonne_force)
            except ValueError as error:
                errors.append(f"{path}, row {export.rows[part.lines[i]]}, field {name}: {error}.")
                if len(errors) == _MOST_BAD_CELLS:
                    break
        if errors:
            raise InputError(*errors)
        return values

    def _refuse_shifted(self, path: Path, part: _Part) -> None:
        """An extra word in a line is a comment. An extra number may have moved the others to wrong columns."""
        export, width = part.block.export, len(part.block.channels)
        headed = max((len(cells) for cells in part.block.preamble[-2:] if len(cells) > 1), default=width)
        longer = part.lines[export.column(part.lines, min(width, headed))[0] == NUMBER]
        if len(longer) and headed <= width and (headed == width or export.delimiter == ","):
            remedy = "Name every column" + (", or quote the decimal commas" if export.delimiter == "," else "")
            raise InputError(
                *(f"{path}, row {row}: more numbers than columns. {remedy}." for row in export.rows[longer[:100]])
            )

    def _clear_parts(self, path: Path, parts: list[_Part]) -> list[tuple[_Part, Chosen]]:
        """The parts whose columns are found in the most certain way. A few lines of results do not decide the way."""
        in_file = set().union(*(entries_in(self.settings.columns, part.channels) for part in parts))
        choices = [(part, choose(part.channels, self.wanted, in_file)) for part in parts]
        clear = [(part, chosen) for part, chosen in choices if chosen]
        longest = max(parts, key=lambda part: len(part.lines))
        long_enough = min(len(longest.lines) / 2, 10 * LEAST_POINTS)
        ways = [
            chosen.found
            for part, chosen in clear
            if len(part.lines) >= (LEAST_POINTS if chosen.found == Found.BY_NAME else long_enough)
        ]
        if not ways:
            raise InputError(f"{path}, row {longest.block.header_row}: {self._not_clear(longest)}")
        return [(part, chosen) for part, chosen in clear if chosen.found == min(ways)]

    def _channel(self, path: Path, part: _Part, name: str) -> Array:
        kind, entries = self.further[name]
        try:
            columns = [column_of(entry, part.channels) for entry in entries]
        except ValueError as error:
            raise InputError(f"{path}, row {part.block.header_row}, config `curves.channels`: {error}.") from None
        return np.mean([self._column(path, part, *column, name, kind) for column in columns], axis=0)

    def _piece(self, path: Path, part: _Part, chosen: Chosen) -> _Piece:
        self._refuse_shifted(path, part)
        x = _averaged(
            path, np.array([self._column(path, part, *column, self.axes[0], self.kinds[0]) for column in chosen.x])
        )
        y = self._column(path, part, *chosen.y[0], self.axes[1], self.kinds[1])
        further = np.reshape([self._channel(path, part, name) for name in self.further], (-1, len(y))).T
        whole = np.isfinite(y)
        return _Piece(x[whole], y[whole], part.block.export.rows[part.lines[whole]], further[whole])

    def _notes(self, path: Path, part: _Part, chosen: Chosen) -> list[str]:
        try:
            notes = check_units(chosen, part.channels, self.wanted)
        except ValueError as error:
            raise InputError(f"{path}, row {part.block.header_row}: {error}.") from None
        headed = max((len(cells) for cells in part.block.preamble[-2:] if len(cells) > 1), default=0)
        if 0 < headed <= part.columns[-1] and part.block.export.delimiter != " " and chosen.found != Found.BY_ORDER:
            notes.append("the header has fewer names than there are columns, so the names are counted from the left")
        return [*notes, *filter(None, [meaning_taken(chosen.y[0][1], self.tonne_force)])]

    def _points(self, path: Path, parts: list[_Part]) -> Points:
        """The points of the longest block whose columns are clear, and of other blocks with the same header."""
        clear = self._clear_parts(path, parts)
        main, main_columns = max(clear, key=lambda choice: len(choice[0].lines))
        notes = self._notes(path, main, main_columns)
        pieces = []
        for part, chosen in clear:
            is_short = len(part.lines) < LEAST_POINTS
            is_closing = is_short and not any(channel.names for channel in part.block.channels)
            if part is main or (part.block.has_layout_of(main.block) and not is_closing):
                pieces.append(self._piece(path, part, chosen))
            elif not is_short and _starts_unloaded(self._piece(path, part, chosen).y):
                raise InputError(_several_curves(path, [(main, main_columns), (part, chosen)], self.key))
        notes += _unused_continuations(parts, main, main_columns.y[0][0])
        x, y, rows, further = map(np.concatenate, zip(*pieces, strict=True))
        is_whole = np.isfinite(x)
        if is_whole.sum() < LEAST_POINTS or not (np.ptp(x[is_whole]) and np.ptp(y)):
            raise InputError(f"{path}: {_TOO_FEW_POINTS}")
        if restart := _restart(x[is_whole], y[is_whole], rows := rows[is_whole]):
            raise InputError(
                f"{path}, row {rows[restart]}: the file holds two curves or more, because the {self.axes[0]} starts "
                "again here. Keep one curve in the file. (Abaqus appends to an existing report by default.)"
            )
        of_x, of_y = (" ".join(main.channels[columns[0][0]].names[::-1]) for columns in main_columns[:2])
        return Points(x, y, notes, (of_x, of_y), dict(zip(self.further, further.T, strict=True)))

    def _not_clear(self, part: _Part) -> str:
        x, y = (KINDS[kind][1] or "%" for kind in self.kinds)
        units = [channel.unit for channel in part.channels.values()]
        if self.kinds[1] == "stress" and "stress" not in map(kind_of, units) and "force" in map(kind_of, units):
            return f"the file has a load, but no stress. Give the coupon's area, as in `{self.key}.area: 200 mm^2`."
        entries, names = self.settings.columns, [c.names[0] for c in part.channels.values() if c.names]
        if names and (absent := [entry for entry in entries if entry not in entries_in(entries, part.channels)]):
            return (
                f"no column is named '{absent[0]}', as `{self.key}.columns` asks. The headings are: "
                f"{', '.join(names)}. Name two of them, or give one entry for every column, in their order."
            )
        unknown = [unit for unit in units if unit not in (*NO_UNIT, *_TIMES) and not kind_of(unit)]
        hint = f" These are not understood as units of either: {', '.join(unknown[:5])}." if unknown else ""
        return (
            f"the columns of {self.axes[0]} and {self.axes[1]} are not clear. Give each a unit in the header, or name "
            f'them in `{self.key}.columns`, as in ["Gauge [{x}]", "Channel 2 [{y}]"] or "column C [{y}]". '
            f"For the mean of several gauges, set `{self.key}.average`.{hint}"
        )

    def of_one(self, path: Path, name: str) -> Points:
        exports = self._exports(path, [name])
        by_sheet = {sheet: [_whole(block) for block in find_blocks(export)] for sheet, export in exports.items()}
        with_data = {
            sheet: parts for sheet, parts in by_sheet.items() if any(len(p.lines) >= LEAST_POINTS for p in parts)
        }
        if not with_data:
            raise InputError(f"{path}: {_TOO_FEW_POINTS}")
        if len(with_data) > 1 and name not in with_data:
            raise InputError(
                f"{path}: the sheets {', '.join(with_data)} all hold numbers. Choose one with `{self.key}.sheet`."
            )
        parts = with_data.get(name) or next(iter(with_data.values()))
        own = [_side_by_side(p, [name]).get(name, p) if _has_datasets(p) else p for p in parts]
        return self._points(path, own)

    def of_many(self, path: Path, names: Collection[str]) -> dict[str, Callable[[], Points]]:
        """For each specimen that the file names, a function that gives its curve or raises its errors."""
        divided = _divide(self._exports(path, names), names)
        return {name: partial(self._points, path, parts) for name, parts in divided.items()}


def _starts_unloaded(load: Array) -> bool:
    """True for a curve of its own; false for a table of results, or for a later stage of the same test."""
    return len(load) >= LEAST_POINTS and abs(load[0]) < 0.5 * np.abs(load).max()


def _unused_continuations(parts: list[_Part], main: _Part, load_column: int) -> Iterator[str]:
    """A note for each later block that has another header, but starts under load as if the test went on."""
    for part in parts:
        is_later = part.lines[0] > main.lines[-1] and len(part.lines) >= LEAST_POINTS and part.columns == main.columns
        if is_later and not part.block.has_layout_of(main.block):
            load = part.block.export.column(part.lines, load_column)[1]
            if not _starts_unloaded(np.nan_to_num(load)):
                yield f"the data under row {part.block.header_row} have another header, and are not used"


def _several_curves(path: Path, choices: list[tuple[_Part, Chosen]], key: str) -> str:
    names = {part.block.header_row: " ".join(part.channels[chosen.y[0][0]].names[:1]) for part, chosen in choices}
    listed = " and ".join(f"'{names[row]}' in row {row}" for row in sorted(names))
    return f"{path}: the file holds two curves or more: {listed}. Name the columns of one in `{key}.columns`."


def _restart(x: Array, y: Array, rows: Array) -> int:
    """The index at which a second curve begins, or 0. There, after a header or a gap, x jumps back to its start."""
    steps, row_steps = np.abs(np.diff(x)), np.diff(rows)
    is_break = row_steps > np.median(row_steps)
    is_jump = is_break & (steps > 1.5 * steps[~is_break].max()) & (np.abs(x[1:] - x[0]) < 0.25 * steps)
    return next((int(i) + 1 for i in np.flatnonzero(is_jump) if _starts_unloaded(y[i + 1 :])), 0)


def _averaged(path: Path, gauges: Array) -> Array:
    if len(gauges) == 1:
        return gauges[0]
    travel = np.nan_to_num(gauges - gauges[:, :1]).sum(axis=1)
    if travel.min() < -0.2 * travel.max() < 0:
        raise InputError(f"{path}: the gauges to average move in opposite directions. Change the sign of one.")
    return gauges.mean(axis=0)
