"""Plots of a model and its results, in m, mm, kN, kNm and MPa.

Each draws into `ax`, or into a new pyplot figure, and returns the axes; `overview` returns a whole figure.
A stage is given by its name or its index.
"""

from fibrebeam.output.figures.comparisons import plot_comparison as comparison
from fibrebeam.output.figures.comparisons import plot_table_comparison as table_comparison
from fibrebeam.output.figures.composite_diagrams import connector_force, moment_shares, shear_flow, slip
from fibrebeam.output.figures.crack_zones import cracks
from fibrebeam.output.figures.cross_section import section
from fibrebeam.output.figures.curves import deflection_history, load_deflection
from fibrebeam.output.figures.diagrams import crack_width, deflection, envelopes, moment, shear
from fibrebeam.output.figures.elevation import member
from fibrebeam.output.figures.laws import plot_law as law
from fibrebeam.output.figures.overview import overview
from fibrebeam.output.figures.profiles import strain, stress
from fibrebeam.output.figures.section_curves import interaction, moment_curvature
from fibrebeam.output.figures.studies import plot_study as study
from fibrebeam.output.figures.timeline import timeline

__all__ = [
    "comparison",
    "connector_force",
    "crack_width",
    "cracks",
    "deflection",
    "deflection_history",
    "envelopes",
    "interaction",
    "law",
    "load_deflection",
    "member",
    "moment",
    "moment_curvature",
    "moment_shares",
    "overview",
    "section",
    "shear",
    "shear_flow",
    "slip",
    "strain",
    "stress",
    "study",
    "table_comparison",
    "timeline",
]
