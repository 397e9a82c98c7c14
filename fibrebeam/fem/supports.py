"""Supports and props in one stage. One that is set later takes the member where it then is."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.fem.band import DEFLECTION, ROTATION, Band
from fibrebeam.fem.ground_springs import GroundSprings
from fibrebeam.fem.mesh import Mesh
from fibrebeam.model.member.member import Member
from fibrebeam.model.schema.entries import Support

_SPRING_KEYS = {DEFLECTION: "spring", ROTATION: "rotational_spring"}


class Rigid(NamedTuple):
    """The stiffness that stands for a rigid one. A stiffer spring gets this too, as rounding would swamp its force."""

    vertical: float  # N/mm
    rotational: float  # N mm/rad


class _Spring(NamedTuple):
    """One of `GroundSprings`."""

    unknown: int
    stiffness: float
    is_prop: bool
    level_before: float
    level: float


class Supports:
    """What holds the member up. The attributes are those of the stage that was configured last.

    Attributes
    ----------
    nodes, prop_nodes : list of int
        Those with a support, and that of each prop.
    held : ndarray of bool, (unknown,)
        The displacements that supports prescribe.
    position : ndarray, (unknown,)
        Their values.
    springs : GroundSprings
        Those of the supports, and then the props.
    """

    def __init__(self, member: Member, mesh: Mesh, band: Band) -> None:
        self.member = member
        self.mesh = mesh
        self.band = band
        self._settlements = [load for load in member.model.loads if load.settlement is not None]
        # By the number of a support or a prop: the stage in which it began to act, and its node's displacements then.
        self._support_set: dict[int, tuple[int, Array]] = {}
        self._prop_set: dict[int, tuple[int, float]] = {}
        self._support_springs: dict[tuple[int, int], _Spring] = {}  # as they last were, by number and direction
        self._prop_springs: dict[int, _Spring] = {}

    def configure(self, stage: int, unknowns: Array, built: Array, rigid: Rigid, loaded: bool) -> None:
        """Set up a stage. Raises ModelError if a prop is jacked against a rigid support.

        Parameters
        ----------
        stage : int
        unknowns : ndarray, (unknown,)
            The present ones.
        built : ndarray of bool, (node,)
            Where the member is. Anywhere else, a support or a prop waits for it.
        rigid : Rigid
        loaded : bool
            False before the first stage, when nothing has yet settled or been lifted.
        """
        self.nodes: list[int] = []
        self.prop_nodes: list[int] = []
        self.held = np.zeros(self.band.size, dtype=bool)
        self.position = np.zeros(self.band.size)
        of_supports = list(self._set_supports(stage, unknowns, built, rigid, loaded))
        of_props = list(self._set_props(stage, unknowns, built, rigid, loaded))
        unknown, stiffness, is_prop, level_before, level = np.array(of_supports + of_props).reshape(-1, 5).T
        self.springs = GroundSprings(unknown.astype(np.intp), stiffness, is_prop.astype(bool), level_before, level)
        self._check_jacks(stage, rigid)

    def _settlement(self, node: int, stage: int, since: int) -> float:
        """What the support at a node has settled since the stage in which it was set."""
        total = 0.0
        for load in self._settlements:
            if load.settlement is not None and load.at is not None and self.mesh.node(load.at) == node:
                during = self.member.timeline.during(load)
                total += load.settlement * ((stage in during) - (since - 1 in during))
        return total

    def _set_supports(self, stage: int, unknowns: Array, built: Array, rigid: Rigid, loaded: bool) -> Iterator[_Spring]:
        """Note what the supports hold, and yield their springs."""
        member = self.member
        for number, (x, support) in enumerate(member.supports):
            if stage not in member.timeline.during(support) or not (support.bears or support.rotational_spring):
                continue
            node = self.mesh.node(x)
            self.nodes.append(node)
            if not built[node]:
                continue
            at_node = self.band.displacement[node]
            if number not in self._support_set:
                self._support_set[number] = stage, self._starting_position(x, support, unknowns[at_node])
            since, set_at = self._support_set[number]
            self.position[at_node] = set_at
            self.position[at_node[DEFLECTION]] += self._settlement(node, stage, since) * loaded
            self.held[at_node[DEFLECTION]] = support.kind != "free" and support.spring is None
            self.held[at_node[ROTATION]] = support.clamps
            anchored_layers = len(member.layers.sets) + 1 if support.clamps else 1  # a clamp holds those that slide too
            self.held[at_node[:anchored_layers]] = support.anchors

            for direction, stiffest in ((DEFLECTION, rigid.vertical), (ROTATION, rigid.rotational)):
                typed = getattr(support, _SPRING_KEYS[direction])
                if typed:
                    unknown = at_node[direction]
                    new = _Spring(unknown, min(typed, stiffest), False, set_at[direction], set_at[direction])
                    last = self._support_springs.get((number, direction), new)
                    spring = last._replace(level_before=last.level, level=self.position[unknown])
                    self._support_springs[number, direction] = spring
                    yield spring

    def _starting_position(self, x: float, support: Support, present: Array) -> Array:
        """Where a new support is free of force: at its node, but for a spring that it takes over from the last one.

        A support that follows its very like is a bearing that is exchanged, and takes over nothing.
        """
        timeline = self.member.timeline
        position = present.copy()
        for number, (at, earlier) in enumerate(self.member.supports):
            if at != x or timeline.during(earlier).stop != timeline.during(support).start:
                continue
            same = {key: getattr(earlier, key) == getattr(support, key) for key in ("kind", *_SPRING_KEYS.values())}
            for direction, key in _SPRING_KEYS.items():
                if same[key] and not all(same.values()) and (number, direction) in self._support_springs:
                    position[direction] = self._support_springs[number, direction].level
        return position

    def _set_props(self, stage: int, unknowns: Array, built: Array, rigid: Rigid, loaded: bool) -> Iterator[_Spring]:
        """Yield the spring of each prop."""
        for number, prop in enumerate(self.member.model.props):
            if stage not in self.member.timeline.during(prop):
                continue
            node = self.mesh.node(prop.at)
            self.prop_nodes.append(node)
            unknown = self.band.deflection[node]
            if not built[node]:
                yield _Spring(unknown, 0.0, True, 0.0, 0.0)
                continue
            since, set_at = self._prop_set.setdefault(number, (stage, unknowns[unknown]))
            new = _Spring(unknown, min(prop.spring or np.inf, rigid.vertical), True, set_at, set_at)
            last = self._prop_springs.get(number, new)
            level = set_at + (self._settlement(node, stage, since) - prop.lift) * loaded
            self._prop_springs[number] = last._replace(level_before=last.level, level=level)
            yield self._prop_springs[number]

    def _check_jacks(self, stage: int, rigid: Rigid) -> None:
        """No finite force lifts the member with a rigid prop, where a rigid support holds it down."""
        springs = self.springs
        held_down = self.held.copy()
        held_down[springs.unknowns[~springs.is_prop & (springs.stiffness >= rigid.vertical)]] = True
        for number, (since, _) in self._prop_set.items():
            prop = self.member.model.props[number]
            spring = self._prop_springs[number]
            if since == stage and prop.lift > 0 and spring.stiffness >= rigid.vertical and held_down[spring.unknown]:
                raise ModelError.at(
                    ("props", number, "lift"),
                    f"the rigid support at x = {prop.at:g} mm holds the member down, so no force can lift it there; "
                    "end that support with `until`, or raise it with a negative `settlement`",
                )
