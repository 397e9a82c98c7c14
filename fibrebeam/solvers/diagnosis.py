"""Telling a limit of the member from a failure of the iteration, once even the smallest step cannot be taken.

The thresholds are assumed. They choose the name of an end, and whether it counts as physical, but move no load.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import first_greatest, first_least
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.structure import Structure
from fibrebeam.model.validation.mechanisms import loose_length
from fibrebeam.solvers.endings import Ending, limit_reached, part_at, strain_limit_reached
from fibrebeam.solvers.event_ratios import event_ratios
from fibrebeam.solvers.newton import Solver

BRITTLE = "cracking with too little steel"
WEAK_TIE = 1.6 / 500  # times fct: the effective steel ratio below which bars of 500 MPa may not carry a new crack
ON_THE_VERGE = 0.97  # of a limit, or of the stress at which cracks form
WELL_STRAINED = 0.5  # of a strain limit: beyond this, it is the material that stops the load from rising
NEARLY_SPENT = 0.9  # the same, even if the load still rose
JUST_CRACKED = 0.05  # a zeta
STRESS_WEIGHT = 1e-4  # on the cracking ratio, so that of faces with equal steel the most stressed is the weakest
BEARING = 1e-3  # of the largest load that is being added: a prop with less has lifted off
FIRST_LOAD = 1e-3  # a factor below which the member has carried next to nothing


def _steel_area(structure: Structure) -> Array:
    """At each station: of all that is not concrete."""
    area = np.zeros(structure.sections.count)
    for group in structure.sections.active:
        if not group.material.is_concrete:
            area += np.bincount(group.layout.station, group.layout.area, len(area))
    return area


def _brittle_crack(structure: Structure, trial: Trial) -> Ending | None:
    """The weakest face that is on the verge of cracking, or has just cracked, with next to no steel to take over."""
    sections = structure.sections
    if any(group.material.is_metal and (group.layout.area == 0).any() for group in sections.active):
        return None  # only solid parts have edge fibres with no area, and a steel section would take over
    candidates = []
    for group in sections.cracking:
        fibres = trial.response.fibres[group]
        cracking_ratio = fibres.cracks.cracking_ratio
        steel_ratio = group.spec.tie().ratio
        weak = steel_ratio < WEAK_TIE * fibres.step.laws.concrete.fct
        cracking_now = (cracking_ratio > ON_THE_VERGE) & (fibres.cracks.zeta < JUST_CRACKED)
        strength = steel_ratio - STRESS_WEIGHT * cracking_ratio
        for face, site in np.argwhere(weak & cracking_now):
            candidates.append((strength[face, site], group.layout.stations[site], group))
    if not candidates:
        return None
    candidates.sort(key=lambda candidate: candidate[1])
    _, station, group = candidates[first_least([strength for strength, _, _ in candidates])]
    return Ending(BRITTLE, structure.mesh.stations.x[station], part_at(structure, group, station))


def _lifts_off(solver: Solver) -> Ending | None:
    """Whether the member would be a mechanism on the props that still bear."""
    structure = solver.structure
    forces = solver.trial.spring_forces[structure.supports.springs.is_prop]
    if not forces.size:
        return None
    places = structure.mesh.nodes[structure.supports.prop_nodes]
    bearing = forces > BEARING * np.abs(solver.equations.increment.nodal).max()
    if loose_length(structure.member, structure.stage, places[bearing].tolist()) is None:
        return None
    return Ending("lifting off a prop", places[first_least(forces)])


def _joint_gives_way(solver: Solver, nothing_else: bool) -> Ending | None:
    """A joint that softens; or, if `nothing_else` explains a load that rises no more, one with no stiffness left."""
    for joint, trial in zip(solver.structure.joints, solver.trial.joints, strict=True):
        stiffness = np.where(joint.amount > 0, trial.stiffness, np.inf)
        if stiffness.min() < 0 or (nothing_else and stiffness.min() == 0):
            return Ending(joint.failure, solver.structure.mesh.nodes[first_least(stiffness)], joint.joint.name)
    return None


def diagnose(solver: Solver, *, unstable: bool = False, flat: bool = False, fallen: bool = False) -> Ending:
    """Name the end of the member in its committed state, by the first sign that it shows.

    Parameters
    ----------
    solver : Solver
    unstable : bool
        The last step found an unstable state.
    flat : bool
        The load had all but stopped rising.
    fallen : bool
        The load has been followed well down from its peak.

    Raises
    ------
    ModelError
        If a law returned NaN in the last attempt.
    """
    if solver.fault is not None:
        raise solver.fault
    structure = solver.structure
    response = solver.trial.response
    x = structure.mesh.stations.x
    at_rest = solver.at_rest()
    ratios = event_ratios(structure, at_rest)
    if ratios.utilisation > ON_THE_VERGE:
        return limit_reached(structure, ratios)

    past_peak = flat or fallen
    most_curved = x[first_greatest(np.abs(response.mean_curvature))]
    if unstable or (past_peak and solver.equations.may_buckle(solver.trial) and ratios.utilisation < WELL_STRAINED):
        return Ending("buckling", most_curved)

    stiffness_left = response.bending_stiffness[-1] / structure.sections.elastic_bending_stiffness
    softest = first_least(stiffness_left)
    softens = stiffness_left[softest] < 0 or response.axial_stiffness.min() < 0
    if ratios.strain.ratio.max() > WELL_STRAINED and (past_peak or (softens and not structure.joints)):
        return strain_limit_reached(structure, ratios)

    if ratios.strain.ratio.max() > NEARLY_SPENT:
        return strain_limit_reached(structure, ratios)

    sections_are_sound = max(ratios.yielding.ratio.max(), ratios.cracking.ratio.max()) < 1
    ending = (
        _lifts_off(solver)
        or _joint_gives_way(solver, past_peak and sections_are_sound)
        or _brittle_crack(structure, at_rest)
    )
    if ending:
        return ending
    plain = _steel_area(structure)[softest] == 0
    if ratios.cracking.ratio.max() > 1 and (fallen or (softens and plain)):
        return Ending(BRITTLE, most_curved if fallen else x[softest])
    if past_peak:
        return Ending("softening" if fallen else "plastic mechanism", x[softest])
    no_tension = any(group.spec.tension.law.flags.none for group in structure.sections.concretes)
    if no_tension and solver.iterate.factor < FIRST_LOAD:
        return Ending("tension in concrete with no steel")
    return Ending("no convergence", physical=False)
