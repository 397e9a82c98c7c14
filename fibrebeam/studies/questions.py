"""What the studies ask of each variant: its outputs, its checks, or its values at the measured points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from fibrebeam.analysis import run
from fibrebeam.checks import CHECKS, CheckReport, check
from fibrebeam.model.model import Model
from fibrebeam.model.schema.measured import QUANTITIES
from fibrebeam.prediction import Reading, predict
from fibrebeam.results import Result
from fibrebeam.studies.deflection_curve import deflection_curve
from fibrebeam.studies.job import Run, json_ready
from fibrebeam.studies.outputs import Output
from fibrebeam.studies.paths import Value


def _run_of(values: list[Value], ending: Result | CheckReport, found: dict[str, Any]) -> Run:
    """The run that ended as this result or report did."""
    return Run(
        values=values,
        status=ending.status,
        message=ending.message,
        warnings=ending.warnings,
        found=json_ready(found),
    )


@dataclass(frozen=True)
class Outputs:
    """The question of a sweep or a scatter: some outputs and, if `curve`, the deflection over time."""

    outputs: list[Output]
    curve: bool = False

    def __call__(self, base: Model, model: Model, values: list[Value]) -> Run:
        """Analyse the variant, and read its outputs."""
        result = run(model)
        return _run_of(values, result, self.read(base, result))

    def read(self, base: Model, result: Result) -> dict[str, Any]:
        """Each output's value and its share of the span, and the curve on the reading days of `base`."""
        numbers, shares = zip(*(output.read(result) for output in self.outputs), strict=True)
        found: dict[str, Any] = {"outputs": numbers, "shares": shares}
        if self.curve:
            found["curve"] = deflection_curve(result, base, self.outputs[0])
        return found

    def identity(self) -> dict[str, Any]:
        """The outputs as they were typed."""
        return {"outputs": [output.name for output in self.outputs], "curve": self.curve}

    def kinds(self) -> dict[str, list[str]]:
        """Those of the outputs, their shares of the span, and the curve."""
        return {"outputs": [output.kind for output in self.outputs], "shares": ["number"], "curve": ["length"]}


@dataclass(frozen=True)
class Checks:
    """The question of a sizing: whether the checks named in `only` hold. None stands for all."""

    only: tuple[str, ...] | None

    def __call__(self, base: Model, model: Model, values: list[Value]) -> Run:
        """Check the variant, and keep the verdict, the governing check and what was not checked."""
        report = check(model, only=self.only)
        found: dict[str, Any] = {"passed": [report.passed]}
        if report.governing is not None and report.status == "completed":
            found["governing"] = [report.governing.name]
            found["utilisation"] = [report.governing.utilisation]
        skipped = [entry for entry in report.not_checked if self.only is None or entry.name in self.only]
        reasons = dict.fromkeys(f"{entry.name}: {entry.reason}" for entry in skipped)
        not_asked = [f"{name}: not asked for" for name in CHECKS if self.only and name not in self.only]
        found["not_checked"] = [*reasons, *not_asked]
        return _run_of(values, report, found)

    def identity(self) -> dict[str, Any]:
        """The checks that count."""
        return {"only": self.only}

    def kinds(self) -> dict[str, list[str]]:
        """That of the utilisation."""
        return {"utilisation": ["number"]}


@dataclass(frozen=True)
class Readings:
    """The question of a calibration: the computed value at each measured point, and the outputs of the forecast."""

    points: list[Reading]
    outputs: Outputs

    def __call__(self, base: Model, model: Model, values: list[Value]) -> Run:
        """Analyse the variant, and read its outputs and its points."""
        result = run(model)
        found = self.outputs.read(base, result)
        found["points"] = predict(model, self.points, result)
        return _run_of(values, result, found)

    def identity(self) -> dict[str, Any]:
        """The readings themselves count, as the model may only name their file."""
        return self.outputs.identity() | {"readings": [[point.at, point.measured] for point in self.points]}

    def kinds(self) -> dict[str, list[str]]:
        """Those of the outputs, and of the measured quantities."""
        return self.outputs.kinds() | {"points": [QUANTITIES[point.entry.quantity] for point in self.points]}
