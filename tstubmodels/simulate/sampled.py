"""Draw the specimens of a parametric study, as a sweep draws its cases."""

from collections.abc import Callable, Iterator
from itertools import chain, zip_longest

import numpy as np

from tstubmodels.config.sections.sweeps import Dask, Inputs, Simulation, Sweep
from tstubmodels.fe.laboratory import laboratories
from tstubmodels.simulate.cases import Request, request_for, rounded, rows_of
from tstubmodels.sweep.define.design import make_design
from tstubmodels.sweep.execute.cases import fields_and_errors
from tstubmodels.sweep.execute.sampling import sample

_LIMITS = Dask(max_cases=100_000)


def _draw(
    settings: Simulation, inputs: Inputs, cases: int | None, seed: int, where: Callable[..., str]
) -> Iterator[tuple[dict[str, float], str]]:
    """The fields of each specimen, and what makes it impossible. Drawn values are rounded to four digits."""
    model = laboratories()[str(settings.family)].declaration
    sweep = Sweep(models=[model.name], inputs=inputs, sampling=settings.sampling, cases=cases, seed=seed)
    design = make_design(sweep, {model.name: model}, _LIMITS, where)
    drawn = {axis.field.name for axis in design.axes if axis.over or axis.levels is None}
    for size, points in chain.from_iterable(sample(design, chunk) for chunk in range(design.chunks)):
        given, errors = fields_and_errors(design, points)
        columns = {name: np.broadcast_to(values, size).astype(float) for name, values in given.items()}
        for row, fields in enumerate(rows_of(columns, size)):
            problem = next((text for text, rows in errors.items() if np.broadcast_to(rows, size)[row]), "")
            yield {name: rounded(value, 4 if name in drawn else 10) for name, value in fields.items()}, problem


def sampled_requests(settings: Simulation, where: Callable[..., str]) -> list[Request]:
    """Raising `cases` adds specimens, and leaves the earlier ones as they are. Raises InputError."""
    groups, by_group = settings.groups or {"": {}}, []
    for number, (group, inputs) in enumerate(groups.items()):
        cases = settings.cases and len(range(number, settings.cases, len(groups)))
        seed = settings.seed * len(groups) + number
        drawn = _draw(settings, settings.inputs | inputs, cases, seed, where) if cases != 0 else ()
        by_group.append([(f"{group or 'S'}-{place}", *specimen) for place, specimen in enumerate(drawn, start=1)])
    return [
        Request(name, given, refusal=problem)
        if problem
        else request_for(str(settings.family), settings.mesh, name, given)
        for name, given, problem in filter(None, chain.from_iterable(zip_longest(*by_group)))
    ]
