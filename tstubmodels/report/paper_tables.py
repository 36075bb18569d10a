"""Which columns of each table go on paper, how they are rounded, and the marks that qualify them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from tstubmodels.compare.design_values import MIXED
from tstubmodels.compare.predictions import FROM_MEMORY
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.schema import Config
from tstubmodels.core.family import family_named
from tstubmodels.core.fields import KINDS
from tstubmodels.report.formats import Table, rounded
from tstubmodels.stats.pivots import LEAST_PROGRAMMES

_OUTSIDE = "†: tests outside the model's range, of n."
_FLAGS = "s: fewer than 10 tests. a: rests on assumed inputs. b: rests on second-hand inputs."
_SCORES = "error: root mean square of ln γ. scatter: its standard deviation. Lower is better."


def _fixed(frame: pd.DataFrame, column: str, places: int = 2, times: float = 1) -> list[str]:
    return [rounded(value * times, places) for value in frame[column].astype(float)]


def _interval(frame: pd.DataFrame, column: str, places: int = 2, otherwise: str = "cannot tell") -> list[str]:
    ends = zip(_fixed(frame, f"{column}_low", places), _fixed(frame, f"{column}_high", places), strict=True)
    return [otherwise if low == "–" else f"{low} to {high}" for low, high in ends]


def _score_and_mean(frame: pd.DataFrame, whose: str) -> list[str]:
    pairs = zip(_fixed(frame, f"score_{whose}", 3), _fixed(frame, f"mean_{whose}"), strict=True)
    return ["–" if score == "–" else f"{score} ({mean})" for score, mean in pairs]


def _counts(frame: pd.DataFrame) -> list[str]:
    pairs = zip(frame["n"], frame["n_outside_range"], strict=True)
    return [f"{n} ({outside:.0f}†)" if outside > 0 else str(n) for n, outside in pairs]


def _flags(frame: pd.DataFrame) -> list[str]:
    flags = []
    for n, rests_on in zip(frame["n"], frame["rests_on"].map(str), strict=True):
        holding = {"s": n < 10, "a": "assumed" in rests_on, "b": "secondary" in rests_on, "m": FROM_MEMORY in rests_on}
        flags.append(" ".join(flag for flag, holds in holding.items() if holds))
    return flags


class PaperTables:
    def __init__(self, config: Config) -> None:
        self.config, self.models = config, catalogue(config.models)
        families = map(family_named, dict.fromkeys(series.family for series in config.series.values()))
        self.quantities = {quantity.name: quantity for family in families for quantity in family.quantities}

    def _keys(self, frame: pd.DataFrame, *names: str) -> dict[str, object]:
        short = frame["quantity"].map({name: quantity.short for name, quantity in self.quantities.items()})
        return {name: frame[name] for name in names} | {"of": short, "n": _counts(frame)}

    def _quantity_key(self, frame: pd.DataFrame) -> str:
        shown = [quantity for name, quantity in self.quantities.items() if name in set(frame["quantity"])]
        return " ".join(f"{quantity.short}: {quantity.words}." for quantity in shown)

    def _from_memory(self, names: Iterable[str], mark: str = "m: ") -> list[str]:
        models = [self.models[name] for name in dict.fromkeys(names) if name in self.models]
        return [f"{mark}{model.name} takes from memory {model.from_memory}." for model in models if model.from_memory]

    def _marks(self, frame: pd.DataFrame) -> list[str]:
        return [self._quantity_key(frame), _OUTSIDE, _FLAGS, *self._from_memory(frame["model"])]

    def summary(self, name: str, caption: str, frame: pd.DataFrame) -> Table:
        group = next(column for column in ("tests", "series", "programme") if column in frame)
        shown = self._keys(frame, group, "model") | {
            "mean": _fixed(frame, "mean"),
            f"{self.config.statistics.confidence:.0%} interval": _interval(frame, "mean"),
            "CoV [%]": _fixed(frame, "cov", 1, 100),
        }
        notes = ["cens.: maximum-likelihood mean, with stopped tests and other failures as lower bounds."]
        if (frame["n_programmes"] > 1).any():
            shown |= {
                "prog.": frame["n_programmes"],
                "within": _fixed(frame, "scatter_within"),
                "between": _fixed(frame, "scatter_between"),
            }
            notes.append(
                "prog.: programmes. within, between: the standard deviation of ln γ within and between them. "
                f"An interval over programmes needs {LEAST_PROGRAMMES}."
            )
        else:
            shown |= {
                "min": _fixed(frame, "min"),
                "max": _fixed(frame, "max"),
                "γ<1 [%]": _fixed(frame, "share_below_1", 0, 100),
            }
        shown |= {"cens.": _fixed(frame.where(frame["n_lower_bounds"] > 0), "censored_mean"), "note": _flags(frame)}
        return Table(name, caption, frame, pd.DataFrame(shown), [*notes, *self._marks(frame)])

    def ratios(self, name: str, predictions: pd.DataFrame, as_printed: pd.DataFrame) -> Table:
        series = self.config.series[name]
        family = family_named(series.family)
        printed = as_printed.assign(
            model=[f"{model} (as printed)" for model in as_printed["model"]],
            gamma=as_printed["test"] / as_printed["predicted"],
            unit=KINDS[family.strength.kind][1], stopped=False, lower_bound=False, outside_range="",
        )  # fmt: skip
        keys = ["specimen", "quantity", "unit", "test", "stopped"]
        rows = pd.concat([predictions, printed])[[*keys, "model", "gamma", "lower_bound", "outside_range"]]
        rows = rows.astype({"stopped": bool})
        rows["text"] = [
            f"{'≥' if row.lower_bound and not row.stopped else ''}{row.gamma:.2f}{'†' if row.outside_range else ''}"
            for row in rows.itertuples()
        ]
        models = list(rows["model"].unique())
        order = {quantity.name: i for i, quantity in enumerate(family.quantities)}
        tests = rows[keys].drop_duplicates(keys[:2]).sort_values("quantity", key=lambda q: q.map(order), kind="stable")

        def wide(values: str) -> pd.DataFrame:
            if not models:
                return tests
            return tests.join(rows.pivot(index=keys[:2], columns="model", values=values)[models], on=keys[:2])

        shown = wide("text").fillna("–")
        shown["test"] = [f"{'≥ ' if row.stopped else ''}{rounded(row.test)}" for row in tests.itertuples()]
        shown["quantity"] = shown["quantity"].map({quantity.name: quantity.short for quantity in family.quantities})
        notes = [
            self._quantity_key(rows),
            "†: outside the model's range. ≥: a lower bound, because the test was stopped or failed in another way.",
            *self._from_memory(models, mark=""),
        ]
        return Table(
            f"ratios-{name}",
            f"{series.title or name}: γ = test / predicted.",
            wide("gamma"),
            shown.drop(columns="stopped").rename(columns={"quantity": "of"}),
            notes,
            {model: f"({i})" for i, model in enumerate(models, start=1)},
        )

    def ranking(self, name: str, caption: str, frame: pd.DataFrame) -> Table:
        is_best = frame["rank"] == 1
        keys = ("series", "level", "model") if "series" in frame else ("level", "model")
        shown = self._keys(frame, *keys) | {
            "mean": _fixed(frame, "mean"),
            "measure": frame["measure"],
            "score": _fixed(frame, "score", 3),
            "less the best": np.where(is_best, "–", _interval(frame, "difference", 3, otherwise="–")),
            "worse": np.where(is_best, "lowest score", np.where(frame["distinguishable"], "yes", "cannot tell")),
        }
        notes = [_SCORES, "The intervals hold for all pairs of a level at once."]
        if "series" in frame:
            notes.append("A verdict holds for that series alone.")
        else:
            shown |= {"prog.": frame["n_programmes"], "others' tests": _score_and_mean(frame, "others")}
            notes.append(
                f"prog.: programmes, of which a verdict needs {LEAST_PROGRAMMES}. "
                "others' tests: the score (and mean) without the tests of the model's authors."
            )
        return Table(name, caption, frame, pd.DataFrame(shown | {"note": _flags(frame)}), [*notes, *self._marks(frame)])

    def reliability(self, frame: pd.DataFrame) -> Table:
        settings = self.config.statistics
        shown = self._keys(frame, "series", "model")
        shown |= {"b": _fixed(frame, "b"), "Vδ": _fixed(frame, "V_delta", 3), "Vrt": _fixed(frame, "V_rt", 3)}
        factors = {"kd,n": "k_dn", "rk/rt": "characteristic", "rd/rt": "design", "γM": "gamma_M"}
        for heading, column in (factors | {"γM*": "gamma_M_nominal", "φ": "phi"}).items():
            shown[heading] = np.where(frame["note"] == MIXED, "p", _fixed(frame, column))
        notes = [
            "b: the mean correction. rt: the model at mean values. γM = rk/rd. γM*: on the model at nominal values.",
            f"p: withheld, because the row mixes programmes but has fewer than {LEAST_PROGRAMMES}.",
            "A limit-state model is judged on the tests that failed in its way.",
        ]
        recalled = [name for name, variable in settings.variables.items() if FROM_MEMORY in variable.model_dump_json()]
        also = f", as are the variabilities of {', '.join(recalled)}" if recalled else ""
        notes.append(f"The equations are from memory{also}.")
        caption = (
            f"Design values by EN 1990 Annex D.8, and the resistance factor φ for β = {settings.reliability_index:g}."
        )
        return Table(
            "reliability", caption, frame, pd.DataFrame(shown | {"note": _flags(frame)}), [*notes, *self._marks(frame)]
        )

    def calibration(self, frame: pd.DataFrame) -> Table:
        shown: dict[str, object] = {"model": frame["model"], "option": frame["option"], "n": _counts(frame)}
        shown |= {name: _fixed(frame, name) for name in ("target", "published", "fitted")}
        scores = frame.rename(columns={"error_published": "score_published", "error_fitted": "score_fitted"})
        shown |= {
            "before": _score_and_mean(scores, "published"),
            "after": _score_and_mean(scores, "fitted"),
            "LOO": _fixed(frame, "error_leave_one_out", 3),
            "LOPO": _fixed(frame, "error_leave_one_programme_out", 3),
            "note": _flags(frame),
        }
        notes = [
            "Errors are the root mean square of ln(γ/target), with the mean γ in brackets: before and after the fit, "
            "leaving one test out (LOO), and one programme (LOPO). Only the last is the fit's accuracy.",
            *(f"{row.model}: {row.note}." for row in frame.itertuples() if row.note),
            _OUTSIDE,
            _FLAGS,
            *self._from_memory(frame["model"]),
        ]
        return Table("calibration", "Options fitted to the tests.", frame, pd.DataFrame(shown), notes)
