"""The steps of the workflow as functions of DataFrames. docs/python.md shows how to use them."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from tstubmodels.compare.run.predictions import COVERAGE_COLUMNS, PREDICTION_COLUMNS, compare_series, typed
from tstubmodels.compare.stacking import stack
from tstubmodels.config.catalogue import catalogue, compared, doubts_of_formulas, fields_of
from tstubmodels.config.config_reader import describe_error, locate, read_config
from tstubmodels.config.safe_yaml import read_yaml
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.series import Layout, Series
from tstubmodels.config.shipped import SHIPPED
from tstubmodels.core.declare.family import family_names
from tstubmodels.core.declare.model import Model
from tstubmodels.core.declare.registry import find
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.ingest.series import load_series
from tstubmodels.ingest.specimens.propose import read_as_best_family
from tstubmodels.notebook.user_tables import for_the_user, from_the_user, origins_of
from tstubmodels.study.fits import fitted_now
from tstubmodels.study.steels import use_steels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CONFIG = "config.yaml"


def _shipped_config() -> Config:
    return read_config(SHIPPED / _CONFIG)[0]


def _config_here() -> Config | None:
    """The config of the study in this folder. A config.yaml without our sections belongs to another program."""
    if not Path(_CONFIG).is_file():
        return None
    contents, _ = read_yaml(Path(_CONFIG))
    if not isinstance(contents, dict) or not {"series", "sweeps", "models"} & set(contents):
        return None
    config, lines, errors = read_config(Path(_CONFIG))
    if not errors and config.models.formulas:  # only here are the lines of their errors known
        catalogue(config.models, errors, lambda *keys: locate(Path(_CONFIG), lines, keys))
    if errors:
        raise InputError(*errors)
    use_steels(config)
    return config


def _config() -> Config:
    return _config_here() or _shipped_config()


def _as_typed(value: Any) -> Any:
    """A Python value as config.yaml would give it, where every scalar is text."""
    if isinstance(value, Mapping):
        return {str(key): _as_typed(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, list | tuple):
        return [_as_typed(entry) for entry in value]
    return str(value)


def _entry(name_or_file: str, options: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
    """The series' name, and its entry as a config would have it."""
    here, shipped = _config_here() or Config(), _shipped_config()
    if name_or_file in here.series:
        return name_or_file, here.series[name_or_file].model_dump(exclude_unset=True)
    if name_or_file in shipped.series and not shipped.is_sampled(name_or_file):
        series = shipped.series[name_or_file]
        return name_or_file, series.model_dump(exclude_unset=True) | {"file": SHIPPED / series.file}
    path = Path(name_or_file)
    if shipped.is_sampled(name_or_file) and not path.is_file():
        raise InputError(f"{name_or_file}: this series is made by a run. Read it in a study folder, after `snakemake`.")
    if not path.is_file():
        raise InputError(f"{path}: no such series or file. {suggest(name_or_file, {**here.series, **shipped.series})}")
    if "family" in options:
        return path.stem, {"file": path}
    layout = _validated(Layout, {key: value for key, value in options.items() if key in Layout.model_fields})
    return path.stem, {"file": path, "family": read_as_best_family(path, layout, catalogue(here.models), None)[0]}


def _validated(section: Any, options: Mapping[str, Any]) -> Any:
    try:
        return section.model_validate(_as_typed(options))
    except ValidationError as invalid:
        raise InputError(
            *(describe_error(e, lambda keys: f"option {'.'.join(keys)}") for e in invalid.errors())
        ) from None


def read_tests(name_or_file: str | os.PathLike[str], **options: Any) -> pd.DataFrame:
    """Read a table of tests, with the values that are taken from its measured curves.

    Parameters
    ----------
    name_or_file : str or path
        A series of the study in the current folder, a shipped series, or a CSV, TSV or xlsx file.
    **options
        Keys of a series in config.yaml, such as `family`, `sheet` and `curves`. Give units, as in `"12 mm"`.

    Returns
    -------
    pandas.DataFrame
        One row for each specimen, in N, mm and MPa. Invalid input raises `InputError`; doubtful input gives a warning.

    Examples
    --------
    >>> read_tests("salerno")["t_f"].head(3).tolist()
    [14.4, 14.6, 13.0]
    """
    name, entry = _entry(os.fspath(name_or_file), options)
    series = _validated(Series, entry | options)
    models = catalogue(_config().models).values()
    fields = fields_of(series.family, models)
    loaded = load_series(series, fields)
    if loaded.errors:
        raise InputError(*loaded.errors)
    for warning in loaded.warnings:
        warnings.warn(warning, stacklevel=2)
    return for_the_user(name, series, loaded.specimens, fields)


def ratios(tests: pd.DataFrame, models: str | Model | Iterable[str | Model] | None = None) -> pd.DataFrame:
    """Compare tests with models, and calculate γ = test / predicted.

    Parameters
    ----------
    tests : pandas.DataFrame
        One row for each specimen and one column for each field, in N, mm and MPa.
    models : str, Model or a list of these, optional
        By default, every model of the tests' family.

    Returns
    -------
    pandas.DataFrame
        The rows of predictions.csv, in the units of the column `unit`. `attrs["coverage"]` lists what is missing.

    Examples
    --------
    >>> ratios(read_tests("salerno"), "francavilla-2016")["gamma"].head(3).round(1).tolist()
    [1.1, 1.1, 1.2]
    """
    config = _config()
    known = catalogue(config.models)
    if models is None:
        chosen = [model for family in family_names() for model in compared(known, config.models, family)]
    else:
        listed = [models] if isinstance(models, str | Model) else models
        chosen = [find(model, known) if isinstance(model, str) else model for model in listed]

    for doubt in doubts_of_formulas(config.models, [model.name for model in chosen]):
        warnings.warn(doubt, stacklevel=2)

    predictions, coverage = [], []
    chosen = fitted_now(config, chosen)
    for name, series, specimens in from_the_user(pd.DataFrame(tests), chosen):
        suitable = [model for model in chosen if model.family == series.family and model.predicts_resistance]
        if not suitable:
            raise InputError(f"series {name}: none of the models predicts the tests of the {series.family} family.")
        found, gaps = compare_series(name, series, specimens, suitable)
        predictions.append(found)
        coverage.append(gaps)
    rows = typed(stack(predictions, PREDICTION_COLUMNS)[PREDICTION_COLUMNS])
    gaps = stack(coverage, COVERAGE_COLUMNS)
    # Unasked-for models may well not apply; one that was named, or a specimen without any model, is worth a word.
    keys = ["series", "specimen"] if models is None else ["series", "specimen", "model"]
    lacking = gaps[(gaps["model"] != "all") & ~gaps.set_index(keys).index.isin(rows.set_index(keys).index)]
    if len(lacking):
        first = lacking.iloc[0]
        warnings.warn(
            f"no prediction for {len(lacking.drop_duplicates(keys))} of the tests, such as {first['specimen']} by "
            f"{first['model']} ({first['reason']}: {first['missing']}). See attrs['coverage'].",
            stacklevel=2,
        )
    rows.attrs["coverage"] = gaps.to_dict("list")
    return rows


def _completed(ratios: pd.DataFrame) -> pd.DataFrame:
    """The caller's table, with a neutral value in each column of predictions.csv that it lacks."""
    if lacking := [column for column in ("series", "model", "quantity", "gamma") if column not in ratios]:
        raise InputError(f"the ratios lack the column {', '.join(lacking)}. Add it.")
    gamma = pd.to_numeric(ratios["gamma"], errors="coerce")
    if errors := [
        f"index {index}, field gamma: not a number above 0."
        for index in ratios.index[~(np.isfinite(gamma) & (gamma > 0))]
    ]:
        raise InputError(*errors)
    rows = ratios.reindex(columns=PREDICTION_COLUMNS).reset_index(drop=True)
    for flag in ("stopped", "own_tests", "lower_bound"):
        rows[flag] = rows[flag].isin([True, "yes", "True"])
    return typed(rows.assign(lower_bound=rows["lower_bound"] | rows["stopped"], origin=origins_of(rows)))


def summarise(ratios: pd.DataFrame) -> pd.DataFrame:
    """Calculate the statistics of γ for each series, model and quantity.

    Parameters
    ----------
    ratios : pandas.DataFrame
        A table with at least the columns `series`, `model`, `quantity` and `gamma` (no unit).

    Returns
    -------
    pandas.DataFrame
        The rows of summary.csv, with `n`, `mean`, `cov` (a fraction) and their confidence intervals.

    Examples
    --------
    >>> summarise(ratios(read_tests("salerno"), "en1993-ultimate"))["n"].tolist()
    [12]
    """
    from tstubmodels.compare.analyse.summaries import summary  # imported late, like the plots: scipy is slow to load

    return summary(_completed(ratios), _config().statistics)


def plot_ratios(ratios: pd.DataFrame, ax: "Axes | None" = None) -> "Axes":
    """Plot test against prediction for one model and quantity, or the distributions of γ for several.

    Parameters
    ----------
    ratios : pandas.DataFrame
        Rows from `ratios`, in the units that it gives.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made in the style of the workflow.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the plot.

    Examples
    --------
    >>> ax = plot_ratios(ratios(read_tests("salerno"), "en1993-ultimate"))
    """
    from tstubmodels.report.figures.gamma.on_axes import plot_on_axes
    from tstubmodels.report.figures.paper.styles import GroupStyle
    from tstubmodels.report.titles import Titles, marked

    rows, config = _completed(ratios), _config()
    if rows.empty:
        raise InputError("there are no ratios to plot.")
    styles, titles = {}, Titles(config, catalogue(config.models))
    for name, family, origin in rows[["series", "family", "origin"]].drop_duplicates("series").itertuples(index=False):
        # A series of the study has the same style as in the study's figures.
        order = [other for other, series in config.series.items() if series.family == family]
        order += [other for other in rows["series"].unique() if other not in order]
        title = titles.series(name) if name in config.series else name
        styles[name] = GroupStyle(marked(title, origin), order.index(name))
    return plot_on_axes(ax, rows, titles, styles, config.figures)
