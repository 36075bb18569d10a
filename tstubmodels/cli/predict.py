"""Run a model on a table, and print the table as CSV with the model's outputs added."""

from argparse import ArgumentParser, Namespace

from tstubmodels.cli.options import add_constants, add_table_file, layout_of, models_of, ready_to_run
from tstubmodels.core.declare.registry import find
from tstubmodels.core.errors import warn


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model")
    add_table_file(parser)
    add_constants(parser)
    parser.add_argument("--all", action="store_true", help="add the intermediate values")


def run(args: Namespace) -> None:
    from tstubmodels.compare.run.predict_file import predict_file

    model = ready_to_run(find(args.model, models_of(args)), args)
    text, warnings = predict_file(model, args.file, layout_of(args), args.all)
    warn(warnings)
    print(text, end="")
