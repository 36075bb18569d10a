"""The tables as printed in a paper: their columns, rounding and notes. The CSV files have all columns."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tstubmodels.compare.analyse.design_values import MIXED
from tstubmodels.compare.analyse.ranking import shares_first_place
from tstubmodels.compare.origins import TEST, WORDS, words_for
from tstubmodels.compare.run.predictions import FITTED, FROM_MEMORY, HELD_OUT
from tstubmodels.config.sections.base import term_fields
from tstubmodels.core.declare.family import family_named
from tstubmodels.core.declare.model import Model
from tstubmodels.report.caveats import comparison_notes, figure_to_quote, limit_notes, memory_notes
from tstubmodels.report.tables.formats import Table, lowest_gamma, rounded
from tstubmodels.report.titles import Titles, capitalised, unit_in_print
from tstubmodels.stats.pivots import LEAST_PROGRAMMES, LEAST_SAMPLE
from tstubmodels.stats.reliability import LIVE_OVER_DEAD

AS_PRINTED = " (as printed)"
_MARKS = {
    "s": "fewer than 10 specimens",
    "a": "uses assumed inputs",
    "b": "uses inputs from a secondary source",
    "f": f"fitted model; {HELD_OUT}",
}
_NO_INTERVAL = "too few data"
_MEASURES = {"error": "deviation from γ = 1", "scatter": "deviation from the mean γ"}


def _fixed(frame: pd.DataFrame, column: str, places: int = 2, times: float = 1) -> list[str]:
    return [rounded(value * times, places) for value in frame[column].astype(float)]


def _interval(frame: pd.DataFrame, column: str, places: int = 2, otherwise: str = _NO_INTERVAL) -> list[str]:
    ends = zip(_fixed(frame, f"{column}_low", places), _fixed(frame, f"{column}_high", places), strict=True)
    return [otherwise if low == "–" else f"{low} to {high}" for low, high in ends]


def _score_and_mean(frame: pd.DataFrame, whose: str, places: int = 3) -> list[str]:
    pairs = zip(_fixed(frame, f"score_{whose}", places), _fixed(frame, f"mean_{whose}"), strict=True)
    return ["–" if score == "–" else f"{score} ({mean})" for score, mean in pairs]


def _counts(frame: pd.DataFrame) -> list[str]:
    pairs = zip(frame["n"], frame["n_outside_range"], strict=True)
    return [f"{n} ({outside:.0f}†)" if outside > 0 else str(n) for n, outside in pairs]


def _marks(n: int, uses: str) -> str:
    """The letters in a row's column "Notes"."""
    words = {"a": "assumed", "b": "secondary", "m": FROM_MEMORY, "f": FITTED}
    marks = [mark for mark, word in words.items() if word in uses]
    return " ".join(["s", *marks] if n < 10 else marks)


_OF_GAMMA = {"Mean γ": "mean", "Min.": "min", "Max.": "max"}


def _gamma_cell(row: Any) -> str:
    if pd.isna(row.gamma):
        return "–"
    bound = "≥" if row.lower_bound and not row.stopped else ""  # a stopped test has its ≥ in the column "Test"
    return f"{bound}{lowest_gamma(row.gamma)}{'†' if row.outside_range else ''}"


class PaperTables:
    def __init__(self, titles: Titles) -> None:
        self.titles, self.config, self.models = titles, titles.config, titles.models
        families = map(family_named, dict.fromkeys(series.family for series in self.config.series.values()))
        self.quantities = {quantity.name: quantity for family in families for quantity in family.quantities}
        self.interval = f"{self.config.statistics.confidence:.0%} interval"

    def _titled(self, frame: pd.DataFrame, *columns: str) -> dict[str, Any]:
        """These columns, with each name replaced by its title."""
        titles: dict[str, Callable[[str], str]] = {
            "series": self.titles.series,
            "model": self.titles.model,
            "quantity": lambda name: self.titles.quantity(self.quantities[name]),
            "family": lambda name: family_named(name).title,
            "origin": lambda name: WORDS[name].many,
            "level": lambda name: f"{name} level",
            "measure": _MEASURES.__getitem__,
        }
        shown = {column.capitalize(): list(map(titles.get(column, str), frame[column])) for column in columns}
        if "programme" in columns:
            shown["Programme"] = list(map(self.titles.programme, frame["programme"], frame["origin"]))
        return shown

    def _models(self, names: Iterable[str]) -> list[Model]:
        return [self.models[name] for name in dict.fromkeys(names) if name in self.models]

    def _table(
        self, name: str, caption: str, frame: pd.DataFrame, shown: dict[str, Any], notes: list[str], sections: int
    ) -> Table:
        """Add the column "Notes" and its explanations, and group the rows by their first `sections` columns."""
        marks = list(map(_marks, frame["n"], frame["rests_on"].map(str)))
        if (frame["n_outside_range"] > 0).any():
            notes.append("†: number of specimens outside the model's range.")
        notes += [f"{mark}: {text}." for mark, text in _MARKS.items() if any(mark in row for row in marks)]
        if any(model.fit and model.base for model in self._models(frame["model"])) and name != "calibration":
            notes.append("So the rows of a fitted variant come from several fits, and not from its final constants.")
        notes += [f"m: {note}" for note in memory_notes(self.titles, self._models(frame["model"]))]
        notes += comparison_notes(self._models(frame["model"]))
        notes += self.titles.notes_on_simulations(frame.get("series", []))
        paper = pd.DataFrame(shown | {"Notes": marks})
        for level in range(sections, 0, -1):
            first_seen = paper.groupby(list(paper.columns[:level]), sort=False).ngroup()
            paper = paper.loc[first_seen.sort_values(kind="stable").index]
        exact = {heading: column for heading, column in _OF_GAMMA.items() if heading in paper and column in frame}
        return Table(name, caption, frame, paper, notes, sections=sections, exact=exact)

    def summary(self, name: str, caption: str, frame: pd.DataFrame) -> Table:
        sections = [
            column for column in ("series", "programme", "group", "quantity", "tests", "subset") if column in frame
        ]
        if sections[0] not in ("series", "programme") and (frame["origin"] != TEST).any():
            sections.insert(0, "origin")
        shown = self._titled(frame, *sections, "model") | {
            "n": _counts(frame),
            "Mean γ": _fixed(frame, "mean"),
            self.interval: _interval(frame, "mean"),
            "CoV (%)": _fixed(frame, "cov", 1, 100),
        }
        if "loading" in frame:
            pairs = zip(shown["Programme"], frame["loading"], strict=True)
            shown["Programme"] = [title + ("" if kind == "monotonic" else f" ({kind})") for title, kind in pairs]
        notes = []
        if _NO_INTERVAL in shown[self.interval]:
            notes.append(f"An interval needs {LEAST_SAMPLE} tests or, for pooled tests, {LEAST_PROGRAMMES} programmes.")
        if (frame["n_programmes"] > 1).any():
            shown |= {
                "Programmes": frame["n_programmes"],
                "SD within": _fixed(frame, "scatter_within"),
                "SD between": _fixed(frame, "scatter_between"),
            }
            notes.append("SD: the standard deviation of ln γ within and between test programmes.")
        else:
            shown |= {
                "Min.": list(map(lowest_gamma, frame["min"])),
                "Max.": _fixed(frame, "max"),
                "γ < 1 (%)": _fixed(frame, "share_below_1", 0, 100),
            }
        if (frame["n_lower_bounds"] > 0).any():
            shown["Censored mean"] = _fixed(frame.where(frame["n_lower_bounds"] > 0), "censored_mean")
            notes.append(
                "Censored mean: the maximum-likelihood estimate of the mean. "
                "It treats specimens that were stopped, or failed in another mode, as lower bounds."
            )
        return self._table(name, caption, frame, shown, notes, len(sections))

    def ratios(self, name: str, caption: str, rows: pd.DataFrame, by_series: bool = False) -> Table:
        """γ, with a row for each test and a column for each model. A model's name may end in AS_PRINTED."""
        keys, models = ["series", "specimen", "quantity"], list(rows["model"].unique())
        order = [quantity.name for family in rows["family"].unique() for quantity in family_named(family).quantities]
        tests = rows[[*keys, "unit", "test", "stopped", "origin"]].drop_duplicates(keys).astype({"stopped": bool})
        tests = tests.iloc[np.argsort(tests["quantity"].map(order.index), kind="stable")].reset_index(drop=True)

        shown = self._titled(tests, *(["series"] if by_series else []), "quantity")
        units = [f" ({unit_in_print(unit)})" if unit else "" for unit in tests["unit"]]
        shown["Quantity"] = [capitalised(words) + unit for words, unit in zip(shown["Quantity"], units, strict=True)]
        sections, short_headings, exact = len(shown), {}, {}
        shown["Specimen"] = tests["specimen"]
        words, origins = words_for(tests["origin"]), tests.pop("origin")
        shown[words.value.capitalize()] = [f"{'≥ ' if r.stopped else ''}{rounded(r.test)}" for r in tests.itertuples()]
        cells = rows.drop_duplicates([*keys, "model"], keep="last")
        texts = list(map(_gamma_cell, cells[["gamma", "lower_bound", "stopped", "outside_range"]].itertuples()))
        cells = cells.assign(text=texts).pivot(index=keys, columns="model", values=["gamma", "text", "constants"])
        cells, columns = cells.reindex(pd.MultiIndex.from_frame(tests[keys])).reset_index(drop=True), {}
        for number, model in enumerate(models, start=1):
            suffix = AS_PRINTED if model.endswith(AS_PRINTED) else ""
            title = self.titles.model(model.removesuffix(suffix)) + suffix
            title = f"{title} [{model}]" if title in shown else title
            columns[model], shown[title] = cells["gamma", model].astype(float), cells["text", model].fillna("–")
            short_headings[title], exact[title] = f"({number})", model
            if (constants := cells["constants", model].fillna("")).str.len().between(1, 60).any():
                columns[f"constants of {model}"], shown[f"Constants of {title}"] = constants, constants.replace("", "–")
                short_headings[f"Constants of {title}"] = f"({number}′)"
        notes = [
            "†: outside the model's range. "
            f"≥: a lower bound, because the {words.one} was stopped or failed in another mode.",
            *(
                [f"For fitted models, {HELD_OUT}."]
                if any(m.fit and not m.is_simulation for m in self._models(models))
                else []
            ),
            *limit_notes(rows, self._models(models)),
            *memory_notes(self.titles, self._models(models)),
            *comparison_notes(self._models(models)),
            *self.titles.notes_on_simulations(rows["series"]),
        ]
        frame = (tests if by_series else tests.drop(columns="series")).assign(**columns, origin=origins)
        return Table(name, caption, frame, pd.DataFrame(shown), notes, short_headings, sections, exact)

    def ranking(self, name: str, caption: str, frame: pd.DataFrame) -> Table:
        scope = "series" if "series" in frame else "family"
        is_best = shares_first_place(frame, [scope, "quantity", "level"])
        is_worse = np.where(frame["note"] != "", "too few programmes", np.where(frame["distinguishable"], "yes", "no"))
        scores = ["score", "score_others", "difference_low", "difference_high"]
        percent = frame.assign(**{column: 100 * frame[column] for column in scores})
        shown = self._titled(frame, scope, "quantity", "level", "measure", "model") | {
            "n": _counts(frame),
            "Mean γ": _fixed(frame, "mean"),
            "Typical deviation (%)": _fixed(percent, "score", 1),
            "Difference from the best": np.where(is_best, "–", _interval(percent, "difference", 1, otherwise="–")),
            "Significantly worse": np.where(is_best, "–", is_worse),
        }
        notes = [
            "Typical deviation: lower is better. From γ = 1 it is the root mean square of ln γ. From the mean γ it is "
            "the standard deviation of ln γ, which suits a model that is meant to lie below the failure load.",
            f"The difference is a {self.interval} in percentage points, corrected for multiple comparisons.",
        ]
        if frame["score_to_quote"].notna().any():
            shown["To quote (%)"] = _fixed(frame, "score_to_quote", 1, 100)
            quoted = (figure_to_quote(self.titles, row.model, row.quantity) for row in frame.itertuples())
            notes += filter(None, dict.fromkeys(quoted))
        if "series" in frame:
            notes.append("Each result is valid only for its own series.")
        else:
            shown["Programmes"] = frame["n_programmes"]
            shown["Without own tests"] = _score_and_mean(percent, "others", 1)
            notes.append(
                f"At least {LEAST_PROGRAMMES} test programmes are needed to show that a model is worse. "
                "Without own tests: the typical deviation (and mean γ) without the tests by the model's authors."
            )
        return self._table(name, caption, frame, shown, notes, sections=4)

    def unsafe(self, frame: pd.DataFrame) -> Table:
        """`frame` is a summary of the models and series that have a γ below 1."""
        verdicts = np.select([frame["mean_high"] < 1, frame["mean"] < 1], ["yes, significantly", "yes"], "no")
        shown = self._titled(frame, "model", "series", "quantity") | {
            "Unsafe on average": verdicts,
            "Mean γ": _fixed(frame, "mean"),
            self.interval: _interval(frame, "mean"),
            "Lowest γ": list(map(lowest_gamma, frame["min"])),
            "γ < 1": _fixed(frame.assign(count=frame["share_below_1"] * frame["n"]), "count", 0),
            "n": _counts(frame),
        }
        caption = "Each model and series in which a predicted strength is too high (γ < 1). Lower bounds are left out."
        notes = ["Significantly: the whole interval of the mean γ is below 1."]
        return self._table("unsafe", caption, frame, shown, notes, sections=0)

    def reliability(self, frame: pd.DataFrame) -> Table:
        settings = self.config.statistics
        sections = [column for column in ("series", "programme", "group", "quantity") if column in frame]
        if "series" not in frame and (frame["origin"] != TEST).any():
            sections.insert(0, "origin")
        shown = self._titled(frame, *sections, "model") | {"n": _counts(frame)}
        shown |= {"b": _fixed(frame, "b"), "V_δ": _fixed(frame, "V_delta", 3), "V_rt": _fixed(frame, "V_rt", 3)}
        factors = {"k_d,n": "k_dn", "r_k/r_t": "characteristic", "r_d/r_t": "design", "γ_M": "gamma_M"}
        for heading, column in (factors | {"γ_M*": "gamma_M_nominal", "φ": "phi", "β": "beta"}).items():
            shown[heading] = np.where(frame["note"].astype(str).str.contains(MIXED), "p", _fixed(frame, column))
        notes = [
            "b: the mean value correction. r_t: the prediction with mean values of the inputs. γ_M = r_k/r_d.",
            "γ_M*: the partial factor for a prediction with nominal values.",
            f"β: the reliability index that φ = {settings.resistance_factor:g} achieves. φ and β follow Eq. C-B3-2 of "
            f"the Commentary on AISC 360-22, with a live load of {LIVE_OVER_DEAD} times the dead load.",
            "A specimen without a steel grade or bolt class gets no overstrength.",
        ]
        if "p" in shown["γ_M"]:
            notes.append(f"p: not given, because these tests are pooled from fewer than {LEAST_PROGRAMMES} programmes.")
        if "–" in shown["γ_M"]:
            notes.append("–: γ_M needs at least 4 tests. For simulations, the tests that validate them count.")
        if any(model.limit_state for model in self._models(frame["model"].unique())):
            notes.append("A model of one limit state is compared only with the tests that failed in that mode.")
        for row in frame[frame["origin"] != TEST].drop_duplicates("simulation_bias").itertuples():
            notes.append(
                f"Values from simulations include the bias ({row.simulation_bias:.2f}) and the scatter "
                f"({100 * row.simulation_cov:.0f} %) of the finite-element model against measured failure loads. "
                "The same values are assumed for the plastic resistance."
            )
        own = (
            one for name, one in self.config.series.items() if one.origin != TEST and not self.config.is_sampled(name)
        )
        if any(not (series.validated_by or series.validates) for series in own):
            notes.append("Other simulations get no design value, because their error against tests is not known.")
        if (frame["V_rt"] == 0).any():
            notes.append(
                "V_rt = 0 means that no variability is given for the model's inputs. "
                "γ_M and φ then ignore this variability, so they are on the unsafe side."
            )
        recalled = [name for name, of in settings.all_variables.items() if FROM_MEMORY in of.model_dump_json()]
        also = f" and the variabilities of {', '.join(recalled)}" if recalled else ""
        notes.append(f"Quoted from memory, not checked against the source: Annex D, the statistics of the loads{also}.")
        caption = f"Design values by EN 1990 Annex D.8, and resistance factor φ for β = {settings.reliability_index:g}."
        return self._table("reliability", caption, frame, shown, notes, len(sections))

    def calibration(self, frame: pd.DataFrame) -> Table:
        words, origin = words_for(frame["origin"]), ["origin"] if (frame["origin"] != TEST).any() else []
        shown = self._titled(frame, "model", "quantity", *origin, "option") | {"n": _counts(frame)}
        shown |= {name.capitalize(): _fixed(frame, name) for name in ("target", "published", "fitted")}
        scores = frame.rename(columns={"error_published": "score_published", "error_fitted": "score_fitted"})
        shown |= {
            "Error as published": _score_and_mean(scores, "published"),
            f"Error on the fitted {words.many}": _score_and_mean(scores, "fitted"),
            f"One {words.one} left out": _fixed(frame, "error_leave_one_out", 3),
            "One programme left out": _fixed(frame, "error_leave_one_programme_out", 3),
        }
        remarks = (f"{self.titles.model(row.model)}: {row.note}." for row in frame.itertuples() if row.note)
        notes = [
            "Errors are the root mean square of ln(γ/target), with the mean γ in brackets. "
            f"The error on the fitted {words.many} overstates the accuracy. Use the error with one programme left "
            f"out. If there is only one programme, use the error with one {words.one} left out.",
            *(["An error on simulations does not show how well the model predicts tests."] if origin else []),
            *dict.fromkeys(remarks),
        ]
        caption = f"Model options fitted to the {words.many}."
        table = self._table("calibration", caption, frame, shown, notes, sections=2 + len(origin))
        return replace(table, symbolic=("Option",))

    def residuals(self, frame: pd.DataFrame) -> Table:
        def in_words(model: str, term: str) -> str:
            return " / ".join(self.titles.field(self.models[model].all_fields[name]) for name in term_fields([term]))

        shown = self._titled(frame, "series", "quantity", "model") | {
            "Term": [in_words(model, term) for model, term in zip(frame["model"], frame["term"], strict=True)],
            "n": _counts(frame),
            "Programmes": frame["n_programmes"],
            "Exponent": _fixed(frame, "exponent"),
            self.interval: _interval(frame, "exponent"),
            "SD before": _fixed(frame, "scatter", 3),
            "SD after": _fixed(frame, "scatter_left", 3),
        }
        caption = "How γ depends on the inputs. A power law is fitted to each term; the programme is a random effect."
        notes = [
            "SD: the standard deviation of ln γ before and after the power law is removed, on the same tests.",
            f"A term needs {LEAST_PROGRAMMES} test programmes. The intervals are not corrected for testing many terms.",
        ]
        return self._table("residuals", caption, frame, shown, notes, sections=3)

    def modes(self, frame: pd.DataFrame) -> Table:
        predicted = zip(frame["predicted_mode"], frame["model"], strict=True)
        shown = self._titled(frame, "series", "model") | {
            "Observed": list(map(self.titles.mode, frame["observed"])),
            "Predicted": [self.titles.mode(mode, model) for mode, model in predicted],
            "n": frame["n"],
            "Agrees": frame["agrees"],
        }
        return Table("modes", "Predicted against observed mode.", frame, pd.DataFrame(shown), sections=1)
