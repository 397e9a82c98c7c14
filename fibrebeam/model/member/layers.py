"""Which parts move together along x. Layer 0 is the rest: what no joint lets slide."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fibrebeam.common.errors import ModelError

if TYPE_CHECKING:
    from fibrebeam.model.model import Model

MOST_LAYERS = 64


@dataclass(frozen=True, eq=False)
class Layers:
    """The layers of a member. Each has an axial displacement of its own, and all share one deflection.

    After layer 0 come the sliding sets of parts, then the tendons, and last the outer strip of a two-width slab.

    Attributes
    ----------
    sets : list of frozenset of int
        The parts that slide as layer 1, 2, ... A set comes before those that lie within it.
    of_joint : list of int
        The layer that slides at each joint.
    of_part, of_tendon : list of int
        The layer of each part, and of each tendon.
    bars_follow : bool
        Bars that no joint names are carried along by the part that they lie in. That is so unless they are all that
        layer 0 consists of.
    outer : int or None
        The strip of a slab between its membrane width and its bending width, which bends but takes no axial force.
    count : int
        The number of layers.
    """

    sets: list[frozenset[int]]
    of_joint: list[int]
    of_part: list[int]
    of_tendon: list[int]
    bars_follow: bool
    outer: int | None
    count: int

    @classmethod
    def of(cls, model: Model) -> Layers:
        """The layers of a model. Raises ModelError if its joints do not divide the parts."""
        part_index = {part.name: index for index, part in enumerate(model.parts)}
        sliding = [frozenset(part_index[name] for name in joint.sliding) for joint in model.joints]
        _check_nested(sliding)

        def largest_first(parts: frozenset[int]) -> tuple[int, list[str]]:
            return -len(parts), sorted(model.parts[index].name for index in parts)

        sets = sorted(set(sliding), key=largest_first)
        of_joint = [sets.index(parts) + 1 for parts in sliding]
        of_part = [_innermost_around(sets, {index}) for index in range(len(model.parts))]
        _check_two_sides(of_joint, of_part)

        first_tendon = len(sets) + 1
        after_tendons = first_tendon + len(model.tendons)
        has_outer_strip = any(part.effective_width == "Hauf" for part in model.parts)
        count = after_tendons + 1 if has_outer_strip else after_tendons
        if count > MOST_LAYERS:
            raise ModelError(
                f"the sliding parts and tendons make more than the limit of {MOST_LAYERS} layers; combine some"
            )
        in_layer_0 = [part for part, layer in zip(model.parts, of_part, strict=True) if layer == 0]
        return cls(
            sets=sets,
            of_joint=of_joint,
            of_part=of_part,
            of_tendon=list(range(first_tendon, after_tendons)),
            bars_follow=any(part.bars is None for part in in_layer_0),
            outer=after_tendons if has_outer_strip else None,
            count=count,
        )

    def parent(self, layer: int, touching: set[int]) -> int:
        """The layer that a sliding layer slips on, given the layers that it touches.

        That is the layer around it, unless it does not touch that one and rests on just one other.
        """
        parts = self.sets[layer - 1]
        around = _innermost_around(self.sets[: layer - 1], parts)
        apart = [other for other in touching if other != 0 and not self.sets[other - 1] & parts]
        return apart[0] if around not in touching and len(apart) == 1 else around


def _innermost_around(sets: Sequence[frozenset[int]], parts: Set[int]) -> int:
    """The layer of the smallest sliding set that holds these parts, or 0."""
    return max((layer for layer, members in enumerate(sets, 1) if parts <= members), default=0)


def _check_nested(sliding: list[frozenset[int]]) -> None:
    """The sliding sets of any two joints must be equal, apart, or one within the other."""
    distinct = set(sliding)
    for number, parts in enumerate(sliding):
        if any(parts & other and not (parts <= other or other <= parts) for other in distinct):
            raise ModelError.at(
                ("joints", number, "sliding"),
                "shares only some of its parts with another joint; "
                "let the two lists be equal, apart, or one within the other",
            )


def _check_two_sides(of_joint: list[int], of_part: list[int]) -> None:
    """Each joint needs a part on both of its sides."""
    for number, layer in enumerate(of_joint):
        if 0 not in of_part or layer not in of_part:
            raise ModelError.at(
                ("joints", number, "sliding"),
                "leaves no part of its own on one side of the joint; list only the parts on one side",
            )
