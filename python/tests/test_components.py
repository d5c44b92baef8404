"""gdsfactory in and SAX out, with the real packages. Where one is absent, its tests are skipped."""

import runpy
import sys

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

import dualcell

pytestmark = pytest.mark.filterwarnings("error::dualcell.ResultWarning")
WL = np.array([1.503, 1.55, 1.587])


def slab_index(wl, core=2.85, cladding=1.444, width=0.5):
    def mismatch(n):
        inside, outside = np.sqrt(core**2 - n**2), np.sqrt(n**2 - cladding**2)
        return np.pi * width * inside / wl - np.arctan(outside / inside * (core / cladding) ** 2)

    return brentq(mismatch, cladding + 1e-9, core - 1e-9)


def test_guides_in_a_circuit(gdsfactory):
    sax = pytest.importorskip("sax")
    materials = {"core": dualcell.Material(index=2.85)}
    case = dualcell.from_gdsfactory(
        gdsfactory.components.straight(2),
        wavelengths=dualcell.Range(1.5, 1.6, 11),
        materials=materials,
        accuracy=0.01,
    )
    result = dualcell.run(case)
    netlist = {
        "instances": {"a": "guide", "b": "guide"},
        "connections": {"a,o2": "b,o1"},
        "ports": {"start": "a,o1", "end": "b,o2"},
    }
    circuit, _ = sax.circuit(netlist, {"guide": result.sax})
    exact = [np.exp(2j * np.pi * slab_index(wl) * 4 / wl) for wl in WL]
    assert np.array(circuit(wl=WL)["start", "end"]) == pytest.approx(exact, abs=0.02)
    assert result.sax()["o1", "o2"] == pytest.approx(result.s.sel(port_in="o1", port_out="o2").data)
    with pytest.raises(dualcell.CaseError, match="from 1.5 to 1.6"):
        result.sax(1.3)


def test_ports_and_their_guides(gdsfactory):
    splitter = gdsfactory.components.mmi1x2()
    case = dualcell.from_gdsfactory(splitter, "WG", margin=1)
    assert case.geometry.box == [[-11, -2.25], [16.5, 2.25]]
    assert case.ports["o1"] == dualcell.Port(0, [[-10.4, 1.05], [-10.4, -1.05]], shift=0.4)
    assert case.ports["o2"] == dualcell.Port(180, [[15.9, 0], [15.9, 1.675]], shift=0.4)
    (shape,) = case.geometry.shapes
    inside = shapely.Polygon(shape.polygon) & shapely.box(*np.ravel(case.geometry.box))
    assert inside.area == pytest.approx(splitter.area("WG") + 3 * 0.5)


def test_the_example_of_a_splitter_with_tapers(gdsfactory, root, monkeypatch):
    pytest.importorskip("sax")
    monkeypatch.setattr(sys, "argv", ["mmi_circuit", "small"])
    power = runpy.run_path(str(root / "examples/python/mmi_circuit.py"))["power"]
    assert power.min() < 0.01 and 0.9 < power.max() < 1.03


def test_a_slanted_port(gdsfactory):
    bend = gdsfactory.components.bend_euler_all_angle(radius=5, angle=30)
    case = dualcell.from_gdsfactory(bend, accuracy=0.03, wavelengths=[1.55], excite="o1")
    assert len(case.geometry.shapes) == 1
    assert abs(dualcell.run(case).s.sel(port_out="o2").item()) == pytest.approx(1, abs=0.03)


def test_refusals(gdsfactory):
    with pytest.raises(dualcell.CaseError, match=r"no ports on the layer \(3, 0\).*\(1, 0\)"):
        dualcell.from_gdsfactory(gdsfactory.components.straight(), (3, 0))
    with pytest.raises(dualcell.CaseError, match="no optical ports"):
        dualcell.from_gdsfactory(gdsfactory.components.circle())
    blocked = gdsfactory.components.straight().copy()
    blocked.add_polygon([(12, -1), (13, -1), (13, 1)], layer="WG")
    with pytest.raises(dualcell.CaseError, match="'o2' would run into"):
        dualcell.from_gdsfactory(blocked)


def test_a_layer_stack_makes_the_case_solid(gdsfactory):
    stack = gdsfactory.get_active_pdk().get_layer_stack()
    rib = gdsfactory.components.straight(2, cross_section="rib")
    case = dualcell.from_gdsfactory(rib, layer_stack=stack, margin=1)
    assert case.physics == "maxwell"
    assert case.materials == {"sio2": "silica", "si": "silicon"}
    assert np.ravel(case.geometry.box) == pytest.approx([-1, -1.25, -1, 3, 1.25, 1.22])
    silicon = {s.z[1]: shapely.Polygon(s.polygon) for s in case.geometry.shapes if s.group == "si"}
    for x in -1, 1, 3:
        cut = shapely.LineString([(x, -1.25), (x, 1.25)])
        widths = {z: area.intersection(cut).length for z, area in silicon.items()}
        assert widths == pytest.approx({0.22: 0.5, 0.09: 2.5})
    heights = dualcell.info(case.changed(ports=None, excite=None, accuracy=0.03)).summary["heights"]
    assert {0, 0.09, 0.22} <= set(heights)
    heater = gdsfactory.components.straight_heater_metal(length=40)
    with pytest.raises(dualcell.CaseError, match="is not known: add it"):
        dualcell.from_gdsfactory(heater, layer_stack=stack)
