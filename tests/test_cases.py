"""Models with known answers. The first line of each says where its answer comes from."""

import json
from pathlib import Path

import pytest

import fibrebeam

CASES = sorted(path.with_suffix(".toml") for path in (Path(__file__).parent / "cases").rglob("*.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_case(path):
    rows = json.loads(path.with_suffix(".json").read_text())
    exit_status = next((row["value"] for row in rows if row["path"] == "exit"), 0)
    if exit_status == 2:
        with pytest.raises(fibrebeam.ModelError) as refusal:
            fibrebeam.run(path)
        message = str(refusal.value).replace(str(path), "").lower()
        assert all(row["value"].lower() in message for row in rows if row["path"] == "stderr")
        return
    result = fibrebeam.run(path).to_dict()
    assert (result["status"] == "completed") == (exit_status == 0)
    warnings = " ".join(result["warnings"]).lower()
    assert all(row["value"].lower() in warnings for row in rows if row["path"] == "stderr")
    for row in (row for row in rows if row["path"] not in ("exit", "stderr")):
        found = {"status": result["status"], **{stage["name"]: stage for stage in result["stages"]}}
        for key in row["path"].split("."):
            found = found[int(key)] if isinstance(found, list) else found[key]
        if "value" not in row:
            assert row.get("at_least", -float("inf")) <= found <= row.get("at_most", float("inf"))
            continue
        expected = row["value"]
        assert found == (expected if isinstance(expected, str) else pytest.approx(expected, rel=row["tolerance"]))
