"""Print an empty table of specimens to fill in."""

from argparse import ArgumentParser, Namespace

from tstubmodels.core.declare.family import family_named, shipped_families


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("family", choices=shipped_families())


def run(args: Namespace) -> None:
    from tstubmodels.ingest.specimens.propose import template

    print(template(family_named(args.family)), end="")
