"""`fibrebeam new`: a model file from a template."""

from __future__ import annotations

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from fibrebeam.common.errors import ModelError
from fibrebeam.common.files import write_new
from fibrebeam.common.wording import printable

KINDS = (
    "beam",
    "slab",
    "topped-plank",
    "pretensioned",
    "post-tensioned",
    "composite",
    "slim-floor",
    "test-to-failure",
)
TEMPLATES = Path(__file__).parents[1] / "templates"


def new(
    kind: Annotated[str, typer.Argument(help=f"One of {', '.join(KINDS)}.")] = "beam",
    path: Annotated[Path | None, typer.Argument(help="The file or folder to write to. Default: KIND.toml.")] = None,
) -> None:
    """Write a commented model to start from."""
    from fibrebeam.common.reading import choice

    if path is None and kind.casefold().endswith(".toml"):  # the kind was left out
        path = Path(kind)
        kind = path.stem if path.stem in KINDS else "beam"
    try:
        kind = choice(kind, KINDS, "kind of member")
    except ValueError as error:
        raise ModelError(str(error)) from None
    name = f"{kind}.toml"
    if path is None:
        path = Path(name)
    elif os.path.isdir(path):
        path = path / name
    write_new(path, (TEMPLATES / name).read_text(encoding="utf-8"))
    print(printable(f"Wrote {path}. Edit it, then run: fibrebeam run {shlex.quote(str(path))}"))
