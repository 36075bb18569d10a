"""Simulate each specimen of a table with CalculiX, and print the table as CSV with the results added."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from tstubmodels.cache.written import Written
from tstubmodels.cli.options import add_constants, add_table_file, config_of, layout_of
from tstubmodels.core.errors import InputError, warn
from tstubmodels.fe.laboratory import laboratories
from tstubmodels.sweep.execute.cores import usable_cores

if TYPE_CHECKING:
    from tstubmodels.simulate.cases import Request
    from tstubmodels.simulate.outcome import Outcome


def add_arguments(parser: ArgumentParser) -> None:
    add_table_file(parser)
    add_constants(parser)
    parser.add_argument("--family", choices=list(laboratories()), help="default: the family that the headings match")
    parser.add_argument("--curves", type=Path, metavar="FOLDER", help="write each specimen's curve to this folder")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the input decks and result files there")
    parser.add_argument("--mesh", choices=["default", "fine"], default="default", help="fine takes six times as long")
    parser.add_argument("--cores", type=int, help="default: all that this process may use")
    parser.add_argument("--solver", metavar="PROGRAM", help="the path of CalculiX, if it is not found")
    parser.add_argument("--minutes", type=float, help="time limit of one attempt; default: 20 times the typical time")


def _refuse_users_files(requests: list["Request"], args: Namespace) -> None:
    """Before the simulations, so that a wrong folder shows at once."""
    from tstubmodels.simulate.pending import pending
    from tstubmodels.simulate.record import KEPT_FILES
    from tstubmodels.simulate.tables import file_names

    new, all_names = pending(requests, bool(args.keep)), file_names(request.specimen for request in requests)
    names = [name for name, r in zip(all_names, requests, strict=True) if r.case and r.case.key in new]
    for folder, suffixes in ((args.curves, [".csv"]), (args.keep, KEPT_FILES)):
        if folder:
            Written(folder).refuse_to_replace(folder / f"{name}{suffix}" for name in names for suffix in suffixes)
            folder.mkdir(parents=True, exist_ok=True)


def _write_files(outcomes: list["Outcome"], args: Namespace) -> None:
    from tstubmodels.simulate.tables import PARTIAL, curve_files, file_names, solver_files

    curves = curve_files(outcomes, args.curves) if args.curves else {}
    if args.keep:
        if args.curves:
            Written(args.curves).refuse_to_change(curves)
        Written(args.keep).write(solver_files(outcomes, args.keep))
    if args.curves:
        Written(args.curves).write(curves)
        names = file_names(outcome.request.specimen for outcome in outcomes)
        possible = {args.curves / inner / f"{name}.csv" for name in names for inner in ("", PARTIAL)}
        Written(args.curves).remove(*possible - set(curves))  # the curves of earlier inputs


def run(args: Namespace) -> None:
    from tstubmodels.compare.run.predict_file import read_inputs, with_results
    from tstubmodels.ingest.specimens.propose import read_as_best_family
    from tstubmodels.simulate import tables
    from tstubmodels.simulate.of_file import requests_of, run_pending
    from tstubmodels.simulate.outcome import outcome_of
    from tstubmodels.simulate.solver import TIMED_OUT, use_solver

    if any(value is not None and not value > 0 for value in (args.cores, args.minutes)):
        raise InputError("--cores and --minutes must be above 0.")
    config = config_of(args)  # it also declares its steels
    use_solver(args.solver or config.solver)
    declarations = {family: laboratory.declaration for family, laboratory in laboratories().items()}
    family, _ = read_as_best_family(args.file, layout_of(args), declarations, args.family)
    if not (laboratory := laboratories().get(family)):
        raise InputError(f"{args.file}: the headings are those of the {family} family, which cannot be simulated.")
    table = read_inputs(laboratory.declaration, args.file, layout_of(args))
    requests = requests_of(table, family, args.mesh)
    if not any(request.case for request in requests):
        raise InputError(*(f"{table.place(row)}: cannot be simulated: {r.refusal}." for row, r in enumerate(requests)))
    warn(table.warnings)
    _refuse_users_files(requests, args)
    try:
        reasons = run_pending(requests, args.cores or usable_cores(), args.minutes, bool(args.keep))
    except KeyboardInterrupt:
        raise InputError("stopped. The finished simulations are stored; run again to continue.") from None

    outcomes = [outcome_of(request, reasons=reasons) for request in requests]
    faults = [f"{reason}. Repair the solver, and run again." for reason in reasons.values() if TIMED_OUT not in reason]
    if any(outcome.record for outcome in outcomes) or not faults:
        _write_files(outcomes, args)
        warn(tables.warnings_of(outcomes, str(args.file)))
        columns = {str(name): values.to_numpy() for name, values in tables.result_columns(outcomes, laboratory).items()}
        print(with_results(table, columns), end="")
        print(laboratory.accuracy_note, file=sys.stderr)
    if faults:
        raise InputError(*faults)
