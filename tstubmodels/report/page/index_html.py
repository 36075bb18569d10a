"""results/index.html: one page that works offline."""

import json
import struct
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from tstubmodels.cache.atomic import staged
from tstubmodels.cache.digests import library_digest, sha256, versions
from tstubmodels.compare.origins import words_for
from tstubmodels.compare.run.details import MOST_EXPLORED, short
from tstubmodels.compare.run.verification import AGREES, NOT_RECOMPUTED
from tstubmodels.config.schema import Config
from tstubmodels.core.declare.family import family_named
from tstubmodels.report.citations import citation
from tstubmodels.report.file_names import BETA_FIGURE, INDEX, series_with_figures
from tstubmodels.report.page import findings, left_out, overview_grid
from tstubmodels.report.page.best_models import best_models, unranked_levels
from tstubmodels.report.page.levels import LEVEL_WORDS
from tstubmodels.report.tables.for_paper import PaperTables
from tstubmodels.report.tables.formats import Table
from tstubmodels.report.tables.of_sweep import short_tables
from tstubmodels.report.titles import Titles
from tstubmodels.stats.pivots import LEAST_SAMPLE

MOST_ROWS = 2000  # of one table on the page


class ShownFigure(NamedTuple):
    path: str  # relative to the page, without the suffix
    caption: str
    pixels: tuple[int, int]

    @property
    def millimetres(self) -> int:
        return self.pixels[0] // 15


def shown_figures(config: Config, results: Path) -> dict[str, list[ShownFigure]]:
    """The automatic and custom figures in each folder. Figures that were drawn on request are not shown."""
    folders = [f"pooled/{family}" for family in config.pooled_families()]
    folders += [f"series/{name}" for name in series_with_figures(config)]
    folders += [f"sweeps/{name}" for name in config.sweeps]
    names = {folder: (results / "figures" / folder / INDEX).read_text(encoding="utf-8").split() for folder in folders}

    def shown(path: str) -> ShownFigure:
        with (results / f"{path}.png").open("rb") as png:
            pixels = struct.unpack(">II", png.read(24)[16:])  # the width and height, from the PNG header
        return ShownFigure(path, (results / f"{path}.caption.txt").read_text(encoding="utf-8").strip(), pixels)

    names["custom"] = list(config.figures.custom)
    figures = {folder: [shown(f"figures/{folder}/{name}") for name in drawn] for folder, drawn in names.items()}
    return figures | {
        f"reliability/{name}": [shown(f"reliability/{name}/{BETA_FIGURE}")] for name in config.reliability
    }


def _for_a_script(data: object) -> Markup:
    """JSON that is safe inside a script element, even if a name contains `</script>` or `<!--`."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return Markup(text.replace("</", "<\\/").replace("<!", "\\u003c!"))


def _table_data(table: Table) -> dict[str, Any]:
    """With many section columns, a table would be too wide. They then become headings between the rows."""
    headings, rows = list(table.paper().columns), table.paper().index[:MOST_ROWS]
    own_names = table.frame.reindex(index=rows, columns=[name for name in ("model", "series") if name in table.frame])
    return {
        "headings": headings,
        "exact": {
            headings.index(h): short(table.frame.loc[rows, c].to_numpy(float), 6) for h, c in table.exact.items()
        },
        "names": [] if table.shown is None else ["\t".join(map(str, row)) for row in own_names.to_numpy()],
        "right": table.right_aligned(),
        "rows": table.rows(MOST_ROWS),
        "sections": table.sections if table.sections > 2 else 0,
    }


def _discrepancies(verification: pd.DataFrame) -> Table:
    keys = ["series", "status", "discrepancy", "reason"]
    rows = verification[~verification["status"].isin([AGREES, NOT_RECOMPUTED])].reindex(columns=keys)
    counts = rows.groupby(keys, sort=False).size().rename("rows").reset_index()
    return Table("verification", "Printed values that we do not reproduce.", counts)


def write_page(
    titles: Titles,
    tables: Mapping[str, Table],
    figures: Mapping[str, list[ShownFigure]],
    explorer: Mapping[str, Any],
    warnings: list[str],
    inputs: Iterable[Path],
    target: Path,
) -> None:
    config, models = titles.config, titles.models
    predictions, verification = tables["predictions"].frame, tables["verification"].frame
    unsafe, coverage = findings.unsafe(predictions, titles), tables["coverage"].frame
    unused = left_out.unused_specimens(titles, coverage, predictions)
    answers = best_models(titles, tables["ranking"].frame, predictions)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = environment.get_template("page.html").render(
        config=config,
        titles=titles,
        most_rows=MOST_ROWS,
        most_explored=MOST_EXPLORED,
        citation=citation,
        grid=overview_grid.grid(titles, predictions, coverage),
        level_words=LEVEL_WORDS,
        accuracy_limits=overview_grid.ACCURACY_LIMITS,
        safety=overview_grid.SAFETY,
        answers=answers,
        unranked={name: unranked_levels(name, own, predictions) for name, own in answers.items()},
        least_sample=LEAST_SAMPLE,
        headlines=findings.headlines(unsafe, titles),
        unsafe=PaperTables(titles).unsafe(unsafe),
        unused=unused,
        unused_counts=left_out.counts_by_family(titles, unused),
        partly_used=left_out.partly_used_specimens(titles, coverage, predictions),
        agreement=findings.agreement(verification),
        warnings=warnings,
        tables=tables,
        table_data=lambda table: _for_a_script(_table_data(table)),
        figures=figures,
        families={name: family_named(name).title for name in config.pooled_families()},
        words=words_for(predictions["origin"]),
        sweep_tables={name: short_tables(target.parent / "sweeps" / name, titles) for name in config.sweeps},
        explorer=_for_a_script(explorer),
        plotly=Markup(get_plotlyjs()),
        discrepancies=_discrepancies(verification),
        all_printed=Table("verification", tables["verification"].caption, verification.drop(columns="reason")),
        models=[models[name] for name in predictions["model"].unique()],
        versions=versions(),
        hashes={path.as_posix(): sha256(path) for path in inputs} | {"the library": library_digest()},
    )
    with staged(target) as draft:
        draft.write_text(html, encoding="utf-8")
