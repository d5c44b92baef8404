"""Results as arrays, and in files."""

from pathlib import Path

import numpy as np
import pytest
import shapely
import xarray as xr

import dualcell

DUCT = dualcell.Case(
    "acoustic",
    frequencies=dualcell.Range(0.8, 1.2, 5),
    accuracy=1e-2,
    geometry=dualcell.Geometry([(0, 0), (2, 0.3)], shapes=[]),
    boundaries={"default": "hard", "left": "pml", "right": "pml"},
    ports={
        "in": dualcell.Port("+x", [(0.3, 0), (0.3, 0.3)]),
        "süd": dualcell.Port("-x", [(1.7, 0), (1.7, 0.3)], shift=0.3),
    },
    fluxes={"middle": dualcell.Flux("+x", line=[(1, 0), (1, 0.3)])},
    probes={"p": (1.2, 0.1)},
    maps=dualcell.Maps(frequencies=[0.9, 1.1]),
)


@pytest.fixture(scope="module")
def result():
    return dualcell.run(DUCT)


def test_shares(result):
    assert result.shares.sel(flux="middle").values == pytest.approx(1, abs=1e-2)


def test_a_shifted_reference_plane(result):
    s = result.s.sel(port_out="süd", port_in="in")
    assert s.values == pytest.approx(np.exp(2j * np.pi * s.frequency.values * 1.1), abs=1e-2)


def test_maps_hold_the_launched_wave(result):
    beyond = result.maps.sel(component="p", x=slice(0.4, None))
    exact = np.exp(2j * np.pi * beyond.frequency * (beyond.x - 0.3))
    ratios = (beyond / exact).values.ravel()
    assert ratios == pytest.approx(abs(ratios[0]), rel=2e-2)
    power = 0.3 * (beyond * result.maps.sel(component="vx").conj()).real
    assert power.values == pytest.approx(1, abs=3e-2)
    assert result.plot("maps").collections


def test_maps_are_nan_in_a_hole():
    post = dualcell.Disk((1.4, 0.15), 0.05, hole="post")
    with dualcell.Simulation(DUCT.changed({"geometry.shapes": [post]})) as simulation:
        with pytest.raises(dualcell.CaseError, match="no maps yet"):
            simulation.maps_at([1, 0.1])
        simulation.run()
        values = simulation.maps_at([(1.4, 0.15), (2.1, 0.15), (1.4, 0.25)])
    assert np.isnan(values[:, :2]).all() and np.isfinite(values[:, 2]).all()


def test_a_case_is_drawn_in_its_own_coordinates():
    rod = dualcell.Disk((1.4, 0.15), 0.1, group="$rod^$")
    ax = DUCT.changed({"geometry.shapes": [rod], "materials": {rod.group: {"density": 2}}}).plot()
    ax.figure.savefig("duct.png")
    drawn = {artist.get_label(): artist for artist in (*ax.collections, *ax.lines)}
    areas = [shapely.Polygon(path.vertices).area for path in drawn[rod.group].get_paths()]
    assert sum(areas) == pytest.approx(np.pi * 0.1**2, rel=0.03)
    assert np.nanmean(drawn["sources"].get_xdata()) == pytest.approx(0.3)
    assert {text.get_text() for text in ax.texts} == {"in", "süd", "middle", "p"}
    assert "PML" in drawn and ax.get_xlim()[0] < 0 and ax.get_ylim() == pytest.approx((0, 0.3))


def test_saved_and_loaded(result):
    result.save("duct.nc")
    loaded = dualcell.load("duct.nc")
    assert loaded.summary == result.summary
    for name in "s", "probes", "fluxes", "shares", "maps":
        xr.testing.assert_identical(getattr(loaded, name), getattr(result, name))
    with pytest.raises(LookupError, match="loaded"):
        loaded.at([1, 0.1])
    others = xr.load_dataset("duct.nc").s.sel(s_port_out="süd", s_port_in="in")
    assert others.isel(part=1).values.tolist() == result.summary["s"]["süd,in"]["im"]
    whole = Path("duct.nc").read_bytes()
    for data in b"", b"wl,n,k\n", whole[:100], whole[:-8]:
        Path("duct.nc").write_bytes(data)
        with pytest.raises(dualcell.CaseError, match="no whole result"):
            dualcell.load("duct.nc")
