"""The hand methods against values printed in Strohbusch 2010, Herzog 1970 and Hauf 2010."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import fibrebeam
from fibrebeam import Model
from fibrebeam.checks.hand import compare, estimates, hauf, herzog, slenderness
from fibrebeam.checks.hand.beam import Beam
from fibrebeam.checks.hand.effective_modulus import curvature_factors, transformed_at
from fibrebeam.model.model import member_of
from fibrebeam.standards import din1045_1, en1992_2004

TIMELESS = {"ageing": False, "creep": "none", "shrinkage": "none"}


def model_of(length, shape, layers, concrete, steel=None, external=False, **more):
    bars = [
        {"name": f"bars {depth}", "material": "steel", "bars": {"area": area, "depth": depth, "external": external}}
        for area, depth in layers
    ]
    materials = {"concrete": {"law": "concrete", **TIMELESS, **concrete}, "steel": steel or {"law": "steel", "fy": 500}}
    return Model(
        spans=[length], materials=materials, parts=[{"name": "body", "material": "concrete", **shape}, *bars], **more
    )


def rectangle(width, height):
    return {"rectangle": {"width": width, "height": height}}


def sag_by(method, model):
    return next(estimate.sag for estimate in compare(model).spans[0].estimates if estimate.method == method)


@pytest.mark.parametrize(
    ("slab", "sensitive", "printed"),
    [
        (True, False, {6: 26, 8: 23, 10: 21}),
        (True, True, {4: 23, 6: 19, 8: 16, 10: 14}),
        (False, False, {4: 28, 6: 26}),
        (False, True, {4: 16, 6: 15, 8: 14, 10: 13, 12: 13}),
    ],
)
def test_krueger_and_mertzsch_tables(slab, sensitive, printed):
    """Strohbusch, tables 3.4 and 3.5, where they agree with the curves."""
    found = [slenderness.krueger_lambda(length=1e3 * metres, slab=slab, sensitive=sensitive) for metres in printed]
    assert found == approx(list(printed.values()), abs=0.55)


def test_krueger_and_mertzsch_take_the_smaller_of_table_and_curve():
    assert slenderness.krueger_mertzsch(length=12000, alpha=1, fck=20, slab=False) == 19
    assert slenderness.krueger_mertzsch(length=4000, alpha=1, fck=20, slab=True) == 29


def test_basic_ratios():
    """EN 1992-1-1 table 7.4N; DIN 1045-1 table 22; BS 8110-1 tables 3.9 to 3.11."""
    assert [en1992_2004.span_depth_limit(fck=30, rho=rho) for rho in (0.005, 0.015)] == approx([20, 14], abs=0.55)
    assert [slenderness.din_alpha(moments) for moments in (0, -1 / 8, -1 / 6, -0.25)] == approx([1, 0.8, 0.6, 0.6])
    given = {"system": "simple span", "web_share": 1, "steel_stress": 250, "moment_ratio": 1.0}
    assert [slenderness.bs_8110(**given, rho_top=top) / 20 for top in (0, 0.01)] == approx(
        [1.55, 1.55 * 1.25], abs=0.01
    )


def test_strohbuschs_rule():
    """He prints no example; these are (8.2) to (8.6) worked by hand."""
    cases = [(4000, 0.3, 20, 1), (6000, 0.3, 20, 1), (6000, 0.6, 30, 0.8)]
    depths = [
        length / slenderness.strohbusch(length=length, alpha=1, fck=fck, psi_2=psi, steel_share=share)
        for length, psi, fck, share in cases
    ]
    assert depths == approx([133.33, 244.95, 247.85], abs=0.01)


class Slab:
    """The slab of Strohbusch's tables 3.8 and 3.9: 6 m, C20/25, 1 kN/m² of finishes, 3.2 of live load, and phi 2.5."""

    E, L = 24914, 6000

    def __init__(self, d, rho):
        self.d, self.h = d, d + 25
        dead = 0.025 * self.h + 1
        self.lasting, self.rare, ultimate = np.array([dead + 0.96, dead + 3.2, 1.35 * dead + 4.8]) * self.L**2 / 8
        self.required = slenderness.required_steel(
            moment=ultimate, width=1000, d=d, fcd=0.85 * 20 / 1.5, fyd=500 / 1.15
        )[0]
        self.area = rho * 1000 * d if rho else self.required
        lever = herzog.cracked_section(area=self.area, width=1000, d=d, Es=200000, Ec=self.E).lever_arm
        self.stress = self.lasting / (self.area * lever)
        self.flexibility = 5 * self.L**2 / (48 * self.E * 1000 * self.h**3 / 12)

    def use(self, method, limit):
        """The sag over its limit, or the slenderness over that allowed."""
        rho, sensitive, given = self.area / (1000 * self.d), limit == 500, {"length": self.L, "alpha": 1}
        cracking = estimates.mc90_flexural_strength(fctm=0.3 * 20 ** (2 / 3), height=self.h) * 1000 * self.h**2 / 6
        allowed = {
            "DIN": din1045_1.span_depth_limit(**given, sensitive=sensitive),
            "Krüger rule": slenderness.krueger_mertzsch(**given, fck=20, slab=True, sensitive=sensitive),
            "Zilch": slenderness.zilch_donaubauer(**given, fck=20),
            "EN 7.16": en1992_2004.span_depth_limit(
                fck=20, rho=self.required / (1000 * self.d), steel_stress=self.stress
            ),
            "EN short": en1992_2004.tabled_span_depth_limit(rho=rho, steel_stress=self.stress),
            "ÖNORM": slenderness.oenorm(system="simple span", rho=rho, steel_stress=self.stress),
        }
        moments = {
            "SIA I": self.lasting * 3.5,
            "SIA II": self.lasting
            * estimates.sia_cracked_factor(rho=rho, rho_top=0, creep=2.5, height=self.h, d=self.d),
            "Krüger": self.rare
            * estimates.krueger_factor(rho=self.area / (1000 * self.h), moment_ratio=self.rare / cracking),
        }
        return (
            self.L / self.d / allowed[method]
            if method in allowed
            else moments[method] * self.flexibility * limit / self.L
        )


@pytest.mark.parametrize(
    ("method", "rho", "limit", "printed"),
    [
        *[
            ("DIN", None, 250, 170),
            ("DIN", None, 500, 240),
            ("Krüger rule", None, 250, 230),
            ("Krüger rule", None, 500, 320),
        ],
        *[("Zilch", None, 250, 300), ("EN 7.16", None, 250, 210), ("SIA I", None, 250, 180), ("SIA I", None, 500, 250)],
        *[
            ("Krüger", None, 500, 300),
            ("EN short", 0.005, 250, 200),
            ("ÖNORM", 0.005, 250, 200),
            ("SIA I", 0.005, 250, 180),
        ],
        *[
            ("SIA I", 0.005, 500, 250),
            ("SIA II", 0.005, 250, 230),
            ("SIA II", 0.005, 500, 310),
            ("Krüger", 0.005, 250, 240),
        ],
    ],
)
def test_required_depths(method, rho, limit, printed):
    """Printed in whole centimetres."""
    assert brentq(lambda d: Slab(d, rho).use(method, limit) - 1, 150, 400) == approx(printed, abs=10)


def long_term(width, height, layers, creep=0.8 * 2.5):
    """Strohbusch's section method is the effective modulus with 0.8 phi, on the gross concrete."""
    model = model_of(6000, rectangle(width, height), layers, {"class": "C30/37", "E": 28300}, external=True)
    return transformed_at(member_of(model), 3000).crept(creep)


def factors(section, shrinkage):
    return curvature_factors([section], np.zeros(len(section.area)), shrinkage * section.concrete[None])


@pytest.mark.parametrize(
    ("sizes", "printed"),
    [
        ((1000, 240, [(1200, 215)]), [0.964e-6, 3.198e-6]),
        ((300, 600, [(2160, 560)]), [0.724e-6, 1.293e-6]),
        ((300, 600, [(2160, 560), (1080, 40)]), [0.261e-6, 0.807e-6]),
    ],
)
def test_shrinkage_curvatures(sizes, printed):
    """Strohbusch, section 5.2.4."""
    section = long_term(*sizes)
    assert [factors(state, -0.6e-3)[1] for state in (section, section.cracked())] == approx(printed, rel=0.003)


@pytest.mark.parametrize(("layers", "printed"), [([(513, 215)], 2.378e-6), ([(513, 215), (377, 25)], 1.962e-6)])
def test_total_curvatures(layers, printed):
    """Strohbusch, section 5.5.1."""
    assert factors(long_term(1000, 240, layers), -0.5e-3) @ [23.3e6, 1] == approx(printed, rel=0.003)


def test_long_term_stresses():
    """Strohbusch, section 5.5.1."""

    def stresses(section, moment, shrinkage):
        free = shrinkage * section.concrete
        stress = section.modulus * (section.strains(section.modulus * section.area * free, moment)[0] - free)
        return stress[~section.concrete][0], stress[section.depth.argmax()]

    sizes = 1000, 240, [(513, 215)]
    assert stresses(long_term(*sizes, creep=0), 23.3e6, 0)[0] == approx(13, abs=0.5)
    section = long_term(*sizes)
    assert stresses(section, 23.3e6, 0)[0] == approx(36, abs=1)
    assert stresses(section, 0, -0.5e-3)[0] == approx(-88.5, abs=0.5)
    assert stresses(section, 23.3e6, -0.5e-3) == (approx(-52.5, abs=1), approx(2.8, abs=0.06))
    assert stresses(section.cracked(), 23.3e6, -0.5e-3)[0] == approx(228, abs=2)


def test_shrinkage_of_an_end_span():
    """Strohbusch, table 7.1: 0.0313 kappa L² at the middle. The greatest value is 1/27, at a third."""
    beam = Beam(member_of(model_of(6000, rectangle(1000, 200), [], {"class": "C30/37"}, supports=["fixed", "roller"])))
    curvature = 1 + beam.compatible(lambda added: 1 + added, 0.0, 1.0)
    unit_moment = np.minimum(beam.x, 6000 - beam.x) / 2
    assert np.trapezoid(curvature * unit_moment, beam.x)[0] / 6000**2 == approx(0.0313, abs=1e-4)
    assert beam.sags(curvature)[0] / 6000**2 == approx(1 / 27, rel=1e-3)


@pytest.mark.parametrize(
    ("spring", "slender", "ends", "printed"),
    [(6e9, 25, 1, 0.15), (6e9, 25, 2, 0.25), (2.4e9, 25, 1, 0.1), (2.4e9, 30, 1, 0.1), (2.4e9, 30, 2, 0.2)],
)
def test_end_springs(spring, slender, ends, printed):
    """Strohbusch, section 8.4.2, gives rough figures for the gain."""
    concrete = {"class": "C40/50", "code": "DIN 1045-1", "compression": "linear", "tension": "linear"}
    model = model_of(
        5000, rectangle(1000, 5000 / slender + 25), [], concrete, loads=[{"uniform": 5}], probes={"mid": 2500}
    )
    held = [{"kind": "pin", "rotational_spring": spring}, {"kind": "roller", "rotational_spring": spring * (ends - 1)}]
    free, restrained = (
        fibrebeam.run(variant)[0].probes["mid"]["deflection"] for variant in (model, model.replace(supports=held))
    )
    assert 1 - restrained / free == approx(printed, abs=0.03)


def test_double_tee_at_erection():
    """Strohbusch, section 6.5, prints about 15 mm; EN 1992-1-1 with beta = 0.5, worked by hand, gives 15.49."""
    tee = {"tee": {"width": 2250, "height": 650, "web": 440, "flange": 50}}
    loads = [{"uniform": (2250 * 180 + 440 * 600) * 25e-6}]
    model = model_of(10000, tee, [(1608, 600)], {"class": "C35/45", "code": "DIN 1045-1"}, external=True, loads=loads)
    sag = sag_by("EN 1992-1-1 7.4.3", model)
    assert sag == approx(15, abs=2)
    assert sag == approx(15.487, rel=0.01)


SLIDE_RULE = 0.012


def test_herzog_on_franz_and_brenkers_beam():
    bars, bending = {"area": 1080, "width": 200, "d": 365}, (3 * 3000**2 - 4 * 900**2) / 24
    cracking = herzog.cracking_moment(section_modulus=1.271e9 / 182.3, splitting_strength=2.54)
    assert [cracking, cracking / 900] == approx([32.17e6, 35790], rel=SLIDE_RULE)
    assert cracking * bending / (23240 * 1.271e9) == approx(1.1, abs=0.05)
    cracked = herzog.cracked_section(**bars, Es=205900, Ec=25990 / 2)
    yielding = 1080 * 446.2 * cracked.lever_arm
    found = [cracked.depth_ratio, yielding, yielding / 900, cracked.stiffness, yielding * bending / cracked.stiffness]
    assert found == approx([0.488, 147.1e6, 163800, 12.69e12, 11.5], rel=SLIDE_RULE)
    failure = herzog.ultimate_state(**bars, fy=446.2, fc=22.95)
    curvature = 5.37e-3 / (365 - failure.neutral_axis)
    deflection = curvature * 1200 * (900 + 1200 / 4)  # his (21), for two point loads 1200 apart
    found = [failure.steel_stress, failure.moment, failure.moment / 900, curvature, deflection]
    assert found == approx([472.7, 157.9e6, 175500, 2.47e-5, 35.5], rel=SLIDE_RULE)


@pytest.mark.parametrize(("load", "printed"), [(35000, approx(1.1, abs=0.05)), (163000, approx(11.5, rel=SLIDE_RULE))])
def test_herzogs_line_through_the_comparison(load, printed):
    concrete = {"fcm": 22.95, "E": 25990, "fct": 0.9 * 2.54}
    loads = [{"point": load, "at": at} for at in (900, 2100)]
    model = model_of(
        3000, rectangle(200, 400), [(1080, 365)], concrete, {"law": "steel", "E": 205900, "fy": 446.2}, loads=loads
    )
    assert sag_by("Herzog", model) == printed


def test_herzog_on_washa_and_flucks_strips():
    cracked = herzog.cracked_section(area=284, width=305, d=58.7, Es=205900, Ec=19910)
    assert [cracked.depth_ratio, cracked.stiffness] == approx([0.431, 98.16e9], rel=SLIDE_RULE)
    creep, shrinkage = {"kelvin": [{"phi": 4.0, "tau": 50}]}, {"table": [[14, 0], [900, -0.75e-3]]}
    models = [
        model_of(
            5330,
            rectangle(305, 76),
            [(284, 58.7)],
            {"fcm": 20.6, "E": 19910, "compression": "linear", **laws},
            {"law": "elastic", "E": 205900},
            loads=[{"uniform": 0.5168}],
        )
        for laws in ({}, {"creep": creep}, {"creep": creep, "shrinkage": shrinkage})
    ]
    initial, crept, total = (sag_by("Herzog", model) for model in models)
    assert fibrebeam.run(models[0])[0].spans[0].largest_moment == approx(1.844e6, rel=SLIDE_RULE)
    assert [initial, crept, total] == approx([56, 152, 181], rel=SLIDE_RULE)
    assert total - crept == approx(29, abs=0.5)


def test_haufs_deformation_based_width():
    """Table 11.5, from the printed inputs of his worked example."""
    given = {"membrane": 2.46, "uncracked": 4.40, "cracking": 161.6, "ultimate": 1739}
    widths = [hauf.deformation_width(moment=q * 4.5, **given) for q in (33.75, 43.75, 51.25, 58.75, 83.75)]
    assert widths == approx([4.40, 4.31, 4.24, 4.16, 3.91], abs=0.012)


def hauf_example(load, spans=1):
    """Hauf, chapter 11. The channel's sizes, the bars' depths and fy, and Ec are inferred."""
    concrete = {"law": "concrete", "fcm": 35, "fct": 2.5, "E": 30000, **TIMELESS}
    channel = [[-180, 140], [180, 140], [180, 250], [163, 250], [163, 152], [-163, 152], [-163, 250], [-180, 250]]
    parts = [
        {
            "name": "slab",
            "material": "concrete",
            "rectangle": {"width": 5000, "height": 260},
            "effective_width": "Hauf",
        },
        {"name": "channel", "material": "steel", "polygon": {"points": channel}},
        {"name": "plate", "material": "steel", "rectangle": {"width": 560, "height": 10, "top": 250}},
        *(
            {"name": str(depth), "material": "bars", "bars": {"diameter": 10, "spacing": 151, "depth": depth}}
            for depth in (30, 230)
        ),
    ]
    materials = {"concrete": concrete} | {
        name: {"law": "steel", "E": 210000, "fy": fy} for name, fy in (("steel", 355), ("bars", 500))
    }
    return Model(spans=[6000] * spans, materials=materials, parts=parts, loads=[{"uniform": load}])


def test_haufs_uncracked_example():
    """He prints M_cr = 161.6 kNm, b_V0 = 4.40 m and 2.6 mm.

    He keeps the concrete where the steel is, and narrows his widths towards the supports. With the widths of midspan,
    his (8.1) gives b_V0 = 4.485 m.
    """
    model = hauf_example(33.75)
    member = member_of(model)
    section = transformed_at(member, 3000)
    assert hauf.hauf_polygon(member, 3000, section).moment[1] == approx(161.6e6, rel=0.06)
    assert hauf.uncracked_width(section, membrane=2458, bending=4505) == approx(4485, rel=0.003)
    assert sag_by("Hauf's polygon", model) == approx(2.6, rel=0.04)


@pytest.mark.parametrize(
    ("spans", "printed"),
    [
        (1, {"EN 1994-1-1": 15.0, "Hauf's polygon": 7.0, "Hauf's width b_V": 6.84}),
        (2, {"EN 1994-1-1": 10.6, "Hauf's polygon": 5.1}),
    ],
)
def test_haufs_cracked_example(spans, printed):
    """Tables 11.1, 11.2 and 11.5. Inputs are missing and his ultimate moment fits no others, so this is loose."""
    found = {estimate.method: estimate.sag for estimate in compare(hauf_example(58.75, spans)).spans[0].estimates}
    assert found == approx(printed, rel=0.3)
