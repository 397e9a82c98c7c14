"""The estimate of EN 1994-1-1 for a steel girder with a slab, and what other methods for such members share with it."""

from __future__ import annotations

from typing import Any

import numpy as np

from fibrebeam.checks.hand.calculation import Answer, Calculation, Estimator, finite_sag, reasons
from fibrebeam.checks.hand.effective_modulus import Curvatures, mean_curvatures
from fibrebeam.common.arrays import Array
from fibrebeam.model.member.member import Member
from fibrebeam.model.model import Model, member_of
from fibrebeam.standards import en1994


def model_with_width(member: Member, width: str | float, **concrete: Any) -> Model:
    """The member's model with full interaction, and with one effective width for all concrete.

    Parameters
    ----------
    member : Member
        The member to vary.
    width : str or float
        The name of a rule, or a width in mm.
    **concrete
        Keys to change in each concrete material.
    """
    tables = member.model.to_dict()
    for index, part in enumerate(tables["parts"]):
        if member.material_of(index).is_concrete:
            part["effective_width"] = width
            tables["materials"][part["material"]] |= concrete
    return Model.from_dict(tables | {"joints": [], "checks": None, "measured": []})


def curvatures_with_width(calculation: Calculation, width: str | float) -> Curvatures:
    """The sections of the member with this effective width: the name of a rule, or a width in mm."""
    return Curvatures(member_of(model_with_width(calculation.member, width)), calculation.beam)


def slip_left_out(calculation: Calculation) -> list[str]:
    """The reason why a member with joints is outside the range of a method that assumes full interaction."""
    return reasons((calculation.member.model.joints, "leaves out slip"))


def _en1994_sags(calculation: Calculation) -> Array:
    """With the code's width and modular ratios. The slab cracks by EN 1992-1-1 (7.19), and the moments follow."""
    moments = calculation.moments
    curvatures = curvatures_with_width(calculation, "EC4")
    under_load = calculation.ageing.times(creep=en1994.CREEP_MULTIPLIER_PERMANENT, shrinkage=0)
    under_shrinkage = calculation.ageing.times(creep=en1994.CREEP_MULTIPLIER_SHRINKAGE, shrinkage=1)
    factors = curvatures.factors(under_load, moments)
    factors[:, -1] = curvatures.factors(under_shrinkage, moments)[:, -1]

    def curvature_with(added: Array) -> Array:
        lasting = np.concatenate([moments.lasting[:-1], moments.lasting[-1:] + added])
        stress_ratio = curvatures.stress_ratio(moments, added)
        from_load, from_shrinkage = mean_curvatures(factors, lasting, stress_ratio, beta=1.0)
        return from_load + from_shrinkage

    return calculation.beam.sags(curvature_with(calculation.redistribution(curvature_with)))


def _en1994_estimate(calculation: Calculation, number: int) -> Answer:
    return Answer(finite_sag(calculation.once(_en1994_sags), number), slip_left_out(calculation))


COMPOSITE: dict[str, Estimator] = {"EN 1994-1-1": _en1994_estimate}
