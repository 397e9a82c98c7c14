"""Many analyses of one model: sweeps, scatter, sizing and calibration.

Every study also takes these keywords. None of them changes its numbers.

- `workers`: the number of processes. The default is all cores; 1 runs in this process.
- `scheduler`: the address of a Dask scheduler, to run on its cluster.
- `journal`: a file to write each run to as it ends. The same study, started again, goes on from there.
- `progress`: whether to show it. By default it shows in a terminal and in a notebook.
"""

from fibrebeam.studies.calibration import Calibration, calibrate
from fibrebeam.studies.job import Run
from fibrebeam.studies.sampling import Chance, Scatter, scatter
from fibrebeam.studies.sizing import Size, Sizing, size
from fibrebeam.studies.sweeps import Sweep, sweep

__all__ = [
    "Calibration",
    "Chance",
    "Run",
    "Scatter",
    "Size",
    "Sizing",
    "Sweep",
    "calibrate",
    "scatter",
    "size",
    "sweep",
]
