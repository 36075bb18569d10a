"""The contents of the calculation sheet of one prediction."""

import inspect
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.origins import WORDS, Words
from tstubmodels.compare.run.drawings import drawings_of
from tstubmodels.compare.run.predictions import HELD_OUT, is_other_failure
from tstubmodels.compare.run.specimens import Group, groups, own_provenance, provenance
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.describe.calculation import Block, Calculation, Heading, Listing, Paragraph, Verbatim, with_unit
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.evaluate import evaluate, field_values, outputs_of
from tstubmodels.core.run.labels import decode
from tstubmodels.core.run.plan import Part, missing_inputs

_OF_A_ROW = re.compile(r"(\w+)_row_(\d+)")
_UNITS = "The numbers in a formula are in N, mm and MPa. They are rounded, but the results are from unrounded values."


def _side_by_side(names: list[str]) -> list[list[str]]:
    """Divide the columns among several tables, so that the lines stay short."""
    tables: list[list[str]] = [[]]
    for name in names:
        if sum(max(len(other), 16) + 2 for other in (*tables[-1], name)) > 90:
            tables.append([])
        tables[-1].append(name)
    return tables


def _row_tables(model: Model, outputs: Mapping[str, Any]) -> list[Block]:
    """Outputs named like `F_row_2` make a table with a line for each bolt row."""
    cells: dict[str, dict[str, str]] = {}
    for name, value in outputs.items():
        if match := _OF_A_ROW.fullmatch(name):
            cells.setdefault(match[2], {})[match[1]] = with_unit(value, model.all_outputs[name].kind)
    if not cells:
        return []
    tables = (
        Listing(("row", *header), [(row, *map(of.__getitem__, header)) for row, of in cells.items()])
        for header in _side_by_side(list(next(iter(cells.values()))))
    )
    return [Heading("Row by row"), *tables]


def _working(model: Model, outputs: Mapping[str, Any]) -> list[Block]:
    """The outputs of a model that has no hand calculation."""
    outputs = {o.name: outputs[o.name] for o in model.outputs if o.name in outputs and not o.is_detail}
    rows = [
        (o.name, with_unit(outputs[o.name], o.kind), o.equation, o.meaning)
        for o in sorted(model.outputs, key=lambda output: not output.working)
        if o.name in outputs and not _OF_A_ROW.fullmatch(o.name)
    ]
    return [Listing(("Output", "Value", "Source", "Meaning"), rows), *_row_tables(model, outputs)]


def _input_values(model: Model, part: Part, given: Mapping[str, Array]) -> dict[str, Any]:
    """The inputs that the result depends on. A choice is its text."""
    values, found = field_values(part, given, model), {}
    for name in part.used:
        field, value = model.all_fields[part.piece.given.get(name, name)], float(np.ravel(values[name])[0])
        found[name] = field.choices[int(value)] if field.choices else value
    return found


def _inputs(part: Part, inputs: Mapping[str, Any], sheet: Calculation, kinds: Mapping[str, str]) -> list[Block]:
    """Each input's value and provenance, and its symbol if the formulas do not use its name."""
    rows = []
    for name, value in inputs.items():
        kind = kinds.get(part.piece.shown(name), "default")
        origin = f"{kind}: {sheet.rules[name]}" if name in sheet.rules and kind != "default" else kind
        symbol = f" ({sheet.symbols[name]})" if name in sheet.symbols else ""
        field = sheet.model.all_fields[part.piece.given.get(name, name)]
        rows.append((part.piece.shown(name) + symbol, with_unit(value, field.kind), origin))
    assumed = ", ".join(name for name, kind in kinds.items() if kind == "assumed")
    return [
        Listing(("Field (symbol)" if sheet.symbols else "Field", "Value", "Origin"), rows),
        Paragraph(f"Assumed inputs: {assumed}." if assumed else "No input was assumed."),
    ]


def _one_piece(group: Group, model: Model, part: Part, kinds: Mapping[str, str]) -> list[Block]:
    """`model` is the whole model. The model of the group may be one that gives a single output."""
    write = model.sheets.get(group.model.function)
    run = replace(group.model, outputs=model.outputs)
    found = evaluate(run, (part,), group.given, 1, outputs_of(run)).outputs
    outputs = {name: decode(run, name, values).item() for name, values in found.items()}
    inputs = _input_values(run, part, group.given)
    rules = {step.field: step.text for step in part.steps if step.field in inputs}
    sheet = Calculation(run, inputs | part.piece.branches | outputs, rules)
    of = f" of the {part.piece.name}" if len(group.parts) > 1 else ""
    if not write:
        working = [Heading(f"Working and limit states{of}"), *_working(run, outputs)]
    else:
        write(sheet)
        working = [b._replace(text=b.text + of) if isinstance(b, Heading) else b for b in sheet.blocks]
    return [Heading(f"Inputs{of}"), *_inputs(part, inputs, sheet, kinds), *working]


def _why_a_lower_bound(model: Model, specimen: pd.Series, broken_limits: int) -> str:
    observed = model.family_spec.observed_mechanism(specimen["mode_test"])
    if specimen.get("stopped") == 1:
        return " (stopped before failure: a lower bound)"
    if is_other_failure(model, [observed], [model.limits_in(broken_limits)])[0]:
        return " (a failure that this model does not describe: a lower bound)"
    return ""


def _verdict(model: Model, outputs: Mapping[str, Array], specimen: pd.Series, words: Words) -> list[str]:
    """The governing mode, and γ of every quantity that was measured."""
    result = {name: decode(model, name, values)[0] for name, values in outputs.items()}
    strength, lines = model.family_spec.strength, []
    if model.modes or model.predicts_resistance:
        component = f" of the {result['component']}" if "component" in result else ""
        load = f", {with_unit(result[strength.output], strength.kind)}" if strength.output in result else ""
        lines.append(f"Governs: mode {result['mode']}{component}{load}")
    for quantity in model.quantities.values():
        test, predicted = specimen.get(quantity.test, np.nan), result.get(quantity.output, np.nan)
        if test > 0 and predicted > 0:
            bound = _why_a_lower_bound(model, specimen, outputs["outside_range"][0]) if quantity.at_failure else ""
            of_model = with_unit(predicted, quantity.kind)
            against = "" if quantity == strength else f" ({quantity.words}), against {of_model}"
            shown = f"{words.value.capitalize()}: {with_unit(test, quantity.kind)}"
            lines.append(f"{shown}{bound}{against}; γ = {test / predicted:.3f}")
        elif predicted > 0 and quantity.output != strength.output:
            lines.append(f"Predicted {quantity.words}: {with_unit(predicted, quantity.kind)}")
    if result["outside_range"]:
        lines.append(f"The model's range requires: {result['outside_range']}")
    return lines


def _one_run(group: Group, model: Model, series: Series, specimen: pd.DataFrame, is_test: bool) -> list[Block]:
    run = group.model
    whole = evaluate(run, group.parts, group.given, 1, [n for n, o in outputs_of(run).items() if not o.is_detail])
    if whole.errors:
        raise InputError(*(f"{specimen['place'].iloc[0]}, field {problem}." for problem in whole.errors))

    blocks: list[Block] = [Heading("Method")]
    blocks.append(Paragraph(_UNITS) if run.function in model.sheets else Verbatim(inspect.getdoc(run.function) or ""))
    if run.options:
        shown = {name: f"{value:.6g}" if isinstance(value, float) else value for name, value in run.options.items()}
        blocks.append(Paragraph("Options: " + ", ".join(f"{name} = {value}" for name, value in shown.items())))
    if run.fit:
        blocks.append(Paragraph(f"Fitted: {', '.join(run.fit.bounds)}. In comparisons, {HELD_OUT}."))
    for part in group.parts:
        kinds = provenance([part], series, own_provenance(specimen).iloc[0])
        kinds = {name: "given" if kind == "measured" and not is_test else kind for name, kind in kinds.items()}
        blocks += _one_piece(group, model, part, kinds)
    verdict = _verdict(run, whole.outputs, specimen.iloc[0], WORDS[series.origin])
    return [*blocks, Heading("Result"), *map(Paragraph, verdict)]


def _runs(model: Model, specimen: pd.DataFrame) -> list[Group]:
    """An output from a function in `Model.alone` gets a calculation of its own."""
    (whole,) = groups(model, specimen)
    missing = missing_inputs(whole.parts)
    runs = [] if missing else [whole]
    for output in model.alone:
        (alone,) = groups(model.giving_only(output), specimen)
        is_given = not missing and not any(model.all_outputs[output].lacks(part.used) for part in whole.parts)
        if not (is_given or missing_inputs(alone.parts)):
            runs.append(alone)
    if not runs:
        raise InputError(f"{specimen['place'].iloc[0]}: {model.name} needs {', '.join(missing)}. Add what is missing.")
    return runs


def explain(model: Model, series: Series, specimen: pd.DataFrame, citation: str, is_test: bool = True) -> list[Block]:
    """`specimen` is a table of one row. Unless it `is_test` of a series, its values are not called measured."""
    model = model if is_test else replace(model, comparison_rules=())
    runs: list[Block] = []
    for run in _runs(model, specimen):
        if runs:
            output = run.model.outputs[0].name.replace("_", " ")
            runs.append(Heading(f"A second calculation, for the {output}"))
            runs.append(Paragraph(f"The {output} needs more inputs than the calculation above. Some may be assumed."))
        runs += _one_run(run, model, series, specimen, is_test)
    blocks: list[Block] = [Heading(f"{model.name} ({model.level}): {model.summary}", 1)]
    blocks += map(Paragraph, (citation, specimen["place"].iloc[0]))
    if missing := missing_inputs(next(groups(model, specimen)).parts):
        blocks.append(Paragraph(f"The {model.strength} is not calculated, because it needs {', '.join(missing)}."))
    (drawing,) = drawings_of(series, specimen)
    blocks.append(Paragraph(f"There is no drawing, because {drawing}.") if isinstance(drawing, str) else drawing)
    blocks += runs
    notes = [*model.departures, *(rule.text for rule in model.comparison_rules)]
    notes += [f"From memory: {model.from_memory}"] if model.from_memory else []
    if notes:
        blocks.append(Heading("Limitations of the model"))
        blocks += map(Paragraph, notes)
    return blocks
