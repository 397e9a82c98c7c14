"""EN 1990:2002, basis of structural design, with the recommended values."""

from __future__ import annotations

# Table A1.1: psi_0, psi_1 and psi_2, for the combination, frequent and quasi-permanent values of a variable load.
PSI = {
    "residential": (0.7, 0.5, 0.3),
    "office": (0.7, 0.5, 0.3),
    "assembly": (0.7, 0.7, 0.6),
    "shopping": (0.7, 0.7, 0.6),
    "storage": (1.0, 0.9, 0.8),
    "light traffic": (0.7, 0.7, 0.6),
    "heavy traffic": (0.7, 0.5, 0.3),
    "roof": (0.0, 0.0, 0.0),
    "snow": (0.5, 0.2, 0.0),
    "mountain snow": (0.7, 0.5, 0.2),
    "wind": (0.6, 0.2, 0.0),
    "temperature": (0.6, 0.5, 0.0),
    "construction": (1.0, 0.2, 0.2),  # EN 1991-1-6 A1.1, which gives no psi_1
}
