"""Find the least thickness, or the smallest bolt, that carries F_Ed or M_Ed, and print the table with it as CSV."""

from argparse import ArgumentParser, Namespace

from tstubmodels.cli.options import add_constants, add_table_file, layout_of, models_of, ready_to_run
from tstubmodels.core.declare.registry import find
from tstubmodels.core.errors import warn


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model")
    add_table_file(parser)
    parser.add_argument("--for", dest="field", required=True, help="a length such as t_f, t_p or t_w, or bolt")
    parser.add_argument("--among", nargs="+", metavar="SIZE", help="the sizes to choose from, as in 10mm 12mm 15mm")
    add_constants(parser)


def run(args: Namespace) -> None:
    from tstubmodels.reliability.size_file import design_file

    model = ready_to_run(find(args.model, models_of(args)), args)
    text, warnings = design_file(model, args.file, layout_of(args), args.field, args.among)
    warn(warnings)
    print(text, end="")
