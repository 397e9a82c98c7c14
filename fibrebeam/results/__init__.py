"""What an analysis found, in N, mm, MPa and days."""

from fibrebeam.results.confirmation import Confirmation, Movement
from fibrebeam.results.result import Event, Failure, History, PlasticHinge, Result
from fibrebeam.results.section import (
    ElasticProperties,
    Interaction,
    MomentCurvature,
    PartStresses,
    SectionProperties,
    SectionState,
    SectionSummary,
)
from fibrebeam.results.stage import JointResult, PartResult, Reaction, SpanResult, StageResult

__all__ = [
    "Confirmation",
    "ElasticProperties",
    "Event",
    "Failure",
    "History",
    "Interaction",
    "JointResult",
    "MomentCurvature",
    "Movement",
    "PartResult",
    "PartStresses",
    "PlasticHinge",
    "Reaction",
    "Result",
    "SectionProperties",
    "SectionState",
    "SectionSummary",
    "SpanResult",
    "StageResult",
]
