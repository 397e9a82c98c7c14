"""What the comparison found. Lengths are in mm, and sags are positive downward."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from fibrebeam.model.model import FORMAT


class NotApplicable(Exception):
    """A method has no answer for this span. The message says why."""


@dataclass(frozen=True)
class DepthRule:
    """The verdict of one span/depth rule on one span.

    Attributes
    ----------
    method : str
        The rule's name, such as "DIN 1045-1".
    limit : str
        What it is meant to keep: "L/250" for the final sag, or "L/500" for the deflection after partitions are fitted.
    allowed : float
        The greatest span over effective depth that it allows.
    passed : bool
        Whether the span is within `allowed`.
    unsafe : bool
        Whether it passes a span that exceeds `limit` in the full analysis.
    out_of_range : list of str
        Each reason why the span is outside the rule's range.
    """

    method: str
    limit: str
    allowed: float
    passed: bool
    unsafe: bool
    out_of_range: list[str]


@dataclass(frozen=True)
class Estimate:
    """One method's estimate of the final sag of one span.

    Attributes
    ----------
    method : str
        The method's name, such as "EN 1992-1-1 7.4.3".
    sag : float
        In mm, downward positive.
    ratio : float or None
        `sag` over that of the full analysis; None where the span hardly moves.
    unsafe : bool
        Whether `ratio`, to two decimals, is below 1.
    out_of_range : list of str
        Each reason why the span is outside the method's range.
    """

    method: str
    sag: float
    ratio: float | None
    unsafe: bool
    out_of_range: list[str]


@dataclass(frozen=True)
class SpanComparison:
    """The full analysis of one span or cantilever, and what the hand methods make of it.

    Attributes
    ----------
    start, end : float
        Its ends, in mm from the member's left end.
    system : str
        "simple span", "end span", "inner span" or "cantilever".
    slenderness : float or None
        Span over effective depth; None where no span/depth rule applies.
    sag : float
        The final sag of the full analysis in mm, downward positive, under the worst pattern of quasi-permanent load.
    sag_limit : float
        L/250 in mm. A cantilever counts as twice its length.
    after_partitions : float or None
        The greatest change of sag after partitions are fitted, as a magnitude in mm; None if the model has none.
    partition_limit : float
        L/500 in mm.
    rules : list of DepthRule
        The span/depth rules that apply, those for L/250 first.
    estimates : list of Estimate
        The estimates of the sag that apply.
    not_applicable : dict of str to str
        Each other method, with the reason why it does not apply.
    """

    start: float
    end: float
    system: str
    slenderness: float | None
    sag: float
    sag_limit: float
    after_partitions: float | None
    partition_limit: float
    rules: list[DepthRule]
    estimates: list[Estimate]
    not_applicable: dict[str, str]


@dataclass(frozen=True)
class HandComparison:
    """The hand methods beside the full analysis, for a whole member.

    Attributes
    ----------
    title : str
        The model's title.
    spans : list of SpanComparison
        From left to right. It is empty unless `status` is "completed".
    left_out : dict of str to str
        The published methods that are not offered, each with the reason.
    assumptions : list of str
        Sentences that say what is compared.
    warnings : list of str
        Those of the model and of its analyses.
    status : str
        That of a `Result`: "completed" if the member carries its service loads.
    message : str
        Why the analysis ended, if it was not completed.
    """

    title: str
    spans: list[SpanComparison]
    left_out: dict[str, str]
    assumptions: list[str]
    warnings: list[str]
    status: str = "completed"
    message: str = ""

    def to_dict(self) -> dict[str, Any]:
        """What `fibrebeam compare --json` prints.

        Returns
        -------
        dict
            The attributes as plain lists and dicts, after the key "format".
        """
        return {"format": FORMAT, **asdict(self)}
