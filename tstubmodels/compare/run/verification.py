"""Printed predictions beside ours."""

from collections.abc import Mapping

import pandas as pd

from tstubmodels.compare.run.specimens import run_model
from tstubmodels.compare.stacking import stack
from tstubmodels.core.declare.family import Quantity
from tstubmodels.core.declare.fields import in_table_units
from tstubmodels.core.declare.model import Model
from tstubmodels.ingest.specimens.printed import printed_ratios

AGREES, KNOWN, NOT_RECOMPUTED, DISAGREES = "agrees", "known discrepancy", "not recomputed", "DISAGREES"
VERIFICATION_COLUMNS = [
    *("series", "specimen", "table", "model", "output", "unit", "printed", "ours", "difference [%]"),
    *("tolerance", "status", "discrepancy", "reason"),
]


def verify(name: str, printed: pd.DataFrame, specimens: pd.DataFrame, models: Mapping[str, Model]) -> pd.DataFrame:
    """One row per printed value, in its printed unit."""
    rows = []
    for model_name, of_model in printed.groupby("model", sort=False):
        model = models[str(model_name)]
        ratios = printed_ratios(model.family_spec)
        result = pd.DataFrame(run_model(model, specimens, sorted({*of_model["output"], model.strength} - set(ratios))))
        for ratio, test in ratios.items():
            result[ratio] = specimens.reindex(columns=[test])[test] / result[model.strength]
        by_specimen = dict(zip(specimens["specimen"], result.to_dict("records"), strict=True))
        for row in of_model.to_dict("records"):
            ours, missing, message = (by_specimen[row["specimen"]][key] for key in (row["output"], "missing", "error"))
            if pd.isna(ours):
                otherwise = message or "The model gives no such value."
                reason = f"The source does not give {missing}." if missing else otherwise
                rows.append(row | {"ours": "", "status": NOT_RECOMPUTED if missing else DISAGREES, "reason": reason})
                continue
            found: dict[str, object]
            if isinstance(ours, str):
                agrees, found = ours == row["printed"], {"ours": ours}
            else:
                agrees = abs(ours - row["value"]) <= row["allowed"]
                difference = 100 * (ours / row["value"] - 1) if row["value"] else float("nan")
                found = {"ours": f"{ours / row['size']:.5g}", "difference [%]": difference}
            rows.append(row | found | {"status": AGREES if agrees else KNOWN if row["discrepancy"] else DISAGREES})
    return stack([pd.DataFrame(rows)], VERIFICATION_COLUMNS).assign(series=name)


def printed_only(
    strength: Quantity, printed: pd.DataFrame, specimens: pd.DataFrame, predictions: pd.DataFrame
) -> pd.DataFrame:
    """Printed strengths of specimens that the model cannot be run on. They are drawn, but never counted."""
    keys = ["specimen", "model"]
    modes = printed.loc[printed["output"] == "mode", [*keys, "printed"]].rename(columns={"printed": "mode"})
    rows = printed[printed["output"] == strength.output].merge(specimens.reindex(columns=["specimen", strength.test]))
    rows = rows[~rows.set_index(keys).index.isin(predictions.set_index(keys).index)].merge(modes, how="left", on=keys)
    found = rows.assign(
        test=in_table_units(rows[strength.test], strength.kind),
        predicted=in_table_units(rows["value"], strength.kind),
        mode=rows["mode"].fillna(""),
    )
    return found[[*keys, "test", "predicted", "mode"]].dropna()
