"""A joint on the mesh: which nodes it ties, and how many connectors each spring stands for.

Every layer's axial displacement is referred to the same axis, so the slip is simply u_sliding - u_parent.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.parabola import at_stations, element_of
from fibrebeam.common.rounding import exceeds
from fibrebeam.elements.springs import SlipSprings, SpringStep, SpringTrial
from fibrebeam.fem.band import Band
from fibrebeam.fem.mesh import Mesh
from fibrebeam.materials.context import Bar, ConcreteProperties
from fibrebeam.materials.curves import Curve
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import TOUCH, CrossSection

CRACK_SPACING = 200.0  # mm, assumed: the length over which a joint passes force between a crack and its neighbourhood
BOND_LENGTH = 1000.0  # mm, assumed: the same for bond and an interface, whose cracks lie as far apart as they need
LIKE_BOND = 1e4  # N/mm2, assumed: a joint stiffer than the bond of bars tends to rigid, as zeta stands for such slip
SLIP_LENGTH = 2000.0  # mm, assumed: slip that comes and goes within this is that from crack to crack
CLOSE_CONNECTORS = 2 * CRACK_SPACING  # mm, assumed: single connectors up to so far apart act as smeared ones
YOUNGEST_RELEASE = 0.1  # days: the least age of concrete around pretensioned bars
# A floor under the tangent of a spring, so that a layer that nothing else holds can still be solved for.
_FLOOR_SHARE, _FLOOR_CAP, _FLOOR = 1e-9, 1e9, 1e-6  # of its stiffness, taken up to the cap in N/mm; and in N/mm
_HALVES = [0.5, 0.5]  # each node takes half of the elements on its two sides
_SPRING_SIGNS = np.array([[1], [1], [-1], [-1]])  # of a spring's stiffness, at its four entries in the matrix


class JointTrial(NamedTuple):
    """A joint at one slip. Arrays are (node,)."""

    force: Array  # in N, of all the connectors that a spring stands for
    stiffness: Array  # its tangent, in N/mm
    springs: SpringTrial


class JointSprings:
    """The springs of one of the model's joints.

    Attributes
    ----------
    layer, parent : int
        The layer that slides, and the one that it slides on.
    sliding, fixed : ndarray of int, (node,)
        Their axial displacements.
    failure : str
        The name of its end.
    elements, reaches : ndarray of bool, (element,) and (node,)
        Where it acts in the present stage.
    density, amount : ndarray, (element,) and (node,)
        The connectors, or the area in mm2, on each mm of length and at each node.
    slope_at_joining : ndarray, (state, station)
        eps_sliding - eps_parent when it began to act there.
    """

    def __init__(self, member: Member, mesh: Mesh, band: Band, number: int) -> None:
        self.member = member
        self.mesh = mesh
        self.number = number
        self.joint = joint = member.model.joints[number]
        self.layer = member.layers.of_joint[number]
        self.parent = member.joint_parents[number]
        self.sliding = sliding = band.displacement[:, self.layer]
        self.fixed = fixed = band.displacement[:, self.parent]
        pairs = ((sliding, sliding), (fixed, fixed), (sliding, fixed), (fixed, sliding))
        self._entries = np.array([band.entry(row, column) for row, column in pairs])

        spec = member.materials[joint.material].spec
        self.is_bond = spec.law.kind == "bond"
        self.failure = "bond failure" if self.is_bond else "connector failure"
        self._per_area = spec.law.flags.per_area
        # Either the bars slide, or they are all that the concrete slides on.
        bars_slide = all(part.bars for part in member.model.parts if part.name in joint.sliding)
        self._bar_layer = self.layer if bars_slide else self.parent
        layers = zip(member.model.parts, member.layers.of_part, strict=True)
        self._bar_parts = [part for part, layer in layers if layer == self._bar_layer]
        bar = self._bar() if self.is_bond and "bar" in spec.law.needs else None
        try:
            curve = Curve(spec, concrete=self._weaker_concrete(), bar=bar)
            self.springs = SlipSprings(joint.name, curve, len(mesh.nodes))
        except ModelError as error:
            raise ModelError(error.inside("materials", joint.material)) from None

        self.reaches = np.zeros(len(mesh.nodes), dtype=bool)
        self.elements = np.zeros(len(mesh.lengths), dtype=bool)
        self._cracks = False
        self.slope_at_joining = np.zeros(len(mesh.stations.x))
        self._slip_at_joining = np.zeros(len(mesh.nodes))

    def slope_that_cracks(self, slope: Array, unknowns: Array) -> tuple[Array, Array | float]:
        """The part of eps_sliding - eps_parent at each station that bears on cracking, and its derivative by that.

        For bond it is the prestrain that the bars have lost. For any other joint it is the slip's mean slope over
        `SLIP_LENGTH`, which is next to none until the joint gives way.
        """
        if self.is_bond:
            least, greatest = self._loss_of_prestrain
            return np.clip(slope, least, greatest), (least < slope) & (slope < greatest)
        slip_at_start, slip_at_end = np.interp(self._window, self.mesh.nodes, self.slip(unknowns))
        return (slip_at_end - slip_at_start) / (self._window[1] - self._window[0]), 0.0

    def _windows(self) -> Array:
        """From and to where the mean slope is taken, (2, station): less far near an end, as there the slope is real."""
        x = self.mesh.stations.x
        ends = self.mesh.nodes[np.diff(self.elements, prepend=False, append=False)]
        to_end = np.abs(x[:, None] - ends).min(axis=1, initial=SLIP_LENGTH / 2)
        window = x + np.array([[-1], [1]]) * to_end
        of_element = np.array([at_stations(self.mesh.nodes[:-1]), at_stations(self.mesh.nodes[1:])])
        return np.where(to_end > TOUCH, window, of_element)

    @cached_property
    def _loss_of_prestrain(self) -> tuple[float, float]:
        """The range of eps_sliding - eps_parent, from perfect bond to that at which its bars have no prestress left."""
        strains = [(part.prestress or 0) / self.member.materials[part.material].E for part in self._bar_parts]
        return (-max(strains), 0.0) if self._bar_layer == self.layer else (0.0, max(strains))

    def _bar(self) -> Bar:
        kinds = {Bar(part.bars.diameter or 0, part.bars.surface == "ribbed") for part in self._bar_parts if part.bars}
        if len(kinds) > 1:
            raise ModelError.at(
                ("joints", self.number, "sliding"),
                "the bond law depends on the bars' diameter and surface, which differ; give each kind its own joint",
            )
        return kinds.pop()

    def _weaker_concrete(self) -> ConcreteProperties | None:
        """Of those around the bars, or else of those on either side."""
        member = self.member
        sides = [part for part in member.bodies if member.layers.of_part[part] in (self.layer, self.parent)]
        bars = (bar for segment in member.segments for bar in segment.section.bars if bar.layer == self._bar_layer)
        hosts = {bar.host.part for bar in bars if bar.host and self.is_bond}
        concretes = filter(None, map(self._concrete_of, hosts or sides))
        return min(concretes, key=lambda concrete: concrete.fcm, default=None)

    def _concrete_of(self, part: int) -> ConcreteProperties | None:
        """At 28 days; but pretensioned bars find the concrete as it is at their release."""
        member = self.member
        behaviour = member.material_of(part).behaviour
        concrete = behaviour.properties if behaviour else None
        releases = [member.timeline.first_day(bars) for bars in self._bar_parts if bars.prestress]
        if concrete is None or not (self.is_bond and releases):
            return concrete
        age = max(min(releases) - member.casting_day(part), YOUNGEST_RELEASE)
        strength_ratio = float(concrete.strength_ratio(age))
        return replace(concrete.at(age), fcm=strength_ratio * concrete.fcm, fck=strength_ratio * concrete.fck)

    def _per_length(self, section: CrossSection, stage: int) -> float:
        """Connectors, or area of contact, on a unit of length."""
        member = self.member
        joint = self.joint
        if self.is_bond:
            bars = [bar for bar in section.bars if bar.layer == self._bar_layer and member.acts(bar.part, stage)]
            return sum(typed.perimeter(bar.area) for bar in bars if (typed := member.model.parts[bar.part].bars))
        if not self._per_area:
            return joint.count / (joint.spacing or np.inf)
        solids = [solid for solid in section.solids if member.acts(solid.part, stage)]
        sliding = [solid.shape for solid in solids if solid.layer == self.layer]
        fixed = [solid.shape for solid in solids if solid.layer == self.parent]
        contact = sum(one.boundary.intersection(other.buffer(TOUCH)).length for one in sliding for other in fixed)
        if joint.width is None and contact == 0 and sliding and fixed:
            raise ModelError.at(("joints", self.number, "width"), "the two sides do not touch; give the joint's width")
        return joint.width or contact

    def configure(self, stage: int, present: Array, unknowns: Array, strains: Array) -> None:
        """Act wherever both layers are `present`, which is (element, n). A spring that is new starts at zero slip."""
        mesh = self.mesh
        joint = self.joint
        self._cracks = len(strains) > 1  # by zeta
        slope = strains[..., self.layer] - strains[..., self.parent]
        self.slope_at_joining = np.where(at_stations(self.elements), self.slope_at_joining, slope)
        self.elements = present[:, self.layer] & present[:, self.parent] & mesh.within(*self.member.extent(joint))
        self._window = self._windows()
        self.density = np.zeros(len(mesh.lengths))
        for section, stations in mesh.stations.alike.items():
            self.density[element_of(stations)] = self._per_length(section, stage)
        self.density *= self.elements
        reaches = np.convolve(self.elements, _HALVES) > 0
        self.amount = np.convolve(self.density * mesh.lengths, _HALVES)
        for node in map(mesh.node, joint.positions or ()):
            self.amount[node] += joint.count * reaches[node]
        self._connected = self.amount > 0
        self._slip_at_joining = np.where(reaches & ~self.reaches, self.difference(unknowns), self._slip_at_joining)
        self.reaches = reaches
        self._floor = _FLOOR_SHARE * np.minimum(self.springs.stiffness * self.amount, _FLOOR_CAP) + _FLOOR

    def _density_of_close_connectors(self) -> Array | float:
        """Single connectors on each mm of an element, where they are close enough to act from crack to crack."""
        if not (self.joint.positions and self._cracks):
            return 0.0
        places = np.array([-np.inf, *self.mesh.nodes[self._connected], np.inf])
        gaps = np.diff(places)[np.searchsorted(places, self.mesh.middles) - 1]
        return self.elements * ~exceeds(gaps, CLOSE_CONNECTORS) * self.joint.count / gaps

    def difference(self, unknowns: Array) -> Array:
        """u_sliding - u_parent at each node, in mm."""
        return unknowns[self.sliding] - unknowns[self.fixed]

    def slip(self, unknowns: Array) -> Array:
        """The same since each spring began to act."""
        return (self.difference(unknowns) - self._slip_at_joining) * self.reaches

    def update(self, step: SpringStep, unknowns: Array) -> JointTrial:
        """The force and the stiffness at each node."""
        springs = self.springs.update(step, self.slip(unknowns) * self._connected)
        return JointTrial(springs.force * self.amount, springs.tangent * self.amount, springs)

    def add_stiffness(self, matrix: Array, trial: JointTrial, least: Array, positive: bool) -> Array:
        """Add the springs to a band matrix, and return the stiffness in N/mm that each was given.

        A spring that is not linear gets the `least` stiffness where its tangent is nearer to zero than that; with
        `positive`, also where it softens.
        """
        if self.springs.linear:
            stiffness = np.maximum(trial.stiffness, self._floor * self._connected)
        else:
            least = (least + self._floor) * self._connected
            slack = (trial.stiffness if positive else np.abs(trial.stiffness)) < least
            stiffness = np.where(slack, least, trial.stiffness)
        matrix[self._entries] += _SPRING_SIGNS * stiffness
        return stiffness

    @property
    def interlayer_stiffness(self) -> Array:
        """K = (k s^2 / 12) (1 + k / k_bond) in N for each element.

        k is the steepest slope of the joint on a unit of length, and s the length along which it passes the force.
        """
        length = BOND_LENGTH if self.is_bond or self._per_area else CRACK_SPACING
        k = self.springs.stiffness * (self.density + self._density_of_close_connectors())
        return k * length**2 / 12 * (1 + k / LIKE_BOND)
