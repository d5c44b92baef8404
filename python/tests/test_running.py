import json
import os
import runpy
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from math import cos, pi, sqrt
from pathlib import Path

import numpy as np
import pytest

import dualcell

SQUARE = dualcell.ArrayMesh([[0, 0], [1, 0], [1, 1], [0, 1]], [[0, 1, 2], [0, 2, 3]])
DRUM = {
    "physics": "maxwell-hz",
    "mesh": SQUARE,
    "initial": {"Hz": lambda x, y: cos(pi * x)},
    "time": {"end": 1},
    "probes": {"a": [0.1, 0.5]},
}


def test_the_numbers_of_the_command_line(root):
    case = dualcell.Case.read(root / "cases/slab.yaml")
    words = [os.environ["DUALCELL_PROGRAM"], "run", root / "cases/slab.yaml", "--json"]
    result = dualcell.run(case, threads=2)
    assert not list(Path().iterdir())
    expected = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    assert result.summary["fluxes"] == expected["fluxes"]
    assert result.fluxes.sel(flux="behind").values.tolist() == expected["fluxes"]["behind"]["power"]
    assert result.plot("fluxes").lines


def test_stepping_by_hand():
    with dualcell.Simulation(DRUM) as simulation:
        simulation.step(20)
        exact = cos(0.1 * pi) * cos(pi * simulation.time)
        assert simulation.field([[0.1, 0.5]])[0, 0] == pytest.approx(exact, abs=2e-3)
        assert simulation.energy() == pytest.approx(0.25, rel=1e-3)
        result = simulation.result()
        assert result.probes.sel(probe="a", component="Hz")[-1] == pytest.approx(exact, abs=2e-3)
        grid = result.grid([0.1, 0.2, 0.3], [0.4, 0.5])
        assert grid.sel(x=0.1, y=0.5).values.tolist() == result.at([0.1, 0.5])[0].values.tolist()
        assert result.plot(grid).collections and result.plot("probes").lines
    with pytest.raises(ValueError, match="closed"):
        simulation.step()


def test_errors_and_warnings():
    with pytest.raises(dualcell.CaseError, match="degree"):
        dualcell.run(DRUM | {"degree": 99})
    with pytest.raises(ValueError, match="math domain|nonnegative"):
        dualcell.run(DRUM | {"initial": {"Hz": lambda x, y: sqrt(-1)}})
    with pytest.warns(dualcell.ResultWarning):
        dualcell.run(DRUM | {"initial": {"Hz": "cos(40 * x)"}})
    with pytest.raises(LookupError, match="ports"):
        dualcell.run(DRUM).plot("s")


def test_ctrl_c():
    simulation = dualcell.Simulation(DRUM | {"probes": None}, progress=True)
    threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.step(10**10)
    assert simulation.energy() == pytest.approx(0.25, rel=1e-3)


def test_two_threads_and_files():
    cases = [DRUM | {"time": {"end": end}} for end in (200, 300)]
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(dualcell.run, cases))
    for case, result in zip(cases, together, strict=True):
        assert dualcell.run(case, output="out").probes.equals(result.probes)
    assert Path("out/probes.csv").exists()


def test_network_and_far_field():
    band = {"physics": "acoustic", "frequencies": [0.2, 0.3]}
    band |= {"materials": {"default": {"density": 1, "speed": 1}, "rod": {"density": 3}}}
    duct = band | {
        "geometry": {"box": [[0, 0], [3, 1]], "shapes": []},
        "materials": {},
        "boundaries": {"left": "matched", "right": "matched"},
        "ports": {
            "a": dualcell.Port("+x", [(1, 0), (1, 1)]),
            "b": dualcell.Port("-x", [(2, 0), (2, 1)]),
        },
        "excite": "all",
    }
    through = dualcell.run(duct).network().s[:, 1, 0]
    assert through == pytest.approx(np.exp(-2j * pi * np.array([0.2, 0.3])), abs=1e-3)
    rod = dualcell.Shape("rod", disk=dualcell.Disk((0, 0), 0.5))
    result = dualcell.run(
        band
        | {
            "geometry": dualcell.Geometry([(-2.5, -2.5), (2.5, 2.5)], shapes=[rod]),
            "boundaries": {"default": "pml"},
            "scattering": dualcell.Scattering("+x", 36),
        }
    )
    total = 2 * pi * result.far_field.mean("angle")
    assert total.values == pytest.approx(result.scattering.scattered.values, rel=5e-3)
    assert result.plot("far_field").lines and result.plot("scattering").lines


def test_resonances():
    listening = {"time": {"end": 40}, "resonances": dualcell.Resonances("a", 0.3, 0.6)}
    result = dualcell.run(DRUM | listening)
    loudest = result.resonances.sortby("amplitude").frequency[-1]
    assert loudest == pytest.approx(0.5, abs=1e-4)
    assert result.plot("resonances").lines


@pytest.mark.parametrize("name", ["sweep_gap", "gds_coupler", "band_diagram"])
def test_examples(root, name, monkeypatch):
    monkeypatch.setattr(sys, "argv", [name, "small"])
    runpy.run_path(str(root / "examples/python" / f"{name}.py"))
    assert Path(f"{name}.png").stat().st_size > 0
