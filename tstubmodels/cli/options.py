"""The options that several commands share, and what they load."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from tstubmodels.config.catalogue import catalogue, doubts_of_formulas
from tstubmodels.config.config_reader import locate, read_config
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.series import Layout
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import warn
from tstubmodels.study.steels import use_steels

DEFAULT_CONFIG = Path("config.yaml")


def add_config(parser: ArgumentParser) -> None:
    parser.add_argument("--config", type=Path, default=DEFAULT_CONFIG, help="default: %(default)s")


def add_table_file(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a CSV, TSV or xlsx file with one specimen in each row")
    add_table_options(parser)


def add_table_options(parser: ArgumentParser) -> None:
    parser.add_argument("--sheet", help="sheet of a workbook")
    parser.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="decimal mark: . or ,")
    parser.add_argument("--encoding", help="code page of a file that is not in UTF-8, UTF-16 or Windows-1252")
    add_config(parser)


def add_constants(parser: ArgumentParser) -> None:
    parser.add_argument("--constant", action="append", default=[], metavar="FIELD=VALUE", help="as in 'f_y=355 MPa'")


def layout_of(args: Namespace) -> Layout:
    constants = dict(text.partition("=")[::2] for text in getattr(args, "constant", []))
    return Layout(sheet=args.sheet, decimal=args.decimal, encoding=args.encoding, constants=constants)


def config_of(args: Namespace) -> Config:
    """The study in this folder, if there is one. Its steels are then known."""
    config = read_config(args.config)[0] if args.config.is_file() else Config()
    warn(use_steels(config))
    return config


def models_of(args: Namespace) -> dict[str, Model]:
    """The installed models, and those of the study in this folder."""
    config = config_of(args)
    _, lines, of_config = read_config(args.config) if args.config.is_file() else (config, {}, [])
    # After such an error the section `models` is left out, and "unknown model" alone would not say why.
    errors = [error for error in of_config if ", models." in error]

    def where(*keys: str) -> str:
        return locate(args.config, lines, keys)

    models = catalogue(config.models, errors, where)
    wanted = [args.model] if "model" in args else list(models)
    warn([*errors, *doubts_of_formulas(config.models, wanted, where)])
    return models


def ready_to_run(model: Model, args: Namespace) -> Model:
    """A variant with `fit` is fitted first."""
    if not (model.fit and model.fit.is_pending):
        return model
    from tstubmodels.study.fits import fitted_now

    return fitted_now(config_of(args), [model])[0]
