#!/usr/bin/python3
"""The race against Meep, NGSolve and assembled matrices.

It needs Debian's python3-meep and python3-venv. NGSolve comes from PyPI, into output/perf.
"""

import json
import subprocess
import sys
from functools import partial

import numpy as np
from numpy.typing import NDArray

from common import (
    OUTPUT,
    PULSE,
    ROOT,
    THREADS,
    Result,
    dofs,
    dualcell,
    in_turns,
    inspect,
    measure,
    refined,
    require,
    run_parts,
    saved_mesh,
    table,
)
from plots import plot

PEERS = ROOT / "perf" / "peers"
ONE_THREAD = "--threads=1"  # as Debian's Meep has


def series(points: list[list[float]], time: float) -> NDArray[np.float64]:
    """The pulse in the square, exactly."""
    k = np.pi * np.arange(1, 200, 2)
    omega = np.hypot(*np.meshgrid(k, k))
    weights = 4 * np.pi / 2500 * np.exp(-(omega**2) / 1e4) * np.cos(omega * time)
    return np.array([np.cos(k * (x - 0.5)) @ weights @ np.cos(k * (y - 0.5)) for x, y in points])


def report(name: str, label: str, runs: dict[str, dict[str, tuple[float, float]]]) -> str:
    rows = [
        [code, setting, *run]
        for code, settings in runs.items()
        for setting, run in settings.items()
    ]
    curves = {
        code: ([run[0] for run in s.values()], [run[1] for run in s.values()])
        for code, s in runs.items()
    }
    return table(["Code", "Setting", "Seconds", label.capitalize()], rows) + plot(
        name, ("seconds of the whole process", label, curves)
    )


def ring() -> str:
    def score(result: Result) -> tuple[float, float]:
        return result["wall"], min(
            abs(r["frequency"] / 0.17577937372 - 1) for r in result["resonances"]
        )

    case = ROOT / "cases" / "ring.yaml"
    sets = {"mesh.size": 0.9, "pml.layers": 2, "output": None}
    meep = {
        f"resolution {r}": partial(measure, [sys.executable, PEERS / "meep_ring.py", r])
        for r in (10, 20, 40)
    }
    ours = {
        f"P = {p}": partial(dualcell, "run", case, {**sets, "degree": p}, ONE_THREAD)
        for p in (1, 2, 3, 4)
    }
    results = in_turns(meep | ours, 3)
    runs = {
        code: {setting: min(map(score, results[setting])) for setting in settings}
        for code, settings in (("Meep", meep), ("dualcell", ours))
    }
    return report("ring", "relative error of the frequency", runs)


def pulse() -> str:
    end, points = 0.7, [[i / 20, j / 20] for i in range(1, 11) for j in range(1, 11)]

    def error(values: list[float], time: float) -> float:
        exact = series(points, time)
        return float(np.linalg.norm(values - exact) / np.linalg.norm(exact))

    runs: dict[str, dict[str, tuple[float, float]]] = {"Meep": {}, "dualcell": {}}
    for resolution in 200, 400, 800, 1600:
        r = measure([sys.executable, PEERS / "meep_pulse.py", resolution, end, json.dumps(points)])
        runs["Meep"][f"resolution {resolution}"] = r["wall"], error(r["values"], r["time"])
    sets = {
        "time.end": end,
        "output": None,
        "probes": {f"p{k}": point for k, point in enumerate(points)},
    }
    for degree, size in (4, 0.05), (4, 0.035), (4, 0.025), (5, 0.025), (6, 0.02):
        r = dualcell("run", PULSE, {**sets, "degree": degree, "mesh.size": size}, ONE_THREAD)
        runs["dualcell"][f"P = {degree}, h = {size}"] = (
            r["wall"],
            error([p["Hz"] for p in r["probes"].values()], end),
        )
    return report("pulse_race", "relative error at 100 points", runs)


def ngsolve() -> str:
    python = OUTPUT / "ngsolve" / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", python.parent.parent], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "ngsolve", "numpy"], check=True)
    mesh = saved_mesh("ngsolve", refined("square", 0.01, 0) + "Mesh.MshFileVersion = 2.2;")
    rounds = []
    for _ in range(3):
        ours = dualcell("bench", PULSE, {"mesh": mesh})
        theirs = measure([python, PEERS / "ngsolve_pulse.py", mesh, 4, ours["dt"], THREADS])
        require(
            abs(theirs["centre"] - series([[0.5, 0.5]], 200 * ours["dt"])[0]) < 1e-3,
            "NGSolve runs the same pulse",
        )
        rounds.append([ours["dofs_per_second"], theirs["dofs_per_second"]])
    rates = np.max(rounds, axis=0)
    rows = [
        ["dualcell", float(dofs(ours)), rates[0], 1],
        [f"NGSolve {theirs['version']}", float(theirs["dofs"]), rates[1], rates[0] / rates[1]],
    ]
    return table(["Code", "DoFs", "DoF/s", "dualcell's ratio to it"], rows)


def assembled() -> str:
    rows = []
    for degree, size in (2, 0.01), (4, 0.02), (8, 0.05):
        sets = {"degree": degree, "mesh.size": size}
        ours, theirs = dualcell("bench", PULSE, sets), inspect("csr", sets)["dofs_per_second"]
        rows.append(
            [
                degree,
                float(dofs(ours)),
                ours["dofs_per_second"],
                theirs,
                ours["dofs_per_second"] / theirs,
            ]
        )
    return table(["P", "DoFs", "Matrix-free DoF/s", "CSR DoF/s", "Ratio"], rows)


if __name__ == "__main__":
    run_parts(__doc__, [ring, pulse, ngsolve, assembled])
