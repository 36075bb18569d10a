"""Columns of the user's own, which name no field: keys of coupons and of further tables."""

from tstubmodels.config.sections.series import Layout
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.specimens.headings import split_heading, squeezed
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.specimens.values import cells_with_repeats
from tstubmodels.ingest.text.cells import as_text
from tstubmodels.ingest.text.numbers import is_missing


def texts_under(name: str, table: Table, layout: Layout, key: str) -> list[str]:
    """Each row's text in a column, which is named by its field or by its heading. `key` is the key that names it."""
    if name in table.texts:
        return table.texts[name]
    if name in layout.constants:
        return [layout.constants[name]] * len(table)
    headings = [split_heading(heading.own)[0] for heading in table.sheet.header]
    named = [column for column, heading in enumerate(headings) if squeezed(heading) == squeezed(split_heading(name)[0])]
    column = table.columns.get(name, named[0] if named else None)
    if column is None:
        raise InputError(
            f"{table.place(None)}: no column '{name}' for `{key}`. {suggest(name, filter(None, headings))}"
        )
    table.unused.pop(table.sheet.header[column].own, None)
    cells = cells_with_repeats(table.sheet.column(column), name in layout.fill_down)
    return ["" if is_missing(cell) else as_text(cell) for cell in cells]
