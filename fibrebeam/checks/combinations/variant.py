"""Variants of a model that carry the loads of a combination, and their analysis."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from fibrebeam.checks.combinations.actions import SCALABLE, Actions, PatternLoad, TableDict
from fibrebeam.common.arrays import Array
from fibrebeam.model.schema.entries import Load
from fibrebeam.results import Result
from fibrebeam.solvers.stages import analyse


class NotCarried(Exception):
    """A variant of the model did not get through its stages. `result` holds those that it reached."""

    def __init__(self, result: Result) -> None:
        super().__init__(result.message)
        self.result = result


def scaled(load: TableDict, factor: float) -> TableDict:
    """Any load but self-weight, times a factor."""
    kind = next(kind for kind in SCALABLE if kind in load)
    value = load[kind]
    if kind == "temperature":
        return load | {kind: {face: factor * change for face, change in value.items()}}
    if kind == "linear":
        return load | {kind: [factor * intensity for intensity in value]}
    return load | {kind: factor * value}


class Variant:
    """The model with other loads, and with stages added between those that it has. It is built stage by stage."""

    def __init__(self, actions: Actions, loads: Iterable[Load]) -> None:
        self.actions = actions
        self.loads = [load.to_dict() for load in loads]
        self.stages: list[TableDict] = []
        self._brief_loads: list[TableDict] = []  # those that end as the next stage begins

    def add_model_stage(self, index: int) -> int:
        """Add one of the model's stages, and return its index in the variant."""
        stage = self.actions.stages[index]
        return self._append(stage.name, stage.day)

    def add_stage(self, label: str, day: float | None = None, brief: Array | None = None) -> int:
        """Add a stage that the model lacks, and return its index in the variant.

        Parameters
        ----------
        label : str
            Its name; a number is added if that is taken.
        day : float, optional
            By default that of the last stage.
        brief : ndarray, optional
            (pattern load,): the factors on loads that act in this stage alone.
        """
        index = self._append(self._free_name(label), self.stages[-1]["day"] if day is None else day)
        if brief is not None:
            for load, factor in zip(self.actions.pattern_loads, brief, strict=True):
                if factor:
                    self._brief_loads += self.add_load(load, factor)
        return index

    def add_load(self, load: PatternLoad, factor: float) -> list[TableDict]:
        """Let a pattern load act from the last stage on. A factor of 0 keeps its places in the mesh."""
        tables = [scaled(table, float(factor)) | {"stage": self.stages[-1]["name"]} for table in load.loads]
        self.loads += tables
        return tables

    def run(self, **changes: Any) -> Result:
        """Analyse the variant, with further keys of the model changed. Raises NotCarried if it does not complete."""
        model = self.actions.model.replace(stages=self.stages, loads=self.loads, checks=None, measured=(), **changes)
        result = analyse(model)
        if result.status != "completed":
            raise NotCarried(result)
        return result

    def _free_name(self, label: str) -> str:
        """The label, or "label 2", "label 3" and so on."""
        taken = {*self.actions.member.timeline.index, *(stage["name"] for stage in self.stages)}
        name = label
        count = 1
        while name in taken:
            count += 1
            name = f"{label} {count}"
        return name

    def _append(self, name: str, day: float) -> int:
        """Begin a stage, which ends the brief loads of the last."""
        for load in self._brief_loads:
            load["until"] = name
        self._brief_loads = []
        self.stages.append({"name": name, "day": day})
        return len(self.stages) - 1
