"""What a part's creep and shrinkage laws give by a day, as plain values that a reader can check by hand."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.materials.context import Exposure
from fibrebeam.materials.time_effects import Compliance, Shrinkage
from fibrebeam.model.member.bodies import exposures_of
from fibrebeam.model.member.member import Member

_YOUNGEST = 0.1  # days; the age assumed for a part that acts from its casting day, when it has no modulus yet


class LongTermValues(NamedTuple):
    """Of one part that can crack, creep or shrink.

    Attributes
    ----------
    notional_sizes : list of (float, float)
        The day from which each notional size holds, and that size in mm. The first day is that of casting.
    age_at_loading : float
        t0 in days, the age at which the part first carries load.
    modulus_at_loading : float
        E(t0) = 1 / J(t0, t0) in MPa.
    creep_coefficient : float
        phi(t, t0) = (J(t, t0) - J(t0, t0)) E, with E at 28 days, for the notional size at t0. It is linear creep,
        scaled to any typed `final` value.
    shrinkage_strain : float
        The free strain from casting to t. Shortening is negative.
    """

    notional_sizes: list[tuple[float, float]]
    age_at_loading: float
    modulus_at_loading: float
    creep_coefficient: float
    shrinkage_strain: float


def long_term_values(member: Member, part: int, day: float) -> LongTermValues:
    """The values of a part of `member.bodies` on a day of the member's timeline, or at t0 if that is later."""
    behaviour = member.material_of(part).behaviour
    assert behaviour is not None
    exposures = exposures_of(member, part)
    cast = member.casting_day(part)
    t0 = max(member.timeline.first_day(member.model.parts[part]) - cast, _YOUNGEST)
    t = max(day - cast, t0)

    compliance = Compliance(behaviour, _exposure_at(exposures, t0), t0)
    elastic, total = compliance(np.array([t0, t]), t0)
    modulus, _ = compliance.at(t0)
    return LongTermValues(
        notional_sizes=[(cast + age, exposure.notional_size) for age, exposure in exposures],
        age_at_loading=t0,
        modulus_at_loading=modulus,
        creep_coefficient=float(total - elastic) * compliance.scale * behaviour.E,
        shrinkage_strain=Shrinkage(behaviour, exposures)(t),
    )


def _exposure_at(exposures: list[tuple[float, Exposure]], age: float) -> Exposure:
    """The last of these (age, exposure) that has begun; the first begins at casting."""
    return [exposure for start, exposure in exposures if start <= age][-1]
