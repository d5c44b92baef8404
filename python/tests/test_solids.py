"""Cases in three dimensions, on the smallest boxes."""

import dataclasses
from typing import Any

import numpy as np
import pytest

import dualcell as dc

SIDES = 1, 0.8, 0.6
BOX = dc.Case(
    physics="maxwell",
    degree=3,
    geometry=dc.Geometry(box=[(0, 0, 0), SIDES]),
    mesh=dc.Mesh(size=0.5, z_size=0.3, z_degree=3),
    time=dc.Time(end=0.1),
)


def test_shapes_with_heights_survive_a_file() -> None:
    shapes = [dc.Slab((-9, 0.2), group="a"), dc.Disk((0.5, 0.4), 0.2, hole="b", z=(0.2, 0.4))]
    case = dataclasses.replace(
        BOX,
        geometry=dc.Geometry(box=[(0, 0, 0), SIDES], shapes=shapes),
        materials={"a": dc.Material(epsilon=2)},
        sources=[dc.Source("Ex", "pulse", plane={"z": 0.5})],
        frequencies=[0.3, 0.5],
        output=dc.Output(slices=[{"x": 0.5}]),
    )
    again = dc.Case.from_yaml(case.to_yaml())
    assert again.to_dict() == case.to_dict()
    assert dc.info(again).summary["heights"] == pytest.approx([0, 0.2, 0.4, 0.5, 0.6])
    pytest.importorskip("matplotlib")
    assert "block" in again.plot().get_legend_handles_labels()[1]


def test_bad_heights_are_refused_where_they_are_made() -> None:
    with pytest.raises(dc.CaseError, match="lowest and the highest z"):
        dc.Slab(group="a")
    with pytest.raises(dc.CaseError, match="group, hole"):
        dc.Disk((0, 0), 1, z=(0, 1))
    with pytest.raises(dc.CaseError, match="enclose a volume"):
        dc.Geometry(box=[(0, 0, 0), (1, 1)])


def test_functions_probes_and_samples_of_sound() -> None:
    omega = np.pi * np.hypot(1, 1 / 0.6)

    def pressure(x: Any, _: Any, z: Any, t: float = 0) -> Any:
        return np.cos(np.pi * x) * np.cos(np.pi * z / 0.6) * np.cos(omega * t)

    case = BOX.changed(physics="acoustic", probes={"ear": (0.2, 0.3, 0.1)})
    result = dc.run(case.changed(initial={"p": pressure}, exact={"p": pressure}))
    assert result.summary["error"]["p"] < 1e-2
    ear = result.probes.sel(probe="ear", component="vz")
    rising = np.pi / (0.6 * omega) * np.cos(0.2 * np.pi) * 0.5 * np.sin(omega * ear.t)
    assert abs(ear - rising).max() < 1e-2
    assert result.at([0.2, 0.3, 0.1]).sel(component="vz").item() == pytest.approx(
        ear.values[-1], 1e-3
    )
    volume = result.grid([0.1, 0.3], [0.1, 0.2, 0.7], np.linspace(0.05, 0.55, 4))
    assert volume.sizes == {"z": 4, "y": 3, "x": 2, "component": 4}
    assert abs(volume.sel(component="p") - pressure(volume.x, 0, volume.z, 0.1)).max() < 2e-2
    assert result.grid([0.1, 0.3], 0.2, volume.z).equals(volume.sel(y=0.2))
    with pytest.raises(dc.CaseError, match=r"\[point, 3\]"):
        result.field([(0.1, 0.1)] * 3)


def test_modes_of_an_extruded_mesh() -> None:
    nodes = [(0, 0), (1, 0), (1, 0.8), (0, 0.8), (0.5, 0.4)]
    triangles = [(k, (k + 1) % 4, 4) for k in range(4)]
    mesh = dc.ArrayMesh(nodes, triangles, z=(0, 0.6), z_size=0.6, z_degree=3)
    result = dc.eigs(dc.Case(physics="maxwell", degree=3, mesh=mesh), 1)
    assert result.summary["eigenvalues"] == pytest.approx([25.2908613], rel=1e-3)
    e = result.fields.sel(mode=0, component="Ez")
    assert e.dims == ("z", "y", "x")
    assert abs(abs(e) / abs(e).max() - np.sin(np.pi * e.x) * np.sin(np.pi * e.y / 0.8)).max() < 2e-2
    assert np.isnan(result.mode_grid(0.5, 0.4, 0.7)).all()
    with pytest.raises(dc.CaseError, match=r"\[point, 3\]"):
        result.mode_grid([0.5], [0.4])
    pytest.importorskip("matplotlib")
    assert "Ez" in result.plot("fields").get_title()
    assert result.plot(result.mode_grid(e.x, 0.4, e.z).sel(mode=0)).get_ylabel() == "z"


def test_maps_and_orders_of_a_plane_wave() -> None:
    case = BOX.changed(
        {"mesh.size": 1, "mesh.z_size": None, "mesh.z_degree": None},
        degree=2,
        time=None,
        accuracy=0.03,
        frequencies=[0.1, 0.5],
        boundaries={"default": "periodic"},
        scattering=dc.Scattering("+z", polarisation="y"),
        maps=dc.Maps([0.4]),
    )
    result = dc.run(case)
    e = result.maps.sel(frequency=0.4, component="Ey")
    assert [e.z[0], e.z[-1], e.x[-1]] == pytest.approx([0, 0.6, 1])
    assert abs(e - np.exp(0.8j * np.pi * e.z)).max() < 0.03
    passed = result.orders.sel(side="transmitted", m=0, n=0)
    assert abs(passed - [[1], [0]]).max() < 0.03
    pytest.importorskip("scipy")
    result.save("cell.nc")
    assert dc.load("cell.nc").maps.equals(result.maps)
