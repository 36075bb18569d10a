"""Check the config and every series, and list all errors and warnings."""

from argparse import ArgumentParser, Namespace

from tstubmodels.cli.options import add_config
from tstubmodels.core.errors import InputError, warn
from tstubmodels.study.opening import Changed, open_study


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)


def run(args: Namespace) -> None:
    from tstubmodels.study.check import check_simulations, check_study

    study = open_study(args.config)
    lines = check_study(study, Changed.everything(study))
    lines += check_simulations(study)
    warn(study.warnings)
    if study.errors:
        raise InputError(*study.errors)
    print(*lines, *study.config.not_downloaded, f"{len(study.config.sweeps)} sweeps. No errors.", sep="\n")
