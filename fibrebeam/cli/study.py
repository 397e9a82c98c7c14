"""`fibrebeam study`: sweeps, scatter, sizing and calibration."""

from __future__ import annotations

import os
import signal
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fibrebeam
from fibrebeam.cli.ending import INTERRUPTED, NOT_CARRIED, print_json, tell, tell_warnings
from fibrebeam.cli.options import Json, Laws, ModelPath, Only, Plot, load_laws
from fibrebeam.common.errors import ModelError

if TYPE_CHECKING:
    from fibrebeam.studies.study import Study

study = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Sweeps, scatter, sizing and calibration, on all cores."
)

_RANGE = "The values are a list with commas, or first:last:step."
Outputs = Annotated[
    list[str] | None,
    typer.Option(
        "--output", metavar="RESULT", help="What to read, like sag or probes.field.moment@STAGE. May be repeated."
    ),
]
Limit = Annotated[str | None, typer.Option(help="Give the chance that the first output is beyond this, like L/250.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same samples.")]
Follow = Annotated[bool, typer.Option(help="Move bars and parts with a changed depth, and every x with a span.")]
Csv = Annotated[Path | None, typer.Option("--csv", metavar="FILE", help="Write the table to this file.")]
Workers = Annotated[int | None, typer.Option(help="The number of processes. Default: all cores.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on the cluster of this Dask scheduler.")]
Journal = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Keep each run in this file, and resume from it. Default: a file here, until the study ends.",
    ),
]


def _parse_paths(texts: list[str] | None, example: str, *, value_optional: bool = False) -> dict[str, Any]:
    """Arguments of the form PATH=VALUE, with each value left as a text, or None if there is none."""
    values: dict[str, Any] = {}
    for text in texts or ():
        path, _, value = (piece.strip() for piece in text.partition("="))
        if not value and not value_optional:
            raise ModelError(f"'{text}' needs a path, = and what it takes; write it like '{example}'")
        if path in values:
            raise ModelError(f"{path} is given twice; keep one of them")
        values[path] = value or None
    return values


@dataclass
class _StudyCommand:
    """What the four studies share: their files, how they run, and how they report."""

    model: Path
    laws: list[Path] | None
    as_json: bool
    csv: Path | None
    plot: Path | None
    journal: Path | None
    workers: int | None
    scheduler: str | None

    def run(self, name: str, *arguments: Any, **options: Any) -> Any:
        """Call the function of this name in `fibrebeam.studies` on the model, report its study, and return that."""
        from fibrebeam import studies
        from fibrebeam.results.writer import named_files

        load_laws(self.laws)
        model = fibrebeam.read_model(self.model)
        inputs = [self.model, *(self.laws or ()), *map(Path, named_files(model))]
        self._refuse_bad_files(inputs)
        journal_folder = "." if os.access(".", os.W_OK) else tempfile.gettempdir()
        options |= {
            "journal": self.journal or journal_folder,
            "workers": self.workers,
            "scheduler": self.scheduler,
            "progress": True,
        }
        outcome = _interruptible(lambda: getattr(studies, name)(model, *arguments, **options))
        self._report(outcome, inputs)
        if sum(outcome.failed.values()) == len(outcome.runs):
            tell("every run failed")
            raise typer.Exit(NOT_CARRIED)
        return outcome

    def _refuse_bad_files(self, inputs: list[Path]) -> None:
        """Before the study, which may be long."""
        from fibrebeam.common.files import refuse_overwrite
        from fibrebeam.output.figures.style import picture_format

        if self.plot is not None:
            picture_format(self.plot)
        files = [file for file in (self.csv, self.plot, self.journal) if file is not None]
        real_paths = [os.path.realpath(file) for file in files]
        for file, real_path in zip(files, real_paths, strict=True):
            refuse_overwrite(file, inputs)
            if real_paths.count(real_path) > 1:
                raise ModelError("is named for two outputs; give each a name of its own", str(file))
            has_folder = file.absolute().parent.is_dir()
            if not has_folder or (file.is_dir() and file is not self.journal):
                raise ModelError("cannot be written; name a file in a folder that exists", str(file))

    def _report(self, outcome: Study, inputs: list[Path]) -> None:
        """Print the study and its warnings, and write its files."""
        from fibrebeam.common.files import together
        from fibrebeam.output import print_study, write_study_csv
        from fibrebeam.output.figures.studies import save_study_chart

        if self.as_json:
            print_json(outcome.to_dict())
        else:
            print_study(outcome)
        tell_warnings(outcome.warnings)
        with together():
            if self.csv is not None:
                write_study_csv(outcome, self.csv, inputs=inputs)
            if self.plot is not None:
                save_study_chart(outcome, self.plot, inputs)


def _interruptible(work: Callable[[], Any]) -> Any:
    """Do the work; on Ctrl-C, or a batch system's request to end, say what is kept and exit."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return work()
    except KeyboardInterrupt as stop:
        notes = getattr(stop, "__notes__", ())
    tell("; ".join(["interrupted", *notes]))
    raise typer.Exit(INTERRUPTED)


@study.command()
def sweep(
    model: ModelPath,
    vary: Annotated[list[str], typer.Argument(metavar="PATH=VALUES...", help=_RANGE)],
    output: Outputs = None,
    follow: Follow = True,
    csv: Csv = None,
    plot: Plot = None,
    as_json: Json = False,
    laws: Laws = None,
    journal: Journal = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Analyse every combination of some values.

    Example: fibrebeam study sweep slab.toml parts.slab.rectangle.height=200:280:20 spans=5m,6m
    """
    command = _StudyCommand(model, laws, as_json, csv, plot, journal, workers, scheduler)
    values = _parse_paths(vary, "parts.slab.rectangle.height=200:280:20")
    command.run("sweep", values, outputs=output, follow=follow)


@study.command()
def scatter(
    model: ModelPath,
    vary: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATH=DISTRIBUTION]...", help="normal(sd=5 mm), lognormal(cov=20 %), uniform(40, 70) or fixed."
        ),
    ] = None,
    samples: Annotated[int, typer.Option(help="The number of analyses.")] = 500,
    seed: Seed = 0,
    method: Annotated[str, typer.Option(help="latin-hypercube or sobol.")] = "latin-hypercube",
    defaults: Annotated[bool, typer.Option(help="Let each concrete scatter as concrete does.")] = True,
    limit: Limit = None,
    output: Outputs = None,
    follow: Follow = True,
    csv: Csv = None,
    plot: Plot = None,
    as_json: Json = False,
    laws: Laws = None,
    journal: Journal = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Give the scatter of a deflection, and what causes it.

    Example: fibrebeam study scatter slab.toml --limit L/250 "environment.humidity=uniform(40, 60)"
    """
    command = _StudyCommand(model, laws, as_json, csv, plot, journal, workers, scheduler)
    sampling = {"samples": samples, "seed": seed, "method": method.lower(), "defaults": defaults}
    distributions = _parse_paths(vary, "environment.humidity=uniform(40, 60)")
    command.run("scatter", distributions, **sampling, outputs=output, limit=limit, follow=follow)


@study.command()
def size(
    model: ModelPath,
    sized: Annotated[str, typer.Argument(metavar="PATH=VALUES", help=f"What to size. {_RANGE}")],
    over: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH=VALUES", help="Size for each of these values, as in a chart. May be repeated."),
    ] = None,
    only: Only = None,
    follow: Follow = True,
    csv: Csv = None,
    plot: Plot = None,
    as_json: Json = False,
    laws: Laws = None,
    journal: Journal = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Find the least depth, steel or precamber that meets the checks.

    Example: fibrebeam study size slab.toml parts.slab.rectangle.height=160:320:10 --over spans=4m:8m:1m
    """
    command = _StudyCommand(model, laws, as_json, csv, plot, journal, workers, scheduler)
    [(path, values)] = _parse_paths([sized], "parts.slab.rectangle.height=160:320:10").items()
    cases = _parse_paths(over, "spans=4m:8m:1m")
    sizing = command.run("size", path, values, over=cases, only=only or None, follow=follow)
    if all(case.value is None for case in sizing.sizes):
        tell("no value that was tried meets the checks; widen the range, or change what governs")
        raise typer.Exit(NOT_CARRIED)


@study.command()
def calibrate(
    model: ModelPath,
    fit: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PATH[=DISTRIBUTION]]...", help="What to fit. Default: the factors of each concrete."),
    ] = None,
    until: Annotated[str | None, typer.Option(help="Fit the readings up to this day or stage. Default: all.")] = None,
    error: Annotated[str, typer.Option(help="The standard deviation of a reading, as a share of it.")] = "5 %",
    samples: Annotated[int, typer.Option(help="The number of analyses for the forecast.")] = 200,
    seed: Seed = 0,
    limit: Limit = None,
    output: Outputs = None,
    follow: Follow = True,
    csv: Csv = None,
    plot: Plot = None,
    as_json: Json = False,
    laws: Laws = None,
    journal: Journal = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Fit a model to its early measurements, and forecast the rest.

    Example: fibrebeam study calibrate slab.toml --until "90 days"
    """
    command = _StudyCommand(model, laws, as_json, csv, plot, journal, workers, scheduler)
    fitting = {"until": until, "error": error, "samples": samples, "seed": seed}
    priors = _parse_paths(fit, "", value_optional=True)
    command.run("calibrate", priors, **fitting, outputs=output, limit=limit, follow=follow)
