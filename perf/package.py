#!/usr/bin/env python3
"""What the Python package adds. Run it with a Python in which dualcell is installed."""

import resource
import time
from collections.abc import Callable
from functools import partial

import gdstk
import numpy as np

import common
import dualcell
from common import PULSE, ROOT, in_turns, run_parts, table


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def overhead() -> str:
    """The add-drop ring at `accuracy: 1e-2` on one thread, with a progress bar."""
    path = ROOT / "cases" / "add-drop.yaml"
    case = dualcell.Case.read(path).changed(accuracy=1e-2, solver="time")
    jobs: dict[str, Callable[[], object]] = {
        "The program": partial(common.dualcell, "run", path, {"accuracy": 1e-2}, "--threads=1"),
        "Python": partial(dualcell.run, case, threads=1, backend="cpu", progress=True),
    }
    times = in_turns({name: partial(seconds, job) for name, job in jobs.items()}, 3)
    return table(["From", "Seconds"], [(name, min(runs)) for name, runs in times.items()])


def layout() -> str:
    """The add-drop ring's lowest peak, exact and from GDSII on a grid of 1 nm, on one thread."""
    file = common.OUTPUT / "ring.gds"
    file.parent.mkdir(parents=True, exist_ok=True)
    library = gdstk.Library(unit=1e-6, precision=1e-9)
    library.new_cell("ring").add(gdstk.ellipse((0, 0), 2.225, inner_radius=1.775, tolerance=1e-4))
    library.write_gds(file)
    exact = dualcell.Case.read(ROOT / "cases" / "add-drop.yaml")
    [ring] = dualcell.shapes_from_gds(file, 0, "core")
    rows = []
    for name, case in ("Exact", exact), ("GDSII", exact.changed({"geometry.shapes.0": ring})):
        start = time.process_time()
        s = dualcell.run(case, threads=1, backend="cpu").s.sel(port_out="drop", port_in="in")
        peak = s.sel(frequency=slice(0.6264, 0.6271))
        a, b, _ = np.polyfit(peak.frequency - 0.6267, abs(peak) ** -2, 2)
        rows.append((name, f"{0.6267 - b / (2 * a):.7f}", time.process_time() - start))
    return table(["Ring", "Frequency", "Seconds"], rows)


def sampling() -> str:
    """The time to sample the pulse at random points."""
    simulation = dualcell.Simulation(PULSE, backend="cpu")
    points = np.random.default_rng(1).random((10**6, 2))
    rows = [(10**k, seconds(partial(simulation.field, points[: 10**k]))) for k in (4, 5, 6)]
    return table(["Points", "Seconds"], rows)


def memory() -> str:
    """The process's peak memory after many small runs."""
    mesh = dualcell.ArrayMesh([[0, 0], [1, 0], [1, 1], [0, 1]], [[0, 1, 2], [0, 2, 3]])
    case = dualcell.Case("acoustic", mesh=mesh, initial={"p": "cos(pi*x)"}, time=dualcell.Time(1))
    rows = []
    for count in range(1, 1101):
        dualcell.run(case, backend="cpu")
        if count in (100, 1100):
            rows.append((count, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss))
    return table(["Runs", "KiB"], rows)


if __name__ == "__main__":
    run_parts(__doc__, [memory, overhead, layout, sampling])
