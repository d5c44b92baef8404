"""The frequency domain on one thread: the ring against NGSolve, larger rings, and a filter.

NGSolve comes from PyPI, into the output folder.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from common import FAULTS, ROOT, Result, dualcell, in_turns, measure, python_with, run_parts, table

RING = ROOT / "cases" / "add-drop.yaml"
PEER = ROOT / "perf" / "peers" / "ngsolve_add_drop.py"
KEYS = "in,in", "through,in", "drop,in"
ROUNDS = 5


def sweep(**keys: object) -> Result:
    return dualcell("run", RING, {"solver": "frequency", **keys}, "--threads=1")


def amplitudes(result: Result, keys: tuple[str, ...] = KEYS) -> NDArray[np.complex128]:
    return np.array([np.dot([1, 1j], [result["s"][k]["re"], result["s"][k]["im"]]) for k in keys])


def race() -> str:
    python, rows = python_with("ngsolve"), []
    columns = np.loadtxt(ROOT / "tests/data/add_drop_reference.csv", delimiter=",", skiprows=1).T
    right = columns[1:7:2] + 1j * columns[2:7:2]  # by ascending wavelength
    for accuracy in "1e-3", "1e-4":
        jobs = {
            "dualcell": partial(sweep, accuracy=float(accuracy)),
            "NGSolve": partial(measure, [python, PEER, "--preset", accuracy]),
        }
        for name, runs in in_turns(jobs, ROUNDS).items():
            is_ours = name == "dualcell"
            error = float(abs(amplitudes(runs[0])[:, :: -1 if is_ours else 1] - right).max())
            inner = "" if is_ours else min(run["seconds"]["total"] for run in runs)
            rows.append([name, accuracy, min(run["cpu"] for run in runs), inner, error])
    return table(["Code", "Asked for", "Seconds", "Without Python's start", "Error of S"], rows)


def radii() -> str:
    rows = []
    for radius in 2, 5, 10, 20:
        r = sweep(**{"constants.r": radius})
        rows.append(
            [radius, r["degree"], r["factorisations"], r["solves"], r["cpu"], r["peak_bytes"] / 1e6]
        )
    return table(["Radius", "Degree", "Factorisations", "Solves", "Seconds", "MB"], rows)


def irises() -> str:
    result = dualcell(
        "run", FAULTS / "iris-filter/case.yaml", {"solver": "frequency"}, "--threads=1"
    )
    error = abs(amplitudes(result, ("p2,p1",))[0, 168] - (-0.65700 + 0.68551j))
    return f"{result['cpu']:.2f} s for both ports, and off by {error:.1e} at 9.84 GHz\n"


if __name__ == "__main__":
    run_parts(__doc__, [race, radii, irises])
