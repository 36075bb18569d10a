"""Propose the config entry for a file of specimens."""

from argparse import ArgumentParser, Namespace

from tstubmodels.cli.options import add_table_file, layout_of, models_of
from tstubmodels.core.declare.family import shipped_families


def add_arguments(parser: ArgumentParser) -> None:
    add_table_file(parser)
    parser.add_argument("--family", choices=shipped_families(), help="default: the family that the headings match")


def run(args: Namespace) -> None:
    from tstubmodels.ingest.specimens.propose import propose_entry

    print(propose_entry(args.file, layout_of(args), models_of(args), args.family), end="")
