"""The solver's files of one simulation, for PrePoMax and ParaView."""

from pathlib import Path

import numpy as np

from tstubmodels.cache.atomic import staged
from tstubmodels.fe.solid import Solid, State
from tstubmodels.simulate.record import STORE
from tstubmodels.simulate.solver import JOB

_BRICK = 12  # the number of that cell type in VTK


def _vtk(solid: Solid, state: State | None) -> str:
    nodes, bricks = solid.mesh.nodes, solid.mesh.bricks

    def rows(values: np.ndarray) -> list[str]:
        return [" ".join(f"{value:.7g}" for value in row) for row in values.reshape(len(values), -1).tolist()]

    lines = ["# vtk DataFile Version 3.0", "Lengths in mm", "ASCII", "DATASET UNSTRUCTURED_GRID"]
    lines += [f"POINTS {len(nodes)} float", *rows(nodes)]
    lines += [f"CELLS {len(bricks)} {9 * len(bricks)}", *rows(np.insert(bricks, 0, 8, axis=1))]
    lines += [f"CELL_TYPES {len(bricks)}", *[str(_BRICK)] * len(bricks)]
    if state:
        lines += [f"POINT_DATA {len(nodes)}", "VECTORS displacement float", *rows(state.displacements)]
        lines += [f"CELL_DATA {len(bricks)}", "SCALARS plastic_strain float", "LOOKUP_TABLE default"]
        lines += rows(state.plastic_strain)
    return "\n".join(lines) + "\n"


def _closed(results: Path) -> str:
    """The solver was stopped at failure, so its result file may end in the middle of a block."""
    text = results.read_text(encoding="ascii", errors="replace") if results.is_file() else ""
    return "".join(text.rpartition("\n -3\n")[:2]) + " 9999\n"


def keep_files(key: str, folder: Path, solid: Solid, state: State | None) -> None:
    """The deck is written last, because it shows that the others are complete."""
    deck = (folder / f"{JOB}.inp").read_text(encoding="ascii")
    for suffix, text in ((".frd", _closed(folder / f"{JOB}.frd")), (".vtk", _vtk(solid, state)), (".inp", deck)):
        with staged(STORE / f"{key}{suffix}") as draft:
            draft.write_text(text, encoding="ascii", errors="replace")
