"""Studies on a Dask cluster of this machine, whose workers are killed. The reference is 5 q L^4 / (384 E I)."""

import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from study_models import ELASTIC, MODULUS, beam, sag

import fibrebeam
from fibrebeam import ModelError, studies
from fibrebeam.studies import cluster as cluster_module

dask = pytest.importorskip("dask", reason="needs the dask extra")
distributed = pytest.importorskip("distributed", reason="needs the dask extra")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(fibrebeam.__file__).parents[1])}
MODULI = [10000, 11000, 13, 12000, 14000, 15000]
SCALED = """
import os, pathlib
import fibrebeam

pathlib.Path({folder!r}, str(os.getpid()) + ".served{factor}").touch()

@fibrebeam.law("material", "scaled")
def scaled(strain, E):
    return {factor} * E * strain, {factor} * E
"""


def local_cluster(**options):
    scheduler = {"dashboard_address": "127.0.0.1:0", "dashboard": False, "allowed_failures": 0}
    return distributed.LocalCluster(
        host="127.0.0.1", dashboard_address=None, scheduler_kwargs=scheduler, n_workers=1, **options
    )


@pytest.fixture(scope="module")
def cluster():
    """One worker, which a nanny replaces. Dask gives up on a run at the first death."""
    with local_cluster(threads_per_worker=2) as running:
        yield running


def worker_ids(cluster):
    with distributed.Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(1)
        return list(client.run(os.getpid).values())


def fatal_beam(fault):
    """With a law that calls `fault` at a modulus of 13."""

    @fibrebeam.law("material", "fatal")
    def fatal(strain, E):
        if E == 13:
            fault()
        return E * strain, E

    return beam({"law": "fatal"})


def assert_only_the_fatal_run_crashed(study):
    assert [run.status for run in study.runs] == ["crashed" if E == 13 else "completed" for E in MODULI]
    found = [row["deflection"] for row in study.table() if row["status"] == "completed"]
    assert found == pytest.approx([sag(E=E) for E in MODULI if E != 13], rel=1e-4)


def test_two_studies_keep_their_laws_of_one_name(cluster, tmp_path):
    """Laws are registered for a whole process, so a swap is ruled out only if no process serves both."""
    (tmp_path / "beam.toml").write_text(ELASTIC.replace("elastic", "scaled"))
    commands = []
    for factor in (1, 2):
        (tmp_path / f"laws{factor}.py").write_text(SCALED.format(factor=factor, folder=str(tmp_path)))
        command = [sys.executable, "-m", "fibrebeam", "study", "sweep", "beam.toml", f"{MODULUS}=9000:28000:1000"]
        command += ["--laws", f"laws{factor}.py", "--json", "--scheduler", cluster.scheduler_address]
        commands.append(subprocess.Popen(command, cwd=tmp_path, env=ENVIRONMENT, stdout=subprocess.PIPE))
    for factor, command in enumerate(commands, 1):
        found = [row["deflection"] for row in json.loads(command.communicate(timeout=200)[0])["table"]]
        assert found == pytest.approx([sag(E=factor * E) for E in range(9000, 28001, 1000)], rel=1e-4)
    first, second = ({file.stem for file in tmp_path.glob(f"*.served{factor}")} for factor in (1, 2))
    assert len(first) > 1 and len(second) > 1 and not first & second  # each command is one of them


def test_a_run_that_ends_its_process_spares_the_worker(cluster):
    before = worker_ids(cluster)
    study = studies.sweep(fatal_beam(lambda: os._exit(1)), {MODULUS: MODULI}, scheduler=cluster.scheduler_address)
    assert_only_the_fatal_run_crashed(study)
    assert worker_ids(cluster) == before
    with distributed.Client(cluster, set_as_default=False) as client:
        pools = client.run(lambda: len(sys.modules["fibrebeam.studies.cluster"]._pools))
    assert list(pools.values()) == [0]


def test_a_run_that_kills_the_worker_costs_no_other_run(cluster):
    def kill_the_worker():
        os.kill(os.getppid(), 9)
        time.sleep(60)  # this process ends with its parent

    before = worker_ids(cluster)
    study = studies.sweep(fatal_beam(kill_the_worker), {MODULUS: MODULI}, scheduler=cluster.scheduler_address)
    assert_only_the_fatal_run_crashed(study)
    assert worker_ids(cluster) != before


@pytest.mark.parametrize(("lost", "cause"), [("workers", "has lost all its workers"), ("scheduler", "gave up")])
def test_a_cluster_that_is_lost_stops_the_study_and_its_journal_resumes(lost, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE", 2)
    hold = tmp_path / "hold"
    hold.touch()
    journal = tmp_path / "runs.jsonl"

    def wait():
        while hold.exists():
            time.sleep(0.02)

    model = fatal_beam(wait)
    with local_cluster(threads_per_worker=2, processes=False, protocol="tcp") as doomed:

        def lose():
            while hold.exists() and not (journal.exists() and journal.read_bytes().count(b"\n") == len(MODULI)):
                time.sleep(0.02)
            if lost == "workers":
                doomed.scale(0)
            else:
                doomed.sync(doomed.scheduler.close)

        threading.Thread(target=lose, daemon=True).start()
        try:
            with pytest.raises(ModelError, match=cause):
                studies.sweep(model, {MODULUS: MODULI}, scheduler=doomed.scheduler_address, journal=journal)
        finally:
            hold.unlink()
        if lost == "scheduler":  # closing the cluster would wait 30 s for it
            monkeypatch.setitem(dask.config.config["distributed"]["comm"]["timeouts"], "connect", "1s")
    resumed = studies.sweep(model, {MODULUS: MODULI}, journal=journal, workers=1)
    assert [row["deflection"] for row in resumed.table()] == pytest.approx([sag(E=E) for E in MODULI], rel=1e-4)
