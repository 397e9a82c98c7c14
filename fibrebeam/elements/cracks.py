"""Which faces of a body of concrete have cracked, and the share zeta of its length that acts like a crack.

Zeta follows from the edge stress of the uncracked state, by the tension law, and never falls. Unless they say
otherwise, arrays are (2, station of the group): the top face and the bottom face. So ``[::-1]`` is the far face.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.elements.crack_front import cracked_share_at_point, cracked_share_of_length
from fibrebeam.elements.crack_geometry import SAME_DEPTH
from fibrebeam.elements.layout import BOTTOM, TOP, ConcreteGroupSpec, Layout
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.curves import evaluate
from fibrebeam.materials.specification import attribute_errors_to
from fibrebeam.materials.traits import TensionTraits, traits_of

SUSTAINING = 10.0  # days, assumed: the time constant with which a stress comes to count as sustained
CLOSING = 0.2  # assumed: bending has reversed when the far face has this share of the strength more tension
GAPING = 0.002  # assumed: a crack that its yielded bars keep open by this strain does not count as closed
RUN_THROUGH = 1.02  # assumed: a crack runs on where the stress at it is this much of the strength
REVERSING = 0.7  # tuned: a face with this share of its strength may crack as the far face closes
NEAR_CRACKING = 0.98  # tuned: of the stress at which cracks form; above it, a crack that flickers is taken as formed
_TINY = 1e-9  # a ratio, a zeta or a stress in MPa that counts as none
_AT_LEAST = 1e-12  # a zeta this near to the least allowed is taken as growing, and so has a slope
_SHIFT = 1e-6  # of the stress ratio: the finite difference for the slope of zeta
_TOWARDS_FAR_FACE = np.array([[1.0], [-1.0]])  # sagging pulls at the face that is far from the top
_SHIFTS = np.array([0.0, _SHIFT])[:, None, None]


class CrackState(NamedTuple):
    """What the faces remember."""

    zeta: Array
    cracked: Array  # true also where another body's crack has run into this one, with no zeta of its own
    open: Array  # false while bending the other way presses the face shut
    whole: Array  # the share of its tension that the half at this face has left at a crack; it never rises
    stress: Array  # MPa, that is held against the strength
    stress_ratio: Array  # sigma / fct
    sustained_ratio: Array  # the part of it that has lasted
    cracking_ratio: Array  # the most that the stress has ever been of that at which cracks form


class CrackLaw(NamedTuple):
    """The tension law at one age."""

    built: Any
    traits: TensionTraits
    strength: Array  # (station of the group,): the flexural tensile strength in MPa
    hardens: bool  # whether the strength grows with age


class CrackStep(NamedTuple):
    """What stays fixed in a step."""

    law: CrackLaw
    youth: Array | None  # how much more the committed stress counts, as it came on when the concrete was weaker
    memory: float  # exp(-dt / SUSTAINING), the weight of the past in the sustained stress


class CrackSearch(NamedTuple):
    """What one iterate hands to the next within a step, to end a swinging between cracked and uncracked."""

    in_turns: bool  # a face cracks only once a state of equilibrium has called for it, and then it stays cracked
    frozen: bool  # no crack closes, and the half behind each keeps its tension
    least_zeta: Array
    cracked: Array  # in the committed state, or by running through
    held: Array  # cracked in an iterate since it froze
    open: Array
    reversal: Array  # 0 to 1: how far bending has turned towards each face


class _Loading(NamedTuple):
    """What the tension law is asked with. A first axis holds the ratio and one just above it, for the slope of zeta."""

    ratio: Array  # sigma / fct, and just above zero in compression
    sustained_share: Array
    onset: Array | float  # the ratio at which cracks form
    over_onset: Array


class FaceStresses(NamedTuple):
    """Of the uncracked state, in MPa, as if the concrete were linear."""

    edge: Array
    crushed: Array  # the plastic strain at each face, times the modulus
    outer: Array  # at the top and the bottom of all the concrete in the section
    by_moment: Array | float  # (station of the group,): bottom less top, as the section's moment alone would make it


class CrackTrial(NamedTuple):
    """The faces under one pair of edge stresses."""

    step: CrackStep
    search: CrackSearch  # for the next iterate
    stress: Array
    stress_ratio: Array
    loading: _Loading
    axial_tension: Array  # (station of the group,): the stress at the centroid, where it is tension
    zeta: Array
    slope: Array | None  # d zeta / d (stress / strength); None if no face is beyond cracking
    cracked: Array
    parted: Array  # the half at this face is cracked, or another body's crack reaches it
    whole_before: Array
    waiting: Array | None  # beyond cracking, but its turn has not come
    acting_zeta: Array  # 0 where a crack is closed, and was at the start of the step

    @property
    def whole(self) -> Array:
        """A half that is parted has no tension left. But one behind open cracks loses it as its own zeta catches up."""
        in_front = self.acting_zeta[::-1]
        catching_up = (self.zeta > 0.0) & (self.zeta < in_front)
        left = np.where(catching_up, 1 - self.zeta / np.maximum(in_front, _TINY), ~self.parted)
        return np.minimum(left, self.whole_before)

    @property
    def cracking_ratio(self) -> Array:
        """The stress over that at which cracks form."""
        return np.where(self.stress_ratio > 0, self.loading.over_onset[0], self.stress_ratio)


def _outermost(layout: Layout, site: Array, role: int) -> Array:
    """The index of the highest TOP fibre or the lowest BOTTOM fibre of each station."""
    candidates = np.flatnonzero(layout.role == role)
    inward = layout.depth[candidates] if role == TOP else -layout.depth[candidates]
    ordered = candidates[np.lexsort((inward, site[candidates]))]
    return ordered[np.diff(site[ordered], prepend=-1) > 0]


class Cracks:
    """The two faces of a body at each of its stations. It holds their geometry; their state is passed in.

    Attributes
    ----------
    edges : ndarray of int
        The fibre at each face.
    """

    def __init__(self, spec: ConcreteGroupSpec) -> None:
        layout = spec.layout
        count = len(layout.stations)
        site = np.searchsorted(layout.stations, layout.station)  # each fibre's station, counted within the group
        self.edges = np.array([_outermost(layout, site, TOP), _outermost(layout, site, BOTTOM)])
        top, bottom = depths = layout.depth[self.edges]
        centroid = np.bincount(site, layout.area * layout.depth) / np.bincount(site, layout.area)
        in_lower_half = layout.depth > centroid[site] + SAME_DEPTH
        self._face_of_fibre = site + count * in_lower_half  # into a flattened array of faces
        self._face_levers = depths - spec.axis
        of_body = centroid if spec.centroid is None else spec.centroid
        self._centroid_lever = of_body - spec.axis
        self._centroid_share = (of_body - top) / (bottom - top)
        self._size_factor = np.ones(count) if spec.size_factor is None else spec.size_factor
        self._size_gain = self._size_factor - 1
        self._tension = spec.tension
        self._naming_the_law = attribute_errors_to(spec.tension.law)
        self._tie = spec.tie() if "tie" in spec.tension.law.needs else None
        self._cracked_share = cracked_share_of_length if spec.along_member else cracked_share_at_point
        self._jumps: bool | None = None  # whether zeta jumps as cracks form; known once the law is built
        self._zeros = np.zeros((2, count))

    def uncracked(self) -> CrackState:
        """The state of concrete that has never been stressed."""
        zeros = self._zeros
        return CrackState(
            zeta=zeros,
            cracked=zeros > 0,
            open=zeros == 0,
            whole=zeros + 1,
            stress=zeros,
            stress_ratio=zeros,
            sustained_ratio=zeros,
            cracking_ratio=zeros,
        )

    def law_for(self, concrete: ConcreteProperties) -> CrackLaw:
        """Build the tension law for concrete of one age."""
        built = self._tension.build(concrete=concrete, tie=self._tie)
        traits = traits_of(TensionTraits, built)
        if self._jumps is None:
            sustained = np.arange(2.0)[:, None, None] + self._zeros  # none of the stress, and all of it
            with self._naming_the_law:
                onset = traits.onset(sustained) + 0 * sustained
            self._jumps = bool(evaluate(self._tension.law, built, onset, sustained).max() > _TINY)
        return CrackLaw(built, traits, concrete.fct * self._size_factor, bool(concrete.hardening))

    def begin(self, state: CrackState, law: CrackLaw, days: float) -> CrackStep:
        """Prepare a step that lasts so many days."""
        youth = None
        if law.hardens and not law.traits.hardens_under_load:
            # Concrete that is already in tension profits from further hardening only for the stress that is added.
            youth = np.maximum(state.stress_ratio * law.strength / np.maximum(state.stress, _TINY) - 1, 0)
        return CrackStep(law, youth, np.exp(-days / SUSTAINING))

    def start_search(self, state: CrackState, in_turns: bool = False) -> CrackSearch:
        """What the first iterate of a step starts from: the committed cracks."""
        return CrackSearch(in_turns, False, state.zeta, state.cracked, self._zeros > 0, state.open, self._zeros)

    def _against_flexural_strength(self, stress: Array, crushed: Array | float) -> tuple[Array, Array]:
        """sigma + (k - 1) sigma_axial, as only the bending part of a stress profits from the size factor k."""
        top, bottom = stress + crushed  # plastic strain at a compressed edge must not bend the line through both
        axial_tension = np.maximum(top + self._centroid_share * (bottom - top), 0.0)
        return stress + self._size_gain * axial_tension, axial_tension

    def update(self, state: CrackState, step: CrackStep, search: CrackSearch, stresses: FaceStresses) -> CrackTrial:
        """Zeta, and which faces are cracked and open.

        Parameters
        ----------
        state, step, search
            What was committed, what `begin` gave, and what the last iterate left.
        stresses : FaceStresses
        """
        edge_stress, crushed, outer_stress, by_moment = stresses
        stress, axial_tension = self._against_flexural_strength(edge_stress, crushed)
        counted = stress if step.youth is None else stress + step.youth * np.minimum(stress, state.stress)
        stress_ratio = counted / step.law.strength
        loading = self._loading(state, step, stress_ratio)
        zeta, slope = self._zeta(step.law, loading, search.least_zeta)
        if slope is not None and step.youth is not None:
            slope = slope * (1 + step.youth * (stress < state.stress))

        waiting = None
        if search.in_turns and slope is not None:
            waiting = (search.least_zeta == 0.0) & (zeta > 0.0)
            zeta = zeta * ~waiting
            slope = slope * ~waiting
        cracked = (zeta > 0.0) | search.cracked
        if search.frozen:
            cracked |= search.held & (loading.over_onset[0] > NEAR_CRACKING)
        closing = (outer_stress[::-1] - outer_stress) / (CLOSING * step.law.strength)  # 1 once bending has reversed
        is_open = (closing < 1.0) | (edge_stress > 0.0)
        # Restraint can keep a cracked face the more stressed one, although the moment pulls at the far face.
        reversing = np.maximum(closing, _TOWARDS_FAR_FACE * (by_moment / (CLOSING * step.law.strength)))
        search = _next_search(search, cracked, reversing, is_open)
        return CrackTrial(
            step=step,
            search=search,
            stress=stress,
            stress_ratio=stress_ratio,
            loading=loading,
            axial_tension=axial_tension,
            zeta=zeta,
            slope=slope,
            cracked=cracked,
            parted=cracked,
            whole_before=state.whole,
            waiting=waiting,
            acting_zeta=zeta * (search.open | state.open),
        )

    def _loading(self, state: CrackState, step: CrackStep, stress_ratio: Array) -> _Loading:
        """The sustained ratio follows the ratio with a lag: it becomes memory * sustained + (1 - memory) * ratio."""
        ratio = np.maximum(stress_ratio, _TINY) + _SHIFTS
        sustained_ratio = state.sustained_ratio
        if step.memory < 1:
            sustained_ratio = step.memory * sustained_ratio + (1 - step.memory) * ratio
        sustained_share = np.minimum(sustained_ratio / ratio, 1.0)
        with self._naming_the_law:
            onset = step.law.traits.onset(sustained_share)
        return _Loading(ratio, sustained_share, onset, ratio / onset)

    def _zeta(self, law: CrackLaw, loading: _Loading, least_zeta: Array) -> tuple[Array, Array | None]:
        """The law's zeta, but no less than so far; and its slope, which is None if no face is beyond cracking."""
        beyond = loading.over_onset > 1.0
        if not np.count_nonzero(beyond):
            return least_zeta, None
        ratio = np.maximum(loading.ratio, loading.onset)
        by_law = evaluate(self._tension.law, law.built, ratio, loading.sustained_share)
        if by_law.max() > 1 + _TINY:
            raise ModelError(f"the tension law '{self._tension.law.name}' returned a zeta above 1; it is a share")
        cracked_share = self._cracked_share(loading.over_onset) if self._jumps else beyond
        zeta, just_above = np.maximum(by_law, 0.0) * cracked_share
        growing = zeta > least_zeta - _AT_LEAST
        return np.maximum(least_zeta, zeta), (just_above - zeta) * growing * (1 / _SHIFT)

    def tension_at_crack(self, trial: CrackTrial) -> tuple[Array | None, Array | None]:
        """The tension that the fibres carry in the state at a crack.

        The half of the body at a cracked face carries none. The half behind it carries tension only as the bending
        reverses; it may have gaped for years, and must not be pulled shut with more than its strength.

        Returns
        -------
        share : ndarray, (fibre,), or None
            Of the elastic tension; None if nothing has cracked.
        limit : ndarray, (fibre,), or None
            On the stress, in MPa; None if no half behind a crack carries any.
        """
        if not np.count_nonzero(trial.parted):
            return None, None
        share = np.where(trial.parted[::-1], trial.search.reversal, 1.0) * trial.whole
        limited = trial.parted[::-1] & (share > 0.0)
        limit = None
        if np.count_nonzero(limited):
            limit = np.where(limited, share * trial.step.law.strength, np.inf).take(self._face_of_fibre)
        return share.take(self._face_of_fibre), limit

    def governing_zeta(self, trial: CrackTrial, modulus: float) -> tuple[Array, Array, Array]:
        """The larger acting zeta of the two faces, with its tangent.

        The edge stress is E (eps + kappa z), so d zeta / d eps = (d zeta / d ratio) E / fct, and z times that for
        the curvature. Under axial tension, the size factor adds the same terms for the centroid.

        Returns
        -------
        zeta, by_strain, by_curvature : ndarray, (station of the group,)
            The derivatives are by the strains of the uncracked state.
        """
        top, bottom = trial.acting_zeta
        zeta = np.maximum(top, bottom)
        if trial.slope is None:
            return zeta, self._zeros[0], self._zeros[0]
        at_bottom = bottom >= top
        slope = np.where(at_bottom, trial.slope[1], trial.slope[0]) * modulus / trial.step.law.strength
        lever = np.where(at_bottom, self._face_levers[1], self._face_levers[0])
        axial_part = self._size_gain * (trial.axial_tension > 0.0)
        return zeta, slope * (1.0 + axial_part), slope * (lever + axial_part * self._centroid_lever)

    def run_through(self, trial: CrackTrial, edge_stress_at_crack: Array) -> Array:
        """The faces that a crack runs on to, from another body or through this one, as the stress at it is too high."""
        stress, _ = self._against_flexural_strength(edge_stress_at_crack, 0.0)
        beyond = stress > RUN_THROUGH * trial.step.law.strength
        pulled_apart = (edge_stress_at_crack[::-1] > 0) & (trial.search.reversal >= 1)
        # A half behind a crack may gape for want of tension, which says nothing until it has been given all of it.
        return beyond & ~trial.cracked & (~trial.parted[::-1] | pulled_apart)


def _next_search(search: CrackSearch, cracked: Array, reversing: Array, is_open: Array) -> CrackSearch:
    """Once frozen, faces only ever become cracked or open. Until then, each iterate starts from the same cracks."""
    reversal = search.reversal
    if search.frozen:
        is_open = is_open | search.open
    else:
        reversal = np.minimum(np.maximum(reversing[::-1], 0.0), 1.0)
        cracked = search.held
    return CrackSearch(search.in_turns, search.frozen, search.least_zeta, search.cracked, cracked, is_open, reversal)


def reverses(state: CrackState, trial: CrackTrial) -> bool:
    """Whether a trial closes a crack and opens one at the far face, which needs smaller steps."""
    closes = state.open & ~trial.search.open & (state.zeta > 0)
    far_face_opens = (trial.zeta[::-1] > 0) & (trial.stress_ratio[::-1] > REVERSING)
    return bool((closes & far_face_opens).any())


def committed(state: CrackState, trial: CrackTrial, opening: Array) -> CrackState:
    """The state that follows when a trial is accepted, in which the faces have this strain at a crack."""
    return CrackState(
        zeta=trial.zeta,
        cracked=trial.cracked,
        open=trial.search.open | (state.open & (opening > GAPING)),
        whole=trial.whole,
        stress=trial.stress,
        stress_ratio=trial.stress_ratio,
        sustained_ratio=trial.loading.sustained_share[0] * trial.loading.ratio[0],
        cracking_ratio=np.maximum(trial.cracking_ratio, state.cracking_ratio),
    )
