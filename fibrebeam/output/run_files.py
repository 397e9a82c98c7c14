"""The files that one run is asked to write."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fibrebeam import output
from fibrebeam.common.files import together
from fibrebeam.output import destinations
from fibrebeam.output.figures import style
from fibrebeam.results.writer import named_files

if TYPE_CHECKING:
    from fibrebeam.checks import CheckReport
    from fibrebeam.model.model import Model
    from fibrebeam.results import Result
    from fibrebeam.verification import Comparison


@dataclass(frozen=True)
class RunFiles:
    """The inputs and the outputs of `fibrebeam run`.

    Attributes
    ----------
    source : Path
        The model file.
    laws : sequence of Path
        The Python files with the user's laws.
    report, plot, csv, vtu, save : Path or None
        Where the flag of that name writes; None if it was not given.
    """

    source: Path
    laws: Sequence[Path]
    report: Path | None
    plot: Path | None
    csv: Path | None
    vtu: Path | None
    save: Path | None

    def _inputs(self, model: Model) -> list[Path]:
        """The files that no output may replace."""
        return [self.source, *self.laws, *map(Path, named_files(model))]

    def refuse_bad(self, model: Model) -> None:
        """Refuse bad names before the analysis, so that no time is lost and no output is written without the others."""
        file_sets = []
        if self.csv:
            file_sets.append((self.csv, list(destinations.csv_files(self.csv).values())))
        if self.vtu:
            file_sets.append((self.vtu, destinations.vtu_files(self.vtu, len(model.stages) or 1)))
        files = [path for path in (self.report, self.plot, self.save) if path]
        folders = []
        for path, file_set in file_sets:
            files += file_set
            if path == file_set[0].parent:
                folders.append(path)
        if files:
            destinations.refuse_bad(files, self._inputs(model), folders)
        if self.report:
            destinations.require_suffix(self.report, "a page", ".html", ".htm")
        if self.save:
            destinations.require_suffix(self.save, "a saved result", ".json")
        if self.plot:
            style.picture_format(self.plot)

    @together()
    def write(
        self, result: Result, checks: CheckReport | None, comparisons: Sequence[Comparison], *, confirm: bool
    ) -> None:
        """Write each output that was asked for: all of them, or none. `confirm` is for the report."""
        inputs = self._inputs(result.model)
        if self.save:
            result.save(self.save)
        if self.csv:
            output.write_csv(result, self.csv, checks=checks, inputs=inputs)
        if self.vtu:
            output.write_vtu(result, self.vtu, inputs=inputs)
        if self.plot:
            from fibrebeam.output.figures.overview import overview

            style.save_figure(overview(result), self.plot, inputs)
        if self.report:
            output.write_report(
                result,
                self.report,
                checks=checks,
                comparisons=comparisons,
                source=self.source,
                laws=self.laws,
                confirm=confirm,
            )
