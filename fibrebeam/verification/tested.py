"""The analysis against beams that were tested. Their models and readings are the files in `beams`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fibrebeam.analysis import run
from fibrebeam.common.rounding import exceeds
from fibrebeam.verification.comparison import Comparison, compare
from fibrebeam.verification.findings import Finding, KnownMiss, within

BEAMS = Path(__file__).parent / "beams"

# The ratios of computed to measured that pass.
CONCRETE_BAND = within(0.2)  # in deflection: about the scatter of such tests
SLIM_FLOOR_BAND = (0.85, 1.2)  # in each deflection: the project's target, as are the next two
COMPOSITE_BAND = within(0.15)  # in the mean deflection ratio in service
PEAK_BAND = within(0.1)

# A composite girder is in service between these shares of its highest load.
SERVICE_FROM = 0.15
SERVICE_TO = 0.6

_NO_HARDENING = "the model's steel does not harden, and its web has the flanges' lower yield strength"
KNOWN_PEAKS = {
    "Kwon HTFGB-30BS": KnownMiss(ratio=0.823, reason=_NO_HARDENING),
    "Viest B21W": KnownMiss(ratio=0.892, reason=_NO_HARDENING),
}


def compared(name: str) -> Comparison:
    """One of the shipped beams, by the name of its file."""
    [comparison] = compare(run(BEAMS / f"{name}.toml"))
    return comparison


def _deflections(case: str, comparison: Comparison, band: tuple[float, float]) -> Iterator[Finding]:
    """One finding for each reading, named after its stage or load."""
    for at, measured, computed in zip(comparison.at, comparison.measured, comparison.computed, strict=True):
        yield Finding(
            case=case,
            quantity=at if isinstance(at, str) else f"at {at / 1e3:.0f} kN",
            unit="mm",
            reference=float(measured),
            computed=float(computed),
            band=band,
        )


def _mean_in_service(case: str, comparison: Comparison, highest_load: float) -> Finding:
    """The mean of the deflection ratios in service, shown on the mean of the measured deflections."""
    load_share = np.array(comparison.at) / highest_load
    in_service = ~(exceeds(SERVICE_FROM, load_share) | exceeds(load_share, SERVICE_TO) | comparison.falling)
    mean_deflection = float(comparison.measured[in_service].mean())
    mean_ratio = float(comparison.ratio[in_service].mean())
    return Finding(
        case=case,
        quantity=f"mean of {in_service.sum()} points",
        unit="mm",
        reference=mean_deflection,
        computed=mean_ratio * mean_deflection,
        band=COMPOSITE_BAND,
    )


def _peak_load(case: str, comparison: Comparison) -> Iterator[Finding]:
    """One finding if the test went to failure, or none."""
    if comparison.entry.peak is not None:
        yield Finding(
            case=case,
            quantity="peak load",
            unit="kN",
            reference=float(comparison.entry.peak) / 1e3,
            computed=(comparison.computed_peak or np.nan) / 1e3,
            band=PEAK_BAND,
            known=KNOWN_PEAKS.get(case),
        )


def concrete_beams() -> Iterator[Finding]:
    """A beam loaded to failure and a slab strip under sustained load, as quoted by Herzog 1970."""
    for case, name in (("Franz, Brenker A2a", "franz-brenker-a2a"), ("Washa, Fluck E3/E6", "washa-fluck")):
        comparison = compared(name)
        yield from _deflections(case, comparison, CONCRETE_BAND)
        yield from _peak_load(case, comparison)


def slim_floors() -> Iterator[Finding]:
    """The two slim-floor girders of Hauf 2010."""
    for case, name in (("Hauf VT1", "girder-vt1"), ("Hauf VT2", "girder-vt2")):
        comparison = compared(name)
        yield from _deflections(case, comparison, SLIM_FLOOR_BAND)
        yield from _peak_load(case, comparison)


def composite_girders() -> Iterator[Finding]:
    """Four steel girders with a slab, by Kwon and others 2007 and by Viest, Siess, Appleton and Newmark 1952."""
    for case, name, stopped_at in (
        ("Kwon HASAA-30BS", "kwon-hasaa-30bs", None),
        ("Kwon HTFGB-30BS", "kwon-htfgb-30bs", None),
        ("Viest B24S", "viest-b24s", 511550.0),  # N, the highest load of a test that ended short of failure
        ("Viest B21W", "viest-b21w", None),
    ):
        comparison = compared(name)
        highest_load = float(stopped_at or comparison.entry.peak or np.nan)
        yield _mean_in_service(case, comparison, highest_load)
        yield from _peak_load(case, comparison)
