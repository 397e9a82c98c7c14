"""The reference of the model file names every key, and states the limits that the code has."""

import re
from pathlib import Path

from fibrebeam.common import cells
from fibrebeam.common.reading import DEEPEST
from fibrebeam.materials import expression
from fibrebeam.model.model import Model
from fibrebeam.model.schema import entries
from fibrebeam.model.validation import limits

PAGE = (Path(__file__).parents[1] / "docs/model-file.md").read_text(encoding="utf-8")
ON_OTHER_PAGES = ("Criteria", "Stirrups", "Measurement")


def test_every_key_is_named():
    schema = Model.model_json_schema()
    described = [schema, *(table for name, table in schema["$defs"].items() if name not in ON_OTHER_PAGES)]
    named = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`\n]+`", PAGE, re.DOTALL))))
    assert {key for table in described for key in table["properties"]} - named == set()


def test_the_limits_are_those_of_the_code():
    rows = PAGE.partition("## Limits")[2].splitlines()
    stated = {f"`{key}`": most for key, most in limits.MOST.items()} | {
        "model file": DEEPEST,
        "table (": cells.MOST_CELLS,
        "solid parts": limits.MOST_SOLIDS,
        "unchanging section": limits.MOST_PIECES,
        "`refine`": entries.MOST_REFINE,
        "fibres in": limits.MOST_FIBRES,
        "steps of": limits.MOST_STEPS,
        "fibres times": limits.MOST_WORK,
        "a formula": expression.LONGEST,
    }
    for words, most in stated.items():
        assert re.search(rf" {most:,}(?!,?\d)", next(row for row in rows if words in row)), words
