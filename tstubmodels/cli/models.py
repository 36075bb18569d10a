"""List the models with their level, inputs and source."""

import textwrap
from argparse import ArgumentParser, Namespace

from tstubmodels.cli.options import add_config, models_of


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)


def run(args: Namespace) -> None:
    from tstubmodels.report.citations import citation

    for model in models_of(args).values():
        print(f"{model.name}  ({model.family}, {model.level})")
        inputs = ", ".join(name if required else f"[{name}]" for name, required in model.inputs.items())
        options = ", ".join(f"{name} = {value}" for name, value in model.options.items())
        texts = {"": model.summary, "inputs: ": inputs, "options: ": options, "source: ": citation(model.source)}
        for label, text in texts.items():
            if text:
                print(textwrap.fill(label + text, 110, initial_indent="    ", subsequent_indent="      "))
    print(
        "\n[Bracketed] inputs are optional. Many others follow from the rest, as `bolt` gives A_s: see docs/fields.md."
    )
