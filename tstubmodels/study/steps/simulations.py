"""The workflow's step that collects the stored results of one entry of `simulations`."""

import pickle
from pathlib import Path

from tstubmodels.cache.atomic import staged
from tstubmodels.cache.written import write_files
from tstubmodels.config.schema import Config
from tstubmodels.config.simulations import CURVES, SERIES_FILE
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.errors import InputError
from tstubmodels.fe.laboratory import laboratories
from tstubmodels.ingest.records.measured import plastic_definition
from tstubmodels.report.tables.formats import write_csv
from tstubmodels.simulate import tables
from tstubmodels.simulate.cases import Request, requests_as_json
from tstubmodels.simulate.outcome import CONVERGED, outcome_of
from tstubmodels.study.intermediate import OUTCOMES
from tstubmodels.study.simulations import reason_given, requests_file


def simulations_step(
    config: Config, name: str, requests: list[Request], digest: str, target: Path, stored: Path
) -> list[str]:
    """`stored` gets the outcomes for later steps, and the requests for the planning of the next run."""
    entry = config.simulations[name]
    series = config.series[entry.series or name]
    family = family_named(series.family)
    reasons = {request.case.key: reason_given(request.case.key) for request in requests if request.case}
    outcomes = [outcome_of(request, *plastic_definition(series, family), reasons) for request in requests]
    tried = [outcome for outcome in outcomes if outcome.request.case or not entry.series]
    warnings = tables.warnings_of(tried, f"simulations.{name}")
    if not entry.series and not any(outcome.status == CONVERGED or outcome.is_missing for outcome in outcomes):
        raise InputError(
            *warnings, f"simulations.{name}: no simulation converged, so there is no series. Change the inputs."
        )
    with staged(target, folder=True) as draft:
        results = tables.result_columns(outcomes, laboratories()[family.name])
        results.insert(0, "specimen", [request.specimen for request in requests])
        write_csv(results, draft / "results.csv")
        write_files(tables.curve_files(outcomes, draft / CURVES))
        notes = [laboratories()[family.name].accuracy_note, *tables.mixed_solvers(outcomes)]
        (draft / "accuracy.txt").write_text("".join(f"{note}\n" for note in notes), encoding="utf-8")
        if not entry.series:
            write_csv(tables.as_series(outcomes, family), draft / SERIES_FILE)
        if entry.keep_files:
            write_files(tables.solver_files(outcomes, draft / "files"))
    with staged(stored, folder=True) as draft:
        (draft / OUTCOMES).write_bytes(pickle.dumps(outcomes))
        requests_file(draft, digest).write_text(requests_as_json(requests), encoding="utf-8")
    return warnings
