"""What the results of all studies have in common."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.model.model import FORMAT, Model
from fibrebeam.studies.job import Run, json_ready
from fibrebeam.studies.outputs import Output
from fibrebeam.studies.paths import Variable
from fibrebeam.studies.variants import path_that_keeps_size_effect


def _tally(texts: Iterable[str]) -> list[tuple[str, int]]:
    """Texts that differ in their numbers only count as one: the first of them, and how many there are."""
    first_with_pattern: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for text in texts:
        pattern = re.sub(r"-?\d[\d.e+-]*", "0", text)
        counts[first_with_pattern.setdefault(pattern, text)] += 1
    return counts.most_common()


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The result of any study. `runs` holds every analysis, and `moved` names what followed a changed depth or span."""

    model: Model
    runs: list[Run]
    moved: list[str]
    _variables: list[Variable]
    _study_warnings: list[str]  # of the study as a whole, and not of one run

    @property
    def inputs(self) -> list[str]:
        """The paths of what was varied, in the order of each run's `values`."""
        return [variable.path for variable in self._variables]

    @property
    def kinds(self) -> dict[str, str | None]:
        """The kind of quantity in each column of the table that has one, such as "length" or "moment"."""
        return {variable.path: variable.kind for variable in self._variables}

    @property
    def failed(self) -> dict[str, int]:
        """How many runs failed with each status."""
        return dict(Counter(run.status for run in self.runs if run.status != "completed"))

    @property
    def failures(self) -> list[tuple[str, int]]:
        """Each cause of failure, and how many runs it ended, the most frequent first."""
        return _tally(f"{run.status}: {run.message}" for run in self.runs if run.status != "completed")

    @property
    def warnings(self) -> list[str]:
        """Those of the study itself, and those of its runs, each once."""
        warnings = list(self._study_warnings)
        for variable in self._variables:
            instead = path_that_keeps_size_effect(self.model, variable)
            if instead:
                warnings.append(
                    f"{variable.path} is used as typed, with no size effect; to scale the default, vary {instead}"
                )
        total = len(self.runs)
        once_a_run = (text for run in self.runs for text, _ in _tally(run.warnings))
        for text, count in _tally(once_a_run):
            warnings.append(text if count == total else f"{text} (like this in {count} of {total} runs)")
        return warnings

    def table(self) -> list[dict[str, Any]]:
        """The rows of the study, in N, mm, MPa and days; None where there is no value."""
        raise NotImplementedError

    def _findings(self) -> dict[str, Any]:
        """What this kind of study adds to `to_dict`."""
        return {}

    def to_dict(self) -> dict[str, Any]:
        """What `fibrebeam study --json` prints.

        Returns
        -------
        dict
            The counts of runs, the warnings, the findings and the table, in N, mm, MPa and days. A number that is
            missing or not finite is None.
        """
        return json_ready(
            {
                "format": FORMAT,
                "study": type(self).__name__.lower(),
                "title": self.model.title,
                "runs": len(self.runs),
                "failed": self.failed,
                "warnings": self.warnings,
                "moved": self.moved,
                **self._findings(),
                "table": self.table(),
            }
        )

    def __repr__(self) -> str:
        failed = sum(self.failed.values())
        return f"<{type(self).__name__} of {', '.join(self.inputs)}: {len(self.runs)} runs, {failed} failed>"


@dataclass(frozen=True, eq=False, repr=False)
class StudyOfOutputs(Study):
    """A study that reads the same outputs from every run."""

    _outputs: list[Output]

    @property
    def outputs(self) -> list[str]:
        """The names of what was read from each run, as they were typed."""
        return [output.name for output in self._outputs]

    @property
    def kinds(self) -> dict[str, str | None]:
        """The kind of quantity of each input and output, such as "length" or "moment"."""
        return super().kinds | {output.name: output.kind for output in self._outputs}

    def _index_of(self, output: str | None) -> int:
        """The position of an output among all; None stands for the first."""
        if output is None:
            return 0
        if output not in self.outputs:
            raise ModelError(f"the study has no output '{output}'; {suggest(output, self.outputs)}")
        return self.outputs.index(output)

    def _column(self, key: str, index: int) -> Array:
        """One output's value ("outputs") or share of the span ("shares") in each run; NaN where there is none."""
        return np.array([run.numbers(key, len(self._outputs))[index] for run in self.runs])

    def table(self) -> list[dict[str, Any]]:
        """One row a run.

        Returns
        -------
        list of dict
            Each input and output by its name, in N, mm, MPa and days, and the run's "status" and "message".
            None where there is no value.
        """
        rows = []
        for run in self.runs:
            inputs = dict(zip(self.inputs, run.values, strict=True))
            numbers = json_ready(run.numbers("outputs", len(self._outputs)))
            outputs = dict(zip(self.outputs, numbers, strict=True))
            rows.append(inputs | outputs | {"status": run.status, "message": run.message})
        return rows
