"""What all hand methods start from, under one pattern of the variable loads, and the form of their answers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fibrebeam.checks.hand.beam import Beam
from fibrebeam.checks.hand.effective_modulus import Ageing, Curvatures
from fibrebeam.checks.hand.moments import Moments
from fibrebeam.checks.hand.report import NotApplicable
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.member.member import Member

T = TypeVar("T")

UNPROPPED_SHARE = 0.2  # of the final moment: first parts that carry more on their own count as unpropped; assumed
NOTICEABLE_SHRINKAGE = -1e-5  # a method that leaves out less than this is still within its range; assumed


class Answer(NamedTuple):
    """A method's value, and each reason why the span is outside the method's range."""

    value: float
    out_of_range: list[str]


def reasons(*conditions: tuple[Any, str]) -> list[str]:
    """From pairs of a condition and a reason, the reasons whose condition holds."""
    return [reason for holds, reason in conditions if holds]


def outside(value: float, least: float, greatest: float) -> bool:
    """Whether a value lies beyond either end of a range by more than rounding."""
    return bool(exceeds(least, value) or exceeds(value, greatest))


@dataclass(frozen=True, eq=False)
class Calculation:
    """A member's grid, linear moments, creep and shrinkage, and sections."""

    beam: Beam
    moments: Moments
    ageing: Ageing
    curvatures: Curvatures
    _results: dict[object, Any] = field(default_factory=dict)

    @property
    def member(self) -> Member:
        """The member that is calculated."""
        return self.beam.member

    def once(self, work: Callable[[Calculation], T]) -> T:
        """Do some work on the whole member, and keep its result for the other spans."""
        if work not in self._results:
            self._results[work] = work(self)
        return self._results[work]

    @cached_property
    def stress_ratio(self) -> Array:
        """`Curvatures.stress_ratio` under the linear moments: above 1 where a face has cracked."""
        return self.curvatures.stress_ratio(self.moments)

    def is_unpropped(self, span: int) -> bool:
        """Whether the first parts carry much of the moment before the others join."""
        peak_of_period = np.abs(self.moments.lasting[:, span]).max(axis=1)
        return bool(exceeds(peak_of_period[:-1].max(initial=0), UNPROPPED_SHARE * peak_of_period[-1]))

    def redistribution(self, curvature_with: Callable[[Array], Array]) -> Array:
        """The moments to add to the linear ones so that these curvatures fit the supports; see `Beam.compatible`."""
        return self.beam.compatible(curvature_with, self.moments.curvature, np.abs(self.moments.rare).max())


Estimator = Callable[[Calculation, int], Answer]  # gives the final sag in mm of the span of that number


def finite_sag(sags: Array, span: int) -> float:
    """The sag of one span. A section with no stiffness leaves none, which raises `NotApplicable`."""
    if not np.isfinite(sags[span]):
        raise NotApplicable("by this method the member cracks where no bars hold it")
    return float(sags[span])
