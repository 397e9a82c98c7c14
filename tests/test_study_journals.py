"""Journals across versions. The reference is the journals that each release wrote, which are never written again."""

import json
import shutil

import pytest
import stored_studies
from stored_studies import ELASTIC_STUDIES, JOURNALS, LOAD, MODULUS, beam, concrete, scatter, size, sweep

import fibrebeam
from fibrebeam import FibrebeamWarning, ModelError, studies
from fibrebeam.studies import distributions
from fibrebeam.studies.job import Job

RELEASES = sorted(folder.name for folder in JOURNALS.iterdir())
LATER = "99.0.0"
pytestmark = pytest.mark.filterwarnings("ignore:fibrebeam .* computed .* of the runs")


@pytest.fixture
def computed(monkeypatch):
    """The values of each run that is really done."""
    rows = []
    compute = Job.__call__

    def counting(job, values):
        rows.append(values)
        return compute(job, values)

    monkeypatch.setattr(Job, "__call__", counting)
    return rows


@pytest.fixture
def later(monkeypatch):
    """This code, as a release that has written none of the journals."""
    monkeypatch.setattr(fibrebeam, "__version__", LATER)


def copy_of(study, release, folder):
    """A stored journal, under the name that its release gives it in a folder."""
    stored = JOURNALS / release / f"{study.__name__}.jsonl"
    return shutil.copyfile(stored, folder / f"fibrebeam-study-{entries(stored)[0]['fingerprint'][:12]}.jsonl")


def entries(journal):
    return [json.loads(line) for line in journal.read_bytes().splitlines()]


def rewrite(journal, lines, torn=b""):
    journal.write_bytes(b"".join(json.dumps(line).encode() + b"\n" for line in lines) + torn)


def runs_in(journal):
    keys = ("values", "status", "message", "warnings", "found")
    return [studies.Run(**{key: line[key] for key in keys}) for line in entries(journal)[1:]]


def test_this_release_has_stored_its_journals():
    assert {"0.1.0", fibrebeam.__version__} <= set(RELEASES), "run tests/stored_studies.py"


@pytest.mark.parametrize("in_folder", [False, True])
@pytest.mark.parametrize("study", ELASTIC_STUDIES)
@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_journal_is_resumed_whole(release, study, in_folder, tmp_path, computed, later):
    journal = copy_of(study, release, tmp_path)
    stored_bytes = journal.read_bytes()
    stored_runs = runs_in(journal)
    with pytest.warns(FibrebeamWarning, match=f"fibrebeam {release} computed {len(stored_runs)} of the runs") as caught:
        resumed = study(journal=tmp_path if in_folder else journal, workers=1)
    assert resumed.runs == stored_runs
    assert len(computed) == 1
    assert str(caught[0].message) in resumed.to_dict()["warnings"]
    assert [file.read_bytes() for file in tmp_path.iterdir()] == ([] if in_folder else [stored_bytes])


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_default_scatter_is_recognised(release, tmp_path, monkeypatch):
    """A concrete's numbers may be corrected, so the repeated run is taken from the journal."""
    journal = copy_of(concrete, release, tmp_path)
    stored_runs = runs_in(journal)
    monkeypatch.setattr(Job, "__call__", lambda job, values: stored_runs[0])
    assert concrete(journal=journal, workers=1).runs == stored_runs


@pytest.mark.parametrize("study", [scatter, size, stored_studies.calibrate])
def test_the_rounding_of_another_processor_is_no_difference(study, tmp_path, computed):
    journal = copy_of(study, "0.1.0", tmp_path)
    lines = journal.read_bytes().splitlines()
    rewrite(journal, [json.loads(line, parse_float=lambda text: float(text) * (1 + 1e-11)) for line in lines])
    assert study(journal=journal, workers=1).runs == runs_in(journal)
    assert len(computed) == 1


@pytest.mark.parametrize("release", RELEASES)
def test_added_runs_name_their_version(release, tmp_path, computed, monkeypatch, later):
    journal = copy_of(scatter, release, tmp_path)
    lines = entries(journal)
    rewrite(journal, lines[:3], torn=b'{"run": 2, "val')
    scatter(journal=journal, workers=1)
    assert len(computed) == 1 + 2
    assert entries(journal)[:3] == lines[:3]
    assert [line.get("version") for line in entries(journal)[3:]] == [LATER, LATER]
    monkeypatch.setattr(fibrebeam, "__version__", release)
    assert f"fibrebeam {LATER} computed 2 of the runs" in scatter(journal=journal, workers=1).warnings[0]


def other_result(run):
    run["found"]["outputs"][0] *= 1.001


def other_values(run):
    run["values"][0] *= 1.001


def failed_then(run):
    run.update(status="not-converged", found={})


@pytest.mark.parametrize("in_folder", [False, True])
@pytest.mark.parametrize("change", [other_result, other_values, failed_then])
@pytest.mark.parametrize("release", RELEASES)
def test_a_version_that_computed_differently_is_not_mixed_in(release, change, in_folder, tmp_path, later):
    journal = copy_of(scatter, release, tmp_path)
    heading, run, *_ = entries(journal)
    change(run)
    rewrite(journal, [heading, run], torn=b'{"run": 1')
    kept = journal.read_bytes()
    with pytest.raises(ModelError, match=f"fibrebeam {release}, which computed differently.*name another journal"):
        scatter(journal=tmp_path if in_folder else journal, workers=1)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [kept]


def test_each_version_in_a_journal_is_put_to_the_test(tmp_path):
    journal = copy_of(scatter, "0.1.0", tmp_path)
    lines = entries(journal)
    other_result(lines[-1])
    lines[-1]["version"] = LATER
    rewrite(journal, lines)
    with pytest.raises(ModelError, match=f"fibrebeam {LATER}, which computed differently"):
        scatter(journal=journal, workers=1)


def test_reworded_remarks_are_no_difference(tmp_path):
    journal = copy_of(size, "0.1.0", tmp_path)
    lines = entries(journal)
    lines[1]["found"]["not_checked"] = ["in other words"]
    rewrite(journal, lines)
    assert size(journal=journal, workers=1).runs == runs_in(journal)


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_journal_of_another_study_is_refused(release, tmp_path):
    with pytest.raises(ModelError, match="another study"):
        sweep(journal=copy_of(sweep, release, tmp_path), follow=False, workers=1)


def test_a_new_journal_names_its_version_and_warns_of_nothing(tmp_path):
    journal = tmp_path / "runs.jsonl"
    first = scatter(journal=journal, workers=1)
    assert entries(journal)[0]["version"] == fibrebeam.__version__
    assert scatter(journal=journal, workers=1).to_dict() == first.to_dict()


def test_a_changed_default_is_told_from_another_study(tmp_path, monkeypatch):
    concrete(journal=tmp_path / "runs.jsonl", workers=1)
    monkeypatch.setattr(fibrebeam, "__version__", LATER)
    monkeypatch.setitem(distributions.CONCRETE_COVS, "E", 0.1)
    with pytest.raises(ModelError, match=r"computed differently.*other values"):
        concrete(journal=tmp_path / "runs.jsonl", workers=1)


def test_other_readings_in_a_file_make_another_study(tmp_path):
    def calibrate(deflection):
        (tmp_path / "readings.csv").write_text(f"stage,deflection [mm]\nloaded,{deflection}\n")
        model = beam(measured=[{"file": str(tmp_path / "readings.csv")}])
        return studies.calibrate(model, [LOAD, MODULUS], samples=2, journal=tmp_path / "runs.jsonl", workers=1)

    calibrate(15)
    with pytest.raises(ModelError, match="another study"):
        calibrate(16)


@pytest.mark.parametrize("length", [0, 10, 50, -1])
@pytest.mark.parametrize("release", RELEASES)
def test_a_torn_heading_is_written_again(release, length, tmp_path, later):
    journal = copy_of(scatter, release, tmp_path)
    journal.write_bytes(journal.read_bytes().splitlines(keepends=True)[0][:length])
    assert scatter(journal=journal, workers=1).runs == runs_in(journal)
    assert entries(journal)[0]["version"] == LATER


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        (b'{"fibrebeam study": 99, "version": "99.0.0"}\n', "written by fibrebeam 99.0.0.*upgrade"),
        (b'{"fibrebeam study": 2, "fingerprint": "0"}\n', "damaged in line 1"),
        (b'{"fibrebeam study": \xff\n', "damaged in line 1"),
    ],
)
def test_a_heading_that_cannot_be_read_is_left_alone(heading, message, tmp_path):
    journal = tmp_path / "runs.jsonl"
    journal.write_bytes(heading)
    with pytest.raises(ModelError, match=message):
        scatter(journal=journal, workers=1)
    assert journal.read_bytes() == heading


def test_a_journal_that_went_through_an_editor_is_resumed(tmp_path, computed):
    journal = tmp_path / "runs.jsonl"
    whole = scatter(journal=journal, workers=1)
    lines = [json.dumps(line, sort_keys=True, separators=(",", ":")) for line in entries(journal)]
    lines[0] = json.dumps(dict(reversed(entries(journal)[0].items())))
    journal.write_bytes("\r\n \r\n".join([*lines, ""]).encode("utf-8-sig"))
    computed.clear()
    assert scatter(journal=journal, workers=1).runs == whole.runs
    assert len(computed) == 1


@pytest.mark.parametrize(
    "edit", [{"status": "Completed"}, {"run": "1"}, {"found": {"outputs": ["1.5"]}}, {"values": None}, {"found": []}]
)
def test_a_run_that_was_edited_is_not_taken_for_another(edit, tmp_path):
    journal = tmp_path / "runs.jsonl"
    scatter(journal=journal, workers=1)
    lines = entries(journal)
    lines[2] |= edit
    rewrite(journal, lines)
    with pytest.raises(ModelError, match="is damaged in line 3"):
        scatter(journal=journal, workers=1)
