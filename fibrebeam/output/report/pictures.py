"""Which plots a report holds, as inline SVG. Heights are in inches."""

from __future__ import annotations

import io
import itertools
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from fibrebeam.common.rounding import exceeds, greatest_first
from fibrebeam.model.member.segments import CrossSection
from fibrebeam.model.model import member_of
from fibrebeam.output.figures import (
    composite_diagrams,
    crack_zones,
    cross_section,
    curves,
    diagrams,
    elevation,
    overview,
    profiles,
    style,
    timeline,
)
from fibrebeam.output.figures.overview import Plot
from fibrebeam.output.figures.selection import critical_places, few
from fibrebeam.output.key_values import is_composite
from fibrebeam.results import Result, StageResult, tables

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fibrebeam.checks import CheckReport
    from fibrebeam.verification import Comparison

_MOST_SECTIONS = 4
_MOST_PARTS = 24  # in the legend of a profile
_DIAGRAM_HEIGHT = 1.55
_PROFILE_HEIGHT = 1.9
_DETAIL_REACH = 1.3  # times the steel's half width or the section's height, whichever is greater (tuned)


def _tag_for_page(tag: str, prefix: str) -> str:
    """An SVG tag with no id if it is a group, the prefix on any other id or reference, and a short list of fonts."""
    tag = re.sub(r'^<g id="[^"]*"', "<g", tag)
    tag = re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", tag)
    return re.sub(r"'DejaVu Sans',[^;\"]*", "'DejaVu Sans', Verdana, sans-serif", tag)


def _profiles_figure(result: Result, stage: StageResult, x: float) -> Figure:
    """Strain and stress side by side, each above a legend in two columns."""
    legend_rows = (min(len(stage.parts), _MOST_PARTS) + 1) // 2
    below = 0.6 + 0.17 * legend_rows
    above = 0.7  # for the title and the steel's scale
    height = below + _PROFILE_HEIGHT + above
    figure = style.new_figure(overview.SHEET_WIDTH, height, "none")
    for half_starts, plot in ((0.0, profiles.strain), (0.5, profiles.stress)):
        left = half_starts + overview.LEFT_MARGIN / overview.SHEET_WIDTH
        ax = figure.add_axes((left, below / height, 0.39, _PROFILE_HEIGHT / height))
        plot(result, x, stage.name, ax=ax)
        handles, _ = ax.get_legend_handles_labels()
        place = {"loc": "upper center", "bbox_to_anchor": (0.45, -0.22), "ncols": 2, "columnspacing": 1}
        style.legend(ax, handles=handles[:_MOST_PARTS], fontsize=7.5, **place)
        ax.set_title(ax.get_title("left"), loc="left", y=1.23, fontsize=style.FONT_SIZE + 1, fontweight="bold")
    return figure


class ReportPlots:
    """Each public method yields the pictures of one part of the page; none if the result has nothing for it."""

    def __init__(self, result: Result) -> None:
        self._result = result
        self._member = member_of(result.model)
        self._stage_names = overview.shown_stages(result)
        self._stages = [stage for stage in result.stages if stage.name in self._stage_names]
        self._last_shown = self._stages[-1]
        self._picture_numbers = itertools.count()

    def _svg(self, figure: Figure) -> Markup:
        """The ids are made unique, as the pictures share a page. Matplotlib has escaped all text."""
        file = io.StringIO()
        with style.rendering():
            figure.savefig(file, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
        document = file.getvalue()
        svg = document[document.index("<svg") :]
        prefix = f"p{next(self._picture_numbers)}-"
        return Markup(re.sub(r"<[^>]*>", lambda tag: _tag_for_page(tag[0], prefix), svg))

    def _picture(self, plot: Callable[..., Axes], *arguments: Any, height: float = _DIAGRAM_HEIGHT) -> Markup:
        return self._svg(overview.stack([(partial(plot, *arguments), height)]))

    def _profiles(self, stage: StageResult) -> Iterator[Markup]:
        for x in critical_places(stage):
            yield self._svg(_profiles_figure(self._result, stage, x))

    def _section_places(self) -> list[float]:
        """The sections under the largest moments, and then the longest of the others."""
        segments = self._member.segments
        longest_first = greatest_first([segment.end - segment.start for segment in segments])
        middles = [(segments[index].start + segments[index].end) / 2 for index in longest_first]
        places: dict[CrossSection, float] = {}
        for x in [*critical_places(self._last_shown), *middles]:
            places.setdefault(self._member.section_at(x), x)
        return sorted(list(places.values())[:_MOST_SECTIONS])

    def _detail_half_width(self, x: float) -> float | None:
        """In mm, of a closer view of a steel section under a wide slab; None if the section needs none."""
        outlines = self._member.section_at(x).gross
        steel_edges = [shape.bounds[2] for part, shape in outlines.items() if self._member.material_of(part).is_metal]
        if not steel_edges:
            return None
        lefts, tops, _, bottoms = zip(*(shape.bounds for shape in outlines.values()), strict=True)
        height = max(bottoms) - min(tops)
        half_width = _DETAIL_REACH * max(*steel_edges, height)
        return half_width if exceeds(-min(lefts), 2 * half_width) else None

    def _detail(self, x: float, half_width: float, *, ax: Axes) -> Axes:
        cross_section.section(self._result, x, ax=ax)
        ax.set_xlim(-half_width, half_width)
        style.title(ax, f"Detail at x = {x / 1e3:.2f} m")
        ax.get_legend().remove()  # type: ignore[union-attr]
        return ax

    def member_drawings(self) -> Iterator[Markup]:
        """The side view and the cross-sections, the first with a detail if its slab is wide."""
        yield self._picture(elevation.member, self._result, height=4.0)
        for index, x in enumerate(self._section_places()):
            yield self._picture(cross_section.section, self._result, x, height=1.9)
            half_width = self._detail_half_width(x) if index == 0 else None
            if half_width is not None:
                yield self._picture(self._detail, x, half_width, height=1.7)

    def timeline(self) -> Iterator[Markup]:
        """What acts when, if there is more than one stage."""
        if len(self._member.timeline.stages) > 1:
            rows = min(len(timeline.timeline_rows(self._member)), timeline.MOST_ROWS)
            yield self._picture(timeline.timeline, self._result, height=0.1 + 0.21 * rows)

    def deflections(self) -> Iterator[Markup]:
        """Along the member, and over time if any passes."""
        yield self._picture(diagrams.deflection, self._result, self._stage_names)
        if overview.has_history(self._result):
            yield self._picture(curves.deflection_history, self._result, height=1.8)

    def forces(self) -> Iterator[Markup]:
        """Moment and shear."""
        yield self._picture(diagrams.moment, self._result, self._stage_names)
        yield self._picture(diagrams.shear, self._result, self._stage_names)

    def cracks(self) -> Iterator[Markup]:
        """The cracked zones, and the widths if any is known."""
        if overview.has_cracks(self._result):
            rows = len(few(self._result.stages))
            yield self._picture(crack_zones.cracks, self._result, height=0.1 + 0.3 * rows)
            if any((stage.crack_width > 0).any() for stage in self._stages):
                yield self._picture(diagrams.crack_width, self._result, self._stage_names, height=1.3)

    def stresses(self) -> Iterator[Markup]:
        """Strain and stress through the depth, under the largest moments of the last stage in service."""
        return self._profiles(self._last_shown)

    def joints(self) -> Iterator[Markup]:
        """Slip, connector force, shear flow and the shares of the moment."""
        has_joints = any(stage.joints for stage in self._stages)
        if has_joints:
            yield self._picture(composite_diagrams.slip, self._result, self._stage_names)
            yield self._picture(composite_diagrams.connector_force, self._result, self._stage_names)
        if has_joints or any(stage.shear_flow for stage in self._stages):
            yield self._picture(composite_diagrams.shear_flow, self._result, self._stage_names)
        if is_composite(self._last_shown):
            yield self._picture(composite_diagrams.moment_shares, self._result, self._last_shown.name)

    def ending(self) -> Iterator[Markup]:
        """The way to failure, and the last state, unless that is the only one and was shown already."""
        result = self._result
        last = result.stages[-1]
        if result.failure:
            yield self._picture(curves.load_deflection, result, height=2.2)
        if tables.stage_state(result, last) and last is not self._last_shown:
            plots: list[Plot] = [diagrams.deflection, diagrams.moment, diagrams.shear]
            if last.joints:
                plots.append(composite_diagrams.slip)
            for plot in plots:
                yield self._picture(plot, result, last.name, height=1.1)
            yield from self._profiles(last)

    def envelopes(self, checks: CheckReport) -> Iterator[Markup]:
        """Of moment, shear and deflection, as far as the checks have them."""
        for quantity in diagrams.ENVELOPE_UNITS:
            if diagrams.envelopes_with(checks, quantity):
                yield self._picture(diagrams.envelopes, checks, quantity)

    def measured(self, comparisons: list[Comparison]) -> Iterator[Markup]:
        """Each series of measurements over its prediction."""
        from fibrebeam.output.figures.comparisons import plot_comparison

        for comparison in comparisons:
            yield self._picture(plot_comparison, comparison, height=2.0)
