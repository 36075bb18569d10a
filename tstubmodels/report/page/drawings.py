"""The drawings of the specimens, for the page. templates/specimen.js shows them."""

from typing import Any

import pandas as pd

from tstubmodels.compare.run.drawings import drawings_of
from tstubmodels.config.sections.series import Series
from tstubmodels.report.figures.specimens.drawing_layout import caption_of
from tstubmodels.report.figures.specimens.drawing_svg import as_svg

MOST_DRAWN = 500  # specimens of a series


def drawings_data(series: Series, specimens: pd.DataFrame) -> dict[str, Any]:
    """`distinct` has an SVG text and a note for each different drawing, and `of` has each specimen's index into it."""
    distinct: list[tuple[str, str]] = []
    places: dict[str, int] = {}
    indices = []
    for drawing in drawings_of(series, specimens.head(MOST_DRAWN)):
        if (key := repr(drawing)) not in places:  # repeated tests have the same drawing
            places[key] = len(distinct)
            if isinstance(drawing, str):
                distinct.append(("", f"No drawing, because {drawing}."))
            else:
                distinct.append((as_svg(drawing), caption_of(drawing)))
        indices.append(places[key])
    return {"distinct": distinct, "of": indices}
