"""The file in which a study notes each run as it ends: a heading, then one line of JSON a run.

The heading gives the format, the study's fingerprint and the version of fibrebeam that began the file. A run that
another version adds names that version in its line. A run that is done again gets another line, and the last counts.
Every format that was released stays readable.
"""

from __future__ import annotations

import codecs
import contextlib
import json
import os
import time
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import fibrebeam
from fibrebeam.common.errors import ModelError
from fibrebeam.common.files import PathLike
from fibrebeam.studies.job import Run

FORMAT = 2  # of a new journal
SYNC_EVERY = 1.0  # seconds. A killed study loses nothing; a machine that loses power, about this much.
_FORMAT_KEY = "fibrebeam study"
_VERSION_OF_FORMAT_1 = "0.1.0"  # whose heading names none
_LONGEST_HEADING = 1000  # bytes: no more is read of a file that may be anything
_STATUSES = ("completed", "capacity-reached", "not-converged", "refused", "crashed")
_FOUND_TEXTS = ("governing", "not_checked")  # all other lists that a run finds hold numbers
_ANOTHER_STUDY = "belongs to another study: the model, its laws, the values, the seed or the outputs differ"


def _file_in(folder: PathLike, fingerprints: Mapping[int, str]) -> Path:
    """The study's file of the latest format that the folder holds, or else the name for a new one."""
    latest_first = sorted(fingerprints, reverse=True)
    paths = [Path(folder, f"fibrebeam-study-{fingerprints[number][:12]}.jsonl") for number in latest_first]
    return next((path for path in paths if path.exists()), paths[0])


def _is_list_of(items: Any, kind: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, kind) for item in items)


def _is_sound(run: Run) -> bool:
    """Whether a run that was read has the types that are written. Else its line was edited."""
    return (
        run.status in _STATUSES
        and isinstance(run.message, str)
        and _is_list_of(run.values, float | int | str)
        and _is_list_of(run.warnings, str)
        and all(
            _is_list_of(items, str if key in _FOUND_TEXTS else float | int | None) for key, items in run.found.items()
        )
    )


class Journal:
    """An open and locked journal. Nothing in a file that holds runs changes until a run is added.

    Parameters
    ----------
    path : path
        A file, which is kept; or a folder, in which a file lasts only until the study is complete.
    fingerprints : mapping of int to str
        The study's fingerprint in each format.

    Attributes
    ----------
    runs : dict of int to Run
        By their number in the study.
    versions : dict of int to str
        The version of fibrebeam that computed each of them.
    recovered : set of int
        The numbers of the runs that crashed at first, and did not when they were done again.
    """

    def __init__(self, path: PathLike, fingerprints: Mapping[int, str]) -> None:
        self._temporary = os.path.isdir(path)
        self.path = _file_in(path, fingerprints) if self._temporary else Path(path)
        self.runs: dict[int, Run] = {}
        self.versions: dict[int, str] = {}
        self.recovered: set[int] = set()
        self._fingerprints = fingerprints
        self._heading_version = fibrebeam.__version__
        self._torn_from: int | None = None  # where a line starts that a kill cut short
        self._synced = time.monotonic()
        if self.path.exists() and not self.path.is_file():
            raise self.refusal("is not an ordinary file")
        try:
            self._file = open(self.path, "a+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise ModelError(f"cannot be written ({error.strerror}); check the folder", str(self.path)) from None
        try:
            self._lock()
            self._read()
        except BaseException:
            self._file.close()
            raise

    def refusal(self, cause: str) -> ModelError:
        """The error that turns this journal away."""
        return ModelError(f"{cause}; name another journal, or delete this one to start afresh", str(self.path))

    def _lock(self) -> None:
        """The system releases the lock when the file is closed, also by a kill."""
        import filelock

        try:
            is_ours = filelock.lock_descriptor(self._file.fileno(), blocking=False)
        except OSError:
            return  # a file system without locks
        if not is_ours:
            raise ModelError("is in use by a study that still runs; wait for that to end", str(self.path))

    def _read(self) -> None:
        """Read the runs, or begin the file if it has no heading yet."""
        self._file.seek(0)
        first_line = self._file.readline(_LONGEST_HEADING)
        if self._is_unfinished_heading(first_line):
            self._torn_from = 0
            self._write(
                {_FORMAT_KEY: FORMAT, "fingerprint": self._fingerprints[FORMAT], "version": fibrebeam.__version__}
            )
        else:
            self._read_heading(first_line)
            self._read_runs()

    def _is_unfinished_heading(self, line: bytes) -> bool:
        """Whether the file is empty, or this study was killed as it wrote the heading."""
        if line.endswith(b"\n") or len(line) == _LONGEST_HEADING:
            return False
        starts = (
            f'{{"{_FORMAT_KEY}": {number}, "fingerprint": "{fingerprint}"'.encode()
            for number, fingerprint in self._fingerprints.items()
        )
        return any(start.startswith(line) or line.startswith(start) for start in starts)

    def _read_heading(self, line: bytes) -> None:
        """Refuse a file that is not this study's, and note the version that began it."""
        if not line.removeprefix(codecs.BOM_UTF8).startswith(b"{") or f'"{_FORMAT_KEY}":'.encode() not in line:
            raise ModelError("is not a study's journal, and is left as it is; name another file", str(self.path))
        try:
            heading = json.loads(line)
            format_number = int(heading[_FORMAT_KEY])
            version = _VERSION_OF_FORMAT_1 if format_number == 1 else str(heading["version"])
        except (ValueError, TypeError, KeyError, OverflowError):
            raise self.refusal("is damaged in line 1") from None
        if format_number not in self._fingerprints:
            raise ModelError(
                f"was written by fibrebeam {version}, in a format that {fibrebeam.__version__} cannot read, and is "
                "left as it is; upgrade fibrebeam, or name another journal",
                str(self.path),
            )
        if heading.get("fingerprint") != self._fingerprints[format_number]:
            raise self.refusal(_ANOTHER_STUDY)
        self._heading_version = version

    def _read_runs(self) -> None:
        *lines, torn = self._file.read().split(b"\n")
        for line_number, line in enumerate(lines, 2):
            if not line.strip():
                continue
            try:
                entry = json.loads(line)
                index = entry.pop("run")
                version = str(entry.pop("version", self._heading_version))
                run = Run(**entry)
                is_sound = isinstance(index, int | float) and _is_sound(run)
            except (ValueError, TypeError, KeyError, AttributeError):
                is_sound = False
            if not is_sound:
                raise self.refusal(f"is damaged in line {line_number}")
            self._keep(index, run, version)
        if torn:  # the study was killed as it wrote this line, so the run is done again
            self._torn_from = self._file.tell() - len(torn)

    def _write(self, entry: Mapping[str, object]) -> None:
        """Append one line, in place of a torn one."""
        line = json.dumps(entry).encode() + b"\n"
        try:
            if self._torn_from is not None:
                self._file.truncate(self._torn_from)
                self._torn_from = None
            while line:
                written = self._file.write(line)
                line = line[written:]
            if time.monotonic() - self._synced > SYNC_EVERY:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise ModelError(f"cannot be written ({error.strerror}); make room, and resume", str(self.path)) from None

    def add(self, index: int, run: Run) -> None:
        """Note a run that this version has computed."""
        if self.runs.get(index) == run and self.versions[index] == fibrebeam.__version__:
            return  # it has crashed again
        entry = {"run": index, **asdict(run)}
        if fibrebeam.__version__ != self._heading_version:
            entry["version"] = fibrebeam.__version__
        self._write(entry)
        self._keep(index, run, fibrebeam.__version__)

    def _keep(self, index: int, run: Run, version: str) -> None:
        earlier = self.runs.get(index)
        if earlier is not None and earlier.status == "crashed" and run.status != "crashed":
            self.recovered.add(index)
        self.runs[index] = run
        self.versions[index] = version

    def close(self, complete: bool) -> None:
        """Release the file. One in a folder is deleted if the study is complete, or if it holds no run."""
        self._file.close()
        if self._temporary and (complete or not self.runs):
            with contextlib.suppress(OSError):
                self.path.unlink()
