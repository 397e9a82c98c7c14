"""Fibres that crack, age, creep and shrink.

A fibre's stress follows from its free strain, eps - eps_0. The stress-free strain eps_0 gathers the strain at joining,
shrinkage, creep, plastic strain, and what keeps the stress unchanged as the modulus grows.

Creep under a step's own change of stress is taken with a compliance C that is known beforehand, so a fibre needs no
iteration of its own. With sigma_n the stress at the start of the step,

    eps = eps_0 + sigma / E + C (sigma - sigma_n),  so that  sigma = E (eps - eps_0 + C sigma_n) / (1 + C E).

Where the stress-strain law then takes another slope than E, the small difference is made good in the next step.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn
from fibrebeam.common.notation import as_typed
from fibrebeam.elements.cracks import (
    CrackLaw,
    Cracks,
    CrackSearch,
    CrackState,
    CrackStep,
    CrackTrial,
    FaceStresses,
    committed,
)
from fibrebeam.elements.creep import Creep, CreepStep, PendingStress
from fibrebeam.elements.fibres import Fibres
from fibrebeam.elements.layout import BOTTOM, TOP, ConcreteGroupSpec
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.curves import Curve
from fibrebeam.materials.specification import attribute_errors_to
from fibrebeam.materials.time_effects import Shrinkage
from fibrebeam.materials.traits import CompressionTraits, TensionTraits, traits_of

CREEP_RANGE = 0.6  # of the strength: the limit of the codes' formulas for nonlinear creep
LINEAR_CREEP = 0.2  # of the strength: below this no law is asked for its factor, as the codes' start higher
OPEN_STRAIN = 1e-7  # concrete with no tension counts as cracked beyond this free strain
_TINY = 1e-12  # a strain, or a stress in MPa, that keeps a quotient finite at zero
_STRESS_RISE = 0.001  # of the stress: the finite difference for the slope of nonlinear creep
_LEAST_RATIO = 1e-9  # the same for a ratio of stress to strength


class Moduli(NamedTuple):
    """The slopes of unloading, in MPa."""

    compression: float
    tension: float


class AgedLaws(NamedTuple):
    """The laws of a concrete for a step between two ages."""

    ages: tuple[float, float]
    creep: CreepStep
    shrinkage: float  # the strain at the end of the step; negative
    concrete: ConcreteProperties | None  # None for an elastic material that creeps or shrinks
    moduli: Moduli
    compression: Curve[CompressionTraits] | None  # None if it is linear
    softening: Callable[[Array], tuple[Array, Array]] | None
    cracking: CrackLaw | None


class ConcreteState(NamedTuple):
    """What concrete fibres remember, beside the memory of their Kelvin chains."""

    stress_free_strain: Array
    plastic_strain: Array  # in compression; negative
    stress: Array
    moduli: Moduli
    pending_stress: PendingStress | None
    creep_correction: Array | float  # the creep of the last step, less what that step assumed
    shrinkage: float
    largest_strain: Array | float  # in tension, for a law that softens
    cracks: CrackState | None


class ConcreteStep(NamedTuple):
    """What stays fixed in a step."""

    laws: AgedLaws
    stress_free_strain: Array  # eps_0 at its end, less C sigma_n
    plastic_strain: Array  # at its start
    creep_stress: Array  # the stress that drives creep at its start
    effective_compliance: Array | float  # C in 1/MPa, raised by the slope of nonlinear creep
    modulus_reduction: Array | float  # 1 / (1 + C E), in compression
    tension_modulus: float  # E / (1 + C E), in MPa
    cracks: CrackStep | None
    crushed: Array | None  # the plastic strain at the faces, times that modulus


class ConcreteTrial(NamedTuple):
    """The answer to one strain."""

    step: ConcreteStep
    stress: Array
    tangent: Array
    free_strain: Array  # eps - eps_0; at a crack, its opening
    shortening: Array  # the compressive part of it, less the creep of the step
    compression: Array  # the compressive part of the stress
    largest_strain: Array | float
    cracks: CrackTrial | None


class ConcreteFibres(Fibres):
    """The fibres of one body of concrete, or of an elastic material that creeps or shrinks.

    Attributes
    ----------
    spec : ConcreteGroupSpec
    cracks : Cracks or None
        Its faces, if its tension law gives a zeta.
    shrinkage_corners, drying_changes : list of float
        The days on which the shrinkage has a kink, and on which the body starts to dry or is covered.
    """

    state: ConcreteState

    def __init__(self, spec: ConcreteGroupSpec, states: int) -> None:
        super().__init__(spec, states)
        assert spec.material.behaviour is not None
        self.spec = spec
        self.behaviour = spec.material.behaviour
        self._exposure = spec.exposures[0][1]
        self._creep = Creep(self.behaviour, spec.exposures, spec.first_loaded)
        self._shrinkage = Shrinkage(self.behaviour, spec.exposures)
        self.shrinkage_corners = [as_typed(spec.cast + age) for age in self._shrinkage.corners]
        covered = [age for age, _ in spec.exposures[1:]]
        self.drying_changes = [as_typed(spec.cast + age) for age in (self._exposure.cured, *covered)]
        self.cracks = Cracks(spec) if spec.tension.law.flags.uses_zeta else None
        self._tension_share = 0.0 if spec.tension.law.flags.none else 1.0
        self._zeros = np.zeros(states * self.count)  # numpy compares with an array faster than with a number
        self._waiting: Array | None = None  # (generation, fibre): where a generation of cracks has not begun
        self._laws: AgedLaws | None = None  # the last that were built, as the steps of one day share them

    def join(self, strain: Array, day: float) -> None:
        """Start at this strain, free of stress. Only the shrinkage from this day on will act."""
        self._creep.start(len(strain))
        self.state = ConcreteState(
            stress_free_strain=strain,
            plastic_strain=self._zeros,
            stress=self._zeros,
            moduli=Moduli(1.0, 1.0),  # any, as there is no stress to hold
            pending_stress=None,
            creep_correction=0.0,
            shrinkage=self._shrinkage(day - self.spec.cast),
            largest_strain=0.0,
            cracks=self.cracks.uncracked() if self.cracks else None,
        )

    def foresee(self, days: list[float]) -> None:
        """Ask the laws of creep and shrinkage at once for the steps between these days. It only saves time."""
        ages = [day - self.spec.cast for day in days]
        self._creep.foresee(ages)
        self._shrinkage.foresee(ages)

    def _aged_laws(self, start: float, end: float) -> AgedLaws:
        """Between two ages: strengths are those at the end, and the modulus is that of the creep law."""
        if self._laws is not None and self._laws.ages == (start, end):
            return self._laws
        creep = self._creep.step(start, end)
        shrinkage = self._shrinkage(end)
        modulus = initial_slope = creep.modulus
        concrete = compression = softening = cracking = None
        if self.behaviour.properties is not None:
            concrete = self.behaviour.properties.at(float(self._exposure.maturity(end)), modulus)
        if not self.behaviour.compression.law.flags.linear:
            compression = Curve(self.behaviour.compression, concrete=concrete, modulus=modulus)
            initial_slope = compression.traits.initial_slope or compression.initial_stiffness()
        if self.spec.tension.law.flags.softens:
            built = self.spec.tension.build(concrete=concrete, modulus=modulus)
            softening = traits_of(TensionTraits, built).fibre_stress
        if self.cracks and concrete:
            cracking = self.cracks.law_for(concrete)
        moduli = Moduli(compression=initial_slope, tension=modulus)
        self._laws = AgedLaws((start, end), creep, shrinkage, concrete, moduli, compression, softening, cracking)
        return self._laws

    def begin(self, start: float, end: float) -> ConcreteStep:
        """Move the stress-free strain by the step's shrinkage, ageing and creep under the earlier stress."""
        state = self.state
        laws = self._aged_laws(start - self.spec.cast, end - self.spec.cast)
        moduli = laws.moduli
        stress_free_strain = state.stress_free_strain
        if laws.shrinkage != state.shrinkage:
            stress_free_strain = stress_free_strain + (laws.shrinkage - state.shrinkage)
        if moduli != state.moduli:  # a stiffer concrete holds the same stress at the same strain
            in_compression = 1 / state.moduli.compression - 1 / moduli.compression
            in_tension = 1 / state.moduli.tension - 1 / moduli.tension
            stiffening = np.where(state.stress < 0, in_compression, in_tension)
            stress_free_strain = stress_free_strain + state.stress * stiffening

        compliance: Array | float = laws.creep.compliance
        creep_stress = self._creep_stress(laws, state.stress)
        if laws.creep.creeps:
            is_nonlinear = creep_stress is not state.stress
            if is_nonlinear:  # C_eff = C d sigma_creep / d sigma
                rise = self._creep_stress(laws, (1 + _STRESS_RISE) * state.stress) - creep_stress
                compliance = compliance * (rise + _TINY) / (_STRESS_RISE * state.stress + _TINY)
            released = self._creep.released(laws.creep, state.pending_stress)
            stress_free_strain = stress_free_strain + (released + state.creep_correction - compliance * state.stress)

        tension_modulus = moduli.tension / (1 + laws.creep.compliance * moduli.tension)
        crack_step = crushed = None
        if self.cracks and state.cracks and laws.cracking:
            crack_step = self.cracks.begin(state.cracks, laws.cracking, end - start)
            crushed = tension_modulus * state.plastic_strain.take(self.cracks.edges)
        return ConcreteStep(
            laws=laws,
            stress_free_strain=stress_free_strain,
            plastic_strain=state.plastic_strain,
            creep_stress=creep_stress,
            effective_compliance=compliance,
            modulus_reduction=1 / (1 + compliance * moduli.compression),
            tension_modulus=tension_modulus,
            cracks=crack_step,
            crushed=crushed,
        )

    def _creep_stress(self, laws: AgedLaws, stress: Array) -> Array:
        """The stress that drives creep: more than the real one under high compression, and else that very array."""
        nonlinear = self._creep.nonlinear
        if nonlinear is None or laws.concrete is None or not self._creep.units:
            return stress
        strength = laws.concrete.fc
        if stress.min() > -LINEAR_CREEP * strength:
            return stress
        return stress * nonlinear(np.minimum(stress * (-1 / strength), CREEP_RANGE))

    def crack_in(self, begun: Array) -> None:
        """Let it crack in the generations that have begun, a mask of (generation, station), and in no others."""
        self._waiting = None if begun.all() else ~begun[:, self.layout.station]

    def edge_stress(self, step: ConcreteStep, strain: Array, added: Array | None) -> Array:
        """At its faces in the uncracked state, in MPa, as if it were linear: (2, station of the group).

        `added` are further section strains, (station, n + 1), which count with the instantaneous modulus.
        """
        assert self.cracks
        edges = self.cracks.edges
        stress = step.tension_modulus * (strain.take(edges) - step.stress_free_strain.take(edges))
        if added is not None:
            added = added[self.layout.stations]
            stress += step.laws.moduli.tension * (added[:, self.spec.layer] + added[:, -1] * self.lever[edges])
        return stress

    def faces(
        self, step: ConcreteStep, edge_stress: Array, outer: Array, bending: Array | None, search: CrackSearch | None
    ) -> CrackTrial:
        """Which faces are cracked, and their zeta, from its edge stress and the `outer` one of all the concrete.

        `bending` is the strain at the bottom less that at the top that the moment alone would give, at all stations.
        """
        state = self.state.cracks
        assert self.cracks and state and step.cracks and step.crushed is not None
        by_moment = 0.0 if bending is None else self.material.E * bending[self.layout.stations]
        search = search or self.cracks.start_search(state)
        return self.cracks.update(state, step.cracks, search, FaceStresses(edge_stress, step.crushed, outer, by_moment))

    def update(self, step: ConcreteStep, strain: Array, cracks: CrackTrial | None = None) -> ConcreteTrial:
        """The stress of each fibre, as the sum of a compressive and a tensile part, of which one is zero."""
        free_strain = strain - step.stress_free_strain
        free_shortening = np.minimum(free_strain, self._zeros)
        shortening = free_shortening * step.modulus_reduction if step.laws.creep.creeps else free_shortening
        compression, compression_slope = self._compression(step, shortening)

        lengthening = free_strain - free_shortening
        largest_strain: Array | float = 0.0
        tension_slope: Array | float
        if step.laws.softening:
            tension, tension_slope, largest_strain = self._softening_tension(step, lengthening)
        else:
            tension, tension_slope = self._linear_tension(step, lengthening, cracks)

        stress = tension + compression
        tangent = np.where(free_strain > self._zeros, tension_slope, compression_slope)
        return ConcreteTrial(step, stress, tangent, free_strain, shortening, compression, largest_strain, cracks)

    def _compression(self, step: ConcreteStep, shortening: Array) -> tuple[Array, Array | float]:
        """Stress and tangent: along the initial slope from the plastic strain, until that meets the law's curve."""
        laws = step.laws
        slope: Array | float = laws.moduli.compression
        stress = slope * shortening
        if laws.compression is not None:
            on_curve, curve_slope, _ = laws.compression.update(step.plastic_strain + shortening)
            slope = np.where(on_curve >= stress, curve_slope, slope)
            stress = np.maximum(on_curve, stress)
        if laws.creep.creeps:
            slope = slope * step.modulus_reduction
        return stress, slope

    def _linear_tension(
        self, step: ConcreteStep, lengthening: Array, cracks: CrackTrial | None
    ) -> tuple[Array, Array | float]:
        """Stress and tangent: linear in the uncracked state, and at a crack only what the cracks leave of that."""
        modulus = self._tension_share * step.tension_modulus
        share, limit = self.cracks.tension_at_crack(cracks) if self.cracks and cracks else (None, None)
        if share is None:
            return modulus * lengthening, modulus
        slope = np.empty((self.states, self.count))
        slope[0] = modulus
        np.multiply(share, modulus, out=slope[1:])
        stress = slope * lengthening.reshape(slope.shape)
        if limit is not None:
            slope[1:] *= stress[1:] < limit
            np.minimum(stress[1:], limit, out=stress[1:])
        if self._waiting is not None:
            np.copyto(slope[1:], modulus, where=self._waiting)
            np.copyto(stress[1:], modulus * lengthening.reshape(slope.shape)[1:], where=self._waiting)
        return stress.ravel(), slope.ravel()

    def _softening_tension(self, step: ConcreteStep, lengthening: Array) -> tuple[Array, Array, Array]:
        """Stress, tangent and largest strain of fibres that soften in tension and unload towards the origin."""
        laws = step.laws
        assert laws.concrete is not None and laws.softening is not None
        # The law sees the strain less the step's creep, which grows with the stress only up to the strength.
        elastic_share = step.tension_modulus / laws.moduli.tension
        past_strength = lengthening - laws.creep.compliance * laws.concrete.fct
        strain = np.maximum(elastic_share * lengthening, past_strength)
        largest_strain = np.maximum(np.maximum(strain, self.state.largest_strain), _TINY)
        with attribute_errors_to(self.spec.tension.law):
            on_curve, curve_slope = laws.softening(largest_strain)
        secant = on_curve / largest_strain
        slope = np.where(strain >= largest_strain, curve_slope, secant)
        return secant * strain, slope * np.where(strain > past_strength, elastic_share, 1), largest_strain

    def commit(self, trial: ConcreteTrial) -> None:
        """Keep the trial's plastic strain, creep and cracks.

        The step's own creep was assumed to be C_eff (E eps_elastic - sigma_n). By the chain it is C times the change of
        the stress that drives creep. The difference is the `creep_correction`, which the next step of time adds.
        """
        state = self.state
        step = trial.step
        laws = step.laws
        stress_free_strain = step.stress_free_strain
        plastic_strain = state.plastic_strain
        if laws.compression is not None:
            plastic_flow = trial.shortening - trial.compression / laws.moduli.compression
            stress_free_strain = stress_free_strain + plastic_flow
            plastic_strain = plastic_strain + plastic_flow

        pending = state.pending_stress
        correction = state.creep_correction
        if self._creep.units:
            stress_change = self._creep_stress(laws, trial.stress) - step.creep_stress
            if laws.creep.creeps:
                self._creep.advance(laws.creep, pending, stress_change)
                pending = None
                in_tension = laws.creep.compliance * trial.stress
                in_compression = step.effective_compliance * laws.moduli.compression * trial.shortening
                assumed = np.where(trial.free_strain > 0, in_tension, in_compression)  # C sigma
                stress_free_strain = stress_free_strain + assumed
                assumed_creep = assumed - step.effective_compliance * state.stress
                correction = laws.creep.compliance * stress_change - assumed_creep
            else:
                since_time_passed = stress_change if pending is None else pending.stress + stress_change
                pending = PendingStress(since_time_passed, laws.creep.pending_compliance)

        cracks = None
        if self.cracks and state.cracks and trial.cracks:
            cracks = committed(state.cracks, trial.cracks, self.at_crack(trial.free_strain)[self.cracks.edges])
        self.state = ConcreteState(
            stress_free_strain=stress_free_strain,
            plastic_strain=plastic_strain,
            stress=trial.stress,
            moduli=laws.moduli,
            pending_stress=pending,
            creep_correction=correction,
            shrinkage=laws.shrinkage,
            largest_strain=trial.largest_strain,
            cracks=cracks,
        )
        self._warn_of_range(trial)

    def _warn_of_range(self, trial: ConcreteTrial) -> None:
        laws = trial.step.laws
        linear = laws.compression is None
        if laws.concrete is None or not (linear or (laws.creep.creeps and self._creep.nonlinear)):
            return
        share_of_strength = -trial.stress.min() / laws.concrete.fc
        name = self.spec.name
        if linear and share_of_strength > 1:
            warn(f"'{name}' is stressed beyond its compressive strength, which its linear law ignores")
        elif not linear and share_of_strength > CREEP_RANGE:
            warn(
                f"'{name}' creeps under more than {CREEP_RANGE:g} of its strength, beyond the range of the "
                "creep law, whose factor is held there; failure under sustained load is not predicted"
            )

    def check_finite(self, trial: ConcreteTrial) -> None:
        """Name the compression law if it returned NaN."""
        curve = trial.step.laws.compression
        if curve is not None:
            curve.check_finite(trial.step.plastic_strain + trial.shortening)

    def limit_ratio(self, trial: ConcreteTrial) -> Array | None:
        """The compressive strain, less creep and shrinkage, over the crushing strain."""
        curve = trial.step.laws.compression
        if curve is None or not curve.traits.strain_limit:
            return None
        law_strain = self.at_crack(trial.step.plastic_strain) + self.at_crack(trial.shortening)
        compressed = self.at_crack(trial.free_strain) <= 0
        return self._largest(-law_strain * compressed) / curve.traits.strain_limit

    def cracking_ratio(self, trial: ConcreteTrial) -> Array | None:
        """The stress over that at which cracks form; for fibres that soften, the same of their largest strain."""
        laws = trial.step.laws
        if trial.cracks:
            return trial.cracks.cracking_ratio.max(axis=0)
        if isinstance(trial.largest_strain, np.ndarray) and laws.concrete:
            return self._largest(self.at_crack(trial.largest_strain)) * (laws.moduli.tension / laws.concrete.fct)
        return None

    def cracked_faces(self, trial: ConcreteTrial) -> Array:
        """Whether the top and the bottom face are cracked, in the committed trial: (2, station of the group)."""
        if self.state.cracks is not None:
            return self.state.cracks.cracked
        laws = trial.step.laws
        cracked = np.zeros(self.count, dtype=bool)
        if laws.softening and laws.concrete:
            largest_strain = self.state.largest_strain + self._zeros
            cracked = self.at_crack(largest_strain) * laws.moduli.tension > laws.concrete.fct
        elif self.spec.tension.law.flags.none:
            cracked = self.at_crack(trial.free_strain) > OPEN_STRAIN
        return np.array([self._largest(cracked & (self.layout.role == role)) for role in (TOP, BOTTOM)])

    def sustained_share(self) -> Array:
        """The share of the stress at each face that has lasted; 1 where no zeta keeps track of it."""
        cracks = self.state.cracks
        if cracks is None:
            return np.ones((2, len(self.layout.stations)))
        return np.clip(cracks.sustained_ratio / np.maximum(cracks.stress_ratio, _LEAST_RATIO), 0, 1)

    def opening(self, trial: ConcreteTrial) -> Array:
        """The tensile strain of each fibre at a crack, beyond that of zero stress: (fibre,)."""
        return np.maximum(self.at_crack(trial.free_strain), 0)
