"""The scales and the pens with which the member is drawn from the side."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fibrebeam.model.member.member import Member
from fibrebeam.model.schema.entry import Staged
from fibrebeam.output.figures import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# All are tuned.
LETTER_WIDTH = 0.47  # in symbol units
_UNITS_IN_LENGTH = 40
_MOST_SLENDER = 32  # the length over the depth, as drawn
_STRETCHES = (1, 2, 5, 10, 20, 50)
_MOST_IN_LEGEND = 14


class Canvas:
    """Axes in m, with y downward from the top of the member.

    Attributes
    ----------
    stage : int or None
        The index of the stage that is shown; None shows all that ever acts.
    length, height : float
        The member's size in m, as drawn.
    unit : float
        The symbol unit in m, in which supports, arrows and gaps are sized.
    stretch : int
        The factor on depths, which keeps a slender member legible.
    """

    def __init__(self, ax: Axes, member: Member, stage: int | None) -> None:
        self.ax = ax
        self.member = member
        self.stage = stage
        self.length = member.length / 1e3
        self.unit = self.length / _UNITS_IN_LENGTH

        depth_ranges = [member.depth_range(segment.section) for segment in member.segments]
        self._top = min(top for top, _ in depth_ranges)
        bottom = max(bottom for _, bottom in depth_ranges)
        enough = (factor for factor in _STRETCHES if factor * (bottom - self._top) >= member.length / _MOST_SLENDER)
        self.stretch = next(enough, _STRETCHES[-1])
        self.height = self.y(bottom)
        self._in_legend: set[str] = set()

    def y(self, depth: Any) -> Any:
        """The y in m of a depth in mm, or of an array of them."""
        return (depth - self._top) * self.stretch / 1e3

    def soffit(self, x: float) -> float:
        """The y in m of the member's underside, at an x in mm."""
        _, bottom = self.member.depth_range(self.member.section_at(x))
        return self.y(bottom)

    def shows(self, entry: Staged) -> bool:
        """Whether a part, support, tendon or load acts in the stage that is shown."""
        return self.stage is None or self.stage in self.member.timeline.during(entry)

    def legend_label(self, label: str) -> str | None:
        """The label for the first of its kind, while the legend has room; else None."""
        if label in self._in_legend or len(self._in_legend) >= _MOST_IN_LEGEND:
            return None
        self._in_legend.add(label)
        return label

    def line(
        self,
        origin: tuple[float, float],
        across: Any,
        down: Any,
        colour: str,
        linewidth: float = 0.9,
        label: str | None = None,
    ) -> None:
        """Draw a symbol's line through points that lie `across` and `down`, in symbol units, from (x, y) in m."""
        x = origin[0] + np.array(across) * self.unit
        y = origin[1] + np.array(down) * self.unit
        self.ax.plot(x, y, color=colour, linewidth=linewidth, clip_on=False, label=label)

    def text(self, x: float, y: float, text: str, va: str = "bottom") -> None:
        """Write a text centred on x, above y unless `va` is "top"."""
        self.ax.text(x, y, text, ha="center", va=va, fontsize=style.FONT_SIZE - 1, color=style.INK)

    def arrow(self, tail: tuple[float, float], head: tuple[float, float], colour: str, bend: float = 0.0) -> None:
        """Draw an arrow between two points in m. A negative `bend` curves it clockwise."""
        look = {
            "arrowstyle": "-|>",
            "color": colour,
            "linewidth": 1.1,
            "shrinkA": 0,
            "shrinkB": 0,
            "mutation_scale": 8,
            "connectionstyle": f"arc3,rad={bend}",
        }
        self.ax.annotate("", head, tail, arrowprops=look)
