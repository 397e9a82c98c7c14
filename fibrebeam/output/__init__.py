"""Terminal summary, plots, report, CSV and VTU. They read results only.

The names in `__all__` are public, and load on first use. The plots are public as `fibrebeam.plots`.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fibrebeam.output.export.csv_tables import write_csv as write_csv
    from fibrebeam.output.export.study_csv import write_study_csv as write_study_csv
    from fibrebeam.output.export.vtu import write_vtu as write_vtu
    from fibrebeam.output.report.page import write_report as write_report
    from fibrebeam.output.terminal.study import print_study as print_study
    from fibrebeam.output.terminal.summary import print_summary as print_summary

_HOMES = {
    "print_study": "terminal.study",
    "print_summary": "terminal.summary",
    "write_csv": "export.csv_tables",
    "write_report": "report.page",
    "write_study_csv": "export.study_csv",
    "write_vtu": "export.vtu",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
