"""The `tstub` command. Each subcommand is a module, whose docstring is its help text.

A subcommand imports the slow libraries inside its `run`, so that the other subcommands start quickly.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module, metadata

from tstubmodels.core.errors import FULL_DISK, InputError, is_full_disk, report_error

COMMANDS = (
    *("models", "predict", "design", "simulate", "check", "explain", "export"),
    *("init", "upgrade", "clean", "fetch", "template", "add"),
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tstub", description="Design models for bolted steel connections.")
    parser.add_argument("--version", action="version", version=f"tstubmodels {metadata.version('tstubmodels')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in COMMANDS:
        module = import_module(f"tstubmodels.cli.{name}")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        command.set_defaults(run=module.run)
        module.add_arguments(command)
    return parser


def _discard_output() -> None:
    """Otherwise Python tries to write it again as it exits, and prints the error."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # Greek letters must survive redirection on Windows
    try:
        args.run(args)
        sys.stdout.flush()
    except InputError as error:
        report_error(error)
        return 1
    except BrokenPipeError:  # as after `| head`
        _discard_output()
    except OSError as error:
        if is_full_disk(error):
            _discard_output()
        problem = FULL_DISK if is_full_disk(error) else f"{error.strerror}."
        print(f"error: {error.filename}: {problem}" if error.filename else f"error: {problem}", file=sys.stderr)
        return 1
    return 0
