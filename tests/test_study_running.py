"""Workers, journals, kills and clusters. The reference is a closed form, or the same study in one process."""

import json
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from study_models import ELASTIC, LOAD, MODULUS, beam, sag

import fibrebeam
from fibrebeam import ModelError, studies
from fibrebeam.studies import parcel
from fibrebeam.studies.job import Job
from fibrebeam.studies.journal import Journal
from fibrebeam.studies.questions import Checks

VARY = {MODULUS: "lognormal(cov=0.2)"}
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(fibrebeam.__file__).parents[1])}
# While a file named "hold" exists, a worker that meets a modulus above 15000 waits, so that the study cannot end.
LAWS = """
import os, time
import fibrebeam

@fibrebeam.law("material", "patient")
def patient(strain, E):
    while E > 15000 and os.path.exists("hold"):
        time.sleep(0.02)
    return E * strain, E
"""
SCRIPT = """
from __future__ import annotations
import json, os
import fibrebeam
from fibrebeam import studies
from fibrebeam.units import Stress

print("the script starts")
HALF = 0.5

@fibrebeam.law("material", "halved")
def halved(strain, E: Stress):
    if E == 13:
        os._exit(1)
    if E == 14:
        print("a law may print", os.environ["OPENBLAS_NUM_THREADS"])
    return HALF * E * strain, HALF * E

study = studies.sweep("beam.toml", {"materials.timber.E": ["24 GPa", 13, 14]}, workers=2)
print(json.dumps(study.table()))
"""


def test_workers_do_not_change_the_result():
    alone, together = (studies.scatter(beam(), VARY, samples=12, seed=3, workers=count) for count in (1, 2))
    assert together.runs == alone.runs
    assert studies.scatter(beam(), VARY, samples=12, seed=4, workers=1).runs != alone.runs


def test_plain_script_with_its_own_law_and_a_worker_that_dies(tmp_path):
    (tmp_path / "beam.toml").write_text(ELASTIC.replace("elastic", "halved"))
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True)
    start, table = done.stdout.splitlines()
    rows = json.loads(table)
    assert start == "the script starts"
    assert [row["status"] for row in rows] == ["completed", "crashed", "completed"]
    assert rows[0]["deflection"] == pytest.approx(sag(), rel=1e-4)
    assert "a law may print 1" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
def test_resumes_after_ctrl_c_and_after_a_kill(tmp_path):
    (tmp_path / "beam.toml").write_text(ELASTIC.replace("elastic", "patient"))
    (tmp_path / "laws.py").write_text(LAWS)
    (tmp_path / "hold").touch()
    command = [sys.executable, "-m", "fibrebeam", "study", "sweep", "beam.toml", f"{MODULUS}=11000:20000:1000"]
    command += ["--laws", "laws.py", "--json"]

    def start(*more):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([*command, *more], cwd=tmp_path, env=ENVIRONMENT, text=True, **pipes)

    def stop(process, lines, sign):
        try:
            deadline = time.monotonic() + 120
            while sum(file.read_bytes().count(b"\n") for file in tmp_path.glob("*.jsonl")) < lines:
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.02)
            time.sleep(0.2)
        finally:
            process.send_signal(sign)
        return process.communicate(timeout=60)[1]  # the workers hold this pipe too, so they have ended with it

    stop(start("--workers", "2"), 6, signal.SIGKILL)
    [journal] = tmp_path.glob("*.jsonl")
    journal.write_bytes(journal.read_bytes()[:-9])  # as if the kill had come in the middle of a line
    second = start("--workers", "1")
    stderr = stop(second, 6, signal.SIGINT)
    assert (second.returncode, "Traceback" in stderr) == (130, False)
    assert "5 runs are kept" in stderr
    (tmp_path / "hold").unlink()
    output, stderr = start("--workers", "1").communicate()
    assert "10/10, 5 resumed" in stderr
    expected = [sag(E=E) for E in range(11000, 20001, 1000)]
    assert [row["deflection"] for row in json.loads(output)["table"]] == pytest.approx(expected, rel=1e-4)
    assert not journal.exists()


def test_a_search_resumes(tmp_path):
    def size():
        return studies.size(beam(), LOAD, "40:1:1", only="sag", journal=journal, workers=1)

    journal = tmp_path / "runs.jsonl"
    whole, lines = size(), journal.read_bytes().splitlines(keepends=True)
    journal.write_bytes(b"".join(lines[:4]))
    assert (size().runs, whole.value) == (whole.runs, int(24 / sag(1)))
    assert journal.read_bytes() == b"".join(lines)


def test_another_study_or_file_is_refused_and_left_alone(tmp_path):
    def scatter(model, **changes):
        return studies.scatter(model, **{"vary": VARY, "samples": 3, "journal": journal, "workers": 1} | changes)

    journal = tmp_path / "runs.jsonl"
    scatter(beam())
    kept = journal.read_bytes()
    others = [{"seed": 1}, {"samples": 4}, {"outputs": "sag"}, {"vary": {MODULUS: "lognormal(cov=0.3)"}}]
    for model, changes in [(beam(spans=[6001]), {}), *((beam(), changes) for changes in others)]:
        with pytest.raises(ModelError, match="another study"):
            scatter(model, **changes)
    assert journal.read_bytes() == kept
    journal.write_text(ELASTIC)
    with pytest.raises(ModelError, match="not a study's journal"):
        scatter(beam())
    assert journal.read_text() == ELASTIC


def test_a_law_that_changed_unseen_is_found_out(tmp_path):
    stiffness = [1.0]

    @fibrebeam.law("material", "fickle")
    def fickle(strain, E):
        return stiffness[0] * E * strain

    arguments = {"samples": 2, "journal": tmp_path / "runs.jsonl", "workers": 1}
    studies.scatter(beam({"law": "fickle"}), VARY, **arguments)
    stiffness[0] = 2.0
    with pytest.raises(ModelError, match="now give another result"):
        studies.scatter(beam({"law": "fickle"}), VARY, **arguments)


def test_a_worker_of_another_version_is_refused(monkeypatch):
    packed = parcel.pack(Job(beam(), [], True, Checks(None)), [], for_other_machines=True)
    version = fibrebeam.__version__
    monkeypatch.setattr(fibrebeam, "__version__", f"{version}.post1")
    assert parcel.work(packed, []) == f"a worker has fibrebeam {version}.post1, not {version}; install the same"


def test_cluster_gets_the_users_laws(tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    (tmp_path / "laws.py").write_text(LAWS)
    fibrebeam.load_laws(tmp_path / "laws.py")
    (tmp_path / "laws.py").unlink()

    @fibrebeam.law("shrinkage", "steady")
    def steady(age, rate=-1e-7):
        return rate * age

    materials = {"timber": {"law": "patient", "E": 12000}, "spare": {"law": "elastic", "E": 1, "shrinkage": "steady"}}
    model = beam(materials=materials)
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        study = studies.scatter(model, VARY, samples=8, scheduler=cluster.scheduler_address)
    assert not study.failed
    assert study.runs == studies.scatter(model, VARY, samples=8, workers=1).runs


def test_a_journal_serves_one_study_at_a_time(tmp_path):
    first = Journal(tmp_path / "runs.jsonl", {2: "a"})
    with pytest.raises(ModelError, match="is in use by a study that still runs"):
        Journal(tmp_path / "runs.jsonl", {2: "a"})
    first.close(complete=True)
    Journal(tmp_path / "runs.jsonl", {2: "a"}).close(complete=True)
    assert os.listdir(tmp_path) == ["runs.jsonl"]


def test_a_run_that_was_lost_is_done_again_but_never_in_this_process(tmp_path):
    fault = tmp_path / "fault"

    @fibrebeam.law("material", "frail")
    def frail(strain, E):
        if E == 13000 and fault.exists():
            os._exit(1)
        return E * strain, E

    def sweep(workers):
        return studies.sweep(beam({"law": "frail"}), {MODULUS: [12000, 13000]}, journal=journal, workers=workers)

    journal = tmp_path / "runs.jsonl"
    fault.touch()
    assert sweep(2).failed == {"crashed": 1}
    kept = journal.read_bytes()
    assert (sweep(1).failed, journal.read_bytes()) == ({"crashed": 1}, kept)
    fault.unlink()
    assert [row["deflection"] for row in sweep(1).table()] == pytest.approx([sag(E=12000), sag(E=13000)], rel=1e-4)
    fault.touch()
    assert not sweep(1).failed


def test_a_search_takes_another_way_once_a_crashed_run_ends_well(tmp_path, monkeypatch):
    def short_of_memory(model, only):
        if 6000 < model.materials["timber"]["E"] < 15000:
            raise MemoryError
        return fibrebeam.checks.check(model, only=only)

    def size():
        return studies.size(beam(), MODULUS, "1000:41000:100", only="sag", journal=journal, workers=1)

    journal = tmp_path / "runs.jsonl"
    with monkeypatch.context() as patch:
        patch.setattr("fibrebeam.studies.questions.check", short_of_memory)
        assert size().value == 15000
    least = 100 * math.ceil(sag(E=100) / 24)  # for L/250
    assert size().value == least
    kept = journal.read_bytes()
    assert (size().value, journal.read_bytes()) == (least, kept)


def test_workers_get_the_law_that_was_loaded_last(tmp_path):
    for factor in (1, 2):
        law = f"@fibrebeam.law('material', 'twin')\ndef twin(strain, E):\n    return {factor} * E * strain\n"
        (tmp_path / f"{factor}.py").write_text(f"import fibrebeam\n{law}")
    with pytest.warns(fibrebeam.FibrebeamWarning, match="two places"):
        for factor in (1, 2, 1):
            fibrebeam.load_laws(tmp_path / f"{factor}.py")
    study = studies.sweep(beam({"law": "twin"}), {MODULUS: [12000]}, workers=2)
    assert study.table()[0]["deflection"] == pytest.approx(sag(), rel=1e-4)
