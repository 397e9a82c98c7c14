"""No mutated model file gives a traceback or a NaN: it is refused with a line, or it runs."""

import json
import random
import re
from pathlib import Path

import pytest

import fibrebeam
from fibrebeam.cli.new import TEMPLATES
from fibrebeam.model.validation import limits

ROOT = Path(__file__).parents[1]
SOURCES = sorted([*TEMPLATES.iterdir(), *(ROOT / "tests/cases").rglob("*.toml")])
VALUE = re.compile(r'"[^"\n]*"|(?<![\w.])-?\d[\d.e+-]*|true|false')
NUMBER = re.compile(r'(?<![\w."/])\d+\.?\d*(?![\w./])')
KEY = re.compile(r"\b\w+(?= =)")
ODD_VALUES = [
    *("0", "-0.0", "-1", "1", "0.5", "1e-300", "1e-9", "1e9", "1e29", "1e308", "nan", "inf", "-inf", "9" * 23),
    *("true", "[]", "[[]]", "{}", "[1, 2]"),
    *('""', '"x"', '"1/0"', '"9^9^9^9"', '"1,200 mm"', '"5 kN"', '"\\u001b[2J"', "1979-05-27", "{ a = 1 }", '["x", 1]'),
]


def mutated(text, draw):
    """The text with one slip of the pen, of the clipboard or of the mind."""

    def replaced(pattern, new):
        found = draw.choice(list(pattern.finditer(text)))
        return text[: found.start()] + new(found[0]) + text[found.end() :]

    way, lines = draw.randrange(10), text.splitlines()
    line, sign = draw.randrange(len(lines)), draw.randrange(len(text))
    if way < 2:
        return replaced(VALUE, lambda old: draw.choice(ODD_VALUES))
    if way < 5:
        return replaced(NUMBER, lambda old: repr(float(old) * draw.choice([-1, 1e-6, 1e-3, 0.1, 10, 1e3, 1e6])))
    if way < 7:
        pattern = (VALUE, KEY)[way - 5]
        return replaced(pattern, lambda old: draw.choice(pattern.findall(text)))
    if way < 9:
        lines[line : line + 1] = [] if way == 7 else [lines[line], draw.choice(lines)]
        return "\n".join(lines)
    return text[:sign] + draw.choice(["", *"[]{}\"'=,.#\\\n é"]) + text[sign + 1 :]


def mutant(seed, sources=SOURCES):
    draw = random.Random(seed)
    text = re.sub(r"(?m) *#.*", "", draw.choice(sources).read_text(encoding="utf-8"))
    for _ in range(draw.choice([1, 1, 2, 3])):
        text = mutated(text, draw)
    return text


def outcome(path, *, run):
    try:
        model = fibrebeam.read_model(path)
        if run:
            json.dumps(fibrebeam.run(model).to_dict(), allow_nan=False)
    except fibrebeam.ModelError as error:
        assert all(line.startswith(str(path)) and line.isprintable() for line in str(error).splitlines())
        assert all(problem.line for problem in error.problems if len(problem.place) > 1)
        return "refused"
    return "accepted"


@pytest.mark.parametrize(("seeds", "run"), [(range(400), False), (range(400, 440), True)], ids=["read", "run"])
def test_mutants(tmp_path, monkeypatch, seeds, run):
    monkeypatch.setattr(limits, "MOST_WORK", 1e6)  # keeps the test quick
    outcomes = set()
    for seed in seeds:
        path = tmp_path / f"{seed}.toml"
        path.write_text(mutant(seed), encoding="utf-8")
        outcomes.add(outcome(path, run=run))
    assert outcomes == {"refused", "accepted"}
