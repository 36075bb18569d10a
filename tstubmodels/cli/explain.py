"""Print the calculation sheet of one prediction."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from tstubmodels.cli.options import add_constants, add_table_options, layout_of, models_of, ready_to_run
from tstubmodels.config.catalogue import fields_of
from tstubmodels.config.config_reader import read_config
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.model import Model
from tstubmodels.core.declare.registry import find
from tstubmodels.core.describe.calculation import Block
from tstubmodels.core.errors import InputError, suggest, warn

if TYPE_CHECKING:
    import pandas as pd


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model")
    parser.add_argument("series", metavar="series_or_file", help="a series of the config, or a CSV, TSV or xlsx file")
    parser.add_argument("specimen", help="its name; in a file without a column `specimen`, its number from 1")
    parser.add_argument("--format", choices=["text", "markdown", "latex"], default="text", help="default: text")
    add_table_options(parser)
    add_constants(parser)


def _of_series(model: Model, series: Series, args: Namespace, models: dict[str, Model]) -> "pd.DataFrame":
    from tstubmodels.compare.run.specimens import with_programmes
    from tstubmodels.ingest.series import load_series

    if flags := [f"--{name}" for name in ("sheet", "decimal", "encoding", "constant") if getattr(args, name)]:
        raise InputError(f"{', '.join(flags)}: only for a file. The config says how the series {args.series} is read.")
    if model.family != series.family:
        raise InputError(f"{model.name} is a {model.family} model, and {args.series} a {series.family} series.")
    loaded = load_series(series, fields_of(series.family, models.values()))
    if loaded.errors:
        raise InputError(*loaded.errors)
    return with_programmes(loaded.specimens, args.series)


def _of_file(model: Model, args: Namespace) -> "pd.DataFrame":
    from tstubmodels.compare.run.predict_file import read_inputs
    from tstubmodels.ingest.series import specimens_of_a_file

    table = read_inputs(model, Path(args.series), layout_of(args))
    warn(table.warnings)
    return specimens_of_a_file(table, fields_of(model.family, [model]))


def _one_of(specimens: "pd.DataFrame", name: str, file: str) -> "pd.DataFrame":
    found = specimens[specimens["specimen"] == name]
    if found.empty:
        raise InputError(f"{file}: no specimen '{name}'. {suggest(name, specimens['specimen'][:50])}")
    if len(found) > 1:
        raise InputError(f"{found['place'].iloc[1]}, field specimen: an earlier row has this name too. Rename one.")
    return found


def _formatted(blocks: list[Block], name: str) -> str:
    if name == "text":  # it has no drawing, so matplotlib is not imported
        from tstubmodels.report.sheets.text import as_text

        return as_text(blocks)
    from tstubmodels.report.sheets.latex import as_latex
    from tstubmodels.report.sheets.markdown import as_markdown

    return as_latex(blocks) if name == "latex" else as_markdown(blocks)


def run(args: Namespace) -> None:
    from tstubmodels.compare.run.explain import explain
    from tstubmodels.report.citations import citation

    is_file = Path(args.series).is_file()
    config, _, errors = read_config(args.config) if args.config.is_file() else (Config(), None, [])
    is_series = args.series in config.series
    if not (is_series or is_file):
        others = suggest(args.series, config.series) if config.series else f"{args.config} is missing or has no series."
        raise InputError(*errors, f"unknown series '{args.series}', and no such file. {others}")
    models = models_of(args)
    model = find(args.model, models)
    series = config.series[args.series] if is_series else Series(family=model.family, file=args.series)
    specimens = _of_series(model, series, args, models) if is_series else _of_file(model, args)
    specimen = _one_of(specimens, args.specimen, series.file)
    blocks = explain(ready_to_run(model, args), series, specimen, citation(model.source), is_series)
    print(_formatted(blocks, args.format), end="")
