"""The fitted variants of a study. They are fitted when needed, or read from the workflow's stored fits."""

import json
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from tstubmodels.cache.stamps import fit_file
from tstubmodels.compare.fit.variants import Record, fit_model, with_fit
from tstubmodels.config.catalogue import catalogue, fields_of, variants_behind
from tstubmodels.config.schema import Config
from tstubmodels.config.sections.models import Fitting
from tstubmodels.config.sections.series import Series
from tstubmodels.core.declare.model import Model
from tstubmodels.core.errors import InputError
from tstubmodels.ingest.series import load_series


def read_record(path: Path) -> Record:
    return json.loads(path.read_text(encoding="utf-8"))


def fitted_models(config: Config) -> dict[str, Model]:
    """The study's models, in a job that has the fits among its inputs."""
    return catalogue(
        config.models, fitter=lambda model, fitting: with_fit(model, fitting, read_record(fit_file(model.name)))
    )


def read_now(config: Config, names: Iterable[str]) -> dict[str, tuple[Series, pd.DataFrame]]:
    tests, models = {}, catalogue(config.models, []).values()
    for name in names:
        series = config.series[name]
        loaded = load_series(series, fields_of(series.family, models))
        if loaded.errors:
            raise InputError(*loaded.errors)
        tests[name] = series, loaded.specimens
    return tests


def fitted_now(config: Config, models: Iterable[Model]) -> list[Model]:
    """These models, ready to run. A variant is fitted again, because the workflow's stored fit may be out of date."""
    models = list(models)
    pending = [model.name for model in models if model.fit and model.fit.is_pending]
    if not pending:
        return models

    def fit(model: Model, fitting: Fitting) -> Model:
        names = config.fitted_to(fitting, model.family)
        return with_fit(model, fitting, fit_model(model, fitting, read_now(config, names)))

    needed = config.models.model_copy(update={"variants": variants_behind(config.models, pending)})
    fitted = catalogue(needed, fitter=fit)
    return [fitted[model.name] if model.name in pending else model for model in models]
