"""One module for each edition of a standard, and one small function for each of its formulas, in the standard's order.

Strains and compressive stresses are magnitudes here, as the standards print them.
The laws that call these functions give them their sign.

The standards' symbols keep their meaning throughout: `fck` and `fcm` are the characteristic and the mean cylinder
strength at 28 days, `fctm` is the mean axial tensile strength, `fcd` and `fctd` are design strengths, and `fyk` is the
characteristic yield strength of steel. All are in MPa. Strains are plain numbers, not per mille.
"""

from fibrebeam.common.arrays import Array

Ages = Array | float  # one age or duration, or an array of them; the result has the same shape
