"""The required sizes of the cases in one file, for `tstub design`. The user's columns are written back unchanged."""

from collections.abc import Sequence
from pathlib import Path

from tstubmodels.compare.run.predict_file import read_inputs, with_results
from tstubmodels.config.sections.series import Layout
from tstubmodels.core.declare.fields import Field, header, in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.ingest.text.numbers import quantity
from tstubmodels.reliability.required_size import NOT_GIVEN, required_columns, searched_field


def _sizes(field: Field, texts: Sequence[str]) -> list[float | str]:
    try:
        return [text if field.choices else quantity(text, field.kind) for text in texts]
    except ValueError as error:
        raise InputError(f"--among: {str(error).rstrip('.')}. Write each size as in 12mm.") from None


def design_file(
    model: Model, path: Path, layout: Layout, name: str, among: Sequence[str] | None
) -> tuple[str, list[str]]:
    """The CSV text, and the warnings."""
    field, table = searched_field(model, name), read_inputs(model, path, layout)
    given = {n: values for n, values in table.numbers.items() if model.all_fields[n].is_input}
    sizes = None if among is None else _sizes(field, among)
    try:
        results = required_columns(model, field, given, len(table), sizes, table.place)
    except InputError as error:
        errors = (text if text.startswith(str(path)) else f"{table.place(None)}: {text}" for text in error.messages)
        raise InputError(*errors, *table.warnings) from None
    warnings = [f"{table.place(row)}: {note}." for row, note in enumerate(results["note"].tolist()) if note]
    factors = str(results["partial_factors"][0])
    if NOT_GIVEN in factors or factors == "none":
        remedy = "Give them as columns, or as in --constant gamma_M2=1.25."
        warnings.append(f"{path}: the partial factors are: {factors}. {remedy}")
    kinds = {f"{name}_required": field.kind, model.strength: model.family_spec.strength.kind}
    columns = {header(n, kinds.get(n, "text")): in_table_units(v, kinds.get(n, "text")) for n, v in results.items()}
    return with_results(table, columns), [*table.warnings, *warnings]
