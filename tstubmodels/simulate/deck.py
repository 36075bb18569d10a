"""Write a solid model as an input deck for CalculiX."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.solid import Motion, Solid

POISSON = 0.3
# Once the gaps have settled, a growing residual means divergence. So the increment is cut early, and regrows fast.
_ONCE_SETTLED = ("*CONTROLS,PARAMETERS=TIME INCREMENTATION", "5,10,12,16,8,8,,8", "0.4,0.5,0.75,0.85,,,1.6")


class Controls(NamedTuple):
    """How the solver proceeds. They change the result by less than the mesh does."""

    penalty: float = 2e4  # N/mm³; a stiffer contact converges less often
    step_size: float = 1.0  # scales the longest increment
    iterations: int = 20  # before an increment is cut
    contact_changes: float = 0.02  # the share of contact points that may still change in the last iteration
    stick_slope: float = 0.1  # of friction before slip, over the penalty


def _line(*values: float | int | str) -> str:
    # CalculiX cuts a number at 20 characters without a warning.
    return ",".join(f"{value:z.9g}" if isinstance(value, float) else str(value) for value in values)


def _node_set(name: str, nodes: Iterable[int]) -> Iterator[str]:
    yield f"*NSET,NSET={name}"
    yield from (str(node + 1) for node in nodes)


def _mesh(solid: Solid) -> Iterator[str]:
    mesh = solid.mesh
    yield "*NODE,NSET=NALL"
    yield from (_line(number, *point) for number, point in enumerate(mesh.nodes.round(6).tolist(), start=1))
    bricks, parts = mesh.bricks, mesh.parts
    for part in dict.fromkeys(parts.tolist()):
        material, name = solid.materials[part], part.upper()
        yield f"*ELEMENT,TYPE={'C3D8I' if material.bends else 'C3D8'},ELSET={name}"
        yield from (_line(int(brick) + 1, *(bricks[brick] + 1).tolist()) for brick in np.flatnonzero(parts == part))
        yield from (f"*MATERIAL,NAME={name}", "*ELASTIC", _line(float(material.E), POISSON))
        if material.hardening is not None:
            yield "*PLASTIC"
            yield from (_line(*row) for row in material.hardening.tolist())
        yield f"*SOLID SECTION,ELSET={name},MATERIAL={name}"


def _surface(name: str, faces: Array) -> Iterator[str]:
    yield f"*SURFACE,NAME={name}"
    yield from (f"{brick + 1},S{face + 1}" for brick, face in faces.tolist())


def _connections(solid: Solid, controls: Controls) -> Iterator[str]:
    for number, contact in enumerate(solid.contacts, start=1):
        yield from _surface(f"FACES{number}", contact.faces)
        yield from _surface(f"AGAINST{number}", contact.against)
        yield f"*SURFACE INTERACTION,NAME=CONTACT{number}"
        yield from ("*SURFACE BEHAVIOR,PRESSURE-OVERCLOSURE=LINEAR", _line(controls.penalty))
        if contact.friction:
            yield from ("*FRICTION", _line(contact.friction, controls.stick_slope * controls.penalty))
        yield f"*CONTACT PAIR,INTERACTION=CONTACT{number},TYPE=SURFACE TO SURFACE"
        yield f"FACES{number},AGAINST{number}"
    for number, spring in enumerate(solid.springs, start=len(solid.mesh.bricks) + 1):
        nodes = [node + 1 for node in (spring.node, spring.other) if node is not None]
        yield from (f"*ELEMENT,TYPE=SPRING{len(nodes)},ELSET=SPRING{number}", _line(number, *nodes))
        yield from (f"*SPRING,ELSET=SPRING{number}", _line(*[spring.axis + 1] * len(nodes)))
        yield f"{spring.stiffness:.1f}"  # without a decimal point, CalculiX would read a degree of freedom


def _gaps(solid: Solid) -> Iterator[str]:
    by_law: dict[tuple[tuple[float, float], ...], list[str]] = {}
    for number, gap in enumerate(solid.gaps, start=len(solid.mesh.bricks) + len(solid.springs) + 1):
        by_law.setdefault(gap.law, []).append(_line(number, gap.node + 1, gap.other + 1))
    for number, (law, elements) in enumerate(by_law.items(), start=1):
        yield from (f"*ELEMENT,TYPE=SPRINGA,ELSET=GAP{number}", *elements, f"*SPRING,ELSET=GAP{number},NONLINEAR", "")
        yield from (f"{force:.8e},{elongation:.8e}" for force, elongation in law)


def _equations(solid: Solid) -> Iterator[str]:
    for terms in solid.equations:
        yield from ("*EQUATION", str(len(terms)))
        yield from (_line(node + 1, axis + 1, float(weight)) for node, axis, weight in terms)


def _supports(solid: Solid) -> Iterator[str]:
    mirrors = {f"MIRROR{axis + 1}": axis for axis in solid.mirrors}
    on_planes = {name: np.flatnonzero(np.abs(solid.mesh.nodes[:, axis]) < 1e-6) for name, axis in mirrors.items()}
    for name, nodes in {**solid.sets, **on_planes}.items():
        yield from _node_set(name, nodes)
    fixed = [*((name, axis) for name, axes in solid.fixed.items() for axis in axes), *mirrors.items()]
    yield from ("*BOUNDARY", *(_line(name, axis + 1, axis + 1) for name, axis in fixed))


def _moved(motion: Motion, amount: float) -> Iterator[str]:
    yield from ("*BOUNDARY", *(_line(nodes, axis + 1, axis + 1, weight * amount) for nodes, axis, weight in motion))


def _output(solid: Solid, with_result_file: bool) -> Iterator[str]:
    """`output.py` reads these. The total of the last set comes last, and so marks a whole increment."""
    yield from ("*NODE PRINT,NSET=NALL", "U")
    plastic = [part for part in dict.fromkeys(solid.mesh.parts.tolist()) if solid.materials[part].hardening is not None]
    for part in plastic:
        yield from (f"*EL PRINT,ELSET={part.upper()}", "PEEQ")
    for name in solid.reacting_sets:
        yield from (f"*NODE PRINT,NSET={name},TOTALS=ONLY", "RF")
    if with_result_file:
        yield from ("*NODE FILE", "U", "*EL FILE", "S,PEEQ" if plastic else "S")


def _convergence(solid: Solid, controls: Controls) -> Iterator[str]:
    """Contact takes more iterations than CalculiX expects. With its defaults, the increments would never grow."""
    yield from ("*CONTROLS,PARAMETERS=CONTACT", _line(controls.contact_changes, 0.1, 1, controls.iterations))
    yield from ("*CONTROLS,PARAMETERS=FIELD", _line(*solid.tolerances))
    yield "*CONTROLS,PARAMETERS=TIME INCREMENTATION"
    yield _line(*(count + solid.patience for count in (8, 10, 12, controls.iterations)), 14, 8, "", 8)
    yield _line(0.25, 0.5, 0.75, 0.85, "", "", 1.35)


def input_deck(
    solid: Solid, controls: Controls, tightened: float, travel: float, with_result_file: bool = False
) -> str:
    """`tightened` and `travel` are the amounts of the two steps. The second step is left out if `travel` is 0."""
    step, output, loading = "*STEP,INC=2000,NLGEOM", [*_output(solid, with_result_file), "*END STEP"], solid.loading
    lines = [*_mesh(solid), *_connections(solid, controls), *_gaps(solid), *_equations(solid), *_supports(solid)]
    lines += [step, *_convergence(solid, controls)]
    lines += ["*STATIC", "1.,1.,1.e-4,1.", *_moved(solid.tightening.motion, tightened), *output]
    if travel:
        first = min(loading.elastic / travel, 1.0)
        longest = max(min(loading.longest_increment * controls.step_size / travel, 1.0), first)
        if solid.settles_first and first < 1:
            lines += [step, "*STATIC", "1.,1.,1.e-3,1.", *_moved(loading.motion, loading.elastic), *output]
            step, first = "\n".join([step, *_ONCE_SETTLED]), min(2 * first, longest)
        lines += [step, "*STATIC", _line(first, 1.0, first / 500, longest), *_moved(loading.motion, travel), *output]
    return "\n".join(lines) + "\n"
