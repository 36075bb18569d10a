"""The workflow's step from a laboratory's files to one table in N, mm and MPa."""

from pathlib import Path

import pandas as pd

from tstubmodels.compare.run.materials import materials_of
from tstubmodels.compare.run.specimens import with_programmes
from tstubmodels.config.catalogue import catalogue, fields_of
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.errors import InputError
from tstubmodels.ingest.series import load_series
from tstubmodels.simulate.tables import warnings_of
from tstubmodels.study.intermediate import load_outcomes, save


def ingest_step(config: Config, name: str, target: Path, simulated: Path | None = None) -> None:
    """`simulated` is given for a sampled series, whose files the simulations have written."""
    series = config.series[name]
    outcomes = load_outcomes(simulated)
    if missing := {outcome.request.specimen: outcome.status for outcome in outcomes if outcome.is_missing}:
        curves = series.curves if any(outcome.values for outcome in outcomes) else None
        series = series.model_copy(update={"exclude": missing, "curves": curves})
    loaded = load_series(series, fields_of(series.family, catalogue(config.models).values()))
    if loaded.errors:
        raise InputError(*loaded.errors)
    failed = {o.request.specimen: o.status for o in outcomes if not o.values}
    materials, coupons = materials_of(name, family_named(series.family), loaded)
    save(
        target,
        specimens=with_programmes(loaded.specimens, name),
        curves=loaded.curves,
        materials=materials,
        coupons=coupons,
        left_out=pd.DataFrame(list((loaded.left_out | failed).items()), columns=["specimen", "reason"], dtype=str),
        warnings=pd.DataFrame({"warning": loaded.warnings + warnings_of(outcomes, name)}),
    )
