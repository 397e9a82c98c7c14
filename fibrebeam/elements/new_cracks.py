"""Cracks that have only just formed: in which order they form, and where the iteration should look for them."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.sections import Response, Searches, Sections

# These steer the iteration only, and are tuned.
STATES_APART = 1e-7  # the two states differ if their curvatures do by this strain over the height
LIKE_CURVATURE = (0.3, 4)  # a crack lends its state to a section whose uncracked curvature is within these ratios
WIDE_ZETA = 0.1  # a new crack with more is kept open through a step that overshoots
FORGETTING = 0.7  # a step that would take this share of its zeta
KEEPING = 0.6  # is shortened to take this share

ONE_CRACK = 1e-3  # assumed: the zeta of a crack that has unloaded the concrete around it
TOGETHER = 0.002  # tuned: of the strength; faces that are all less beyond it crack in one turn


def searches_in_turns(sections: Sections) -> Searches:
    """The start of an iteration in which no face cracks until `next_turn` lets it."""
    return {
        group: cracks.start_search(group.state.cracks, in_turns=True)
        for group, cracks in sections.cracking.items()
        if group.state.cracks
    }


def next_turn(sections: Sections, response: Response) -> Searches | None:
    """Crack the faces that a state of equilibrium stresses furthest beyond their strength; None if there are none.

    The others wait, as these cracks may relieve them. A crack stays even if it relieves its own face.
    """
    trials = {group: response.fibres[group].cracks for group in sections.cracking}
    waiting = {group: trial for group, trial in trials.items() if trial.waiting is not None and trial.waiting.any()}
    if not waiting:
        return None
    furthest = max(trial.cracking_ratio[trial.waiting].max() for trial in waiting.values())
    least = (1 + furthest) / 2 if furthest > 1 + TOGETHER else -np.inf
    searches = dict(response.searches)
    for group, trial in waiting.items():
        cracks_now = trial.waiting & (trial.cracking_ratio > least)
        searches[group] = trial.search._replace(least_zeta=np.maximum(trial.search.least_zeta, ONE_CRACK * cracks_now))
    return searches


def reseed(sections: Sections, strains: Array, response: Response) -> Array | None:
    """Give the iteration a better start at cracks that have just formed, or that an earlier iterate only imagined.

    The first borrow the state of the next open crack, and the second become like the uncracked state again.

    Returns
    -------
    ndarray or None
        The strains of that guess, which the fibres have not confirmed; None if there is nothing to do. The `response`
        is changed to go with them.
    """
    curvature = strains[..., -1]
    apart = np.abs(curvature[-1] - curvature[0]) * sections.height > STATES_APART
    cracked = response.zeta > 0.0
    odd = (apart != cracked) & sections.state.uncracked
    if not np.count_nonzero(odd):
        return None
    for group in sections.cracking:  # a crack that has run through keeps the states apart with no zeta
        stations = group.layout.stations
        odd[stations] &= ~(response.fibres[group].cracks.cracked.any(axis=0) & apart[stations])

    targets = np.flatnonzero(odd)
    donors = np.flatnonzero(apart & cracked)
    new = cracked[targets]
    usable = ~new
    sources = targets.copy()  # into the flattened states: by default, each station's own uncracked state
    if donors.size and new.any():
        nearest = _most_alike(donors, targets, curvature[0], sections.kinds)
        likeness = curvature[0, nearest] / curvature[0, targets]
        same_section = sections.kinds[nearest] == sections.kinds[targets]
        usable |= same_section & (likeness > LIKE_CURVATURE[0]) & (likeness < LIKE_CURVATURE[1])
        newest_state = 1 + sections.generations.begun[:, nearest].argmax(axis=0)
        sources[new] = (newest_state * sections.count + nearest)[new]
    if not usable.any():
        return None
    return _borrow(strains, response, targets[usable], sources[usable])


def _most_alike(donors: Array, targets: Array, curvature: Array, kinds: Array) -> Array:
    """Of the next donors on either side of each target, the one with its section and the nearer curvature."""
    after = np.searchsorted(donors, targets)
    both = donors[np.clip([after - 1, after], 0, len(donors) - 1)]
    unlikeness = np.where(kinds[both] == kinds[targets], np.abs(curvature[both] - curvature[targets]), np.inf)
    return np.where(unlikeness[0] < unlikeness[1], *both)


def _borrow(strains: Array, response: Response, targets: Array, sources: Array) -> Array:
    """Give each target the state at a crack of its source: in the response, and in the strains that are returned."""
    strains = strains.copy()  # the iterate's; the response is new, and nothing else holds it yet
    for values in (strains, response.forces, response.axial_stiffness, response.centroid, response.bending_stiffness):
        values[-1, targets] = values.reshape(-1, *values.shape[2:])[sources]
    opening = strains[-1, targets] - strains[0, targets]
    response.mean_strains[targets] += response.zeta[targets, None] * (opening - response.opening[targets])
    response.opening[targets] = opening
    return strains


def share_that_keeps_cracks(sections: Sections, response: Response, strain_change: Array) -> float:
    """The share of a Newton step that leaves new, wide cracks open. Zeta's tangent overshoots, and would lose them."""
    wide = sections.state.uncracked & (response.zeta > WIDE_ZETA)
    if not np.count_nonzero(wide):
        return 1.0
    zeta_change = np.vecdot(response.zeta_gradient[wide], strain_change[0, wide])
    fall = (-zeta_change / response.zeta[wide]).mean()
    return 1.0 if fall < FORGETTING else float(KEEPING / fall)
