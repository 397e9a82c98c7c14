"""The analyses on which the checks draw."""

from __future__ import annotations

from functools import cached_property

from fibrebeam.checks.codes.records import SERVICE_COMBINATIONS
from fibrebeam.checks.combinations.actions import Actions
from fibrebeam.checks.combinations.elastic import LinearAnalysis
from fibrebeam.checks.combinations.service import Service
from fibrebeam.checks.combinations.ultimate import Ultimate
from fibrebeam.checks.combinations.variant import NotCarried
from fibrebeam.checks.design_sections import DesignSections
from fibrebeam.checks.report import Envelope
from fibrebeam.checks.strengths import design_model
from fibrebeam.common.errors import warn
from fibrebeam.model.member.member import Member
from fibrebeam.model.model import Model, member_of

LEAST_UPLIFT = 10  # N, assumed: a support that pulls with less needs no warning


class Analyses:
    """Runs each analysis of a model once, and only if a check asks for it.

    Attributes
    ----------
    actions : Actions
        The loads, the design code and the table [checks].
    linear : LinearAnalysis
        With uncracked sections.
    envelopes : dict of str to Envelope
        Of the combinations that have been analysed.
    pattern_count : int
        The number of load patterns in service; 0 until those states have been analysed.
    stopped : NotCarried or None
        Set once a load was not carried, so that the service analysis is not tried again.
    """

    def __init__(self, model: Model) -> None:
        self.actions = Actions(model)
        self.linear = LinearAnalysis(self.actions)
        self.envelopes: dict[str, Envelope] = {}
        self.pattern_count = 0
        self.stopped: NotCarried | None = None

    @cached_property
    def design(self) -> Member:
        """The member with design strengths."""
        return member_of(design_model(self.actions))

    @cached_property
    def service(self) -> Service:
        """The service states. Raises NotCarried if the member does not carry one."""
        if self.stopped:
            raise self.stopped
        patterns = self.linear.patterns()
        service = Service(self.actions, patterns)
        self.pattern_count = len(patterns)
        self.envelopes |= {name: service.envelope(name) for name in SERVICE_COMBINATIONS}
        return service

    @cached_property
    def service_sections(self) -> DesignSections:
        """The sections at the stations of the service states."""
        return DesignSections(self.design, self.actions, self.service.x)

    @cached_property
    def ultimate(self) -> Ultimate:
        """The design forces, and the sections that resist them."""
        ultimate = Ultimate(self.linear, self.design, lambda: self.service)
        self.envelopes["ultimate"] = ultimate.forces.envelope()
        uplift = -ultimate.unredistributed.reactions.min(initial=0)
        if uplift > LEAST_UPLIFT:
            warn(f"a support must hold the member down with {uplift / 1e3:.3g} kN in the ultimate state; anchor it")
        return ultimate
