"""Classes of reinforcing, structural and prestressing steel."""

from __future__ import annotations

import re
from typing import NamedTuple

from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.common.rounding import exceeds


class Grade(NamedTuple):
    """The characteristic values of a steel.

    Attributes
    ----------
    kind : str
        The ductility class of bars (A, B or C), "structural" or "prestressing"; empty without a class.
    E, fy : float
        The modulus, and the yield or proof strength, in MPa.
    ft, strain_limit : float or None
        The tensile strength in MPa, and the strain at which it is reached.
    relaxation : int
        The class of EN 1992-1-1 3.3.2, or 0 for none.
    expansion : float
        In 1/K.
    """

    kind: str
    E: float
    fy: float
    ft: float | None = None
    strain_limit: float | None = None
    relaxation: int = 0
    expansion: float = 1e-5


class Ductility(NamedTuple):
    """The least ft / fy and eps_uk of a class of bars."""

    strength_ratio: float
    strain_limit: float


BAR_MODULUS = 200000  # MPa, EN 1992-1-1 3.2.7
DUCTILITY = {  # EN 1992-1-1 table C.1
    "A": Ductility(strength_ratio=1.05, strain_limit=0.025),
    "B": Ductility(strength_ratio=1.08, strain_limit=0.05),
    "C": Ductility(strength_ratio=1.15, strain_limit=0.075),
}

_STRUCTURAL = (235, 275, 355, 420, 450, 460, 500, 550, 620, 690)
# fy in MPa by EN 1993-1-1 table 3.1: up to 40 mm where it is not the class's number, and from 40 to 80 mm.
_THIN = {450: 440}
_THICK = {235: 215, 275: 255, 355: 335, 420: 390, 450: 410, 460: 430}

_PRESTRESSING = {1030: 3, 1230: 3, 1570: 2, 1670: 2, 1770: 2, 1860: 2, 1960: 2, 2060: 2}  # fpk: relaxation class
_PROOF_RATIO = {2: 0.86, 3: 0.81}  # fp0.1k / fpk, assumed: of wire and strand (class 2), and of bars (class 3)
_PRESTRESSING_STRAIN_LIMIT = 0.035  # assumed
# In MPa, EN 1992-1-1 3.3.6.
_WIRE_MODULUS = 205000  # and of bars
_STRAND_MODULUS = 195000


def grade(name: str, thickness: float | None = None) -> Grade:
    """Nominal values of a class of bars (B500B), structural steel (S355) or prestressing steel (Y1860).

    `thickness`, in mm, lowers the fy of structural steel.
    """
    text = name.upper().replace(" ", "")
    match = re.fullmatch(r"B(?:ST)?([4-7]\d0)([ABC])", text)
    if match:
        return _reinforcing(float(match[1]), ductility_class=match[2])
    match = re.fullmatch(r"S(\d{3})(?:[JKMNQW][A-Z0-9+]{0,4})?", text)
    if match and int(match[1]) in _STRUCTURAL:
        return _structural(int(match[1]), thickness or 0)
    match = re.fullmatch(r"Y(\d{4})(S[37]G?|C|H)?", text)
    if match and int(match[1]) in _PRESTRESSING:
        return _prestressing(int(match[1]), suffix=match[2])
    known = ["B500A", "B500B", "B500C", *(f"S{fy}" for fy in _STRUCTURAL), *(f"Y{fpk}" for fpk in _PRESTRESSING)]
    raise ModelError.at(("class",), f"'{name}' is not a steel class; {suggest(name, known)}")


def _reinforcing(fyk: float, ductility_class: str) -> Grade:
    """Bars with the least ductility that their class allows."""
    strength_ratio, strain_limit = DUCTILITY[ductility_class]
    return Grade(kind=ductility_class, E=BAR_MODULUS, fy=fyk, ft=strength_ratio * fyk, strain_limit=strain_limit)


def _structural(strength: int, thickness: float) -> Grade:
    """Perfectly plastic, with the modulus and the expansion of EN 1993-1-1 3.2.6."""
    if not exceeds(thickness, 40):
        fy = _THIN.get(strength, strength)
    elif not exceeds(thickness, 80) and strength in _THICK:
        fy = _THICK[strength]
    else:
        raise ModelError.at(("thickness",), f"no fy is tabled for S{strength} of {thickness:g} mm; give fy instead")
    return Grade(kind="structural", E=210000, fy=float(fy), expansion=1.2e-5)


def _prestressing(fpk: int, suffix: str | None) -> Grade:
    """Strand, unless the suffix is that of wire (C) or bars (H), or the strength is that of bars."""
    relaxation = _PRESTRESSING[fpk]
    is_wire_or_bar = suffix in ("C", "H") or relaxation == 3
    return Grade(
        kind="prestressing",
        E=_WIRE_MODULUS if is_wire_or_bar else _STRAND_MODULUS,
        fy=_PROOF_RATIO[relaxation] * fpk,
        ft=float(fpk),
        strain_limit=_PRESTRESSING_STRAIN_LIMIT,
        relaxation=relaxation,
    )
