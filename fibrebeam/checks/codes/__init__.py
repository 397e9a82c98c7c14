"""The design codes: all that a check takes from a standard, behind one interface.

`interface.py` says what a `DesignCode` gives, and `table.py` finds one by the name under [checks]. Each other file
is one code. It chooses limits and clauses, and calls the equations of `fibrebeam.standards`.

Units are N, mm and MPa. Compressive stresses are positive here.
"""
