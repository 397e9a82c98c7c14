"""Arguments that several commands share."""

from __future__ import annotations

import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

import fibrebeam
from fibrebeam.common.errors import ModelError

ModelPath = Annotated[Path, typer.Argument(help="The model file.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, in N, mm and MPa.")]
Laws = Annotated[
    list[Path] | None, typer.Option("--laws", metavar="FILE", help="A Python file with your own laws. May be repeated.")
]
Only = Annotated[
    list[str] | None, typer.Option("--only", metavar="CHECK", help="Make only this check, like sag. May be repeated.")
]
Plot = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Draw a picture, as PNG, SVG or PDF.")]


def parse_settings(texts: list[str] | None, option: str, example: str) -> dict[str, Any]:
    """Read options of the form KEY=VALUE. A value is read as in a model file, but a text needs no quotes.

    The name of the `option` and an `example` of it go into the message that refuses another form.
    """
    settings = {}
    for text in texts or ():
        key, equals, value = (piece.strip() for piece in text.partition("="))
        if not (key and equals):
            raise ModelError(f"{option} {text[:40]!r} has no key and value; write it like {option} {example}")
        try:
            settings[key] = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            settings[key] = value
    return settings


def load_laws(paths: list[Path] | None) -> None:
    """Register the laws in the files of `--laws`."""
    for path in paths or ():
        fibrebeam.load_laws(path)
