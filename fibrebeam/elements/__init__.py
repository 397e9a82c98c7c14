"""Fibres, sections, the layered beam element and springs, on arrays and laws alone.

Whatever has a history takes a step in the same three calls:

1. ``step = begin(start, end)`` works out all that stays fixed between two days;
2. ``trial = update(step, strain)`` gives stress and tangent, as often as the iteration asks;
3. ``commit(trial)`` accepts one trial, and replaces `state`.

Steps, trials and states are values that are never changed. So a rejected step leaves no trace, and a solver returns to
an earlier state by putting it back. Only the memory of creep changes in place, as time is never taken back.

Units are N, mm, MPa and days. Tension, sagging and downward are positive. docs/theory.md has the equations.
"""
