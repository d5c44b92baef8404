"""Results as arrays, and in files."""

from pathlib import Path

import numpy as np
import pytest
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
)


@pytest.fixture(scope="module")
def result():
    return dualcell.run(DUCT)


def test_shares(result):
    assert result.shares.sel(flux="middle").values == pytest.approx(1, abs=1e-2)


def test_a_shifted_reference_plane(result):
    s = result.s.sel(port_out="süd", port_in="in")
    assert s.values == pytest.approx(np.exp(2j * np.pi * s.frequency.values * 1.1), abs=1e-2)


def test_saved_and_loaded(result):
    result.save("duct.nc")
    loaded = dualcell.load("duct.nc")
    assert loaded.summary == result.summary
    for name in "s", "probes", "fluxes", "shares":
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
