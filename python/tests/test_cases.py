import meshio
import numpy as np
import pytest

import dualcell
from dualcell import Case, CaseError
from dualcell._records import parse_yaml


def test_every_example_converts_without_loss(root):
    for path in (root / "cases").glob("*.yaml"):
        case = Case.from_yaml(path.read_text())
        assert case.to_dict() == parse_yaml(path.read_text(), path.name)
        assert Case.from_yaml(case.to_yaml()) == case == Case.from_dict(case.to_dict())


def test_names_stay_names():
    case = Case.from_yaml("Probes: {no: [0, 010], 1: [1e-3, 0]}\nfluxes: {a: {curve: on}}")
    assert case.probes == {"no": [0, "010"], "1": [1e-3, 0]}
    assert case.fluxes["a"] == dualcell.Flux(curve="on")


def test_changed_copy(root):
    ring = Case.read(root / "cases/add-drop.yaml")
    wider = ring.changed({"geometry.shapes.0.ring.width": 0.5, "unit": None}, degree=3)
    assert (wider.geometry.shapes[0].ring.width, wider.unit, wider.degree) == (0.5, None, 3)
    assert (ring.geometry.shapes[0].ring.width, ring.unit) == ("w", "µm")
    for path in "geometry.shapes.9.group", "degre":
        with pytest.raises(CaseError, match=path):
            ring.changed({path: 1})


@pytest.mark.parametrize("text", ["", "[1]", "a: [", "degree: 1\ndegree: 2", "a: &a [*a]"])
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
