from itertools import combinations

import pytest
from matplotlib.lines import Line2D
from matplotlib.text import Text

from tstubmodels.report.figures.paper.gallery import Gallery


class LayoutErrors(dict):
    """Each figure's errors. `texts` and `axes` are those of the last."""


@pytest.fixture
def errors(monkeypatch):
    """Inspect each figure in place of saving it."""
    found, drawn, draw = LayoutErrors(), {}, Text.draw

    def recording(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn[id(text)] = text
        draw(text, renderer)

    def inspect(gallery, figure, name):
        figure.get_layout_engine().execute(figure)
        drawn.clear()
        figure.set_layout_engine("none")
        figure.draw_without_rendering()
        boxes = [(text, Text.get_window_extent(text).padded(-1)) for text in drawn.values()]
        problems = [
            f"small: {t}"
            for t, _ in boxes
            if t.get_fontsize() * (0.7 if "$" in t.get_text() and "_" in t.get_text() else 1) < 7
        ]
        problems += [f"cut off: {t}" for t, box in boxes if figure.bbox.count_contains(box.corners()) < 4]
        problems += [f"{a} overlaps {b}" for (a, box_a), (b, box_b) in combinations(boxes, 2) if box_a.overlaps(box_b)]
        keys = [key for legend in figure.legends for key in legend.legend_handles if isinstance(key, Line2D)]
        markers = {line.get_marker() for axes in figure.axes for line in axes.lines if len(line.get_xdata())}
        problems += [f"not in the legend: {m}" for m in markers - {key.get_marker() for key in keys} - {"None", ""}]
        found.texts, found.axes = [text.get_text() for text in drawn.values()], figure.axes
        found[f"{len(found)} {name}"] = problems

    monkeypatch.setattr(Text, "draw", recording)
    monkeypatch.setattr(Gallery, "save", inspect)
    return found
