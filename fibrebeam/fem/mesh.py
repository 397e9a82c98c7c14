"""Nodes along the member: at every place that the model names, and closer together where strains change fast."""

from __future__ import annotations

import itertools

import numpy as np

from fibrebeam.arrays import Array
from fibrebeam.elements.beam import POINTS
from fibrebeam.elements.layout import Stations
from fibrebeam.errors import ModelError
from fibrebeam.model.member import Member

ELEMENTS = 10  # in a span, before grading
ELEMENTS_WITH_SLIP = 24
ELEMENTS_IN_SECOND_ORDER = 24  # a buckling load is found from the chords alone
ELEMENTS_WITH_FINE_SLIP = 40
MOST_ELEMENTS = 200_000
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 49))) / 2


class Mesh:
    def __init__(self, member: Member) -> None:
        self.nodes = _nodes(member)
        self.lengths = np.diff(self.nodes)
        self.middles = self.nodes[:-1] + self.lengths / 2
        x = self.nodes[:-1, None] * (1 - POINTS) + self.nodes[1:, None] * POINTS
        self.stations = Stations.of(member, x.ravel(), np.repeat(self.middles, 3))

    def node(self, x: float) -> int:
        """The nearest node."""
        right = min(max(int(np.searchsorted(self.nodes, x)), 1), len(self.nodes) - 1)
        return right - bool(x - self.nodes[right - 1] < self.nodes[right] - x)

    def within(self, start: float, end: float) -> Array:
        """Which elements lie between two places."""
        return (self.middles > start) & (self.middles < end)

    def at_stations(self, nodal: Array) -> Array:
        """Nodal values, interpolated linearly."""
        values = nodal[..., :-1, None] * (1 - POINTS) + nodal[..., 1:, None] * POINTS
        return values.reshape(*nodal.shape[:-1], -1)


def _focuses(member: Member) -> list[tuple[float, float, float]]:
    """Places that need small elements: x, their size there as a share of the span's, and its growth with distance."""
    model = member.model
    kinks = [x for x, own in member.supports if own.clamps or own.rotational_spring or 0 < x < member.length]
    places = [prop.at for prop in model.props] + [load.at for load in model.loads if load.at is not None]
    kinks += [x for x in places if 0 < x < member.length]
    focuses = [(x, 0.25, 0.5) for x in kinks]
    for joint in model.joints:
        if joint.positions is None:
            ends = [x for part in model.parts if part.name in joint.sliding for x in member.extent(part)]
            focuses += [(x, 0.05, 0.2) for x in (*member.extent(joint), *ends)] + [(x, 0.15, 0.3) for x in kinks]
    return focuses


def _elements_in_a_span(member: Member) -> int:
    model = member.model
    smeared = [member.materials[joint.material].recipe.law.kind for joint in model.joints if joint.positions is None]
    if not smeared:
        return ELEMENTS_IN_SECOND_ORDER if model.analysis.second_order else ELEMENTS
    # A sliding bar has one force in an element, so cracked concrete takes the change of moment on a short lever.
    tension = {own.behaviour.tension.law.name for own in map(member.material_of, member.bodies) if own.behaviour}
    if member.timeline.stages[-1].to_failure or ("bond" in smeared and "none" in tension):
        return ELEMENTS_WITH_FINE_SLIP
    return ELEMENTS_WITH_SLIP


def _nodes(member: Member) -> Array:
    model = member.model
    per_span = _elements_in_a_span(member)
    focuses = np.array(sorted(set(_focuses(member)))).reshape(-1, 3)
    props = np.unique([prop.at for prop in model.props] + member.span_ends)
    bays, nodes = iter(member.bays), [np.zeros(1)]
    bay = next(bays)
    for start, end in itertools.pairwise(member.places):
        while bay.end <= start:
            bay = next(bays)
        largest = bay.length / per_span
        if model.props:
            index = min(int(np.searchsorted(props, (start + end) / 2)), len(props) - 1)
            largest = min(largest, max(props[index] - props[index - 1], bay.length / 10) / 6)
        x = start + (end - start) * _SAMPLES
        near = focuses[(focuses[:, 0] > start - 5 * largest) & (focuses[:, 0] < end + 5 * largest)]
        sizes = largest * near[:, 1] + near[:, 2] * np.abs(x[:, None] - near[:, 0])
        density = 1 / sizes.min(axis=1, initial=largest)
        counted = np.concatenate([[0], np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(x))])
        count = max(int(np.ceil(counted[-1] * model.analysis.refine - 0.2137)), 1)
        nodes += [np.interp(np.arange(1, count) * (counted[-1] / count), counted, x).round(6), np.array([end])]
    if (total := sum(map(len, nodes))) > MOST_ELEMENTS:
        raise ModelError.at(
            ("analysis", "refine"),
            f"the mesh would have {total} elements, beyond the limit of {MOST_ELEMENTS}; lower `refine`",
        )
    return np.concatenate(nodes)
