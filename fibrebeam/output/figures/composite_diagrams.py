"""Composite action along the member: slip and forces in the joints, and the shares of the moment."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.output.figures import style
from fibrebeam.output.figures.diagram_axes import (
    extremes_text,
    finish_diagram,
    member_axes,
    stage_diagram,
    support_places,
)
from fibrebeam.output.figures.selection import StageKey, Stages, select_stage, stage_label
from fibrebeam.output.key_values import is_composite, joints_by_stress
from fibrebeam.results import Result, StageResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHARE_LABELS = {"steel": "steel bending", "slab": "slab bending", "couple": "force couple"}


def slip(result: Result, stages: Stages = None, *, ax: Axes | None = None) -> Axes:
    """Draw the slip of each joint.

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
        Slip in mm over x in m, with a colour for each stage and a style of line for each joint.

    Raises
    ------
    ModelError
        If the result has no such stage, or no joint acts in these stages.
    """

    def lines_of(stage: StageResult) -> dict[str, Array]:
        return {name: joint.slip for name, joint in stage.joints.items()}

    return stage_diagram(result, stages, ax, lines_of, title="Slip", ylabel="slip (mm)")


def connector_force(result: Result, stages: Stages = None, *, ax: Axes | None = None) -> Axes:
    """Draw the force on one connector; for bond and for concrete on concrete, the stress in the joint.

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
        Force in kN or shear stress in MPa, with the sign of the slip, over x in m.

    Raises
    ------
    ModelError
        If the result has no such stage, or no joint acts in these stages.
    """
    by_stress = joints_by_stress(result)

    def lines_of(stage: StageResult) -> dict[str, Array]:
        return {
            name: joint.connector_force if name in by_stress else joint.connector_force / 1e3
            for name, joint in stage.joints.items()
        }

    if not by_stress:
        title = "Connector force"
        ylabel = "force on each (kN)"
    elif len(by_stress) == len(result.model.joints):
        title = "Joint stress"
        ylabel = "shear stress (MPa)"
    else:
        title = "Connector force and joint stress"
        ylabel = "force (kN), stress (MPa)"
    return stage_diagram(result, stages, ax, lines_of, title=title, ylabel=ylabel)


def shear_flow(result: Result, stages: Stages = None, *, ax: Axes | None = None) -> Axes:
    """Draw the shear per length in each joint, and into each part that joined later, such as a topping.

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
        Shear flow in kN/m over x in m, with a colour for each stage and a style of line for each joint or part.

    Raises
    ------
    ModelError
        If the result has no such stage, or no joint or later part acts in these stages.
    """

    def lines_of(stage: StageResult) -> dict[str, Array]:
        return stage.shear_flow | {name: joint.shear_flow for name, joint in stage.joints.items()}

    return stage_diagram(result, stages, ax, lines_of, title="Shear flow", ylabel="shear flow (kN/m)")


def moment_shares(result: Result, stage: StageKey = -1, *, ax: Axes | None = None) -> Axes:
    """Draw how a composite member's moment divides between the steel's bending, the slab's, and their force couple.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    stage : str or int
        A stage by name, or by index from 0. By default the last.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The whole moment and its three shares in kNm, sagging positive and drawn downward, over x in m.

    Raises
    ------
    ModelError
        If the result has no such stage, or the stage lacks a steel section or a slab.
    """
    shown = select_stage(result, stage)
    if not is_composite(shown):
        raise ModelError(f"moment shares need a steel section and a slab, and stage '{shown.name}' has not both")
    title = f"Moment shares: {stage_label(result, shown)}"
    ax = member_axes(ax, shown.x[-1], support_places(result), title, "moment (kNm)")
    x = shown.x / 1e3
    whole = shown.moment / 1e6
    ax.plot(x, whole, color=style.INK, label=f"whole: {extremes_text(whole)}")
    for (key, moment), colour in zip(shown.moment_shares().items(), style.COLOURS, strict=False):
        share = moment / 1e6
        ax.plot(x, share, color=colour, label=f"{_SHARE_LABELS[key]}: {extremes_text(share)}")
    return finish_diagram(ax, downward=True)
