"""Effective widths of a flange. Widths are totals; `l0` is the distance between points of zero moment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fibrebeam.standards import en1992_2004, en1994

HOGGING_SHARE = 0.15  # of a span, beside a support that it is continuous over


def hauf_widths(width: float, l0: float, position: float = 0.5) -> tuple[float, float]:
    """Membrane and bending width of Hauf 2010, section 4.2.2, under uniform load, at `position` times l0.

    The series are reconstructed from plane-stress and thin-plate theory, and meet his printed values.
    """
    nu, n = 0.2, np.arange(1, 200, 2)
    k = n * np.pi * width / (2 * l0)
    t = np.tanh(k)
    s = 1 - t**2
    membrane = 2 * (t + k * s) / (k * ((3 + nu) * t**2 + (4 + (1 + nu) * k**2) * s))
    bending = 2 * ((3 + nu) * t - (1 - nu) * k * s) / k
    bending /= (1 + nu) * (3 + nu) * t**2 + (4 * (1 + nu) + (1 - nu) ** 2 * k**2) * s
    moments = np.sin(n * np.pi * position) / n**3
    return tuple(float(width * moments.sum() / (moments / share).sum()) for share in (membrane, bending))  # type: ignore[return-value]


@dataclass(frozen=True)
class Rule:
    width: Callable[..., float]  # of the keywords width, web and l0
    support: float  # l0 over a support, as a share of the two spans together
    cantilever: Callable[[float, float], float]  # l0 from the cantilever and the span behind it


RULES = {
    "EC2": Rule(en1992_2004.effective_width, 0.15, lambda length, behind: length + 0.15 * behind),  # figure 5.2
    "DIN": Rule(en1992_2004.effective_width, 0.15, lambda length, behind: 1.5 * length),  # figure 3
    "EC4": Rule(en1994.effective_width, 0.25, lambda length, behind: 2 * length),  # figure 5.1
    "Hauf": Rule(en1994.effective_width, 0.25, lambda length, behind: 2 * length),  # the code's width over supports
}


@dataclass(frozen=True)
class Bay:
    """A length between supports, or a cantilever. `continuous` says which ends carry a moment."""

    start: float
    end: float
    continuous: tuple[bool, bool]
    free: tuple[bool, bool]

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def cantilever(self) -> bool:
        return any(self.free)

    def hogging_limits(self) -> list[float]:
        """The x at which a support's width gives way to the span's."""
        reach = HOGGING_SHARE * self.length
        limits = zip((self.start + reach, self.end - reach), self.continuous, strict=True)
        return [] if self.cantilever else [x for x, continuous in limits if continuous]


def effective_widths(name: str, width: float, web: float, bays: list[Bay], x: float) -> tuple[float, float]:
    """Membrane and bending width at x, by the rule of that name."""
    rule = RULES[name]
    index = next(index for index, bay in enumerate(bays) if x <= bay.end)
    bay = bays[index]
    side = int(bay.free[0]) if bay.cantilever else int(x > (bay.start + bay.end) / 2)
    beyond = index + 2 * side - 1
    neighbour = bays[beyond] if 0 <= beyond < len(bays) else None
    if bay.cantilever:
        l0 = rule.cantilever(bay.length, neighbour.length if neighbour else 0)
    elif bay.continuous[side] and min(x - bay.start, bay.end - x) < HOGGING_SHARE * bay.length:
        if neighbour and neighbour.cantilever:
            l0 = rule.cantilever(neighbour.length, bay.length)
        else:
            l0 = rule.support * (bay.length + (neighbour or bay).length)
    else:
        l0 = (1 - HOGGING_SHARE * sum(bay.continuous)) * bay.length
        if name == "Hauf":
            membrane, bending = hauf_widths(width, l0)
            return max(membrane, web), min(max(bending, web), width)
    return (rule.width(width=width, web=web, l0=l0),) * 2
