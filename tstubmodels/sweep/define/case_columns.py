"""The columns of a sweep's cases: `t_f`, `MODEL:OUTPUT`, a ratio `A / B` of two, or `spread`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from tstubmodels.core.declare.family import Quantity
from tstubmodels.core.declare.fields import Array, Field
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import suggest
from tstubmodels.core.run.evaluate import outputs_of

SPREAD = "spread"  # the greatest resistance among the models over the least


@dataclass(frozen=True)
class Column:
    name: str
    kind: str
    sources: tuple[str, ...]  # the fields and outputs that it is made of
    labels: tuple[str, ...] = ()

    @property
    def outputs(self) -> list[tuple[str, str]]:
        """The model and the output of each source that is not a field."""
        return [(model, output) for model, _, output in (source.rpartition(":") for source in self.sources) if model]

    def measured_as(self, models: Mapping[str, Model]) -> list[Quantity]:
        """The quantities of a test that this column predicts. A ratio predicts none."""
        if len(self.sources) > 1 or not self.outputs:
            return []
        ((model, output),) = self.outputs
        return [quantity for quantity in models[model].quantities.values() if quantity.output == output]

    def values(self, source: Callable[[str], Array]) -> Array:
        arrays = [source(name) for name in self.sources]
        if self.name == SPREAD:
            arrays = [reduce(np.maximum, arrays), reduce(np.minimum, arrays)]
        if len(arrays) == 1:
            return arrays[0]
        with np.errstate(all="ignore"):
            return arrays[0] / arrays[1]


def parse_column(text: str, fields: Mapping[str, Field], models: Mapping[str, Model]) -> Column:
    """Raises ValueError with a remedy."""
    if text == SPREAD:
        strengths = (f"{name}:{model.strength}" for name, model in models.items() if model.predicts_resistance)
        return Column(SPREAD, "ratio", tuple(strengths))
    known = {name: (field.kind, field.choices) for name, field in fields.items() if field.kind != "text"}
    for model in models.values():
        known |= {f"{model.name}:{o.name}": (o.kind, o.labels) for o in outputs_of(model).values() if o.kind != "text"}
    sources = tuple(part.strip() for part in text.split("/", 1))
    for source in sources:
        if source not in known:
            raise ValueError(f"unknown column '{source}'. {suggest(source, known)}")
    kind, labels = known[sources[0]]
    if len(sources) == 1:
        return Column(text, kind, sources, tuple(labels))
    if labels or kind != known[sources[1]][0]:
        raise ValueError(f"in '{text}', a ratio needs two numbers of one dimension.")
    return Column(text, "ratio", sources)
