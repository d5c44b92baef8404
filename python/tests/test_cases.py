import dataclasses
import re
import runpy
from pathlib import Path

import meshio
import numpy as np
import pytest
import yaml

import dualcell
from dualcell import Case, CaseError


def test_every_example_converts_without_loss(root):
    for path in (root / "cases").glob("*.yaml"):
        case = Case.from_yaml(path.read_text())
        assert case.to_dict().keys() == yaml.safe_load(path.read_text()).keys()
        assert Case.from_yaml(case.to_yaml()) == case == Case.from_dict(case.to_dict())


def test_every_key_of_the_library_has_a_field(root):
    classes = filter(dataclasses.is_dataclass, vars(dualcell).values())
    fields = {field.name.rstrip("_") for each in classes for field in dataclasses.fields(each)}
    source = "".join(path.read_text() for path in (root / "host").rglob("*.c"))
    lists = re.findall(r"dc_read_keys\([^;()]*DC_NAMES\(([^)]*)\)", source)
    lists += re.findall(r"\.names = \{([^}]*)\}", source)
    keys = set(re.findall(r'"(\w+)"', "".join(lists)))
    assert "epsilon" in keys and keys - fields == set()


def test_the_reference_has_the_docstrings(root):
    page = runpy.run_path(str(root / "python/reference.py"))["page"]()
    cure = "run python/reference.py > docs/reference.md"
    assert page == (root / "docs/reference.md").read_text(), cure


def test_names_stay_names():
    case = Case.from_yaml("Probes: {no: [0, 010], 1: [1e-3, 0]}\nfluxes: {a: {curve: on}}")
    assert case.probes == {"no": [0, "010"], "1": [1e-3, 0]}
    assert case.fluxes["a"] == dualcell.Flux(curve="on")


BOX = (
    "physics: maxwell-ez\ndegree: 1\nmesh: {size: 0.5}\ngeometry: {box: [[0, 0], [1, 1]], "
    "shapes: [{group: NAME, disk: {centre: [0.5, 0.5], radius: 0.2}}]}\n"
)


def sizes(case):
    summary = dualcell.info(case).summary
    return summary["groups"], summary["triangles"], summary["dt_max"]


@pytest.mark.parametrize(
    "text",
    [
        BOX + "time: {end: 1}\t# a tab before a comment\n",
        BOX + "initial: {Ez: x > 0.5 ? 1:0}\n---\n",
        BOX + "time:\nsources: NULL\nprobes: ~\nmaterials: {NAME: ~}\n",
        BOX + "materials: {NAME: {epsilon: {base: +2, drude: {strength: 1, frequency: 1E-1}}}}\n",
        BOX + "time: {check: No}\nconstants: {a: &a 2}\nmaterials: {NAME: {Index: *a}}\n",
        BOX + "unit: µm\nwavelengths: [1.55]\nmaterials: {NAME: silica}\n",
        *(
            (BOX + "materials: {NAME: {epsilon: 4}}\n").replace("NAME", name)
            for name in ("1.10", "1e3", "true", "null", "-0")
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::dualcell.ResultWarning")
def test_a_file_is_read_as_the_library_reads_it(text):
    Path("case.yaml").write_text(text, "utf-16")
    case = Case.read("case.yaml")
    assert sizes(case) == sizes("case.yaml")
    assert Case.from_yaml(case.to_yaml()) == case


def test_a_linked_case_finds_the_mesh_beside_the_link():
    Path("elsewhere").mkdir()
    Path("elsewhere/case.yaml").write_text("mesh: a.geo")
    Path("link.yaml").symlink_to("elsewhere/case.yaml")
    finer = Case.read("link.yaml").changed({"mesh.size": 0.1})
    assert finer.mesh == dualcell.Mesh(str(Path.cwd() / "a.geo"), 0.1)


def test_changed_copy(root):
    ring = Case.read(root / "cases/add-drop.yaml")
    wider = ring.changed({"geometry.shapes.0.ring.width": 0.5, "unit": None}, degree=3)
    assert (wider.geometry.shapes[0].ring.width, wider.unit, wider.degree) == (0.5, None, 3)
    assert (ring.geometry.shapes[0].ring.width, ring.unit) == ("w", "µm")
    for path in "geometry.shapes.9.group", "degre":
        with pytest.raises(CaseError, match=path):
            ring.changed({path: 1})


@pytest.mark.parametrize(
    "text",
    [
        "[1]",
        "a: [",
        "degre: 1",
        "bloch: [3,1, 3,2]",
        "degree: 1\0",
        "degree: 1\ndegree: 2",
        "a: &a [*a]",
    ],
)
def test_bad_yaml(text):
    with pytest.raises(CaseError):
        Case.from_yaml(text)


def test_curved_mesh_from_meshio():
    import gmsh

    gmsh.initialize(interruptible=False)
    gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(2, [1], name="glass")
    gmsh.model.addPhysicalGroup(1, [1], name="rim")
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.5)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(4)
    gmsh.write("disk.msh")
    gmsh.finalize()
    case = Case(
        "maxwell-ez",
        mesh=dualcell.ArrayMesh.from_meshio(meshio.read("disk.msh")),
        materials={"glass": dualcell.Material(epsilon=lambda x, y: 4)},
        boundaries={"default": "pmc", "rim": "pec"},
    )
    found = dualcell.eigs(case, count=1).summary["eigenvalues"]
    assert found == pytest.approx([2.404825557695773**2 / 4], rel=1e-6)


def test_field_data_that_is_not_gmshs():
    data = {"TimeValue": np.array([0.5]), "Frame": np.eye(3), "Note": np.array(["a", "b"])}
    mesh = meshio.Mesh([[0, 0], [1, 0], [0, 1]], [("triangle", [[0, 1, 2]])], field_data=data)
    case = Case("acoustic", mesh=dualcell.ArrayMesh.from_meshio(mesh))
    assert dualcell.info(case).summary["triangles"] == 1


def test_bad_arrays():
    nodes = np.array([[0, 0], [1, 0], [0, 1]])
    for mesh in (
        dualcell.ArrayMesh(nodes.T, [[0, 1, 2]]),
        dualcell.ArrayMesh(nodes, [[0, 1, 3]]),
        dualcell.ArrayMesh(nodes, [[0, 1, 2]], {"a": [True]}),
        dualcell.ArrayMesh(nodes, [[0, 1, 2]], curves={"a": [0, 1]}),
    ):
        with pytest.raises(CaseError):
            dualcell.info(Case("acoustic", mesh=mesh))
