"""The result tables: what each holds, and which of its columns go on paper."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from tstubmodels.compare.frames import stack
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.files import staged
from tstubmodels.config.schema import Config
from tstubmodels.core.family import Family, family_named
from tstubmodels.core.fields import KINDS
from tstubmodels.report.formats import Table, rounded, write_formats, write_workbook
from tstubmodels.report.references import bibtex

_FLAGS = "s: fewer than 10 tests. a: rests on assumed inputs. b: rests on second-hand inputs."
Frames = Mapping[str, pd.DataFrame]


def _quantities(families: Iterable[str]) -> dict[str, str]:
    return {quantity.name: quantity.short for name in families for quantity in family_named(name).quantities}


def _quantity_key(quantities: Mapping[str, str]) -> str:
    return "; ".join(f"{short}: {name.replace('_', ' ')}" for name, short in quantities.items()) + "."


def _fixed(frame: pd.DataFrame, column: str, places: int = 2, times: float = 1) -> list[str]:
    return [rounded(value * times, places) for value in frame.reindex(columns=[column])[column].astype(float)]


def _interval(frame: pd.DataFrame, column: str, places: int = 2) -> list[str]:
    ends = zip(_fixed(frame, f"{column}_low", places), _fixed(frame, f"{column}_high", places), strict=True)
    return ["–" if low == "–" else f"{low} to {high}" for low, high in ends]


def _flags(frame: pd.DataFrame) -> list[str]:
    flags = []
    for n, rests_on in frame.reindex(columns=["n", "rests_on"]).itertuples(index=False):
        holding = {"s": n < 10, "a": "assumed" in str(rests_on), "b": "secondary" in str(rests_on)}
        flags.append(" ".join(flag for flag, holds in holding.items() if holds))
    return flags


def _keys(frame: pd.DataFrame, quantities: Mapping[str, str], *names: str) -> dict[str, object]:
    return {name: frame[name] for name in names} | {"of": frame["quantity"].map(quantities), "n": frame["n"]}


def _summary(name: str, caption: str, frame: pd.DataFrame, quantities: Mapping[str, str], confidence: float) -> Table:
    censored = frame.reindex(columns=["censored_mean", "n_stopped"])
    shown = _keys(frame, quantities, "tests" if "tests" in frame else "series", "model") | {
        "mean": _fixed(frame, "mean"),
        f"{confidence:.0%} interval": _interval(frame, "mean"),
        "CoV [%]": _fixed(frame, "cov", 1, 100),
        "min": _fixed(frame, "min"),
        "max": _fixed(frame, "max"),
        "γ<1 [%]": _fixed(frame, "share_below_1", 0, 100),
        "cens.": _fixed(censored.where(censored["n_stopped"] > 0), "censored_mean"),
        "note": _flags(frame),
    }
    censoring = "cens.: maximum-likelihood mean, with stopped tests as lower bounds."
    return Table(name, caption, frame, pd.DataFrame(shown), [_quantity_key(quantities), censoring, _FLAGS])


def ratio_table(name: str, title: str, family: Family, predictions: pd.DataFrame, as_printed: pd.DataFrame) -> Table:
    quantities = _quantities([family.name])
    printed = as_printed.assign(
        model=[f"{model} (as printed)" for model in as_printed["model"]],
        gamma=as_printed["test"] / as_printed["predicted"],
        unit=KINDS[family.strength.kind][1], stopped=False, outside_range="",
    )  # fmt: skip
    keys = ["specimen", "quantity", "unit", "test", "stopped"]
    rows = pd.concat([predictions, printed])[[*keys, "model", "gamma", "outside_range"]].astype({"stopped": bool})
    rows["text"] = [
        f"{gamma:.2f}{'†' if outside else ''}"
        for gamma, outside in zip(rows["gamma"], rows["outside_range"], strict=True)
    ]
    models = list(rows["model"].unique())
    order = {quantity: i for i, quantity in enumerate(quantities)}
    tests = rows[keys].drop_duplicates(keys[:2]).sort_values("quantity", key=lambda q: q.map(order), kind="stable")

    def wide(values: str) -> pd.DataFrame:
        return (
            tests.join(rows.pivot(index=keys[:2], columns="model", values=values)[models], on=keys[:2])
            if models
            else tests
        )

    shown = wide("text").fillna("–")
    shown["test"] = [
        f"{'≥ ' if stopped else ''}{rounded(test)}"
        for test, stopped in zip(tests["test"], tests["stopped"], strict=True)
    ]
    shown["quantity"] = shown["quantity"].map(quantities)
    notes = [
        _quantity_key(quantities),
        "†: outside the model's range. ≥: stopped before failure, so each γ is a lower bound.",
    ]
    return Table(
        f"ratios-{name}",
        f"{title}: γ = test / predicted.",
        wide("gamma"),
        shown.drop(columns="stopped").rename(columns={"quantity": "of"}),
        notes,
        {model: f"({i})" for i, model in enumerate(models, start=1)},
    )


def _ranking(frame: pd.DataFrame, quantities: Mapping[str, str]) -> Table:
    shown = _keys(frame, quantities, "level", "model") | {
        "measure": frame["measure"],
        "score": _fixed(frame, "score", 3),
        "less the best": np.where(frame["rank"] == 1, "–", _interval(frame, "difference", 3)),
        "worse": np.where(frame["rank"] == 1, "best", np.where(frame["distinguishable"], "yes", "cannot tell")),
        "own": _fixed(frame, "score_own", 3),
        "others": _fixed(frame, "score_others", 3),
        "note": _flags(frame),
    }
    notes = [
        "error: root mean square of ln γ. scatter: its standard deviation. Lower is better.",
        "own, others: the score on the authors' own tests, and on the rest.",
    ]
    caption = "Models of one level, ranked on the failed specimens that they share."
    return Table("ranking", caption, frame, pd.DataFrame(shown), [*notes, _quantity_key(quantities), _FLAGS])


def _reliability(frame: pd.DataFrame, quantities: Mapping[str, str], beta: float) -> Table:
    columns = {
        "b": "b",
        "V_delta": "Vδ",
        "V_rt": "Vrt",
        "k_dn": "kd,n",
        "characteristic": "rk/rt",
        "design": "rd/rt",
    }
    columns |= {"gamma_M": "γM", "gamma_M_nominal": "γM*", "phi": "φ"}
    shown = _keys(frame, quantities, "series", "model") | {
        h: _fixed(frame, c, 3 if c.startswith("V_") else 2) for c, h in columns.items()
    }
    notes = [
        "rt: the model at mean values. γM = rk/rd. γM*: on the model at nominal values.",
        _quantity_key(quantities),
        _FLAGS,
    ]
    caption = f"Design values by EN 1990 Annex D.8, and the resistance factor φ for β = {beta:g}."
    return Table("reliability", caption, frame, pd.DataFrame(shown | {"note": _flags(frame)}), notes)


def _calibration(frame: pd.DataFrame) -> Table:
    errors = {
        "published": "before",
        "fitted": "after",
        "leave_one_out": "LOO",
        "leave_one_series_out": "LOSO",
    }
    shown = {name: frame[name] for name in ("model", "option", "n")}
    shown |= {name: _fixed(frame, name) for name in ("target", "published", "fitted")}
    shown |= {heading: _fixed(frame, f"error_{name}", 3) for name, heading in errors.items()} | {"note": _flags(frame)}
    notes = [
        "Errors are the root mean square of ln(γ/target): before and after the fit, "
        "leaving one test out (LOO), and one series (LOSO)."
    ]
    notes += [f"{row.model}: {row.note}." for row in frame.itertuples() if row.note]
    return Table("calibration", "Options fitted to the tests.", frame, pd.DataFrame(shown), [*notes, _FLAGS])


def result_tables(config: Config, compared: Mapping[str, Frames], statistics: Frames) -> dict[str, Table]:
    quantities = _quantities(series.family for series in config.series.values())

    def each_series(name: str, *columns: str) -> pd.DataFrame:
        frame = stack(frames[name] for frames in compared.values())
        return frame if len(frame.columns) else pd.DataFrame(columns=list(columns))

    def summary(name: str, caption: str) -> Table:
        return _summary(name, caption, statistics[name.replace("-", "_")], quantities, config.statistics.confidence)

    predictions, modes = statistics["predictions"], statistics["modes"]
    tables = [
        summary("summary", "Statistics of γ = test / predicted for each series."),
        summary("summary-pooled", "Statistics of γ, pooled over each family."),
        summary("summary-by-mode", "Limit-state models on only the tests that failed in their way."),
        summary("summary-by-authors", "Each model on its authors' own tests, and on others'."),
        _ranking(statistics["ranking"], quantities),
        _reliability(statistics["reliability"], quantities, config.statistics.reliability_index),
        _calibration(statistics["calibration"]),
        Table(
            "modes",
            "Predicted against observed mode.",
            modes,
            modes.drop(columns="predicted_mechanism").rename(columns={"predicted_mode": "predicted"}),
        ),
        *(
            ratio_table(
                name,
                series.title or name,
                family_named(series.family),
                predictions[predictions["series"] == name],
                compared[name]["as_printed"],
            )
            for name, series in config.series.items()
        ),
        Table("predictions", "Each specimen, model and quantity.", predictions),
        Table(
            "coverage",
            "Specimens that a model could not describe, and why.",
            each_series("coverage", "series", "model", "missing", "reason"),
        ),
        Table(
            "verification",
            "Printed predictions beside ours.",
            each_series("verification", "series", "status", "discrepancy", "reason"),
        ),
        Table(
            "assumptions",
            "How far γ moves over the plausible range of each assumed input.",
            each_series("assumptions", "series"),
        ),
        Table(
            "ranking-pairs",
            "Paired differences of score between models of one level.",
            statistics["ranking_pairs"],
        ),
        Table("trends", "Slope of γ with each main input, per table unit.", statistics["trends"]),
    ]
    return {table.name: table for table in tables}


def write_tables(config: Config, tables: Mapping[str, Table], target: Path) -> None:
    models = catalogue(config.models)
    sources = [series.source for series in config.series.values()]
    sources += [models[name].source for name in tables["predictions"].frame["model"].unique()] + ["EN1990"]
    with staged(target, folder=True) as draft:
        for table in tables.values():
            write_formats(table, draft)
        write_workbook(tables.values(), draft / "tables.xlsx")
        (draft / "references.bib").write_text(bibtex(sources), encoding="utf-8")
