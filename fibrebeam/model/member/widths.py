"""Effective widths of a flange along the member.

Widths are totals in mm; `l0` is the distance between points of zero moment.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.model.schema.width_rules import WIDTH_RULES, WidthRule

HOGGING_SHARE = 0.15  # of a span, beside a support that it is continuous over; EN 1992-1-1 figure 5.2
SLAB_POISSON = 0.2  # of uncracked concrete
FOURIER_TERMS = 100  # the terms fall like 1 / n^3


@dataclass(frozen=True)
class Bay:
    """A length between supports, or a cantilever.

    Attributes
    ----------
    start, end : float
        x in mm.
    continuous : (bool, bool)
        Whether its left and its right end carry a moment.
    free : (bool, bool)
        Whether they have no support.
    """

    start: float
    end: float
    continuous: tuple[bool, bool]
    free: tuple[bool, bool]

    @property
    def length(self) -> float:
        """In mm."""
        return self.end - self.start

    @property
    def cantilever(self) -> bool:
        """Whether one end is free."""
        return any(self.free)

    def hogging_limits(self) -> list[float]:
        """The x at which a support's width gives way to the span's."""
        if self.cantilever:
            return []
        hogging_length = HOGGING_SHARE * self.length
        limits = (self.start + hogging_length, self.end - hogging_length)
        return [x for x, continuous in zip(limits, self.continuous, strict=True) if continuous]


def hauf_widths(width: float, l0: float, position: float = 0.5) -> tuple[float, float]:
    """Membrane and bending width of Hauf 2010, section 4.2.2, under uniform load.

    The series are reconstructed from plane-stress and thin-plate theory, and meet his printed values. Each odd
    harmonic n of the moment, M_n ~ sin(n pi x / l0) / n^3, works on its own share of the width, and
    b_eff = b sum(M_n) / sum(M_n / share_n).

    Parameters
    ----------
    width : float
        b, the whole width of the slab in mm.
    l0 : float
        The distance between points of zero moment in mm.
    position : float
        x / l0 of the section.

    Returns
    -------
    membrane, bending : float
        The widths in mm that take the slab's axial force, and its own moment.
    """
    nu = SLAB_POISSON
    n = np.arange(1, 2 * FOURIER_TERMS, 2)
    k = n * np.pi * width / (2 * l0)
    tanh = np.tanh(k)
    sech2 = 1 - tanh**2
    membrane_share = 2 * (tanh + k * sech2) / (k * ((3 + nu) * tanh**2 + (4 + (1 + nu) * k**2) * sech2))
    bending_share = 2 * ((3 + nu) * tanh - (1 - nu) * k * sech2) / k
    bending_share /= (1 + nu) * (3 + nu) * tanh**2 + (4 * (1 + nu) + (1 - nu) ** 2 * k**2) * sech2
    moments = np.sin(n * np.pi * position) / n**3

    def effective(share: Array) -> float:
        return float(width * moments.sum() / (moments / share).sum())

    return effective(membrane_share), effective(bending_share)


def effective_widths(name: str, width: float, web: float, bays: list[Bay], x: float) -> tuple[float, float]:
    """Membrane and bending width in mm at x, by the rule of that name, of a flange of `width` on a concrete `web`."""
    rule = WIDTH_RULES[name]
    index = next(index for index, bay in enumerate(bays) if x <= bay.end)
    l0 = _hogging_l0(rule, bays, index, x)
    if l0 is None:
        l0 = (1 - HOGGING_SHARE * sum(bays[index].continuous)) * bays[index].length
        if name == "Hauf":
            membrane, bending = hauf_widths(width, l0)
            return max(membrane, web), min(max(bending, web), width)
    effective = rule.width(width=width, web=web, l0=l0)
    return effective, effective


def _hogging_l0(rule: WidthRule, bays: list[Bay], index: int, x: float) -> float | None:
    """l0 where x, in the bay of that index, lies in a cantilever or beside a continuous support; else None."""
    bay = bays[index]
    support_is_right = bay.free[0] if bay.cantilever else x > (bay.start + bay.end) / 2
    beyond = index + 1 if support_is_right else index - 1
    neighbour = bays[beyond] if 0 <= beyond < len(bays) else None
    if bay.cantilever:
        return rule.cantilever_l0(bay.length, neighbour.length if neighbour else 0)
    is_continuous = bay.continuous[1] if support_is_right else bay.continuous[0]
    distance = min(x - bay.start, bay.end - x)
    if not is_continuous or distance >= HOGGING_SHARE * bay.length:
        return None
    if neighbour and neighbour.cantilever:
        return rule.cantilever_l0(neighbour.length, bay.length)
    return rule.support_share * (bay.length + (neighbour or bay).length)  # a clamp mirrors the bay
