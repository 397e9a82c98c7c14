"""The stages, and when each thing acts."""

from __future__ import annotations

from dataclasses import dataclass

from fibrebeam.model.schema.entries import Stage
from fibrebeam.model.schema.entry import Staged

DEFAULT_LOADING_DAY = 28  # of a model without stages: the age for which codes state the properties of concrete


@dataclass(frozen=True, eq=False)
class Timeline:
    """The stages in the order of time, and the `index` of each by its name."""

    stages: tuple[Stage, ...]
    index: dict[str, int]

    @classmethod
    def of(cls, stages: tuple[Stage, ...]) -> Timeline:
        """The timeline of a model's stages. A model without any has one, called "loaded"."""
        stages = stages or (Stage(name="loaded", day=DEFAULT_LOADING_DAY),)
        return cls(stages=stages, index={stage.name: index for index, stage in enumerate(stages)})

    def during(self, entry: Staged) -> range:
        """The indices of the stages in which an entry acts."""
        start = 0 if entry.stage is None else self.index[entry.stage]
        stop = len(self.stages) if entry.until is None else self.index[entry.until]
        return range(start, stop)

    def first_day(self, entry: Staged) -> float:
        """The day from which an entry acts."""
        return self.stages[self.during(entry).start].day

    def last_day(self, entry: Staged) -> float:
        """The day on which an entry goes; infinite if it stays."""
        return float("inf") if entry.until is None else self.stages[self.index[entry.until]].day
