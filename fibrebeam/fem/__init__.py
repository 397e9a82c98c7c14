"""From a member to arrays and equations, and from a state of equilibrium back to results.

`structure.py` puts together the mesh, fibres, supports, joints, tendons and loads of one stage. `equations.py` has the
residuals and their linearisation, in the unknowns of `band.py`. `recovery.py` reads the results.
"""
