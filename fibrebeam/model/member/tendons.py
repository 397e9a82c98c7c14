"""The course of a post-tensioned tendon, and its force after friction and draw-in."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import without_noise
from fibrebeam.model.schema.entries import Tendon

LEFT, RIGHT = 0, 1
# The ends that are jacked and locked off together, in each step of stressing.
_STEPS: dict[str, list[tuple[int, ...]]] = {
    "left": [(LEFT,)],
    "right": [(RIGHT,)],
    "both": [(LEFT, RIGHT)],
    "left then right": [(LEFT,), (RIGHT,)],
    "right then left": [(RIGHT,), (LEFT,)],
}
DRAW_IN_POINTS = 400  # of the midpoint rule over each parabola; tuned
DRAW_IN_BISECTIONS = 50  # leave 1e-15 of the jack's force


class TendonProfile:
    """A tendon along the member: a chain of parabolas, each d = d_0 + d_1 s + d_2 s^2 for s from 0 to 1.

    The methods take arrays of `x` in mm, and as many of `near`: an x on the side that counts, where the force jumps at
    a kink.

    Parameters
    ----------
    tendon : Tendon
        The entry of the model.
    modulus : float
        Of its steel, in MPa.

    Attributes
    ----------
    start, end : float
        The x of its anchors, in mm.
    starts, lengths : array (parabola,)
        Where each parabola starts, and its length along x, in mm.
    """

    def __init__(self, tendon: Tendon, modulus: float) -> None:
        parabolas = sorted(tendon.profile, key=lambda parabola: parabola.from_)
        self.tendon = tendon
        self.start = parabolas[0].from_
        self.end = parabolas[-1].to
        self.starts = np.array([parabola.from_ for parabola in parabolas])
        self.lengths = np.array([parabola.to - parabola.from_ for parabola in parabolas])

        first, middle, last = np.array([parabola.depths for parabola in parabolas]).T
        self._d0 = first
        self._d1 = 4 * middle - 3 * first - last
        self._d2 = 2 * (first - 2 * middle + last)

        # The angles through which the tendon turns, in radians, whichever way.
        slope_in = np.arctan(self._d1 / self.lengths)
        slope_out = np.arctan((self._d1 + 2 * self._d2) / self.lengths)
        kinks = np.abs(slope_in[1:] - slope_out[:-1])
        self._angle_within = np.abs(slope_out - slope_in)
        self._angle_before = np.concatenate([[0], np.cumsum(self._angle_within[:-1] + kinks)])
        self._wobble_loss = tendon.wobble_coefficient or tendon.friction * tendon.wobble  # K or mu k, in 1/mm
        total_angle = self._angle_before[-1] + self._angle_within[-1]
        self._total_loss = tendon.friction * total_angle + self._wobble_loss * (self.end - self.start)

        self._anchor_forces: list[dict[int, float]] = []  # for each step so far: what is left at its ends, in N
        for ends in _STEPS[tendon.jack]:
            self._anchor_forces.append({end: self._force_after_draw_in(end, ends, modulus) for end in ends})

    def depth(self, x: Array, near: Array) -> Array:
        """The depth of the tendon below the datum, in mm."""
        parabola, s = self._locate(x, near)
        return self._d0[parabola] + s * (self._d1[parabola] + s * self._d2[parabola])

    def force(self, x: Array, near: Array) -> Array:
        """The tension in N just after anchoring.

        A jack raises the force only as far along as friction lets it exceed what is there. Near its anchor, draw-in
        then reverses the friction.
        """
        force = np.zeros(np.shape(x))
        for anchor_forces in self._anchor_forces:
            force = np.maximum(force, self._force_from_jacks(x, near, tuple(anchor_forces)))
            for end, anchor_force in anchor_forces.items():
                force = np.minimum(force, anchor_force / self._friction_factor(x, near, end))
        return force

    def _locate(self, x: Array, near: Array) -> tuple[Array, Array]:
        """The index of the parabola at each x, and s within it."""
        parabola = np.maximum(np.searchsorted(self.starts, near, "right") - 1, 0)
        s = np.clip((x - self.starts[parabola]) / self.lengths[parabola], 0, 1)
        return parabola, s

    def _friction_factor(self, x: Array, near: Array, end: int) -> Array:
        """The share of the force at one end that reaches x.

        It is exp(-mu (theta + k x)) of EN 1992-1-1 (5.45), or with a wobble coefficient exp(-(mu theta + K x)).
        """
        parabola, s = self._locate(x, near)
        angle = self._angle_before[parabola] + s * self._angle_within[parabola]
        loss_from_left = self.tendon.friction * angle + self._wobble_loss * (x - self.start)
        return np.exp(loss_from_left - self._total_loss if end == RIGHT else -loss_from_left)

    def _force_from_jacks(self, x: Array, near: Array, ends: tuple[int, ...]) -> Array:
        """The larger of the forces in N that reach x from jacks at these ends."""
        return self.tendon.force * np.max([self._friction_factor(x, near, end) for end in ends], axis=0)

    def _force_after_draw_in(self, end: int, ends: tuple[int, ...], modulus: float) -> float:
        """The force P in N left at one of the `ends` of the next step.

        It follows from draw-in = integral of max(P_jacked - P / factor, 0) dx / (E A).
        """
        tendon = self.tendon
        if not tendon.draw_in:
            return tendon.force
        midpoints = np.arange(DRAW_IN_POINTS) + 0.5
        x = (self.starts[:, None] + self.lengths[:, None] * midpoints / DRAW_IN_POINTS).ravel()
        dx = np.repeat(self.lengths / DRAW_IN_POINTS, DRAW_IN_POINTS)
        factor = self._friction_factor(x, x, end)
        if len(ends) == 2:  # each jack answers for the length that it stressed
            factor_from_other_end = self._friction_factor(x, x, 1 - end)
            lead = without_noise(factor - factor_from_other_end, size=1.0)
            dx = dx * (1 + np.sign(lead)) / 2
        jacked = np.maximum(self.force(x, x), self._force_from_jacks(x, x, ends))
        low = 0.0
        high = tendon.force
        for _ in range(DRAW_IN_BISECTIONS):
            anchor_force = (low + high) / 2
            shortening = np.maximum(jacked - anchor_force / factor, 0) @ dx / (modulus * tendon.area)
            if shortening > tendon.draw_in:
                low = anchor_force
            else:
                high = anchor_force
        return anchor_force
