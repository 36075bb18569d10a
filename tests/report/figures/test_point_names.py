import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text

from tstubmodels.report.figures.paper.point_names import name_points


def test_a_name_keeps_clear_of_the_points_and_the_note_beside_it():
    figure = Figure(figsize=(3, 3))
    axes = figure.add_subplot(xlim=(0, 1), ylim=(0, 1))
    note = axes.text(0.08, 0.56, "a note above")
    points = np.array([(0.03, 0.5), *((0.13, y) for y in np.arange(0.4, 0.56, 0.02))])
    name_points(axes, [("T17", (0.03, 0.5)), ("off the axes", (2, 2))], points)
    figure.draw_without_rendering()
    _, name = axes.texts
    box = Text.get_window_extent(name)
    assert not box.count_contains(axes.transData.transform(points)) and not box.overlaps(note.get_window_extent())
