"""A job and the user's laws that it needs, packed for another process."""

from __future__ import annotations

import dataclasses
import functools
import inspect
import json
import pickle
import sys
from collections.abc import Sequence

import fibrebeam
from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import squeezed
from fibrebeam.materials import plugins, registry
from fibrebeam.studies.job import Job, Run
from fibrebeam.studies.paths import Value


def users_laws(job: Job, words: Sequence[str]) -> list[registry.Law]:
    """The laws that are not built in and that the model, or one of the words that a study tries in it, may name."""
    text = squeezed(json.dumps([job.model.to_dict(), words], ensure_ascii=False, default=str))
    named = (law for law in registry.registered() if f'"{squeezed(law.name)}"' in text)
    return [law for law in named if not law.maker.__module__.startswith("fibrebeam.")]


def _file_of(law: registry.Law) -> str | None:
    """The file that defines a law; None for one of a notebook."""
    return getattr(sys.modules.get(law.maker.__module__), "__file__", None)


def source_of(law: registry.Law) -> str:
    """The text of a law, where it can be had."""
    try:
        return plugins.loaded_sources().get(_file_of(law) or "") or inspect.getsource(law.maker)
    except (OSError, TypeError):
        return law.name


def _pickled(law: registry.Law, whole_module: bool) -> bytes:
    """A law from a script or a notebook goes by value, with its parameters read here, where their names are known."""
    import cloudpickle

    module = sys.modules.get(law.maker.__module__)
    by_value = whole_module and module is not None and "site-packages" not in (_file_of(law) or "")
    uncached = dataclasses.replace(law)
    vars(uncached)["parameters"] = {name: dataclasses.replace(parameter) for name, parameter in law.parameters.items()}
    try:
        if by_value:
            cloudpickle.register_pickle_by_value(module)
        return cloudpickle.dumps(uncached)
    except Exception as error:
        raise ModelError(
            f"the law '{law.name}' cannot be sent to other processes ({error}); put it in a file of its own and "
            "load that with load_laws, or use workers=1"
        ) from error
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(module)


def pack(job: Job, words: Sequence[str], *, for_other_machines: bool) -> bytes:
    """The version, the user's laws and the job. The job is pickled apart, as it cannot be read before its laws."""
    laws = users_laws(job, words)
    law_files = plugins.loaded_sources() if laws else {}
    other_laws = [_pickled(law, for_other_machines) for law in laws if _file_of(law) not in law_files]
    return pickle.dumps((fibrebeam.__version__, law_files, other_laws, pickle.dumps(job)))


@functools.cache
def unpack(parcel: bytes) -> Job:
    """The job, with its laws registered. Raises ModelError unless this process has exactly the study's version.

    Laws are registered for the whole process, so that must serve one study alone.
    """
    version, law_files, other_laws, job = pickle.loads(parcel)
    if version != fibrebeam.__version__:
        raise ModelError(f"a worker has fibrebeam {fibrebeam.__version__}, not {version}; install the same")
    for path, source in law_files.items():
        plugins.load_source(path, source)
    for law in map(pickle.loads, other_laws):
        registry.law(law.kind, law.name, source=law.source, implied_by=law.implied_by)(law.maker)
        vars(registry.find(law.name, law.kind))["parameters"] = law.parameters
    return pickle.loads(job)


def work(parcel: bytes, values: list[Value]) -> Run | str:
    """One run in a worker; or why the worker cannot take the job at all."""
    try:
        job = unpack(parcel)
    except Exception as error:
        return str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
    return job(values)
