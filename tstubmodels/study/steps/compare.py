"""The workflow's step from one ingested series to its predictions."""

import json
from pathlib import Path

import pandas as pd

from tstubmodels.compare.analyse.plausibility import doubts
from tstubmodels.compare.run.assumptions import assumption_effects
from tstubmodels.compare.run.details import details
from tstubmodels.compare.run.predicted_curves import curve_columns, curve_table, curves_of_models
from tstubmodels.compare.run.predictions import compare_series
from tstubmodels.compare.run.validation import paired, paired_curves
from tstubmodels.compare.run.verification import DISAGREES, VERIFICATION_COLUMNS, printed_only, verify
from tstubmodels.compare.stacking import stack
from tstubmodels.config.catalogue import compared
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.errors import warn
from tstubmodels.fe.laboratory import laboratories
from tstubmodels.ingest.specimens.printed import read_printed
from tstubmodels.report.page.explorer import pictures_of
from tstubmodels.report.page.simulations import simulation_details
from tstubmodels.simulate.tables import as_predicted_curves, as_predictions, warnings_of
from tstubmodels.study.fits import fitted_models
from tstubmodels.study.intermediate import Folders, load, load_outcomes, save


def compare_step(
    config: Config, name: str, ingested: Path, target: Path, validating: Folders, simulated: Path | None = None
) -> None:
    """`simulated` has our simulations of the series' specimens, and `validating` has the user's."""
    series, known = config.series[name], fitted_models(config)
    family = family_named(series.family)
    models = compared(known, config.models, series.family)
    specimens = load(ingested, "specimens")
    left_out = dict(load(ingested, "left_out").itertuples(index=False))
    series = series.model_copy(update={"exclude": left_out | series.exclude})
    curves = curve_table(family, specimens, load(ingested, "curves"), models)
    stored, untested, of_pairs = {}, [], []
    for other, folder in validating.items():
        stored[other], notes = paired(known[other], specimens, load(folder, "specimens"), name)
        curves = stack([curves, paired_curves(known[other], specimens, load(folder, "curves"))], curve_columns(family))
        of_pairs += notes
    if outcomes := load_outcomes(simulated):
        laboratory = laboratories()[family.name]
        stored[laboratory.declaration.name] = as_predictions(outcomes, laboratory)
        simulated_curves = as_predicted_curves(outcomes, laboratory.declaration)
        has_test = simulated_curves["specimen"].isin(curves["specimen"])
        curves = stack([curves, simulated_curves[has_test]], curve_columns(family))
        others = specimens[specimens["specimen"].isin(simulated_curves.loc[~has_test, "specimen"])]
        untested = [simulated_curves[~has_test], *curves_of_models(models, others)]
    predictions, coverage = compare_series(name, series, specimens, [*models, *map(known.__getitem__, stored)], stored)
    verification = pd.DataFrame(columns=VERIFICATION_COLUMNS)
    as_printed = pd.DataFrame(columns=["specimen", "model", "test", "predicted", "mode"])
    if series.printed:
        printed = read_printed(series, known, list(specimens["specimen"]))
        verification = verify(name, printed, specimens, known)
        as_printed = printed_only(
            family.strength, printed[~printed["model"].isin(config.models.skip)], specimens, predictions
        )

    # A sampled specimen has no typing errors, so an odd γ is a finding about the models.
    warnings = [] if config.is_sampled(name) else doubts(series, specimens, predictions, coverage)
    warnings += of_pairs
    if count := (verification["status"] == DISAGREES).sum():
        warnings.append(f"{series.printed}: {count} printed values are not reproduced. See verification.csv.")
    warn(warnings)
    warnings += warnings_of([outcome for outcome in outcomes if outcome.request.case], name)  # for the page
    pictures = pictures_of(series, specimens, stack([curves, *untested], curve_columns(family)), known)
    save(
        target,
        predictions=predictions,
        coverage=coverage,
        verification=verification,
        as_printed=as_printed.assign(
            series=name, family=family.name, quantity=family.strength.name, origin=series.origin
        ),
        assumptions=assumption_effects(
            name, specimens, predictions[predictions["model"].isin(map(str, models))], models
        ),
        curves=curves,
        pictures=pd.DataFrame({"json": [json.dumps(pictures)]}),
        simulations=simulation_details(outcomes),
        details=details(family, specimens, [model for model in models if model.name in set(predictions["model"])]),
        warnings=pd.DataFrame({"warning": [*load(ingested, "warnings")["warning"], *warnings]}),
    )
