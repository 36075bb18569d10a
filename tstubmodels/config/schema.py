"""The keys of config.yaml. Unknown keys are refused. docs/config.md is generated from the descriptions here."""

from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, TypeAdapter, model_validator

from tstubmodels.config.variability import DEFAULTS, FORMERLY_SHIPPED
from tstubmodels.core.errors import suggest
from tstubmodels.core.model import SAFE_NAME


def _whole(value: Any) -> Any:
    """Accept 1e7 and 10_000_000."""
    try:
        return float(value) if isinstance(value, str) and not value.isdigit() else value
    except ValueError:
        return value


def _option(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value.lower() in ("true", "false", "yes", "no"):
        return value.lower() in ("true", "yes")
    try:
        return float(Fraction(value) if "/" in value else value)
    except (ValueError, ZeroDivisionError, OverflowError):
        return value


def _millimetres(value: Any) -> Any:
    return value.removesuffix("mm").strip() if isinstance(value, str) else value


Name = Annotated[str, Field(pattern=SAFE_NAME, max_length=80)]
Count = Annotated[int, BeforeValidator(_whole), Field(gt=0)]
Option = Annotated[bool | float | str, BeforeValidator(_option)]
SRCONED_CURVES = "M-R Data"  # the folder beside its workbook
PREDICTED = "predicted"  # as the `x` of a trend
Provenance = Literal["measured", "nominal", "mean", "derived", "secondary", "assumed"]


def key(default: Any, description: str, **rules: Any) -> Any:
    return Field(default, description=description, **rules)


def term_fields(terms: Iterable[str]) -> list[str]:
    """The fields of terms such as `t_f` and `t_f/d_b`."""
    return list(dict.fromkeys(name.strip() for term in terms for name in term.split("/", 1)))


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, populate_by_name=True)

    @model_validator(mode="before")
    @classmethod
    def _name_the_nearest_key(cls, given: Any) -> Any:
        # Renaming an unknown key makes pydantic report it with its remedy, beside the section's other errors.
        if not isinstance(given, dict):
            return given
        known = [field.alias or name for name, field in cls.model_fields.items()]
        allowed = {*known, *cls.model_fields}
        return {k if k in allowed else f"{k}\0{suggest(k, known)}": value for k, value in given.items()}


class Curves(Section):
    files: str = key(..., "Path of each curve, with `{specimen}` for the name; or one file with all of them.")
    columns: list[str] = key(
        [], "The headings of the two columns to use, with their units. For a file without a header, list every column."
    )
    sheet: str | None = key(None, "Sheet of a workbook; it may hold `{specimen}`.")
    average: bool = key(False, "Average several columns of deformation.")
    side: Literal["positive", "negative"] | None = key(
        None,
        "The side of a cyclic record to use. The default is the positive side, unless the other goes much further.",
    )
    plastic: Literal["tangents", "eccs", "equal-areas", "limit"] = key(
        "tangents", "Definition of the plastic resistance."
    )
    limit: str | None = key(None, "The deformation for `plastic: limit`, with its unit.")
    stiffness: Literal["slope", "secant"] = key("slope", "The initial slope, or the secant at a third of the peak.")


class Coupons(Section):
    files: str = key(
        ..., "Path of the curves. `{NAME}` stands for the specimen's value in column NAME, and `*` for any text."
    )
    columns: list[str] = key([], "The headings of the columns of strain and stress, with their units.")
    sheet: str | None = key(None, "Sheet of a workbook.")
    average: bool = key(False, "Average several columns of strain.")


class Layout(Section):
    """How to read a table."""

    sheet: str | None = key(None, "Sheet of a workbook; needed when several hold data.")
    encoding: str | None = key(None, "Code page, such as `cp1250`, for a file that is not Unicode.")
    decimal: Literal[".", ","] | None = key(None, "Decimal mark, where the file does not show it.")
    columns: dict[str, str] = key({}, "Maps a heading or a column letter to a field, or to `ignore`.")
    fill_down: list[str] = key([], "Fields whose empty cells take the value above them.")
    units: dict[str, str] = key({}, "The unit of each field whose column states no unit.")
    constants: dict[str, str] = key({}, "Fields that are the same for all specimens, with their units.")
    tf: str = key("9.80665 kN", "The value of one tonne-force.")


class Series(Layout):
    family: str = key(..., "The kind of connection. [Fields](fields.md) lists the families.")
    file: str = key(..., "CSV, TSV or xlsx file of the specimens.")
    format: Literal["table", "srconed"] = key("table", "`srconed` reads [that database](srconed.md).")
    loading: Literal["monotonic", "cyclic"] = key(
        "monotonic", "A `cyclic` series is left out of pooled results. With `format: srconed`, this selects the tests."
    )
    origin: Literal["test", "simulation"] = key("test", "A `simulation` is [never pooled with tests](simulations.md).")
    title: str = key("", "Name in figures and tables.")
    source: str = key("", "Key in the library's references.bib, or a citation in words.")
    notes: str = key("", "Shown on the results page.")
    exclude: dict[str, str] = key({}, "Specimens to leave out, each with the reason.")
    provenance: dict[Provenance, list[str]] = key(
        {}, "For each provenance, the fields that have it. Other fields count as measured."
    )
    own_models: list[str] = key([], "Models whose authors made or used these tests; `*` is a wildcard.")
    printed: str | None = key(None, "File of printed predictions to verify against.")
    curves: Curves | None = key(None, "Measured curves.")
    coupons: Coupons | None = key(None, "[Stress–strain curves](coupons.md) of the plate's steel.")

    @model_validator(mode="after")
    def _add_the_databases_curves(self) -> Self:
        # These curves have few points and are rounded throughout: they have neither a knee nor a straight start.
        if self.format == "srconed":
            own = self.curves.model_dump(exclude_unset=True) if self.curves else {}
            usual = {"files": SRCONED_CURVES, "plastic": "equal-areas", "stiffness": "secant"}
            self.curves = Curves.model_validate(usual | own)
        return self


class Fitting(Section):
    options: dict[str, tuple[float, float]] = key(
        ...,
        "Each option to fit, with its least and greatest value. `tstub.k2` means `k2` of the inner model.",
        min_length=1,
    )
    quantities: list[str] = key([], "The quantities to fit; by default the strength.")
    series: list[str] = key([], "The series to fit to; by default the family's monotonic tests.")
    target: float = key(1.0, "The value of γ that the fit aims at.", gt=0)
    select: bool = key(False, "Fit only the options that lower the cross-validated error.")


class Variant(Section):
    model: str = key(..., "The model that it is a variant of.")
    options: dict[str, Option] = key({}, "The options to change, with their values.")
    fit: Fitting | None = key(None, "Options to fit to the tests.")


class Models(Section):
    files: list[str] = key([], "Python files that define your own models. They are run as code.")
    variants: dict[Name, Variant] = key({}, "Models with other options, by name.")
    skip: list[str] = key([], "Models to leave out of the comparisons.")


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


def _axis(given: Any) -> Any:
    return {"values": [given]} if isinstance(given, str) else {"values": given} if isinstance(given, list) else given


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _yes_no_or_names(given: Any) -> Any:
    try:
        return TypeAdapter(bool).validate_python(given)
    except ValueError:
        if not (isinstance(names := _listed(given), list) and all(isinstance(name, str) for name in names)):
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
    show: Annotated[list[str], BeforeValidator(_listed)] = key(
        ..., "A column such as `MODEL:resistance`, or `MODEL:curve`, or a list of either.", min_length=1
    )
    by: str | None = key(None, "An input with a list of at most 12 values: one line for each.")
    x_range: tuple[float, float] | None = key(None, "The ends of the x axis, in its units.")
    y_range: tuple[float, float] | None = key(None, "The ends of the y axis.")
    tests: Overlay = key(False, "Draw specimens too. Give a list of series, or `true` for the monotonic tests.")


class Sweep(Section):
    models: list[str] = key(..., "Models of one family.", min_length=1)
    inputs: dict[str, Annotated[Axis, BeforeValidator(_axis)]] = key(
        ..., "For each field, or ratio such as `e/m`: a value, a list, a range or a distribution."
    )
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


Inputs = dict[str, Annotated[Axis, BeforeValidator(_axis)]]


class Simulation(Section):
    series: str | None = key(None, "A series whose specimens are simulated, and compared under the name `calculix`.")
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


class Variability(Section):
    cov: float = key(..., "Coefficient of variation.", ge=0, lt=1)
    bias: float = key(1.0, "Mean over nominal value.", gt=0)
    source: str = key(..., "The source of `cov` and `bias`.")


class Variable(Variability):
    grades: dict[str, Variability] = key(
        {}, "Other values of `cov`, `bias` and `source` for a steel grade or bolt class."
    )

    def of_grade(self, grade: str) -> Variability:
        """`grade` may name the product too, as in "A36 plate"."""
        return self.grades.get(grade) or self.grades.get(grade.partition(" ")[0]) or self


class Calibration(Section):
    model: str = key(..., "The model.")
    option: str = key(..., "Its option to fit.")
    range: tuple[float, float] = key(..., "Least and greatest value to try.")
    target: float = key(1.0, "The γ to aim at; for an allowable model, the factor of safety.", gt=0)


class Statistics(Section):
    seed: int = key(0, "Seed of the random draws behind the intervals.", ge=0)
    resamples: Count = key(2000, "Draws for each interval.", le=100_000)
    confidence: float = key(0.95, "Level of every interval.", gt=0.5, lt=1)
    reliability_index: float = key(4.0, "Target β of the AISC resistance factor.", gt=0, le=6)
    resistance_factor: float = key(0.75, "A resistance factor φ. The table gives the β that it achieves.", gt=0, le=3)
    variables: dict[str, Variable] = key(
        {}, "The variability of a field in practice. It replaces that field's [default values](#default-variability)."
    )
    trends: list[str] | None = key(None, "Fields against which γ is regressed and drawn; by default each family's own.")
    residuals: list[str] | None = key(None, "Fields, or ratios such as `t_f/d_b`, for the table of residuals.")
    calibrations: list[Calibration] = key(
        [], "Single options to fit, for calibration.csv only. To use a fit, see a variant's `fit`."
    )

    @property
    def all_variables(self) -> dict[str, Variable]:
        variables = {name: Variable.model_validate(default) for name, default in DEFAULTS.items()}
        for name, own in self.variables.items():
            if name in variables and (own.cov, own.bias, own.source) in FORMERLY_SHIPPED:
                variables[name].grades |= own.grades
            else:
                variables[name] = own
        return variables


class Condition(Section):
    values: list[str] = key([], "The values to keep.")
    start: str | None = key(None, "The least value to keep, with its unit.", alias="from")
    to: str | None = key(None, "The greatest value to keep.")


class Selection(Section):
    models: list[str] = key([], "Models of one family; by default all that suit the series.")
    series: list[str] = key([], "By default the monotonic tests of the models' family.")
    quantity: str | None = key(None, "By default the strength.")
    where: dict[str, Annotated[Condition, BeforeValidator(_axis)]] = key(
        {}, "Conditions on a field, a ratio, `mode` and others: a value, a list, or `from` and `to`."
    )
    caption: str = key("", "Your own caption, instead of the automatic one.")


Grouping = Literal["model", "series", "programme", "mode", "mechanism", "observed", "level", "none"]


class CustomFigure(Selection):
    kind: Literal[
        "ratio", "trend", "distribution", "curves", "annex-d", "programmes", "drawing", "components", "classification"
    ] = key(
        "ratio",
        "`ratio`, `trend`, `distribution`, `curves`, `annex-d`, `programmes`, `drawing`, `components` or "
        "`classification`.",
    )
    x: str | list[str] | None = key(
        None,
        "For `trend`: a field, a ratio such as `t_f/d_b`, an output such as `en1993-method1:beta`, `predicted`, or a "
        "list of these.",
    )
    only: dict[str, dict[str, list[str]]] = key(
        {}, "Draw only these points: for each model and series, the specimens. Use it if `where` cannot select them."
    )
    colour: Grouping = key(
        "series",
        "What colours show: `series`, `programme`, `model`, `mode`, `mechanism`, `observed`, `level` or `none`. "
        "Without this key, a series of several programmes has a colour for each.",
    )
    shape: Grouping = key("mechanism", "What marker shapes show. The choices are those of `colour`.")
    panels: Grouping | None = key(
        None, "What panels show, as for `colour`. By default `model`; for a distribution `level`."
    )
    columns: Count | None = key(None, "Panels in a row.", le=8)
    x_range: tuple[float, float] | None = key(None, "The ends of the x axis, in its units.")
    y_range: tuple[float, float] | None = key(None, "The ends of the y axis.")
    log: Literal["x", "y", "both", "none"] = key("none", "Logarithmic axes: `x`, `y`, `both` or `none`.")
    outliers: int = key(
        0, "The number of tests to name in each panel. Those furthest from the median γ are named.", ge=0, le=20
    )
    statistics: bool = key(True, "Print n, mean and CoV in each panel.")
    width: Annotated[float | None, BeforeValidator(_millimetres)] = key(
        None, "In mm; by default 90, 140 or 190, as the panels need.", ge=40, le=400
    )
    height: Annotated[float | None, BeforeValidator(_millimetres)] = key(
        None, "In mm, without the legend.", ge=25, le=600
    )
    assume: dict[str, str] = key(
        {},
        "For `drawing`, `components` and `classification`: values for fields that a specimen lacks. They are marked "
        "as assumed.",
    )

    @property
    def x_terms(self) -> list[str]:
        return [self.x] if isinstance(self.x, str) else list(dict.fromkeys(self.x or []))

    @property
    def shows_specimens(self) -> bool:
        """Whether the figure is made from the specimens' inputs, and not from the comparison with their results."""
        return self.kind == "drawing" or self.runs_models

    @property
    def runs_models(self) -> bool:
        """Whether the figure runs its models itself, because it needs outputs that the comparison does not keep."""
        return self.kind in ("components", "classification")


class CustomTable(Selection):
    kind: Literal["summary", "ratios"] = key("summary", "`summary`, or `ratios` for each specimen's γ.")
    by: Literal["series", "programme", "none"] = key(
        "series", "The rows of a summary: `series`, `programme` or `none`."
    )


class Figures(Section):
    units: Literal["SI", "US"] = key("SI", "Units on the axes. Tables are always SI.")
    style: str | None = key(None, "A matplotlib style file to use in place of the shipped one.")
    automatic: Literal["all", "overview"] = key(
        "all", "`overview` draws only the main figures. Any other figure is drawn on request."
    )
    custom: dict[Name, CustomFigure] = key({}, "Your own figures, by name.")


class Tables(Section):
    custom: dict[Name, CustomTable] = key({}, "Your own tables, by name.")


class Titles(Section):
    models: dict[str, str] = key({}, "Titles of models.")
    series: dict[str, str] = key({}, "Titles of series. They replace a series' own `title`.")
    fields: dict[str, str] = key({}, "Titles of fields. They also replace the symbols on axes.")
    modes: dict[str, str] = key({}, "Titles of modes and mechanisms. `MODEL:MODE` is for one model only.")
    quantities: dict[str, str] = key({}, "Titles of quantities.")


class Config(Section):
    series: dict[Name, Series] = key({}, "The test series, by name.")
    models: Models = key(Models(), "Your own models and variants.")
    statistics: Statistics = key(Statistics(), "Statistical settings.")
    figures: Figures = key(Figures(), "Which figures are drawn, and their style.")
    tables: Tables = key(Tables(), "Tables of your own.")
    titles: Titles = key(
        Titles(), "Titles for figures, paper tables and the page. CSV files keep the names of the config."
    )
    dask: Dask = key(Dask(), "Where sweeps run, and their limits.")
    sweeps: dict[Name, Sweep] = key({}, "The parametric studies, by name.")
    simulations: dict[Name, Simulation] = key({}, "[Finite-element simulations](virtual-laboratory.md), by name.")
    _not_downloaded: list[str] = PrivateAttr([])

    def series_of(self, family: str) -> list[str]:
        return [name for name, series in self.series.items() if series.family == family]

    def pooled_of(self, family: str) -> list[str]:
        """The series of the pooled results and the maps. These are tests, never simulations.

        Cyclic tests are reported apart, unless the family has no other tests.
        """
        tests = [name for name in self.series_of(family) if self.series[name].origin == "test"]
        return [name for name in tests if self.series[name].loading == "monotonic"] or tests

    def pooled_families(self) -> list[str]:
        return list(dict.fromkeys(series.family for series in self.series.values() if series.origin == "test"))

    def default_series(self, family: str) -> list[str]:
        """For a fit, figure or table that names no series: the pooled tests, or the simulations if there is no test."""
        return self.pooled_of(family) or self.series_of(family)

    def overlaid(self, tests: bool | list[str], family: str) -> list[str]:
        """The series that the key `tests` of a map or line plot asks for."""
        return self.pooled_of(family) if tests is True else list(dict.fromkeys(tests or []))

    def simulation_of(self, series: str) -> str | None:
        """The entry of `simulations` that simulates the specimens of this series, or that is this series."""
        return next((name for name, entry in self.simulations.items() if (entry.series or name) == series), None)

    def is_sampled(self, series: str) -> bool:
        return series in self.simulations and not self.simulations[series].series

    def fitted_to(self, fitting: Fitting, family: str) -> list[str]:
        return fitting.series or self.default_series(family)

    def set_aside_missing_databases(self) -> None:
        """Leave out a database that is not downloaded, so that the rest of the study can run."""
        missing = [name for name, s in self.series.items() if s.format == "srconed" and not Path(s.file).exists()]
        files = dict.fromkeys(self.series.pop(name).file for name in missing)
        for custom in (self.figures.custom, self.tables.custom):
            for name, selection in list(custom.items()):
                if selection.series and set(selection.series) <= set(missing):
                    del custom[name]
        users: list[Selection | Fitting] = [*self.figures.custom.values(), *self.tables.custom.values()]
        users += [variant.fit for variant in self.models.variants.values() if variant.fit]
        for user in users:
            if set(user.series) - set(missing):
                user.series[:] = [name for name in user.series if name not in missing]
        for of_model in (of_model for figure in self.figures.custom.values() for of_model in figure.only.values()):
            for name in missing:
                of_model.pop(name, None)
        for plot in (plot for sweep in self.sweeps.values() for plot in sweep.plots.values()):
            if isinstance(plot.tests, list):
                plot.tests = [name for name in plot.tests if name not in missing]
        for name in missing:
            self.titles.series.pop(name, None)
        self._not_downloaded = [
            f"{file} is not there, so its tests are left out. To get it, run `tstub fetch srconed`." for file in files
        ]

    @property
    def not_downloaded(self) -> list[str]:
        return self._not_downloaded
