"""Files of each released format must open, whole, in every later release. Never change or regenerate these."""

import gzip
import json
from pathlib import Path

import pytest
from pytest import approx

import fibrebeam

STORED = Path(__file__).parent / "stored"


@pytest.fixture
def path(tmp_path):
    unpacked = tmp_path / "format-1.result.json"
    unpacked.write_bytes(gzip.decompress((STORED / "format-1.result.json.gz").read_bytes()))
    return unpacked


def test_a_model_of_format_1_opens_and_runs(path):
    model = fibrebeam.read_model(STORED / "format-1.toml")
    assert model == fibrebeam.load_result(path).model
    assert fibrebeam.run(model).status == "completed"


def test_a_result_of_format_1_opens_whole(path, tmp_path):
    def holds(now, stored):
        """Later releases may add keys."""
        if isinstance(stored, dict):
            return all(holds(now[key], value) for key, value in stored.items())
        if isinstance(stored, list):
            return len(now) == len(stored) and all(map(holds, now, stored))
        return now == stored

    result = fibrebeam.load_result(path)
    result.save(tmp_path / "again.json")
    again, stored = (json.loads(file.read_text(encoding="utf-8")) for file in (tmp_path / "again.json", path))
    assert holds(again["result"], stored["result"])
    weight = 25e-6 * (1000 * 200) * 5000 + 2.0 * 5000
    assert sum(reaction.vertical for reaction in result["in use"].reactions) == approx(weight)
    assert result.failure.events[-1].kind == result.failure.cause
