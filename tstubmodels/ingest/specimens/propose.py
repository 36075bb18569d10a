"""Help with a new series: a table to fill in, and a config entry for a file."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.sections.series import Layout
from tstubmodels.core.declare.family import Family, family_named, family_names
from tstubmodels.core.declare.fields import KINDS, Array, header
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, gathered
from tstubmodels.core.run.plan import alike, assumed_fields, missing_inputs, plan
from tstubmodels.ingest.specimens.headings import IGNORE, Headings, split_heading
from tstubmodels.ingest.specimens.simulated import simulated_results
from tstubmodels.ingest.specimens.specimen_table import Table
from tstubmodels.ingest.specimens.table_reader import read_table
from tstubmodels.ingest.text.units import NO_UNIT


def template(family: Family) -> str:
    fields = [family.all_fields[name] for name in family.template.split() or family.all_fields]
    lines = ["One specimen in each row. Change the units in the header as you like. Leave empty what you do not know."]
    for field in fields:
        choices = f" ({' '.join(field.choices[:: len(field.choices) // 4 + 1])})" if field.choices else ""
        lines.append(f"{field.name}: {field.meaning}{choices}".replace(",", "").replace(";", " -"))
    return "".join(f"# {line}\n" for line in lines) + ",".join(header(f.name, f.kind) for f in fields) + "\n"


def _usual_meanings(table: Table, family: Family) -> dict[str, str]:
    """Unused heading → the field that it usually means. The unit must suit, and only one heading may mean it."""
    headings = Headings(family.all_fields, {}, family.words)
    meant = {text: headings.by_phrase(*split_heading(text)) for text in table.unused}
    claims = Counter(meant.values())
    return {text: name for text, name in meant.items() if name and claims[name] == 1 and name not in table.columns}


def read_as_best_family(
    path: Path, layout: Layout, models: Mapping[str, Model], family: str | None
) -> tuple[str, Table]:
    tables, failures = {}, []
    for candidate in [family] if family else family_names():
        try:
            tables[candidate] = read_table(
                path, fields_of(candidate, models.values()), layout, family_named(candidate), need_fields=False
            )
        except InputError as error:
            failures.append(error)
    if not tables:
        raise failures[0]
    counts = {
        name: len(table.columns) + len(_usual_meanings(table, family_named(name))) for name, table in tables.items()
    }
    if len(counts) > 1 and len(set(counts.values())) == 1:
        raise InputError(f"{path}: the headings do not show the family. Add --family {' or --family '.join(counts)}.")
    best = max(counts, key=counts.__getitem__)
    return best, tables[best]


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z][\w./-]*", text) else json.dumps(text, ensure_ascii=False)


def _readiness(model: Model, cases: list[dict[str, Array]]) -> str:
    plans = [plan(model, given) for given in cases]
    complete = [parts for parts in plans if not missing_inputs(parts)]
    if not complete:
        fewest = min((missing_inputs(parts) for parts in plans), key=len)
        return f"needs {', '.join(fewest)}"
    assumed = assumed_fields(part for parts in complete for part in parts)
    verdict = f"runs with assumed values for {', '.join(assumed)}" if assumed else "has its inputs"
    return verdict if len(complete) == len(plans) else f"{verdict}, but only for some specimens"


def propose_entry(path: Path, layout: Layout, models: Mapping[str, Model], family: str | None) -> str:
    """YAML for config.yaml. A heading that usually means a field is mapped to that field."""
    family, table = read_as_best_family(path, layout, models, family)
    fields = fields_of(family, models.values())
    stem = path.parent.name if path.stem in ("tests", "data", "specimens") and path.parent.name else path.stem
    name = re.sub(r"[^a-z0-9]+", "-", stem.lower()).strip("-") or "my-lab"
    entry = {"family": family, "file": path.as_posix()} | layout.model_dump(exclude_defaults=True)
    entry |= {"sheet": table.sheet_name} if table.sheet_name else {}
    lines = ["series:", f"  {_quoted(name)}:"]
    lines += [f"    {key}: {_quoted(value)}" for key, value in entry.items()]

    meanings = _usual_meanings(table, family_named(family))
    simulated = simulated_results(table, family_named(family))
    has_tests = any(q.test in (*table.columns, *meanings.values()) for q in family_named(family).quantities)
    if simulated and has_tests:
        mapping = ", ".join(f"{_quoted(heading)}: {name}" for heading, name in simulated.items())
        lines.append("    # For the simulated results, add a second entry of this file with `origin: simulation`.")
        lines.append(f"    # In its `columns`, map the test results to `ignore`, and add {mapping}")
    elif simulated:
        lines.append(f"    origin: simulation  # because of the heading '{next(iter(simulated))}'")
        meanings |= simulated
    if table.unused:
        lines.append("    columns:  # check these: the headings name no field (docs/fields.md)")
    lines += [
        f"      {_quoted(heading)}: {meanings.get(heading, IGNORE)}" for heading in table.unused if heading in meanings
    ]
    lines += [
        f"    # {_quoted(heading)}: {IGNORE}".replace("    #", "      #")
        for heading in table.unused
        if heading not in meanings
    ]
    if meanings:
        mapped = layout.model_copy(update={"columns": meanings, "sheet": table.sheet_name})
        table = read_table(path, fields, mapped, family_named(family))
    if unitless := [n for n in table.columns if KINDS[fields[n].kind][0] and table.units[n] in NO_UNIT]:
        lines.append("    # units:  # these columns have no unit")
        lines += [f"    #   {n}: ?  # a {fields[n].kind}" for n in unitless]

    lines += [f"# To correct: {message}" for message in gathered(table.errors)[:10]]
    cases = [given for _, given in alike(family_named(family), table.numbers, len(table))] if table.columns else []
    if cases and not table.errors:
        of_family = [model for model in models.values() if model.family == family and model.predicts_resistance]
        lines += [f"# {model.name}: {_readiness(model, cases)}" for model in of_family]
    return "\n".join(lines) + "\n"
