"""Quantities. The table of units is held against pint; the other values are worked out from 1 in = 25.4 mm,
1 lbf = 4.4482216152605 N and the model file's g = 9.81 m/s²."""

import pytest

from fibrebeam import FibrebeamWarning, units
from fibrebeam.units import quantity

KIP, FOOT = 4448.2216152605, 304.8
# Where pint has another name, or gives ours another meaning.
IN_PINT = {
    "‰": "permille", "microstrain": "ppm", "µε": "ppm", "lb": "lbf", "lbs": "lbf", "k": "kip", "kips": "kip",
    "kp": "kgf", "Mp": "tf", '"': "inch", "'": "ft", "psf": "lbf/ft^2", "ksf": "kip/ft^2", "plf": "lbf/ft",
    "klf": "kip/ft", "pcf": "lbf/ft^3", "kcf": "kip/ft^3", "Nmm": "N*mm", "Nm": "N*m", "kNmm": "kN*mm",
    "kNcm": "kN*cm", "kNm": "kN*m", "MNm": "MN*m", "kft": "kip*ft", "kipft": "kip*ft", "y": "year", "yrs": "year",
    **dict.fromkeys(["°C", "degC", "C"], "delta_degC"), **dict.fromkeys(["°F", "degF", "F"], "delta_degF"),
}  # fmt: skip


def test_the_table_agrees_with_pint():
    registry = pytest.importorskip("pint").UnitRegistry()
    for name, (scale, powers) in units._UNITS.items():
        bare = "*".join(f"{unit}^{power}" for unit, power in zip(("N", "mm", "day", "K", "kg"), powers, strict=True))
        assert registry.Quantity(1.0, IN_PINT.get(name, name)).m_as(bare) == pytest.approx(scale, rel=1e-12), name


READ = {
    "length": {
        6500: ["6,5 m", "6.500 m", "6 500 mm", "6'500 mm", "6\u202f500mm", "650CM", "6.5 M", "6.5e3", "6.5·10³ mm",
               "6,500.0 mm", "6.500,0 mm", "６.５ m", "6.5 metres", "+6.5 m"],
        1000: ["10³ mm", "10^3 mm", "1 x 10^3 mm"],
        -30: ["−30 mm", "- 3 cm"],
        66 * 25.4: ["5'-6\"", "5' 6\"", "5 ft 6 in", "5′6″", "5’-6”", "5'-6''", "5.5 ft", "66 in.", "5 1/2 ft"],
        -66 * 25.4: ["-5'-6\""],
        66.5 * 25.4: ["5'-6 1/2\"", "5 ft 6½ in"],
        12.7: ["1/2 in", "½\"", "0'-1/2\"", ".5 in"],
        139.7: ["5½ in", "5-1/2 in", "5 1/2\""],
    },
    "area": {1260: ["12.6 cm2", "12,6 cm²", "12.6 cm^2", "12.6 cm**2"], 645.16: ["1 in2", "1 sq in", "1 in.²"]},
    "force": {4e4: ["40 kN", "40 KN", "40kn", "0.04 MN"], 2 * KIP: ["2 k", "2 kips", "2 KIP", "2000 lb"]},
    "line load": {12.5: ["12,5 kN/m", "12.5 KN/M", "12.5 kN m-1", "12.5 kN·m⁻¹", "12.5 kN per m"],
                  KIP / FOOT: ["1 k/ft", "1 klf", "1000 plf", "1000 lb/ft"]},
    "moment": {2e7: ["20 kNm", "20 kN m", "20 kN·m", "20 kN.m", "20 kN-m", "20 KNM", "2000 kNcm"],
               KIP * FOOT: ["1 kip-ft", "1 ft-kips", "1 k-ft", "12 kip·in", "1000 lb-ft"]},
    "stress": {30: ["30 N/mm²", "3 kN/cm2", "30 MN/m2", "30 mpa", "30 N/(mm mm)", "30 N/mm/mm"],
               KIP / 645.16: ["1 ksi", "1000 PSI"]},
    "density": {2500: ["2.5 t/m3", "2500 kg/m³", "2.5e-6 kg/mm3", "24.525 kN/m3", "2.5 g/cm3"],
                150 * 0.45359237 / 0.3048**3: ["150 pcf", "150 lb/ft3", "150 PCF"]},
    "time": {18262.5: ["50 years", "50 a", "600 months", "50 Years"], 0.75: ["18 h"]},
    "number": {-6e-4: ["-0.6 ‰", "-0,06 %", "-0.6 mm/m", "-600 µε", "-600 μm/m", "-6×10⁻⁴"], 1 / 300: ["1/300"]},
    "percentage": {50: ["50 %", "50%", "50", "50 per cent"]},
    "temperature": {20: ["20 °C", "20℃", "20 º C", "68 °F", "68 degf", "293.15 K"]},
    "temperature change": {15: ["15 K", "15 °C", "27 °F"]},
    "thermal expansion": {1e-5: ["1e-5 /K", "10^-5 /K", "10⁻⁵ K⁻¹", "1e-5 1/°C", "10 µm/(m·K)", "10 x 10^-6 per K"],
                          9.9e-6: ["5.5e-6 /°F"]},
}  # fmt: skip


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", READ)
def test_as_engineers_write(kind):
    for value, forms in READ[kind].items():
        assert {typed: quantity(typed, kind) for typed in forms} == pytest.approx(dict.fromkeys(forms, value))


@pytest.mark.parametrize(
    ("typed", "kind", "message"),
    [
        ("1,200 mm", "length", r"ambiguous.*write 1200 or 1\.2$"),
        ("1,234 m", "length", r"ambiguous.*write 1234 or 1\.2340$"),
        ("1,2,3 m", "length", "separators"),
        ("6 1 m", "length", "not a known unit"),
        ("2 x 6 m", "length", "not a known unit"),
        ("6 m 50", "length", "not a known unit"),
        ("5'6", "length", "not a known unit"),
        ("5'-14\"", "length", "feet and inches"),
        ("6-3/2 m", "length", "fraction"),
        ("1/0", "length", "not a known unit"),
        ("6 Mm", "length", "ambiguous"),
        ("5 kN/m m", "stress", "ambiguous"),
        ("5 kN/m·m", "force", "ambiguous"),
        ("5 kN/(m/m)", "force", "not a known unit"),
        ("5 kNm2", "stress", "ambiguous"),
        ("2 mN", "force", "ambiguous"),
        ("2 tons", "force", "ambiguous"),
        ("2 t", "force", "kgf and tf"),
        ("5 kN/m2", "line load", "by the width"),
        ("5.24 cm2/m", "area", "by the width"),
        ("6 m", "time", "is a length"),
        ("9^9^9^9", "length", "not a known unit"),
        ("1e999 mm", "length", "finite"),
        ("nan", "length", "does not start with a number"),
        (True, "length", "write a number"),
    ],
)
def test_what_could_be_misread_is_refused(typed, kind, message):
    with pytest.raises(ValueError, match=message):
        quantity(typed, kind)


@pytest.mark.parametrize(("typed", "kind"), [("1.200 mm", "length"), ("1.200 mm²", "area"), ("1.200N", "force")])
def test_a_point_that_may_mark_thousands_is_a_decimal_point_with_a_warning(typed, kind):
    with pytest.warns(FibrebeamWarning, match="if 1200"):
        assert quantity(typed, kind) == 1.2
