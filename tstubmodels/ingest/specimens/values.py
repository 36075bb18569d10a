"""Turn a table's cells into numbers and choices, as engineers write them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import numpy as np

from tstubmodels.config.sections.series import Layout
from tstubmodels.core.declare.fields import Field
from tstubmodels.core.declare.rules import Rule, parameters
from tstubmodels.core.errors import InputError, closest, suggest
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.text import numbers
from tstubmodels.ingest.text.cells import Cell, as_text
from tstubmodels.ingest.text.units import NO_UNIT, factor, meaning_taken, same_unit
from tstubmodels.parts.sections import agrees_with_nominal

Rows = list[int]
_YES_NO = {"y": "yes", "true": "yes", "1": "yes", "1.0": "yes"}
_YES_NO |= {"n": "no", "false": "no", "0": "no", "0.0": "no"}
_DITTO = {'"', "''", "〃", "″", "”", "„", "do.", "ditto", "idem", "id.", '-"-', "↓"}


def choice_code(declared: Field, text: str) -> float:
    code = declared.code(_YES_NO.get(text.lower(), text) if "yes" in declared.choices else text.rstrip("*"))
    if code is not None:
        return code
    remedy = suggest(text, declared.choices).rstrip(".")
    if declared.needless_with:  # the nearest name of a bolt may be a very different bolt
        other = f"give {declared.needless_with[0]}, which is enough"
        typo = closest(text, declared.choices, cutoff=0.7)
        guess = f"Did you mean '{typo}'? " if typo else ""
        remedy = f"{guess}Choose from {', '.join(declared.choices)}; or {other}"
    raise ValueError(f"unknown value '{text[:40]}'. {remedy}")


def _sentence(error: ValueError) -> str:
    return str(error) if str(error).endswith("?") else f"{error}."


def tonne_force_of(layout: Layout, path: Path) -> float:
    try:
        if 0 < (value := numbers.quantity(layout.tf, "force")) < np.inf:
            return value
    except ValueError:
        pass
    raise InputError(f"{path}, config `tf`: '{layout.tf}' is not a force. Write it as in `tf: 10 kN`.")


def cells_with_repeats(column: Iterable[Cell], fills_down: bool) -> list[Cell]:
    """A column's cells. A ditto mark, or with `fill_down` an empty cell, is replaced by the value above."""
    cells = list(column)
    for i in () if _DITTO.isdisjoint(cells) and not fills_down else range(1, len(cells)):
        if cells[i] in _DITTO or (cells[i] == "" and fills_down):
            cells[i] = cells[i - 1]
    return cells


class Converter:
    """Fills a table's numbers. A cell may also give other fields, as "M20 10.9" does."""

    def __init__(
        self, table: Table, fields: Mapping[str, Field], layout: Layout, rules: Iterable[Rule], mark: str | None
    ) -> None:
        self.table, self.fields, self.layout, self.mark = table, fields, layout, mark
        self.rules = [rule for rule in rules if rule.provenance == "nominal"]
        self.tonne_force = tonne_force_of(layout, table.path)
        self._implied: list[tuple[Rows, str, float, str]] = []  # rows, field, value, and the field whose cell gave it
        self._unknown: list[tuple[Rows, str, str, str]] = []  # rows, choice field, its text, and the error message

    def _imply(self, rows: Rows, source: str, said: Mapping[str, str | float]) -> bool:
        """Record the values that a designation gives. Returns False if any of them is unknown."""
        known = {name: value for name, value in said.items() if name in self.fields}
        codes = {n: self.fields[n].code(v) if isinstance(v, str) else v for n, v in known.items()}
        if not codes or None in codes.values():
            return False
        self._implied += [(rows, name, float(code or 0), source) for name, code in codes.items()]
        return True

    def _choice(self, rows: Rows, declared: Field, text: str) -> float:
        if declared.reader and self._imply(rows, declared.name, declared.reader(text)):
            return np.nan  # `finish` fills it in
        try:
            return choice_code(declared, text)
        except ValueError as error:
            self._unknown.append((rows, declared.name, text, _sentence(error)))
            return np.nan

    def _is_designation(self, rows: Rows, name: str, text: str) -> bool:
        """Whether the cell names a grade or a section in place of the number that follows from it."""
        sources = [source for rule in self.rules if rule.field == name for source in parameters(rule.function)]
        readers = [self.fields[source].reader for source in sources if source in self.fields]
        return any(reader and self._imply(rows, name, reader(text)) for reader in readers)

    def _factor(self, name: str, unit: str) -> float:
        size = factor(unit, self.fields[name].kind, self.tonne_force)
        if meaning := meaning_taken(unit, self.tonne_force):
            self.table.warnings.append(f"{self.table.place(None, name)}: {meaning}.")
        return size

    def _unit(self, name: str) -> str:
        table, unit, stated = self.table, self.table.units[name], self.layout.units.get(name)
        if stated and unit not in NO_UNIT and not same_unit(unit, stated, self.fields[name].kind):
            table.errors.append(f"{table.place(None, name)}: '{unit}' here, but '{stated}' in `units`. Remove one.")
        return stated or unit

    def convert(self, name: str) -> None:
        table, declared = self.table, self.fields[name]
        unit = table.units[name] = self._unit(name)
        factor_of = cache(partial(self._factor, name))
        may_be_plain = not declared.choices and name not in self.layout.fill_down
        plain = numbers.plain_column(table.cells(name), self.mark) if may_be_plain else None
        if plain is not None and not np.isnan(plain).all():
            with suppress(ValueError):  # a wrong unit, which is reported below
                table.numbers[name] = plain * factor_of(unit)
                return

        values = table.numbers[name] = np.full(len(table), np.nan)
        cells = cells_with_repeats(table.cells(name), name in self.layout.fill_down)
        alike: dict[Cell, Rows] = defaultdict(list)
        for i, cell in enumerate(map(as_text, cells) if declared.choices else cells):
            alike[cell].append(i)
        for cell, rows in alike.items():
            if numbers.is_missing(cell):
                continue
            if declared.choices:
                values[rows] = self._choice(rows, declared, as_text(cell))
                continue
            is_of_the_column = False  # a column's wrong unit is one error, not one in each row
            try:
                value, own_unit = numbers.parse(cell, self.mark, self.layout.decimal is not None)
                is_of_the_column = not own_unit
                values[rows] = value * factor_of(own_unit or unit)
            except ValueError as error:
                if not self._is_designation(rows, name, as_text(cell)):
                    places = [table.place(None, name)] if is_of_the_column else [table.place(i, name) for i in rows]
                    table.errors += [f"{place}: {_sentence(error)}" for place in places]

    def take_unknown(self, name: str) -> list[str]:
        """The errors for the unknown choices in a column, which `finish` then does not report."""
        taken = [f"{self._place(rows[0], name)}: {why}" for rows, field, _, why in self._unknown if field == name]
        self._unknown = [entry for entry in self._unknown if entry[1] != name]
        return taken

    def add_constant(self, name: str, text: str) -> None:
        table, declared = self.table, self.fields[name]
        where, rows = f"{table.path}, config `constants`, field {name}", list(range(len(table)))
        if name in table.columns:
            table.errors.append(f"{where}: the file has this column too. Remove one.")
            return
        table.constants.add(name)
        if declared.kind == "text":
            table.texts[name] = [text] * len(table)
        elif declared.choices:
            table.numbers[name] = np.full(len(table), self._choice(rows, declared, text), dtype=float)
        else:
            try:
                value, unit = numbers.parse(text, "")
                value *= self._factor(name, unit or self.layout.units.get(name, ""))
                table.numbers[name] = np.full(len(table), value)
            except ValueError as error:
                if not self._is_designation(rows, name, text):
                    table.errors.append(f"{where}: {_sentence(error)}")

    def _place(self, i: int, name: str) -> str:
        in_file = name in self.table.columns
        return self.table.place(i, name) if in_file else f"{self.table.path}, config `constants`, field {name}"

    def _refuse_other_choices(self, rows: Rows, name: str, code: float, source: str) -> None:
        for i in rows:
            one, other = (self.fields[name].choices[int(c)] for c in (code, self.table.numbers[name][i]))
            problem = f"gives {name} '{one}', but elsewhere it is '{other}'. Correct one"
            self.table.errors.append(f"{self._place(i, source)}: {problem}.")

    def _record_dimension(self, rows: Rows, name: str, value: float, source: str) -> None:
        """A dimension from a name is nominal. A reader gives 0 for a dimension that the name does not state."""
        for i in rows:
            self.table.mark(i, name, "nominal" if value else "assumed")
            if not value:
                problem = f"the name does not give {name}, so 0 is assumed. Add a column {name} if you know it"
                self.table.warnings.append(f"{self._place(i, source)}: {problem}.")

    def finish(self) -> None:
        """After all columns are read: fill in the values from designations, and report unknown names."""
        table = self.table
        for rows, name, value, source in self._implied:
            values = table.numbers.setdefault(name, np.full(len(table), np.nan))
            places = np.array(rows, dtype=int)
            was_missing = np.isnan(values[places])
            values[places[was_missing]] = value
            if self.fields[name].choices:
                self._refuse_other_choices(places[values[places] != value].tolist(), name, value, source)
            else:
                self._record_dimension(places[was_missing].tolist(), name, value, source)
                for i in places[~agrees_with_nominal(values[places], value) & (value > 0)].tolist():
                    problem = f"{values[i]:g} mm contradicts the {value:g} mm in the name under `{source}`"
                    table.warnings.append(f"{self._place(i, name)}: {problem}. Check the values and their units.")
        for rows, name, text, message in self._unknown:
            alternatives = [other for other in self.fields[name].needless_with if other in table.numbers]
            for i in rows:
                instead = [other for other in alternatives if not np.isnan(table.numbers[other][i])]
                if instead or self.fields[name].is_label:
                    used = f"; {instead[0]} is used" if instead else ", so it gives no values"
                    table.warnings.append(f"{self._place(i, name)}: '{text[:40]}' is not in the library's list{used}.")
                else:
                    table.errors.append(f"{self._place(i, name)}: {message}")
