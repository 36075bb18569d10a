"""Rotational springs as materials of OpenSees, in Python or Tcl."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from importlib import metadata
from itertools import count

import numpy as np

from tstubmodels.compare.run.springs import Spring
from tstubmodels.core.declare.model import Model
from tstubmodels.core.describe.calculation import number

# Beyond its greatest moment a spring gains this share of it in each radian. A flat line would make the matrix singular.
_LAST_SLOPE = 0.001
_FIRST_PART = 1_000_001  # the tag of the first part of a spring; far from the tags that users choose
_NO_NOTES = "The model does not say whether it includes the web panel's shear, or how large its error is."
_USE = (
    "The rotation capacity is NOT known. Each spring stays within 0.1 % of its greatest moment up to 1 rad, and never "
    "fails. Check the rotations of your analysis against tests.",
    f"Each spring is a Parallel material. Its parts have tags from {_FIRST_PART}; do not use these tags in your model.",
    "The material is symmetric, with kinematic hardening. The model is for monotonic loading in the direction that "
    "puts the given bolt rows in tension.",
)
_TO_FAILURE = "The model's own curve ends at a predicted failure. That failure is not part of the spring."


def _comments(sentences: Iterable[str]) -> list[str]:
    """In Tcl, a backslash at the end of a comment would hide the next line."""
    lines = (line for text in sentences for line in textwrap.wrap(text, 116, break_on_hyphens=False))
    return [f"# {line}." if line.endswith("\\") else f"# {line}" for line in lines]


def _command(kind: str, tag: int, values: Iterable[float], as_tcl: bool) -> str:
    numbers = [str(tag), *(str(value) if isinstance(value, int) else repr(float(f"{value:.7g}")) for value in values)]
    if as_tcl:
        return f"uniaxialMaterial {kind} {' '.join(numbers)}"
    return f'ops.uniaxialMaterial("{kind}", {", ".join(numbers)})'


def _material(tag: int, spring: Spring, size: float, tags: Iterator[int], as_tcl: bool) -> list[str]:
    """One elastic-plastic part yields at each corner. MultiLinear would go wrong after a step that holds a rotation."""
    last = _LAST_SLOPE * spring.moments[-1] / size
    slopes = np.diff(spring.moments / size, prepend=0) / np.diff(spring.rotations, prepend=0)
    losses = -np.diff(np.maximum(slopes, last), append=last)
    parts = {next(tags): ("ElasticPP", [k, x]) for k, x in zip(losses, spring.rotations, strict=True) if k > 0}
    parts[next(tags)] = ("Elastic", [last])
    lines = [_command(kind, own, values, as_tcl) for own, (kind, values) in parts.items()]
    return [*lines, _command("Parallel", tag, parts, as_tcl)]


def _about(tag: int, spring: Spring, unit: str, size: float) -> list[str]:
    results, stiffness, peak = spring.results, spring.moments[0] / spring.rotations[0], spring.moments[-1]
    return [
        f"Material {tag}: {spring.place}",
        f"Initial stiffness {number(stiffness / size)} {unit}/rad; greatest moment {number(peak / size)} {unit} "
        f"({results['mode']}). Within {math.ceil(1000 * spring.deviation) / 10:g} % of the model's curve.",
        *([f"Assumed inputs: {results['assumed']}."] if results["assumed"] else []),
        *([f"Outside the model's range: {results['outside_range']}."] if results["outside_range"] else []),
    ]


def materials(model: Model, springs: Sequence[Spring], unit: str, size: float, as_tcl: bool) -> str:
    """`size` is the `unit` of moment in N·mm. A note that holds for all springs is written once, at the top."""
    notes = [spring.notes or [_NO_NOTES] for spring in springs]
    shared = [note for note in notes[0] if all(note in own for own in notes)]
    heading = [
        f"Rotational springs by tstubmodels {metadata.version('tstubmodels')}, in {unit} and rad.",
        f"Model: {model.name} ({model.level} level). {model.summary}",
    ]
    lines = _comments([*heading, *shared, *_USE, *([] if model.plateau else [_TO_FAILURE])])
    lines += [] if as_tcl else ["import openseespy.opensees as ops"]
    tags = count(_FIRST_PART)
    for tag, (spring, own) in enumerate(zip(springs, notes, strict=True), start=1):
        sentences = [*_about(tag, spring, unit, size), *(note for note in own if note not in shared)]
        lines += ["", *_comments(sentences), *_material(tag, spring, size, tags, as_tcl)]
    return "\n".join(lines) + "\n"
