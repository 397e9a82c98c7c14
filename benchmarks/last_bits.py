"""Disturb the numbers of many models in their last bits, and list all that changes in more than its last digits.

usage: python benchmarks/last_bits.py [--seeds N] [--commands run check compare section] [FILE_OR_FOLDER ...]

Another processor rounds differently. That may move a number a little, but must never make a row, a crack, an event, a
warning or a sign, nor move a place to its mirror image. The default models are the examples, templates and test cases.
"""

from __future__ import annotations

import argparse
import itertools
import json
import random
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from typer.testing import CliRunner

import fibrebeam
from fibrebeam.cli import app

ROOT = Path(__file__).resolve().parents[1]
MODEL_FOLDERS = ("examples", "fibrebeam/templates", "tests/cases", "tests/shown")
MOST_BITS = 3  # units in the last place
PURE_NUMBERS = ("angle", "psi", "redistribution", "alpha_cc", "beta", "count", "legs")  # no unit has been converted
CLOSE = 2e-3  # the solver's own tolerance can add up to this
NUMBER = re.compile(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?")


def disturbed(typed: Any, draw: random.Random) -> Any:
    """A model's keys, with each quantity that is not zero moved by up to three units in its last place."""
    if isinstance(typed, dict):
        return {key: value if key in PURE_NUMBERS else disturbed(value, draw) for key, value in typed.items()}
    if isinstance(typed, list | tuple):
        return [disturbed(value, draw) for value in typed]
    if isinstance(typed, float) and typed:
        return typed + draw.randint(-MOST_BITS, MOST_BITS) * float(np.spacing(typed))
    return typed


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def _command(name: str, *more: str) -> Callable[[dict[str, Any]], Any]:
    """What a command prints for a model's keys, as text and as JSON; for `run`, also the whole saved result."""

    def outcome(typed: dict[str, Any]) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            model = Path(folder, "model.toml")
            model.write_text("".join(f"{key} = {_toml(value)}\n" for key, value in typed.items()), encoding="utf-8")
            saved = Path(folder, "result.json")
            flags = ["--save", str(saved)] if name == "run" else []
            shown = CliRunner(env={"COLUMNS": "200"}).invoke(app, [name, str(model), *more, *flags])
            if shown.exception is not None and not isinstance(shown.exception, SystemExit):
                return {"refused": str(shown.exception).replace(folder, "")}
            if name == "run":
                data = json.loads(saved.read_text(encoding="utf-8"))["result"] | {"model": None, "numerics": None}
            else:
                data = json.loads(CliRunner().invoke(app, [name, str(model), *more, "--json"]).stdout)
            return {"exit": shown.exit_code, "text": shown.output.replace(folder, "").splitlines(), "data": data}

    return outcome


COMMANDS = {name: _command(name) for name in ("run", "check", "compare")}
COMMANDS["section"] = _command("section", "--moment", "0")


def _same_text(one: str, other: str) -> bool:
    """But for the last digit of a number, which turns where that lies halfway between two."""
    if NUMBER.sub("#", one).split() != NUMBER.sub("#", other).split():
        return False
    for first, second in zip(NUMBER.findall(one), NUMBER.findall(other), strict=True):
        last_digit = 10.0 ** -len(first.partition(".")[2]) if "e" not in first else 0.0
        apart = abs(float(first) - float(second)) > 1.001 * last_digit + CLOSE * abs(float(first))
        if apart or first.startswith("-") != second.startswith("-"):
            return False
    return True


def changes(one: Any, other: Any, place: str = "") -> Iterator[str]:
    """Where two outcomes differ in a key, a length, a word, a flag or a sign, or in a number by more than `CLOSE`."""
    if isinstance(one, dict) and isinstance(other, dict) and list(one) == list(other):
        for key in one:
            yield from changes(one[key], other[key], f"{place}.{key}")
    elif isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        if one and all(type(value) is float or value == "nan" for value in (*one, *other)):
            yield from _number_changes(np.array(one, dtype=float), np.array(other, dtype=float), place)
        else:
            for index, pair in enumerate(zip(one, other, strict=True)):
                yield from changes(*pair, f"{place}[{index}]")
    elif type(one) is type(other) is float:
        yield from _number_changes(np.array([one]), np.array([other]), place)
    elif one != other and not (type(one) is type(other) is str and _same_text(one, other)):
        if isinstance(one, list) and isinstance(other, list):
            one, other = [item for item in one if item not in other], [item for item in other if item not in one]
        yield f"{place}: {str(one)[:200]!r} became {str(other)[:200]!r}"


def _number_changes(one: np.ndarray, other: np.ndarray, place: str) -> Iterator[str]:
    size = np.nanmax(np.abs(one), initial=0)
    turned = (np.sign(one) != np.sign(other)) | (np.signbit(one) != np.signbit(other))
    changed = (turned | (np.abs(one - other) > CLOSE * size)) & ~(np.isnan(one) & np.isnan(other))
    if changed.any():
        index = int(changed.argmax())
        yield f"{place}[{index}]: {one[index]:.6g} became {other[index]:.6g}"


def rounding_effects(model: Any, command: str, seeds: int) -> list[str]:
    """All that a few disturbances change in what a command gives for a model, or for its file."""
    typed = (model if isinstance(model, fibrebeam.Model) else fibrebeam.read_model(model)).to_dict()
    typed.pop("measured", None)
    original = COMMANDS[command](typed)
    outcomes = (COMMANDS[command](disturbed(typed, random.Random(seed))) for seed in range(seeds))
    return list(dict.fromkeys(change for outcome in outcomes for change in changes(original, outcome)))


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("models", nargs="*", type=Path, default=[ROOT / folder for folder in MODEL_FOLDERS])
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--commands", nargs="*", choices=COMMANDS, default=list(COMMANDS))
    parser.add_argument("--most", type=int, default=4, help="changes to print for each model and command")
    options = parser.parse_args()
    count = changed = 0
    files = [sorted(given.rglob("*.toml")) if given.is_dir() else [given] for given in options.models]
    for path in itertools.chain(*files):
        try:
            model = fibrebeam.read_model(path)
        except fibrebeam.ModelError:
            continue
        for command in options.commands:
            effects = rounding_effects(model, command, options.seeds)
            count += 1
            changed += bool(effects)
            if effects:
                print(f"{command} {path}: {len(effects)} changes", *effects[: options.most], sep="\n    ", flush=True)
    print(f"{changed} of {count} outcomes change")
    return changed == 0


if __name__ == "__main__":
    sys.exit(not main())
