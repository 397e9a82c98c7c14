"""A saved result comes back whole, wherever it is opened."""

import dataclasses
import json

import numpy as np
import pytest
from shown import MODELS, result_of

import fibrebeam
from fibrebeam import ModelError, plots
from fibrebeam.materials import registry
from fibrebeam.output.figures import style
from fibrebeam.results import writer


def assert_same(one, other):
    if dataclasses.is_dataclass(one):
        assert type(one) is type(other)
        for field in dataclasses.fields(one):
            assert_same(getattr(one, field.name), getattr(other, field.name))
    elif isinstance(one, np.ndarray):
        np.testing.assert_array_equal(one, other, strict=True)
    elif isinstance(one, dict):
        assert list(one) == list(other)
        assert_same(list(one.values()), list(other.values()))
    elif isinstance(one, list):
        for pair in zip(one, other, strict=True):
            assert_same(*pair)
    else:
        assert one == other


def beam(material):
    part = {"name": "beam", "material": "own", "rectangle": {"width": 200, "height": 400}}
    return fibrebeam.Model(spans=[4000], materials={"own": material}, parts=[part], loads=[{"uniform": 5}])


@pytest.fixture
def saved(tmp_path):
    fibrebeam.run(beam({"law": "elastic", "E": 30000})).save(tmp_path / "beam.json")
    return tmp_path / "beam.json"


@pytest.mark.parametrize("name", MODELS)
def test_every_field_comes_back_to_the_last_bit(name, tmp_path):
    result = result_of(name)
    result.save(tmp_path / "saved.json")
    json.loads((tmp_path / "saved.json").read_text(), parse_constant=pytest.fail)  # strict JSON, with no bare NaN
    loaded = fibrebeam.load_result(tmp_path / "saved.json")
    assert_same(result, loaded)
    assert loaded.to_dict() == result.to_dict()


def test_it_opens_without_the_users_law(tmp_path, monkeypatch):
    registry.registered()
    with monkeypatch.context() as patch:
        patch.setitem(registry._laws, "material", dict(registry._laws["material"]))
        fibrebeam.law("material", "private")(lambda strain: 12000 * strain)
        result = fibrebeam.run(beam({"law": "private"}))
        result.save(tmp_path / "saved.json")
    loaded = fibrebeam.load_result(tmp_path / "saved.json")
    assert_same(result, loaded)
    assert loaded["loaded"].spans[0].deflection == pytest.approx(5 * 5 * 4000**4 / 384 / 12000 / (200 * 400**3 / 12))
    assert plots.moment(loaded, ax=style.new_figure().subplots()).lines
    assert "loaded" in loaded._repr_html_()
    with pytest.raises(ModelError, match="'private' is not a known law"):
        fibrebeam.run(loaded.model)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda text: text[: len(text) // 2], "cut short or damaged"),
        (lambda text: text.replace('"day":28', '"day":29'), "changed or damaged"),
        (lambda text: text.replace('"format":1', '"format":2', 1), "format 2.*upgrade"),
        (lambda text: '{"format": 1, "stages": []}', "not a saved result"),
        (lambda text: "spans = [4000]", "not a saved result"),
        (lambda text: "[" * 100000, "not a saved result"),
    ],
)
def test_damaged_and_newer_files_are_refused(saved, change, told):
    saved.write_text(change(saved.read_text()))
    with pytest.raises(ModelError, match=f"beam.json.*{told}"):
        fibrebeam.load_result(saved)


def test_layout_and_fields_of_a_later_release_do_no_harm(saved):
    stored = json.loads(saved.read_text())
    stored["result"]["stages"][0]["twist"] = [1, 2]
    stored["sha256"] = writer.checksum({key: stored[key] for key in ("result", "outlines")})
    saved.write_text(json.dumps(stored, indent=2), encoding="utf-16")
    assert fibrebeam.load_result(saved)[0].day == 28


def test_it_is_not_saved_over_a_model_file(saved):
    with pytest.raises(ModelError, match=r"\.json"):
        fibrebeam.load_result(saved).save(saved.with_suffix(".toml"))
