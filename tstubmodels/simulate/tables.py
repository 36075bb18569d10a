"""The results of simulations as tables and curve files."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels.compare.run.predicted_curves import curve_columns
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.family import Family
from tstubmodels.core.declare.fields import header, in_table_units
from tstubmodels.core.declare.model import Model, in_words
from tstubmodels.core.errors import first_of
from tstubmodels.fe.laboratory import Laboratory, laboratories
from tstubmodels.simulate.cases import rounded
from tstubmodels.simulate.outcome import CONVERGED, Outcome
from tstubmodels.simulate.record import kept_files

PARTIAL = "partial"  # the folder of the curves of failed simulations, so that they are never read as whole curves


def file_names(specimens: Iterable[str]) -> list[str]:
    """Names that are safe in a path, and that differ even where the file system ignores upper and lower case."""
    names: dict[str, str] = {}
    for specimen in specimens:
        name = re.sub(r'[\\/:*?"<>|\x00-\x1f]|^\.', "_", specimen)[:100]
        while name.lower() in names:
            name += "_"
        names[name.lower()] = name
    return list(names.values())


def _results(outcomes: list[Outcome], laboratory: Laboratory) -> pd.DataFrame:
    return pd.DataFrame([outcome.values for outcome in outcomes], columns=list(laboratory.kinds), dtype=float)


def result_columns(outcomes: list[Outcome], laboratory: Laboratory) -> pd.DataFrame:
    """The columns that the user gets, in table units."""
    values, kinds = _results(outcomes, laboratory), laboratory.kinds.items()
    table = pd.DataFrame({header(name, kind): in_table_units(values[name], kind) for name, kind in kinds})
    return table.map(lambda value: rounded(value, 5)).assign(
        mode=[outcome.mode for outcome in outcomes],
        status=[outcome.status for outcome in outcomes],
        outside_range=[in_words(laboratory.declaration.limits_in(o.request.broken_limits)) for o in outcomes],
        assumed=[outcome.request.assumed for outcome in outcomes],
        solver=[outcome.record.solver if outcome.record else "" for outcome in outcomes],
    )


def as_predictions(outcomes: list[Outcome], laboratory: Laboratory) -> pd.DataFrame:
    """For `compare_series`, in N and mm."""
    return _results(outcomes, laboratory).assign(
        mode=[outcome.mode for outcome in outcomes],
        component="",
        broken_limits=[outcome.request.broken_limits for outcome in outcomes],
        missing=[outcome.request.missing for outcome in outcomes],
        error=["" if outcome.status == CONVERGED else outcome.status for outcome in outcomes],
    )


def as_predicted_curves(outcomes: list[Outcome], model: Model) -> pd.DataFrame:
    """With the columns of `curve_table`: each whole curve, and its point of failure."""
    frames = []
    for outcome in (outcome for outcome in outcomes if outcome.mode):
        named = {"specimen": outcome.request.specimen, "source": model.name, "kind": "curve"}
        frames += [curve := pd.DataFrame(named | outcome.curve), curve.tail(1).assign(kind=outcome.mode)]
    return stack(frames, curve_columns(model.family_spec))


def as_series(outcomes: list[Outcome], family: Family) -> pd.DataFrame:
    """The sampled specimens that converged or are still missing, as a table that the workflow can read."""
    outcomes = [outcome for outcome in outcomes if outcome.status == CONVERGED or outcome.is_missing]
    names = [outcome.request.specimen for outcome in outcomes]
    groups = [name.rpartition("-")[0] for name in names]
    columns: dict[str, object] = {"specimen": names} | ({"tags": groups} if len(set(groups)) > 1 else {})
    for name, values in pd.DataFrame([outcome.request.given for outcome in outcomes]).items():
        field = family.all_fields[str(name)]
        shown = values.map(dict(enumerate(field.choices))) if field.choices else in_table_units(values, field.kind)
        columns[header(field.name, field.kind)] = shown
    laboratory = laboratories()[family.name]
    results = result_columns(outcomes, laboratory)
    for quantity in (quantity for quantity in family.quantities if quantity.name in laboratory.kinds):
        columns[header(quantity.test, quantity.kind)] = results[header(quantity.name, quantity.kind)]
    modes = laboratory.declaration.modes
    return pd.DataFrame(columns | {"mode_test": [modes.get(outcome.mode, "") for outcome in outcomes]})


def _as_csv(outcome: Outcome) -> bytes:
    assert outcome.request.case is not None
    channels = [c for c in outcome.request.case.laboratory.channels if c.name in outcome.curve]
    table = pd.DataFrame({header(c.name, c.kind): in_table_units(outcome.curve[c.name], c.kind) for c in channels})
    decimals = {header(c.name, c.kind): 7 if c.kind == "rotation" else 4 for c in channels}
    return (
        (table.round(decimals) + np.float64(0)).to_csv(index=False, lineterminator="\n").encode()
    )  # 0 turns −0 into 0


def _named(outcomes: list[Outcome]) -> Iterator[tuple[str, Outcome]]:
    return zip(file_names(outcome.request.specimen for outcome in outcomes), outcomes, strict=True)


def curve_files(outcomes: list[Outcome], folder: Path) -> dict[Path, bytes]:
    return {
        folder / ("" if outcome.status == CONVERGED else PARTIAL) / f"{name}.csv": _as_csv(outcome)
        for name, outcome in _named(outcomes)
        if any(map(len, outcome.curve.values()))
    }


def solver_files(outcomes: list[Outcome], folder: Path) -> dict[Path, Path]:
    """The place of each kept file in the folder → its place in the store."""
    return {
        folder / f"{name}{file.suffix}": file
        for name, outcome in _named(outcomes)
        if outcome.request.case and outcome.record
        for file in kept_files(outcome.request.case.key)
        if file.exists()
    }


def mixed_solvers(outcomes: list[Outcome]) -> list[str]:
    """A sentence, if the results come from several versions of the solver."""
    counts = Counter(outcome.record.solver for outcome in outcomes if outcome.record and outcome.values)
    listed = ", ".join(f"{count} from {solver}" for solver, count in sorted(counts.items()))
    said = f"The results come from several versions of the solver ({listed}), which can differ by about 2 %."
    return [said] if len(counts) > 1 else []


def problems(outcomes: list[Outcome], place: str) -> list[str]:
    """A warning for each reason why specimens have no result."""
    by_status: dict[str, list[str]] = {}
    for outcome in (outcome for outcome in outcomes if outcome.status != CONVERGED):
        by_status.setdefault(outcome.status, []).append(outcome.request.specimen)
    return [f"{place}, simulation of {first_of(names, 10)}: {status}." for status, names in by_status.items()]


def warnings_of(outcomes: list[Outcome], place: str) -> list[str]:
    return problems(outcomes, place) + [f"{place}: {text}" for text in mixed_solvers(outcomes)]
