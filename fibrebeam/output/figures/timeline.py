"""When each part, prop, hinge, tendon and load acts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from fibrebeam.model.member.member import Member
from fibrebeam.model.model import Model
from fibrebeam.model.schema.entries import Stage
from fibrebeam.model.schema.entry import Staged
from fibrebeam.output.figures import style
from fibrebeam.output.figures.selection import few, member_in
from fibrebeam.output.labels import load_text
from fibrebeam.results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = {"part": "#dde1e5", "tendon": "#a6dfce", "joint": "#ebc9dc", "support": "#f6d999", "load": "#bbe1f6"}

# These keep the plot legible. All are tuned.
MOST_ROWS = 24
_MOST_TICKS = 20
_LETTERS_ACROSS = 78  # of a row's text, in the width of the axes
_TICK_LETTERS_ACROSS = 76
_MOST_LEVEL_TICKS = 7
_MOST_TWO_LINE_TICKS = 9


class TimelineRow(NamedTuple):
    """One bar: the kind that gives its colour, its text, and the indices of the stages that it covers."""

    kind: str
    text: str
    stages: range


def _entries(member: Member) -> Iterator[tuple[str, Staged, str, str]]:
    """Kind, entry, a phrase with {} in it, and the name or place that goes there."""
    model = member.model
    for index, part in enumerate(model.parts):
        phrase = f"{{}}, cast on day {member.casting_day(index):g}" if index in member.bodies else "{}"
        yield "part", part, phrase, part.name
    for tendon in model.tendons:
        yield "tendon", tendon, "{}", tendon.name
    for joint in model.joints:
        yield "joint", joint, "{}", joint.name
    for x, support in member.supports:
        if support.stage or support.until:
            yield "support", support, f"{support.kind} at {{}} m", f"{x / 1e3:g}"
    for prop in model.props:
        yield "support", prop, "prop at {} m", f"{prop.at / 1e3:g}"
    for hinge in model.hinges:
        yield "support", hinge, "hinge at {} m", f"{hinge.at / 1e3:g}"
    for load in model.loads:
        if load.self_weight is not False:
            yield "load", load, "{}", f"{load.name}: {load_text(load)}" if load.name else load_text(load)


def timeline_rows(member: Member) -> list[TimelineRow]:
    """The rows of the timeline. Things of one kind that come and go together share a row."""
    names_by_row: dict[tuple[str, str, range], list[str]] = {}
    for kind, entry, phrase, name in _entries(member):
        stages = member.timeline.during(entry)
        names_by_row.setdefault((kind, phrase, stages), []).append(name)
    return [
        TimelineRow(kind=kind, text=phrase.format(", ".join(names)), stages=stages)
        for (kind, phrase, stages), names in names_by_row.items()
    ]


def _draw_row(ax: Axes, y: int, row: TimelineRow, stage_count: int) -> None:
    """A bar with its text. A text that starts late and would run off the axes stands before the bar."""
    start = row.stages.start
    ax.barh(y, len(row.stages), height=0.8, left=start, color=_COLOURS[row.kind])
    stages_left = stage_count - start
    before_bar = start > stage_count / 2 and len(row.text) > _LETTERS_ACROSS * stages_left / stage_count
    room = start if before_bar else stages_left
    letters = max(int(_LETTERS_ACROSS * room / stage_count), 20)
    ax.annotate(
        style.plot_text(row.text, letters),
        (start, y),
        (-4 if before_bar else 4, 0),
        textcoords="offset points",
        ha="right" if before_bar else "left",
        va="center",
        fontsize=style.FONT_SIZE - 1,
        color=style.INK,
        bbox={"facecolor": "white", "linewidth": 0, "pad": 1} if before_bar else None,
    )


def _label_stages(ax: Axes, stages: Sequence[Stage]) -> None:
    """A tick with the name and day at the start of each stage, slanted unless all fit side by side."""
    count = len(stages)
    ticks = few(range(count), _MOST_TICKS)
    names = [f"{index + 1}: {style.plot_text(stages[index].name, 22)}" for index in ticks]
    level = count <= _MOST_LEVEL_TICKS and max(map(len, names)) * count <= _TICK_LETTERS_ACROSS
    separator = "\n" if count <= _MOST_TWO_LINE_TICKS else ", "
    labels = [f"{name}{separator}day {stages[index].day:.6g}" for name, index in zip(names, ticks, strict=True)]
    ax.set_xticks(ticks, labels, ha="left", rotation=0 if level else -35, rotation_mode="anchor")


def timeline(model: Model | Result, *, ax: Axes | None = None) -> Axes:
    """Draw a bar for each part, tendon, joint, staged support and load, over the stages in which it acts.

    Parameters
    ----------
    model : Model or Result
        The model, or a result of it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Up to 24 rows. The stages are evenly spaced, whatever their days.

    Raises
    ------
    ModelError
        If `model` is neither a model nor a result.
    """
    from matplotlib.patches import Patch

    member = member_in(model)
    stages = member.timeline.stages
    rows = timeline_rows(member)
    shown = rows[:MOST_ROWS]
    title = "Timeline"
    if len(rows) > len(shown):
        title += f" (the first {len(shown)} of {len(rows)} rows)"

    ax = style.styled(ax, height=1.4 + 0.22 * len(shown))
    style.title(ax, title)
    for y, row in enumerate(shown):
        _draw_row(ax, y, row, len(stages))
    _label_stages(ax, stages)
    ax.set(xlim=(0, len(stages)), ylim=(len(shown) - 0.4, -0.6), yticks=[])
    ax.grid(True, axis="x", color=style.LIGHT_GREY)
    kinds = dict.fromkeys(row.kind for row in shown)
    style.legend(ax, handles=[Patch(facecolor=_COLOURS[kind], label=kind) for kind in kinds])
    return ax
