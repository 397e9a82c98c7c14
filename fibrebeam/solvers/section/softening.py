"""The peak that concrete which softens in tension gives as it cracks, and the fall after it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.roots import find_roots
from fibrebeam.solvers.section.equilibrium import Equilibrium, SolvedPlanes
from fibrebeam.solvers.section.planes import Planes

FIRST_STRAIN = 1e-5  # tuned: over the height, the first curvature that is added; far below that of cracking
CURVATURE_GROWTH = 1.25  # tuned: from one trial to the next
PRECISION = 1e-4  # tuned: of the moment at the end
FADED = 0.05  # assumed: of its peak, the moment below which the curve of plain concrete ends


def _bent_further(solver: Equilibrium, axial: float, sign: int) -> Iterator[SolvedPlanes]:
    """Balanced planes of growing curvature, each found from the last, for as long as there are any."""
    solved = solver.least_bent(axial)
    first_curvature = solved.planes.curvature
    added = FIRST_STRAIN / solver.section.height
    while solved.balanced.all():
        yield solved
        solved = solver.at_curvature(first_curvature + sign * added, axial, solved.planes)
        added *= CURVATURE_GROWTH


def first_peak(solver: Equilibrium, axial: float, sign: int) -> Planes | None:
    """The plane at which the moment first stops rising; None if it rises for as long as the axial force is carried."""
    for solved in _bent_further(solver, axial, sign):
        if solved.planes.bending_stiffness[0] < 0:
            return solver.peak(solved, axial, sign).planes
    return None


def faded_end(solver: Equilibrium, axial: float, sign: int) -> SolvedPlanes | None:
    """Where the curve of plain concrete ends: past its peak, as the moment fades or an axial tension is lost.

    None if the axial force is not carried at all, or if it is a compression that keeps the moment up.
    """
    peak = first_peak(solver, axial, sign)
    if peak is None or sign * peak.moment[0] <= 0:
        return None
    faded = FADED * sign * peak.moment
    before = peak
    after: SolvedPlanes

    def missing_moment(curvature: Array) -> tuple[Array, Array]:
        nonlocal after
        after = solver.at_curvature(sign * curvature, axial, before)
        return np.where(after.balanced, faded - sign * after.planes.moment, np.inf), -after.planes.bending_stiffness

    for after in _bent_further(solver, axial, sign):
        if sign * after.planes.curvature[0] <= sign * peak.curvature[0]:
            continue
        if sign * after.planes.moment[0] < faded[0]:
            low, high = (sign * planes.curvature for planes in (before, after.planes))
            find_roots(missing_moment, low, high, guess=high, tolerance=PRECISION * faded)
            return after
        before = after.planes
    if axial <= 0:
        return None
    return solver.end_of_curve(SolvedPlanes(before, balanced=np.array([False])), axial, sign, exact=True)
