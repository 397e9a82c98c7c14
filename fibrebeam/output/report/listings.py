"""The input of an analysis, as the report lists it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fibrebeam.common.files import PathLike, read_text
from fibrebeam.model.model import Model
from fibrebeam.results.writer import named_files

_CHECKSUM_DIGITS = 16


class Listing(NamedTuple):
    """One input. A file that is only named has no lines."""

    heading: str
    lines: list[str]


def _toml_value(value: Any) -> str:
    """On one line."""
    if isinstance(value, dict):
        pairs = (f"{_toml_key(key)} = {_toml_value(item)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=str)


def _toml_key(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else _toml_value(key)


def model_text(model: Model) -> str:
    """A model as a model file, in bare units."""
    lines = []
    for key, value in model.to_dict().items():
        if key == "materials":
            lines += [f"materials.{_toml_key(name)} = {_toml_value(entry)}" for name, entry in value.items()]
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            lines += [f"{key} = [", *(f"  {_toml_value(entry)}," for entry in value), "]"]
        else:
            lines.append(f"{key} = {_toml_value(value)}")
    return "\n".join(lines)


def _name_and_checksum(path: PathLike) -> str:
    name = Path(path).name
    try:
        with open(path, "rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return f"{name}, which was not at hand when this page was written"
    return f"{name}, SHA-256 {checksum[:_CHECKSUM_DIGITS]}…"


def _listing(heading: str, text: str = "") -> Listing:
    lines = text.expandtabs(4).rstrip().split("\n") if text else []
    return Listing(heading=heading, lines=lines)


def input_listings(model: Model, source: PathLike | None, laws: Sequence[PathLike]) -> list[Listing]:
    """The model file, or without one the model itself; the user's laws; and the names of meshes and measurements."""
    listings = []
    if source is None:
        listings.append(_listing("The model, in N, mm, MPa and days", model_text(model)))
    for path in (source, *laws):
        if path is not None:
            listings.append(_listing(_name_and_checksum(path), read_text(path)))
    for path in dict.fromkeys(named_files(model)):
        listings.append(_listing(_name_and_checksum(path)))
    return listings
