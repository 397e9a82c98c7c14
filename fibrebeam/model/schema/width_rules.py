"""The rules that `effective_width` can name. `l0` is the distance between points of zero moment, in mm."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from fibrebeam.standards import en1992_2004, en1994


@dataclass(frozen=True)
class WidthRule:
    """How a code finds the effective width of a flange.

    Attributes
    ----------
    width : callable
        ``width(width=, web=, l0=)``: the total effective width in mm.
    support_share : float
        l0 over a support, as a share of the two spans together.
    cantilever_l0 : callable
        ``cantilever_l0(length, behind)``: l0 from the lengths of a cantilever and of the span behind it.
    """

    width: Callable[..., float]
    support_share: float
    cantilever_l0: Callable[[float, float], float]


_EN_1994 = WidthRule(  # EN 1994-1-1 figure 5.1
    width=en1994.effective_width,
    support_share=0.25,
    cantilever_l0=lambda length, behind: 2 * length,
)
WIDTH_RULES = {
    "EC2": WidthRule(  # EN 1992-1-1 figure 5.2
        width=en1992_2004.effective_width,
        support_share=0.15,
        cantilever_l0=lambda length, behind: length + 0.15 * behind,
    ),
    "DIN": WidthRule(  # DIN 1045-1 figure 3
        width=en1992_2004.effective_width,
        support_share=0.15,
        cantilever_l0=lambda length, behind: 1.5 * length,
    ),
    "EC4": _EN_1994,
    "Hauf": _EN_1994,  # over supports and in cantilevers; within a span, `widths.hauf_widths` holds
}
