"""Nodes along the member: at every place that the model names, and closer together where strains change fast.

All the counts and sizes here are tuned, so that deflections are within 1 % of those with `refine` = 4.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.parabola import at_stations
from fibrebeam.elements.beam import LOBATTO_POINTS
from fibrebeam.fem.stations import Stations
from fibrebeam.model.member.member import Member

ELEMENTS = 10  # in a span, before grading
ELEMENTS_WITH_SLIP = 24
ELEMENTS_IN_SECOND_ORDER = 24  # a buckling load is found from the chords alone
ELEMENTS_BETWEEN_PROPS = 6
LONGEST = 1.5  # times the depth, so that no station stands for more than a hinge
MOST_FOR_DEPTH = 20  # elements in a span, on that account
MOST_PROP_BAYS = 10  # in a span: props that stand closer make the mesh no finer
MOST_ELEMENTS = 200_000
GRADED_WITHIN = 5  # of the largest elements: beyond this distance, every grading has reached their size
ROUND_UP_FROM = 0.2137  # the fraction of an element from which a count is rounded up; odd, so that no model hits it
NODE_DECIMALS = 6  # of a mm
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 49))) / 2  # shares of a length at which the wanted size is taken


class _Grading(NamedTuple):
    """Small elements at a place: their size there over that of the largest, and its growth with the distance."""

    size: float
    growth: float


AT_KINK = _Grading(0.25, 0.5)  # of the moment line
AT_KINK_WITH_SLIP = _Grading(0.15, 0.3)
AT_END_OF_JOINT = _Grading(0.05, 0.2)


class Mesh:
    """The elements of a member.

    Attributes
    ----------
    nodes : ndarray, (node,)
        Their x in mm.
    lengths, middles : ndarray, (element,)
    stations : Stations
        Three for each element.
    """

    def __init__(self, member: Member) -> None:
        self.nodes = _nodes(member)
        self.lengths = np.diff(self.nodes)
        self.middles = self.nodes[:-1] + self.lengths / 2
        self.stations = Stations.of(member, self.interpolate(self.nodes), at_stations(self.middles))

    def node(self, x: float) -> int:
        """The index of the node that is nearest to x."""
        right = min(max(int(np.searchsorted(self.nodes, x)), 1), len(self.nodes) - 1)
        left = right - 1
        return left if x - self.nodes[left] < self.nodes[right] - x else right

    def within(self, start: float, end: float) -> Array:
        """Which elements lie between two places."""
        return (self.middles > start) & (self.middles < end)

    def built(self, member: Member, stage: int) -> Array:
        """Which elements have a solid part in a stage."""
        return np.any([self.within(*ends) for ends in member.built_lengths(stage)], axis=0)

    def interpolate(self, nodal: Array) -> Array:
        """Values at the stations, linear between those at the nodes: (..., node) to (..., station)."""
        values = nodal[..., :-1, None] * (1 - LOBATTO_POINTS) + nodal[..., 1:, None] * LOBATTO_POINTS
        return values.reshape(*nodal.shape[:-1], -1)


def _graded_places(member: Member) -> Array:
    """Rows of x, size and growth, for the places that need small elements."""
    model = member.model
    point_forces = [x for x, _ in member.supports] + [prop.at for prop in model.props]
    point_forces += [load.at for load in model.loads if load.at is not None]
    kinks = [x for x in point_forces if 0 < member.place(x) < member.length]
    kinks += [x for x, support in member.supports if support.clamps or support.rotational_spring]
    places = {(x, *AT_KINK) for x in kinks}
    for joint in model.joints:
        if joint.positions is None:
            part_ends = [x for part in model.parts if part.name in joint.sliding for x in member.extent(part)]
            places |= {(x, *AT_END_OF_JOINT) for x in (*member.extent(joint), *part_ends)}
            places |= {(x, *AT_KINK_WITH_SLIP) for x in kinks}
    return np.array(sorted(places)).reshape(-1, 3)


def _elements_in_a_span(member: Member) -> int:
    model = member.model
    if any(joint.positions is None for joint in model.joints):
        return ELEMENTS_WITH_SLIP
    return ELEMENTS_IN_SECOND_ORDER if model.analysis.second_order else ELEMENTS


def _nodes_between(start: float, end: float, largest: float, graded_places: Array, refine: int) -> Array:
    """The nodes strictly between two places, with equal integrals of 1 / (the wanted size) between them."""
    margin = GRADED_WITHIN * largest
    near = (graded_places[:, 0] > start - margin) & (graded_places[:, 0] < end + margin)
    place, size, growth = graded_places[near].T
    x = start + (end - start) * _SAMPLES
    wanted_sizes = largest * size + growth * np.abs(x[:, None] - place)
    density = 1 / wanted_sizes.min(axis=1, initial=largest)
    elements_up_to_x = np.concatenate([[0], np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(x))])
    total = elements_up_to_x[-1]
    count = max(int(np.ceil(total * refine - ROUND_UP_FROM)), 1)
    return np.interp(np.arange(1, count) * (total / count), elements_up_to_x, x).round(NODE_DECIMALS)


def _nodes(member: Member) -> Array:
    model = member.model
    per_span = _elements_in_a_span(member)
    graded_places = _graded_places(member)
    bearings = np.unique([prop.at for prop in model.props] + list(member.span_ends))
    bays = iter(member.bays)
    bay = next(bays)
    nodes = [np.zeros(1)]
    for start, end in itertools.pairwise(member.places):
        while bay.end <= start:
            bay = next(bays)
        largest = bay.length / per_span
        top, bottom = member.depth_range(member.section_at((start + end) / 2))
        largest = min(largest, max(LONGEST * (bottom - top), bay.length / MOST_FOR_DEPTH))
        if model.props:
            right = min(int(np.searchsorted(bearings, (start + end) / 2)), len(bearings) - 1)
            propped_length = max(bearings[right] - bearings[right - 1], bay.length / MOST_PROP_BAYS)
            largest = min(largest, propped_length / ELEMENTS_BETWEEN_PROPS)
        nodes += [_nodes_between(start, end, largest, graded_places, model.analysis.refine), np.array([end])]
    total = sum(map(len, nodes))
    if total > MOST_ELEMENTS:
        raise ModelError.at(
            ("analysis", "refine"),
            f"the mesh would have {total} elements, beyond the limit of {MOST_ELEMENTS}; lower `refine`",
        )
    return np.concatenate(nodes)
