"""The fingerprint by which a journal is matched to its study, in each format of journal that was ever released.

What is hashed here is a file format: any change to it turns away the journals that users have kept. The journals in
tests/stored/journals hold it in place. A setting that is added later must stay out of it while it has its default.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

from fibrebeam.model.schema.measured import Measurement
from fibrebeam.prediction import Reading
from fibrebeam.studies.distributions import Distribution
from fibrebeam.studies.job import Job
from fibrebeam.studies.outputs import Output
from fibrebeam.studies.questions import Checks, Outputs, Readings

DIGITS = 12  # that count of a number, so that the last bit of a conversion of units makes no other study

# Format 1 hashes each of these records as the text "Name(field=value, ...)", with these names and fields.
_RECORDS_OF_FORMAT_1: dict[type, tuple[str, str]] = {
    Checks: ("_Checks", "only"),
    Distribution: ("Distribution", "shape median spread"),
    Measurement: (
        "Measurement",
        "name probe quantity part joint against stage since points file columns peak tolerance",
    ),
    Output: ("Output", "name kind steps stage since"),
    Outputs: ("Outputs", "outputs curve"),
    Reading: ("Point", "entry at measured"),
    Readings: ("_Readings", "points outputs"),
}


def fingerprints(job: Job, plan: Mapping[str, Any], law_sources: Sequence[str]) -> dict[int, str]:
    """A study's fingerprint in each format, by the format's number.

    Parameters
    ----------
    job : Job
        The model, the variables and the question.
    plan : mapping
        The settings that decide which runs the study asks for, by name. Format 1 depends on their order.
    law_sources : sequence of str
        The text of each of the user's laws.
    """
    return {1: _format_1(job, plan, law_sources), 2: _format_2(job, plan, law_sources)}


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _format_2(job: Job, plan: Mapping[str, Any], law_sources: Sequence[str]) -> str:
    """Of what the user asked. What a version derives from that shows in the runs, and is compared there."""
    study = {
        "model": job.model.to_dict(),
        "places": [variable.places for variable in job.variables],
        "follow": job.follow,
        "question": job.question.identity(),
        "laws": sorted(law_sources),
        "plan": plan,
    }
    return _sha256(json.dumps(_canonical(study), sort_keys=True, default=str))


def _canonical(value: Any) -> Any:
    """Plain data in which 6000, 6000.0 and 6000.000000000001 are the same."""
    if isinstance(value, Distribution):
        return _canonical({"shape": value.shape, **value.stated})
    if isinstance(value, Mapping):
        return {str(key): _canonical(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    if isinstance(value, float):
        rounded = float(f"{value:.{DIGITS}g}")
        return int(rounded) if rounded.is_integer() else rounded
    return value


def _format_1(job: Job, plan: Mapping[str, Any], law_sources: Sequence[str]) -> str:
    """That of fibrebeam 0.1.0, the only release that writes format 1."""
    places = [variable.places for variable in job.variables]
    job_fields = [job.model.to_dict(), places, job.follow, _format_1_text(job.question)]
    job_text = json.dumps(job_fields, sort_keys=True, default=str)
    settings = ", ".join(map(_format_1_text, plan.values()))
    plan_text = settings if len(plan) == 1 else f"({settings})"
    return _sha256(json.dumps(["0.1.0", job_text, law_sources, plan_text]))


def _format_1_text(value: Any) -> str:
    """A value as a Python literal, whatever this version calls its records. No tuple holds a record."""
    if type(value) in _RECORDS_OF_FORMAT_1:
        name, keys = _RECORDS_OF_FORMAT_1[type(value)]
        fields = ", ".join(f"{key}={_format_1_text(getattr(value, key))}" for key in keys.split())
        return f"{name}({fields})"
    if isinstance(value, list):
        return f"[{', '.join(map(_format_1_text, value))}]"
    return repr(value)
