"""Code checks of a member: load combinations, limits and utilisations."""

from fibrebeam.checks import hand
from fibrebeam.checks.report import Check, CheckReport, Envelope, NotChecked
from fibrebeam.checks.verdict import check
from fibrebeam.model.schema.criteria import CHECKS

__all__ = ["CHECKS", "Check", "CheckReport", "Envelope", "NotChecked", "check", "hand"]
