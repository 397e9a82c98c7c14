"""The shipped suite: its groups of cases, and why each has the band that it has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import choice
from fibrebeam.verification.findings import Case, Finding, findings_of

SOLVES = "solves its equations"
PREDICTS = "predicts tests"


@dataclass(frozen=True)
class Group:
    """The findings of the shipped suite that share a kind of reference.

    Attributes
    ----------
    name : str
        As `run_suite` takes it, such as "closed forms".
    question : str
        What the group tells about fibrebeam: whether it "solves its equations", or "predicts tests".
    basis : str
        Where the references come from, and why the bands are as wide as they are.
    findings : list of Finding
        One for each value that is compared.
    """

    name: str
    question: str
    basis: str
    findings: list[Finding]

    @property
    def passed(self) -> bool:
        """Whether no finding is a miss. Known misses pass."""
        return all(finding.verdict != "miss" for finding in self.findings)

    def to_dict(self) -> dict[str, Any]:
        """The group as plain data for JSON.

        Returns
        -------
        dict
            "name", "question", "basis", and "findings", each as `Finding.to_dict` gives it.
        """
        findings = [finding.to_dict() for finding in self.findings]
        return {"name": self.name, "question": self.question, "basis": self.basis, "findings": findings}


class _Plan(NamedTuple):
    """A group before it is computed."""

    question: str
    cases: Sequence[Case]
    basis: str


def _plans() -> dict[str, _Plan]:
    from fibrebeam.verification import closed_forms, convergence, printed, tested  # sympy is slow to load

    return {
        "closed forms": _Plan(
            question=SOLVES,
            cases=closed_forms.CASES,
            basis="Derived with sympy. Band: 1 %, which the default settings promise.",
        ),
        "convergence": _Plan(
            question=SOLVES,
            cases=convergence.CASES,
            basis="The order at which the error falls over refine = 1, 2, 4. Band: at least 0.9 of the order in "
            "theory, which holds only in the limit.",
        ),
        "printed examples": _Plan(
            question=SOLVES,
            cases=printed.CASES,
            basis="On their authors' assumptions. Band: 1 % and half a unit of the last printed digit. The double-T is "
            "printed as about 15 mm, with no depth of its bars: 14 to 17 mm.",
        ),
        "concrete beams": _Plan(
            question=PREDICTS,
            cases=[tested.concrete_beams],
            basis="As quoted by Herzog 1970. Bands: 20 % in deflection, about the scatter of such tests; "
            "10 % in peak load.",
        ),
        "slim floors": _Plan(
            question=PREDICTS,
            cases=[tested.slim_floors],
            basis="Some inputs are assumed, with the tests in view. Bands, the project's targets: 0.85 to 1.20 at each "
            "deflection; 10 % in peak load.",
        ),
        "composite girders": _Plan(
            question=PREDICTS,
            cases=[tested.composite_girders],
            basis="Bands, the project's targets: 15 % in the mean deflection ratio between 15 and 60 % of the "
            "highest load; 10 % in peak load.",
        ),
    }


def run_suite(only: Sequence[str] = ()) -> Iterator[Group]:
    """Run the shipped suite, as `fibrebeam verify` does.

    Parameters
    ----------
    only : sequence of str
        The groups to run, in any letter case; by default all. They are "closed forms", "convergence",
        "printed examples", "concrete beams", "slim floors" and "composite girders".

    Yields
    ------
    Group
        Each as soon as it is computed, in the order above.

    Raises
    ------
    ModelError
        For a name that is no group, when the first group is asked for.
    """
    plans = _plans()
    try:
        wanted = {choice(name, plans, "group") for name in only} or set(plans)
    except ValueError as error:
        raise ModelError(str(error)) from None
    for name, plan in plans.items():
        if name in wanted:
            findings = [finding for case in plan.cases for finding in findings_of(case)]
            yield Group(name=name, question=plan.question, basis=plan.basis, findings=findings)
