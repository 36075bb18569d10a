"""Print the cases a second of one peer. Runs in the peers' own environment."""

import sys
import time
from collections.abc import Callable


def metku_case() -> Callable[[int], object]:
    from metku.eurocodes.en1993.en1993_1_8.en1993_1_8 import INNER_ROW, OTHER_INNER_ROW, TENSION_ROW, Bolt
    from metku.sections.steel.ISection import HEB, IPE
    from metku.structures.steel.end_plate_joint import EndPlateJoint

    positions = [{"flange": INNER_ROW, "plate": OTHER_INNER_ROW}]
    joint = EndPlateJoint(
        HEB(240), IPE(400), 15.0, 220.0, "S355", 80.0, 20.0, Bolt(20, 8.8), [140.0], 50.0,
        positions, row_types=[TENSION_ROW]
    )  # fmt: skip

    def case(i: int) -> object:
        joint.tp = 8.0 + i % 30
        return joint.bolt_rows[0].Tstub_end_plate.FT_Rd()

    return case


def metku_joint() -> Callable[[int], object]:
    """Moment and stiffness of an extended plate with three rows. The joint is built once, which favours the peer."""
    from metku.eurocodes.en1993.en1993_1_8 import en1993_1_8 as en
    from metku.sections.steel.ISection import HEB, IPE
    from metku.structures.steel.end_plate_joint import EndPlateJoint

    def at(plate: str, flange: str = en.INNER_ROW) -> dict[str, str]:
        return {"flange": flange, "plate": plate}

    first, other, end = en.FIRST_ROW_BELOW_BEAM_TENSION_FLANGE, en.OTHER_INNER_ROW, en.OTHER_END_ROW
    outside = en.ROW_OUTSIDE_BEAM_TENSION_FLANGE
    joint = EndPlateJoint(
        HEB(300), IPE(400), 15.0, 220.0, "S355", 90.0, 30.0, en.Bolt(20, 8.8), [245.0, 140.0, 60.0], 50.0,
        [at(outside), at(first), at(end)], [[0, 1], [1, 2], [0, 1, 2]],
        [
            [at(outside, en.END_ROW), at(first, en.END_ROW)],
            [at(first, en.END_ROW), at(end, en.END_ROW)],
            [at(outside, en.END_ROW), at(other), at(end, en.END_ROW)],
        ],
        row_types=[en.TENSION_ROW] * 3,
    )  # fmt: skip

    def case(i: int) -> object:
        joint.tp = 8.0 + i % 30
        return joint.bending_resistance(), joint.Sj_ini()

    return case


def ezbolt_case() -> Callable[[int], object]:
    import ezbolt

    def case(i: int) -> object:
        group = ezbolt.BoltGroup()
        rows, lines = 3 + i % 4, 1 + i // 4 % 2
        group.add_bolts(xo=0, yo=0, width=3 * (lines - 1), height=3 * (rows - 1), nx=lines, ny=rows)
        return group.solve(Vx=0, Vy=-100, torsion=-100 * (2 + i % 11), verbose=False)

    return case


if __name__ == "__main__":
    run = {"metku": metku_case, "joint": metku_joint, "ezbolt": ezbolt_case}[sys.argv[1]]()
    count, start = 0, time.perf_counter()
    while time.perf_counter() - start < 3:
        run(count)
        count += 1
    print(count / (time.perf_counter() - start))
