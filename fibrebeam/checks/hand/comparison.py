"""Runs the hand methods and the full analysis of one member, and sets them side by side."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.codes.records import LASTING
from fibrebeam.checks.combinations.actions import Actions
from fibrebeam.checks.combinations.elastic import LinearAnalysis, stations_in
from fibrebeam.checks.combinations.service import Service
from fibrebeam.checks.combinations.variant import NotCarried
from fibrebeam.checks.hand.beam import Beam
from fibrebeam.checks.hand.calculation import Answer, Calculation
from fibrebeam.checks.hand.composite import COMPOSITE
from fibrebeam.checks.hand.depth_rules import RULES
from fibrebeam.checks.hand.effective_modulus import Ageing, Curvatures
from fibrebeam.checks.hand.estimates import ESTIMATES
from fibrebeam.checks.hand.hauf import SLIM_FLOOR
from fibrebeam.checks.hand.moments import Moments
from fibrebeam.checks.hand.report import DepthRule, Estimate, HandComparison, NotApplicable, SpanComparison
from fibrebeam.checks.hand.scope import LEFT_OUT, exclusions, ignored_effects
from fibrebeam.checks.hand.span import Span, span_of
from fibrebeam.common.errors import collect_warnings
from fibrebeam.common.rounding import TIE, exceeds, first_greatest, ranks, without_noise
from fibrebeam.model.model import Model
from fibrebeam.model.reader.reader import ModelLike, as_model, located
from fibrebeam.units import DAYS_PER_YEAR

MEASURABLE = 1e-6  # of the span: the least sag that a ratio is taken to


def compare(model: ModelLike) -> HandComparison:
    """Put the span/depth rules and the estimates of deflection beside the full analysis.

    Parameters
    ----------
    model : Model, mapping or path
        A model, its tables, or its file. Any precamber is left out.

    Returns
    -------
    HandComparison
        For each span, the final sag of the full analysis and the answer of each method. If the member does not carry
        its service loads, there are no spans, and `status` and `message` say why.

    Raises
    ------
    ModelError
        If the model is not valid.
    """
    model = as_model(model)
    spans = []
    status = "completed"
    message = ""
    try:
        with located(model), collect_warnings() as warnings, np.errstate(all="ignore"):
            actions = Actions(model.replace(precamber=None) if model.precamber else model)
            comparer = _Comparer(actions)
            spans = [comparer.compare_span(number) for number in range(len(actions.member.bays))]
    except NotCarried as stop:
        status = stop.result.status
        message = stop.result.message
    return HandComparison(
        title=model.title,
        spans=spans,
        left_out=dict(LEFT_OUT),
        assumptions=_assumptions(model, actions),
        warnings=list(dict.fromkeys([*actions.member.warnings, *warnings])),
        status=status,
        message=message,
    )


def _assumptions(model: Model, actions: Actions) -> list[str]:
    end = f"{actions.end / DAYS_PER_YEAR:.3g} years" if actions.end > 2 * DAYS_PER_YEAR else f"{actions.end:.4g} days"
    sentences = [
        f"Sags are those after {end} under the quasi-permanent load in its worst pattern, with the cracks of the rare "
        "load. The hand methods take the model's own modulus, tensile strength, creep and shrinkage."
    ]
    if not actions.variable:
        sentences.append("No load is marked `variable`, so all count as permanent.")
    if actions.criteria.partitions is None:
        sentences.append("The rules for L/500 need `partitions` under [checks]: the stage in which they are fitted.")
    if model.precamber:
        sentences.append("The precamber is left out on both sides.")
    return sentences


class _Reference(NamedTuple):
    """What the full analysis gives for one span, in mm."""

    pattern: int  # the one that gives the greatest final sag
    sag: float
    after_partitions: float | None
    length: float  # the L of the limits, which is twice a cantilever

    @property
    def sag_limit(self) -> float:
        return self.length / 250

    @property
    def partition_limit(self) -> float:
        return self.length / 500


class _Comparer:
    """The analyses of one member, which its spans share."""

    def __init__(self, actions: Actions) -> None:
        self.actions = actions
        self.member = actions.member
        self.elastic = LinearAnalysis(actions)
        self.beam = Beam(self.member)
        self.patterns = self.elastic.patterns()
        self.service = Service(actions, self.patterns)
        self.excluded = exclusions(self.member)
        self.ignored = ignored_effects(self.member)
        self._calculations: dict[int, Calculation] = {}

    @functools.cached_property
    def _ageing(self) -> Ageing:
        return Ageing.of(self.member, self.actions.end)

    @functools.cached_property
    def _curvatures(self) -> Curvatures:
        return Curvatures(self.member, self.beam)

    def _calculation(self, pattern: int) -> Calculation:
        """Made only when a method asks for it, since it cannot be made for every excluded member."""
        if pattern not in self._calculations:
            moments = Moments.of(self.beam, self.elastic, self.patterns[pattern])
            self._calculations[pattern] = Calculation(
                beam=self.beam, moments=moments, ageing=self._ageing, curvatures=self._curvatures
            )
        return self._calculations[pattern]

    def compare_span(self, number: int) -> SpanComparison:
        """Run each method that the member admits on the span of this number."""
        bay = self.member.bays[number]
        reference = self._reference(number)
        not_applicable = dict(self.excluded)

        @functools.cache
        def span() -> Span:
            return span_of(self._calculation(reference.pattern), number)

        rules = []
        for method in RULES:
            if method not in self.excluded:
                try:
                    rules += self._verdicts(method, span(), reference)
                except NotApplicable as reason:
                    not_applicable[method] = str(reason)

        estimates = []
        for method, estimator in (ESTIMATES | COMPOSITE | SLIM_FLOOR).items():
            if method not in self.excluded:
                try:
                    answer = estimator(self._calculation(reference.pattern), number)
                    estimates.append(self._estimate(method, answer, reference))
                except NotApplicable as reason:
                    not_applicable[method] = str(reason)

        return SpanComparison(
            start=bay.start,
            end=bay.end,
            system=self.beam.system(number),
            slenderness=bay.length / span().d if rules else None,
            sag=reference.sag,
            sag_limit=reference.sag_limit,
            after_partitions=reference.after_partitions,
            partition_limit=reference.partition_limit,
            rules=sorted(rules, key=lambda rule: rule.limit),
            estimates=estimates,
            not_applicable=not_applicable,
        )

    def _reference(self, number: int) -> _Reference:
        bay = self.member.bays[number]
        states = self.service.under(LASTING)
        final_sags = np.array([state.result.spans[number].sag for state in states if state.final])
        patterns = np.arange(len(final_sags)) * len(self.patterns) // len(final_sags)  # the states come in their order
        # Loads that do not last leave the same sag in several patterns. Then that with the greatest brief sag counts.
        tied = np.flatnonzero(ranks(np.abs(final_sags)) == 0)
        effects = self.elastic.pattern_effects("sag")[:, stations_in(self.elastic.x, bay.start, bay.end)]
        brief_sags = np.array(self.patterns)[patterns[tied]] @ effects.sum(axis=1)
        worst = tied[first_greatest(np.sign(final_sags[tied]) * without_noise(brief_sags, np.abs(effects).sum()))]
        stations = stations_in(self.service.x, bay.start, bay.end)
        changes = [np.abs(state.sag_after_partitions)[stations].max() for state in states if state.at_partitions]
        return _Reference(
            pattern=int(patterns[worst]),
            sag=float(final_sags[worst]),
            after_partitions=float(max(changes)) if changes else None,
            length=2 * bay.length if bay.cantilever else bay.length,
        )

    def _verdicts(self, method: str, span: Span, reference: _Reference) -> list[DepthRule]:
        """A rule's verdict for L/250, and for L/500 if both the rule and the model know of partitions."""
        rule = RULES[method]
        exceeded_by_limit = {"L/250": bool(exceeds(abs(reference.sag), reference.sag_limit))}
        if rule.covers_partitions and reference.after_partitions is not None:
            exceeded_by_limit["L/500"] = bool(exceeds(reference.after_partitions, reference.partition_limit))
        verdicts = []
        for limit, exceeded in exceeded_by_limit.items():
            sensitive = limit == "L/500"
            allowed, doubts = rule.allowed(span, sensitive)
            passed = bool(span.length / span.d <= allowed * (1 + TIE))
            verdicts.append(
                DepthRule(
                    method=method,
                    limit=limit,
                    allowed=float(allowed),
                    passed=passed,
                    unsafe=passed and exceeded,
                    out_of_range=span.unusual + doubts + self.ignored,
                )
            )
        return verdicts

    def _estimate(self, method: str, answer: Answer, reference: _Reference) -> Estimate:
        measurable = abs(reference.sag) > MEASURABLE * reference.length
        ratio = answer.value / reference.sag if measurable else None
        return Estimate(
            method=method,
            sag=answer.value,
            ratio=ratio,
            unsafe=ratio is not None and round(ratio, 2) < 1,
            out_of_range=answer.out_of_range + self.ignored,
        )
