"""The sections `sweeps`, `simulations` and `dask`."""

from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    TypeAdapter,
)

from tstubmodels.config.sections.base import Count, Name, Place, Section, Where, as_list, as_values, key
from tstubmodels.fe.laboratory import laboratories


class Axis(Section):
    values: list[str] = key([], "A list of equally likely values.")
    start: str | None = key(None, "Lower end of a uniform range.", alias="from")
    to: str | None = key(None, "Upper end of the range.")
    steps: Count | None = key(None, "Number of evenly spaced values; a grid needs it.", le=100_000)
    log: bool = key(False, "Use a logarithmic spacing.")
    distribution: Literal["normal", "lognormal"] | None = key(None, "With `mean` and `cov`.")
    mean: str | None = key(None, "Mean of the distribution.")
    cov: float | None = key(None, "Its coefficient of variation.", gt=0)
    unit: str = key("", "Unit of the numbers that have none.")


Inputs = dict[str, Annotated[Axis, BeforeValidator(as_values)]]


def _yes_no_or_names(given: Any) -> Any:
    try:
        return TypeAdapter(bool).validate_python(given)
    except ValueError:
        if not (isinstance(names := as_list(given), list) and all(isinstance(name, str) for name in names)):
            raise ValueError("give true, false or a list of series") from None
        return names


Overlay = Annotated[bool | list[str], BeforeValidator(_yes_no_or_names)]


class Map(Section):
    x: str = key(..., "Column on the horizontal axis.")
    y: str = key(..., "Column on the vertical axis.")
    show: str = key(..., "The column to show: each cell's most common mode, or the mean of a number.")
    by: str | None = key(None, "An input with a list of values: one panel for each.")
    bins: Count = key(40, "The number of cells along an axis that is a continuous range.", le=500)
    x_range: tuple[float, float] | None = key(
        None, "The ends of the x axis, in table units. Needed unless x is an input with a range."
    )
    y_range: tuple[float, float] | None = key(None, "The ends of the y axis, as for `x_range`.")
    tests: Overlay = key(
        False,
        "Mark specimens, and list the cells that have none. Give a list of series, or `true` for the monotonic tests.",
    )


class LinePlot(Section):
    x: str | None = key(None, "The input on the horizontal axis. For curves, the input with a curve for each value.")
    show: Annotated[list[str], BeforeValidator(as_list)] = key(
        ..., "A column such as `MODEL:resistance`, or `MODEL:curve`, or a list of either.", min_length=1
    )
    by: str | None = key(None, "An input with a list of at most 12 values: one line for each.")
    x_range: tuple[float, float] | None = key(None, "The ends of the x axis, in its units.")
    y_range: tuple[float, float] | None = key(None, "The ends of the y axis.")
    tests: Overlay = key(False, "Draw specimens too. Give a list of series, or `true` for the monotonic tests.")


class Sweep(Section):
    models: list[str] = key(..., "Models of one family.", min_length=1)
    inputs: Inputs = key(..., "For each field, or ratio such as `e/m`: a value, a list, a range or a distribution.")
    title: str = key("", "Heading of the study.")
    sampling: Literal["grid", "sobol", "random"] = key("grid", "How cases are drawn: `grid`, `sobol` or `random`.")
    cases: Count | None = key(None, "Number of cases, for `sobol` and `random`.")
    seed: int = key(0, "Seed of the sampling.", ge=0)
    columns: list[str] = key([], "Columns to summarise besides each model's resistance and mode.")
    maps: list[Map] = key([], "Maps over two columns.")
    lines: list[LinePlot] = key([], "Outputs against one input, or families of curves.")
    sensitivity: list[str] = key([], "Columns whose Sobol indices are wanted.")
    keep_cases: bool = key(False, "Write every case as Parquet.")

    @property
    def plots(self) -> dict[tuple[str, str], Map | LinePlot]:
        """The maps and line plots, by their place in the sweep's config."""
        maps: dict[tuple[str, str], Map | LinePlot] = {("maps", str(i)): plot for i, plot in enumerate(self.maps)}
        return maps | {("lines", str(i)): plot for i, plot in enumerate(self.lines)}

    def check(self, at: Place) -> None:
        at.refuse_unknown("model", self.models, at.callable_models, "models")
        for keys, plot in self.plots.items() if self.models[0] in at.models else ():
            family = at.models[self.models[0]].family
            named = at.config.overlaid(plot.tests, family)
            at.refuse_unknown("series", named, at.config.series_of(family), *keys, "tests")
            if plot.tests is True and not named:
                at.no_effect(f"there is no series of {family} tests", *keys, "tests")
        if self.sampling == "grid" and "seed" in self.model_fields_set and not self.sensitivity:
            at.no_effect("a grid is not random", "seed")
        for number, plot in enumerate(self.maps):
            axes = [(self.inputs.get(plot.x), plot.x_range), (self.inputs.get(plot.y), plot.y_range)]
            are_listed = all(axis and (axis.values or axis.steps) and not limits for axis, limits in axes)
            if are_listed and "bins" in plot.model_fields_set:
                at.no_effect("the map has a cell for each listed value of x and y", "maps", str(number), "bins")

    def set_aside(self, series: set[str]) -> None:
        for plot in self.plots.values():
            if isinstance(plot.tests, list):
                plot.tests = [name for name in plot.tests if name not in series]


class Simulation(Section):
    series: str | None = key(None, "A series whose specimens are simulated, and compared under the name `calculix`.")
    where: Where = key({}, "With `series`: [conditions](groups.md) that a specimen must meet to be simulated.")
    family: str | None = key(None, "Instead of `series`: the family of sampled specimens, which become a new series.")
    inputs: Inputs = key({}, "The inputs of sampled specimens, as for a sweep.")
    groups: dict[Name, Inputs] = key({}, "Further inputs for each group of specimens. The groups take turns.")
    sampling: Literal["grid", "sobol", "random"] = key("grid", "How the specimens are drawn, as for a sweep.")
    cases: Count | None = key(None, "Number of specimens, for `sobol` and `random`.", le=100_000)
    seed: int = key(0, "Seed of the sampling.", ge=0)
    title: str = key("", "Name of the sampled series in figures and tables.")
    mesh: Literal["default", "fine"] = key("default", "`fine` takes about six times as long.")
    minutes: float | None = key(None, "Time limit of one attempt; by default 20 times the typical time.", gt=0)
    keep_files: bool = key(False, "Keep the input deck and the result files, for PrePoMax and ParaView.")

    def check(self, at: Place) -> None:
        name = laboratories()[at.config.series[self.series or at.keys[-1]].family].declaration.name
        if self.where and not self.series:
            at.error("this selects specimens of a `series`. For sampled specimens, change the `inputs`.", "where")
        if self.series and not at.models[name].is_simulation:
            at.error(f"your model {name} has the simulations' name. Rename it.")


class Dask(Section):
    scheduler: str = key(
        "threads",
        "`threads`, `local` for worker processes, or an address such as `tcp://host:8786`.",
        pattern=r"^(threads|local|(tcp|tls)://\S+)$",
    )
    wait_seconds: Count = key(30, "How long a sweep waits for a scheduler that has no workers.")
    max_cases: Count = key(2_000_000_000, "A larger sweep is refused.")
    max_disk_gb: float = key(
        10.0, "With `keep_cases`, a sweep that may need more disk space than this is refused.", gt=0
    )
