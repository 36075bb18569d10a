"""Decide which column of a table holds which field."""

import re
from collections.abc import Mapping

from tstubmodels.config.sections.series import Layout
from tstubmodels.core.errors import closest, suggest
from tstubmodels.ingest.specimens.headings import IGNORE, Headings, split_heading, squeezed, unit_endings, with_factor
from tstubmodels.ingest.specimens.sheet import Heading
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.text.cells import column_letter
from tstubmodels.ingest.text.units import NO_UNIT, is_multiplier, is_unit_of, kind_of, normalised, same_unit


def _name_and_units(heading: Heading, headings: Headings) -> tuple[str, str, str]:
    """The column's name, the unit beside the name, and the unit in a row below the name."""
    name, unit = headings.split(heading.own)
    below = [heading.unit, *(split_heading(text)[1] for text in heading.below)]
    factor = next(filter(is_multiplier, [unit, *below]), "")
    unit, *below = ("" if is_multiplier(text) else text for text in (unit, *below))
    lower = next(filter(None, below), "")
    if not lower:
        return name, with_factor(unit, factor), ""
    return name, unit and with_factor(unit, factor), with_factor(lower, factor)


def _addresses(heading: Heading, headings: Headings) -> list[str]:
    """The ways in which `columns` can name this column."""
    own = [heading.own, headings.split(heading.own)[0]]
    below = [form for text in heading.below for form in (text, split_heading(text)[0])]
    grouped = [f"{title} {text}" for title in (heading.group, *heading.above) if title for text in own]
    return [*own, *below, *grouped, *(f"{heading.own} {text}" for text in below)]


def _addressed(key: str, name: str, header: list[Heading], headings: Headings) -> list[int]:
    """The columns that a key of `columns` means. The exact spelling wins, so that mapping Fu leaves fu alone."""
    addresses = [_addresses(heading, headings) for heading in header]
    letter = key.removeprefix("column ").removeprefix("Column ")
    by_letter = [column for column in range(len(header)) if column_letter(column) == letter]
    found = [column for column, known in enumerate(addresses) if key in known] or [
        column
        for column, known in enumerate(addresses)
        if squeezed(key) in map(squeezed, known) and not (by_letter and known[1] in headings.fields)
    ]
    if len(found) > 1 and name in headings.fields:
        units = [_name_and_units(header[column], headings) for column in found]
        suitable = [c for c, (_, unit, below) in zip(found, units, strict=True) if headings.suits(name, unit or below)]
        return suitable or found
    return found or by_letter


def _mapped(table: Table, column_map: Mapping[str, str], headings: Headings) -> dict[int, str]:
    mapped: dict[int, str] = {}
    for key, name in column_map.items():
        columns = _addressed(key, name, table.sheet.header, headings)
        if not columns:
            remedy = suggest(key, [heading.own for heading in table.sheet.header if heading.own])
            table.errors.append(f"{table.place(None)}: no column '{key}' for `columns`. {remedy}")
        mapped |= dict.fromkeys(columns, name)
    return mapped


def _meant(table: Table, heading: Heading, headings: Headings) -> str:
    """The field that a heading names by itself, or with its group."""
    name, unit, below = _name_and_units(heading, headings)
    unit = unit or below
    group = heading.group.removesuffix("s")
    in_group = headings.by_phrase(f"{group} {name}", unit) if heading.text and group else ""
    plain = headings.named(name, unit)
    if in_group and in_group != plain:
        is_repeated = sum(other.own == heading.own for other in table.sheet.header) > 1
        if heading.group_is_closed or is_repeated:
            return in_group
        if plain:
            table.unused[heading.own] = f", because it may be {plain} or, under '{heading.group}', {in_group}."
        return ""
    for text in heading.below:
        lower = split_heading(text)[0]
        joined = f"{name.removesuffix('s')} {lower}"
        if found := headings.by_phrase(joined, unit) or headings.named(f"{name} {lower}", unit):
            return found
        if found := headings.named(lower, unit):
            return found
    return plain


def _claim(table: Table, column: int, name: str, headings: Headings) -> None:
    header = table.sheet.header
    if name in table.columns:
        first = table.columns[name]
        is_merged = header[first] == header[column] and table.cells(name) == table.sheet.column(column)
        if not is_merged:
            table.errors.append(
                f"{table.place(None, name)}: two columns, '{header[first].own}' and '{header[column].own}', give this "
                f"field. Remove one, or map one with `columns`, as in {{column {column_letter(column)}: ignore}}."
            )
        return
    _, unit, below = _name_and_units(header[column], headings)
    table.columns[name], table.units[name] = column, unit or below
    if unit not in NO_UNIT and below not in NO_UNIT and not same_unit(unit, below, headings.fields[name].kind):
        table.errors.append(f"{table.place(None, name)}: two units, '{unit}' and '{below}'. Remove one.")


def _runs_of_words(text: str) -> list[str]:
    """Consecutive words joined together, the longest runs first: "f_y web" gives fyweb, fy, yweb, f, y and web."""
    words = re.findall(r"[^\W_]+", normalised(text).replace("σ", "sigma").lower())[:12]
    sizes = range(len(words), 0, -1)
    return ["".join(words[start : start + size]) for size in sizes for start in range(len(words) - size + 1)]


def _resembled(text: str, unit_below: str, headings: Headings, words: Mapping[str, str]) -> list[str]:
    """The fields that an unused heading may mean: "f_y measured", "fyMPa" and "Yield stress" all resemble f_y."""
    name, unit = split_heading(text)
    if not unit:
        name, unit = next(((start, end) for start, end in unit_endings(text)[::-1] if kind_of(end)), (text, unit_below))

    def may_mean(key: str, field: str) -> bool:
        kind = headings.fields[field].kind
        if kind in ("text", "choice"):  # a word such as "bolt" is in too many headings to count as a part
            return kind == "choice" and key == squeezed(name)
        return is_unit_of(unit, kind) or (len(key) > 1 and (field == name or kind_of(unit) is None))

    by_words = [
        field
        for key in _runs_of_words(text)
        for field in (*headings.similar.get(key, []), headings.phrases.get(key, ""), words.get(key, ""))
        if field in headings.fields and may_mean(key, field)
    ]
    whole = squeezed(text)
    endings = {field: whole[len(squeezed(field)) :] for field in headings.fields if whole.startswith(squeezed(field))}
    return by_words + [f for f, end in endings.items() if len(end) > 1 and is_unit_of(end, headings.fields[f].kind)]


def _hint(table: Table, heading: Heading, layout: Layout, headings: Headings, words: Mapping[str, str]) -> str:
    """Continues the sentence "column ... is not used", if the heading resembles a field."""
    name, unit, below = _name_and_units(heading, headings)
    free = set(headings.fields) - {*table.columns, *layout.constants}
    misspelt = closest(name, set(headings.fields) - set(table.columns), cutoff=0.8)
    resembled = _resembled(heading.own, below, headings, {key: f for key, f in words.items() if f in free})
    meant = [misspelt] if misspelt and headings.suits(misspelt, unit or below) else []
    meant += [field for field in resembled[:1] if field in free]
    if meant:
        return f". Did you mean '{meant[-1]}'?"
    is_taken = resembled and len(resembled[0]) > 1
    return f"; {resembled[0]} is taken from another column or from `constants`." if is_taken else ""


def _is_ratio(heading: Heading, names: list[str], header: list[Heading]) -> bool:
    """Beside a column for t_f, "t_f/m" is the ratio of two fields, and not t_f in metres."""
    above, _, below = (part.strip() for part in heading.own.partition("/"))
    return below in names and any(name == above and other != heading for name, other in zip(names, header, strict=True))


def map_columns(table: Table, layout: Layout, headings: Headings, words: Mapping[str, str]) -> None:
    """`words` are headings that usually mean a field. They only give warnings."""
    header, mapped = table.sheet.header, _mapped(table, layout.columns, headings)
    names = [mapped.get(column) or _meant(table, heading, headings) for column, heading in enumerate(header)]
    usual = {re.sub(r"\W", "", squeezed(phrase)): name for phrase, name in words.items()}
    for column, (name, heading) in enumerate(zip(names, header, strict=True)):
        if column not in mapped and _is_ratio(heading, names, header):
            table.unused[heading.own] = ", because it is the ratio of two other columns."
            continue
        if not name and heading.own:
            # A phrase such as "bolt size" counts only if no other column and no constant gives the field.
            phrase, unit, below = _name_and_units(heading, headings)
            name = headings.by_phrase(phrase, unit or below)
            name = "" if name in (*names, *table.columns, *layout.constants) else name
        if name in headings.fields:
            _claim(table, column, name, headings)
        elif name != IGNORE and heading.own:
            table.unused.setdefault(heading.own, "")
    for column, heading in enumerate(header):
        if table.unused.get(heading.own) == "" and column not in (*mapped, *table.columns.values()):
            table.unused[heading.own] = _hint(table, heading, layout, headings, usual)
