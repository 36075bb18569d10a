"""The short tables of a finished sweep."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from tstubmodels.report.tables.formats import Table
from tstubmodels.report.titles import Titles

_TEXT_COLUMNS = dict.fromkeys(("column", "unit", "input", "assumed inputs"), str)
_HEADINGS = {"unit": "Unit", "mean": "Mean", "min": "Min.", "p05": "5%", "p50": "Median", "p95": "95%", "max": "Max."}


def read_sweep_table(results: Path, name: str, of_labels: str = "value") -> pd.DataFrame:
    """The column `of_labels` holds labels, such as the mode 1, which are not numbers."""
    texts = _TEXT_COLUMNS | {of_labels: str}
    frame = pd.read_csv(results / f"{name}.csv", dtype=texts)
    return frame.fillna({column: "" for column in texts if column in frame})


def _in_print(titles: Titles, column: str) -> str:
    """The title of a column such as `MODEL:OUTPUT`, or of the ratio of two columns."""
    if " / " in column:
        return " / ".join(_in_print(titles, part) for part in column.split(" / "))
    model, _, output = column.strip().rpartition(":")
    if not model:
        return output
    return titles.model(model) if output in ("resistance", "mode") else f"{titles.model(model)}: {output}"


def _count_in_print(titles: Titles, cases: str) -> str:
    """A row of counts.csv, with the model's name replaced by its title."""
    with_title = re.sub(r"(?<=^outside the range of )[^,]+", lambda model: titles.model(model[0]), cases)
    return with_title[0].upper() + with_title[1:]


def _transitions(results: Path, titles: Titles) -> Table:
    changes = pd.read_csv(results / "transitions.csv", dtype=str, keep_default_na=False)  # a bolt class is text
    shown = pd.DataFrame({"Model": changes["model"].map(titles.model)})
    for side in ("from", "to"):
        shown[side.capitalize()] = list(map(titles.mode, changes[f"{side}_mode"], changes["model"]))
    for name in changes.columns.drop(["model", "from_mode", "to_mode", "along", "outside_range"]):
        is_found = changes["along"] == name.partition(" [")[0]
        shown[name] = [
            _to_print(value) if found else value for value, found in zip(changes[name], is_found, strict=True)
        ]
    shown["In range"] = ["no" if limits else "yes" for limits in changes["outside_range"]]
    return Table("table-transitions", "The inputs at which the governing mode changes.", changes, shown)


def _to_print(value: str) -> str:
    """A calculated input gets two decimals, or three if it is small. Other texts, such as M20, stay as they are."""
    return f"{float(value):.{2 if abs(float(value)) >= 5 else 3}f}" if re.fullmatch(r"-?\d+\.\d{3,}", value) else value


def short_tables(results: Path, titles: Titles) -> list[Table]:
    summary, modes, counts, assumed = (read_sweep_table(results, n) for n in ("summary", "modes", "counts", "assumed"))
    notes = [f"{_count_in_print(titles, cases)}: {count:,}." for cases, count in counts.itertuples(index=False)]
    notes += [
        f"Assumed for {titles.model(model)}: {fields}." for model, fields in assumed.itertuples(index=False) if fields
    ]

    def printed(frame: pd.DataFrame, columns: dict[str, Any]) -> pd.DataFrame:
        return pd.DataFrame({"Result": [_in_print(titles, column) for column in frame["column"]]} | columns)

    shown = printed(summary, dict(summary.reindex(columns=list(_HEADINGS)).rename(columns=_HEADINGS)))
    tables = [Table("table-summary", "Statistics of the results over all cases of the sweep.", summary, shown, notes)]

    modes = modes[modes["cases"] > 0]
    labels = [
        titles.mode(value, column.partition(":")[0]) if column.endswith(":mode") else value
        for column, value in zip(modes["column"], modes["value"], strict=True)
    ]
    shown = printed(modes, {"Mode": labels, "Share (%)": [f"{100 * share:.1f}" for share in modes["share"]]})
    tables.append(Table("table-modes", "Share of the sweep's cases in each mode.", modes, shown))

    if (results / "transitions.csv").is_file():
        tables.append(_transitions(results, titles))

    if (results / "sensitivity.csv").is_file():
        indices = read_sweep_table(results, "sensitivity")
        first, total = (indices[order].map("{:z.2f}".format) for order in ("first_order", "total_order"))
        shown = printed(indices, {"Input": indices["input"], "First order": first, "Total order": total})
        tables.append(Table("table-sobol-indices", "Sobol indices.", indices, shown))
    return tables
