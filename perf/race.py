#!/usr/bin/python3
"""The race against Devito, Meep, NGSolve and assembled matrices.

It needs Debian's python3-meep and python3-venv. Devito and NGSolve come from PyPI, into
output/perf.
"""

import json
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from common import (
    PULSE,
    RING,
    ROOT,
    THREADS,
    Result,
    dofs,
    dualcell,
    in_turns,
    inspect,
    loop_seconds,
    measure,
    python_with,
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


Entrants = dict[str, dict[str, Callable[[], Result]]]  # by code and setting


def peer(python: object, script: str, *arguments: object) -> Callable[[], Result]:
    return partial(measure, [python, PEERS / script, *arguments])


def seconds(result: Result) -> float:
    """Of the time loop. A peer gives that as its `seconds`."""
    return loop_seconds(result) if "dofs_per_second" in result else float(result["seconds"])


def race(name: str, label: str, entrants: Entrants, error: Callable[[Result], float]) -> str:
    """Times of the time loop and of the whole process; short loops are the best of seven."""
    jobs = {
        f"{code} {s}": job for code, settings in entrants.items() for s, job in settings.items()
    }
    results = in_turns(jobs, 1)
    short = {key: job for key, job in jobs.items() if seconds(results[key][0]) < 2.5}
    for key, more in in_turns(short, 6).items():
        results[key] += more
    rows, curves = [], {}
    for code, settings in entrants.items():
        runs = [results[f"{code} {setting}"] for setting in settings]
        loops = [min(map(seconds, same)) for same in runs]
        curves[code] = loops, [error(same[0]) for same in runs]
        for setting, same, loop in zip(settings, runs, loops, strict=True):
            rows.append([code, setting, error(same[0]), loop, min(r["wall"] for r in same)])
    heads = ["Code", "Setting", label.capitalize(), "Time loop, seconds", "Whole process"]
    return table(heads, rows) + plot(name, ("seconds of the time loop", label, curves))


def ring(field: str, exact: float, sets: dict[str, object]) -> str:
    devito = python_with("devito")
    sets = {**sets, "mesh.size": 0.9, "pml.layers": 2, "output": None}
    entrants: Entrants = {
        "Meep": {
            f"resolution {r}": peer(sys.executable, "meep_ring.py", r, field) for r in (10, 20, 40)
        },
        "Devito": {
            f"resolution {r}": peer(devito, "devito_ring.py", r, field) for r in (5, 10, 20)
        },
        "dualcell": {
            f"P = {p}": partial(dualcell, "run", RING, {**sets, "degree": p}, ONE_THREAD)
            for p in (1, 2, 3, 4)
        },
    }

    def error(result: Result) -> float:
        return float(min(abs(r["frequency"] / exact - 1) for r in result["resonances"]))

    return race(f"ring_{field.lower()}", "relative error of the frequency", entrants, error)


def ring_ez() -> str:
    return ring("Ez", 0.17577937372, {})


def ring_hz() -> str:
    sets = {"physics": "maxwell-hz", "sources.0.field": "Hz", "constants.centre": 0.2}
    return ring("Hz", 0.20832746567, {**sets, "resonances.from": 0.15, "resonances.to": 0.25})


def pulse() -> str:
    end, points = 0.7, [[i / 20, j / 20] for i in range(1, 11) for j in range(1, 11)]
    devito, where = python_with("devito"), json.dumps(points)
    # A grid is as symmetric as the pulse. A mesh is not, and one quarter of it can be lucky.
    mirrored = [[abs(a - x), abs(b - y)] for a in (0, 1) for b in (0, 1) for x, y in points]
    probes = {f"p{k}": p for k, p in enumerate(mirrored)}

    def ours(degree: int, size: float, steps: int) -> Callable[[], Result]:
        """Like Devito's, the timed run reads no point on the way. Probes would, in every step."""
        time = {"end": end, "scheme": "auto", "step": end / steps}
        sets = {"degree": degree, "mesh.size": size, "time": time, "output": None}
        read = {"probes": dualcell("run", PULSE, sets | {"probes": probes}, ONE_THREAD)["probes"]}
        return lambda: dualcell("run", PULSE, sets | {"probes": None}, ONE_THREAD) | read

    entrants: Entrants = {
        "Meep": {
            f"resolution {r}": peer(sys.executable, "meep_pulse.py", r, end, where)
            for r in (400, 800, 1600)
        },
        "Devito": {
            f"{cells} cells, {steps} steps": peer(
                devito, "devito_pulse.py", cells, steps, end, where
            )
            for cells, steps in ((140, 274), (160, 549), (200, 859))
        },
        "dualcell": {
            f"P = {degree}, h = {size}, {steps} steps": ours(degree, size, steps)
            for degree, size, steps in ((4, 0.052, 341), (6, 0.067, 566), (9, 0.091, 940))
        },
    }

    def error(result: Result) -> float:
        exact = series(points, result.get("time", end))
        values = result.get("values") or [probe["Hz"] for probe in result["probes"].values()]
        quarters = np.reshape(values, (-1, len(points)))
        return float(np.sqrt(np.mean((quarters - exact) ** 2) / np.mean(exact**2)))

    return race("pulse_race", "relative error", entrants, error)


def ngsolve() -> str:
    python = python_with("ngsolve")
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
    run_parts(__doc__, [ring_ez, ring_hz, pulse, ngsolve, assembled])
