"""Pin everything that the commands give for many models, and show later what a change has moved.

usage: python benchmarks/pinned_results.py save FOLDER [--models FOLDER ...] [--only WORD ...]
       python benchmarks/pinned_results.py compare FOLDER [--only WORD ...]

The models are the examples, the templates, the tested beams, those of the tests, seeded random members loaded to
failure, and any under `--models`. Each goes through `run`, `check` (to each code), `compare` and `section`.
A pin is named like "check-DIN examples/two-span-slab"; `--only` keeps those whose name holds all of its words,
and a word may be a regular expression. Pins are exact, so they compare only on the machine that saved them.
"""

from __future__ import annotations

import argparse
import difflib
import gzip
import json
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["COLUMNS"] = "120"

from random_members import random_member
from typer.testing import CliRunner

import fibrebeam
from fibrebeam.cli import app

ROOT = Path(__file__).resolve().parents[1]
MODEL_FOLDERS = ("examples", "fibrebeam/templates", "fibrebeam/verification/beams", "tests/cases", "tests/shown")
RANDOM_MEMBERS = 40
CODES = ("EC2", "DIN", "SIA")
REPORTED = ("two-span-slab", "office-slab-checked", "composite-beam", "post-tensioned-slab", "washa-fluck")


def printed(*arguments: object) -> dict[str, Any]:
    """What a command prints, with JSON parsed."""
    outcome = CliRunner().invoke(app, [str(argument) for argument in arguments])
    error = outcome.exception
    if error is not None and not isinstance(error, SystemExit | fibrebeam.ModelError):
        raise error
    text = outcome.stdout
    return {"stdout": json.loads(text) if text[:1] in ("{", "[") else text, "stderr": outcome.stderr, "end": str(error)}


def saved(model: Any) -> Any:
    """The whole result, as `--save` writes it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "result.json")
        fibrebeam.run(model).save(path)
        return json.loads(path.read_text(encoding="utf-8"))["result"]


def written(path: Path) -> dict[str, Any]:
    """The summary in the terminal, and the files of `--csv`, `--vtu` and `--report`."""
    with tempfile.TemporaryDirectory() as folder:
        flags = ("--csv", Path(folder, "csv"), "--vtu", Path(folder, "vtu"), "--report", Path(folder, "report.html"))
        found = printed("run", path, "--check", *flags)
        files = (file for file in sorted(Path(folder).rglob("*")) if file.is_file())
        found |= {str(file.relative_to(folder)): file.read_text("utf-8", "replace") for file in files}
    # Neither the version, nor the day, nor the names that matplotlib draws for its shapes are results.
    passing = rf"{re.escape(fibrebeam.__version__)}|\d{{4}}-\d\d-\d\d|(?<=[#\"])[\w-]*[a-z][0-9a-f]{{10}}"
    return {key: re.sub(passing, "", text) for key, text in found.items()}


def checked(path: Path, code: str) -> Any:
    typed = fibrebeam.read_model(path).to_dict()
    typed["checks"] = {**typed.get("checks", {}), "code": code}
    return json.loads(json.dumps(fibrebeam.checks.check(typed).to_dict()))


def jobs(more_folders: list[str]) -> Iterator[tuple[str, Any]]:
    """The name of each pin, and a function that computes it."""
    yield "schema", lambda: printed("schema")
    yield "laws", lambda: printed("laws", "--json")
    yield "verify", lambda: printed("verify", "--json")
    for seed in range(RANDOM_MEMBERS):
        yield f"run random/{seed}", lambda seed=seed: saved(random_member(seed))
    for folder in map(Path, (*MODEL_FOLDERS, *more_folders)):
        for path in sorted(folder.rglob("*.toml")):
            name = str(path.relative_to(folder.parent).with_suffix(""))
            yield f"run {name}", lambda path=path: saved(path)
            yield f"section {name}", lambda path=path: printed("section", path, "--moment", "20 kNm", "--json")
            yield f"compare {name}", lambda path=path: printed("compare", path, "--json")
            for code in CODES if folder.name in ("examples", "templates", "shown", "verdicts") else CODES[:1]:
                yield f"check-{code} {name}", lambda path=path, code=code: checked(path, code)
            if folder.name == "examples" and path.stem in REPORTED:
                yield f"output {name}", lambda path=path: written(path)
                yield f"output-compare {name}", lambda path=path: printed("compare", path)
                yield f"output-section {name}", lambda path=path: printed("section", path)


def differences(old: Any, new: Any, place: str = "") -> Iterator[tuple[float, str]]:
    """Each difference with its size: a share of the number, or of the largest in its list; infinite for a text."""
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict) and list(old) == list(new):
        for key in old:
            yield from differences(old[key], new[key], f"{place}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        if all(type(value) is float for value in (*old, *new)):
            moved = max(abs(one - other) for one, other in zip(old, new, strict=True))
            yield moved / max(map(abs, (*old, *new))), f"{place}: by up to {moved:.3g}"
        else:
            for index, pair in enumerate(zip(old, new, strict=True)):
                yield from differences(*pair, f"{place}[{index}]")
    elif type(old) is type(new) is float:
        yield abs(new - old) / max(abs(old), abs(new)), f"{place}: {old!r} became {new!r}"
    else:
        lines = ((text if isinstance(text, str) else json.dumps(text, indent=1)).splitlines() for text in (old, new))
        changed = [line[:160] for line in difflib.unified_diff(*lines, n=0, lineterm="")][2:10]
        yield float("inf"), "\n      ".join([f"{place}:", *changed])


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=("save", "compare"))
    parser.add_argument("folder", type=lambda text: Path(text).resolve())
    parser.add_argument("--models", nargs="*", default=[], type=os.path.abspath)
    parser.add_argument("--only", nargs="*", default=[])
    options = parser.parse_args()
    os.chdir(ROOT)
    index = options.folder / "models.json"
    if options.action == "save":
        options.folder.mkdir(parents=True, exist_ok=True)
        index.write_text(json.dumps(options.models))
    count = moved = 0
    for name, job in jobs(json.loads(index.read_text())):
        file = options.folder / (re.sub(r"[ /]", "_", name) + ".json.gz")
        if not all(re.search(word, name) for word in options.only) or not (options.action == "save" or file.exists()):
            continue
        try:
            found = job()
        except fibrebeam.ModelError as error:
            found = f"refused: {error}"
        text = json.dumps(found).replace(str(ROOT), "")
        count += 1
        if options.action == "save":
            file.write_bytes(gzip.compress(text.encode(), 1))
        elif changes := sorted(differences(json.loads(gzip.decompress(file.read_bytes())), json.loads(text))):
            moved += 1
            print(f"{name}: {len(changes)} differences, of up to {changes[-1][0]:.2g}")
            print(*(f"    {words}" for _, words in changes[:-4:-1]), sep="\n", flush=True)
    print(f"{count} pins saved" if options.action == "save" else f"{moved} of {count} pins differ")
    return moved == 0


if __name__ == "__main__":
    sys.exit(not main())
