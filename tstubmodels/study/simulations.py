"""The specimens that an entry of `simulations` asks for."""

from functools import partial
from pathlib import Path

from tstubmodels.cache.stamps import STAMPS
from tstubmodels.config.catalogue import fields_of
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.errors import InputError
from tstubmodels.curves.coupon import mean_hardening
from tstubmodels.simulate.cases import Request, request_for, requests_from_json, rows_of
from tstubmodels.study.opening import Study

SIMULATED = STAMPS.parent / "simulated"
REASON = "logs/simulate/{key}.txt"  # why the last job of this simulation stored no result


def reason_given(key: str) -> str:
    file = Path(REASON.format(key=key))
    return file.read_text(encoding="utf-8", errors="replace") if file.is_file() else ""


def _requests(study: Study, name: str) -> list[Request]:
    """Raises InputError. The imports are late, because a run with nothing to do needs none of them."""
    from tstubmodels.compare.analyse.conditions import Terms
    from tstubmodels.compare.run.specimens import numeric_columns, with_programmes
    from tstubmodels.ingest.series import load_series
    from tstubmodels.simulate.sampled import sampled_requests

    config, entry = study.config, study.config.simulations[name]
    if not entry.series:
        return sampled_requests(entry, partial(study.where, "simulations", name))
    series = config.series[entry.series]
    loaded = load_series(series, fields_of(series.family, study.models.values()))
    if loaded.errors:
        raise InputError(*loaded.errors)
    specimens = with_programmes(loaded.specimens, entry.series)
    rows = zip(
        specimens["specimen"], specimens["programme"], rows_of(numeric_columns(specimens), len(specimens)), strict=True
    )
    curves = {specimen: mean_hardening([*steel.coupons.values()]) for specimen, steel in loaded.tested.items()}
    terms = Terms(family_named(series.family), study.models, config.series, {entry.series: specimens})
    try:
        chosen = set(terms.specimens_meeting(entry.where, [entry.series])[entry.series]["specimen"])
    except InputError as error:
        raise InputError(*(f"{study.where('simulations', name)}: {text}" for text in error.messages)) from None
    return [
        request_for(series.family, entry.mesh, specimen, given, programme, curves.get(specimen))
        if specimen in chosen
        else Request(specimen, given, refusal="it does not meet `where`")
        for specimen, programme, given in rows
    ]


def checked_requests(study: Study, name: str) -> list[Request]:
    requests = _requests(study, name)
    if not any(request.case for request in requests):
        reasons = "; ".join(list(dict.fromkeys(request.refusal for request in requests))[:5])
        raise InputError(f"{study.where('simulations', name)}: no specimen can be simulated ({reasons}).")
    return requests


def requests_file(folder: Path, digest: str) -> Path:
    return folder / f"requests-{digest}.json"


def earlier_requests(name: str, digest: str) -> list[Request] | None:
    """The requests of the last run, if nothing that they depend on has changed."""
    file = requests_file(SIMULATED / name, digest)
    return requests_from_json(file.read_text(encoding="utf-8")) if file.is_file() else None
