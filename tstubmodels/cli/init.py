"""Create a study folder with the shipped series."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path)
    parser.add_argument("--minimal", action="store_true", help="only one example series, and a short config")


def run(args: Namespace) -> None:
    from tstubmodels.study.folder import create_study

    create_study(args.folder, args.minimal)
    print(f"Created a study in {args.folder}. In that folder, run: snakemake --cores 8")
