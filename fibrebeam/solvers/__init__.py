"""Stages, steps of load and time, path following and Newton's method: the only place that commits state.

`stages.py` runs the stages. In each, `stepping.py` brings on the loads and lets time pass, and hands over to `path.py`
near a limit. All of them find equilibrium with `newton.py`. `section/` analyses a cross-section alone.
"""
