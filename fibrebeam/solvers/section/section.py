"""The questions that are asked of a section."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, warn
from fibrebeam.fem.fibre_layout import STRIPS
from fibrebeam.results.section import (
    ElasticProperties,
    Interaction,
    MomentCurvature,
    SectionProperties,
    SectionState,
    SectionSummary,
)
from fibrebeam.solvers.section.cracking import cracking_conditions
from fibrebeam.solvers.section.cut import Cut, Source, argument, model_of
from fibrebeam.solvers.section.elastic import Transformed
from fibrebeam.solvers.section.equilibrium import Equilibrium, Found
from fibrebeam.solvers.section.planes import LARGEST_STRAIN, FibreSection, Planes
from fibrebeam.solvers.section.states import face_strains, state_of
from fibrebeam.solvers.section.strain_limits import BLOCK, NO_LIMIT, YIELD, StrainLimits
from fibrebeam.solvers.section.summary import summary_of

Quantity = float | str
FINE, MEDIUM = 20, 12  # times the member's number of strips: for one state, and for an interaction
ZONE_STRIPS = 6  # the least number in the last compression zone, for the points of a curve
PLASTIC_STRAIN = 0.05  # where a section ends if no material limits it
MOST_POINTS = 1000


class Section:
    """A cross-section of a model or a model file; or a file or dictionary with only `materials` and `parts`.

    `x` defaults to the middle of the longest span. With a `stage`, the section has that stage's parts, each as old as
    it then is; without one, those of the last stage and the concrete's 28-day values. `age` gives every concrete that
    age instead. `losses` is the share of the prestress that time has taken.

    Forces may be texts with units. Tension and sagging are positive, and moments are about the depth `axis`.
    The section has no history: no creep, no shrinkage, no stress locked in by stages, and no slip.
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
        self._cut = cut = Cut.of(self.model, x, stage, age, losses)
        self.x, self.axis = cut.x if has_spans else None, cut.member.axis
        present = {
            piece.part for piece in cut.member.section_at(cut.near).pieces if cut.member.acts(piece.part, cut.stage)
        }
        materials = {self.model.parts[part].material: cut.member.material_of(part) for part in present}
        self._concretes = {name: own.behaviour for name, own in materials.items() if own.behaviour and own.is_concrete}
        self._built: dict[object, FibreSection] = {}

    def _fibres(self, tension: str, count: int = 1, fineness: int = FINE) -> FibreSection:
        """With this tension law for every concrete; or "own", or "at a crack", which drops only tension stiffening."""
        laws = {
            name: "none" if tension == "at a crack" else tension
            for name, own in self._concretes.items()
            if tension != "own" and (tension != "at a crack" or own.tension.law.flags.uses_zeta)
        }
        laws = {name: law for name, law in laws.items() if law != self._concretes[name].tension.law.name}
        key = (*sorted(laws.items()), count, fineness := max(fineness, self.model.analysis.refine))
        if key not in self._built:
            self._built[key] = FibreSection(self._cut, laws, fineness, count)
        return self._built[key]

    def properties(self, *, creep: float = 0.0) -> SectionProperties:
        """Of the linear section, whole and cracked. With a creep coefficient, concrete has E / (1 + creep)."""
        if not 0 <= (creep := argument("creep", creep, "number")) <= 100:
            raise ModelError.at(("creep",), "is a creep coefficient; give a number from 0 to 100")
        section = self._fibres("none")
        whole = section.transformed.crept(creep)
        main = np.bincount(whole.owner, whole.area * (whole.concrete if whole.concrete.any() else 1)).argmax()
        modulus = float(whole.modulus[whole.owner == main][0])

        def told(own: Transformed) -> ElasticProperties:
            axial, centroid, bending = own.stiffness
            return ElasticProperties(axial / modulus, centroid, bending / modulus, axial, bending)

        cracked = (told(whole.cracked(hogging)) for hogging in (False, True))
        stiff = (own if own.bending_stiffness > 1e-9 * whole.stiffness.bending else None for own in cracked)
        return SectionProperties(modulus, section.top, section.bottom, told(whole), *stiff)

    def cracking_moment(self, axial: Quantity = 0.0, *, hogging: bool = False) -> float | None:
        """The moment at which the linear section first reaches its tensile strength; None if it never does."""
        sign = -1 if hogging else 1
        at_rest, growth = cracking_conditions(self._fibres("none"), argument("axial", axial, "force"))
        rising = sign * growth > 1e-9 * np.abs(growth).max(initial=0)
        if not rising.any():
            return None
        moment = sign * float(((1 - at_rest[rising]) / np.abs(growth[rising])).min())
        if sign * moment < 0:
            warn("the axial force and the prestress crack the section with no moment at all")
        return moment

    def stresses(self, moment: Quantity, axial: Quantity = 0.0, *, cracked: bool | None = None) -> SectionState:
        """Under these forces, and at a crack if they crack the concrete. `cracked` forces either state."""
        moment, axial = argument("moment", moment, "moment"), argument("axial", axial, "force")
        self._warn_of_blocks()
        if cracked is None:
            at_rest, growth = cracking_conditions(self._fibres("none"), axial)
            stays_whole = any(own.tension.law.name == "linear" for own in self._concretes.values())
            beyond = "at a crack" if stays_whole else "none"
            section = self._fibres(beyond if (at_rest + growth * moment > 1).any() else "own")
        else:
            section = self._fibres("none" if cracked else "linear")
        with np.errstate(all="ignore"):
            found = Equilibrium(section, StrainLimits(section, LARGEST_STRAIN)).under(np.array([moment]), axial)
        if not found.valid.all():
            least, most = (self.resistance(axial, hogging=hogging).moment / 1e6 for hogging in (True, False))
            raise ModelError.at(
                ("moment",),
                f"no equilibrium exists under {moment / 1e6:.6g} kNm; with this axial force the section resists "
                f"{round(least, 2) + 0:.6g} to {round(most, 2) + 0:.6g} kNm",
            )
        return state_of(section, found.planes)

    def resistance(self, axial: Quantity = 0.0, *, hogging: bool = False) -> SectionState:
        """The state of the largest moment, with no tension in the concrete. `cause` and `part` say what governs."""
        axial, sign = argument("axial", axial, "force"), -1 if hogging else 1
        with np.errstate(all="ignore"):
            solver, end = self._end(self._fibres("none"), axial, sign)
            return self._named(solver, solver.peak(end, axial, sign).planes)

    def moment_curvature(self, axial: Quantity = 0.0, *, hogging: bool = False, points: int = 100) -> MomentCurvature:
        """From no moment to the first strain limit. First yield, the peak and the end are among the points."""
        axial, sign = argument("axial", axial, "force"), -1 if hogging else 1
        _check_points(points)
        self._warn_of_blocks()
        with np.errstate(all="ignore"):
            return self._curve(axial, sign, points)

    def interaction(self, *, points: int = 41) -> Interaction:
        """The resistance in sagging and in hogging at evenly spaced axial forces."""
        _check_points(points)
        with np.errstate(all="ignore"):
            single, section = self._fibres("none"), self._fibres("none", points - 2, MEDIUM)
            pressed, pulled = Equilibrium(single, StrainLimits(single, PLASTIC_STRAIN)).axial_ends()
            for end in (pressed, pulled):
                _require_strength(
                    StrainLimits(single, PLASTIC_STRAIN), end, end.axial_stiffness * end.strain, end.axial
                )
            axial = np.linspace(pressed.axial[0], pulled.axial[0], points)
            moments = []
            for sign in (1, -1):
                solver, ends = self._end(section, axial[1:-1], sign)
                peaks = _certain(solver.peak(ends, axial[1:-1], sign))
                moments.append(np.concatenate([pressed.moment, peaks.moment, pulled.moment]))
        return Interaction(axial, *moments)

    def summary(self, moment: Quantity | None = None, axial: Quantity = 0.0) -> SectionSummary:
        """All of the above at once, in sagging and in hogging, with the assumptions and the warnings."""
        return summary_of(self, self._cut, moment, axial)

    def _warn_of_blocks(self) -> None:
        if any(own.compression.law.name == BLOCK for own in self._concretes.values()):
            warn("a stress block holds only at the resistance; for lesser moments choose another compression law")

    def _end(
        self, section: FibreSection, axial: Array | float, sign: int, exact: bool = False
    ) -> tuple[Equilibrium, Found]:
        """The end of the curve, and the solver within whose limits it lies."""
        if self.model.joints:
            warn("a section on its own has full interaction; slip or too few connectors would lower its resistance")
        solver = Equilibrium(section, StrainLimits(section, LARGEST_STRAIN))
        end = solver.at_limit(axial, sign)
        plain = end.valid.all() and np.abs(end.planes.moment).min() > 1e4 * section.tolerance * section.height
        if section.count == 1 and not plain and (bare := self._axial_end(solver, float(axial))):
            return solver, bare
        end = solver.last(end, axial, sign, exact)
        usage = solver.limits.usage(end.planes.strain, end.planes.curvature)
        unlimited = np.array([own.cause == NO_LIMIT for own in solver.limits.all])[usage.argmax(axis=0)]
        if unlimited.any():
            nearer = Equilibrium(section, StrainLimits(section, PLASTIC_STRAIN))
            end = nearer.last(nearer.at_limit(axial, sign), axial, sign, exact).where(unlimited, end)
            planes = end.planes
            _require_strength(
                nearer.limits, planes, unlimited * planes.bending_stiffness * planes.curvature, planes.moment
            )
            solver = nearer if unlimited.all() else solver
        _certain(end)
        return solver, end

    def _axial_end(self, solver: Equilibrium, axial: float) -> Found | None:
        """The plane with no curvature, if the axial force alone uses up the section. More than that is refused."""
        pressed, pulled = solver.axial_ends()
        least, most, slack = pressed.axial[0], pulled.axial[0], solver.section.tolerance
        if not least - slack <= axial <= most + slack:
            raise ModelError.at(
                ("axial",),
                f"the section cannot carry {axial / 1e3:.6g} kN; it resists {least / 1e3:.6g} to {most / 1e3:.6g} kN, "
                "with tension positive",
            )
        if least + slack < axial < most - slack:
            return None
        if abs(most) <= slack and abs(axial) <= slack:
            pulled = solver.section.respond(np.zeros(1), np.zeros(1))
        return Found(pressed if axial <= least + slack else pulled, np.array([True]))

    def _named(self, solver: Equilibrium, plane: Planes) -> SectionState:
        usage = solver.limits.usage(plane.strain, plane.curvature)[:, 0]
        limit = solver.limits.all[int(usage.argmax())]
        if usage.max() > 1 - 1e-6:
            return state_of(solver.section, plane, limit.cause, limit.part)
        if usage.max() == 0:
            return state_of(solver.section, plane, "no reinforcement")
        crushing = [
            (share, own.part) for share, own in zip(usage, solver.limits.all, strict=True) if own.cause == "crushing"
        ]
        return state_of(solver.section, plane, "softening", max(crushing)[1] if crushing else None)

    def _curve(self, axial: float, sign: int, points: int) -> MomentCurvature:
        single = self._fibres("at a crack")
        solver, end = self._end(single, axial, sign, exact=True)
        peak = solver.peak(end, axial, sign).planes
        before_yield = Equilibrium(single, StrainLimits(single, LARGEST_STRAIN, yielding=True))
        yielded = before_yield.at_limit(axial, sign)
        first_yield = self._named(before_yield, yielded.planes) if yielded.valid.all() else None
        marks = [peak, end.planes]
        if first_yield and first_yield.cause == YIELD and abs(first_yield.curvature) < abs(end.planes.curvature[0]):
            marks.insert(0, yielded.planes)
        else:
            first_yield = None
        start = single.respond(np.zeros(1), np.zeros(1))
        if abs(start.axial[0] - axial) > single.tolerance:
            unbent = solver.under(np.zeros(1), axial)
            usable = unbent.valid & (sign * (peak.curvature - unbent.planes.curvature) > 0)
            start = unbent.planes if usable.all() else _certain(solver.at_curvature(np.zeros(1), axial, start))
        last, cracking = self._named(solver, end.planes), self.cracking_moment(axial, hogging=sign < 0)
        zone = min(max((last.compression_depth or 0) / single.height, 1e-3), 0.5)
        fineness = min(math.ceil(ZONE_STRIPS * math.pi / math.acos(1 - 2 * zone) / STRIPS), FINE)
        for own in (fineness, FINE):  # just before the end, coarse strips may find no plane within the limits
            found = _between(
                Equilibrium(self._fibres("at a crack", points, own), solver.limits), axial, [start, *marks]
            )
            if found.valid.all():
                break
        planes = _certain(found)
        reinforced = zone < 0.5 < (last.effective_depth or single.height) / single.height
        if cracking is not None and reinforced and sign * cracking > sign * peak.moment[0]:
            side = "sagging" if sign > 0 else "hogging"
            warn(f"in {side} the cracking moment exceeds the resistance, so the section would fail without warning")
        return MomentCurvature(
            axial,
            planes.moment,
            planes.curvature,
            self._mean_curvature(planes, axial, sign, fineness),
            *face_strains(single, planes),
            cracking,
            first_yield,
            last if peak is end.planes else self._named(solver, peak),
            last,
        )

    def _mean_curvature(self, at_crack: Planes, axial: float, sign: int, fineness: int) -> Array:
        """The uncracked section under the same forces, mixed in by the tension law's zeta for a first loading."""
        if not any(own.tension.law.flags.uses_zeta for own in self._concretes.values()):
            return at_crack.curvature
        section = self._fibres("own", len(at_crack.moment), fineness)
        whole, exists = Equilibrium(section, StrainLimits(section, LARGEST_STRAIN)).under(at_crack.moment, axial)
        zeta, peak = np.where(exists, whole.zeta, 1.0), int(np.argmax(sign * at_crack.moment))
        zeta[peak:] = zeta[peak]
        mean = whole.curvature + zeta * (at_crack.curvature - whole.curvature)
        return np.where(exists, mean, at_crack.curvature)


def _between(solver: Equilibrium, axial: float, marks: list[Planes]) -> Found:
    """Planes from the first mark to the last, closer together at the start, with each mark in place of its nearest."""
    known = Planes(*map(np.concatenate, zip(*marks, strict=True)))
    count, first, reach = solver.section.count, known.curvature[0], known.curvature[-1] - known.curvature[0]
    if reach == 0:
        return Found(known.pick([0] * count), np.ones(count, dtype=bool))
    at, order = np.unique(np.clip((known.curvature - first) / reach, 0, 1), return_index=True)
    places = np.round(np.sqrt(at) * (count - 1)).astype(int)
    for number in range(1, len(at) - 1):
        places[number] = min(max(places[number], places[number - 1] + 1), count - len(at) + number)
    shares = np.interp(np.arange(count), places, np.sqrt(at)) ** 2
    found = solver.at_curvature(first + shares * reach, axial, np.interp(shares, at, known.strain[order]))
    chosen = np.full(count, -1)
    chosen[places] = order
    return Found(known.pick(chosen), chosen >= 0).where(chosen >= 0, found)


def _certain(found: Found) -> Planes:
    if not found.valid.all():
        raise ModelError("no equilibrium was found for this section; check its laws for a jump or a steep fall")
    return found.planes


def _require_strength(limits: StrainLimits, planes: Planes, growth: Array, force: Array) -> None:
    """Refuse a section whose force still grows where no material limits it."""
    governing = limits.usage(planes.strain, planes.curvature).argmax(axis=0)
    unlimited = np.array([own.cause == NO_LIMIT for own in limits.all])[governing]
    if (unlimited & (np.abs(growth) > 0.2 * np.abs(force) + 1e3)).any():
        raise ModelError.at(("materials",), "a linear law leaves this section without a strength; give each law one")


def _check_points(points: int) -> None:
    if not isinstance(points, int | np.integer) or not 5 <= points <= MOST_POINTS:
        raise ModelError.at(("points",), f"must be a whole number from 5 to {MOST_POINTS}")
