"""Writing a whole result to a JSON file.

The file has a head (kind, format, version and checksum), the result, and the outlines of meshed parts. The result is
written under the names of its data classes' fields, so those names must never change.
"""

from __future__ import annotations

import dataclasses
import hashlib
import json
import math
from typing import TYPE_CHECKING, Any

import numpy as np

import fibrebeam
from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.files import PathLike, write_text
from fibrebeam.model.model import Model

if TYPE_CHECKING:
    from fibrebeam.results.result import Result

KIND = "fibrebeam result"
FORMAT = 1
_NO_SPACES = (",", ":")


def save_result(result: Result, path: PathLike) -> None:
    """Write the file of `Result.save`, never over one that the model reads."""
    if str(path).lower().endswith((".toml", ".py")):
        raise ModelError("is the name of an input; end the name of a saved result with .json", str(path))
    outlines: dict[str, str] = {}
    for part in result.model.parts:
        if part.mesh:
            outlines |= part.mesh.stored()
    content = {"result": _encode(result), "outlines": outlines}
    head = {"kind": KIND, "format": FORMAT, "version": fibrebeam.__version__, "sha256": checksum(content)}
    write_text(path, json.dumps(head | content, separators=_NO_SPACES) + "\n", named_files(result.model))


def checksum(content: Any) -> str:
    """The SHA-256 of JSON data, whatever the order of its keys and the layout of its file."""
    text = json.dumps(content, sort_keys=True, separators=_NO_SPACES)
    return hashlib.sha256(text.encode()).hexdigest()


def named_files(model: Model) -> list[str]:
    """The files that a model reads, which no output may replace."""
    meshes = [part.mesh.file for part in model.parts if part.mesh]
    measurements = [series.file for series in model.measured if series.file]
    return meshes + measurements


def _encode(value: Any) -> Any:
    """As strict JSON data. That has no NaN and no infinity, so they become the texts "nan", "inf" and "-inf"."""
    if isinstance(value, Model):
        return value.to_dict()
    if dataclasses.is_dataclass(value):
        return {field.name: _encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray):
        return _encode_array(value)
    if isinstance(value, dict):
        return {key: _encode(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_encode(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value


def _encode_array(array: Array) -> dict[str, Any]:
    """Its type, its shape, and its values in one flat list."""
    dtype = {"f": "float", "b": "bool"}.get(array.dtype.kind, "int")
    values = array.ravel().tolist()
    if not np.isfinite(array).all():
        values = _encode(values)
    return {"dtype": dtype, "shape": array.shape, "values": values}
