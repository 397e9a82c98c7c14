"""The cracked lengths of the member, stage by stage."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.output.figures import style
from fibrebeam.output.figures.selection import Stages, select_stages, stage_label
from fibrebeam.results import Result, StageResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A stage's bar reaches this far above and below the middle of its row, and a cracked zone is this high.
_HALF_BAR = 0.25
# For each face: its label, the top of its zones from the middle of the row, and its colour.
_FACES = (
    ("at the top", -_HALF_BAR, style.RED),
    ("inside", -_HALF_BAR / 2, style.ORANGE),
    ("at the bottom", 0.0, style.BLUE),
)


def _zones(x: Array, cracked: Array) -> list[tuple[float, float]]:
    """Start and length of each run of cracked stations; a station reaches halfway to its neighbours."""
    bounds = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    changes = np.flatnonzero(np.diff(cracked, prepend=False, append=False))
    return [(start, end - start) for start, end in bounds[changes].reshape(-1, 2).tolist()]


def _cracked_faces(stage: StageResult) -> tuple[Array, Array, Array]:
    """Masks (station,) of cracks: at the top of the highest concrete, only inside, and at the bottom of the lowest."""
    parts = [part for part in stage.parts.values() if part.kind == "concrete"]
    if not parts:
        nowhere = np.zeros(len(stage.x), dtype=bool)
        return nowhere, nowhere, nowhere
    centroids = np.array([part.centroid for part in parts])  # (part, station), NaN where a part is absent
    is_highest = centroids <= np.fmin.reduce(centroids) + SAME_PLACE  # parts side by side all are
    is_lowest = centroids >= np.fmax.reduce(centroids) - SAME_PLACE
    top = np.any(is_highest & [part.top_cracked for part in parts], axis=0)
    bottom = np.any(is_lowest & [part.bottom_cracked for part in parts], axis=0)
    inside = stage.cracked & ~top & ~bottom
    return top, inside, bottom


def cracks(result: Result, stages: Stages = None, *, ax: Axes | None = None) -> Axes:
    """Draw the lengths that have cracked at the top, at the bottom, or only where two parts meet.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    stages : str or int, or an iterable of them, optional
        Stages by name, or by index from 0. By default all, or seven spread over a longer history.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        A bar for each stage, with its supports, over x in m.

    Raises
    ------
    ModelError
        If the result has no such stage.
    """
    from matplotlib.patches import Patch

    shown = select_stages(result, stages)
    length = shown[0].x[-1] / 1e3
    ax = style.styled(ax, "x (m)", height=1.0 + 0.4 * len(shown))
    style.title(ax, "Cracked zones")

    legend_entries = {}
    for row, stage in enumerate(shown):
        whole_bar = (row - _HALF_BAR, 2 * _HALF_BAR)
        built = _zones(stage.x / 1e3, stage.built)
        ax.broken_barh(built, whole_bar, facecolor=style.PALE, edgecolor=style.GREY, linewidth=0.5)
        for (face, offset, colour), cracked in zip(_FACES, _cracked_faces(stage), strict=True):
            ax.broken_barh(_zones(stage.x / 1e3, cracked), (row + offset, _HALF_BAR), facecolor=colour)
            if cracked.any():
                legend_entries[face] = Patch(color=colour, label=face)
        support_x = [reaction.at / 1e3 for reaction in stage.reactions]
        support_y = [row + _HALF_BAR] * len(support_x)
        ax.plot(support_x, support_y, linestyle="", marker=style.TIP_UP, markersize=4, color=style.INK)

    ax.set_yticks(range(len(shown)), [stage_label(result, stage) for stage in shown])
    ax.yaxis.tick_right()
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.grid(False, axis="y")
    ax.set_xlim(-style.END_MARGIN * length, (1 + style.END_MARGIN) * length)
    ax.set_ylim(len(shown) - 0.4, -0.5)
    handles = list(legend_entries.values())
    style.legend(ax, handles=handles, loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)
    return ax
