"""The questions that are asked of a section: their arguments, and the summary of all answers."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.errors import ModelError, collect_warnings, warn
from fibrebeam.common.notation import split_quantity
from fibrebeam.common.rounding import exceeds
from fibrebeam.results.section import Interaction, MomentCurvature, SectionProperties, SectionState, SectionSummary
from fibrebeam.solvers.section.cracking import CRACKED_AT_REST, cracking_moment, cracks_under
from fibrebeam.solvers.section.cut import STANDARD_AGE, Cut, Source, argument, model_of
from fibrebeam.solvers.section.elastic import properties_of
from fibrebeam.solvers.section.equilibrium import Equilibrium
from fibrebeam.solvers.section.moment_curvature import moment_curvature
from fibrebeam.solvers.section.planes import LARGEST_STRAIN
from fibrebeam.solvers.section.resistance import interaction, resistance
from fibrebeam.solvers.section.states import state_of
from fibrebeam.solvers.section.strain_limits import StrainLimits
from fibrebeam.solvers.section.variants import Tension, Variants

Quantity = float | str

FEWEST_POINTS = 5  # the four marks of a curve, and one point more
MOST_POINTS = 1000  # assumed: all are in memory at once
SUSPECT_FORCE = 1e4  # assumed: a bare force or moment below this was most likely meant in kN or kNm
SUSPECT_PLACE = 0.002  # assumed: an x below this share of the length was most likely meant in metres
_SIDES = {"sagging": False, "hogging": True}
_OF_A_MEMBER = ("self-weight", "support", "span")  # a model's warnings with these words do not concern a section


class Section:
    """A cross-section on its own, with the fibres and laws of the member.

    Forces may be texts with units. Tension and sagging are positive, and moments are about the depth `axis`.
    The section has no history: no creep, no shrinkage, no stress locked in by stages, and no slip.

    Parameters
    ----------
    model : Model, path or dict
        A model or a model file; or a file or dictionary with only `materials` and `parts`.
    x : float or str, optional
        The place, in mm from the left end or as a text like "6 m". By default the middle of the longest span, or its
        root if that is a cantilever. Where the section changes, that to the right is meant.
    stage : str, optional
        The section has this stage's parts, each as old as it then is. By default it has those of the last stage, with
        the concrete's 28-day values.
    age : float or str, optional
        One age for every concrete instead, in days or as a text with a unit.
    losses : float or str
        The share of the prestress that time has taken, like 0.15 or "15 %".

    Attributes
    ----------
    model : Model
        The model. One with no spans has been given a stand-in span.
    x : float or None
        The place, in mm from the left end. None if the model has no spans.
    axis : float
        The depth about which moments are taken and at which the axial force acts, in mm below the model's datum.

    Raises
    ------
    ModelError
        If the model or an argument is refused.
    """

    def __init__(
        self,
        model: Source,
        *,
        x: Quantity | None = None,
        stage: str | None = None,
        age: Quantity | None = None,
        losses: Quantity = 0.0,
    ) -> None:
        self.model, has_spans = model_of(model)
        if x is not None and not has_spans:
            raise ModelError.at(("x",), "a section with no spans is the same everywhere; leave this out")
        self._cut = Cut.of(self.model, x, stage, age, losses)
        self.x = self._cut.x if has_spans else None
        self.axis = self._cut.member.axis
        self._variants = Variants(self._cut)

    def properties(self, *, creep: float = 0.0) -> SectionProperties:
        """The area, centroid, inertia and stiffness of the linear section, uncracked and cracked.

        Parameters
        ----------
        creep : float
            A creep coefficient from 0 to 100. Concrete has the effective modulus E / (1 + creep).

        Returns
        -------
        SectionProperties
            In N and mm, transformed to the modulus of the largest concrete part.
        """
        creep = argument("creep", creep, "number")
        if not 0 <= creep <= 100:
            raise ModelError.at(("creep",), "is a creep coefficient; give a number from 0 to 100")
        section = self._variants.with_tension("none")
        return properties_of(section.transformed.crept(creep), top=section.top, bottom=section.bottom)

    def cracking_moment(self, axial: Quantity = 0.0, *, hogging: bool = False) -> float | None:
        """The moment at which the linear section first reaches its tensile strength, prestress included.

        Parameters
        ----------
        axial : float or str
            Axial force in N, or a text like "-200 kN". Tension is positive.
        hogging : bool
            Put the top face in tension.

        Returns
        -------
        float or None
            In N mm about `axis`, sagging positive. None if the moment stretches no concrete. If the section cracks with
            no moment at all, the sign is the opposite one, and there is a warning.
        """
        sign = _sign(hogging)
        section = self._variants.with_tension("none")
        moment = cracking_moment(section, argument("axial", axial, "force"), sign)
        if moment is not None and sign * moment < 0:
            warn(CRACKED_AT_REST)  # from here, so that Python names the caller's line
        return moment

    def stresses(self, moment: Quantity, axial: Quantity = 0.0, *, cracked: bool | None = None) -> SectionState:
        """The state under a moment and an axial force.

        Parameters
        ----------
        moment : float or str
            In N mm about `axis`, or a text like "180 kNm". Sagging is positive.
        axial : float or str
            Axial force in N, or a text like "-200 kN". Tension is positive.
        cracked : bool, optional
            True gives the concrete no tension, and False a linear one. By default the state is that at a crack if the
            forces crack the concrete.

        Returns
        -------
        SectionState
            The curvature, the neutral axis, and each part's force, stresses and strains.

        Raises
        ------
        ModelError
            If the section cannot carry the forces. The message gives its limits.
        """
        moment = argument("moment", moment, "moment")
        axial = argument("axial", axial, "force")
        self._warn_of_stress_block()
        section = self._variants.with_tension(self._tension_under(moment, axial, cracked))
        with np.errstate(all="ignore"):
            solver = Equilibrium(section, StrainLimits(section, LARGEST_STRAIN))
            plane, balanced = solver.under(np.array([moment]), axial)
        if not balanced.all():
            least = self.resistance(axial, hogging=True).moment / 1e6
            most = self.resistance(axial).moment / 1e6
            raise ModelError.at(
                ("moment",),
                f"no equilibrium exists under {moment / 1e6:.6g} kNm; with this axial force the section resists "
                f"{round(least, 2) + 0:.6g} to {round(most, 2) + 0:.6g} kNm",
            )
        return state_of(section, plane)

    def resistance(self, axial: Quantity = 0.0, *, hogging: bool = False) -> SectionState:
        """The state of the largest moment, with no tension in the concrete.

        Parameters
        ----------
        axial : float or str
            Axial force in N, or a text like "-200 kN". Tension is positive.
        hogging : bool
            Put the top face in tension.

        Returns
        -------
        SectionState
            `moment` is in N mm about `axis`, sagging positive. `cause` ("crushing", "rupture", ...) and `part` say what
            governs.

        Raises
        ------
        ModelError
            If the axial force is beyond the section's strength, or a linear law leaves it without one.
        """
        axial = argument("axial", axial, "force")
        with np.errstate(all="ignore"):
            return resistance(self._variants, axial, _sign(hogging))

    def moment_curvature(self, axial: Quantity = 0.0, *, hogging: bool = False, points: int = 100) -> MomentCurvature:
        """The curve from no moment to the first strain limit, under a constant axial force.

        Parameters
        ----------
        axial : float or str
            Axial force in N, or a text like "-200 kN". Tension is positive.
        hogging : bool
            Put the top face in tension.
        points : int
            From 5 to 1000. First yield, the peak and the end are among them, and do not move with their number.

        Returns
        -------
        MomentCurvature
            Moments in N mm about `axis` and curvatures in 1/mm, sagging positive, each of shape (point,).

        Raises
        ------
        ModelError
            If the axial force is beyond the section's strength, or a linear law leaves it without one.
        """
        axial = argument("axial", axial, "force")
        _check_points(points)
        self._warn_of_stress_block()
        with np.errstate(all="ignore"):
            return moment_curvature(self._variants, axial, _sign(hogging), points)

    def interaction(self, *, points: int = 41) -> Interaction:
        """The resistance in sagging and in hogging, from the greatest compression to the greatest tension.

        Parameters
        ----------
        points : int
            The number of evenly spaced axial forces, from 5 to 1000.

        Returns
        -------
        Interaction
            Axial forces in N, tension positive, and moments in N mm about `axis`, sagging positive.

        Raises
        ------
        ModelError
            If a linear law leaves the section without a strength.
        """
        _check_points(points)
        with np.errstate(all="ignore"):
            return interaction(self._variants, points)

    def summary(self, moment: Quantity | None = None, axial: Quantity = 0.0) -> SectionSummary:
        """All the other answers at once, in sagging and in hogging, with the assumptions and the warnings.

        Parameters
        ----------
        moment : float or str, optional
            For the stresses: in N mm about `axis`, or a text like "180 kNm". Sagging is positive.
        axial : float or str
            Axial force in N, or a text like "-200 kN". Tension is positive.

        Returns
        -------
        SectionSummary
            Forces that the section cannot carry raise no error: `status` and `message` say so.
        """
        resistances = {}
        curves = {}
        diagram = None
        stresses = None
        status = "completed"
        messages = []
        behaviours = [material.behaviour for material in self._cut.member.materials.values() if material.behaviour]
        has_curves = not any(behaviour.compression.law.flags.stress_block for behaviour in behaviours)
        with collect_warnings() as warnings:
            warnings += [text for text in self._cut.member.warnings if not any(word in text for word in _OF_A_MEMBER)]
            _warn_of_bare_place(self._cut)
            axial = _read_force("axial", axial, "force", bare_unit="N", likely_unit="kN")
            if moment is not None:
                moment = _read_force("moment", moment, "moment", bare_unit="N mm", likely_unit="kNm")
            cracking = {side: self.cracking_moment(axial, hogging=hogging) for side, hogging in _SIDES.items()}
            try:
                diagram = self.interaction()
                for side, hogging in _SIDES.items():
                    resistances[side] = self.resistance(axial, hogging=hogging)
                    if has_curves:
                        curves[side] = self.moment_curvature(axial, hogging=hogging)
            except ModelError as error:
                problem = error.problems[0]
                if problem.place == ("axial",):
                    status = "capacity-reached"
                elif problem.place != ("materials",):  # a section with no strength still has stresses
                    raise
                messages.append(problem.message)
            if moment is not None and status == "completed":
                try:
                    stresses = self.stresses(moment, axial)
                except ModelError as error:
                    status = "capacity-reached"
                    messages.append(error.problems[0].message)
        return SectionSummary(
            title=self.model.title,
            x=self.x,
            axis=self.axis,
            axial=axial,
            status=status,
            message="; ".join(messages),
            properties=self.properties(),
            cracking_moments=cracking,
            resistances=resistances,
            curves=curves,
            interaction=diagram,
            stresses=stresses,
            assumptions=_assumptions(self._cut),
            warnings=warnings,
        )

    def _tension_under(self, moment: float, axial: float, cracked: bool | None) -> Tension:
        """The tension laws for `stresses`. Unless `cracked` says otherwise, a concrete typed as linear never cracks."""
        if cracked is not None:
            return "none" if cracked else "linear"
        if not cracks_under(self._variants.with_tension("none"), moment, axial):
            return "as typed"
        return "at a crack" if self._variants.has_linear_tension else "none"

    def _warn_of_stress_block(self) -> None:
        if self._variants.has_stress_block:
            warn("a stress block holds only at the resistance; for lesser moments choose another compression law")


def _sign(hogging: bool) -> int:
    return -1 if hogging else 1


def _check_points(points: int) -> None:
    if not isinstance(points, int | np.integer) or not FEWEST_POINTS <= points <= MOST_POINTS:
        raise ModelError.at(("points",), f"must be a whole number from {FEWEST_POINTS} to {MOST_POINTS}")


def _read_force(name: str, typed: Quantity, kind: str, *, bare_unit: str, likely_unit: str) -> float:
    """A force or a moment, with a warning if it is small and has no unit."""
    value = argument(name, typed, kind)
    if 0 < abs(value) < SUSPECT_FORCE:
        has_unit = isinstance(typed, str) and split_quantity(typed)[1]
        if not has_unit:
            warn(f'a bare {name} of {value:g} is in {bare_unit}; write "{value:g} {likely_unit}" if that is meant')
    return value


def _warn_of_bare_place(cut: Cut) -> None:
    if cut.x > 0 and exceeds(SUSPECT_PLACE * cut.member.length, cut.x):
        warn(f'the section is {cut.x:g} mm from the left end; write "{cut.x:g} m" if metres are meant')


def _assumptions(cut: Cut) -> list[str]:
    """The sentences of a summary on what its numbers rest on."""
    member = cut.member
    model = member.model
    sentences = [f"Moments are about a depth of {member.axis:.1f} mm; tension and sagging are positive."]
    concretes = [material.behaviour.properties for material in member.materials.values() if material.behaviour]
    values = sorted({concrete.values for concrete in concretes if concrete})
    if values:
        when = f"at {cut.age or STANDARD_AGE:g} days" if cut.day is None else f"on day {cut.day:g}"
        cure = "" if values == ["design"] else ' For a design resistance, give the materials values = "design".'
        sentences.append(f"The concrete has {' and '.join(values)} values {when}, with no creep or shrinkage.{cure}")
    if any(0 < member.timeline.during(part).start <= cut.stage for part in model.parts):
        sentences.append("All parts start free of stress; what the stages lock in is left out.")
    if model.tendons or any(part.prestress for part in model.parts):
        lost = f"has lost {cut.losses:.0%} with time" if cut.losses else "has no losses with time; give `losses`"
        sentences.append(f"The prestress {lost}. An unbonded tendon gains no force.")
    if member.layers.outer is not None:
        sentences.append("Hauf's widths are meant for deflections; a design resistance needs the code's width.")
    return sentences
