"""Where a section's moment-curvature curve ends, and the largest moment on the way, at one or many axial forces."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, warn
from fibrebeam.common.rounding import without_noise
from fibrebeam.results.section import Interaction, SectionState
from fibrebeam.solvers.section.equilibrium import Equilibrium, SolvedPlanes
from fibrebeam.solvers.section.planes import LARGEST_STRAIN, FibreSection, Planes
from fibrebeam.solvers.section.softening import faded_end
from fibrebeam.solvers.section.states import state_with_cause
from fibrebeam.solvers.section.strain_limits import StrainLimits
from fibrebeam.solvers.section.variants import Variants

MEDIUM = 12  # tuned: times the member's number of strips, for the points of an interaction
PLASTIC_STRAIN = 0.05  # assumed: at a face, where a section ends if no material limits it
LEAST_MOMENT = 1e4  # tuned, times the tolerance of the axial force and the height: a smaller moment may be none
STILL_GROWING = 0.2  # tuned: a tangent above this share of the secant shows that there is no plastic plateau
LEAST_GROWTH = 1e3  # N or N mm, tuned: keeps a force of next to nothing from counting as growing


def resistance(variants: Variants, axial: float, sign: int) -> SectionState:
    """The state of the largest moment under an axial force in N, with no tension in the concrete."""
    solver, end = solve_end(variants.with_tension("none"), axial, sign)
    peak = solver.peak(end, axial, sign)
    return state_with_cause(solver, peak.planes)


def interaction(variants: Variants, points: int) -> Interaction:
    """The resistances at so many evenly spaced axial forces, from the greatest compression to the greatest tension."""
    single = variants.with_tension("none")
    section = variants.with_tension("none", count=points - 2, fineness=MEDIUM)
    limits = StrainLimits(single, PLASTIC_STRAIN)
    compression, tension = Equilibrium(single, limits).axial_ends()
    for plane in (compression, tension):
        _require_strength(limits, plane, on_tangent=plane.axial_stiffness * plane.strain, force=plane.axial)
    axial = without_noise(np.linspace(compression.axial[0], tension.axial[0], points), single.force_size)
    between = axial[1:-1]

    def moments(sign: int) -> Array:
        solver, ends = solve_end(section, between, sign)
        peaks = section.cleaned(solver.peak(ends, between, sign).require())
        return np.concatenate([compression.moment, peaks.moment, tension.moment])

    return Interaction(axial=axial, sagging=moments(1), hogging=moments(-1))


def solve_end(
    section: FibreSection, axial: Array | float, sign: int, exact: bool = False
) -> tuple[Equilibrium, SolvedPlanes]:
    """The solver within whose limits the curve lies, and the balanced plane at its end, for each axial force in N.

    That is at the first strain limit, where the axial strength is lost, or at `PLASTIC_STRAIN` if no material has a
    limit. `exact` is that of `Equilibrium.end_of_curve`.
    """
    if section.member.model.joints:
        warn("a section on its own has full interaction; slip or too few connectors would lower its resistance")
    solver = Equilibrium(section, StrainLimits(section, LARGEST_STRAIN))
    if section.is_plain_and_softens:
        faded = faded_end(solver, float(axial), sign)
        if faded is not None:
            return solver, faded
    at_limit = solver.at_limit(axial, sign)
    least_moment = LEAST_MOMENT * section.tolerance * section.height
    bends = at_limit.balanced.all() and np.abs(at_limit.planes.moment).min() > least_moment
    if section.count == 1 and not bends:
        unbent = _axial_end(solver, float(axial))
        if unbent is not None:
            return solver, unbent

    end = solver.end_of_curve(at_limit, axial, sign, exact)
    unlimited = solver.limits.unlimited(end.planes)
    if unlimited.any():
        plastic = Equilibrium(section, StrainLimits(section, PLASTIC_STRAIN))
        plastic_end = plastic.end_of_curve(plastic.at_limit(axial, sign), axial, sign, exact)
        end = plastic_end.where(unlimited, end)
        on_tangent = unlimited * end.planes.bending_stiffness * end.planes.curvature
        _require_strength(plastic.limits, end.planes, on_tangent=on_tangent, force=end.planes.moment)
        if unlimited.all():
            solver = plastic
    end.require()
    return solver, end


def _axial_end(solver: Equilibrium, axial: float) -> SolvedPlanes | None:
    """The plane of the greatest force, if the axial force alone uses up the section. More than that is refused."""
    tolerance = solver.section.tolerance
    compression, tension = solver.axial_ends(straight=True)
    if compression.axial[0] + tolerance < axial < tension.axial[0] - tolerance:
        return None
    compression, tension = solver.axial_ends()
    least = compression.axial[0]
    most = tension.axial[0]
    if not least - tolerance <= axial <= most + tolerance:
        raise ModelError.at(
            ("axial",),
            f"the section cannot carry {axial / 1e3:.6g} kN; it resists {least / 1e3:.6g} to {most / 1e3:.6g} kN, "
            "with tension positive",
        )
    if least + tolerance < axial < most - tolerance:
        return None
    if abs(most) <= tolerance and abs(axial) <= tolerance:  # nothing takes tension, so the end is the unstrained plane
        tension = solver.section.respond(np.zeros(1), np.zeros(1))
    plane = compression if axial <= least + tolerance else tension
    return SolvedPlanes(plane, balanced=np.array([True]))


def _require_strength(limits: StrainLimits, planes: Planes, *, on_tangent: Array, force: Array) -> None:
    """Refuse a section whose N or M still grows where no material limits it. `on_tangent` is EA eps_0, or EI kappa."""
    grows = np.abs(on_tangent) > STILL_GROWING * np.abs(force) + LEAST_GROWTH
    if (limits.unlimited(planes) & grows).any():
        raise ModelError.at(("materials",), "a linear law leaves this section without a strength; give each law one")
