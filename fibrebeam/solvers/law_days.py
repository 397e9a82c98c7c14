"""The days on which time steps must end, so that they follow a user's laws however these swing, step or start late.

The codes' laws slow down steadily after each change, as the ordinary steps assume, and ask for no days here.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.curves import evaluate
from fibrebeam.materials.specification import Law, attribute_errors_to
from fibrebeam.materials.time_effects import Compliance, Shrinkage
from fibrebeam.model.member.bodies import exposures_of
from fibrebeam.model.member.member import Member
from fibrebeam.model.schema.entries import Part, Tendon

# These are tuned. The first two are shares of a law's size.
LARGEST_CHANGE = 0.1  # in one step
LARGEST_BEND = 0.003  # away from the straight line through a step
SAMPLE_SPACING = 0.23  # days; a whole number of days is no multiple of it, so that a periodic law shows its swing
MOST_SAMPLES = 400_000
MOST_SINGLE_SAMPLES = 2000  # of a law that is asked for one age at a time
EARLY_SAMPLES = 200  # geometrically spaced from the start
MOST_STEPS = 10_000
SHORTENING = 0.8  # of a step that was too long
DAYS_UNDER_LOAD = np.array([0.0, 10.0, 1000.0])  # after which a compliance shows how it depends on the age at loading
YOUNGEST = 0.1  # days: the least age at which a creep law is asked


class _Course(NamedTuple):
    """A law over time, as shares of its size."""

    law: Law
    days: Array  # (sample,), rising
    values: Array  # (sample, curve)


def relaxes_by_own_law(member: Member) -> bool:
    """Whether anything prestressed has a user's law of relaxation."""
    return any(True for _ in _relaxing(member))


def law_days(member: Member, first_day: float, growth: float) -> Array:
    """The days after `first_day`, in order. From a short step they lengthen by at most the factor `growth`."""
    last_day = member.timeline.stages[-1].day
    days = [np.zeros(0)]
    for course in (*_of_bodies(member, first_day, last_day), *_of_relaxation(member, last_day)):
        days.append(_steps_along(course, growth, member.model.analysis.refine))
    return np.unique(np.concatenate(days))


def _sample_days(start: float, end: float, most: int) -> Array:
    spacing = max(SAMPLE_SPACING, (end - start) / most)
    early = start + np.geomspace(min(YOUNGEST, end - start) / 10, end - start, EARLY_SAMPLES)[:-1]
    return np.unique(np.concatenate([np.arange(start, end, spacing), early, [end]]))


def _over_its_range(values: Array) -> Array:
    return values[:, None] / (np.ptp(values) or 1.0)


def _of_bodies(member: Member, first_day: float, last_day: float) -> Iterator[_Course]:
    """Shrinkage by age, and the compliance by the age at loading, which holds the ageing of the modulus too."""
    for part in dict.fromkeys(min(body.parts) for body in member.bodies.values()):
        behaviour = member.material_of(part).behaviour
        assert behaviour is not None
        cast = member.casting_day(part)
        joins = [member.timeline.during(member.model.parts[other]).start for other in member.bodies[part].parts]
        start = member.timeline.stages[min(joins)].day if min(joins) else first_day
        if last_day <= start:
            continue

        law = behaviour.shrinkage.law
        if not law.is_built_in or law.flags.formula or law.flags.table:
            shrinkage = Shrinkage(behaviour, exposures_of(member, part))
            corners = [cast + age for age in shrinkage.corners if start < cast + age < last_day]
            days = np.union1d(_sample_days(start, last_day, MOST_SAMPLES), corners)
            yield _Course(law, days, _over_its_range(shrinkage.strains(days - cast)))

        law = behaviour.creep.law
        if not law.is_built_in or law.flags.formula:
            _, exposure = exposures_of(member, part)[0]
            built = Compliance(behaviour, exposure, max(start - cast, YOUNGEST)).built
            days = _sample_days(start, last_day, MOST_SAMPLES if law.is_built_in else MOST_SINGLE_SAMPLES)
            t0 = np.maximum(days - cast, YOUNGEST)[:, None] + 0 * DAYS_UNDER_LOAD
            calls = [t0.ravel()] if law.is_built_in else t0  # a user's law may count on one t0 in a call
            values = [evaluate(law, built, ages + np.resize(DAYS_UNDER_LOAD, len(ages)), ages) for ages in calls]
            compliance = np.reshape(values, t0.shape)
            yield _Course(law, days, compliance / np.abs(compliance).max(axis=0))


def _relaxing(member: Member) -> Iterator[tuple[str, float, float]]:
    """The material, the first day and the stress in MPa of all that relaxes by a user's law."""
    model = member.model
    stressed: list[tuple[Part | Tendon, float]] = [(part, part.prestress) for part in model.parts if part.prestress]
    stressed += [(tendon, tendon.force / tendon.area) for tendon in model.tendons]
    for entry, stress in stressed:
        curve = member.materials[entry.material].curve
        if curve and curve.traits.relaxed and not curve.law.is_built_in:
            yield entry.material, member.timeline.first_day(entry), stress


def _of_relaxation(member: Member, last_day: float) -> Iterator[_Course]:
    """The loss at a constant strain."""
    for name, start, stress in dict.fromkeys(_relaxing(member)):
        curve = member.materials[name].curve
        assert curve and curve.traits.relaxed
        if last_day > start:
            days = _sample_days(start, last_day, MOST_SINGLE_SAMPLES)
            losses = [np.zeros(1)]
            with attribute_errors_to(curve.law):
                for length in np.diff(days).tolist():
                    losses.append(np.zeros(1) + curve.traits.relaxed(stress - losses[-1], losses[-1], length))
            yield _Course(curve.law, days, _over_its_range(np.concatenate(losses)))


def _is_one_step(days: Array, values: Array, refine: int) -> bool:
    """Whether a law changes little over these samples, and evenly."""
    change = values[-1] - values[0]
    share = (days - days[0]) / (days[-1] - days[0])
    bend = np.abs(values - values[0] - share[:, None] * change).max()
    return not (exceeds(np.abs(change).max(), LARGEST_CHANGE / refine) or exceeds(bend, LARGEST_BEND / refine**2))


def _steps_along(course: _Course, growth: float, refine: int) -> Array:
    """The ends of the longest steps that follow a law, of which each spans at least two neighbouring samples."""
    days = course.days
    ends = [0]
    length = np.inf
    while ends[-1] < len(days) - 1:
        start = ends[-1]
        end = max(int(np.searchsorted(days, days[start] + length, "right")) - 1, start + 1)
        while end > start + 1 and not _is_one_step(days[start : end + 1], course.values[start : end + 1], refine):
            end = start + max(int(SHORTENING * (end - start)), 1)
        taken = days[end] - days[start]
        was_cut = end + 1 < len(days) and days[end + 1] <= days[start] + length
        length = growth * (taken if was_cut else length)
        ends.append(end)
        if len(ends) > MOST_STEPS * refine:
            warn(
                f"{course.law.title} swings too fast for {MOST_STEPS * refine} time steps, which jump over it; "
                "leave out its quickest swings, or shorten the time"
            )
            return np.zeros(0)
    return days[ends[1:-1]]
