"""One file for each check. `table.py` registers them, and says how to add one.

`deflection.py`, `edge_stress.py` and `plastic_hinges.py` hold what several checks share.
"""
