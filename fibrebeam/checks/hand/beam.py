"""The member as a hand calculation sees it: a grid of points in each span, and sags from the curvatures there.

Moments in N mm and curvatures in 1/mm are positive in sagging. Sags in mm are positive downward.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fibrebeam.checks.hand.report import NotApplicable
from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import values_at
from fibrebeam.common.rounding import SAME_LENGTH, first_greatest, without_noise
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.places import SAME_PLACE

POINTS = 241  # in a span, which puts one at each half, third, quarter and fifth
_ALONG = np.linspace(0, 1, POINTS)  # x / L of the points
_TRAPEZOID_WEIGHTS = np.r_[0.5, np.ones(POINTS - 2), 0.5]
_USUAL_SAG = 1 / 250  # of the span: the size beside which a sag may be only rounding

# The iteration on the support moments. All are tuned: cracking makes the curvature jump, so that it may not settle.
_MOST_ITERATIONS = 200
_NUDGE_SHARE = 0.01  # of the moments; the half-width of the difference that gives the flexibility
_DAMPING_PERIOD = 8  # after each so many iterations, the steps shrink: to 1/2, to 1/3, and so on
_TOLERANCE = 0.1  # of the nudge
_STRICT_ITERATIONS = 30  # during which the tolerance is smaller,
_STRICTNESS = 101  # by this factor


class Beam:
    """The spans of a member, each with `POINTS` points.

    Attributes
    ----------
    member : Member
        The member itself.
    bays : list of Bay
        Its spans and cantilevers.
    lengths : array
        Their lengths in mm, (span, 1).
    x : array
        The points in mm from the member's left end, (span, point).
    near : array
        The same, with each span's ends moved a little inward, so that a look-up finds that span's section.
        A point at which something jumps counts to its right.
    """

    def __init__(self, member: Member) -> None:
        self.member = member
        self.bays = member.bays
        self.lengths = np.array([[bay.length] for bay in self.bays])
        self.x = np.array([bay.start + _ALONG * bay.length for bay in self.bays])
        inset = np.clip(_ALONG * self.lengths, 2 * SAME_PLACE, self.lengths - 2 * SAME_PLACE)
        self.near = np.array([[bay.start] for bay in self.bays]) + inset + SAME_LENGTH

    def restrained(self, span: int) -> tuple[bool, bool]:
        """Whether a clamp or another span, and not just an overhang, holds each end against turning."""
        bay = self.bays[span]
        left = self._clamped(bay.start) or (bay.continuous[0] and not self._is_overhang(span - 1))
        right = self._clamped(bay.end) or (bay.continuous[1] and not self._is_overhang(span + 1))
        return left, right

    def _is_overhang(self, span: int) -> bool:
        """Whether there is a bay of this number, and it is a cantilever."""
        return 0 <= span < len(self.bays) and self.bays[span].cantilever

    def _clamped(self, x: float) -> bool:
        """Whether a support clamps the finished member at x."""
        timeline = self.member.timeline
        last_stage = len(timeline.stages) - 1
        return any(
            abs(at - x) < SAME_LENGTH and support.clamps and last_stage in timeline.during(support)
            for at, support in self.member.supports
        )

    def system(self, span: int) -> str:
        """The static system: "simple span", "end span", "inner span" or "cantilever"."""
        if self.bays[span].cantilever:
            return "cantilever"
        restrained_ends = sum(self.restrained(span))
        return ("simple span", "end span", "inner span")[restrained_ends]

    def sample(self, x: Array, values: Array) -> Array:
        """Carry values from an analysis' stations at x to the points, on the parabola through each element's three.

        Both arguments are (station,). The result is (span, point).
        """
        return without_noise(values_at(x, values, self.x, self.near), np.abs(values).max())

    def sags(self, curvature: Array) -> Array:
        """The extreme deflection of each span from its chord, by integrating w'' = -curvature twice.

        That of a cantilever counts from its root, which turns with the span behind it.

        Parameters
        ----------
        curvature : array
            (span, point) in 1/mm, sagging positive.

        Returns
        -------
        array
            (span,) in mm, downward positive.
        """
        slope = -self._integral(curvature)
        deflection = self._integral(slope)
        chord_slope = deflection[:, -1:] / self.lengths
        deflection = deflection - chord_slope * self.lengths * _ALONG
        slope = slope - chord_slope
        for span, bay in enumerate(self.bays):
            if bay.cantilever:
                root = self.root(span)
                rotation = self._root_slope(span, slope) - slope[span, root]
                deflection[span] += rotation * (self.x[span] - self.x[span, root])
        deflection = without_noise(deflection, _USUAL_SAG * self.lengths)
        return np.array([in_span[first_greatest(np.abs(in_span))] for in_span in deflection])

    def _integral(self, values: Array) -> Array:
        """The running integral from the start of each span, by the trapezoidal rule."""
        steps = (values[:, 1:] + values[:, :-1]) * self.lengths / (2 * (POINTS - 1))
        return np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)

    def root(self, span: int) -> int:
        """The point at which a cantilever is held: 0 or -1."""
        return -1 if self.bays[span].free[0] else 0

    def _root_slope(self, span: int, slope: Array) -> float:
        """The slope at a cantilever's root: none at a clamp, and otherwise that of the span behind it."""
        root = self.root(span)
        if self._clamped(self.x[span, root]) or len(self.bays) == 1:
            return 0.0
        return slope[span - 1, -1] if root == 0 else slope[span + 1, 0]

    def compatible(self, curvature_with: Callable[[Array], Array], fitting: Array | float, scale: float) -> Array:
        """The moments to add so that the member fits its supports again, by the force method.

        With the unit moment line m_i of each redundant, Newton's method solves integral(m_i (k - fitting) dx) = 0.

        Parameters
        ----------
        curvature_with : callable
            Gives the curvature k in 1/mm when moments in N mm are added. Both are (span, point).
        fitting : array or float
            Any curvature that fits the supports, such as that of the linear analysis.
        scale : float
            The size of the moments that are there already, in N mm.

        Returns
        -------
        array
            (span, point) in N mm, linear along each span.

        Raises
        ------
        NotApplicable
            If a curvature is not finite, or the moments do not settle.
        """
        unit_lines = self._redundants()
        added = np.zeros_like(self.x)
        if not len(unit_lines):
            return added
        weighted_lines = unit_lines * self.lengths * _TRAPEZOID_WEIGHTS
        nudge = _NUDGE_SHARE * scale + 1.0
        for iteration in range(_MOST_ITERATIONS):
            flexibility = (curvature_with(added + nudge) - curvature_with(added - nudge)) / (2 * nudge)
            kinks = np.einsum("isp,sp->i", weighted_lines, curvature_with(added) - fitting)
            if not np.isfinite(flexibility.sum() + kinks.sum()):
                raise NotApplicable("it cracks where no steel holds it")
            flexibility_matrix = np.einsum("isp,jsp->ij", weighted_lines * np.abs(flexibility), unit_lines)
            step = np.linalg.solve(flexibility_matrix, -kinks)
            damping = 1 + iteration // _DAMPING_PERIOD
            added = added + np.tensordot(step, unit_lines, 1) / damping
            strictness = _STRICTNESS if iteration < _STRICT_ITERATIONS else 1
            if np.abs(step).max() < _TOLERANCE * nudge / strictness:
                return added
        raise NotApplicable("its moments over the supports do not settle")

    def _redundants(self) -> Array:
        """The moment line of each unit support moment that statics leaves open, (redundant, span, point)."""
        lines: dict[tuple[float, int | None], Array] = {}
        for span, bay in enumerate(self.bays):
            for end, (at, triangle) in enumerate(((bay.start, 1 - _ALONG), (bay.end, _ALONG))):
                if not bay.cantilever and self.restrained(span)[end]:
                    side = end if self._clamped(at) else None  # a clamp has a separate moment on either side
                    line = lines.setdefault((at, side), np.zeros_like(self.x))
                    line[span] = triangle
        return np.array(list(lines.values())).reshape(-1, *self.x.shape)
