"""The member as a system of equations: what acts in a stage, what is held, and the part of the matrix that is fixed."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES, element_of
from fibrebeam.elements.beam import Beams
from fibrebeam.elements.fibres import Fibres, LawFibres
from fibrebeam.elements.sections import Sections
from fibrebeam.elements.springs import SlipSprings
from fibrebeam.fem.band import AXIAL, DEFLECTION, END_MOMENT, END_MOMENTS, ROTATION, START_MOMENT, Band
from fibrebeam.fem.fibre_layout import sections_of
from fibrebeam.fem.flanges import Flanges
from fibrebeam.fem.interlayer import Interlayer
from fibrebeam.fem.joints import JointSprings
from fibrebeam.fem.loads import LoadVector, load_vector
from fibrebeam.fem.mesh import Mesh
from fibrebeam.fem.second_order import SecondOrder
from fibrebeam.fem.shear import shear_stiffness
from fibrebeam.fem.supports import Rigid, Supports
from fibrebeam.fem.tendons import MeshedTendon
from fibrebeam.fem.wide_cracks import WideCracks
from fibrebeam.model.member.member import Member
from fibrebeam.model.schema.entries import Load
from fibrebeam.model.validation.mechanisms import adrift

RIGID = 1e6  # assumed: a rigid prop, spring or anchor is this much stiffer than a short length of the member or tendon
PROP_LENGTHS = 3  # of the member's height: that short length, for a prop or a spring


class Structure:
    """A member on its mesh. `configure` sets it up for a stage, and with it the attributes from `stage` on.

    Attributes
    ----------
    member, mesh, sections, beams, band, supports, tendons, flanges
    second_order : SecondOrder or None
    flexibility_entries : ndarray of int, (element, n + 2, n + 2)
        Where the matrix holds -f.
    stage : int
    built : ndarray of bool, (element,)
        Where there is a solid part. The other elements carry nothing.
    joints : list of JointSprings
        Those that act.
    height, bending_stiffness : float
        The largest of any section, in mm and N mm2; they set the scales.
    shear_flexibility : ndarray, (element,)
        1 / GA in 1/N, or zeros.
    held : ndarray of bool, (unknown,)
    matrix : ndarray
        The band matrix of all that is linear: a and a', anchors, and shear flexibility.
    linear_forces : callable
        That matrix times the unknowns.
    wide_cracks : WideCracks
    interlayer : Interlayer or None
        What the joints do within the elements; None if none is smeared.
    """

    def __init__(self, member: Member) -> None:
        model = member.model
        self.member = member
        self.mesh = mesh = Mesh(member)
        self.sections: Sections = sections_of(member, mesh.stations)
        self.beams = Beams(mesh.lengths, member.layers.count)
        self.band = band = Band(len(mesh.nodes), member.layers.count)
        self.built = np.ones(len(mesh.lengths), dtype=bool)
        self.supports = Supports(member, mesh, band)
        self._all_joints = [JointSprings(member, mesh, band, number) for number in range(len(model.joints))]
        self.joints: list[JointSprings] = []
        self.tendons = [
            MeshedTendon(member, mesh, group.layout.owners[0] - len(model.parts), group)
            for group in self.sections.groups
            if isinstance(group, LawFibres) and group.layout.owners[0] >= len(model.parts)
        ]
        self.flanges = Flanges(member, mesh.stations, self.sections)
        self.second_order = SecondOrder(member, mesh, band, self.beams) if model.analysis.second_order else None

        self.flexibility_entries = band.entry(band.force[:, :, None], band.force[:, None, :])
        forces = band.force[:, :, None, None]
        ends = np.stack([band.displacement[:-1], band.displacement[1:]], axis=1)[:, None]
        self._compatibility = band.zeros()
        self._compatibility[band.entry(forces, ends)] = a = self.beams.compatibility()
        self._compatibility[band.entry(ends, forces)] = a

    @property
    def with_state(self) -> list[Fibres | SlipSprings]:
        """All the fibres and springs that act."""
        return [*self.sections.active, *(joint.springs for joint in self.joints)]

    @property
    def _built_nodes(self) -> Array:
        return np.append(self.built, False) | np.insert(self.built, 0, False)

    @property
    def _present(self) -> Array:
        """The layers that can take an axial force: (element, n)."""
        return self.sections.present[MIDDLES] & self.built[:, None]

    def across_gaps(self, unknowns: Array) -> Array:
        """The unknowns, with the deflection at which each length that has no part yet would be built.

        That is straight between the ends that stand and the supports that wait for it, and level beyond the last.
        """
        if self.built.all():
            return unknowns
        given = self._built_nodes
        given[[self.mesh.node(x) for x, support in self.member.supports if support.bears]] = True
        x = self.mesh.nodes
        unknowns = unknowns.copy()
        unknowns[self.band.deflection] = np.interp(x, x[given], unknowns[self.band.deflection[given]])
        return unknowns

    def configure(
        self,
        stage: int,
        day: float,
        unknowns: Array,
        strains: Array,
        heat: Array | None,
        *,
        loaded: bool = True,
        stressing: bool = True,
    ) -> None:
        """Set up a stage. What is new in it joins the member as that now is, free of force.

        Parameters
        ----------
        stage : int
        day : float
        unknowns, strains, heat : ndarray
            The present state of the member.
        loaded : bool
            False before the first stage, when its parts only shrink.
        stressing : bool
            Whether the tendons of this stage are at the jack, and not yet anchored.
        """
        self.stage = stage
        self.day = day
        self.built = self.mesh.built(self.member, stage)
        sections = self.sections
        acting = [tendon for tendon in self.tendons if loaded and stage in tendon.fibres.during]
        jacked = [tendon for tendon in acting if stressing and tendon.fibres.during.start == stage]
        idle = [tendon.fibres for tendon in self.tendons if tendon not in acting]
        for tendon in acting:
            if tendon not in jacked:
                tendon.grout_if_due(stage, sections, strains)
        groups = [group for group in sections.groups if stage in group.during and group not in idle]
        sections.activate(groups, strains, day, heat)
        self.flanges.configure()

        self.height = float(sections.height.max())
        self.bending_stiffness = float(sections.elastic_bending_stiffness.max())
        if self.second_order:
            self.second_order.least_bending_stiffness = float(sections.elastic_bending_stiffness.min())
        short = PROP_LENGTHS * self.height
        rigid = Rigid(RIGID * self.bending_stiffness / short**3, RIGID * self.bending_stiffness / short)
        self.supports.configure(stage, unknowns, self._built_nodes, rigid, loaded)
        self._configure_joints(unknowns, strains)
        tendon_fibres = [tendon.fibres for tendon in acting]
        self.wide_cracks = WideCracks(sections, self.mesh.stations.x, self.beams.weights, tendon_fibres)
        self._assemble([tendon for tendon in acting if not tendon.grouted], jacked, unknowns)
        self._hold(self._released_forces(jacked), unknowns)

    def _configure_joints(self, unknowns: Array, strains: Array) -> None:
        self.joints = [joint for joint in self._all_joints if self.stage in self.member.timeline.during(joint.joint)]
        for joint in self.joints:
            joint.configure(self.stage, self._present, unknowns, strains)
        smeared = [joint for joint in self.joints if joint.interlayer_stiffness.any()]
        self.interlayer = Interlayer(smeared, self.sections, self.mesh.lengths) if smeared else None

    def _assemble(self, unbonded: list[MeshedTendon], jacked: list[MeshedTendon], unknowns: Array) -> None:
        """The linear part of the matrix, with the loads that go with the tendons."""
        band = self.band
        self.matrix = self._compatibility.copy()
        self._preload = np.zeros(band.size)
        self._prestress = np.zeros(self.sections.shape[1:])
        for tendon in unbonded:
            tendon.add_prestress(self._prestress)
            if tendon not in jacked:
                stiffness = RIGID * tendon.fibres.material.E * tendon.area / self.height
                tendon.add_anchors(band, unknowns, stiffness, self.matrix, self._preload)

        self.shear_flexibility = np.zeros(len(self.mesh.lengths))
        if self.member.model.analysis.shear_deformation:
            for section, stations in self.mesh.stations.alike.items():
                if self.member.is_built(section, self.stage):
                    self.shear_flexibility[element_of(stations)] = 1 / shear_stiffness(self.member, section, self.stage)
            # The shear force is (M_end - M_start) / L, so by virtual work f gains [[1, -1], [-1, 1]] / (GA L).
            f = (self.shear_flexibility / self.mesh.lengths)[:, None, None] * np.array([[1, -1], [-1, 1]])
            self.matrix[self.flexibility_entries[:, END_MOMENTS, END_MOMENTS]] -= f
        self.linear_forces = band.product(self.matrix)

    def _released_forces(self, jacked: list[MeshedTendon]) -> Array:
        """The element forces that are zero: (element, n + 2)."""
        member = self.member
        released = np.zeros(self.band.force.shape, dtype=bool)
        released[:, AXIAL] = ~self._present
        released[~self.built] = True
        for tendon in jacked:
            released[:, tendon.layer] = True
        if member.layers.outer is not None:
            released[:, member.layers.outer] = True
        for hinge in member.model.hinges:
            if self.stage in member.timeline.during(hinge):
                node = self.mesh.node(hinge.at)
                released[node : node + 1, START_MOMENT] = True  # slices, which are empty at the member's ends
                released[max(node - 1, 0) : node, END_MOMENT] = True
        return released

    def _hold(self, released: Array, unknowns: Array) -> None:
        """Hold what the supports hold, the forces that are released, and the displacements that nothing resists."""
        band = self.band
        idle = np.ones(band.displacement.shape, dtype=bool)
        idle[:-1, AXIAL] &= released[:, AXIAL]
        idle[1:, AXIAL] &= released[:, AXIAL]
        idle[:-1, ROTATION] &= released[:, START_MOMENT]
        idle[1:, ROTATION] &= released[:, END_MOMENT]
        idle[:, DEFLECTION] = ~self._built_nodes
        for x, layer in adrift(self.member, self.stage):
            idle[self.mesh.node(x), layer] = True
        self.held = self.supports.held.copy()
        self._held_at = np.where(self.held, self.supports.position, 0.0)
        unresisted = band.displacement[idle & ~self.held[band.displacement]]
        self._held_at[unresisted] = unknowns[unresisted]
        self.held[unresisted] = True
        self.held[band.force[released]] = True
        self.held[band.unused] = True
        band.hold(self.held, self._scale())

    def _scale(self) -> Array:
        """The size of each unknown in a typical element that holds a unit of energy."""
        band = self.band
        length = float(np.median(self.mesh.lengths))
        root_of_stiffness = (self.bending_stiffness / length**3) ** 0.5
        scale = np.empty((band.nodes, 2, band.block))
        displacements = scale[:, 0]
        displacements[:] = 1 / root_of_stiffness
        displacements[:, ROTATION] /= length
        forces = scale[:, 1]
        forces[:] = root_of_stiffness
        forces[:, END_MOMENTS] *= length
        return scale.ravel()

    def loads_alone(self, loads: list[Load]) -> tuple[LoadVector, Array]:
        """The vector of some loads; and their nodal forces, with those that go straight into supports."""
        vector = load_vector(self.member, self.mesh, self.band, loads, self.stage, self.day)
        nodal = np.where(self.held, 0, vector.nodal)
        return vector._replace(nodal=nodal, levels=np.zeros_like(self.supports.springs.level)), vector.nodal

    def all_actions(self, loads: list[Load]) -> tuple[LoadVector, Array]:
        """The same, with all else that acts in the stage: settlements, props and tendons."""
        vector, nodal_forces = self.loads_alone(loads)
        nodal = np.where(self.held, self._held_at, vector.nodal + self._preload)
        sections = vector.sections + self._prestress
        return vector._replace(nodal=nodal, sections=sections, levels=self.supports.springs.level), nodal_forces
