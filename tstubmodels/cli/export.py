"""Print a rotational spring for each row of a table, as input for a frame analysis."""

from argparse import ArgumentParser, Namespace

from tstubmodels.cli.options import add_constants, add_table_file, layout_of, models_of, ready_to_run
from tstubmodels.core.declare.registry import find
from tstubmodels.core.errors import InputError, warn


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("program", choices=["opensees"])
    parser.add_argument("model")
    add_table_file(parser)
    add_constants(parser)
    parser.add_argument("--tcl", action="store_true", help="write Tcl in place of Python")
    parser.add_argument("--units", default="kN*m", help="unit of moment, such as N*mm or kip*in; default: kN*m")


def run(args: Namespace) -> None:
    from tstubmodels.compare.run.springs import gives_a_spring, springs_of_a_file
    from tstubmodels.ingest.text.units import factor
    from tstubmodels.report.opensees import materials
    from tstubmodels.simulate.springs import simulated_springs

    models = models_of(args)
    model = find(args.model, models)
    if not gives_a_spring(model):
        suitable = ", ".join(name for name, other in models.items() if gives_a_spring(other))
        raise InputError(f"{model.name} gives no moment–rotation curve. Choose from: {suitable}.")
    try:
        size = factor(args.units, "moment")
    except ValueError as error:
        raise InputError(f"--units: {error}.") from None
    model = ready_to_run(model, args)
    springs_of = simulated_springs if model.is_simulation else springs_of_a_file
    springs, warnings = springs_of(model, args.file, layout_of(args))
    warn(warnings)
    print(materials(model, springs, args.units, size, args.tcl), end="")
