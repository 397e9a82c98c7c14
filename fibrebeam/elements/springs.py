"""The springs of a joint: one at each node, standing for the connectors or the bonded length around it.

Slip is in mm. The force is that of one connector in N, or the stress on a unit of area in MPa. Arrays are (node,).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, warn
from fibrebeam.common.rounding import NOISE
from fibrebeam.materials.curves import Curve
from fibrebeam.materials.specification import attribute_errors_to
from fibrebeam.materials.traits import JointTraits

LINEAR_SLIP = 1e-4  # mm, assumed: below this a law is replaced by its secant, as a power law has no finite slope at 0
LIKELY_SLIP = 10  # mm: a law with no slip limit must be finite at least up to here
_SLIPS = np.geomspace(LINEAR_SLIP, 100, 400)  # mm: where a law is sampled for its steepest slope
_DAYS = np.concatenate([[0], np.geomspace(1e-5, 1e6, 330)])  # where its creep is sampled
_ON_CURVE = 1 - NOISE  # of the curve's force and of the largest slip: nearer than this, a spring is taken as loading
_TINY_SLIP = 1e-30  # mm: keeps the creep coefficient of an unloaded spring at zero


class SpringState(NamedTuple):
    """What the springs remember."""

    plastic_slip: Array | float
    largest_slip: Array | float  # a magnitude
    creep_slip: Array | float  # the part of it that is creep
    memory: Any  # the law's own state


class SpringStep(NamedTuple):
    """In a step, the law sees (largest slip - creep_slip) * share."""

    creep_slip: Array | float  # held in a step of load, and 0 as time passes
    share: Array | float  # 1 in a step of load, and 1 / (1 + phi) as time passes


class SpringTrial(NamedTuple):
    """The answer to one slip."""

    force: Array
    tangent: Array
    law_slip: Array  # the slip that the law sees
    state: SpringState  # that follows if the trial is accepted


class SlipSprings:
    """A law's curve is mirrored for negative slip. Unloading and reloading follow its steepest slope.

    Creep stretches the curve along the slip by 1 + phi. Each spring keeps its own clock: it has been loaded for the
    time that its creep so far would have taken, so a late load creeps as much as an early one. The clock also
    runs while a spring is unloaded.

    Parameters
    ----------
    name : str
        Of the joint, for warnings.
    curve : Curve
        A connector law or a bond law.
    count : int
        The number of springs.

    Attributes
    ----------
    stiffness : float
        The steepest slope of the law.
    linear : bool
        Whether the force is always that stiffness times the slip.
    """

    def __init__(self, name: str, curve: Curve[JointTraits], count: int) -> None:
        self.name = name
        self.curve = curve
        self.stiffness = self._steepest_slope()
        self._phi = self._creep_coefficients()
        self.linear = curve.traits.linear and self._phi is None
        self.state = SpringState(0.0, 0.0, 0.0, curve.initial_state(np.zeros(count)))

    def _refusal(self, cause: str) -> ModelError:
        return ModelError(f"{self.curve.law.title} {cause}")

    def _steepest_slope(self) -> float:
        curve = self.curve
        limit = curve.traits.slip_limit
        slips = _SLIPS[max(limit or np.inf, LINEAR_SLIP) >= _SLIPS]
        likely = slips[slips <= (limit or LIKELY_SLIP)]
        curve.check_finite(likely, curve.initial_state(likely))
        with np.errstate(all="ignore"):
            forces = curve.update(slips, curve.initial_state(slips))[0]
        slope = float(np.nanmax(np.diff(forces, prepend=0) / np.diff(slips, prepend=0)))
        if slope <= 0:
            raise self._refusal("never rises; a positive slip needs a positive force")
        return slope

    def _creep_coefficients(self) -> Array | None:
        """The law's phi at each of `_DAYS`; None if it does not creep."""
        creep = self.curve.traits.creep
        if creep is None:
            return None
        with attribute_errors_to(self.curve.law):
            phi = np.array([0.0, *(creep(days) for days in _DAYS[1:].tolist())], dtype=float)
        if not (np.isfinite(phi).all() and (np.diff(phi) >= 0).all()):
            raise self._refusal("has a `creep` that falls or is not finite; it must grow from zero with the days")
        if phi.any() and self.curve.has_memory:
            raise self._refusal("has both `update` and `creep`; a law with its own memory cannot creep, so remove one")
        return phi if phi.any() else None

    def begin(self, start: float, end: float) -> SpringStep:
        """What stays fixed in a step between two days."""
        state = self.state
        if self._phi is None or end <= start:
            return SpringStep(state.creep_slip, 1.0)
        phi_so_far = state.creep_slip / (state.largest_slip - state.creep_slip + _TINY_SLIP)
        days_loaded = np.interp(phi_so_far, self._phi, _DAYS)
        phi = np.interp(days_loaded + end - start, _DAYS, self._phi)
        return SpringStep(0.0, 1 / (1 + phi))

    def envelope(self, slip: Array) -> tuple[Array, Array]:
        """Force and tangent on first loading, at slips that are not negative."""
        asked = np.maximum(slip, LINEAR_SLIP)
        force, tangent, _ = self.curve.update(asked, self.curve.initial_state(asked))
        return force * (slip / asked), np.where(slip < asked, force / asked, tangent)

    def update(self, step: SpringStep, slip: Array) -> SpringTrial:
        """The elastic force k (slip - plastic slip), bounded by the curve's force at the largest slip so far."""
        state = self.state
        if self.linear or self.curve.has_memory:
            force, tangent, memory = self.curve.update(slip, state.memory)
            return SpringTrial(force, tangent, slip, SpringState(0.0, 0.0, 0.0, memory))
        size = np.abs(slip)
        largest_slip = np.maximum(size, state.largest_slip)
        law_slip = (largest_slip - step.creep_slip) * step.share
        bound, slope = self.envelope(law_slip)
        bound = np.maximum(bound, 0)
        elastic_force = self.stiffness * (slip - state.plastic_slip)
        force = np.minimum(np.maximum(elastic_force, -bound), bound)
        advancing = (size >= largest_slip * _ON_CURVE) & (slip * elastic_force >= 0) & ((bound > 0) | (slope > 0))
        elastic = np.abs(elastic_force) < bound * _ON_CURVE
        tangent = np.where(elastic, self.stiffness, slope * advancing * step.share)
        following = SpringState(slip - force / self.stiffness, largest_slip, largest_slip - law_slip, None)
        return SpringTrial(force, tangent, law_slip, following)

    def commit(self, trial: SpringTrial) -> None:
        """Accept a trial, and warn if it lies beyond what is known of the law."""
        self.state = trial.state
        traits = self.curve.traits
        if self.linear or self.curve.has_memory or traits.slip_limit or not traits.slip_range:
            return
        if trial.law_slip.max() > traits.slip_range:
            cure = "; give `slip_limit` if it fails" if "slip_limit" in self.curve.law.parameters else ""
            warn(
                f"the joint '{self.name}' slips beyond the last point of its law ({traits.slip_range:g} mm), whose "
                f"force is taken to hold{cure}"
            )

    def check_finite(self, trial: SpringTrial) -> None:
        """Name the law if it returned NaN."""
        slip = trial.law_slip if self.curve.has_memory else np.maximum(np.abs(trial.law_slip), LINEAR_SLIP)
        self.curve.check_finite(slip, self.state.memory)

    def limit_ratio(self, trial: SpringTrial) -> Array | None:
        """The slip, less creep, over the slip at which the law fails; None if it never does."""
        limit = self.curve.traits.slip_limit
        return np.abs(trial.law_slip) / limit if limit else None
