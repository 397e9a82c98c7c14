"""Whether fibrebeam solves its equations, and how well it predicts tests: those it ships with, and your own."""

from fibrebeam.verification.comparison import Comparison, compare
from fibrebeam.verification.findings import Finding
from fibrebeam.verification.row_model import beam_model
from fibrebeam.verification.statistics import Statistics
from fibrebeam.verification.suite import Group, run_suite
from fibrebeam.verification.table import BeamTest, TableComparison, read_beams

__all__ = [
    "BeamTest",
    "Comparison",
    "Finding",
    "Group",
    "Statistics",
    "TableComparison",
    "beam_model",
    "compare",
    "read_beams",
    "run_suite",
]
