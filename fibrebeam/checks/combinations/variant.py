"""Variants of a model that carry the loads of a combination, and their analysis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from fibrebeam.checks.combinations.actions import SCALABLE, Actions, PatternLoad, TableDict
from fibrebeam.common.arrays import Array
from fibrebeam.model.schema.entries import Load
from fibrebeam.model.validation.limits import lifted_limits
from fibrebeam.results import Result
from fibrebeam.solvers.stages import Abridged, analyse


class NotCarried(Exception):
    """A variant of the model did not get through its stages. `result` holds those that it reached."""

    def __init__(self, result: Result) -> None:
        super().__init__(result.message)
        self.result = result


def _kind(load: TableDict) -> str:
    """The key that holds the size of any load but self-weight."""
    return next(kind for kind in SCALABLE if kind in load)


def scaled(load: TableDict, factor: float) -> TableDict:
    """Any load but self-weight, times a factor."""
    kind = _kind(load)
    value = load[kind]
    if kind == "temperature":
        return load | {kind: {face: factor * change for face, change in value.items()}}
    if kind == "linear":
        return load | {kind: [factor * intensity for intensity in value]}
    return load | {kind: factor * value}


def _sum(first: TableDict, second: TableDict) -> TableDict:
    """Of two loads of one kind in one place."""
    kind = _kind(first)
    if kind == "temperature":
        return first | {kind: {face: change + second[kind][face] for face, change in first[kind].items()}}
    if kind == "linear":
        return first | {kind: [one + other for one, other in zip(first[kind], second[kind], strict=True)]}
    return first | {kind: first[kind] + second[kind]}


def _superposed(loads: Iterable[TableDict]) -> Iterator[TableDict]:
    """One load for all of a kind in one place, so that a stage takes no longer for having many actions."""
    totals: dict[object, TableDict] = {}
    for load in loads:
        key = (_kind(load), load.get("at"), load.get("from"), load.get("to"))
        totals[key] = _sum(totals[key], load) if key in totals else load
    yield from totals.values()


class Variant:
    """The model with other loads, and with stages added between those that it has. It is built stage by stage."""

    def __init__(self, actions: Actions, loads: Iterable[Load]) -> None:
        self.actions = actions
        self.loads = [load.to_dict() for load in loads]
        self.stages: list[TableDict] = []
        self._brief_loads: list[TableDict] = []  # those that end as the next stage begins

    @property
    def names(self) -> list[str]:
        """Those of the stages so far."""
        return [stage["name"] for stage in self.stages]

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
            factored = zip(self.actions.pattern_loads, brief, strict=True)
            self._brief_loads = self.add_loads((load, factor) for load, factor in factored if factor)
        return index

    def add_loads(self, factored: Iterable[tuple[PatternLoad, float]]) -> list[TableDict]:
        """Let pattern loads act from the last stage on, each times its factor. With 0 it still gets its nodes."""
        shares = (scaled(table, float(factor)) for load, factor in factored for table in load.loads)
        tables = [table | {"stage": self.stages[-1]["name"]} for table in _superposed(shares)]
        self.loads += tables
        return tables

    def run(self, abridged: Abridged, **changes: Any) -> Result:
        """Analyse the variant, with further keys of the model changed. Raises NotCarried if it does not complete."""
        changes |= {"stages": self.stages, "loads": self.loads, "checks": None, "measured": ()}
        with lifted_limits():
            model = self.actions.model.replace(**changes)
        result = analyse(model, abridged)
        if result.status != "completed":
            raise NotCarried(result)
        return result

    def _free_name(self, label: str) -> str:
        """The label, or "label 2", "label 3" and so on."""
        taken = {*self.actions.member.timeline.index, *self.names}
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
