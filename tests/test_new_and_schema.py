"""The starting models run cleanly, and the schema agrees with the reader on what is a model."""

import json
import tomllib
from pathlib import Path

import jsonschema
import pytest

import fibrebeam
from fibrebeam.cli.new import KINDS, TEMPLATES, new
from fibrebeam.cli.schema import schema
from fibrebeam.model.reader.json_schema import json_schema
from fibrebeam.model.schema.entries import SHAPES, Part
from fibrebeam.model.schema.shapes import Bars, Shape

ROOT = Path(__file__).parents[1]
MODELS = sorted(
    path
    for folder in ("examples", "tests/cases", "fibrebeam")
    for path in (ROOT / folder).rglob("*.toml")
    if path.stem != "misspelt-key" and "\nspans" in path.read_text(encoding="utf-8")
)


@pytest.mark.parametrize("kind", KINDS)
def test_a_starting_model_runs_without_a_warning(kind, tmp_path):
    new(kind, tmp_path)
    result = fibrebeam.run(tmp_path / f"{kind}.toml")
    assert result.status == "completed"
    # Every run to failure reminds its reader that shear is not modelled.
    assert [warning for warning in result.warnings if not (result.failure and "shear" in warning)] == []


def test_every_template_is_offered():
    assert sorted(path.stem for path in TEMPLATES.iterdir()) == sorted(KINDS)


def test_new_names_its_file_and_never_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    new()
    new("Slim Floor")
    new("roof.toml")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["beam.toml", "roof.toml", "slim-floor.toml"]
    Path("beam.toml").write_text("mine")
    with pytest.raises(fibrebeam.ModelError, match="exists already"):
        new("slab", Path("beam.toml"))
    assert Path("beam.toml").read_text() == "mine"
    with pytest.raises(fibrebeam.ModelError, match="did you mean 'composite'"):
        new("composit")
    with pytest.raises(fibrebeam.ModelError, match="cannot be written"):
        new("beam", Path("no such folder/beam.toml"))


@pytest.fixture(scope="module")
def validator():
    return jsonschema.Draft7Validator(json_schema())


def test_the_command_prints_a_valid_schema(capsys):
    schema()
    printed = json.loads(capsys.readouterr().out)
    jsonschema.Draft7Validator.check_schema(printed)
    tables = [printed, *(printed["definitions"][name] for name in ("Part", "Load", "Tendon", "Joint", "Bars"))]
    for table in tables:
        assert [
            key for key, keywords in table["properties"].items() if not {"description", "$ref"} & set(keywords)
        ] == []


def test_every_shape_has_a_key_in_a_part():
    keyed = {Part.model_fields[key].annotation for key in SHAPES}
    assert keyed == {shape | None for shape in (*Shape.__subclasses__(), Bars)}


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_every_model_fits_the_schema(validator, path):
    assert [error.message for error in validator.iter_errors(tomllib.loads(path.read_text(encoding="utf-8")))] == []


@pytest.mark.parametrize(
    ("old", "new", "valid"),
    [
        ('["pin", "roller"]', '["PIN", { kind = "roller", spring = "50 kN/mm" }]', True),
        (
            '["pin", "roller"]',
            '["pin", [{ kind = "roller", until = "in use" }, { kind = "guided", stage = "in use" }]]',
            True,
        ),
        ('law = "concrete"', 'law = "Concrete", creep = "ec2", tension = { model = "EC2", beta = 1 }', True),
        ('law = "concrete"', 'law = "concrete", creep = { kelvin = [{ phi = 2, tau = "100 days" }] }', True),
        ('["pin", "roller"]', '["pin", "rollers"]', False),
        ('law = "concrete"', 'law = "concret"', False),
        ('law = "concrete"', 'law = "concrete", fy = 500', False),
        ('law = "concrete"', 'law = "concrete", creep = "EC3"', False),
        ('law = "concrete"', 'law = "concrete", tension = { model = "none", beta = 1 }', False),
        ('law = "steel", class = "B500B"', 'law = "elastic"', False),
        ("width = 300", "widht = 300", False),
        ("width = 300", "width = [300]", False),
        ("day = 14", "", False),
    ],
)
def test_schema_and_reader_agree(validator, old, new, valid):
    typed = tomllib.loads((TEMPLATES / "beam.toml").read_text(encoding="utf-8").replace(old, new, 1))
    assert validator.is_valid(typed) == valid
    if valid:
        fibrebeam.Model.from_dict(typed)
    else:
        with pytest.raises(fibrebeam.ModelError):
            fibrebeam.Model.from_dict(typed)
