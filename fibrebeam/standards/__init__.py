"""One module for each edition of a standard, and one small function for each of its formulas.

Strains and compressive stresses are magnitudes here, as the standards print them.
The laws that call these functions give them their sign.
"""
