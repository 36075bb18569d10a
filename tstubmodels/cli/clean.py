"""Remove the stored sweeps that the config does not use, and the simulations that failed."""

from argparse import ArgumentParser, Namespace

from tstubmodels.cli.options import DEFAULT_CONFIG, add_config, ready_to_run
from tstubmodels.core.errors import InputError
from tstubmodels.study.opening import open_study


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--all", action="store_true", help="also remove the sweeps that the config uses")
    parser.add_argument("--results", action="store_true", help="also remove the results, but not your own files")
    add_config(parser)


def run(args: Namespace) -> None:
    from tstubmodels.study.folder import claim_study, clear_failed_simulations, clear_stored
    from tstubmodels.study.results_folder import remove_results

    if args.all or args.results or args.config.is_file() or args.config != DEFAULT_CONFIG:
        study = open_study(args.config)
        if study.errors:  # or a sweep with a typing error would count as unused
            raise InputError(*study.errors)
        swept = {name: study.models[name] for sweep in study.config.sweeps.values() for name in sweep.models}
        models = {name: ready_to_run(model, args) for name, model in swept.items()}
        with claim_study():
            lines = [*clear_stored(study.config, models, args.all), *clear_failed_simulations()]
            lines += [remove_results()] if args.results else []
    else:  # `tstub simulate` needs no study
        lines = list(clear_failed_simulations())
    print(*(lines or ["Nothing to remove."]), sep="\n")
