"""Choose a block's columns of deformation and load. They are never guessed."""

import re
from collections.abc import Collection, Mapping
from enum import IntEnum
from typing import NamedTuple

from tstubmodels.config.sections.series import Coupons, Curves
from tstubmodels.ingest.records.blocks import Channel, name_and_unit
from tstubmodels.ingest.specimens.headings import split_heading, squeezed
from tstubmodels.ingest.text.cells import column_letter
from tstubmodels.ingest.text.units import NO_UNIT, is_multiplier, is_unit_of, kind_of, same_unit

Columns = list[tuple[int, str]]  # the index and the unit of each
_ROTATION = "rot|drift|theta|phi|[θφϕ]"
_STRAIN = r"strain|\beps|[εϵ]|dehnung|allongement|d[eé]forma|应变|^e$"
TRUE = r"true|wahr|vrai|真|\blog|cauchy|hencky"
_OTHER_MEASURE = r"plastic|transverse|lateral|rate"
_WORDS_OF = {"load": r"\b(load|force|kraft|moment)\b", "deformation": r"\b(disp\w*|stroke|travel|lvdt|weg|rotation)\b"}


class Found(IntEnum):
    """How the columns were found, the most certain way first."""

    BY_NAME = 0
    BY_PART_OF_NAME = 1
    BY_ORDER = 2  # `columns` has an entry for every column
    BY_UNITS = 3  # in the file's own header


class Wanted(NamedTuple):
    """The two columns to read from a record."""

    key: str  # the section of the config that has the settings
    settings: Curves | Coupons
    names: tuple[str, str]
    kinds: tuple[str, str]
    further: Mapping[str, tuple[str, list[str]]] = {}  # a channel → its kind, and the entries of its columns


class Chosen(NamedTuple):
    x: Columns
    y: Columns
    found: Found


def _spellings(channel: Channel) -> list[str]:
    """A name may continue over several rows of the header, and may follow the title of its dataset."""
    over_rows = [" ".join(channel.names[top::-1]) for top in range(1, len(channel.names))]
    return [*channel.names, *over_rows, *(f"{channel.dataset} {name}" for name in channel.names or ("",))]


def columns_named(entry: str, channels: Mapping[int, Channel]) -> list[int]:
    """The columns that an entry of `columns` names: by heading, by dataset and heading, or by letter."""
    for name in filter(None, (split_heading(entry)[0], name_and_unit(entry)[0])):
        for spelt in (str, squeezed):
            if found := [c for c, channel in channels.items() if spelt(name) in map(spelt, _spellings(channel))]:
                return found
    return [column for column in channels if split_heading(entry)[0] == f"column {column_letter(column)}"]


def _columns_with_word(entry: str, channels: Mapping[int, Channel]) -> list[int]:
    """The entry "RF2" names the column "RF:RF2 PI: ASSEMBLY N: 1"."""
    word = re.compile(rf"(?<![^\s:_.-]){re.escape(split_heading(entry)[0])}(?![^\s:_.-])", re.IGNORECASE)
    return [column for column, channel in channels.items() if any(map(word.search, channel.names))]


def column_of(entry: str, channels: Mapping[int, Channel]) -> tuple[int, str]:
    """The one column that an entry names, and its unit. Raises ValueError."""
    found, unit = columns_named(entry, channels) or _columns_with_word(entry, channels), split_heading(entry)[1]
    if len(found) != 1:
        headings = ", ".join(channel.names[0] for channel in channels.values() if channel.names)
        raise ValueError(f"{len(found) or 'no'} columns are named '{entry}'. The headings are: {headings}")
    own = channels[found[0]].unit
    if unit and kind_of(own) and not same_unit(unit, own, str(kind_of(own))):
        raise ValueError(f"'{entry}' has the unit '{own}' in the file. Correct one of the two")
    return found[0], unit or own


def entries_in(entries: list[str], channels: Mapping[int, Channel]) -> set[str]:
    return {entry for entry in entries if columns_named(entry, channels) or _columns_with_word(entry, channels)}


def _options(channels: Mapping[int, Channel], entries: list[str], in_file: Collection[str]) -> dict[Found, Columns]:
    units = [split_heading(entry)[1] or name_and_unit(entry)[1] for entry in entries]
    exact = [columns_named(entry, channels) for entry in entries]
    loose = [found or _columns_with_word(entry, channels) for entry, found in zip(entries, exact, strict=True)]
    options = {}
    for how, matches in ((Found.BY_NAME, exact), (Found.BY_PART_OF_NAME, loose)):
        named = [(found[0], unit) for found, unit in zip(matches, units, strict=True) if len(found) == 1]
        options[how] = [(column, unit or channels[column].unit) for column, unit in named]
    if any(entry in in_file and not found for entry, found in zip(entries, loose, strict=True)):
        return options  # the entry names a column of another block, so this block is not meant
    if len(entries) == len(channels) and all(c in found or not found for c, found in zip(channels, loose, strict=True)):
        options[Found.BY_ORDER] = list(zip(channels, units, strict=True))
    return options if entries else {Found.BY_UNITS: [(column, channel.unit) for column, channel in channels.items()]}


def _is_named(channel: Channel, pattern: str) -> bool:
    return bool(re.search(pattern, " ".join(channel.names).lower()))


def _strains(columns: Columns, channels: Mapping[int, Channel], found: Found | None) -> Columns:
    """A strain needs no unit, so a column without one counts if it is named as a strain or in the config."""
    suitable = [(c, unit) for c, unit in columns if unit in NO_UNIT or is_unit_of(unit, "ratio")]
    named = [(c, unit) for c, unit in suitable if _is_named(channels[c], _STRAIN)]
    with_unit = [(c, unit) for c, unit in suitable if unit not in NO_UNIT]
    return (named or with_unit) if found in (Found.BY_UNITS, None) else (with_unit or named or suitable)


def _of_kind(columns: Columns, kind: str, channels: Mapping[int, Channel], found: Found | None) -> Columns:
    """A column in % may be a rotation, but not if it is a strain or if another column has a unit of angle."""
    if kind in ("ratio", "stress") and found == Found.BY_UNITS:
        columns = [(column, unit) for column, unit in columns if not _is_named(channels[column], _OTHER_MEASURE)]
        if engineering := _of_kind([c for c in columns if not _is_named(channels[c[0]], TRUE)], kind, channels, None):
            return engineering
    if kind == "ratio":
        return _strains(columns, channels, found)
    suitable = [(column, unit) for column, unit in columns if is_unit_of(unit, kind)]
    if found != Found.BY_UNITS:
        return suitable
    rotations = [(column, unit) for column, unit in suitable if _is_named(channels[column], _ROTATION)]
    return [(column, unit) for column, unit in suitable if unit not in ("%", "‰")] or rotations


def _are_swapped(x: Columns, y: Columns, channels: Mapping[int, Channel]) -> bool:
    """Whether the headings contradict the order of the entries."""
    words = (_WORDS_OF["load"], _WORDS_OF["deformation"])
    names = [" ".join(channels[column].names[:1]).lower().replace("_", " ") for column, _ in (*x[:1], *y[:1])]
    return any(
        re.search(wrong, name) and not re.search(right, name)
        for name, wrong, right in zip(names, words, words[::-1], strict=False)
    )


def choose(channels: Mapping[int, Channel], wanted: Wanted, in_file: Collection[str]) -> Chosen | None:
    """`in_file` are the entries of `columns` that name a column in any block of the file."""
    for entry in (entry for _, entries in wanted.further.values() for entry in entries):
        taken = columns_named(entry, channels) or _columns_with_word(entry, channels)
        is_every_column_listed = len(wanted.settings.columns) == len(channels)
        channels = {c: channel for c, channel in channels.items() if c not in taken or is_every_column_listed}
    for found, columns in _options(channels, wanted.settings.columns, in_file).items():
        x, y = (_of_kind(columns, kind, channels, found) for kind in wanted.kinds)
        if found == Found.BY_ORDER and _are_swapped(x, y, channels):
            continue
        if len(y) == 1 and (len(x) == 1 or (wanted.settings.average and len(x) > 1)):
            return Chosen(x, y, found)
    return None


def check_units(chosen: Chosen, channels: Mapping[int, Channel], wanted: Wanted) -> list[str]:
    """Notes on what the config and the header say differently. Raises ValueError if their units contradict."""
    notes, key = [], f"`{wanted.key}.columns`"
    for kind, columns in zip(wanted.kinds, (chosen.x, chosen.y), strict=True):
        for column, unit in columns:
            own = channels[column].unit
            if own in NO_UNIT or same_unit(unit, own, kind):
                continue
            if kind_of(own) and not is_multiplier(own):
                raise ValueError(
                    f"column {column_letter(column)} has the unit '{own}' in the file, but '{unit}' in "
                    f"{key}. Correct one of the two"
                )
            notes.append(f"'{own}' in the header is not used; the values are read in {unit}, as {key} says")
    return notes
