"""A rotational spring for each row of a file, from a model's curve."""

from pathlib import Path
from typing import NamedTuple

from tstubmodels.compare.run.predict_file import predict_table, read_inputs
from tstubmodels.config.sections.series import Layout
from tstubmodels.core.declare.fields import Array
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError, gathered
from tstubmodels.core.run.evaluate import evaluate_curve
from tstubmodels.core.run.plan import alike, plan
from tstubmodels.curves.backbone import backbone, deviation

_GREATEST_DEVIATION = 0.02  # more than this gets a warning


class Spring(NamedTuple):
    place: str
    rotations: Array  # of the corners, without the origin; in rad
    moments: Array  # in N·mm
    deviation: float  # from the model's curve, as a share
    results: dict[str, str]  # `mode`, `outside_range` and `assumed`
    notes: list[str]


def gives_a_spring(model: Model) -> bool:
    family = model.family_spec
    return bool((model.has_curve or model.is_simulation) and family.curve and family.curve.x.kind == "rotation")


def spring_of(place: str, x: Array, y: Array, results: dict[str, str], notes: list[str]) -> Spring:
    rotations, moments = backbone(x, y)
    return Spring(place, rotations[1:], moments[1:], deviation(x, y, rotations, moments), results, notes)


def warnings_about(springs: list[Spring]) -> list[str]:
    warnings = []
    for spring in springs:
        if spring.deviation > _GREATEST_DEVIATION:
            problem = f"the spring differs from the curve by up to {100 * spring.deviation:.1f} %"
            warnings.append(f"{spring.place}: {problem}, because the slope of a spring must not rise.")
        if limits := spring.results["outside_range"]:
            warnings.append(f"{spring.place}: outside the model's range, which requires: {limits}.")
    return gathered(warnings)


def springs_of_a_file(model: Model, path: Path, layout: Layout) -> tuple[list[Spring], list[str]]:
    """The springs in the order of the rows, and the warnings."""
    table = read_inputs(model, path, layout)
    inputs, results = predict_table(model, table, ("mode", "outside_range"))
    springs = {}
    for rows, given in alike(model.family_spec, inputs, len(table)):
        parts = plan(model, given)
        curve = evaluate_curve(model, parts, given)
        if not curve:
            raise InputError(f"{table.place(rows[0])}: the curve of {model.name} needs its stiffness. Add its inputs.")
        notes = model.curve_notes(model, parts[0].piece.branches) if model.curve_notes else []
        for index, row in enumerate(rows.tolist()):
            x, y = (values[index % len(values)] for values in curve.values())  # one curve may stand for all rows
            texts = {name: str(results[name][row]) for name in ("mode", "outside_range", "assumed")}
            springs[row] = spring_of(table.place(row), x, y, texts, notes)
    in_order = [springs[row] for row in sorted(springs)]
    return in_order, table.warnings + warnings_about(in_order)
