"""`fibrebeam schema`: the JSON Schema of a model file."""

from __future__ import annotations

from fibrebeam.cli.ending import print_json
from fibrebeam.cli.options import Laws, load_laws


def schema(laws: Laws = None) -> None:
    """Print the model file's JSON Schema, for editors."""
    from fibrebeam.model.reader.json_schema import json_schema

    load_laws(laws)
    print_json(json_schema())
