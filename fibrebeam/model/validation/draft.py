"""A model as far as it could be read, so that one faulty key does not hide the faults elsewhere."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from fibrebeam.common.errors import Place, Problem
from fibrebeam.materials.material import Material
from fibrebeam.model.member.inventory import named_positions, staged_entries
from fibrebeam.model.member.timeline import Timeline
from fibrebeam.model.schema.entry import Staged, Stretch

if TYPE_CHECKING:
    from fibrebeam.model.model import Model


class Draft:
    """A model under examination, with the faults that are known so far.

    Parameters
    ----------
    model : Model
        A key that is faulty holds its default, or None if it has none.
    materials : mapping of str to Material
        Those that could be read.
    problems : iterable of Problem
        The faults that showed in reading.
    """

    def __init__(self, model: Model, materials: Mapping[str, Material], problems: Iterable[Problem] = ()) -> None:
        self.model = model
        self.materials = materials
        self.timeline = Timeline.of(model.stages)
        self.length = sum(model.spans or ())
        self.problems: list[Problem] = []
        self._places_with_faults: set[Place] = set()  # those of the problems, and every table around them
        self.note(problems)

    def note(self, problems: Iterable[Problem]) -> None:
        """Add faults to those that are known."""
        for problem in problems:
            self.problems.append(problem)
            self._places_with_faults.update(problem.place[:end] for end in range(len(problem.place) + 1))

    def sound(self, *place: str | int) -> bool:
        """Whether no fault is known at this place of the model file, or within it."""
        return place not in self._places_with_faults

    def names_known(self, table: str) -> bool:
        """Whether the names in a table could all be read, so that one that is not among them is a fault."""
        entries = getattr(self.model, table)
        if entries:
            return all(entry.name for entry in entries)
        misspelt = table.removesuffix("s")  # like [[stage]], whose entries were not read
        return self.sound(table) and self.sound(misspelt)

    def extent(self, entry: Stretch) -> tuple[float, float]:
        """The x in mm at which an entry starts and ends, as typed."""
        return entry.from_ or 0.0, self.length if entry.to is None else entry.to

    @cached_property
    def entries(self) -> list[tuple[Place, Staged]]:
        """Each entry that acts in some stages, with its place in the model file."""
        return list(staged_entries(self.model))

    @cached_property
    def positions(self) -> list[tuple[Place, float]]:
        """Each x in mm that the model names, with its place in the model file."""
        return list(named_positions(self.model))
