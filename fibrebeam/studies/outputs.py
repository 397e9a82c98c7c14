"""The outputs that a study reads from each result, and the limit that one is held against."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, Place, suggest
from fibrebeam.common.rounding import change, exceeds, largest_in_size
from fibrebeam.model.member.places import between
from fibrebeam.model.model import Model, member_of
from fibrebeam.results import Result, StageResult
from fibrebeam.units import quantity

# The outputs of each table of a result, with their kinds of quantity.
_OF_SPANS = {
    "deflection": "length",
    "sag": "length",
    "largest_moment": "moment",
    "smallest_moment": "moment",
    "steel_stress": "stress",
    "concrete_stress": "stress",
    "crack_width": "length",
    "cracked_length": "length",
}
_OF_PROBES = {
    "deflection": "length",
    "sag": "length",
    "curvature": "quantity per length",
    "rotation": "number",
    "moment": "moment",
    "shear": "force",
    "axial": "force",
    "crack_width": "length",
}
_OF_PARTS = {"force": "force", "moment": "moment", "top_stress": "stress", "bottom_stress": "stress"}
_OF_REACTIONS = {"vertical": "force", "horizontal": "force", "moment": "moment"}
_AT_SUPPORT = 1  # mm, assumed: a probe this near a support lies in both spans, and the shorter one counts


@dataclass(frozen=True)
class Output:
    """A number of the result in one stage, or its change since an earlier one.

    Attributes
    ----------
    name : str
        As it was typed.
    kind : str
        Its kind of quantity, such as "length".
    steps : tuple
        The keys that lead to it in `StageResult.to_dict()`. A single key stands for the extreme of all spans.
    stage : int
        The index of its stage.
    since : int or None
        The index of the stage that it counts from.
    """

    name: str
    kind: str
    steps: Place
    stage: int
    since: int | None = None

    @property
    def key(self) -> str:
        """What is read, wherever that is: "deflection", "moment" and so on."""
        return str(self.steps[-1])

    @property
    def is_deflection(self) -> bool:
        """Whether it can be held against a share of the span."""
        return self.key in ("deflection", "sag")

    @property
    def place(self) -> Place:
        """Its probe or span, if it has one."""
        return self.steps[:2] if self.steps[0] in ("probes", "spans") else ()

    @property
    def is_capacity(self) -> bool:
        """Whether it is the low values that are bad."""
        return self.steps == ("load_factor",)

    def read(self, result: Result) -> tuple[float, float]:
        """The value in bare units, and for a deflection the largest share of its span. NaN where there is none."""
        stages_carried = len(result.stages) if result.status == "completed" else len(result.stages) - 1
        if self.stage >= stages_carried:
            return math.nan, math.nan
        stage = result.stages[self.stage]
        if self.is_capacity:
            return stage.load_factor, math.nan
        values = self._values(stage) if self.since is None else self._changes(result.stages[self.since], stage)
        share = float(np.abs(values / self._span_lengths(stage)).max()) if self.is_deflection else math.nan
        return self._extreme(values), share

    def _extreme(self, values: Array) -> float:
        """The one of the spans' values that stands for them all."""
        if self.since is None and self.steps == ("largest_moment",):
            return float(values.max())
        if self.since is None and self.steps == ("smallest_moment",):
            return float(values.min())
        return largest_in_size(values)

    def _of_its_spans(self, values: list[Any]) -> Array:
        """Of one value a span, all or that of the output's span."""
        chosen = values if len(self.steps) == 1 else [values[int(self.steps[1])]]
        return np.array(chosen, dtype=float)

    def _span_lengths(self, stage: StageResult) -> Array:
        """The length in mm that goes with each of `_values`."""
        if self.steps[0] != "probes":
            return self._of_its_spans([span.end - span.start for span in stage.spans])
        x = stage.probe_places[str(self.steps[1])]
        spans = [span for span in stage.spans if span.start - _AT_SUPPORT <= x <= span.end + _AT_SUPPORT]
        return np.array([min(span.end - span.start for span in spans)])

    def _values(self, stage: StageResult) -> Array:
        """One for each of its spans, or the one at its probe or support."""
        if self.steps[0] not in ("probes", "reactions"):
            values = self._of_its_spans([getattr(span, self.key) for span in stage.spans])
            known = np.isfinite(values)  # a span may have no steel, or no concrete
            return values[known] if self.kind == "stress" and known.any() else values
        entry: Any = stage.to_dict()
        try:
            for step in self.steps:
                entry = entry[step]
        except LookupError:
            entry = math.nan
        return np.array([entry], dtype=float)

    def _changes(self, earlier: StageResult, stage: StageResult) -> Array:
        """A span's added deflection is the largest change along it, and not the change of its largest deflection."""
        if not self.is_deflection or self.steps[0] == "probes":
            return change(self._values(stage), self._values(earlier))
        added = change(getattr(stage, self.key), getattr(earlier, self.key))
        in_spans = [between(stage.x, span.start, span.end) for span in stage.spans]
        return self._of_its_spans([largest_in_size(added[in_span]) for in_span in in_spans])


def _known_outputs(model: Model) -> dict[str, tuple[str, Place]]:
    """The kind and the steps of each output that a model has, by its name. In names, entries count from 1."""
    member = member_of(model)
    support_count = len(model.spans) + len(model.props) + 1
    tables: list[tuple[Place, dict[str, str]]] = [((), _OF_SPANS | {"load_factor": "number"})]
    tables += [(("spans", index), _OF_SPANS) for index in range(len(member.bays))]
    tables += [(("reactions", index), _OF_REACTIONS) for index in range(support_count)]
    for probe in model.probes:
        tables += [(("probes", probe), _OF_PROBES)]
        tables += [(("probes", probe, "parts", part.name), _OF_PARTS) for part in member.owners]
        tables += [(("probes", probe, "slip"), {joint.name: "length" for joint in model.joints})]
        tables += [(("probes", probe, "connector_force"), {joint.name: "force" for joint in model.joints})]
    known = {}
    for table, kinds in tables:
        for key, kind in kinds.items():
            steps = (*table, key)
            name = ".".join(str(step + 1) if isinstance(step, int) else step for step in steps)
            known[name] = (kind, steps)
    return known


def _read_stages(name: str, text: str, stages: Mapping[str, int]) -> tuple[int | None, int]:
    """The stage that an output counts from, if any, and its stage, from the text after its "@"."""
    if not text:
        return None, len(stages) - 1
    if text in stages:  # a stage's name may hold two dots itself
        return None, stages[text]
    stage_names = [stage_name.strip() for stage_name in text.split("..", 1)]
    for stage_name in stage_names:
        if stage_name not in stages:
            raise ModelError(f"output '{name}': there is no stage '{stage_name}'; {suggest(stage_name, stages)}")
    earlier, later = stage_names
    return stages[earlier], stages[later]


def read_outputs(model: Model, names: str | Iterable[str] | None, default: Iterable[str]) -> list[Output]:
    """The outputs with these names, like "sag", "probes.field.deflection@in use" or "deflection@in use..50 years"."""
    known = _known_outputs(model)
    stages = member_of(model).timeline.index
    if isinstance(names, str):
        names = [names]
    outputs = []
    for name in dict.fromkeys(names or default):
        path, _, stages_text = name.partition("@")
        path = re.sub(r"\[(\d+)\]", r".\1", path.strip())
        if path not in known:
            raise ModelError(f"'{path}' is not an output; {suggest(path, known)}")
        since, stage = _read_stages(name, stages_text.strip(), stages)
        if since is not None and (since >= stage or path == "load_factor"):
            raise ModelError(f"output '{name}' is no change between two stages; name the earlier stage first")
        kind, steps = known[path]
        outputs.append(Output(name=name, kind=kind, steps=steps, stage=stage, since=since))
    return outputs


def goes_to_failure(model: Model) -> bool:
    """Whether a stage raises its loads until the member fails."""
    return any(stage.to_failure for stage in model.stages)


@dataclass(frozen=True)
class Limit:
    """A limit on the size of an output. A load factor passes its limit by falling below.

    `value` is in bare units or, if `of_span`, a share of the span.
    """

    text: str
    output: Output
    value: float
    of_span: bool

    @classmethod
    def read(cls, typed: float | str, output: Output) -> Limit:
        """From a number, or a text like "20 mm" or "L/250"."""
        ratio = re.fullmatch(r"\s*(?:l|span)\s*/\s*(\d+(?:\.\d*)?)\s*", str(typed), re.IGNORECASE)
        if ratio is None:
            try:
                value = abs(quantity(typed, output.kind))
            except ValueError as error:
                raise ModelError(f"the limit of {output.name}: {error}") from None
            return cls(text=str(typed), output=output, value=value, of_span=False)
        if not output.is_deflection:
            raise ModelError(f"the limit {typed} is for a deflection, but the output is {output.name}; give a value")
        divisor = float(ratio[1])
        if divisor == 0:
            raise ModelError(f"the limit {typed} has no size; write it like L/250")
        return cls(text=str(typed), output=output, value=1 / divisor, of_span=True)

    def holds(self, values: Array, shares: Array) -> Array:
        """For each sample's value and share of the span, whether it is within the limit. False where it is NaN."""
        if self.output.is_capacity:
            return ~exceeds(self.value, values) & ~np.isnan(values)
        sizes = shares if self.of_span else np.abs(values)
        return ~exceeds(sizes, self.value) & ~np.isnan(sizes)
