"""What a beam or one-way slab really does: deflection, cracking, creep, slip and failure.

The names in `__all__`, here and in each of `_MODULES`, are the public interface. They load on first use, so that the
command starts quickly.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fibrebeam import checks as checks
    from fibrebeam import materials as materials
    from fibrebeam import output as output
    from fibrebeam import plots as plots
    from fibrebeam import results as results
    from fibrebeam import studies as studies
    from fibrebeam import units as units
    from fibrebeam import verification as verification
    from fibrebeam.analysis import run as run
    from fibrebeam.common.errors import FibrebeamWarning as FibrebeamWarning
    from fibrebeam.common.errors import ModelError as ModelError
    from fibrebeam.materials.plugins import load_laws as load_laws
    from fibrebeam.materials.registry import law as law
    from fibrebeam.model.model import Model as Model
    from fibrebeam.model.reader.reader import read_model as read_model
    from fibrebeam.results import Result as Result
    from fibrebeam.results.reader import load_result as load_result
    from fibrebeam.solvers.section import Section as Section

__version__ = "0.2.0"  # the one source: pyproject.toml reads this line

_HOMES = {
    "FibrebeamWarning": "common.errors",
    "Model": "model.model",
    "ModelError": "common.errors",
    "Result": "results",
    "Section": "solvers.section",
    "law": "materials.registry",
    "load_laws": "materials.plugins",
    "load_result": "results.reader",
    "read_model": "model.reader.reader",
    "run": "analysis",
}
_MODULES = ("checks", "materials", "output", "plots", "results", "studies", "units", "verification")
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"fibrebeam.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'fibrebeam' has no attribute '{name}'")
    return getattr(importlib.import_module(f"fibrebeam.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, *_MODULES]
