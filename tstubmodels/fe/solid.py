"""A finite-element model of a specimen, and its response. The solver's side knows only these declarations."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from tstubmodels.core.declare.fields import Array
from tstubmodels.fe.mesh import Mesh

X, Y, Z = range(3)


class Material(NamedTuple):
    E: float
    hardening: Array | None = None  # rows of true stress and plastic strain; without them it stays elastic
    bends: bool = True  # it needs elements that are accurate in bending, which cost three times as much


class Contact(NamedTuple):
    faces: Array
    against: Array
    friction: float = 0.0


class Spring(NamedTuple):
    node: int
    other: int | None  # None is the ground
    axis: int
    stiffness: float


class Gap(NamedTuple):
    """A nonlinear spring along the line between two nodes, as a contact that only pushes."""

    node: int
    other: int
    law: tuple[tuple[float, float], ...]  # force and elongation, in ascending order


# Rows of node, axis and weight. The weighted sum of these displacements is zero. The first is eliminated, so it must
# not be fixed, nor be the first of another equation.
Equation = tuple[tuple[int, int, float], ...]


class Gauge(NamedTuple):
    """A strain gauge of a fixed length. Unlike the strain of one element, its reading does not depend on the mesh."""

    paths: list[Array]  # lines of nodes, along which it is tried in every position
    length: float

    def strain(self, nodes: Array, displacements: Array) -> float:
        """The highest true strain."""
        readings = []
        for path in self.paths:
            before, after = (_distance_along(points) for points in (nodes[path], nodes[path] + displacements[path]))
            length = min(self.length, before[-1])
            starts = np.r_[before, before - length].clip(0, before[-1] - length)
            readings.append(
                np.max(np.interp(starts + length, before, after) - np.interp(starts, before, after)) / length
            )
        return float(np.log(max(readings)))


def _distance_along(points: Array) -> Array:
    return np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]


class Term(NamedTuple):
    nodes: str  # the name of a set
    axis: int
    weight: float = 1.0


Motion = tuple[Term, ...]  # each set moves by its weight times the amount of the step


class Sum(NamedTuple):
    """A channel: a weighted sum of the total reactions of some sets, or of their mean displacements."""

    of: Literal["reaction", "displacement"]
    terms: tuple[Term, ...]


class Tightening(NamedTuple):
    """The first step. With a `preload`, its amount is chosen so that the `channel` reaches that force."""

    motion: Motion = ()
    amount: float = 0.0  # with a preload, this is the amount of a trial
    channel: str = ""
    preload: float = 0.0


class Loading(NamedTuple):
    """The second step. Its amounts are values of the first channel."""

    motion: Motion
    elastic: float  # well below first yield
    longest_increment: float
    most: float


class State(NamedTuple):
    """The solution at the end of one increment."""

    time: float  # the tightening ends at 1
    reactions: Mapping[str, Array]  # of each set that a channel reads
    displacements: Array  # of each node
    plastic_strain: Array  # the mean of each brick


@dataclass
class Solid:
    """The part of a specimen that remains when its symmetry is used. Nodes are given by their index in the mesh."""

    mesh: Mesh
    materials: Mapping[str, Material]  # of each part of the mesh
    sets: Mapping[str, Array]  # names in capitals → nodes
    fixed: Mapping[str, tuple[int, ...]]  # a set → the axes along which it cannot move
    loading: Loading
    channels: Mapping[str, Sum]  # those of the family's curve and any further ones, for the whole specimen
    tightening: Tightening = field(default_factory=Tightening)
    mirrors: tuple[int, ...] = ()  # each axis is normal to a plane of symmetry through the origin
    contacts: list[Contact] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    tolerances: tuple[float, float] = (0.005, 0.03)  # of the residual force, and of the last correction
    patience: int = 0  # further iterations before an increment is cut; many gaps need them to open or close
    settles_first: bool = False  # its gaps settle in the first increment of the load, and the patience ends there
    gauges: Mapping[str, Gauge | Sum] = field(default_factory=dict)  # the criterion of failure limits their readings
    equal_at_rest: Mapping[str, str] = field(default_factory=dict)  # a channel → the one that it balances without load
    hidden: tuple[str, ...] = ()  # the parts that a picture leaves out
    upright: tuple[Array, ...] = tuple(np.eye(3))  # the directions that a picture shows to the right, behind and up
    view: tuple[float, float] = (20, 24)  # a picture's turn and tilt, in degrees
    shown: str = "One half of the specimen"  # what a picture shows
    planes: Mapping[str, Array] = field(default_factory=dict)  # the two ends of each line whose strain a figure plots

    @property
    def reacting_sets(self) -> list[str]:
        return list(dict.fromkeys(t.nodes for of, terms in self.channels.values() if of == "reaction" for t in terms))

    def _total(self, channel: Sum, state: State) -> float:
        if channel.of == "reaction":
            return sum(weight * state.reactions[nodes][axis] for nodes, axis, weight in channel.terms)
        return sum(weight * state.displacements[self.sets[nodes], axis].mean() for nodes, axis, weight in channel.terms)

    def read(self, state: State) -> dict[str, float]:
        return {name: self._total(channel, state) for name, channel in self.channels.items()}

    def reading(self, name: str, state: State, at_rest: State) -> float:
        """Of a gauge. A sum counts from the end of the tightening."""
        gauge = self.gauges[name]
        if isinstance(gauge, Gauge):
            return gauge.strain(self.mesh.nodes, state.displacements)
        return float(self._total(gauge, state) - self._total(gauge, at_rest))

    def outer_faces(self) -> Array:
        """Of all parts. A stored picture lists the nodes of these faces, in the order of their numbers."""
        return self.mesh.outer_faces(tuple(self.materials))
