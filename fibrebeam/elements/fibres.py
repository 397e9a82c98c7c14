"""Groups of fibres: what all have in common, and those that follow one stress-strain law."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.layout import GroupSpec, LawGroupSpec
from fibrebeam.materials.curves import Curve
from fibrebeam.materials.traits import MaterialTraits

LARGEST_BED_STRAIN = 0.1  # bounds the search for the strain of a prestress


class Fibres(ABC):
    """A group of fibres along the whole member.

    Strains and stresses are (state * fibre,): all fibres in the uncracked state, and then all in each state at a crack.
    Each kind of group has its own records for a step, a trial and the committed `state`; every trial has a `stress`
    and a `tangent`, and every state a `stress`, in MPa.

    Parameters
    ----------
    spec : GroupSpec
    states : int
        1, and one more for each generation of cracks.

    Attributes
    ----------
    count : int
        The number of fibres in one state.
    layer : ndarray, (fibre,)
        That of the layout, until a tendon is grouted.
    lever : ndarray, (fibre,)
        The distance z below the axis, in mm.
    strain_at_joining : ndarray, (state * fibre,)
        The strain that the member had at each fibre when the group joined.
    """

    state: Any

    def __init__(self, spec: GroupSpec, states: int) -> None:
        self.layout = spec.layout
        self.material = spec.material
        self.expansion = spec.expansion
        self.during = spec.during
        self.states = states
        self.count = len(spec.layout.area)
        self.layer = spec.layout.layer
        self.lever = spec.layout.depth - spec.axis
        self.strain_at_joining = np.zeros(states * self.count)

    @abstractmethod
    def join(self, strain: Array, day: float) -> None:
        """Start at this strain, free of stress or at the stress in the bed."""

    @abstractmethod
    def begin(self, start: float, end: float) -> Any:
        """What stays fixed in a step between two days, which are equal for a step of load."""

    @abstractmethod
    def update(self, step: Any, strain: Array, cracks: Any = None) -> Any:
        """The trial at this strain, less the thermal strain. `cracks` is for a group that has them."""

    @abstractmethod
    def commit(self, trial: Any) -> None:
        """Accept a trial of the present step."""

    @abstractmethod
    def check_finite(self, trial: Any) -> None:
        """Raise a ModelError that names the law, if it returned NaN in a trial."""

    @abstractmethod
    def limit_ratio(self, trial: Any) -> Array | None:
        """The largest strain over its limit, at a crack, at each of the group's stations. None if it has no limit."""

    def yield_ratio(self, trial: Any) -> Array | None:
        """The same for the yield strain."""
        return None

    def cracking_ratio(self, trial: Any) -> Array | None:
        """The same for the stress at which cracks form."""
        return None

    def at_crack(self, values: Array) -> Array:
        """The part of (state * fibre,) that belongs to the state at a crack, or to the only state."""
        return values[-self.count :]

    def extreme_levers(self) -> Array:
        """The levers of the highest and the lowest fibre, in mm: (2, station of the group)."""
        starts = self.layout.starts
        return np.array([np.minimum.reduceat(self.lever, starts), np.maximum.reduceat(self.lever, starts)])

    def _largest(self, values: Array) -> Array:
        """At each of the group's stations, from values of (fibre,)."""
        return np.maximum.reduceat(values, self.layout.starts)


class LawState(NamedTuple):
    """What fibres with one stress-strain law remember."""

    stress_free_strain: Array  # the strain at which the law sees none
    memory: Any  # the law's own state
    stress: Array
    relaxation_loss: Array  # MPa


class LawStep(NamedTuple):
    """The same at the end of a step, over which they relax."""

    stress_free_strain: Array
    relaxation_loss: Array


class LawTrial(NamedTuple):
    """Their answer to one strain."""

    step: LawStep
    law_strain: Array  # the strain that the law sees
    stress: Array
    tangent: Array
    memory: Any


class LawFibres(Fibres):
    """Steel, and any other material that neither cracks, creeps nor shrinks: sigma = law(eps - eps_0).

    Prestress, relaxation and late joining all act through the stress-free strain eps_0.
    """

    state: LawState

    def __init__(self, spec: LawGroupSpec, states: int) -> None:
        super().__init__(spec, states)
        assert spec.material.curve is not None
        self.curve: Curve[MaterialTraits] = spec.material.curve
        self.prestress = np.tile(spec.prestress, states)
        traits = self.curve.traits
        self._relaxed = traits.relaxed if spec.stressed else None
        self.debonding_strain = spec.debonding_strain
        self._tension_limit = spec.debonding_strain or traits.strain_limit or np.inf
        self._compression_limit = traits.compression_limit or traits.strain_limit or np.inf

    def join(self, strain: Array, day: float) -> None:
        """Start at this strain, at the stress in the bed."""
        in_bed: Array | float = 0.0
        if self.prestress.any():
            largest = min(self._tension_limit, LARGEST_BED_STRAIN)
            in_bed = self.curve.strain_at(self.prestress, modulus=self.material.E, largest=largest)
        self.state = LawState(
            stress_free_strain=strain - in_bed,
            memory=self.curve.initial_state(strain),
            stress=self.prestress,
            relaxation_loss=np.zeros_like(strain),
        )

    def shift(self, strain: Array) -> None:
        """Add to the stress-free strain: the stress stays if strains are from now on greater by as much."""
        self.state = self.state._replace(stress_free_strain=self.state.stress_free_strain + strain)
        self.strain_at_joining = self.strain_at_joining + strain

    def begin(self, start: float, end: float) -> LawStep:
        """Relaxation lengthens the steel by its loss of stress over E."""
        state = self.state
        if self._relaxed is None or end <= start:
            return LawStep(state.stress_free_strain, state.relaxation_loss)
        loss = self._relaxed(state.stress, state.relaxation_loss, end - start)
        lengthening = (loss - state.relaxation_loss) / self.material.E
        return LawStep(state.stress_free_strain + lengthening, loss)

    def update(self, step: LawStep, strain: Array, cracks: None = None) -> LawTrial:
        """Ask the law, from its committed memory."""
        law_strain = strain - step.stress_free_strain
        stress, tangent, memory = self.curve.update(law_strain, self.state.memory)
        return LawTrial(step, law_strain, stress, tangent, memory)

    def commit(self, trial: LawTrial) -> None:
        """Accept a trial of the present step."""
        self.state = LawState(trial.step.stress_free_strain, trial.memory, trial.stress, trial.step.relaxation_loss)

    def check_finite(self, trial: LawTrial) -> None:
        """Name the law if it returned NaN."""
        self.curve.check_finite(trial.law_strain, self.state.memory)

    def yield_ratio(self, trial: LawTrial) -> Array | None:
        """|eps| / eps_y."""
        yield_strain = self.curve.traits.yield_strain
        if not yield_strain:
            return None
        return self._largest(np.abs(self.at_crack(trial.law_strain))) / yield_strain

    def limit_ratio(self, trial: LawTrial) -> Array | None:
        """The strain over its limit, in tension or in compression."""
        if self._tension_limit == self._compression_limit == np.inf:
            return None
        strain = self.at_crack(trial.law_strain)
        return self._largest(np.maximum(strain / self._tension_limit, strain / -self._compression_limit))
