"""How each model compares with the shipped tests, for the section "Validation" of its page."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from tools.markdown_text import table
from tstubmodels.compare.run.predictions import compare_series
from tstubmodels.compare.run.specimens import with_programmes
from tstubmodels.compare.run.verification import AGREES, DISAGREES, KNOWN, NOT_RECOMPUTED, verify
from tstubmodels.config.catalogue import catalogue, compared, fields_of
from tstubmodels.config.safe_yaml import read_yaml
from tstubmodels.config.schema import Config
from tstubmodels.config.shipped import SHIPPED
from tstubmodels.core.declare.model import Model
from tstubmodels.ingest.series import load_series
from tstubmodels.ingest.specimens.printed import read_printed

_STATUSES = {
    AGREES: "Reproduced",
    KNOWN: "Different, for a known reason",
    DISAGREES: "Different, unexplained",
    NOT_RECOMPUTED: "Inputs not known",
}


class Evidence(NamedTuple):
    predictions: pd.DataFrame  # the rows of predictions.csv
    verification: pd.DataFrame  # the rows of verification.csv
    database_families: set[str]  # the families that have more tests in SRConED


def shipped_evidence() -> Evidence:
    """The database is never read, so that the pages are the same with and without it."""
    config = Config.model_validate(read_yaml(SHIPPED / "config.yaml")[0])  # read_config would drop an absent database
    models = catalogue(config.models)
    predictions, verification, database_families = [], [], set()
    for name, entry in config.series.items():
        if entry.format == "srconed":
            database_families.add(entry.family)
            continue
        paths = {key: str(SHIPPED / path) for key in ("file", "printed") if (path := getattr(entry, key))}
        series = entry.model_copy(update=paths)
        specimens = with_programmes(load_series(series, fields_of(series.family)).specimens, name)
        rows, _ = compare_series(name, series, specimens, compared(models, config.models, series.family))
        if len(rows):
            predictions.append(rows)
        if series.printed:
            printed = read_printed(series, models, list(specimens["specimen"]))
            verification.append(verify(name, printed, specimens, models))
    return Evidence(pd.concat(predictions), pd.concat(verification), database_families)


def _statistics(rows: pd.DataFrame) -> Mapping[str, str]:
    gamma = rows["gamma"]
    return {
        "Series": f"`{rows['series'].iloc[0]}`",
        "Quantity": rows["quantity"].iloc[0].replace("_", " "),
        "n": str(len(rows)),
        "Mean γ": f"{gamma.mean():.2f}",
        "CoV": f"{100 * gamma.std() / gamma.mean():.0f} %" if len(rows) > 1 else "–",
        "Authors' own tests": "yes" if rows["own_tests"].any() else "no",
        "Lower bounds": str(rows["lower_bound"].sum()),
        "Outside the range": str((rows["outside_range"] != "").sum()),
    }


def _against_tests(model: Model, evidence: Evidence) -> list[str]:
    if not model.predicts_resistance:
        return ["This model does not predict a resistance, so it is not compared with tests.\n"]
    rows = evidence.predictions[evidence.predictions["model"] == model.name]
    if rows.empty:
        return ["**No shipped test validates this model.** No series has both its inputs and a result to compare.\n"]
    summaries = [_statistics(group) for _, group in rows.groupby(["series", "quantity"], sort=False)]
    parts = [
        "The table compares the model with the [shipped tests](../data.md). γ is the test result divided by the "
        "prediction. The last two columns count tests that are included in n: those whose γ is only a "
        "[lower bound](../glossary.md#lower-bound), and those outside the model's range.\n",
        table(list(summaries[0]), [summary.values() for summary in summaries]),
    ]
    strength = model.family_spec.strength
    if strength.name not in set(rows["quantity"]):
        parts.append(f"**No shipped test validates the {strength.words} that this model predicts.**\n")
    return parts


def _against_print(model: Model, evidence: Evidence) -> list[str]:
    rows = evidence.verification[evidence.verification["model"] == model.name]
    if rows.empty:
        return ["The shipped series contain no printed predictions of this model to check it against.\n"]
    statuses = [status for status in _STATUSES if status == AGREES or status in set(rows["status"])]
    counts = [
        (f"`{series}`", str(len(group)), *(str((group["status"] == status).sum()) for status in statuses))
        for series, group in rows.groupby("series", sort=False)
    ]
    return [
        "The sources of these series print values that they calculated with this model. A value is reproduced if "
        "ours is within the [tolerance of the series](../data.md). `results/tables/verification.csv` lists every "
        "value, with the reason for each difference.\n",
        table(("Series", "Printed values", *(_STATUSES[status] for status in statuses)), counts),
    ]


def validation(model: Model, evidence: Evidence) -> list[str]:
    """The paragraphs and tables of the section."""
    parts = _against_tests(model, evidence)
    if model.family in evidence.database_families:
        parts.append("More tests are in the SRConED database: see [the results on it](../srconed.md#results).\n")
    return parts + _against_print(model, evidence)
