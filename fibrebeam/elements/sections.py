"""All the sections of a member at once: forces and flexibility from strains.

A section's strains e are the axial strain of each of its n layers at the member's axis, and then the curvature. Its
forces s are each layer's axial force, and then the moment about that axis.

A cracked length is two states in series under the same forces: the uncracked section (I) and the section at a crack
(II). Its mean strains are e = e_I + zeta (e_II - e_I). Arrays have the shape (state, station, n + 1), with one state
only if nothing cracks by zeta, and one more for each later generation of cracks. So ``[0]`` is always the uncracked
state, and ``[-1]`` that at the first cracks.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.crack_reach import CrackReach
from fibrebeam.elements.cracks import Cracks, CrackSearch, CrackTrial, reverses
from fibrebeam.elements.fibres import Fibres, LawFibres
from fibrebeam.elements.generations import Generations, generations_needed
from fibrebeam.elements.layout import TOP, ConcreteGroupSpec, LawGroupSpec
from fibrebeam.elements.sums import FibreSums, strain_indices

STIFFNESS_FLOOR = 1e-9  # of the elastic stiffness, added to the tangent only, so that it can be inverted
LONGEST_STRIDE = 0.004  # tuned: the strain by which a section with no stiffness may move in one iteration
# A flexibility carries the deformation that its residual calls for as one more column. These pick the two.
FLEXIBILITY, RESIDUAL = np.s_[..., :-1], np.s_[..., -1]

Searches = Mapping[Fibres, CrackSearch]


class Response(NamedTuple):
    """The answer of all sections to one set of strains."""

    forces: Array  # (state, station, n + 1): the forces s(e) that the fibres resist with, in N and N mm
    axial_stiffness: Array  # (state, station, n): the tangent EA of each layer, in N
    centroid: Array  # (state, station, n): its lever ES / EA, in mm
    bending_stiffness: Array  # (state, station): the tangent EI with no change of axial force, in N mm2
    zeta: Array  # (station,): of the cracks that are open
    zeta_gradient: Array  # (station, n + 1): d zeta / d e_I
    shares: Array  # (generation, station): the part of zeta that each generation of cracks has
    opening: Array  # (station, n + 1): e_II - e_I of the generation that would grow, since its cracks last closed
    mean_strains: Array  # (station, n + 1)
    fibres: dict[Fibres, Any]  # the trial of each active group
    searches: Searches  # what the cracks hand to the next iterate

    @property
    def mean_curvature(self) -> Array:
        """(station,) in 1/mm, sagging positive."""
        return self.mean_strains[:, -1]

    def mean_of(self, values: Array) -> Array:
        """The mean over the states of any (state, station, ...), by their shares of the length."""
        shares = self.shares.reshape(self.shares.shape + (1,) * (values.ndim - 2))
        return _weighted(shares, values[-len(shares) :] - values[0]) + values[0]


def _weighted(shares: Array, of_generations: Array) -> Array:
    """sum(share value) over the generations."""
    return shares[0] * of_generations[0] if len(shares) == 1 else np.add.reduce(shares * of_generations)


class WithinSections(Protocol):
    """Joints that resist a difference of the layers' strains."""

    def left_to_fibres(self, residual: Array) -> Array:
        """The part of the sections' residuals that the joints do not take."""

    def stiffen(self, of_states: Array) -> Array:
        """The flexibility of the fibres with the joints beside them."""


class Slipless(NamedTuple):
    """What the uncracked strains would gain at once without the slip from crack to crack."""

    strains: Array  # (station, n + 1)
    gradient: Array  # (station, n + 1, n + 1): by e_I


class LargestRatio(NamedTuple):
    """At each station, the largest of a ratio that reaches 1 at an event, and the active group that has it."""

    ratio: Array
    group: Array  # an index into `Sections.active`


class SectionsState(NamedTuple):
    """What the sections remember, beside their fibres."""

    uncracked: Array  # (station,): where nothing has cracked in any committed state
    zeta: Array  # (station,): of the cracks that are open
    locked_strains: Array | float  # the share of the mean strains that closed cracks have left behind
    opening_at_closing: Array | float  # e_II - e_I when they closed, from which later opening counts


class Sections:
    """The sections at all stations of a member. They respond once `activate` has named the groups that act.

    Parameters
    ----------
    specs : sequence of LawGroupSpec or ConcreteGroupSpec
        The groups of fibres.
    kinds : ndarray of int, (station,)
        A number for each station, equal for those of one cross-section.
    layers : int
        The number n of axial layers.

    Attributes
    ----------
    groups, active : list of Fibres
        All groups, and those that act now.
    cracking : dict
        The active groups that have a zeta, with their `Cracks`.
    present : ndarray of bool, (station, n)
        Which layers have active fibres.
    elastic_axial_stiffness, elastic_bending_stiffness : ndarray, (station, n) and (station,)
        EA and EI of the active fibres, uncracked and with the layers free to slip.
    elastic_centroid : ndarray, (station, n)
        The lever ES / EA of each layer, in mm.
    faces, height : ndarray, (2, station) and (station,)
        The levers of the highest and the lowest active fibre, and their distance, in mm.
    """

    def __init__(self, specs: Sequence[LawGroupSpec | ConcreteGroupSpec], kinds: Array, layers: int) -> None:
        self.kinds = kinds
        self.count = len(kinds)
        self.layers = layers
        generations = generations_needed(specs, self.count)
        self.generations = Generations(max(generations, 1), self.count)
        self.states = 1 + generations
        self.shape = (self.states, self.count, layers + 1)
        self.groups: list[Fibres] = [
            ConcreteFibres(spec, self.states) if isinstance(spec, ConcreteGroupSpec) else LawFibres(spec, self.states)
            for spec in specs
        ]
        self.active: list[Fibres] = []
        self.cracking: dict[ConcreteFibres, Cracks] = {}
        self.state = SectionsState(np.ones(self.count, dtype=bool), np.zeros(self.count), 0.0, 0.0)

    @property
    def concretes(self) -> list[ConcreteFibres]:
        """The active groups that may crack, creep or shrink."""
        return [group for group in self.active if isinstance(group, ConcreteFibres)]

    def total_strain(self, group: Fibres, strains: Array) -> Array:
        """eps_l + kappa z at the fibres of any group, active or not: (state * fibre,)."""
        axial, curvature = strain_indices(group, self.shape)
        return strains.take(axial) + strains.take(curvature) * np.tile(group.lever, self.states)

    def _less_thermal(self, group: Fibres, strain: Array, heat: Array | None) -> Array:
        """The strain less alpha (T + z dT/dz)."""
        if heat is None:
            return strain
        at_axis, gradient = heat[group.layout.station].T
        return strain - np.tile(group.expansion * (at_axis + gradient * group.lever), self.states)

    def activate(self, groups: list[Fibres], strains: Array, day: float, heat: Array | None = None) -> None:
        """Let these groups act, and no others. Those that are new join at the present strains and `heat`."""
        joined = np.zeros(self.count, dtype=bool)
        for group in groups:
            if group not in self.active:
                joined[group.layout.stations] = True
                group.strain_at_joining = self.total_strain(group, strains)
                group.join(self._less_thermal(group, group.strain_at_joining, heat), day)
        self.active = groups
        self.cracking = {group: group.cracks for group in self.concretes if group.cracks}
        self.generations.begin(joined & ~self.state.uncracked, self.state.zeta)
        for group in self.cracking:
            group.crack_in(self.generations.begun)
        self._reach = CrackReach(list(self.cracking), self.count)
        self._composite = sum(bool((group.layout.role == TOP).any()) for group in groups) > 1
        self._sums = FibreSums(groups, self.shape)
        self._find_elastic_stiffness()
        self._find_faces()
        self._bending_by_force = self._bending_strain_by_force()

    def _find_elastic_stiffness(self) -> None:
        moduli = [np.full(self.states * group.count, group.material.E) for group in self.active]
        elastic = self._sums.integrate(moduli, moduli)[2:]  # only the sums of the tangents
        EA, ES, EI = elastic[:, 0]
        self.present = EA > 0
        stand_in = np.where(self.present, 0, EA.max())  # any stiffness serves a layer that carries nothing
        self.elastic_axial_stiffness = EA
        self.elastic_centroid = ES / (EA + stand_in)
        self.elastic_bending_stiffness = (EI - ES**2 / (EA + stand_in)).sum(axis=-1)
        self._floor = STIFFNESS_FLOOR * elastic
        self._floor[0] += stand_in
        unbuilt = np.ones(self.count, dtype=bool)  # and a length with no solid part yet
        for group in self.active:
            unbuilt[group.layout.station[group.layout.role == TOP]] = False
        self._floor[2, :, unbuilt, 0] += self.elastic_bending_stiffness.max()
        self.elastic_bending_stiffness[unbuilt] = self.elastic_bending_stiffness.max()

    def _find_faces(self) -> None:
        top = np.full(self.count, np.inf)
        bottom = np.full(self.count, -np.inf)
        for group in self.active:
            stations = group.layout.stations
            highest, lowest = group.extreme_levers()
            top[stations] = np.minimum(top[stations], highest)
            bottom[stations] = np.maximum(bottom[stations], lowest)
        self.faces = np.where(top <= bottom, [top, bottom], 0.0)
        self.height = self.faces[1] - self.faces[0]

    def _bending_strain_by_force(self) -> Array:
        """h / EI times the moment about the elastic centroid, for a unit of each force: (station, n + 1)."""
        EA = self.elastic_axial_stiffness
        centroid = np.vecdot(EA, self.elastic_centroid) / np.maximum(EA.sum(axis=-1), STIFFNESS_FLOOR)
        moment = np.ones(self.shape[1:])
        moment[:, :-1] = -centroid[:, None]
        return moment * (self.height / self.elastic_bending_stiffness)[:, None]

    def begin(self, start: float, end: float) -> dict[Fibres, Any]:
        """What stays fixed for each active group, in a step between two days."""
        return {group: group.begin(start, end) for group in self.active}

    def respond(
        self,
        steps: Mapping[Fibres, Any],
        strains: Array,
        searches: Searches | None = None,
        heat: Array | None = None,
        positive: bool = False,
        slipless: Slipless | None = None,
        applied: Array | None = None,
    ) -> Response:
        """Integrate the fibres' stresses and tangents. Nothing is changed.

        Parameters
        ----------
        steps : mapping
            From `begin`.
        strains : ndarray, (state, station, n + 1)
        searches : mapping, optional
            From the last iterate's response. Without them, cracks start from the committed ones.
        heat : ndarray, (station, 2), optional
            The change of temperature at the axis in K, and its gradient downward in K/mm.
        positive : bool
            Count a fibre that softens as having no stiffness.
        slipless : Slipless, optional
            Added to the strains from which zeta follows, and to no others.
        applied : ndarray, (station, n + 1), optional
            The forces on the sections, whose moment tells a crack that bending has reversed.
        """
        total_strains = zip(self.active, self._sums.fibre_strains(strains), strict=True)
        of_fibres = {group: self._less_thermal(group, strain, heat) for group, strain in total_strains}
        searches = searches or {}
        added = slipless.strains if slipless else None
        edge = {group: group.edge_stress(steps[group], of_fibres[group], added) for group in self.cracking}
        outer = self._reach.outer_stresses(edge)
        bending = None if applied is None else np.vecdot(applied, self._bending_by_force)
        faces = {
            group: group.faces(steps[group], edge[group], outer[group], bending, searches.get(group)) for group in edge
        }
        cracks: Mapping[Any, CrackTrial] = self._reach.extend(faces)
        trials = {group: group.update(steps[group], strain, cracks.get(group)) for group, strain in of_fibres.items()}
        stresses = [trial.stress for trial in trials.values()]
        tangents = [np.maximum(trial.tangent, 0) if positive else trial.tangent for trial in trials.values()]
        sums = self._sums.integrate(stresses, tangents)

        forces = np.empty(self.shape)
        forces[..., :-1] = sums[0]
        forces[..., -1] = np.add.reduce(sums[1], axis=-1)
        EA, ES, EI = sums[2:] + self._floor
        centroid = ES / EA
        zeta, zeta_gradient = self._zeta(trials, slipless)
        shares = self.generations.shares(zeta)
        openings = strains[-len(shares) :] - strains[0] - self.state.opening_at_closing
        return Response(
            forces=forces,
            axial_stiffness=EA,
            centroid=centroid,
            bending_stiffness=np.add.reduce(EI - ES * centroid, axis=-1),
            zeta=zeta,
            zeta_gradient=zeta_gradient,
            shares=shares,
            opening=self.generations.of_growing(zeta, openings),
            mean_strains=strains[0] + _weighted(shares[..., None], openings) + self.state.locked_strains,
            fibres=trials,
            searches={group: trials[group].cracks.search for group in self.cracking},
        )

    def _zeta(self, trials: dict[Fibres, Any], slipless: Slipless | None) -> tuple[Array, Array]:
        """The largest zeta of any body at each station, and its gradient."""
        zeta = np.zeros(self.count)
        gradient = np.zeros(self.shape[1:])
        creep_factor = np.zeros((self.count, 1))  # the instantaneous modulus over that of the step
        for number, (group, cracks) in enumerate(self.cracking.items()):
            trial = trials[group]
            stations = group.layout.stations
            of_body, by_strain, by_curvature = cracks.governing_zeta(trial.cracks, trial.step.tension_modulus)
            if number > 0:
                larger = of_body > zeta[stations]
                stations = stations[larger]
                of_body, by_strain, by_curvature = of_body[larger], by_strain[larger], by_curvature[larger]
                gradient[stations] = 0
            zeta[stations] = of_body
            gradient[:, group.spec.layer][stations] = by_strain
            gradient[:, -1][stations] = by_curvature
            if slipless:
                creep_factor[stations] = trial.step.laws.moduli.tension / trial.step.tension_modulus
        if slipless:
            gradient += creep_factor * np.vecdot(gradient[:, None], slipless.gradient.mT)
        return zeta, gradient

    def linearise(
        self, strains: Array, response: Response, residual: Array, joints: WithinSections | None = None
    ) -> tuple[Array, Array]:
        """The section flexibility f_s in de = f_s ds + e_r, for each state and for the mean strains.

        The layers meet only in the curvature, so with their centroids c the inverse of the tangent is

            f_s = diag(1 / EA_1, ..., 1 / EA_n, 0) + g g' / EI,   g = (-c_1, ..., -c_n, 1).

        For the mean strains, the growth of zeta adds a term:

            f_s = f_I + zeta (f_II - f_I) + (e_II - e_I) (d zeta / d e_I)' f_I.

        While bending reverses, the tension behind a crack depends on e_I too; that is left to the iteration.

        Parameters
        ----------
        strains, response
            The point of linearisation.
        residual : ndarray, (state, station, n + 1)
            The forces r that are applied, less those that the fibres resist with.
        joints : WithinSections, optional

        Returns
        -------
        of_states : ndarray, (state, station, n + 1, n + 2)
        of_mean : ndarray, (station, n + 1, n + 2)
            f_s, with the residual strains e_r = f_s r as one more column.
        """
        size = self.layers + 1
        g = np.empty(self.shape)
        np.negative(response.centroid, out=g[..., :-1])
        g[..., -1] = 1

        # Where next to no stiffness is left, take that with which the residual moves the section by one stride.
        stride = LONGEST_STRIDE + np.abs(strains[..., -1]) * self.height
        on_fibres = joints.left_to_fibres(residual) if joints else residual
        least_EA = np.abs(on_fibres[..., :-1]) / stride[..., None]
        least_EI = np.abs(np.vecdot(g, on_fibres)) * self.height / stride
        EA = np.where(np.abs(response.axial_stiffness) > least_EA, response.axial_stiffness, least_EA)
        EI = np.where(np.abs(response.bending_stiffness) > least_EI, response.bending_stiffness, least_EI)

        of_states: Array = np.empty((*self.shape, size + 1))
        f_s = of_states[FLEXIBILITY]
        np.multiply((g / EI[..., None])[..., None], g[..., None, :], out=f_s)
        # With n + 2 columns, every (n + 3)th entry lies on the diagonal.
        axial_diagonal = of_states.reshape(self.states, self.count, -1)[..., : self.layers * (size + 2) : size + 2]
        axial_diagonal += 1 / EA
        of_states[RESIDUAL] = np.vecdot(f_s, residual[..., None, :])
        if joints:
            of_states = joints.stiffen(of_states)
        if self.states == 1:
            return of_states, of_states[0]
        zeta_by_force = np.vecdot(response.zeta_gradient[:, None], of_states[0].mT)
        return of_states, response.mean_of(of_states) + response.opening[:, :, None] * zeta_by_force[:, None, :]

    def largest(
        self, response: Response, ratio_of: Callable[[Fibres, Any], Array | None], least: float = 0.0
    ) -> LargestRatio:
        """The largest ratio at each station, of those that ``ratio_of(group, trial)`` gives for each group."""
        ratios = np.full((len(self.active), self.count), least)
        for row, (group, trial) in zip(ratios, response.fibres.items(), strict=True):
            ratio = ratio_of(group, trial)
            if ratio is not None:
                row[group.layout.stations] = ratio
        return LargestRatio(ratios.max(axis=0, initial=least), ratios.argmax(axis=0))

    def yield_ratio(self, response: Response) -> LargestRatio:
        """The largest strain over the yield strain at each station, at a crack."""
        return self.largest(response, lambda group, trial: group.yield_ratio(trial))

    def run_through(self, response: Response) -> Searches | None:
        """Let cracks run from one body into another.

        Returns the searches with which equilibrium must be found again, or None if no crack has run on.
        """
        searches: dict[Fibres, CrackSearch] = {}
        for group, cracks in self.cracking.items() if self._composite else ():
            trial = response.fibres[group]
            edge_stress = trial.step.tension_modulus * group.at_crack(trial.free_strain)[cracks.edges]
            reached = cracks.run_through(trial.cracks, edge_stress)
            if reached.any():
                search = response.searches[group]
                searches[group] = search._replace(cracked=search.cracked | reached)
        return {**response.searches, **searches} if searches else None

    def reverses(self, response: Response) -> bool:
        """Whether a response closes a crack and opens one at the far face."""
        return any(
            reverses(group.state.cracks, response.fibres[group].cracks) for group in self.cracking if group.state.cracks
        )

    def commit(self, strains: Array, response: Response) -> None:
        """Accept a response. Where a crack has closed, the mean strains stay as they are although zeta falls."""
        for group, trial in response.fibres.items():
            group.commit(trial)
        uncracked, _, locked_strains, opening_at_closing = self.state
        uncracked = uncracked.copy()
        open_zeta = np.zeros(self.count)
        for group in self.cracking:
            cracks = group.state.cracks
            assert cracks is not None
            stations = group.layout.stations
            uncracked[stations] &= ~(cracks.cracked[0] | cracks.cracked[1])
            open_zeta[stations] = np.maximum(open_zeta[stations], np.maximum(*(cracks.zeta * cracks.open)))
        closed = (open_zeta < response.zeta)[:, None]
        if closed.any():
            locked_strains = np.where(closed, response.mean_strains - strains[0], locked_strains)
            opening_at_closing = np.where(closed, strains[1:] - strains[0], opening_at_closing)
        self.state = SectionsState(uncracked, open_zeta, locked_strains, opening_at_closing)
