"""What the diagrams along the member share: their axes, a line for each stage, and a legend of extreme values."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.wording import number
from fibrebeam.output.figures import style
from fibrebeam.output.figures.selection import LONGEST_NAME, Stages, select_stages, stage_colours, stage_label
from fibrebeam.output.shown_units import power_of_ten
from fibrebeam.results import Result, StageResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WHOLE_SECTION = ""  # the name of a line that belongs to no joint or part

_NOISE = 1e-6  # in the plot's unit; a diagram that stays within it is drawn as zero
_MOST_DECIMALS = 4
_ROUNDS_TO_ZERO = 5e-5  # with that many decimals
_MINOR_SHARE = 0.02  # of the largest size; a smaller extreme of the other sign is not listed (tuned)


def support_places(result: Result) -> list[float]:
    """The x in mm of all that holds the member in the last stage."""
    return [reaction.at for reaction in result.stages[-1].reactions]


def member_axes(ax: Axes | None, length: float, supports: list[float], title: str, ylabel: str) -> Axes:
    """Axes in m, with the member as a line and a mark under each support. `length` and `supports` are in mm."""
    ax = style.styled(ax, "x (m)", ylabel, height=2.6)
    style.title(ax, title)
    ax.plot([0, length / 1e3], [0, 0], color=style.INK, linewidth=0.9)
    support_x = np.array(supports) / 1e3
    ax.plot(support_x, np.zeros(len(supports)), linestyle="", marker=style.TIP_UP, color=style.INK, zorder=4)
    ax.set_xlim(-style.END_MARGIN * length / 1e3, (1 + style.END_MARGIN) * length / 1e3)
    return ax


def finish_diagram(ax: Axes, *, downward: bool) -> Axes:
    """Set the range and direction of the y axis, and add the legend. Rounding noise is not blown up to fill it."""
    if max(map(abs, ax.get_ylim())) < _NOISE:
        ax.set_ylim(-1, 1)
    if downward and not ax.yaxis_inverted():
        ax.invert_yaxis()
    units = re.findall(r"\((.*?)\)", ax.get_ylabel())
    style.legend(ax, title=f"extremes in {' or '.join(units)}")
    return ax


def extremes_text(values: Array) -> str:
    """The extreme of a line to about three digits; "least / greatest" if it has both signs."""
    known = values[np.isfinite(values)]
    size = float(np.abs(known).max(initial=0))
    if size < _ROUNDS_TO_ZERO:
        return "0"
    decimals = int(np.clip(2 - power_of_ten(size), 0, _MOST_DECIMALS))
    least = known.min()
    greatest = known.max()
    if least < -_MINOR_SHARE * size and greatest > _MINOR_SHARE * size:
        return f"{number(least, decimals)} / {number(greatest, decimals)}"
    return number(max(least, greatest, key=abs), decimals)


def _legend_values(name: str, values: Array) -> str:
    """A NaN of the whole section is a value that is not known; that of a joint or part is only where it is absent."""
    extremes = extremes_text(values)
    if name != WHOLE_SECTION or not np.isnan(values).any():
        return extremes
    return "unknown" if extremes == "0" else f"{extremes}, partly unknown"


def stage_diagram(
    result: Result,
    stages: Stages,
    ax: Axes | None,
    lines_of: Callable[[StageResult], Mapping[str, Array]],
    *,
    title: str,
    ylabel: str,
    downward: bool = False,
) -> Axes:
    """A diagram with a colour for each stage, and a style of line for each joint or part.

    `lines_of(stage)` gives arrays (station,) in the unit of `ylabel`, by the name of the joint or part or by
    WHOLE_SECTION. With `downward`, positive values are drawn below the member.
    """
    shown = select_stages(result, stages)
    lines_by_stage = [lines_of(stage) for stage in shown]
    names = list(dict.fromkeys(name for lines in lines_by_stage for name in lines))
    if not names:
        raise ModelError(f"there is no {title.lower()} to plot, as no joint or later part acts in these stages")
    single = len(names) == 1
    if single and names[0] != WHOLE_SECTION:
        title += f": {style.plot_text(names[0], LONGEST_NAME)}"

    ax = member_axes(ax, shown[0].x[-1], support_places(result), title, ylabel)
    for stage, lines, colour in zip(shown, lines_by_stage, stage_colours(result, shown), strict=True):
        x = stage.x / 1e3
        for name, values in lines.items():
            label = stage_label(result, stage)
            if not single:
                label += f", {style.plot_text(name, 16)}"
            label += f": {_legend_values(name, values[stage.built])}"
            line = np.where(stage.built, values, np.nan)
            ax.plot(x, line, style.nth_dashes(names.index(name)), color=colour, linewidth=1.4, label=label)
            if single and stage is shown[-1]:
                ax.fill_between(x, line, color=colour, alpha=0.1, linewidth=0)
    return finish_diagram(ax, downward=downward)
