"""Reading a saved result.

Fields are read by the names and type hints of the result's data classes, so those hints must resolve at run time. A
field that a later release adds needs a default, so that older files still open; unknown fields are passed over.
"""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import json
import types
import typing
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.files import PathLike, read_text
from fibrebeam.model.model import Model
from fibrebeam.model.schema.entry import Entry
from fibrebeam.model.schema.meshed import stored_outlines
from fibrebeam.results.result import Result
from fibrebeam.results.writer import FORMAT, KIND, checksum

LARGEST_RESULT = 2_000_000_000  # bytes
_CURE = "run the model again with --save"
_DTYPES: dict[str, type] = {"float": float, "int": int, "bool": bool}
_field_hints = functools.cache(typing.get_type_hints)


def load_result(path: PathLike) -> Result:
    """Read the result that `Result.save` or `fibrebeam run --save` wrote. This runs no code and no analysis.

    Parameters
    ----------
    path : str or path
        The JSON file. It opens without the model's mesh files, and without any laws of your own.

    Returns
    -------
    Result
        With all its arrays, its history, its failure and its model.

    Raises
    ------
    ModelError
        If the file cannot be read, is no saved result, was cut short or edited, or has a newer format.
    """
    stored = _read_intact(path)
    try:
        with stored_outlines(stored["outlines"]):
            return _decode(Result, stored["result"])
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        cause = str(error).splitlines()[0][:200]
        raise ModelError(
            f"was saved by fibrebeam {stored.get('version')} and cannot be read ({cause}); upgrade, or {_CURE}",
            str(path),
        ) from None


def _read_intact(path: PathLike) -> dict[str, Any]:
    """The JSON data of a file, once its kind, format and checksum are found right."""
    text = read_text(path, LARGEST_RESULT)
    try:
        stored = json.loads(text)
    except (ValueError, RecursionError):
        cause = "is cut short or damaged" if KIND in text[:100] else "is not a saved result"
        raise ModelError(f"{cause}; {_CURE}", str(path)) from None
    if not isinstance(stored, dict) or stored.get("kind") != KIND:
        raise ModelError(f"is not a saved result (what --json prints is only a summary); {_CURE}", str(path))
    file_format = stored.get("format")
    if isinstance(file_format, int) and file_format > FORMAT:
        raise ModelError(
            f"has format {file_format}, and this version of fibrebeam reads format {FORMAT}; upgrade fibrebeam",
            str(path),
        )
    content = {key: stored.get(key) for key in ("result", "outlines")}
    if file_format != FORMAT or stored.get("sha256") != checksum(content):
        raise ModelError(f"was changed or damaged after it was saved; {_CURE}", str(path))
    return stored


def _decode(hint: Any, data: Any) -> Any:
    """JSON data as a value of the type that a hint names."""
    container = typing.get_origin(hint)
    inner_hints = typing.get_args(hint)
    if container in (types.UnionType, typing.Union):  # always of one type and None
        inner_hint = next(inner for inner in inner_hints if inner is not type(None))
        return None if data is None else _decode(inner_hint, data)
    if hint is Model:
        return _decode_model(data)
    if hint == Array:
        return np.array(data["values"], dtype=_DTYPES[data["dtype"]]).reshape(data["shape"])
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        fields = _field_hints(hint).items()
        return hint(**{name: _decode(field_hint, data[name]) for name, field_hint in fields if name in data})
    if container is dict:
        return {key: _decode(inner_hints[1], item) for key, item in data.items()}
    if container is tuple and inner_hints[-1] is not Ellipsis:
        return tuple(map(_decode, inner_hints, data))
    if container in (list, tuple):
        return container(_decode(inner_hints[0], item) for item in data)
    if hint is float and isinstance(data, str):  # "nan", "inf" or "-inf"
        return float(data)
    return data


def _decode_model(tables: dict[str, Any]) -> Model:
    """The model. If a law that it names is not at hand, its tables alone: running those names what lacks."""
    with contextlib.suppress(ModelError):
        return Model.from_dict(tables)
    model = Model.__new__(Model)
    Entry.__init__(model, **tables)
    model._resolved = {}, None  # type: ignore[assignment]  # matches no tables, so `member_of` starts afresh
    return model
