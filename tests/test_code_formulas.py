"""The codes' formulas against structuralcodes (fib), and against printed values."""

import itertools

import numpy as np
import pytest
from pytest import approx
from structuralcodes.codes import ec2_2004 as their_2004
from structuralcodes.codes import ec2_2023 as their_2023
from structuralcodes.codes import mc2010 as their_mc

from fibrebeam.materials import Exposure
from fibrebeam.materials.material import read_material
from fibrebeam.standards import aci209, din1045_1, en1992_2004, mc2010

CLASSES = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100)
CLIMATES = list(itertools.product((16, 30, 70), "SNR", (40, 80, 100), (80, 250, 1200)))  # fck, cement, humidity, h0
DURATIONS = np.array([0, 0.5, 30, 1000, 25550])
CEMENTS = {"S": "32.5 N", "N": "42.5 N", "R": "52.5 R"}
FIFTY_YEARS = 18262.5


def behaviour(code, fck, **typed):
    return read_material({"law": "concrete", "code": code, "class": f"C{fck}", **typed}).behaviour


def concrete(code, fck, **typed):
    return behaviour(code, fck, **typed).properties


def over_time(code, fck, cement="N", humidity=50, h0=200, cured=7, temperature=20, **typed):
    laws = behaviour(code, fck, cement=cement, **typed)
    context = {"concrete": laws.properties, "exposure": Exposure(humidity, temperature, h0, cured)}
    return laws.creep.build(**context), laws.shrinkage.build(**context), laws.properties


def creep_strain(law, t0, duration):
    return law(np.array([t0 + duration]), np.array([t0]))[0] - law(np.array([t0]), np.array([t0]))[0]


@pytest.mark.parametrize("fck", CLASSES[:-1])
def test_ec2_table(fck):
    ours, their, fcm = concrete("EC2", fck), their_2004, fck + 8
    assert (ours.fct, ours.E) == approx((their.fctm(fck), their.Ecm(fcm)))
    assert (ours.peak_strain, ours.crushing_strain) == approx((their.eps_c1(fcm), their.eps_cu1(fck)))
    end = min(their.eps_c2(fck), their.eps_cu2(fck))  # for C90 the formula passes the limit by a rounding error
    assert ours.parabola == approx((end, their.eps_cu2(fck), their.n_parabolic_rectangular(fck)))
    assert ours.bilinear == approx((their.eps_c3(fck), their.eps_cu3(fck)))
    design = concrete("EC2", fck, values="design", alpha_cc=0.85, gamma=1.2)
    assert (design.fc, design.fct) == approx((their.fcd(fck, 0.85, 1.2), their.fctd(their.fctk_5(ours.fct), 1, 1.2)))


@pytest.mark.parametrize("fck", [*CLASSES, 110, 120])
def test_model_code_table(fck):
    ours, their = concrete("MC2010", fck), their_mc
    assert (ours.fct, ours.E) == approx((their.fctm(fck), their.Eci(fck + 8)))
    assert (-ours.peak_strain, -ours.crushing_strain) == approx((their.eps_c1(fck), their.eps_cu1(fck)))
    assert mc2010.fracture_energy(fcm=fck + 8) == approx(their.Gf(fck) / 1000)
    assert concrete("MC2010", fck, values="design").fc == approx(their.fcd(fck))
    if fck < 90:
        assert ours.parabola == approx((their.eps_c2(fck), their.eps_cu2(fck), their.n_parabolic_rectangular(fck)))
        assert ours.bilinear == approx((their.eps_c3(fck), their.eps_cu3(fck)))


@pytest.mark.parametrize("fck", CLASSES)
def test_ec2_2023_table(fck):
    ours, their, fcm = concrete("EC2-2023", fck), their_2023, fck + 8
    assert (ours.fct, ours.E) == approx((their.fctm(fck), their.Ecm(fcm)))
    assert (ours.peak_strain, ours.crushing_strain) == approx((their.eps_c1(fcm), their.eps_cu1(fcm)))
    assert ours.tangent_modulus * ours.peak_strain / fcm == approx(their.k_sargin(ours.E, fcm, ours.peak_strain))
    assert ours.parabola == (their.eps_c2(), their.eps_cu2(), their.n_parabolic_rectangular())
    fcd = their.fcd(fck, their.eta_cc(fck), their.k_tc(28, 28, "CN"), 1.5)
    assert concrete("EC2-2023", fck, values="design").fc == approx(fcd)
    assert over_time("EC2-2023", fck)[0].reference_modulus == approx(their.alpha_c(fcm) * ours.E)


@pytest.mark.parametrize(("cement", "age"), list(itertools.product("SNR", (2, 28, 400))))
def test_ec2_ageing(cement, age):
    ours, s = concrete("EC2", 30, cement=cement), their_2004.s_time_development(cement)
    ratios = [their_2004.beta_cc(age, s), their_2004.beta_ct(age, s), their_2004.beta_E(age, s)]
    assert [ours.at(age).fc / ours.fc, ours.at(age).fct / ours.fct, ours.at(age).E / ours.E] == approx(np.ravel(ratios))


def test_ec2_creep_and_shrinkage():
    their = their_2004
    for (fck, cement, humidity, h0), t0 in zip(CLIMATES, itertools.cycle((1.0, 7.0, 28.0, 200.0))):
        creep, shrinkage, ours = over_time("EC2", fck, cement, humidity, h0)
        fcm, t = ours.fcm, t0 + DURATIONS
        phi_RH = their.phi_RH(h0, fcm, humidity, their.alpha_1(fcm), their.alpha_2(fcm))
        phi_0 = their.phi_0(phi_RH, their.beta_fcm(fcm), their.beta_t0(their.t0_adj(t0, their.alpha_cement(cement))))
        phi = phi_0 * their.beta_c(t0, t, their.beta_H(h0, fcm, humidity, their.alpha_3(fcm)))
        modulus = ours.E * their.beta_E(t0, their.s_time_development(cement))
        assert creep(t, np.full(5, t0)) == approx(1 / modulus + phi / (1.05 * ours.E))
        basic = their.eps_cd_0(their.alpha_ds1(cement), their.alpha_ds2(cement), fcm, their.beta_RH(humidity))
        drying = their.eps_cd(their.beta_ds(t, 7, h0), their.k_h(h0), basic)
        assert -shrinkage(t) == approx(drying + their.eps_ca(their.beta_as(t), their.eps_ca_inf(fck)))


@pytest.mark.filterwarnings("ignore:Initial stress is too high")
def test_model_code_creep_and_shrinkage():
    their = their_mc
    for (fck, cement, humidity, h0), t0 in zip(CLIMATES, itertools.cycle((1.0, 7.0, 28.0, 200.0))):
        creep, shrinkage, ours = over_time("MC2010", fck, cement, humidity, h0)
        fcm, t, kind = ours.fcm, t0 + DURATIONS, CEMENTS[cement]
        age = their.t0_adj(t0, kind)
        growth = their.beta_dc_t(t, t0, their.beta_h(h0, their.alpha_fcm(fcm)), their.gamma_t0(age))
        phi = their.phi_dc(their.beta_dc_fcm(fcm), their.beta_dc_RH(humidity, h0), their.beta_dc_t0(age), growth)
        phi += their.phi_bc(their.beta_bc_fcm(fcm), their.beta_bc_t(t, t0, age))
        modulus = their.Eci_t(their.beta_e(their.beta_cc(t0, fcm, kind)), ours.E)
        assert creep(t, np.full(5, t0)) == approx(their.calc_J(modulus, phi, ours.E))
        climate = their.beta_RH(humidity, their.beta_s1(fcm))
        drying = their.eps_cds(their.eps_cds0(fcm, kind), their.beta_ds(t, 7, h0), climate)
        assert shrinkage(t) == approx(drying + their.eps_cbs(their.eps_cbs0(fcm, kind), their.beta_bs(t)))
    assert creep.nonlinear(np.array([0.5])) == approx(their.phi(1.0, 0.0, 0.5 * fcm, fcm))


def test_maturity():
    # The codes' formula gives 0.998 at 20 degrees, which is scaled to 1 here.
    for temperature in (5.0, 35.0):
        expected = their_2004.t_T(temperature, 10.0) / their_2004.t_T(20.0, 1.0)
        assert Exposure(temperature=temperature).maturity(10.0) == approx(expected)


def test_ec2_cracks():
    spacing = en1992_2004.crack_spacing(cover=30, diameter=16, ratio=0.02, plain=np.array([0, 1]))
    bonds = [their_2004.k1("bond"), their_2004.k1("plain")]
    assert spacing == approx([their_2004.sr_max_close(30, 16, 0.02, k1, 0.5) for k1 in bonds])
    for stress in (100, 300):
        strain = en1992_2004.crack_strain(stress, fct=2.9, ratio=0.02, Es=2e5, Ec=33000, k_t=0.4)
        assert strain == approx(their_2004.eps_sm_eps_cm(stress, 2e5 / 33000, 0.02, 0.4, 2.9, 2e5))


def test_ec2_2023_against_its_tables_of_50_year_values():
    """Tables 5.2 and 5.3 print two digits, for fck = 35 and 50 or 80 % humidity; they come from annex B."""
    for (air, humidity), h0 in itertools.product({"dry": 50, "humid": 80}.items(), (100, 200, 500, 1000)):
        creep, _, _ = over_time("EC2-2023", 35, "N", humidity, h0)
        for t0 in (1.0, 7.0, 28.0, 91.0, 365.0):
            phi = creep_strain(creep, t0, FIFTY_YEARS) * creep.reference_modulus
            assert phi == approx(their_2023.phi_50y_t0(t0, air, h0, "CN"), abs=0.1)
        for cement, fck in (("S", 20), ("S", 50), ("N", 20), ("N", 35), ("N", 80), ("R", 35), ("R", 80)):
            strain = over_time("EC2-2023", fck, cement, humidity, h0)[1](np.array([FIFTY_YEARS]))
            assert -1e3 * strain == approx(their_2023.eps_cs_50y(fck, air, h0, f"C{cement}"), abs=0.01)


@pytest.mark.parametrize("ductility", "ABC")
def test_reinforcement(ductility):
    def steel(**typed):
        return read_material({"law": "steel", "class": f"B500{ductility}", **typed}).curve

    their = their_2004.reinforcement_duct_props(500, ductility)
    strains = np.array([0.001, 0.01, their["epsuk"]])
    expected = [their_2023.sigma_s(strain, 500, their["ftk"] / 500, their["epsuk"]) for strain in strains]
    assert steel().update(strains, np.zeros(3))[0] == approx(expected)
    assert steel(values="design").update(strains, np.zeros(3))[0][1:] == approx(their_2004.fyd(500, 1.15))
    assert steel(values="design").traits.strain_limit == approx(their_2004.epsud(their["epsuk"]))
    limit = steel(values="design", code="EC2-2023").traits.strain_limit
    assert limit == approx(their_2023.eps_ud(their["epsuk"], 1.15))


def test_din_table_9_as_printed():
    by_class = [concrete("DIN 1045-1", fck) for fck in CLASSES]
    fctm = [1.6, 1.9, 2.2, 2.6, 2.9, 3.2, 3.5, 3.8, 4.1, 4.2, 4.4, 4.6, 4.8, 5.0, 5.2]
    fctk = [1.1, 1.3, 1.5, 1.8, 2.0, 2.2, 2.5, 2.7, 2.9, 3.0, 3.1, 3.2, 3.4, 3.5, 3.7]
    Ec0m = [25.8, 27.4, 28.8, 30.5, 31.9, 33.3, 34.5, 35.7, 36.8, 37.8, 38.8, 40.6, 42.3, 43.8, 45.2]
    Ecm = [21.8, 23.4, 24.9, 26.7, 28.3, 29.9, 31.4, 32.8, 34.3, 35.7, 37.0, 39.7, 42.3, 43.8, 45.2]
    assert [properties.fct for properties in by_class] == approx(fctm, abs=0.1)
    assert [concrete("DIN", fck, values="characteristic").fct for fck in CLASSES] == approx(fctk, abs=0.1)
    assert [properties.tangent_modulus / 1e3 for properties in by_class] == approx(Ec0m, abs=0.1)
    assert [properties.E / 1e3 for properties in by_class] == approx(Ecm, abs=0.1)
    # Table 25, fbd = 2.25 fctk / (gamma_c gamma_c'), holds the further factor of high-strength concrete.
    fbd = [1.6, 2.0, 2.3, 2.7, 3.0, 3.4, 3.7, 4.0, 4.3, 4.4, 4.5, 4.7, 4.8, 4.9, 4.9]
    fctd = [concrete("DIN", fck, values="design").fct for fck in CLASSES]
    assert 2.25 * np.array(fctd) == approx(fbd, abs=0.1)
    assert din1045_1.fcd(fck=100) == approx(0.85 * 100 / 1.5 * 0.9)


def test_heft_525_as_strohbusch_2010_prints_it():
    table_4_4 = {  # per mille at 70 years, for notional sizes of 100, 500, 1000 and 2000 mm
        (20, 50): [0.68, 0.59, 0.46, 0.29],
        (20, 80): [0.39, 0.35, 0.27, 0.18],
        (30, 50): [0.63, 0.56, 0.43, 0.29],
        (30, 80): [0.38, 0.34, 0.27, 0.19],
        (40, 50): [0.59, 0.53, 0.42, 0.29],
        (40, 80): [0.37, 0.33, 0.27, 0.20],
    }
    end = np.array([25550.0])
    for (fck, humidity), printed in table_4_4.items():
        found = [over_time("DIN", fck, "N", humidity, h0, cured=0)[1](end)[0] for h0 in (100, 500, 1000, 2000)]
        assert -1e3 * np.array(found) == approx(printed, abs=0.01)
    # Section 6.5.1, with 50 % humidity and 200 mm assumed.
    creep, shrinkage, topping = over_time("DIN", 20)
    assert creep_strain(creep, 7.0, 25543) * topping.tangent_modulus == approx(4.2, abs=0.1)
    assert (shrinkage(end)[0], over_time("DIN", 35)[1](end)[0]) == approx((-0.00067, -0.00058), abs=2e-5)
    # Section 4.1.2.
    ratios = [ours.E / ours.tangent_modulus for ours in (concrete("DIN", 16), concrete("DIN", 50))]
    assert ratios == approx([0.85, 0.93], abs=0.005)


def test_sia_262_as_kaufmann_2023_prints_it():
    assert [concrete("SIA 262", fck, values="design").fc for fck in (20, 25, 30, 50)] == [13.5, 16.5, 20, 28]
    assert approx(33600, abs=50) == concrete("SIA 262", 30).E
    steel = read_material({"law": "steel", "class": "B500B", "code": "SIA 262", "values": "design"})
    assert (steel.E, steel.curve.traits.strain_limit) == (205000, 0.045)


def test_aci_209_gives_its_base_values_under_its_standard_conditions():
    """40 % humidity, V/S = 1.5 in, seven days of curing: 2.35 and 780e-6, as far as its rounded factors allow."""
    creep, shrinkage, ours = over_time("ACI 209", 25, humidity=40, h0=76)
    assert creep_strain(creep, 7.0, 1e12) * ours.modulus(7.0) == approx(2.35, rel=0.01)
    assert creep_strain(creep, 7.0, 10 ** (1 / 0.6)) == approx(creep_strain(creep, 7.0, 1e12) / 2)
    assert shrinkage(np.array([3, 42, 1e9])) == approx([0, -390e-6, -780e-6], rel=0.01)
    assert ours.strength_ratio(7.0) == approx(0.70, abs=0.005)


def test_aci_209_against_its_form_in_us_units():
    mix = {"slump": "4 in", "fine_aggregate": "40 %", "air": 8}
    typed = {"creep": mix, "shrinkage": mix | {"cement_content": 700 * 0.5933}}  # 700 lb/yd³
    creep, shrinkage, ours = over_time("ACI 209", 25, humidity=70, h0=8 * 25.4, cured=14, **typed)
    phi = 2.35 * 1.25 * 28**-0.118 * (1.27 - 0.67 * 0.7) * 2 / 3 * (1 + 1.13 * np.exp(-0.54 * 4))
    phi *= (0.82 + 0.067 * 4) * (0.88 + 0.0024 * 40) * (0.46 + 0.09 * 8)
    assert creep_strain(creep, 28.0, 1e12) * ours.E == approx(phi, rel=2e-3)
    strain = 780e-6 * 0.93 * (1.4 - 1.02 * 0.7) * 1.2 * np.exp(-0.12 * 4) * (0.89 + 0.041 * 4)
    strain *= (0.3 + 0.014 * 40) * (0.75 + 0.00036 * 700) * (0.95 + 0.008 * 8)
    assert -shrinkage(np.array([1e9])) == approx(strain, rel=0.01)
    psi = 6.894757e-3
    assert aci209.Ecm(fcm=4000 * psi) == approx(33 * 145**1.5 * 4000**0.5 * psi, rel=0.005)
