#!/usr/bin/python3
"""What media and Bloch walls cost, beside plain triangles; and two races with Meep."""

import sys
from functools import partial
from math import pi

import numpy as np

from common import (
    PULSE,
    ROOT,
    Result,
    dualcell,
    in_turns,
    measure,
    refined,
    run_parts,
    saved_mesh,
    table,
)
from turns import Entrant, cost_ratio

POLE = {"strength": 1, "frequency": 3, "damping": 0.1}
WEIGHTS = {
    "conductivity": {"conductivity": 1},
    "a Drude pole": {"drude": [POLE]},
    "a Debye pole": {"debye": [{"strength": 1, "time": 0.1}]},
    "a Lorentz pole": {"lorentz": [POLE]},
    "two Lorentz poles": {"lorentz": [POLE, POLE]},
}


def cost() -> str:
    """The time of a step when every triangle has the medium, over that of plain ones."""
    settings: dict[str, dict[str, object]] = {}
    for field, key in ("vector", "epsilon"), ("scalar", "mu"):
        for name, weight in WEIGHTS.items():
            settings[f"{name} on the {field}"] = {"materials": {"default": {key: weight}}}
    settings["Bloch walls"] = {"boundaries": {"default": "periodic"}, "bloch": [1, 2]}
    columns = []
    for scheme in "plain", "auto":
        for size, steps, rounds, copies in (0.06, 128, 24, 3), (0.007, 16, 4, 2):
            mesh = saved_mesh(f"media-{size}", refined("square", size, 0))
            common: dict[str, object] = {"mesh": mesh, "probes": None}
            if scheme == "auto":  # a step that puts all triangles on the first level
                common["time"] = {"scheme": "auto", "step": size / 70}
            plain = Entrant(PULSE, common, copies=copies)
            columns.append(
                [
                    cost_ratio(Entrant(PULSE, common | s, copies=copies), plain, steps, rounds)
                    for s in settings.values()
                ]
            )
    heads = ["Every triangle has", "Plain: 700 triangles", "47,000", "Auto: 700", "47,000"]
    return table(heads, zip(settings, *columns, strict=True))


def in_meep(name: str, resolution: int) -> Result:
    return measure([sys.executable, ROOT / "perf" / "peers" / f"meep_{name}.py", resolution])


def rod() -> str:
    """A Drude rod's absorption beside a point source, on one thread, against its series."""
    exact = np.array([0.0596282, 0.2412920, 0.1605251])
    corners = [[-0.3, -0.3], [0.3, -0.3], [0.3, 0.3], [-0.3, 0.3]]
    sides = {
        direction: {"line": [corners[k - 1], corners[k]], "direction": direction}
        for k, direction in enumerate(["-x", "-y", "+x", "+y"])
    }
    rows = []
    for accuracy in 1e-2, 1e-3:
        runs = []
        for x, more in (0.45, {}), (0, {"materials": None}):
            sets = {"frequencies": [0.6, 0.67, 0.7], "scattering": None, "fluxes": sides}
            source = {"field": "Hz", "point": [x, 0], "signal": "pulse"}
            own = {"accuracy": accuracy, "sources": [source]}
            runs.append(
                dualcell("run", ROOT / "cases/plasmon.yaml", sets | own | more, "--threads=1")
            )
        near, alone = (np.sum([f["power"] for f in run["fluxes"].values()], 0) for run in runs)
        cpu = sum(run["cpu"] for run in runs)
        rows.append((f"dualcell, `accuracy: {accuracy}`", cpu, abs(near / alone / exact + 1).max()))
    for resolution in 50, 100:
        run = in_meep("rod", resolution)
        error = abs(run["absorbed"] / exact - 1).max()
        rows.append((f"Meep, resolution {resolution}", run["cpu"], error))
    return table(["Code", "Seconds", "Relative error"], rows)


def crystal() -> str:
    """The two lowest Ez bands of the rods at X and M, on one thread, against their series."""
    exact = [[0.27470591, 0.44251872], [0.32239467, 0.54883078]]

    def error(found: list[list[float]]) -> float:
        pairs = zip(found, exact, strict=True)
        return max(min(abs(f / e - 1) for f in row) for row, known in pairs for e in known)

    def ours(mesh: dict[str, object]) -> Result:
        sets = {"bands": {"path": [[pi, 0], [pi, pi]], "points": 2, "count": 2}}
        run = dualcell("bands", ROOT / "cases" / "crystal.yaml", sets | mesh, "--threads=1")
        return {**run, **run["bands"]}

    coarse: dict[str, object] = {"geometry": None, "mesh": str(ROOT / "perf" / "crystal.geo")}
    jobs = {
        "dualcell, 46 triangles": partial(ours, coarse),
        "dualcell, as shipped": partial(ours, {}),
    }
    jobs |= {f"Meep, resolution {r}": partial(in_meep, "crystal", r) for r in (100, 120, 200)}
    rows = [
        (name, min(run["cpu"] for run in runs), error(runs[0]["frequencies"]))
        for name, runs in in_turns(jobs, 4).items()
    ]
    return table(["Code", "Seconds", "Relative error"], rows)


if __name__ == "__main__":
    run_parts(__doc__, [cost, rod, crystal])
