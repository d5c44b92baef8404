#!/usr/bin/python3
"""Silicon guides in three dimensions: a race with Meep, and rings. It needs python3-meep."""

import cmath
import math
import sys
from collections.abc import Callable
from functools import partial

from common import ROOT, Result, dofs, dualcell, measure, run_parts, table

STRIP, LENGTH, WAVELENGTH = ROOT / "cases/strip-3d.yaml", 1.4, 1.55

# The strips' distance from the middle, the wall there, and the index from graded sections. A
# coupler with a gap of 0.2 is the sum of its two supermodes.
Guide = tuple[float, str, float]
ALONE: list[Guide] = [(0, "pec", 2.449647)]
COUPLER: list[Guide] = [(0.35, "pec", 2.46093), (0.35, "pmc", 2.44066)]

SETTINGS: list[dict[str, object]] = [
    {"accuracy": 0.1},
    {"accuracy": 1e-2},
    {"accuracy": 1e-2, "mesh.z_degree": 3},
    {"accuracy": 1e-3},
]


def strip(y: float) -> dict[str, object]:
    return {"group": "core", "rectangle": [[-9, y - 0.25], [9, y + 0.25]], "z": [-0.11, 0.11]}


def ours(settings: dict[str, object], offset: float, wall: str) -> Result:
    side, mode = 1 + offset, "" if wall == "pec" else "@2"
    ports = {
        name: {"line": [[x, -side], [x, side]], "into": into, "modes": 1 + bool(mode)}
        for name, x, into in (("a", -0.7, "+x"), ("b", 0.7, "-x"))
    }
    shapes = [strip(y) for y in sorted({offset, -offset})]
    sets = settings | {
        "geometry": {"box": [[-1, -side, -0.7], [1, side, 0.7]], "shapes": shapes},
        "symmetry.y": wall,
        "ports": ports,
        "excite": [f"a{mode}"],
    }
    result = dualcell("run", STRIP, sets, "--threads=1")
    through = result["s"][f"b{mode},a{mode}"]
    return result | {"phase": cmath.phase(complex(through["re"][5], through["im"][5]))}


def meep(resolution: int, offset: float, wall: str) -> Result:
    script = ROOT / "perf/peers/meep_guides_3d.py"
    return measure([sys.executable, script, resolution, offset, -1 if wall == "pec" else 1])


def index_error(result: Result, index: float) -> float:
    number = 2 * math.pi * LENGTH / WAVELENGTH
    return abs(math.remainder(result["phase"] - number * index, 2 * math.pi)) / number


def race(guides: list[Guide]) -> str:
    codes: dict[str, Callable[[float, str], Result]] = {
        f"dualcell, {settings}": partial(ours, settings) for settings in SETTINGS
    }
    codes |= {f"Meep, resolution {r}": partial(meep, r) for r in (20, 40)}
    rows = []
    for name, code in codes.items():
        runs = [(code(offset, wall), index) for offset, wall, index in guides]
        rows.append([name, max(index_error(*run) for run in runs), sum(r["cpu"] for r, _ in runs)])
    return table(["Code", "Error of the index, by the phase of S21", "CPU seconds"], rows)


def single_strip() -> str:
    return race(ALONE)


def coupler() -> str:
    return race(COUPLER)


def lone_ring() -> str:
    """A ring's resonance from steps in 3D, and as a body of revolution."""
    eigs = dualcell("eigs", ROOT / "cases/ring-3d.yaml", {"symmetry.x": "pmc"}, "--count=1")
    f = eigs["resonances"][0]["frequency"]
    ring = {"centre": [0, 0], "radius": 1.5, "width": 0.5}
    sets = {
        "revolve": None,
        "geometry.box": [[-2.6, -2.6, -0.9], [2.6, 2.6, 0.9]],
        "geometry.shapes": [{"group": "ring", "ring": ring, "z": [-0.11, 0.11]}],
        "symmetry": {"x": "pmc", "y": "pec", "z": "pmc"},
        "sources": [{"field": "Ey", "point": [0, y, 0], "signal": "pulse"} for y in (-1.5, 1.5)],
        "probes": {"a": [1.06, 1.06, 0]},
        "resonances": {"probe": "a", "from": 0.99 * f, "to": 1.01 * f, "after": 70},
        "time": {"end": 130},
    }
    run = dualcell("run", ROOT / "cases/ring-3d.yaml", sets)
    rows = [
        [name, f"{1e3 / r['resonances'][0]['frequency']:.3f}", r["resonances"][0]["q"], r["cpu"]]
        for name, r in (("About an axis", eigs), ("In 3D", run))
    ]
    return table(["Solver", "Wavelength, nm", "Q", "CPU seconds"], rows)


def large_ring() -> str:
    """The add-drop ring with a radius of 5, to its end."""
    r = dualcell("run", ROOT / "cases/add-drop-3d.yaml", {"constants.r": 5})
    row = [float(dofs(r)), r["time"], r["wall"], r["peak_bytes"] / 1e9]
    return table(["DoFs", "Simulated time", "Seconds", "GB"], [row])


if __name__ == "__main__":
    run_parts(__doc__, [single_strip, coupler, lone_ring, large_ring])
