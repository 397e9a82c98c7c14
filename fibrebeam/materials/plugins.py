"""Loading a user's own file of laws. Only the user names such a file; a model file never does."""

from __future__ import annotations

import hashlib
import sys
import traceback
import types
from pathlib import Path

from fibrebeam.common.errors import ModelError, Problem
from fibrebeam.common.files import PathLike, read_text

_loaded: dict[str, str] = {}  # the text of each file, by path


def load_laws(path: PathLike) -> None:
    """Run a Python file, so that the laws it registers can be named in models.

    Parameters
    ----------
    path : str or Path
        The file. It is a program, and runs with the user's rights.

    Raises
    ------
    ModelError
        If the file cannot be read or fails as it runs; the message gives the line.
    """
    load_source(str(Path(path).resolve()), read_text(path))


def load_source(path: str, source: str) -> None:
    """Run the text of a file of laws. The module is named after `path`, so it is the same in every process."""
    digest = hashlib.sha256(path.encode()).hexdigest()[:12]
    module = types.ModuleType(f"_user_laws_{digest}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
        line = lines[-1] if lines else getattr(error, "lineno", None)  # a SyntaxError has no frame in the file
        cause = str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
        raise ModelError([Problem((), f"the laws cannot be loaded: {cause}", line)], path) from error
    _loaded.pop(path, None)  # they stay in the order of loading, as the last law of a name counts
    _loaded[path] = source


def loaded_sources() -> dict[str, str]:
    """The text of each file of laws that was loaded, by path, for other processes to load as well."""
    return dict(_loaded)
