"""A table of specimens in the library's fields and units, with every error found so far."""

from dataclasses import dataclass, field
from pathlib import Path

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
    from_curves: dict[tuple[int, str], Path] = field(default_factory=dict)  # row and field → the curve's file
    left_out: dict[str, str] = field(default_factory=dict)  # specimen → why a database's row cannot be used
    is_assumed_western: bool = False  # the file is not Unicode, and has no `encoding`
    unused: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.sheet.records)

    @property
    def unused_hint(self) -> str:
        return f" Unused columns: {', '.join(self.unused[:20])}." if self.unused else ""

    def place(self, index: int | None, name: str = "") -> str:
        """File, row, specimen and field, for the start of a message. The index None means the header."""
        record = None if index is None else self.sheet.records[index][0]
        specimen = self.texts["specimen"][index] if index is not None and "specimen" in self.texts else ""
        where = f"{self.path}, {self.sheet.place(record, self.columns.get(name))}"
        return where + (f" (specimen {specimen[:40]})" if specimen else "") + (f", field {name}" if name else "")

    def origin(self, index: int, name: str) -> str:
        """Like `place`, but a value may also come from the config or from a measured curve."""
        if name in self.constants:
            return f"config, `constants` for {self.path}, field {name}"
        if (index, name) in self.from_curves:
            return f"{self.from_curves[index, name]} (curve of {self.texts['specimen'][index]}), field {name}"
        return self.place(index, name)

    def cells(self, name: str) -> tuple[Cell, ...]:
        return self.sheet.column(self.columns[name])
