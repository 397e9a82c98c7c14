"""How near each place is to cracking, yielding and failing: ratios that reach 1 at each of these events."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.sections import LargestRatio
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.structure import Structure

AT_LIMIT = 0.003  # tuned: a limit counts as reached within this share of it
_FAR_FROM_CRACKING = -1e3  # the cracking ratio where nothing can crack; that of compressed concrete is negative too


class EventRatios(NamedTuple):
    """The ratios of one trial."""

    cracking: LargestRatio  # stress over that at which cracks form
    yielding: LargestRatio  # strain over the yield strain
    strain: LargestRatio  # strain over its limit
    slip: Array  # (joint, node): slip over its limit

    @property
    def utilisation(self) -> float:
        """The largest share of a strain or slip limit."""
        return float(max(self.strain.ratio.max(), self.slip.max(initial=0)))


def _slip_ratios(structure: Structure, trial: Trial) -> Array:
    ratios = np.zeros((len(structure.joints), len(structure.mesh.nodes)))
    for row, joint, joint_trial in zip(ratios, structure.joints, trial.joints, strict=True):
        ratio = joint.springs.limit_ratio(joint_trial.springs)
        if ratio is not None:
            row[:] = ratio
    return ratios


def event_ratios(structure: Structure, trial: Trial) -> EventRatios:
    """All the ratios of a trial."""
    sections = structure.sections
    response = trial.response
    return EventRatios(
        cracking=sections.largest(response, lambda group, fibres: group.cracking_ratio(fibres), _FAR_FROM_CRACKING),
        yielding=sections.yield_ratio(response),
        strain=sections.largest(response, lambda group, fibres: group.limit_ratio(fibres)),
        slip=_slip_ratios(structure, trial),
    )


def utilisation(structure: Structure, trial: Trial) -> float:
    """`EventRatios.utilisation` alone, which every step asks for."""
    ratios = [group.limit_ratio(fibres) for group, fibres in trial.response.fibres.items()]
    if structure.joints:
        ratios.append(_slip_ratios(structure, trial))
    return max((float(ratio.max()) for ratio in ratios if ratio is not None), default=0.0)
