"""Supports and props in one stage. One that is set later takes the member where it then is."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.fem.band import DEFLECTION, ROTATION, Band
from fibrebeam.fem.mesh import Mesh
from fibrebeam.model.member.member import Member


class Supports:
    """What holds the member up. The attributes are those of the stage that was configured last.

    Attributes
    ----------
    nodes : list of int
        Those with a support.
    held : ndarray of bool, (unknown,)
        The displacements that supports prescribe.
    stiffness : ndarray, (unknown,)
        Of springs to the ground, in N/mm and N mm/rad.
    position : ndarray, (unknown,)
        The value of a held displacement, or that at which a spring is free of force.
    prop_nodes, prop_unknowns : ndarray of int, (prop,)
        The node of each prop, and its deflection.
    prop_stiffness : ndarray, (prop,)
        In N/mm. A prop pushes with this times (w - level), and never pulls.
    prop_level, prop_level_before : ndarray, (prop,)
        The deflection in mm at which it starts to bear, at the end of the stage's changes and at their start.
    """

    def __init__(self, member: Member, mesh: Mesh, band: Band) -> None:
        self.member = member
        self.mesh = mesh
        self.band = band
        self._support_set_at: dict[int, Array] = {}  # its node's displacements when each was set
        self._prop_set_at: dict[int, float] = {}
        self._props: dict[int, tuple[float, float]] = {}  # the stiffness of each, and its last level

    def configure(self, stage: int, unknowns: Array, rigid: float, loaded: bool) -> None:
        """Set up a stage.

        Parameters
        ----------
        stage : int
        unknowns : ndarray, (unknown,)
            The present ones.
        rigid : float
            The stiffness in N/mm of a prop with no spring.
        loaded : bool
            False before the first stage, when nothing has yet settled or been lifted.
        """
        self._configure_supports(stage, unknowns, loaded)
        self._configure_props(stage, unknowns, rigid, loaded)

    def _settlement(self, node: int, stage: int, since: int) -> float:
        """What the support at a node has settled since the stage in which it was set."""
        total = 0.0
        for load in self.member.model.loads:
            if load.settlement is not None and load.at is not None and self.mesh.node(load.at) == node:
                during = self.member.timeline.during(load)
                total += load.settlement * ((stage in during) - (since - 1 in during))
        return total

    def _configure_supports(self, stage: int, unknowns: Array, loaded: bool) -> None:
        member = self.member
        self.nodes = []
        self.held = np.zeros(self.band.size, dtype=bool)
        self.stiffness = np.zeros(self.band.size)
        self.position = np.zeros(self.band.size)
        for number, (x, support) in enumerate(member.supports):
            during = member.timeline.during(support)
            if stage not in during or not (support.bears or support.rotational_spring):
                continue
            node = self.mesh.node(x)
            self.nodes.append(node)
            at_node = self.band.displacement[node]
            self.position[at_node] = self._support_set_at.setdefault(number, unknowns[at_node])
            self.position[at_node[DEFLECTION]] += self._settlement(node, stage, during.start) * loaded
            self.stiffness[at_node[DEFLECTION]] = support.spring or 0
            self.stiffness[at_node[ROTATION]] = support.rotational_spring or 0
            self.held[at_node[DEFLECTION]] = support.kind != "free" and support.spring is None
            self.held[at_node[ROTATION]] = support.clamps
            anchored_layers = len(member.layers.sets) + 1 if support.clamps else 1  # a clamp holds those that slide too
            self.held[at_node[:anchored_layers]] = support.anchors

    def _configure_props(self, stage: int, unknowns: Array, rigid: float, loaded: bool) -> None:
        rows = []
        for number, prop in enumerate(self.member.model.props):
            during = self.member.timeline.during(prop)
            if stage in during:
                node = self.mesh.node(prop.at)
                set_at = self._prop_set_at.setdefault(number, unknowns[self.band.deflection[node]])
                stiffness, level_before = self._props.get(number, (prop.spring or rigid, set_at))
                level = set_at + (self._settlement(node, stage, during.start) - prop.lift) * loaded
                self._props[number] = stiffness, level
                rows.append((node, stiffness, level_before, level))
        nodes, self.prop_stiffness, self.prop_level_before, self.prop_level = np.array(rows).reshape(-1, 4).T
        self.prop_nodes = nodes.astype(np.intp)
        self.prop_unknowns = self.band.deflection[self.prop_nodes]
