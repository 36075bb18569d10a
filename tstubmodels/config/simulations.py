"""Check the entries of `simulations`, and add a series for each entry that samples its specimens."""

from collections.abc import Callable, Iterator
from pathlib import Path

from tstubmodels.config.schema import Config
from tstubmodels.config.sections.series import Curves, Series
from tstubmodels.config.sections.sweeps import Simulation
from tstubmodels.core.declare.fields import header
from tstubmodels.core.errors import suggest
from tstubmodels.fe.laboratory import laboratories

RESULTS = Path("results/simulations")
SERIES_FILE, CURVES = "series.csv", "curves"
_OF_SAMPLING = ("family", "inputs", "groups", "sampling", "cases", "seed", "title")


def _problems(config: Config, name: str, entry: Simulation) -> Iterator[str]:
    family = entry.family
    if entry.series:
        if keys := [key for key in _OF_SAMPLING if key in entry.model_fields_set]:
            yield f"`{keys[0]}` is for sampled specimens, so it cannot go with `series`. Remove one."
        if entry.series not in config.series:
            yield f"unknown series '{entry.series}'. {suggest(entry.series, config.series)}"
            return
        if config.simulation_of(entry.series) != name:
            yield f"{entry.series} is simulated twice. Remove one entry. To compare meshes, use `tstub simulate`."
        family = config.series[entry.series].family
    elif not (family and (entry.inputs or entry.groups)):
        yield "give either `series`, or `family` and `inputs`."
        return
    elif name in config.series:
        yield f"the results become the series {name}, but there is a series of that name. Rename one."
    if family not in laboratories():
        yield f"the family '{family}' cannot be simulated. Choose from: {', '.join(laboratories())}."


def _sampled_series(name: str, entry: Simulation) -> Series:
    laboratory, folder = laboratories()[str(entry.family)], (RESULTS / name).as_posix()
    columns = [header(channel.name, channel.kind) for channel in laboratory.declaration.family_spec.axes]
    totals = (channel for channel in laboratory.axes.channels[2:] if channel.is_recorded and not channel.per)
    further = {channel.name: [header(channel.name, channel.kind)] for channel in totals}
    return Series(
        family=str(entry.family),
        file=f"{folder}/{SERIES_FILE}",
        origin="simulation",
        title=entry.title,
        source=laboratory.declaration.source,
        notes=laboratory.accuracy_note,
        curves=Curves(files=f"{folder}/{CURVES}/{{specimen}}.csv", columns=columns, channels=further),
    )


def add_sampled_series(config: Config, where: Callable[..., str]) -> list[str]:
    """Returns the errors. An entry with an error is removed, so that the rest of the config can be checked."""
    problems = {name: list(_problems(config, name, entry)) for name, entry in config.simulations.items()}
    config.simulations = {name: entry for name, entry in config.simulations.items() if not problems[name]}
    if sampled := {
        name: _sampled_series(name, entry) for name, entry in config.simulations.items() if not entry.series
    }:
        config.series = config.series | sampled
    return [f"{where('simulations', name)}: {problem}" for name in problems for problem in problems[name]]
