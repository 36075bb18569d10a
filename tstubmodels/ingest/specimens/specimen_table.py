"""A table of specimens in the library's fields and units, with every error found so far."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.ingest.specimens.sheet import Sheet
from tstubmodels.ingest.text.cells import Cell


@dataclass
class Table:
    path: Path
    sheet: Sheet
    numbers: dict[str, Array] = field(default_factory=dict)  # NaN where missing; a choice as its code
    texts: dict[str, list[str]] = field(default_factory=dict)
    columns: dict[str, int] = field(default_factory=dict)  # field → the index of its column
    units: dict[str, str] = field(default_factory=dict)  # field → the unit of its column
    constants: set[str] = field(default_factory=set)  # the fields that the config gives
    from_elsewhere: dict[tuple[int, str], str] = field(default_factory=dict)  # row and field → the value's place
    left_out: dict[str, str] = field(default_factory=dict)  # specimen → why a database's row cannot be used
    is_assumed_western: bool = False  # the file is not Unicode, and has no `encoding`
    sheet_name: str | None = None  # in a workbook of several sheets
    unused: dict[str, str] = field(default_factory=dict)  # heading → the rest of a warning of its own, or ""
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.sheet.records)

    @property
    def unused_hint(self) -> str:
        return f" Unused columns: {', '.join([*self.unused][:20])}." if self.unused else ""

    @property
    def unused_warnings(self) -> list[str]:
        """They name each unused column once."""
        remedy = "with `columns`, to a field or to `ignore`."
        warnings = [
            f"{self.place(None)}: column '{heading}' is not used{hint} Map the column {remedy}"
            for heading, hint in self.unused.items()
            if hint
        ]
        if others := ", ".join(f"'{heading}'" for heading, hint in self.unused.items() if not hint):
            warnings.append(
                f"{self.place(None)}: these columns name no field, and are not used: {others}. Map them {remedy}"
            )
        return warnings

    def value(self, index: int, name: str) -> float:
        return float(self.numbers[name][index]) if name in self.numbers else np.nan

    def fill(self, index: int, name: str, value: float, record: Path) -> None:
        """Add a value that was read from a curve."""
        self.numbers.setdefault(name, np.full(len(self), np.nan))[index] = value
        self.from_elsewhere[index, name] = f"{record} (curve of {self.texts['specimen'][index]}), field {name}"

    def mark(self, index: int, name: str, provenance: str) -> None:
        marks = self.texts.setdefault("provenance", [""] * len(self))
        marks[index] = f"{marks[index]}, {name} ({provenance})".removeprefix(", ")

    def place(self, index: int | None, name: str = "") -> str:
        """File, row, specimen and field, for the start of a message. The index None means the header."""
        record = None if index is None else self.sheet.records[index][0]
        specimen = self.texts["specimen"][index] if index is not None and "specimen" in self.texts else ""
        where = f"{self.path}, {self.sheet.place(record, self.columns.get(name))}"
        return where + (f" (specimen {specimen[:40]})" if specimen else "") + (f", field {name}" if name else "")

    def origin(self, index: int, name: str) -> str:
        """Like `place`, but a value may also come from the config, a measured curve or a joined table."""
        if name in self.constants:
            return f"config, `constants` for {self.path}, field {name}"
        return self.from_elsewhere.get((index, name)) or self.place(index, name)

    def cells(self, name: str) -> tuple[Cell, ...]:
        return self.sheet.column(self.columns[name])
