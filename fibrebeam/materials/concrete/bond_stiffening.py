"""Tension stiffening from a bond law. `crack_element.py` solves the slip, and this module tables it for a member."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.materials.concrete.crack_element import SLIPS, CrackElement
from fibrebeam.materials.concrete.stiffening import SpacingShare, Stiffening, cracking_stress, steel_ratio
from fibrebeam.materials.context import Bar, ConcreteProperties, Tie
from fibrebeam.materials.curves import Curve, require_finite
from fibrebeam.materials.registry import law, read_law_spec
from fibrebeam.materials.specification import attribute_errors_to
from fibrebeam.materials.traits import JointTraits
from fibrebeam.units import DAYS_PER_YEAR, NOT_NEGATIVE, Days

BondLaw = Annotated[Any, BeforeValidator(lambda typed: read_law_spec("bond", typed))]

# The even grids on which beta is tabled (tuned): of the sustained share, and of 1 / ratio.
_SUSTAINED = np.linspace(0, 1, 5)
_INVERSE_RATIOS = np.linspace(1, 0.01, 67)
_ROUNDING_STEP = 1.05  # tuned: zeta hardly feels 5 % of k or of the cracking strain
_LARGEST_REAL_SLIP = 10  # mm: a bond law may overflow beyond it
_LEAST_STRAIN = 1e-12  # of a bar at a crack, so that its slip has a logarithm


@dataclass(frozen=True)
class _BondProblem:
    """What a `CrackElement` needs, for the faces in `mask` (face, station), which have the same bars."""

    mask: Array
    stresses: Array
    k: float
    cracking_strain: float
    creep: float


@law("tension", "bond", source="the differential equation of slip between two cracks", implied_by="bond")
@dataclass
class BondStiffening(Stiffening):
    """Solves the slip between two cracks for the law `bond`, which gives zeta, crack spacing and crack width.

    A new crack forms wherever bond can bring the concrete to its strength. Widths are those at the largest spacing,
    and zeta is that at `spacing_share` of it, reached at 1.3 times the cracking load. A sustained stress has the bond
    creep of `duration`. A face without bars has no tension stiffening from that load on.

    Notes
    -----
    zeta = crack width / (spacing times the bars' strain at the crack). It is tabled as beta = (1 - zeta) ratio, which
    varies little. `duration` is in days.
    """

    concrete: ConcreteProperties
    tie: Tie
    bond: BondLaw = "MC2010"
    spacing_share: SpacingShare = 2 / 3
    duration: Annotated[Days, NOT_NEGATIVE] = 50 * DAYS_PER_YEAR

    def __post_init__(self) -> None:
        tie = self.tie
        has_bars = tie.area > 0
        if np.isnan(tie.diameter[has_bars]).any():
            raise ModelError("tension stiffening by bond needs the bars' perimeter; give all `bars` a `diameter`")
        bars = np.stack([tie.diameter, steel_ratio(tie), tie.modulus, tie.plain], axis=-1)
        distinct_bars = set(map(tuple, bars[has_bars].tolist()))
        self._problems = [self._problem((bars == values).all(axis=-1), *values) for values in distinct_bars]

        tables = [np.zeros((len(_SUSTAINED), len(_INVERSE_RATIOS)))]  # the first is for faces without bars
        self._table_of_face = np.zeros(tie.area.shape, dtype=np.intp)
        for problem in self._problems:
            self._table_of_face[problem.mask] = len(tables)
            table = _beta_table(
                stresses=problem.stresses.tobytes(),
                k=_rounded(problem.k),
                cracking_strain=_rounded(problem.cracking_strain),
                creep=problem.creep,
                spacing_share=self.spacing_share,
            )
            tables.append(table)
        self._betas = np.array(tables)  # (table, sustained, inverse ratio)

    def _problem(self, mask: Array, diameter: float, rho: float, Es: float, plain_share: float) -> _BondProblem:
        """Ribbed and plain bars in one face share a bond law, weighted by their areas."""
        stresses = np.zeros_like(SLIPS)
        creep = 0.0
        for ribbed, share in ((True, 1 - plain_share), (False, plain_share)):
            if share > 1e-9:
                bar = Bar(diameter=diameter, ribbed=ribbed)
                curve: Curve[JointTraits] = Curve(read_law_spec("bond", self.bond), concrete=self.concrete, bar=bar)
                stresses += share * _sampled_stresses(curve)
                if curve.traits.creep is not None:
                    with attribute_errors_to(curve.law):
                        creep += share * float(curve.traits.creep(self.duration))
        return _BondProblem(
            mask=mask,
            stresses=stresses,
            k=4 / diameter * (1 / Es + rho / (1 - rho) / self.concrete.E),
            cracking_strain=cracking_stress(rho, Es, self.concrete) / Es,
            creep=creep,
        )

    def __call__(self, ratio: Array, sustained: Array) -> Array:
        """zeta, for a ratio at or above the onset, with beta interpolated bilinearly in the table of each face."""
        row, to_next_row = _cell(sustained, len(_SUSTAINED))
        column, to_next_column = _cell((1 - 1 / ratio) / (1 - _INVERSE_RATIOS[-1]), len(_INVERSE_RATIOS))

        def along(row: Array) -> Array:
            before = self._betas[self._table_of_face, row, column]
            after = self._betas[self._table_of_face, row, column + 1]
            return (1 - to_next_column) * before + to_next_column * after

        in_row = along(row)
        beta = in_row + to_next_row * (along(row + 1) - in_row)
        return self._zeta_as_cracks_form(ratio, sustained, beta)

    def cracks(self, stress: Array, sustained: Array) -> tuple[Array, Array]:
        """Spacing and width of cracks in mm, at the bars' stress at a crack in MPa. Arrays are (face, station)."""
        spacing = np.full(stress.shape, np.nan)
        width = np.full(stress.shape, np.nan)
        for problem in self._problems:
            mask = problem.mask
            element = CrackElement(problem.stresses, problem.k, problem.cracking_strain)
            strain = np.maximum(stress / self.tie.modulus, _LEAST_STRAIN)[mask]
            spacing[mask] = element.largest_spacing(strain)
            width[mask] = element.width(strain, spacing[mask], problem.creep * sustained[mask])
        return spacing, width


def _sampled_stresses(curve: Curve[JointTraits]) -> Array:
    """A bond law at `SLIPS` on first loading, and zero beyond its slip limit."""
    with np.errstate(all="ignore"):
        stresses = curve.update(SLIPS, curve.initial_state(SLIPS))[0]
    slip_limit = curve.traits.slip_limit or np.inf
    stresses = np.where(slip_limit >= SLIPS, stresses, 0)
    real = SLIPS <= _LARGEST_REAL_SLIP
    require_finite(curve.law, stresses[real], SLIPS[real])
    if not (stresses > 0).any():
        raise ModelError(f"the bond law '{curve.law.name}' never rises; a slip needs a positive stress")
    return np.nan_to_num(stresses, posinf=0)


@functools.lru_cache(maxsize=256)
def _beta_table(*, stresses: bytes, k: float, cracking_strain: float, creep: float, spacing_share: float) -> Array:
    """beta = (1 - zeta) ratio, as (sustained, inverse ratio). The stresses are bytes, so that they can be a key."""
    element = CrackElement(np.frombuffer(stresses), k, cracking_strain)
    strain = np.tile(cracking_strain / _INVERSE_RATIOS, (len(_SUSTAINED), 1))
    spacing = spacing_share * element.largest_spacing(strain)
    width = element.width(strain, spacing, creep * _SUSTAINED[:, None])
    zeta = width / (spacing * strain)
    return (1 - np.minimum(zeta, 1)) / _INVERSE_RATIOS


def _rounded(value: float) -> float:
    """To the nearest power of `_ROUNDING_STEP`, so that one table serves many ages."""
    return float(_ROUNDING_STEP ** np.round(np.log(value) / np.log(_ROUNDING_STEP)))


def _cell(share: Array, count: int) -> tuple[Array, Array]:
    """The interval of an even grid that a share of its length falls in, and the share of that interval."""
    place = np.clip(share, 0, 1) * (count - 1)
    index = np.minimum(place.astype(np.intp), count - 2)
    return index, place - index
