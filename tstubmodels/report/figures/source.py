"""What every kind of figure builds on: its keys in the config, and the data that it is made from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

import pandas as pd
from pydantic import ConfigDict

from tstubmodels.compare.analyse.conditions import Terms
from tstubmodels.compare.analyse.selection import selected, without_rows
from tstubmodels.config.sections.base import Place, key
from tstubmodels.config.sections.outputs import CustomFigure
from tstubmodels.config.selections import Scope, scope_of
from tstubmodels.report.figures.paper.gallery import Gallery


class Layout(CustomFigure):
    """A kind of figure adds its own keys to these."""

    model_config = ConfigDict(extra="forbid")
    ignores: ClassVar[tuple[str, ...]] = ()  # inherited keys that have no effect on this kind
    x_range: tuple[float, float] | None = key(None, "The ends of the x axis, in its units.")
    y_range: tuple[float, float] | None = key(None, "The ends of the y axis.")
    log: Literal["x", "y", "both", "none"] = key("none", "Logarithmic axes: `x`, `y`, `both` or `none`.")

    @classmethod
    def own_keys(cls) -> list[str]:
        return [name for name in cls.model_fields if name not in cls.ignores]

    def check(self, at: Place) -> None:
        for axis, limits in (("x", self.x_range), ("y", self.y_range)):
            if limits and not (0 if self.log in (axis, "both") else -float("inf")) < limits[0] < limits[1]:
                at.error(f"{axis}_range must go from low to high, and be above 0 on a logarithmic axis.")
        self.check_scope(at, scope_of(at.config, at.models, self))

    def check_scope(self, at: Place, scope: Scope) -> None:
        """Report what does not fit the figure's family, models and series."""


@dataclass
class Source:
    gallery: Gallery
    name: str
    places: Mapping[str, int]  # of each series among those of its family
    specimens: Mapping[str, pd.DataFrame]
    predictions: pd.DataFrame
    curves: Callable[[str], pd.DataFrame]  # of a series and its models
    warnings: list[str] = field(default_factory=list)

    def scope(self, layout: Layout) -> Scope:
        return scope_of(self.gallery.titles.config, self.gallery.titles.models, layout)

    def terms(self, layout: Layout) -> Terms:
        titles = self.gallery.titles
        return Terms(self.scope(layout).family, titles.models, titles.config.series, self.specimens)

    def rows(self, layout: Layout) -> pd.DataFrame:
        """The predictions that the figure selects."""
        titles = self.gallery.titles
        rows = selected(titles.config, titles.models, layout, self.predictions, self.specimens)
        self.warnings += without_rows(layout, rows)
        return rows


class Kind(NamedTuple):
    layout: type[Layout]
    prepare: Callable[[Source, Any], Any]  # raises InputError for whatever cannot be drawn
    draw: Callable[[Any], None]  # gets what `prepare` returned
