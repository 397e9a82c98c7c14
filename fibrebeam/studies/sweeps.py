"""Sweeps: the model at every point of a grid."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Unpack

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.model.reader.reader import ModelLike, as_model
from fibrebeam.studies.job import Job
from fibrebeam.studies.outputs import goes_to_failure, read_outputs
from fibrebeam.studies.paths import Value, find_variables
from fibrebeam.studies.questions import Outputs
from fibrebeam.studies.runner import Runner, Running
from fibrebeam.studies.study import StudyOfOutputs
from fibrebeam.studies.values import Values, read_grid, words_in
from fibrebeam.studies.variants import followers

SERVICE_OUTPUTS = ("deflection", "steel_stress", "cracked_length")
FAILURE_OUTPUTS = ("load_factor", "deflection")


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(StudyOfOutputs):
    """The result of `sweep`.

    Attributes
    ----------
    model : Model
        The model as it was given.
    runs : list of Run
        Every analysis, failed or not, in the order in which it was asked for.
    moved : list of str
        The entries that followed a changed depth or span, such as "parts.bottom".
    axes : dict of str to list
        The values of each input, by its path, in N, mm, MPa and days. In `runs`, the last input changes fastest.
    """

    axes: dict[str, list[Value]]

    def __getitem__(self, output: str) -> Array:
        """An output at every point of the grid.

        Parameters
        ----------
        output : str
            One of `outputs`, such as "deflection".

        Returns
        -------
        ndarray
            With one axis for each input, in N, mm, MPa and days; NaN where a run gave no value.

        Raises
        ------
        ModelError
            If the sweep has no such output.
        """
        grid_shape = [len(axis) for axis in self.axes.values()]
        return self._column("outputs", self._index_of(output)).reshape(grid_shape)


def sweep(
    model: ModelLike,
    vary: Mapping[str, Values],
    *,
    outputs: str | Iterable[str] | None = None,
    follow: bool = True,
    **running: Unpack[Running],
) -> Sweep:
    """Analyse a model with every combination of some values.

    Parameters
    ----------
    model : Model, mapping or path
        The model, its tables, or its file.
    vary : mapping of str to values
        For each path, such as "parts.slab.rectangle.height", a list or a range like "200:300:20". Bare numbers are
        in N, mm, MPa and days.
    outputs : str or iterable of str, optional
        What to read from each run. The default is "deflection", "steel_stress" and "cracked_length"; or, with a
        stage to failure, "load_factor" and "deflection".
    follow : bool
        Move bars, tendons and parts with a changed depth, and every x with a changed span.
    **running : keywords
        `workers`, the number of processes (default: all cores); `scheduler`, the address of a Dask scheduler;
        `journal`, a file or folder to write each run to and to resume from; `progress`, whether to show it.

    Returns
    -------
    Sweep
        With a run for each combination, failed or not.

    Raises
    ------
    ModelError
        If the model, a path, a value, an output or the journal is refused.
    """
    model = as_model(model)
    if not vary:
        raise ModelError("a sweep needs something to vary; give a path and its values, like spans = '5 m:8 m:1 m'")
    variables = find_variables(model, vary)
    axes = read_grid(variables, vary)
    wanted = read_outputs(model, outputs, FAILURE_OUTPUTS if goes_to_failure(model) else SERVICE_OUTPUTS)
    rows = list(itertools.product(*axes))
    job = Job(model=model, variables=variables, follow=follow, question=Outputs(wanted))
    with Runner(job, running, plan={"axes": axes}, total=len(rows), words=words_in(axes)) as runner:
        runs = runner(rows)
    return Sweep(
        model=model,
        runs=runs,
        moved=followers(model, variables, rows, follow),
        axes=dict(zip(vary, axes, strict=True)),
        _variables=variables,
        _outputs=wanted,
        _study_warnings=runner.warnings,
    )
