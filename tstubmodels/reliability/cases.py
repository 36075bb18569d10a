"""The nominal design cases of an entry of `reliability`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tstubmodels.config.config_reader import dotted
from tstubmodels.config.sections.reliability import Reliability
from tstubmodels.config.sections.statistics import Variable
from tstubmodels.config.sections.sweeps import Sweep
from tstubmodels.core.declare.fields import Array, header
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.core.run.evaluate import evaluate, field_values
from tstubmodels.core.run.labels import decode
from tstubmodels.core.run.plan import assumed_fields, geometry_plan, plan, take
from tstubmodels.reliability.resistance import RandomInput, VariedModel, random_inputs
from tstubmodels.sweep.define.design import Design, make_design
from tstubmodels.sweep.execute.cases import fields_and_errors

MOST_BETAS = 20_000  # cases times load ratios
MOST_DRAWS = 200_000_000  # that number times `samples`


@dataclass(frozen=True)
class Cases:
    inputs: dict[str, Array]  # those that differ between the cases, in table units and by heading
    resistance: Array  # of the nominal inputs, with the partial factors that are among them
    mode: Array
    outside_range: Array
    real: VariedModel  # the model as it is compared with tests, so without partial factors
    partial_factors: list[str]
    assumed: list[str]
    warnings: list[str]

    def __len__(self) -> int:
        return len(self.resistance)


def _design(entry: Reliability, model: Model, where: Callable[..., str]) -> Design:
    """Raises InputError for inputs that are no grid of nominal values, or for too many of them."""
    errors = []
    for name, axis in entry.inputs.items():
        declared = model.all_fields.get(name)
        if axis.distribution:
            errors.append(f"{where('inputs', name)}: give nominal values. Their scatter is in `statistics.variables`.")
        elif axis.to and not axis.steps:
            errors.append(f"{where('inputs', name)}: a range needs `steps`. Add it.")
        elif declared and declared.role == "factor" and name not in model.inputs:
            remedy = "Remove it. The key `phi` or `gamma_M` applies to the resistance as a whole."
            errors.append(f"{where('inputs', name)}: {model.name} does not read this factor. {remedy}")
    if errors:
        raise InputError(*errors)
    design = make_design(Sweep(models=[model.name], inputs=entry.inputs), {model.name: model}, where=where)
    count = design.cases * len(set(entry.load_ratios))
    if count > MOST_BETAS:
        raise InputError(
            f"{where('inputs')}: {design.cases:,} cases at these load ratios give {count:,} values of β, which is "
            f"above the limit of {MOST_BETAS:,}. Use fewer."
        )
    if count * entry.samples > MOST_DRAWS:
        raise InputError(
            f"{where('samples')}: {count:,} values of β need {count * entry.samples:,} draws, which is above the "
            f"limit of {MOST_DRAWS:,}. Use fewer cases or samples."
        )
    return design


def _grid(design: Design) -> dict[str, Array]:
    levels = {axis.name: axis.levels for axis in design.varying if axis.levels is not None}
    return dict(zip(levels, (grid.ravel() for grid in np.meshgrid(*levels.values(), indexing="ij")), strict=True))


def _above_their_grade(model: Model, inputs: Sequence[RandomInput], given: Mapping[str, Array]) -> Iterator[str]:
    """Given strengths that are probably measured ones. The overstrength of their grade would then count twice."""
    for one in (one for one in inputs if one.name in given and one.basic in model.family_spec.grades):
        others = {name: values for name, values in given.items() if name != one.name}
        for part in geometry_plan(model.family_spec, others, (one.basic,)):
            of_grade = field_values(part, others).get(one.basic, np.inf)
            if part.piece.name == one.part.piece.name and np.any((given[one.name] > 1.02 * of_grade) & (one.bias > 1)):
                yield one.name


def design_cases(
    entry: Reliability, model: Model, variables: Mapping[str, Variable], where: Callable[..., str] = dotted
) -> Cases:
    """Cases that cannot be built are left out, with a warning. `where` names a key of the entry in a message."""
    design = _design(entry, model, where)
    points, parts = _grid(design), design.parts[model.name]
    given, errors = fields_and_errors(design, points)
    nominal = evaluate(model, parts, given, design.cases, ("mode", "outside_range"))
    errors |= nominal.errors
    is_possible = np.ones(design.cases, dtype=bool)
    for rows in errors.values():
        is_possible &= ~rows
    kept, reasons = np.flatnonzero(is_possible), "; ".join(errors)
    if not len(kept):
        raise InputError(f"{where('inputs')}: no case can be built ({reasons}). Change the inputs.")

    unusual = (axis.name for axis in design.axes if axis.unusual)
    warnings = [f"{where('inputs', name)}: outside the usual values of {name}. Check its unit." for name in unusual]
    if errors:
        count = f"{design.cases - len(kept)} of {design.cases} cases"
        warnings.append(f"{where('inputs')}: {count} cannot be built, and are left out ({reasons}).")

    # The model's error was measured with factors of 1 and with the rules for tests, such as no allowance on holes.
    factors = [name for name in model.inputs if name in given and model.all_fields[name].role == "factor"]
    unfactored = {name: values for name, values in take(given, kept).items() if name not in factors}
    as_tested = model.for_comparisons
    tested_parts = plan(as_tested, unfactored)
    inputs = random_inputs(as_tested, tested_parts, unfactored, variables)
    for name in _above_their_grade(model, inputs, unfactored):
        problem = "above the nominal value of its grade, whose overstrength is added to it. Give the nominal value."
        warnings.append(f"{where('inputs', name)}: {problem}")
    return Cases(
        inputs={header(axis.name, axis.kind): axis.in_table(points[axis.name][kept]) for axis in design.varying},
        resistance=nominal.outputs[model.strength][kept],
        mode=decode(model, "mode", nominal.outputs["mode"][kept]),
        outside_range=decode(model, "outside_range", nominal.outputs["outside_range"][kept]),
        real=VariedModel(as_tested, tested_parts, unfactored, inputs),
        partial_factors=[f"{name} = {' or '.join(f'{v:g}' for v in np.unique(given[name]))}" for name in factors],
        assumed=assumed_fields(parts),
        warnings=warnings,
    )
