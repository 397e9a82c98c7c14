"""Concrete classes, and the properties that each code gives them."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import BeforeValidator, Field

from fibrebeam.errors import suggest, warn
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.reading import choice, one_of, squeezed
from fibrebeam.standards import aci209, din1045_1, en1992_2004, en1992_2023, mc2010, sia262
from fibrebeam.units import Number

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
    cube = match and _CUBES[match[1]].get(int(match[2]))
    if not match or not cube or int(match[3] or cube) != cube:
        kind = "LC" if name.strip().upper().startswith("L") else "C"
        classes = [f"{kind}{fck}/{cube}" for fck, cube in _CUBES[kind].items()]
        raise ValueError(f"'{name[:40]}' is not a concrete class; {suggest(name, classes)}")
    return float(match[2]), match[1] == "LC"


def _ec2(fck: float, cement: str) -> ConcreteProperties:
    fcm, fctm = fck + 8, en1992_2004.fctm(fck=fck)
    E = en1992_2004.Ecm(fcm=fcm)
    crushing = en1992_2004.eps_cu2(fck=fck)
    return ConcreteProperties(
        code="EC2",
        cement=cement,
        fck=fck,
        fcm=fcm,
        fctm=fctm,
        fc=fcm,
        fct=fctm,
        E=E,
        tangent_modulus=1.05 * E,
        peak_strain=en1992_2004.eps_c1(fcm=fcm),
        crushing_strain=en1992_2004.eps_cu1(fck=fck),
        parabola=(min(en1992_2004.eps_c2(fck=fck), crushing), crushing, en1992_2004.parabola_exponent(fck=fck)),
        bilinear=(en1992_2004.eps_c3(fck=fck), crushing),
        block=en1992_2004.stress_block(fck=fck),
        hardening=en1992_2004.HARDENING[cement],
        modulus_exponent=0.3,
    )


def _mc2010(fck: float, cement: str) -> ConcreteProperties:
    E = mc2010.Eci(fcm=fck + 8)
    return replace(
        _ec2(fck, cement),
        code="MC2010",
        E=E,
        tangent_modulus=E,
        peak_strain=mc2010.eps_c1(fck=fck),
        crushing_strain=mc2010.eps_c_lim(fck=fck),
        hardening=mc2010.hardening(fcm=fck + 8, cement=cement),
        modulus_exponent=0.5,
    )


def _ec2_2023(fck: float, cement: str) -> ConcreteProperties:
    E, fctm = en1992_2023.Ecm(fcm=fck + 8), en1992_2023.fctm(fck=fck)
    return replace(
        _ec2(fck, cement),
        code="EC2-2023",
        fctm=fctm,
        fct=fctm,
        E=E,
        tangent_modulus=1.05 * E,
        peak_strain=en1992_2023.eps_c1(fcm=fck + 8),
        crushing_strain=en1992_2023.eps_cu1(fcm=fck + 8),
        parabola=en1992_2023.PARABOLA,
        bilinear=(en1992_2004.eps_c3(fck=min(fck, 50)), en1992_2023.PARABOLA[1]),
        block=en1992_2023.STRESS_BLOCK,
        hardening=en1992_2023.hardening(fck=fck, cement=cement),
        modulus_exponent=1 / 3,
    )


def _din(fck: float, cement: str) -> ConcreteProperties:
    crushing = din1045_1.eps_c2u(fck=fck)
    return replace(
        _ec2(fck, cement),
        code="DIN 1045-1",
        E=din1045_1.Ecm(fcm=fck + 8),
        tangent_modulus=din1045_1.Ec0m(fcm=fck + 8),
        peak_strain=din1045_1.eps_c1(fck=fck),
        crushing_strain=din1045_1.eps_c1u(fck=fck),
        parabola=(din1045_1.eps_c2(fck=fck), crushing, din1045_1.parabola_exponent(fck=fck)),
        bilinear=(din1045_1.eps_c3(fck=fck), crushing),
        block=din1045_1.stress_block(fck=fck),
        modulus_exponent=0.5,  # the standard has no ageing; this is the Model Code 1990's
    )


def _sia(fck: float, cement: str) -> ConcreteProperties:
    ec2, E = _ec2(fck, cement), sia262.Ecm(fcm=fck + 8)
    return replace(
        ec2,
        code="SIA 262",
        E=E,
        tangent_modulus=1.05 * E,
        parabola=sia262.PARABOLA,
        bilinear=(ec2.bilinear[0], sia262.PARABOLA[1]),
        block=sia262.STRESS_BLOCK,
    )


def _aci(fck: float, cement: str) -> ConcreteProperties:
    E = aci209.Ecm(fcm=fck + 8)
    return replace(
        _ec2(fck, cement),
        code="ACI 209",
        E=E,
        tangent_modulus=1.05 * E,
        hardening=aci209.HARDENING[cement],
        modulus_exponent=0.5,
    )


def _lightweight(normal: ConcreteProperties, dry_density: float) -> ConcreteProperties:
    """EN 1992-1-1 table 11.3.1 and DIN 1045-1 table 10, with k = 1.1: the concrete crushes at its peak."""
    eta_1, eta_E = en1992_2004.eta_1(dry_density=dry_density), en1992_2004.eta_E(dry_density=dry_density)
    (end, crushing, exponent), knee = normal.parabola, normal.bilinear[0]
    if normal.code == "DIN 1045-1":
        crushing, knee = min(3.5e-3 * eta_1, crushing), 1.8e-3
    else:
        crushing *= eta_1
    if normal.code == "ACI 209":
        eta_E = aci209.Ecm(fcm=normal.fcm, density=dry_density) / normal.E
    peak = 1.1 * normal.fcm / (eta_E * normal.E)
    return replace(
        normal,
        fctm=eta_1 * normal.fctm,
        fct=eta_1 * normal.fct,
        E=eta_E * normal.E,
        tangent_modulus=eta_E * normal.tangent_modulus,
        peak_strain=peak,
        crushing_strain=peak,
        parabola=(end, max(crushing, end), exponent),
        bilinear=(knee, max(crushing, knee)),
        dry_density=dry_density,
    )


@dataclass(frozen=True)
class Code:
    """A source of all that is not typed."""

    properties: Callable[[float, str], ConcreteProperties]
    strengths: tuple[float, float]  # the range of fck
    creep: str
    shrinkage: str
    fcd: Callable[..., float] = en1992_2004.fcd
    alpha_cc: tuple[float, float] = (1.0, 0.85)  # of normal and of lightweight concrete

    def concrete(self, fck: float, cement: str, dry_density: float | None = None) -> ConcreteProperties:
        """Mean values."""
        found = self.properties(fck, cement)
        low, high = self.strengths
        if not low <= fck <= high:
            warn(f"fck = {fck:g} MPa is outside the range of {found.code}, {low:g} to {high:g} MPa")
        return found if dry_density is None else _lightweight(found, dry_density)


CODES = {
    "MC2010": Code(_mc2010, (12, 120), "MC2010", "MC2010"),
    "EC2": Code(_ec2, (12, 90), "EC2", "EC2"),
    "EC2-2023": Code(_ec2_2023, (12, 100), "EC2-2023", "EC2-2023", en1992_2023.fcd, (0.85, 0.85)),
    "DIN 1045-1": Code(_din, (12, 100), "Heft 525", "Heft 525", din1045_1.fcd, (0.85, 0.75)),
    "SIA 262": Code(_sia, (12, 100), "EC2", "EC2", sia262.fcd),
    "ACI 209": Code(_aci, (12, 62), "ACI 209", "ACI 209"),
}
DEFAULT_CODE = "MC2010"
_SHORT_NAMES = {"din": "DIN 1045-1", "sia": "SIA 262", "aci": "ACI 209", "ec22004": "EC2"}


def _code_name(word: object) -> str:
    return choice(_SHORT_NAMES.get(squeezed(str(word)), word), CODES, "code")


# Keys that concrete and steel share.
CodeName = Annotated[str, BeforeValidator(_code_name)]
Values = Annotated[str, one_of("set of values", "mean", "characteristic", "design", "nonlinear")]
PartialFactor = Annotated[Number, Field(ge=1, le=3)]
