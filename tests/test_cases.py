"""Models with known answers. The first line of each says where its answer comes from."""

import json
from pathlib import Path

import pytest

import fibrebeam

CASES = sorted(path.with_suffix(".toml") for path in (Path(__file__).parent / "cases").rglob("*.json"))


def looked_up(result, path):
    found = {"status": result["status"], **{stage["name"]: stage for stage in result["stages"]}}
    for key in path.split("."):
        found = found[int(key)] if isinstance(found, list) else found[key]
    return found


@pytest.mark.parametrize("path", CASES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_case(path):
    """A row expects a `value`, a range, what another path holds (`same_as`), or what a twin model gives (`like`)."""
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
    names = {row["like"] for row in rows if "like" in row}
    twins = {name: fibrebeam.run(path.with_suffix(f".{name}.toml")).to_dict() for name in names}
    for row in (row for row in rows if row["path"] not in ("exit", "stderr")):
        found = looked_up(result, row["path"])
        expected = row.get("value")
        if "like" in row or "same_as" in row:
            expected = looked_up(twins.get(row.get("like"), result), row.get("same_as", row["path"]))
        if expected is None:
            assert row.get("at_least", -float("inf")) <= found <= row.get("at_most", float("inf"))
        else:
            assert found == (expected if isinstance(expected, str) else pytest.approx(expected, rel=row["tolerance"]))
