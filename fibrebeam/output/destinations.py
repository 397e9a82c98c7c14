"""Where outputs go: their file names, refusing those that will not do, and writing several files as one."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from fibrebeam.common.errors import ModelError
from fibrebeam.common.files import PathLike, in_folder, refuse_overwrite

TABLES = ("along", "spans", "reactions", "parts", "joints", "history", "curve", "events", "checks")


def require_suffix(path: PathLike, what: str, *suffixes: str) -> None:
    """Refuse a name of the wrong kind: it is most likely an input that took the place of a forgotten output name."""
    if Path(path).suffix.lower() not in suffixes:
        raise ModelError(f"is not the name of {what}; end it with {' or '.join(suffixes)}", str(path))


def csv_files(path: PathLike) -> dict[str, Path]:
    """The file of each table: <table>.csv in a folder; or name.csv for the first, and then name-<table>.csv."""
    path = Path(path)
    if path.suffix.lower() != ".csv":
        return {name: path / f"{name}.csv" for name in TABLES}
    first, *others = TABLES
    return {first: path} | {name: path.with_stem(f"{path.stem}-{name}") for name in others}


def vtu_files(path: PathLike, stage_count: int) -> list[Path]:
    """A file for each stage, and then their index. Given name.vtu, that is the last stage."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix == ".pvd":
        index = path
    elif suffix == ".vtu":
        index = path.with_suffix(".pvd")
    else:
        index = path / "member.pvd"
    digits = len(str(stage_count))
    files = [index.with_name(f"{index.stem}-{count:0{digits}}.vtu") for count in range(1, stage_count + 1)]
    if suffix == ".vtu":
        files[-1] = path
    return [*files, index]


def refuse_bad(files: Iterable[Path], inputs: Sequence[PathLike], folders: Iterable[Path] = ()) -> None:
    """Refuse what could not be written, or must not be. `folders` may still be missing, if their parents are not."""
    new_folders = {os.path.realpath(folder) for folder in folders if not os.path.lexists(folder)}
    taken = set(new_folders)
    for file in files:
        target = os.path.realpath(file)
        refuse_overwrite(file, inputs)
        if target in taken:
            raise ModelError("is given for two outputs; choose a name for each", str(file))
        taken.add(target)
        if os.path.exists(target) and not os.path.isfile(target):
            raise ModelError("is not an ordinary file; give the name of a file to write", str(file))
        folder = os.path.dirname(target)
        if folder in new_folders:
            folder = os.path.dirname(folder)
        if not os.path.isdir(folder):
            cause = "is a file and no folder" if os.path.exists(folder) else "does not exist"
            raise ModelError(f"cannot be written, as '{folder}' {cause}; check the path", str(file))
        if not os.access(folder, os.W_OK | os.X_OK):
            raise ModelError(f"cannot be written, as '{folder}' is read-only; choose another folder", str(file))


@contextlib.contextmanager
def file_set(path: PathLike, files: list[Path], inputs: Sequence[PathLike]) -> Iterator[None]:
    """The block writes `files`, which appear all or none. `path` is made if it is their folder."""
    folder = files[0].parent
    refuse_bad(files, inputs, [folder] if folder == Path(path) else [])
    with in_folder(folder):
        yield
