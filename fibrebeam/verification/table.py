"""A table of simply supported beams under sustained load, one a row, held against their prediction."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fibrebeam.analysis import run
from fibrebeam.common.errors import ModelError, warn
from fibrebeam.common.files import PathLike
from fibrebeam.common.reading import choice, squeezed
from fibrebeam.materials.material import read_material
from fibrebeam.model.model import Model
from fibrebeam.prediction import predict, readings_of
from fibrebeam.spreadsheets import Row, read_table
from fibrebeam.verification.row_model import (
    NUMBER_COLUMNS,
    REQUIRED_COLUMNS,
    STAGES,
    TEXT_COLUMNS,
    beam_model,
    column_of,
    measured_deflections,
)
from fibrebeam.verification.statistics import Statistics, finite, ratio_of, unit_doubt


@dataclass(frozen=True)
class BeamTest:
    """One row of a table of tested beams.

    Deflections are at midspan, in mm and positive downward, and count from just before loading. They go by the keys
    "initial" (at loading) and "final" (at the age `read_at`).

    Attributes
    ----------
    line : int
        The row's line in its file or sheet, counted from 1.
    programme : str
        The label of its series of tests; may be empty.
    specimen : str
        The label of the beam; may be empty.
    model : Model or None
        As `beam_model` makes it; None if the row could not be modelled.
    measured : dict of str to float
        The deflections that the row has.
    computed : dict of str to float
        Their prediction. Empty until `TableComparison.of` has computed it, and if there is a `fault`.
    fault : str
        Why the row could not be modelled or computed; empty if it could.
    warnings : tuple of str
        The doubts of its analysis.
    """

    line: int
    programme: str
    specimen: str
    model: Model | None = None
    measured: dict[str, float] = field(default_factory=dict)
    computed: dict[str, float] = field(default_factory=dict)
    fault: str = ""
    warnings: tuple[str, ...] = ()

    def ratio(self, when: str) -> float:
        """The computed over the measured deflection.

        Parameters
        ----------
        when : str
            "initial" or "final".

        Returns
        -------
        float
            NaN if either is missing, or the measured one is 0.
        """
        return float(ratio_of(self.computed.get(when, np.nan), self.measured.get(when, np.nan)))

    def to_dict(self) -> dict[str, Any]:
        """The row as plain data for JSON, with None for what is missing.

        Returns
        -------
        dict
            "line", "programme", "specimen", "fault" and "warnings"; and "initial" and "final" as far as they were
            measured, each with its "measured", "computed" and "ratio".
        """
        data: dict[str, Any] = {"line": self.line, "programme": self.programme, "specimen": self.specimen}
        for when, measured in self.measured.items():
            data[when] = {"measured": measured, "computed": self.computed.get(when), "ratio": finite(self.ratio(when))}
        return data | {"fault": self.fault or None, "warnings": list(self.warnings)}


def _fault_text(error: ModelError) -> str:
    """A row's faults, by its columns where the model's keys lead back to one."""
    sentences = []
    for problem in error.problems:
        column = column_of(problem.key)
        sentences.append(f"{column}: {problem.message}" if column else problem.message)
    return ". ".join(dict.fromkeys(sentences))


def _modelled(row: Row, concrete: Mapping[str, Any] | None) -> BeamTest:
    """The row with its model, or with the reason why it has none."""
    beam = BeamTest(line=row.line, programme=row.text("programme"), specimen=row.text("specimen"))
    try:
        numbers: dict[str, Any] = {column: row.optional(column, kind) for column, kind in NUMBER_COLUMNS.items()}
        measured = measured_deflections(numbers)
        if not any(measured.values()):
            raise ModelError("has no measured deflection; give initial_deflection, final_deflection or both")
        texts = {column: row.text(column) for column in TEXT_COLUMNS if row.has(column)}
        return replace(beam, model=beam_model(numbers | texts, concrete), measured=measured)
    except ModelError as error:
        return replace(beam, fault=_fault_text(error))


def _check_concrete(concrete: Mapping[str, Any]) -> None:
    """Refuse faulty keys once, rather than in every row. Any ordinary strength will do for that."""
    try:
        read_material({"law": "concrete", "fcm": 38, **concrete})
    except ModelError as error:
        raise ModelError(error.inside("concrete")) from None


def read_beams(path: PathLike, concrete: Mapping[str, Any] | None = None) -> list[BeamTest]:
    """Read a table of tested beams, one a row, and model each by `beam_model`.

    Parameters
    ----------
    path : str or path
        A CSV or xlsx file with the columns that docs/your-tests.md lists. Bare numbers are in N, mm, MPa and days,
        unless the header names a unit. Columns of other names bring a `FibrebeamWarning`.
    concrete : mapping, optional
        Keys to add to every row's concrete, such as ``{"creep": "EC2"}``.

    Returns
    -------
    list of BeamTest
        Not yet computed: pass them to `TableComparison.of`. A row that cannot be modelled has a `fault`.

    Raises
    ------
    ModelError
        If the file cannot be read or lacks a required column, or if `concrete` is faulty.
    """
    if concrete:
        _check_concrete(concrete)
    known = [*NUMBER_COLUMNS, *TEXT_COLUMNS]
    optional = [column for column in known if column not in REQUIRED_COLUMNS]
    table = read_table(path, REQUIRED_COLUMNS, optional)
    if unused := [column for column in table.columns if column not in known]:
        warn(f"these columns are not used, so check their spelling: {', '.join(unused)}")
    _warn_of_twins(row.text("programme") for row in table)
    return [_modelled(row, concrete) for row in table]


def _warn_of_twins(programmes: Iterable[str]) -> None:
    """Names that differ only in letter case, blanks or dashes split one programme's statistics in two."""
    first_spelling: dict[str, str] = {}
    for name in dict.fromkeys(programmes):
        first = first_spelling.setdefault(squeezed(name), name)
        if first != name:
            warn(f"'{first}' and '{name}' count as two programmes; if they are one, spell them alike")


def _computed(beam: BeamTest) -> BeamTest:
    """The row with its computed deflections, or with the reason why it has none."""
    if beam.model is None:
        return beam
    try:
        result = run(beam.model)
    except ModelError as error:
        return replace(beam, fault=_fault_text(error))
    if result.status != "completed":
        return replace(beam, fault=f"{result.status}: {result.message}")
    deflections = predict(beam.model, readings_of(beam.model), result).tolist()
    # The row's moment holds the self-weight.
    warnings = [warning for warning in result.warnings if "no self-weight" not in warning]
    warnings += unit_doubt(ratio_of(deflections, list(beam.measured.values())), "deflection")
    return replace(beam, computed=dict(zip(beam.measured, deflections, strict=True)), warnings=tuple(warnings))


@dataclass(frozen=True)
class TableComparison:
    """A table of tested beams beside their prediction, as `fibrebeam verify --table` prints it.

    Attributes
    ----------
    beams : list of BeamTest
        Every row in the table's order, with those that failed.
    """

    beams: list[BeamTest]

    @classmethod
    def of(cls, beams: Iterable[BeamTest]) -> TableComparison:
        """Analyse each beam, one after the other.

        Parameters
        ----------
        beams : iterable of BeamTest
            As `read_beams` gives them. They are not changed.

        Returns
        -------
        TableComparison
            Its beams have their `computed` deflections, or a `fault` if the analysis was refused or not completed.
        """
        return cls([_computed(beam) for beam in beams])

    @property
    def failed(self) -> list[BeamTest]:
        """The rows that could not be modelled or computed."""
        return [beam for beam in self.beams if beam.fault]

    def programmes(self) -> dict[str, TableComparison]:
        """The rows of each series of tests.

        Returns
        -------
        dict of str to TableComparison
            By the column `programme`, in the order of first appearance. Rows without one are under "".
        """
        names = dict.fromkeys(beam.programme for beam in self.beams)
        return {name: TableComparison([beam for beam in self.beams if beam.programme == name]) for name in names}

    def statistics(self, when: str = "final") -> Statistics:
        """The mean and the scatter of computed over measured deflection.

        Parameters
        ----------
        when : str
            "initial" or "final".

        Returns
        -------
        Statistics
            Without the rows that failed or lack this deflection.
        """
        return Statistics.of([beam.ratio(choice(when, STAGES, "deflection")) for beam in self.beams])

    def _summary(self) -> dict[str, Any]:
        counts = {"rows": len(self.beams), "failed": len(self.failed)}
        return counts | {when: self.statistics(when).to_dict() for when in STAGES}

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain data for JSON.

        Returns
        -------
        dict
            The counts "rows" and "failed", and the statistics "initial" and "final"; the same four for each of the
            "programmes"; and the "beams", each as `BeamTest.to_dict` gives it.
        """
        return self._summary() | {
            "programmes": {name: programme._summary() for name, programme in self.programmes().items()},
            "beams": [beam.to_dict() for beam in self.beams],
        }
