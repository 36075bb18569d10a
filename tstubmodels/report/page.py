"""results/index.html: one page that works offline."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import jinja2
import pandas as pd

from tstubmodels.compare.verification import AGREES, NOT_RECOMPUTED
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.files import staged
from tstubmodels.config.fingerprint import library_fingerprint, sha256, versions
from tstubmodels.config.schema import Config
from tstubmodels.core.family import family_named
from tstubmodels.report import findings
from tstubmodels.report.formats import Table
from tstubmodels.report.references import citation
from tstubmodels.report.sweep_tables import short_tables

TEMPLATE = Path(__file__).with_name("page.html")
MOST_ROWS = 1000  # of one table on the page


def _figures(folder: Path, page: Path, pattern: str = "*") -> list[dict[str, str]]:
    return [
        {
            "path": png.with_suffix("").relative_to(page.parent).as_posix(),
            "caption": png.with_suffix(".caption.txt").read_text(encoding="utf-8"),
            "millimetres": str(int.from_bytes(png.read_bytes()[16:20]) // 15),
        }
        for png in sorted(folder.glob(f"{pattern}.png"))
    ]


def _counted(frame: pd.DataFrame, keys: list[str], name: str, caption: str) -> Table:
    counts = frame.reindex(columns=keys).groupby(keys, sort=False).size().rename("rows").reset_index()
    return Table(name, caption, counts)


def write_page(
    config: Config, tables: Mapping[str, Table], warnings: list[str], inputs: Iterable[Path], target: Path
) -> None:
    models = catalogue(config.models)
    predictions, verification = tables["predictions"].frame, tables["verification"].frame
    figures = target.parent / "figures"
    families = dict.fromkeys(series.family for series in config.series.values())
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    html = environment.from_string(TEMPLATE.read_text(encoding="utf-8")).render(
        config=config,
        most_rows=MOST_ROWS,
        citation=citation,
        best=findings.best_fits(tables["ranking"].frame, models),
        unsafe=findings.unsafe(predictions, models, config.statistics),
        agreement=findings.agreement(verification),
        warnings=warnings,
        tables=tables,
        pooled={
            family_named(family).title: {
                k: _figures(figures / "pooled" / family, target, f"{k}-*") for k in ("distribution", "gamma", "trend")
            }
            for family in families
        },
        series_figures={name: _figures(figures / "series" / name, target) for name in config.series},
        sweeps={
            name: (_figures(figures / "sweeps" / name, target), short_tables(target.parent / "sweeps" / name))
            for name in config.sweeps
        },
        discrepancies=_counted(
            verification[~verification["status"].isin([AGREES, NOT_RECOMPUTED])],
            ["series", "status", "discrepancy", "reason"],
            "verification",
            "Where we do not meet the printed value.",
        ),
        all_printed=Table("verification", "Every printed value beside ours.", verification.drop(columns="reason")),
        gaps=_counted(
            tables["coverage"].frame,
            ["series", "model", "missing", "reason"],
            "coverage",
            tables["coverage"].caption,
        ),
        models=[models[name] for name in predictions["model"].unique()],
        versions=versions(),
        hashes={path.as_posix(): sha256(path) for path in inputs}
        | {"the library's models and sweeps": library_fingerprint()},
    )
    with staged(target) as draft:
        draft.write_text(html, encoding="utf-8")
