"""The result of an analysis: its stages, its history in time, and its path to failure."""

from __future__ import annotations

import reprlib
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.common.files import PathLike
from fibrebeam.common.rounding import without_noise
from fibrebeam.model.model import FORMAT, Model
from fibrebeam.results.confirmation import Confirmation
from fibrebeam.results.stage import StageResult, place_on_member
from fibrebeam.results.tables import result_html
from fibrebeam.results.writer import save_result


@dataclass(frozen=True, eq=False)
class History:
    """The member after every time step and every change of load or structure.

    Attributes
    ----------
    days : ndarray, shape (step,)
        The day of each step. A day comes more than once where something changes on it: before and after.
    stages : ndarray of int, shape (step,)
        The index of the stage that each step belongs to.
    x : ndarray, shape (station,)
        The stations, in mm from the left end, as in `StageResult.x`.
    deflection : ndarray, shape (step, station)
        In mm from the unloaded shape, downward positive.
    moment : ndarray, shape (step, station)
        In N mm, sagging positive.
    """

    days: Array
    stages: Array
    x: Array
    deflection: Array
    moment: Array

    def deflection_at(self, x: float | str) -> Array:
        """The deflection of one place over time, interpolated linearly between stations.

        Parameters
        ----------
        x : float or str
            In mm from the left end, or a text like "2.5 m".

        Returns
        -------
        ndarray, shape (step,)
            In mm, downward positive, on each of `days`.

        Raises
        ------
        ModelError
            If the place is off the member.
        """
        place = place_on_member(x, self.x)
        deflections = np.array([np.interp(place, self.x, shape) for shape in self.deflection])
        return without_noise(deflections, np.abs(self.deflection).max(axis=1))


@dataclass(frozen=True)
class Event:
    """Something that happens on the path to failure.

    Attributes
    ----------
    kind : str
        "first crack", "first yield", "hinge" or "peak"; or, for the end of the path, `Failure.cause`.
    x : float or None
        Where it happens, in mm from the left end. None for the peak, and for an end that has no one place.
    part : str or None
        The name of what it happens in, if there is one.
    load_factor : float
        The load factor at which it happens.
    deflection : float
        The deflection then at `Failure.x`, not at the event's `x`, in mm, downward positive.
    """

    kind: str
    x: float | None
    part: str | None
    load_factor: float
    deflection: float


@dataclass(frozen=True)
class PlasticHinge:
    """An unbroken length of the member that has yielded.

    Attributes
    ----------
    x : float
        The place of its largest plastic curvature, in mm from the left end.
    rotation : float
        Its plastic rotation from the start of the stage to the peak load, in rad, sagging positive.
    """

    x: float
    rotation: float


@dataclass(frozen=True, eq=False)
class Failure:
    """The load-deflection path of a stage that went to failure or could not be carried.

    Attributes
    ----------
    stage : str
        The name of the stage.
    cause : str
        What ended the path, such as "crushing", "rupture" or "plastic mechanism"; docs/failure.md lists all.
        With "no convergence", `peak` is only a lower bound.
    peak : float
        The highest load factor on the path.
    x : float
        The place that moved most up to the peak, in mm from the left end.
    load_factor : ndarray, shape (point,)
        The factor on the loads that the stage adds, at each point of the path.
    deflection : ndarray, shape (point,)
        At `x`, in mm, downward positive. It includes that of the earlier stages.
    events : list of Event
        In the order of the path.
    hinges : list of PlasticHinge
        From left to right.
    """

    stage: str
    cause: str
    peak: float
    x: float
    load_factor: Array
    deflection: Array
    events: list[Event]
    hinges: list[PlasticHinge]

    def to_dict(self) -> dict[str, Any]:
        """The path as plain data, ready for JSON.

        Returns
        -------
        dict
            A key for each attribute, with arrays as lists, and events and hinges as dictionaries.
        """
        curve = {"load_factor": self.load_factor.tolist(), "deflection": self.deflection.tolist()}
        return asdict(self) | curve


@dataclass(frozen=True, eq=False)
class Result:
    """All that the analysis of a member found, in N, mm, MPa and days.

    ``result["name"]`` and ``result[-1]`` give a stage.

    Attributes
    ----------
    model : Model
        The model that was analysed.
    status : str
        "completed"; "capacity-reached" if the member does not carry a stage; or "not-converged" if the solver stopped
        with no evidence of failure. A stage that is taken to failure on purpose counts as completed.
    message : str
        What stopped the analysis; empty if it was completed.
    warnings : list of str
        Doubts about the model and the results.
    stages : list of StageResult
        All stages that were reached, in order. Unless `status` is "completed", the last was not carried, and holds
        the last state in equilibrium.
    history : History
        Deflections and moments after every time step.
    failure : Failure or None
        The path of a stage that went to failure or whose loads were not carried.
    numerics : dict of str to float
        The counts "elements", "fibres", "steps" and "iterations", and "residual", the largest relative error in
        equilibrium that was accepted.
    confirmation : Confirmation or None
        How far the main figures move in a refined analysis; None unless it was run with `confirm`.
    """

    model: Model
    status: str
    message: str
    warnings: list[str]
    stages: list[StageResult]
    history: History
    failure: Failure | None
    numerics: dict[str, float]
    confirmation: Confirmation | None = None

    def __getitem__(self, stage: str | int) -> StageResult:
        """A stage that the member got through.

        Parameters
        ----------
        stage : str or int
            Its name, or its index among the model's stages. A model with no stages has one, called "loaded".

        Returns
        -------
        StageResult
            The state just after the stage's changes; of a stage to failure, that at the peak.

        Raises
        ------
        ModelError
            If no stage has this name, or if it was not carried or not reached. `stages` holds the last state.
        IndexError
            If the index lies beyond the model's stages.
        """
        names = [entry.name for entry in self.model.stages] or ["loaded"]
        if isinstance(stage, str) and stage not in names:
            raise ModelError(f"there is no stage '{stage}'; {suggest(stage, names)}")
        index = names.index(stage) if isinstance(stage, str) else range(len(names))[stage]
        carried = len(self.stages) if self.status == "completed" else len(self.stages) - 1
        if index >= carried:
            raise ModelError(f"there is no result for stage '{names[index]}', because {self.message}")
        return self.stages[index]

    def deflection_between(self, earlier: str | int, later: str | int) -> Array:
        """The deflection that is added from just after one stage to just after another.

        Parameters
        ----------
        earlier, later : str or int
            The names or indices of the two stages.

        Returns
        -------
        ndarray, shape (station,)
            In mm along `StageResult.x`, downward positive.

        Raises
        ------
        ModelError
            If either stage does not exist or was not carried.
        """
        return self[later].deflection - self[earlier].deflection

    def to_dict(self) -> dict[str, Any]:
        """The summary that `fibrebeam run --json` prints.

        Returns
        -------
        dict
            "format", "title", "status", "warnings" and "stages", with "message", "failure" and "confirmation" where
            there is one. It has no arrays along the member; `save` keeps those.
        """
        summary = {
            "format": FORMAT,
            "title": self.model.title,
            "status": self.status,
            "warnings": list(self.warnings),
        }
        if self.message:
            summary["message"] = self.message
        summary["stages"] = [stage.to_dict() for stage in self.stages]
        if self.failure is not None:
            summary["failure"] = self.failure.to_dict()
        if self.confirmation is not None:
            summary["confirmation"] = self.confirmation.to_dict()
        return summary

    def save(self, path: PathLike) -> None:
        """Write all of the result, and its model, to a JSON file that `fibrebeam.load_result` reads.

        Parameters
        ----------
        path : str or path
            The file, which is written whole or not at all.

        Raises
        ------
        ModelError
            If it cannot be written, ends in .toml or .py, or is a file that the model reads.
        """
        save_result(self, path)

    def __repr__(self) -> str:
        title = f" {self.model.title!r}" if self.model.title else ""
        names = reprlib.repr([stage.name for stage in self.stages])
        return f"<Result{title}: {self.status}, stages {names}>"

    def _repr_html_(self) -> str:
        return result_html(self)
