"""scipy's banded solvers, without the quarter of a second that importing all of scipy.linalg takes."""

from __future__ import annotations

import importlib
import importlib.machinery
import importlib.util
import os
import sys
from types import ModuleType

import scipy

_NAME = "scipy.linalg._flapack"


def _routines() -> ModuleType:
    """The compiled module on its own; or the public module that wraps it, if that is loaded or scipy has moved it."""
    spec = importlib.machinery.PathFinder.find_spec(_NAME, [os.path.join(path, "linalg") for path in scipy.__path__])
    if "scipy.linalg" not in sys.modules and spec is not None and spec.loader is not None:
        try:
            module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
        except ImportError:
            pass
        else:
            if hasattr(module, "dgbsv") and hasattr(module, "dpbtrf"):
                return module
        finally:
            # Loading has entered it there. A later import of scipy.linalg would find it, and never bind it.
            sys.modules.pop(_NAME, None)
    return importlib.import_module("scipy.linalg.lapack")


_lapack = _routines()
dgbsv, dpbtrf = _lapack.dgbsv, _lapack.dpbtrf
