"""The working of one prediction, as text."""

import inspect
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from tstubmodels.compare.specimens import groups, own_provenance, provenance
from tstubmodels.config.schema import Series
from tstubmodels.core.errors import InputError
from tstubmodels.core.evaluate import evaluate, field_values, outputs_of
from tstubmodels.core.fields import KINDS, Array, in_table_units
from tstubmodels.core.labels import decode
from tstubmodels.core.model import Model
from tstubmodels.core.plan import missing_inputs

_OF_A_ROW = re.compile(r"(\w+)_row_(\d+)")


def _shown(value: object, kind: str) -> str:
    return value if isinstance(value, str) else f"{in_table_units(value, kind):.5g} {KINDS[kind][1]}".strip()


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def _row_table(model: Model, outputs: Mapping[str, Array]) -> list[str]:
    """Outputs named like `F_row_2` make a table with a line for each bolt row."""
    cells: dict[str, dict[str, str]] = {}
    for name, values in outputs.items():
        if match := _OF_A_ROW.fullmatch(name):
            value = decode(model, name, values)[0]
            cells.setdefault(match[2], {})[match[1]] = (
                "–" if pd.isna(value) else _shown(value, model.all_outputs[name].kind)
            )
    if not cells:
        return []
    header = ("row", *next(iter(cells.values())))
    return ["Row by row", *_aligned([header, *((row, *values.values()) for row, values in cells.items())]), ""]


def explain(model: Model, series: Series, specimen: pd.DataFrame, citation: str) -> str:
    """`specimen` is a table of one row."""
    (group,) = groups(model, specimen)
    for output in model.alone if missing_inputs(group.parts) else ():
        (alone,) = groups(model.giving_only(output), specimen)
        if not missing_inputs(alone.parts):
            model, group = model.giving_only(output), alone
            break
    model, place = group.model, specimen["place"].iloc[0]
    if missing := missing_inputs(group.parts):
        raise InputError(f"{place}: {model.name} needs {', '.join(missing)}, which the series does not give.")
    declared = outputs_of(model)
    whole = evaluate(model, group.parts, group.given, 1, declared)
    if whole.faults:
        raise InputError(*(f"{place}, field {problem}." for problem in whole.faults))

    lines = [f"{model.name} ({model.level}): {model.summary}", citation, place, ""]
    lines += [inspect.getdoc(model.function) or "", ""]
    if model.options:
        lines += ["Options: " + ", ".join(f"{name} = {value}" for name, value in model.options.items()), ""]
    if model.fit:
        lines += [f"Fitted, without this specimen's programme: {', '.join(model.fit.bounds)}", ""]
    for part in group.parts:
        of = f" of the {part.piece.name}" if len(group.parts) > 1 else ""
        values, kinds = field_values(part, group.given), provenance([part], series, own_provenance(specimen).iloc[0])
        rules = {step.field: step.text for step in part.steps}
        inputs: list[tuple[str, ...]] = []
        for name in part.used:
            field, value = model.all_fields[part.piece.given.get(name, name)], np.ravel(values[name])[0]
            shown = _shown(field.choices[int(value)] if field.choices else value, field.kind)
            kind = kinds.get(part.piece.shown(name), "default")
            inputs.append(
                (
                    part.piece.shown(name),
                    shown,
                    f"{kind}: {rules[name]}" if name in rules and kind != "default" else kind,
                )
            )
        outputs = evaluate(model, (part,), group.given, 1, declared).outputs
        working: list[tuple[str, ...]] = [
            (o.name, _shown(decode(model, o.name, outputs[o.name])[0], o.kind), o.equation, o.meaning)
            for o in sorted(model.outputs, key=lambda output: not output.working)
            if o.name in outputs and not _OF_A_ROW.fullmatch(o.name)
        ]
        lines += [
            f"Inputs{of}",
            *_aligned(inputs),
            "",
            f"Working and limit states{of}",
            *_aligned(working),
            "",
            *_row_table(model, outputs),
        ]

    result = {name: decode(model, name, values)[0] for name, values in whole.outputs.items()}
    governs = f"Governs: mode {result['mode']}" + (f" of the {result['component']}" if "component" in result else "")
    strength = model.family_spec.strength
    if strength.output in result:
        governs += f", {_shown(result[strength.output], strength.kind)}"
    if model.modes or model.predicts_resistance:
        lines.append(governs)
    if strength.output in result and strength.test in group.given:
        test = group.given[strength.test][0]
        stopped = "stopped" in group.given and group.given["stopped"][0]
        bound = " (stopped before failure: a lower bound)" if stopped else ""
        lines.append(f"Test: {_shown(test, strength.kind)}{bound}; γ = {test / result[strength.output]:.3f}")
    if result["outside_range"]:
        lines.append(f"Outside the model's range, which asks for: {result['outside_range']}")
    return "\n".join(lines)
