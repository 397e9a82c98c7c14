"""Sections from Gmsh meshes. Gmsh 4.15 wrote examples/plank.msh and meshes/; meshio writes the others here."""

import shutil
from pathlib import Path

import meshio
import numpy as np
import pytest

import fibrebeam
from fibrebeam import ModelError, plots
from fibrebeam.model.schema.meshed import Meshed
from fibrebeam.output.figures import style

PLANK = Path(__file__).parents[1] / "examples" / "plank.msh"
TEES = sorted((Path(__file__).parent / "meshes").glob("*.msh"))


def write(path, points, cells, tags, names, plane=(0, 1)):
    placed = np.zeros((len(points), 3))
    placed[:, plane] = points
    data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    names = {name: np.array([tag, 2]) for name, tag in names.items()}
    meshio.Mesh(placed, cells, cell_data=data, field_data=names).write(path, "gmsh22", binary=False)
    return str(path)


def rectangle(path, scale=1.0, plane=(0, 1)):
    """300 by 500, off the origin: the lower 400 in two triangles of either sense, the upper 100 in a quadrilateral."""
    points = (np.array([[0, 0], [300, 0], [300, 400], [0, 400], [300, 500], [0, 500]]) + np.array([70, -30])) * scale
    cells = [("triangle", [[0, 1, 2], [0, 3, 2]]), ("quad", [[3, 2, 4, 5]])]
    return write(path, points, cells, [[1, 1], [2]], {"web": 1, "cap": 2}, plane)


def beam(*shapes):
    parts = [{"name": f"part {count}", "material": "concrete", **shape} for count, shape in enumerate(shapes)]
    return fibrebeam.Model(
        spans=[6000],
        materials={"concrete": {"law": "concrete", "class": "C30/37"}, "rebar": {"law": "steel", "class": "B500B"}},
        parts=[*parts, {"name": "bars", "material": "rebar", "bars": {"diameter": 20, "count": 4, "depth": 450}}],
        stages=[{"name": "loaded", "day": 28}, {"name": "later", "day": 1000}],
        loads=[{"self_weight": True}, {"uniform": 20}],
    )


def test_a_meshed_rectangle_gives_the_rectangles_answer(tmp_path):
    """Cracked, and after creep and shrinkage, which depend on the perimeter too."""
    file = rectangle(tmp_path / "section.msh", 1e-3)
    expected = fibrebeam.run(beam({"rectangle": {"width": 300, "height": 500}}))[-1]
    whole = fibrebeam.run(beam({"mesh": {"file": file, "unit": "m"}}))[-1]
    groups = fibrebeam.run(beam(*({"mesh": {"file": file, "unit": "m", "group": group}} for group in ("cap", 1))))[-1]
    assert expected.cracked.any()
    assert whole.deflection == pytest.approx(expected.deflection, rel=1e-9)
    assert groups.deflection == pytest.approx(expected.deflection, rel=1e-3)  # the cut moves some fibres


@pytest.mark.parametrize("plane", [(0, 1), (1, 2), (0, 2)])
def test_up_in_the_mesh_is_up_in_the_section(tmp_path, plane):
    file = rectangle(tmp_path / "section.msh", 0.1, plane)
    assert Meshed(file=file, group="cap", unit="cm").outline().bounds == (-150, 0, 150, 100)
    assert Meshed(file=file, group="web", unit="cm", top=-20).outline().bounds == (-150, 80, 150, 480)


def test_gmshs_own_file_with_a_round_core():
    plank, topping = (Meshed(file=str(PLANK), group=group, unit="m").outline() for group in ("plank", "topping"))
    assert (plank.bounds, topping.bounds) == ((-300, 60, 300, 260), (-300, 0, 300, 60))
    assert 600 * 200 - plank.area == pytest.approx(np.pi * 60**2, rel=0.005)  # straight edges would lose 13 %
    assert Meshed(file=str(PLANK), unit="m").outline().exterior.length == pytest.approx(2 * (600 + 260))


def test_a_curved_edge_is_a_parabola_even_if_its_cell_is_in_two_groups(tmp_path):
    """A parabolic segment has two thirds of its rectangle (Archimedes)."""
    points = [[0, 0], [100, 0], [0, 100], [50, -30], [50, 50], [0, 50]]
    file = write(tmp_path / "cell.msh", points, [("triangle6", [range(6)] * 2)], [[1, 2]], {})
    assert Meshed(file=file).outline().area == pytest.approx(5000 + 2 / 3 * 100 * 30, rel=2e-3)


@pytest.mark.parametrize("path", TEES, ids=lambda path: path.stem)
def test_each_format_has_each_surface_in_all_its_groups(path):
    flange = 1000 * 100
    web = 300 * 400 + 2 / 3 * 300 * 30
    areas = [Meshed(file=str(path), group=group).outline().area for group in (None, "all", "Steg außen", 2, 7, "7")]
    assert areas == pytest.approx([flange + web, flange + web, web, web, flange, flange], rel=3e-4)


@pytest.mark.parametrize("version", ["2.2", "4.0", "4.1"])
@pytest.mark.parametrize("binary", [False, True])
def test_a_mesh_of_another_program_with_no_groups(tmp_path, version, binary):
    file = str(tmp_path / "cell.msh")
    mesh = meshio.Mesh([[0.0, 0, 0], [100, 0, 0], [0, 60, 0]], [("triangle", np.array([[0, 1, 2]], dtype="i4"))])
    meshio.gmsh.write(file, mesh, version, binary=binary)
    assert Meshed(file=file).outline().area == 3000
    with pytest.raises(ModelError, match="no cell of the mesh is in a physical surface"):
        Meshed(file=file, group=1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_mesh_saved_again_by_an_editor(tmp_path, encoding):
    text = TEES[0].with_name("4.0-parametric.msh").read_text(encoding="utf-8")
    (tmp_path / "tee.msh").write_text(text, encoding=encoding, newline="\r\n")
    assert Meshed(file=str(tmp_path / "tee.msh"), group="Steg außen").outline().bounds == (-150, 100, 150, 530)


@pytest.mark.parametrize(
    ("change", "keys", "told"),
    [
        (None, {"group": "plnk", "unit": "m"}, r"mesh\.group.*did you mean 'plank'"),
        (None, {}, r"mesh\.unit.*0\.6 mm across"),
        (None, {"file": "missing.msh"}, "cannot be read"),
        (lambda data: data.replace(b"4.1 0 8", b"3 0 8"), {}, "of version 3; export"),
        (lambda data: b"", {}, "not a whole Gmsh mesh"),
        (lambda data: b"Point(1) = {0, 0, 0};", {}, "not a whole Gmsh mesh"),
        (lambda data: data[: len(data) // 2], {}, "not a whole Gmsh mesh"),
        (lambda data: data[: data.index(b"$EndElements") - 3], {"unit": "m"}, "not a whole Gmsh mesh"),
    ],
)
def test_bad_meshes_are_refused_in_silence(tmp_path, capfd, change, keys, told):
    (tmp_path / "changed.msh").write_bytes((change or bytes)(PLANK.read_bytes()))
    with pytest.raises(ModelError, match=told):
        beam({"mesh": {"file": str(tmp_path / "changed.msh"), **keys}})
    assert capfd.readouterr() == ("", "")


def test_a_solid_is_no_section(tmp_path):
    file = write(tmp_path / "solid.msh", [[0, 0], [9, 0], [0, 9], [9, 9]], [("tetra", [range(4)])], [[1]], {})
    with pytest.raises(ModelError, match="mesh its surfaces in 2D"):
        Meshed(file=file)


def test_a_changed_file_is_read_again(tmp_path):
    areas = [Meshed(file=rectangle(tmp_path / "section.msh", scale)).outline().area for scale in (1, 0.5)]
    assert areas == [150000, 37500]


def test_a_saved_result_keeps_the_outline_that_was_analysed(tmp_path):
    file = rectangle(tmp_path / "section.msh")
    result = fibrebeam.run(beam({"mesh": {"file": file}}))
    with pytest.raises(ModelError, match="is an input"):
        result.save(file)
    result.save(tmp_path / "saved.json")
    for spoil in (lambda: shutil.copy(PLANK, file), Path(file).unlink):
        spoil()
        ax = plots.section(fibrebeam.load_result(tmp_path / "saved.json"), ax=style.new_figure().subplots())
        assert ax.patches[0].get_path().get_extents().extents.tolist() == [-150, 0, 150, 500]
