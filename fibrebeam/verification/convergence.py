"""Observed orders of convergence.

`refine` makes elements, strips and time steps finer together, so each case is one in which two of the three are exact.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from fibrebeam.verification import solutions
from fibrebeam.verification.closed_forms import composite_beam, settled_beam
from fibrebeam.verification.findings import Finding
from fibrebeam.verification.members import analysed, at_middle, end_moments, rectangle

BAND = (0.9, math.inf)  # of the observed order over that in theory, which holds only in the limit
REFINEMENTS = (1, 2, 4)
LEAST_ERROR = 1e-16  # the precision of a float; it keeps the logarithm of an exact result finite


def _observed_order(case: str, theory: int, solve: Callable[[int], tuple[float, float]]) -> Finding:
    """p of error = C count^-p, by least squares. `solve(refine)` gives the count of pieces, and computed / exact."""
    counts, ratios = np.array([solve(refine) for refine in REFINEMENTS]).T
    errors = np.abs(ratios - 1)
    slope, _ = np.polyfit(np.log(counts), np.log(np.maximum(errors, LEAST_ERROR)), 1)
    quantity = f"error {errors[0]:.0e} to {errors[-1]:.0e}"
    return Finding(case=case, quantity=quantity, unit="", reference=theory, computed=float(-slope), band=BAND)


def elements() -> Iterator[Finding]:
    """Newmark's beam with a soft joint. The springs at the nodes are a trapezoidal rule, which is of order 2."""

    def solve(refine: int) -> tuple[float, float]:
        result, exact = composite_beam(joint_stiffness=100, refine=refine)
        return result.numerics["elements"], at_middle(result) / exact.deflection

    yield _observed_order("elements", theory=2, solve=solve)


def strips() -> Iterator[Finding]:
    """A constant moment on a smoothly yielding section. Two Gauss points a strip are of order 4.

    The error is below the tolerance of the iteration, so the fibres' moment is held against the exact one at the
    curvature that was found.
    """
    span = 1000
    width = 40
    height = 300
    constants = {"E": 200000.0, "fy": 355.0}
    law = {"law": "formula", "stress": "E * strain / sqrt(1 + (E * strain / fy)^2)", "constants": constants}
    beam = {"beam": (law, rectangle(width, height))}
    plastic_moment = constants["fy"] * width * height**2 / 4
    loads = end_moments(0.5 * plastic_moment, span)

    def solve(refine: int) -> tuple[float, float]:
        middle = analysed([span], beam, loads, analysis={"refine": refine})[-1].probes["middle"]
        formula = solutions.smooth_yield_moment()
        exact = solutions.value(formula, b=width, d=height, curvature=middle["curvature"], **constants)
        return refine, middle["parts"]["beam"]["moment"] / exact

    yield _observed_order("strips", theory=4, solve=solve)


def time_steps() -> Iterator[Finding]:
    """A settlement that relaxes. The stress is taken to vary linearly within a step, which is of order 2."""

    def solve(refine: int) -> tuple[float, float]:
        result, exact_moment = settled_beam(refine)
        days = result.history.days
        step_count = len(np.unique(days[days > 28]))  # since the settlement
        return step_count, result[-1].probes["end"]["moment"] / exact_moment

    yield _observed_order("time steps", theory=2, solve=solve)


CASES = (elements, strips, time_steps)
