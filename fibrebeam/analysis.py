"""The main job."""

from __future__ import annotations

from fibrebeam.confirmation import with_confirmation
from fibrebeam.model.reader.reader import ModelLike, as_model, located
from fibrebeam.results import Result
from fibrebeam.solvers.path import LARGE_DEFLECTION
from fibrebeam.solvers.stages import analyse


def run(model: ModelLike, *, confirm: bool = False) -> Result:
    """Analyse a model, its keys as a dict, or a model file.

    Parameters
    ----------
    model : Model, dict or path
        Bare numbers in it are in N, mm, MPa and days.
    confirm : bool
        Analyse it again with twice its `refine`, and note in `Result.confirmation` how far the main figures move. More
        than 2 %, or another ending, gives a warning. The figures of the result stay those of the first analysis.

    Returns
    -------
    Result
        A member that cannot carry its loads is a result too: see its `status`.

    Raises
    ------
    ModelError
        If the input is refused.
    """
    model = as_model(model)
    with located(model):
        result = analyse(model)
    result.warnings.extend(_large_deflection(result))
    return with_confirmation(result) if confirm else result


def _large_deflection(result: Result) -> list[str]:
    """Elastic materials and springs carry any load, so a slip of units may show in nothing else."""
    allowed = LARGE_DEFLECTION * max(result.model.spans)
    stages = result.stages if result.failure is None else result.stages[:-1]  # a path to failure has its own warning
    for stage in stages:
        largest = float(abs(stage.deflection).max())
        if largest > allowed:
            return [
                f"the deflection in stage '{stage.name}' is {largest:.4g} mm, beyond the theory of small "
                "displacements; check the units of loads, moduli and springs"
            ]
    return []
