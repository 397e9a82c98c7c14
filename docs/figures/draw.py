"""Draw the figures of theory.md. The curves are computed by fibrebeam.

usage: python docs/figures/draw.py
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import FancyArrowPatch, Rectangle

import fibrebeam
from fibrebeam.elements.springs import SlipSprings
from fibrebeam.materials.curves import Curve
from fibrebeam.materials.registry import read_law_spec
from fibrebeam.output.figures.style import BLUE, GREEN, GREY, INK, LIGHT_GREY, PALE, RED

FOLDER = Path(__file__).parent
BEAM = {
    "materials": {"concrete": {"law": "concrete", "class": "C30/37"}, "rebar": {"law": "steel", "class": "B500B"}},
    "parts": [
        {"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": 500}},
        {"name": "bottom", "material": "rebar", "bars": {"diameter": 20, "count": 3, "depth": 450}},
        {"name": "top", "material": "rebar", "bars": {"diameter": 20, "count": 3, "depth": 50}},
    ],
}


def arrow(ax, start, end, colour, bend=0.0):
    style = {"arrowstyle": "-|>", "mutation_scale": 11, "connectionstyle": f"arc3,rad={bend}"}
    ax.add_patch(FancyArrowPatch(start, end, color=colour, shrinkA=0, shrinkB=0, zorder=5, **style))


def label(ax, x, y, text, colour=INK, ha="center"):
    ax.text(x, y, text, color=colour, ha=ha, va="center")


def sketch(ax, xlim, ylim, title):
    ax.set(xlim=xlim, ylim=ylim, aspect="equal")
    ax.set_title(title, loc="left")
    ax.axis("off")


def two_layers(ax, length):
    """A slab on a girder, from x = 0. The drawing's y runs upward."""
    ax.add_patch(Rectangle((0, 0.45), length, 0.55, color=PALE))
    ax.add_patch(Rectangle((0, -0.9), length, 1.1, color=LIGHT_GREY, alpha=0.7))
    ax.plot([-0.1, length + 0.1], [0, 0], "-.", color=GREY, linewidth=0.8)


def element():
    figure, axes = plt.subplot_mosaic([["u", "e"], ["q", "e"]], figsize=(9, 4.9), width_ratios=[2.3, 1])
    ax = axes["u"]
    sketch(ax, (-1.9, 8.2), (-1.75, 1.3), "Displacements u of a node")
    two_layers(ax, 6)
    label(ax, 3, 0.72, "layer 2")
    label(ax, 3, -0.55, "layer 1")
    for x in (0, 6):
        ax.plot(x + np.linspace(-0.3, 0.3, 9), 0.325 + 0.1 * np.array([1, 1, -1, 1, -1, 1, -1, -1, -1]), color=GREEN)
    label(ax, -0.45, 0.33, "joint spring", GREEN, "right")
    label(ax, -0.2, -0.05, "axis", GREY, "right")
    ax.plot([0, 3, 6], [0, 0, 0], "o", color=INK, markersize=4)
    for x, weight in ((0.35, "L/6"), (3, "4L/6"), (5.55, "L/6")):
        label(ax, x, -1.15, weight)
    label(ax, 3, -1.55, "three stations, and their weights")
    arrow(ax, (6, 0), (6.9, 0), BLUE)
    label(ax, 6.75, 0.3, "$u_1, u_2$", BLUE)
    arrow(ax, (6, 0), (6, -1.5), BLUE)
    label(ax, 6.3, -1.4, "$w$", BLUE)
    arrow(ax, (7.55, 0.55), (7.55, -0.3), BLUE, bend=-0.6)
    label(ax, 8.05, 0.12, r"$\theta$", BLUE)

    ax = axes["q"]
    sketch(ax, (-1.9, 8.2), (-1.3, 1.95), "Forces q of an element, all positive")
    two_layers(ax, 6)
    for x in np.linspace(0.2, 5.8, 9):
        arrow(ax, (x, 1.55), (x, 1.0), GREY)
    label(ax, 3, 1.78, "span load p", GREY)
    for start, end in ((0, -0.8), (6, 6.8)):
        arrow(ax, (start, 0), (end, 0), RED)
        label(ax, 0.65 if start == 0 else 5.35, -0.3, "$N_1, N_2$", RED)
    arrow(ax, (-0.85, -0.7), (-0.85, 0.9), RED, bend=-0.5)
    arrow(ax, (6.85, -0.7), (6.85, 0.9), RED, bend=0.5)
    label(ax, -1.2, -1.0, r"$M_\mathrm{start}$", RED)
    label(ax, 7.2, -1.0, r"$M_\mathrm{end}$", RED)
    arrow(ax, (2.4, -1.15), (3.4, -1.15), INK)
    label(ax, 3.6, -1.15, "$x$")

    ax = axes["e"]
    sketch(ax, (-1.5, 1.6), (-2.4, 2.4), "Strains e of a section")
    for top, bottom, at_axis, name in ((1.9, 0.7, 0.75, r"$\varepsilon_2$"), (0.7, -1.7, 0.25, r"$\varepsilon_1$")):
        heights = np.array([top, bottom])
        ax.fill_betweenx(heights, 0, at_axis - 0.62 * heights, color=PALE, edgecolor=BLUE)
        ax.plot([at_axis - 0.62 * bottom, at_axis], [bottom, 0], ":", color=BLUE)
        ax.plot(at_axis, 0, "o", color=BLUE, markersize=4)
        label(ax, at_axis + 0.17, 0.17, name, BLUE)
    ax.plot([0, 0], [-1.9, 2.1], color=INK, linewidth=0.8)
    ax.plot([-1.3, 1.4], [0, 0], "-.", color=GREY, linewidth=0.8)
    arrow(ax, (-1.1, 0), (-1.1, -0.8), INK)
    label(ax, -1.1, -1.0, "$z$")
    label(ax, 0.1, -2.2, r"$\varepsilon = \varepsilon_l + \kappa z$, tension to the right")
    return figure


def two_states():
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.1), width_ratios=[1.15, 1])
    sketch(left, (-0.2, 6.2), (-2.3, 1.5), "A cracked length, and what stands for it")
    for y in (0.2, -1.6):
        left.add_patch(Rectangle((0, y), 6, 1.1, color=PALE))
        left.plot([0, 6], [y + 0.15] * 2, color=RED)
    for x in np.arange(0.6, 6, 1.2):
        left.plot(x + np.array([0, 0.06, -0.05, 0.03]), [0.2, 0.45, 0.7, 0.95], color=INK)
    left.add_patch(Rectangle((2.2, -1.6), 3.8, 0.75, facecolor="white", edgecolor=GREY, hatch="|||", linewidth=0))
    label(left, 1.1, -0.95, "I: uncracked")
    label(left, 4.1, -0.67, "II: at a crack")
    label(left, 1.1, -1.9, r"$1 - \zeta$")
    label(left, 4.1, -1.9, r"$\zeta$")

    section = fibrebeam.Section(BEAM)
    curve = section.moment_curvature(points=400)
    moment = curve.moment / 1e6
    uncracked = curve.moment / section.properties().uncracked.bending_stiffness
    right.plot(1e6 * uncracked, moment, "--", color=GREY, label="I")
    right.plot(1e6 * curve.curvature, moment, ":", color=RED, label="II")
    right.plot(1e6 * curve.mean_curvature, moment, color=BLUE, label=r"I + $\zeta$ (II − I)")
    right.set(xlim=(0, 10), ylim=(0, 220), xlabel="curvature (1/km)", ylabel="moment (kNm)")
    right.set_title("300 × 500 mm, 3 Ø20 at each face", loc="left")
    right.legend(frameon=False, loc="lower right")
    return figure


def creep():
    concrete = {"law": "concrete", "class": "C30/37", "shrinkage": "none", "tension": "linear"}
    prism = {
        "spans": [3000],
        "materials": {"concrete": concrete},
        "parts": BEAM["parts"][:1],
        "stages": [{"name": "on", "day": 28}, {"name": "off", "day": 400}, {"name": "end", "day": 800}],
        "loads": [{"uniform": 50, "until": "off"}],
    }
    history = fibrebeam.run(prism).history
    figure, ax = plt.subplots(figsize=(6.2, 2.9))
    ax.plot(history.days, history.deflection_at(1500), "o-", color=BLUE, markersize=4)
    ax.set(xlim=(0, 820), ylim=(0, None), xlabel="day", ylabel="deflection (mm)")
    ax.set_title("Loaded on day 28 and unloaded on day 400; each dot ends a step", loc="left")
    return figure


def joint():
    table = [[0.3, 5e4], [1.5, 8.5e4], [4, 1e5], [8, 1.02e5]]
    springs = SlipSprings("studs", Curve(read_law_spec("connector", {"table": table})), 1)
    turns = [0, 2.5, 1.95, 4.5, 2.8]
    slips = np.interp(np.linspace(0, len(turns) - 1, 800), np.arange(len(turns)), turns)
    forces = []
    for slip in slips:
        trial = springs.update(springs.begin(0, 0), np.array([slip]))
        springs.commit(trial)
        forces.append(trial.force[0] / 1e3)
    figure, ax = plt.subplots(figsize=(6.2, 2.9))
    reach = np.linspace(0, 6, 200)
    for sign in (1, -1):
        ax.plot(sign * reach, sign * springs.envelope(reach)[0] / 1e3, "--", color=GREY, linewidth=1)
    ax.plot(slips, forces, color=BLUE)
    ax.axhline(0, color=LIGHT_GREY, linewidth=0.8)
    ax.set(xlim=(-3, 6), xlabel="slip (mm)", ylabel="force (kN)")
    ax.set_title("A connector on its law (dashed), unloaded, reloaded and reversed", loc="left")
    return figure


def path():
    stages = [{"name": "test", "day": 28, "to_failure": True}]
    failure = fibrebeam.run(BEAM | {"spans": [6000, 6000], "stages": stages, "loads": [{"uniform": 1}]}).failure
    figure, ax = plt.subplots(figsize=(6.2, 3.1))
    ax.plot(failure.deflection, failure.load_factor, "o-", color=BLUE, markersize=3)
    shown = {}
    for event in failure.events:
        shown.setdefault(round(event.load_factor), []).append(event)
    for events in shown.values():
        place = (events[0].deflection, events[0].load_factor)
        last = events[-1] is failure.events[-1]
        words = ", ".join(dict.fromkeys(event.kind for event in events))
        ax.plot(*place, "D", color=RED, markersize=4)
        offset = (0, -15) if last else (7, -10)
        ax.annotate(words, place, offset, textcoords="offset points", color=RED, ha="right" if last else "left")
    ax.set(xlim=(0, None), ylim=(0, None), xlabel="deflection (mm)", ylabel="load (kN/m)")
    ax.set_title("Two spans of 6 m, 300 × 500 mm with 3 Ø20 at each face; each dot ends a step", loc="left")
    return figure


if __name__ == "__main__":
    plt.rcParams.update({"font.size": 9, "axes.titlesize": 10, "axes.spines.top": False, "axes.spines.right": False})
    for draw in (element, two_states, creep, joint, path):
        draw().savefig(FOLDER / f"{draw.__name__.replace('_', '-')}.png", dpi=120, bbox_inches="tight")
