"""A post-tensioned tendon on the mesh: at the jack, anchored, and then perhaps grouted.

Until it is grouted, a tendon is a layer of its own. The force that the jack left acts between that layer and its host
as a given section force, and the tendon's fibres carry only what changes after it is anchored.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.fibres import LawFibres
from fibrebeam.elements.sections import Sections
from fibrebeam.fem.band import Band
from fibrebeam.fem.mesh import Mesh
from fibrebeam.model.member.member import Member

HOST_SAMPLES = 9  # places along a tendon at which the part around it is looked up


class MeshedTendon:
    """One of the model's tendons, with its group of fibres.

    Attributes
    ----------
    layer, host_layer : int
        Its own layer, and that of the part in which most of it lies.
    grouted : bool
        Whether its fibres have become part of the host's layer.
    """

    def __init__(self, member: Member, mesh: Mesh, number: int, fibres: LawFibres) -> None:
        self.fibres = fibres
        self.layer = member.layers.of_tendon[number]
        self.grouted = False
        self._profile = profile = member.tendon_profiles[number]
        self.area = profile.tendon.area
        self._mesh = mesh
        self._grouted_in = member.timeline.index[profile.tendon.grouted] if profile.tendon.grouted else np.inf
        self._drawn_out: Array | None = None  # mm, at its two anchors
        x = np.linspace(profile.start, profile.end, HOST_SAMPLES + 2)[1:-1]
        hosts = [member.section_at(at).host(depth, member) for at, depth in zip(x, profile.depth(x, x), strict=True)]
        layers = [member.layers.of_part[host] for host in hosts if host is not None] or [0]
        self.host_layer = max(sorted(set(layers)), key=layers.count)

    def grout_if_due(self, stage: int, sections: Sections, strains: Array) -> None:
        """From its stage on, let it follow the strain of the layer around it, with no change of stress."""
        if self.grouted or stage < self._grouted_in:
            return
        before = sections.total_strain(self.fibres, strains)
        self.fibres.layer = np.full_like(self.fibres.layer, self.host_layer)
        self.fibres.shift(sections.total_strain(self.fibres, strains) - before)
        self.grouted = True

    def add_prestress(self, section_forces: Array) -> None:
        """Add its force after friction and draw-in to s_p, (station, n + 1): on its own layer, and against its host.

        Once it is grouted, its fibres carry that force themselves.
        """
        along = self.fibres.layout.station
        stations = self._mesh.stations
        force = self._profile.force(stations.x[along], stations.near[along])
        section_forces[along, self.layer] += force
        section_forces[along, self.host_layer] -= force

    def add_anchors(self, band: Band, unknowns: Array, stiffness: float, matrix: Array, preload: Array) -> None:
        """Tie both ends to the host by springs of a stiffness in N/mm, free of force where it was locked off."""
        nodes = [self._mesh.node(self._profile.start), self._mesh.node(self._profile.end)]
        tendon = band.displacement[nodes, self.layer]
        host = band.displacement[nodes, self.host_layer]
        if self._drawn_out is None:
            self._drawn_out = unknowns[tendon] - unknowns[host]
        for one, other, sign in ((tendon, host, 1), (host, tendon, -1)):
            matrix[band.entry(one, one)] += stiffness
            matrix[band.entry(one, other)] -= stiffness
            preload[one] += sign * stiffness * self._drawn_out
