import numpy as np

from tstubmodels.report.figures.curves.occlusion import painting_order


def test_a_small_face_is_painted_over_the_long_face_that_it_stands_on():
    plate = [(0, 0, 10), (10, 0, 10), (10, 10, -2), (0, 10, -2)]  # its centre is nearer than the bolt's
    bolt = [(4, 7, 2), (6, 7, 2), (6, 9, 2), (4, 9, 2)]  # here the plate is between 1.6 and −0.8
    hidden = [(4, 1, 6), (6, 1, 6), (6, 2, 6), (4, 2, 6)]  # here the plate is at 7.6 or more
    order = list(painting_order(np.array([plate, bolt, hidden], dtype=float)))
    assert order == [2, 0, 1]
