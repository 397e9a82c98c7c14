"""Concrete classes, and the properties that each code gives them."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import BeforeValidator, Field

from fibrebeam.common.errors import suggest, warn
from fibrebeam.common.reading import choice, one_of, squeezed
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.standards import aci209, din1045_1, en1992_2004, en1992_2023, mc2010, sia262
from fibrebeam.units import Number

MEAN_MARGIN = 8  # MPa: fcm - fck, EN 1992-1-1 table 3.1
_TANGENT_OVER_SECANT = 1.05  # EN 1992-1-1 (3.14), also taken for the codes that give no tangent modulus
_LIGHTWEIGHT_K = 1.1  # the modulus over the secant modulus at the peak, EN 1992-1-1 table 11.3.1

# The cube strength of each class, by its cylinder strength.
_CUBES = {
    "C": {8: 10, 12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50, 45: 55, 50: 60, 55: 67,
          60: 75, 70: 85, 80: 95, 90: 105, 100: 115, 110: 130, 120: 140},
    "LC": {8: 9, 12: 13, 16: 18, 20: 22, 25: 28, 30: 33, 35: 38, 40: 44, 45: 50, 50: 55, 55: 60, 60: 66, 70: 77,
           80: 88},
}  # fmt: skip


def read_class(name: str) -> tuple[float, bool]:
    """fck of a class such as C30/37, C30 or LC30/33, and whether it is lightweight."""
    match = re.fullmatch(r"(L?C)(\d{1,3})(?:/(\d{1,3}))?", name.upper().replace(" ", ""))
    if match:
        prefix, cylinder, typed_cube = match.groups()
        cube = _CUBES[prefix].get(int(cylinder))
        if cube is not None and (typed_cube is None or int(typed_cube) == cube):
            return float(cylinder), prefix == "LC"
    prefix = "LC" if name.strip().upper().startswith("L") else "C"
    classes = [f"{prefix}{fck}/{cube}" for fck, cube in _CUBES[prefix].items()]
    raise ValueError(f"'{name[:40]}' is not a concrete class; {suggest(name, classes)}")


def _ec2(fck: float, cement: str) -> ConcreteProperties:
    """EN 1992-1-1:2004 table 3.1. The other codes take from it whatever they do not give."""
    fcm = fck + MEAN_MARGIN
    fctm = en1992_2004.fctm(fck=fck)
    E = en1992_2004.Ecm(fcm=fcm)
    eps_cu2 = en1992_2004.eps_cu2(fck=fck)
    eps_c2 = min(en1992_2004.eps_c2(fck=fck), eps_cu2)
    return ConcreteProperties(
        code="EC2",
        cement=cement,
        fck=fck,
        fcm=fcm,
        fctm=fctm,
        fc=fcm,
        fct=fctm,
        E=E,
        tangent_modulus=_TANGENT_OVER_SECANT * E,
        peak_strain=en1992_2004.eps_c1(fcm=fcm),
        crushing_strain=en1992_2004.eps_cu1(fck=fck),
        parabola=(eps_c2, eps_cu2, en1992_2004.parabola_exponent(fck=fck)),
        bilinear=(en1992_2004.eps_c3(fck=fck), eps_cu2),
        block=en1992_2004.stress_block(fck=fck),
        hardening=en1992_2004.HARDENING[cement],
        modulus_exponent=0.3,
    )


def _mc2010(fck: float, cement: str) -> ConcreteProperties:
    """fib Model Code 2010, whose E is the tangent modulus Eci."""
    ec2 = _ec2(fck, cement)
    E = mc2010.Eci(fcm=ec2.fcm)
    return replace(
        ec2,
        code="MC2010",
        E=E,
        tangent_modulus=E,
        peak_strain=mc2010.eps_c1(fck=fck),
        crushing_strain=mc2010.eps_c_lim(fck=fck),
        hardening=mc2010.hardening(fcm=ec2.fcm, cement=cement),
        modulus_exponent=0.5,
    )


def _ec2_2023(fck: float, cement: str) -> ConcreteProperties:
    """EN 1992-1-1:2023. Its design strains do not depend on the class, so the bilinear knee stays that of C50/60."""
    ec2 = _ec2(fck, cement)
    E = en1992_2023.Ecm(fcm=ec2.fcm)
    fctm = en1992_2023.fctm(fck=fck)
    _, eps_cu, _ = en1992_2023.PARABOLA
    return replace(
        ec2,
        code="EC2-2023",
        fctm=fctm,
        fct=fctm,
        E=E,
        tangent_modulus=_TANGENT_OVER_SECANT * E,
        peak_strain=en1992_2023.eps_c1(fcm=ec2.fcm),
        crushing_strain=en1992_2023.eps_cu1(fcm=ec2.fcm),
        parabola=en1992_2023.PARABOLA,
        bilinear=(en1992_2004.eps_c3(fck=min(fck, 50)), eps_cu),
        block=en1992_2023.STRESS_BLOCK,
        hardening=en1992_2023.hardening(fck=fck, cement=cement),
        modulus_exponent=1 / 3,
    )


def _din(fck: float, cement: str) -> ConcreteProperties:
    """DIN 1045-1."""
    ec2 = _ec2(fck, cement)
    eps_c2u = din1045_1.eps_c2u(fck=fck)
    return replace(
        ec2,
        code="DIN 1045-1",
        E=din1045_1.Ecm(fcm=ec2.fcm),
        tangent_modulus=din1045_1.Ec0m(fcm=ec2.fcm),
        peak_strain=din1045_1.eps_c1(fck=fck),
        crushing_strain=din1045_1.eps_c1u(fck=fck),
        parabola=(din1045_1.eps_c2(fck=fck), eps_c2u, din1045_1.parabola_exponent(fck=fck)),
        bilinear=(din1045_1.eps_c3(fck=fck), eps_c2u),
        block=din1045_1.stress_block(fck=fck),
        modulus_exponent=0.5,  # the standard has no ageing; this is the Model Code 1990's
    )


def _sia(fck: float, cement: str) -> ConcreteProperties:
    """SIA 262."""
    ec2 = _ec2(fck, cement)
    E = sia262.Ecm(fcm=ec2.fcm)
    eps_c3, _ = ec2.bilinear
    _, eps_cu, _ = sia262.PARABOLA
    return replace(
        ec2,
        code="SIA 262",
        E=E,
        tangent_modulus=_TANGENT_OVER_SECANT * E,
        parabola=sia262.PARABOLA,
        bilinear=(eps_c3, eps_cu),
        block=sia262.STRESS_BLOCK,
    )


def _aci(fck: float, cement: str) -> ConcreteProperties:
    """ACI 209R-92, which gives the modulus and the growth with age."""
    ec2 = _ec2(fck, cement)
    E = aci209.Ecm(fcm=ec2.fcm)
    return replace(
        ec2,
        code="ACI 209",
        E=E,
        tangent_modulus=_TANGENT_OVER_SECANT * E,
        hardening=aci209.HARDENING[cement],
        modulus_exponent=0.5,
    )


def _lightweight(normal: ConcreteProperties, dry_density: float) -> ConcreteProperties:
    """EN 1992-1-1 table 11.3.1 and DIN 1045-1 table 10, with k = 1.1: the concrete crushes at its peak."""
    eta_1 = en1992_2004.eta_1(dry_density=dry_density)
    if normal.code == "ACI 209":
        eta_E = aci209.Ecm(fcm=normal.fcm, density=dry_density) / normal.E
    else:
        eta_E = en1992_2004.eta_E(dry_density=dry_density)
    E = eta_E * normal.E
    peak_strain = _LIGHTWEIGHT_K * normal.fcm / E

    eps_c2, eps_cu2, exponent = normal.parabola
    if normal.code == "DIN 1045-1":  # table 10
        eps_c3 = 1.8e-3
        eps_cu = min(3.5e-3 * eta_1, eps_cu2)
    else:
        eps_c3, _ = normal.bilinear
        eps_cu = eps_cu2 * eta_1
    return replace(
        normal,
        fctm=eta_1 * normal.fctm,
        fct=eta_1 * normal.fct,
        E=E,
        tangent_modulus=eta_E * normal.tangent_modulus,
        peak_strain=peak_strain,
        crushing_strain=peak_strain,
        parabola=(eps_c2, max(eps_cu, eps_c2), exponent),
        bilinear=(eps_c3, max(eps_cu, eps_c3)),
        dry_density=dry_density,
    )


@dataclass(frozen=True)
class ConcreteCode:
    """A standard, as the source of all that is not typed of a concrete.

    Attributes
    ----------
    properties : callable
        ``properties(fck, cement)``: the mean values of normal-weight concrete at 28 days.
    fck_range : tuple of float
        The least and the greatest fck that it covers, in MPa.
    creep, shrinkage : str
        The names of its laws.
    fcd : callable
        ``fcd(fck=, alpha_cc=, gamma=)``: the design strength in MPa.
    alpha_cc, lightweight_alpha_cc : float
        The factor on that strength for long-term effects, of normal-weight and of lightweight concrete.
    """

    properties: Callable[[float, str], ConcreteProperties]
    fck_range: tuple[float, float]
    creep: str
    shrinkage: str
    fcd: Callable[..., float] = en1992_2004.fcd
    alpha_cc: float = 1.0
    lightweight_alpha_cc: float = 0.85

    def default_alpha_cc(self, *, lightweight: bool) -> float:
        """alpha_cc where none is typed."""
        return self.lightweight_alpha_cc if lightweight else self.alpha_cc

    def concrete(self, fck: float, cement: str, dry_density: float | None = None) -> ConcreteProperties:
        """Mean values at 28 days, for fck in MPa; with a `dry_density` in kg/m3, those of lightweight concrete."""
        normal = self.properties(fck, cement)
        least, greatest = self.fck_range
        if not least <= fck <= greatest:
            warn(f"fck = {fck:g} MPa is outside the range of {normal.code}, {least:g} to {greatest:g} MPa")
        return normal if dry_density is None else _lightweight(normal, dry_density)


CODES = {
    "MC2010": ConcreteCode(_mc2010, fck_range=(12, 120), creep="MC2010", shrinkage="MC2010"),
    "EC2": ConcreteCode(_ec2, fck_range=(12, 90), creep="EC2", shrinkage="EC2"),
    "EC2-2023": ConcreteCode(
        _ec2_2023, fck_range=(12, 100), creep="EC2-2023", shrinkage="EC2-2023", fcd=en1992_2023.fcd, alpha_cc=0.85
    ),
    "DIN 1045-1": ConcreteCode(
        _din,
        fck_range=(12, 100),
        creep="Heft 525",
        shrinkage="Heft 525",
        fcd=din1045_1.fcd,
        alpha_cc=0.85,
        lightweight_alpha_cc=0.75,
    ),
    "SIA 262": ConcreteCode(_sia, fck_range=(12, 100), creep="EC2", shrinkage="EC2", fcd=sia262.fcd),
    "ACI 209": ConcreteCode(_aci, fck_range=(12, 62), creep="ACI 209", shrinkage="ACI 209"),
}
DEFAULT_CODE = "MC2010"
_SHORT_NAMES = {"din": "DIN 1045-1", "sia": "SIA 262", "aci": "ACI 209", "ec22004": "EC2"}


def _code_name(word: object) -> str:
    """The key in `CODES` that a typed name stands for."""
    return choice(_SHORT_NAMES.get(squeezed(str(word)), word), CODES, "code")


# Keys that concrete and steel share.
CodeName = Annotated[str, BeforeValidator(_code_name)]
Values = Annotated[str, one_of("set of values", "mean", "characteristic", "design", "nonlinear")]
PartialFactor = Annotated[Number, Field(ge=1, le=3)]
