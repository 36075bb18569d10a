"""Help with a new series: a table to fill in, and a config entry for a file."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.schema import Layout
from tstubmodels.core.errors import InputError, closest
from tstubmodels.core.family import Family, family_named, family_names
from tstubmodels.core.fields import KINDS, header
from tstubmodels.core.model import Model
from tstubmodels.core.plan import alike, missing_inputs, plan
from tstubmodels.ingest.headers import split_heading
from tstubmodels.ingest.table import Table, read_table
from tstubmodels.ingest.units import NO_UNIT, kind_of


def template(family: Family) -> str:
    fields = [family.all_fields[name] for name in family.template.split() or family.all_fields]
    lines = ["One specimen in each row. Change the units in the header as you like. Leave empty what you do not know."]
    for field in fields:
        choices = f" ({' '.join(field.choices[:: len(field.choices) // 4 + 1])})" if field.choices else ""
        lines.append(f"{field.name}: {field.meaning}{choices}".replace(",", "").replace(";", " -"))
    return "".join(f"# {line}\n" for line in lines) + ",".join(header(f.name, f.kind) for f in fields) + "\n"


def read_as_best_family(
    path: Path, layout: Layout, models: Mapping[str, Model], family: str | None
) -> tuple[str, Table]:
    tables, errors = {}, []
    for candidate in [family] if family else family_names():
        try:
            tables[candidate] = read_table(path, fields_of(candidate, models.values()), layout, need_fields=False)
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    counts = {name: len(table.columns) for name, table in tables.items()}
    if len(counts) > 1 and len(set(counts.values())) == 1:
        raise InputError(f"{path}: the headings do not show the family. Add --family {' or --family '.join(counts)}.")
    best = max(counts, key=counts.__getitem__)
    return best, tables[best]


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z][\w./-]*", text) else json.dumps(text, ensure_ascii=False)


def propose_entry(path: Path, layout: Layout, models: Mapping[str, Model], family: str | None) -> str:
    """YAML for config.yaml. What would be a guess is a comment, for the user to confirm."""
    family, table = read_as_best_family(path, layout, models, family)
    fields = fields_of(family, models.values())
    stem = path.parent.name if path.stem in ("tests", "data", "specimens") and path.parent.name else path.stem
    name = re.sub(r"[^a-z0-9]+", "-", stem.lower()).strip("-") or "my-lab"
    lines = [
        "series:",
        f"  {_quoted(name)}:",
        f"    family: {family}",
        f"    file: {_quoted(path.as_posix())}",
    ]
    lines += [f"    {key}: {_quoted(value)}" for key, value in layout.model_dump(exclude_defaults=True).items()]

    if table.unused:
        lines.append("    # columns:  # these headings name no field; map those that matter (docs/fields.md)")
    for heading in table.unused:
        label, unit = split_heading(heading)
        free = {n: f for n, f in fields.items() if n not in table.columns and kind_of(unit) in (f.kind, None)}
        by_meaning = {f.meaning: n for n, f in free.items()}
        guess = closest(label, free, 0.7) or by_meaning.get(closest(label, by_meaning, 0.6) or "", "ignore")
        lines.append(f"    #   {_quoted(heading)}: {guess}")
    if unitless := [n for n in table.columns if KINDS[fields[n].kind][0] and table.units[n] in NO_UNIT]:
        lines.append("    # units:  # these columns state none")
        lines += [f"    #   {n}: ?  # a {fields[n].kind}" for n in unitless]

    lines += [f"# To mend: {fault}" for fault in table.faults[:10]]
    cases = [given for _, given in alike(family_named(family), table.numbers, len(table))] if table.columns else []
    for model in (
        m for m in models.values() if m.family == family and m.predicts_resistance and cases and not table.faults
    ):
        missing = min((missing_inputs(plan(model, given)) for given in cases), key=len)
        lines.append(f"# {model.name}: " + (f"needs {', '.join(missing)}" if missing else "has its inputs"))
    return "\n".join(lines) + "\n"
