"""Hand methods beside the full analysis: span/depth rules and estimates of deflection.

`comparison` runs them. They start from a `calculation`: the `beam` on a grid, its linear `moments`, and its curvatures
by the `effective_modulus`. The methods are in `depth_rules`, `estimates`, `herzog`, `composite` and `hauf`.
"""

from fibrebeam.checks.hand.comparison import compare
from fibrebeam.checks.hand.report import DepthRule, Estimate, HandComparison, SpanComparison

__all__ = ["DepthRule", "Estimate", "HandComparison", "SpanComparison", "compare"]
